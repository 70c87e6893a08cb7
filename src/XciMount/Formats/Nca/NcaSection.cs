using XciMount.Faults;
using XciMount.Formats.PartitionFs;
using XciMount.Formats.RomFs;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

/// <summary>
/// One section, layer upon layer: decrypted, patched, verified, decompressed. A layer is built on first use and a
/// failure is not kept. Two threads may both build one; either result serves.
/// </summary>
internal sealed class NcaSection(ContentArchive nca, SectionHeader header)
{
    /// <summary>A patched block is made of two dumps, which may both be sound and yet not fit.</summary>
    public const string PatchRemedy =
        "Run 'xcimount verify': it tells damage from an update that was made for another build of its base.";

    private IStorage? _decrypted;
    private IReadOnlyList<HashedStorage>? _levels;
    private RelocatedStorage? _patched;
    private IStorage? _data;
    private IFileSystem? _files;

    public ContentArchive Nca => nca;

    public SectionHeader Header => header;

    /// <summary>The name of its folder.</summary>
    public string Name => (nca.Header.Kind, header.Format, header.Index) switch
    {
        (NcaKind.Program, SectionFormat.Pfs0, 0) => "exefs",
        (NcaKind.Program, SectionFormat.Pfs0, 2) => "logo",
        (NcaKind.Meta, SectionFormat.Pfs0, _) when IsFirstOfItsFormat => "meta",
        (_, SectionFormat.RomFs, _) when IsFirstOfItsFormat => "romfs",
        _ => $"section{header.Index}",
    };

    /// <summary>The whole section as stored, hash levels included.</summary>
    public IStorage Decrypted => _decrypted ??= SectionDecryption.Open(nca, header);

    /// <summary>The hash levels and, last, the data. Empty for a section without hashes.</summary>
    public IReadOnlyList<HashedStorage> Levels =>
        _levels ??= HashLayout.Read(header) is { } layout
            ? HashedStorage.Stack(OpenPatched(), layout, nca.Context.Cache)
            : [];

    /// <summary>The PFS0 or RomFS image.</summary>
    public IStorage Data => _data ??= OpenData();

    public IFileSystem Files => _files ??= header.Format switch
    {
        SectionFormat.RomFs => new RomFileSystem(Data, nca.Context.Cache),
        SectionFormat.Pfs0 => new PartitionFileSystem(Data),
        _ => throw DamagedDataException.Malformed(
            "the section header", $"file system type {(int)header.Format} is unknown"),
    };

    private bool IsFirstOfItsFormat => nca.Header.Sections.First(section => section.Format == header.Format) == header;

    /// <summary>Throws for what is wrong with the header, the key or the base, without reading the image.</summary>
    public void CheckHeader()
    {
        if (!header.MatchesItsHash)
        {
            throw DamagedDataException.HashMismatch("the section header");
        }

        HashLayout.Read(header);
        SectionDecryption.RequireKey(nca, header);
        if (header.IsPatch)
        {
            RequireBase();
        }
    }

    /// <summary>
    /// Throws if the header is unusable or the top of the hash tree is wrong, which is how a wrong key shows.
    /// </summary>
    public void CheckTop()
    {
        CheckHeader();
        bool hasTables = header.IsPatch || header.IsSparse;
        try
        {
            if (Levels is [{ Length: > 0 } top, ..])
            {
                top.ReadBytes(0, 1);
            }
        }
        catch (DamagedDataException fault)
            when ((fault.IsHashMismatch || (hasTables && fault.IsMalformed))
                && SectionDecryption.IsEncrypted(nca, header))
        {
            string cause = fault.IsHashMismatch ? "the top hash fails" : fault.Cause;
            throw HasSoundPatchTable()
                ? new DamagedDataException($"{cause}, so the base is another build or the data is damaged", PatchRemedy)
                : new DamagedDataException(
                    $"{cause}, so {nca.KeyName} is wrong or the data is damaged",
                    "Check that key, or dump your keys again. If it is right, copy or dump the image again.");
        }
    }

    /// <summary>
    /// Whether it is a patch whose relocation table makes sense, which shows that its own key is right.
    /// </summary>
    public bool HasSoundPatchTable()
    {
        try
        {
            return header.IsPatch && OpenPatched().Length > 0;
        }
        catch (ImageException fault) when (!fault.IsPassing)
        {
            return false;
        }
    }

    /// <summary>What is wrong with it, as far as a quick look shows. A sparse hole is no fault.</summary>
    /// <param name="mayRead">False looks at the header alone.</param>
    public ImageException? FindFault(bool mayRead)
    {
        try
        {
            Action check = mayRead ? CheckTop : CheckHeader;
            check();
            return null;
        }
        catch (ImageException fault)
        {
            return fault is SparseHoleException ? null : fault;
        }
    }

    /// <summary>The file of the top folder whose name passes the test, if there is one.</summary>
    public IStorage? OpenFile(Func<string, bool> isWanted) => Files.List(IFileSystem.Root)
        .Where(entry => !entry.Item.IsFolder && isWanted(entry.Name))
        .Select(entry => Files.Data.Slice(entry.Item.Offset, entry.Item.Size))
        .FirstOrDefault();

    /// <summary>For a patch: the section that it applies to. Null where the base has none.</summary>
    public NcaSection? OpenBase() => RequireBase().Open()?.Section(Name);

    /// <summary>The whole section with its patch applied, hash levels included.</summary>
    public IStorage OpenPatched() => header.IsPatch ? _patched ??= OpenRelocated() : Decrypted;

    private BaseNca RequireBase() =>
        nca.Context.FindBase(nca.Header) ?? throw new MissingBaseException(nca.Header.BaseTitleId);

    private RelocatedStorage OpenRelocated()
    {
        RequireBase();
        DeferredStorage original = new(Limits.Size, () => OpenBase()?.Decrypted ?? new MemoryStorage(default));
        BucketTree table = new(
            RelocatedStorage.TableName,
            Decrypted,
            header.RelocationTable(),
            RelocatedStorage.EntrySize,
            nca.Context.Cache);
        return new RelocatedStorage(table, original, Decrypted);
    }

    private IStorage OpenData()
    {
        if (nca.Context.Verify)
        {
            CheckTop();
        }

        IStorage data = HashLayout.Read(header) switch
        {
            null => OpenPatched(),
            _ when nca.Context.Verify => Levels[^1],
            { Levels: var levels } => OpenPatched().Slice(levels[^1].Offset, levels[^1].Size),
        };
        if (!header.IsCompressed)
        {
            return data;
        }

        BucketTree table = new(
            CompressedStorage.TableName,
            data,
            header.CompressionTable(),
            CompressedStorage.EntrySize,
            nca.Context.Cache);
        return new CompressedStorage(table, data, nca.Context.Cache);
    }
}
