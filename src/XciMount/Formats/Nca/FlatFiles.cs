using XciMount.Faults;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

/// <summary>An NCA and its sections as single decrypted files. What a hash tree covers in place is checked.</summary>
internal static class FlatFiles
{
    /// <summary>
    /// The section as stored, with its hash levels. For a patch that is its own data, not the patched result.
    /// </summary>
    public static IStorage Section(NcaSection section) =>
        new DeferredStorage(section.Header.Size, () => OpenSection(section));

    /// <summary>
    /// The patched, decompressed file system. If that cannot be opened, a file of the section's size whose reads say
    /// why.
    /// </summary>
    public static IStorage Data(NcaSection section)
    {
        try
        {
            // Only a compressed section needs to be read to know its size.
            return !section.Header.IsCompressed && HashLayout.Read(section.Header) is { } layout
                ? new DeferredStorage(layout.Levels[^1].Size, () => section.Data)
                : section.Data;
        }
        catch (ImageException fault) when (!fault.IsPassing)
        {
            return new FaultyStorage(Math.Max(section.Header.Size, 1), fault);
        }
    }

    /// <summary>The NCA with its header and each section decrypted in place.</summary>
    public static IStorage Plaintext(ContentArchive nca) => new DeferredStorage(nca.Stored.Length, () =>
        new OverlayStorage(
            nca.Stored, [(0, new MemoryStorage(nca.Header.Bytes)), .. nca.Sections.SelectMany(Regions)]));

    private static IStorage OpenSection(NcaSection section)
    {
        if (!section.Nca.Context.Verify)
        {
            return section.Decrypted;
        }

        // A patch's hashes describe the patched result, so its own data is read unchecked, and needs no base.
        if (section.Header.IsPatch)
        {
            return section.Header.MatchesItsHash
                ? section.Decrypted
                : throw DamagedDataException.HashMismatch("the section header");
        }

        section.CheckTop();
        IReadOnlyList<HashLevel> places = HashLayout.Read(section.Header)?.Levels ?? [];
        return new OverlayStorage(
            section.Decrypted, places.Zip(section.Levels, (place, level) => (place.Offset, (IStorage)level)));
    }

    private static IEnumerable<(long Start, IStorage Content)> Regions(NcaSection section)
    {
        SectionHeader header = section.Header;
        bool verifies = section.Nca.Context.Verify;

        // Damage can make any header look sparse, and its ciphertext would then pass for what lies between the runs.
        if (verifies && !header.MatchesItsHash)
        {
            return [(header.Offset, Section(section))];
        }

        if (!header.IsSparse)
        {
            // No hash covers a section's place. If that is lost, no part of the file is known to be free of ciphertext.
            long ncaSize = Math.Max(section.Nca.Header.ContentSize, section.Nca.Stored.Length);
            return verifies && header.Offset >= Math.Min(header.End, ncaSize) && header.Offset != header.End
                ? throw DamagedDataException.Malformed("the NCA header", "a section lies outside the NCA")
                : [(header.Offset, Section(section))];
        }

        // A stored run need not fill a hashed block, so only the top hash vouches for the key and the counter.
        long start = header.SparsePhysicalOffset();
        IStorage decrypted = new DeferredStorage(
            header.Size, () => verifies ? WithSoundTop(section) : section.Decrypted);
        return SectionDecryption.OpenSparse(section.Nca, header).StoredRuns()
            .Select(run => (start + run.PhysicalOffset, decrypted.Slice(run.Offset, run.Length)));
    }

    private static IStorage WithSoundTop(NcaSection sparse)
    {
        try
        {
            sparse.CheckTop();
        }
        catch (Exception absent) when (absent is SparseHoleException or MissingBaseException)
        {
            // The top is not on hand, and the runs that are can still be served.
        }

        return sparse.Decrypted;
    }
}
