using XciMount.Faults;
using XciMount.Formats.Ncz;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

/// <summary>Builds the layers from an NCA's stored bytes to a section's decrypted ones.</summary>
internal static class SectionDecryption
{
    /// <summary>The whole section, hash levels included, before any patching.</summary>
    public static IStorage Open(ContentArchive nca, SectionHeader section)
    {
        IStorage stored = section.IsSparse ? OpenSparse(nca, section) : nca.Stored.Slice(section.Offset, section.Size);
        if (!IsEncrypted(nca, section))
        {
            return stored;
        }

        if (section.Encryption == SectionEncryption.Xts)
        {
            return XtsStorage.Open(stored, section, nca.XtsCipher(), nca.Context.Cache);
        }

        IStorage ordinary = new CtrStorage(stored, nca.CtrCipher(), section.UpperCounter, section.Offset);
        if (section.HasSubsections)
        {
            // The subsection table lies behind the runs that it describes, under the ordinary counter.
            BucketTree table = new(
                SubsectionStorage.TableName, ordinary, section.SubsectionTable(), SubsectionStorage.EntrySize,
                nca.Context.Cache);
            return new OverlayStorage(ordinary, [(0, new SubsectionStorage(table, stored, nca.CtrCipher(), section))]);
        }

        if (nca.Stored is NczStorage ncz && !section.IsSparse)
        {
            IStorage end = ncz.DecryptedEnd(section.Offset, section.Size, nca.CtrCipher(), section.UpperCounter);
            ordinary = new OverlayStorage(ordinary, [(section.Size - end.Length, end)]);
        }

        return section.Encryption is SectionEncryption.CtrPlainHashes or SectionEncryption.PatchCtrPlainHashes
            && HashLayout.Read(section) is { } hashes
            ? new OverlayStorage(ordinary, [(0, stored.Slice(0, hashes.Levels[^1].Offset))])
            : ordinary;
    }

    public static bool IsEncrypted(ContentArchive nca, SectionHeader section) => Enum.IsDefined(section.Encryption)
        ? section.Encryption != SectionEncryption.None && !nca.Header.IsPlaintext
        : throw DamagedDataException.Malformed(
            "the section header", $"encryption type {(int)section.Encryption} is unknown");

    /// <summary>Finds a missing key without reading the NCA.</summary>
    public static void RequireKey(ContentArchive nca, SectionHeader section)
    {
        if (!IsEncrypted(nca, section))
        {
            return;
        }

        if (section.Encryption == SectionEncryption.Xts)
        {
            nca.XtsCipher();
        }
        else
        {
            nca.RequireCtrKey();
        }
    }

    public static SparseStorage OpenSparse(ContentArchive nca, SectionHeader section)
    {
        TableLocation location = section.SparseTable();
        BucketTree table = new(SparseStorage.TableName, OpenSparseTable(nca, section), location with { Offset = 0 },
            SparseStorage.EntrySize, nca.Context.Cache);
        return new SparseStorage(
            table, nca.Stored.Slice(section.SparsePhysicalOffset(), location.Offset), section.Size);
    }

    private static IStorage OpenSparseTable(ContentArchive nca, SectionHeader section)
    {
        long offset = section.SparsePhysicalOffset() + section.SparseTable().Offset;
        IStorage stored = nca.Stored.Slice(offset, section.SparseTable().Size);

        // LibHac reads a plaintext NCA only with this table still encrypted, but writes it plain. A plain one starts
        // with node 0.
        return nca.Header.IsPlaintext && stored.HasBytesAt(0, [0, 0, 0, 0])
            ? stored
            : new CtrStorage(stored, nca.CtrCipher(), section.SparseTableCounter, offset);
    }
}
