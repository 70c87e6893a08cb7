using XciMount.Faults;
using XciMount.Formats.Nca;
using XciMount.Formats.Ncz;
using XciMount.Formats.PartitionFs;
using XciMount.Storage;

namespace XciMount.Images;

/// <summary>A file of a partition. An NCA is opened when first needed, and a failure is not kept.</summary>
/// <param name="context">For this file alone, as it finds the base of a patch.</param>
internal sealed class ImageEntry(string storedName, IStorage stored, NcaContext context) : IDisposable
{
    private const int ContentIdLength = 32;
    private const string UnopenedCause = "the NCA header cannot be decrypted: it is damaged, or made for other keys";

    private NczStorage? _ncz;
    private volatile bool _isKnownUncompressed;
    private ContentArchive? _nca;

    /// <summary>In its table; for a bare file, on disk.</summary>
    public string StoredName => storedName;

    public IStorage Stored => stored;

    public EntryAddress Address { get; init; }

    /// <summary>Null for a bare file.</summary>
    public PartitionEntry? Record { get; init; }

    /// <summary>Where it starts in the dump.</summary>
    public long Position { get; init; }

    /// <summary>Whether the dump ends before the place that its table gives it.</summary>
    public bool IsTruncated { get; init; }

    /// <summary>In a table its name tells; a bare one is told by its content.</summary>
    public bool IsNca { get; init; } = HasExtension(storedName, ".nca") || IsNczName(storedName);

    /// <summary>The NCA's ID, in lower case, if its name holds one.</summary>
    public string? ContentId => IsNca ? ContentIdIn(storedName) : null;

    /// <summary>As far as its name and what has been read show.</summary>
    public bool IsCompressed => _ncz is not null || (Record is not null && IsNczName(storedName));

    public static bool HasExtension(string name, string extension) =>
        name.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    public static bool IsNczName(string name) => HasExtension(name, ".ncz");

    /// <summary>Whether the fault is that of a header that did not decrypt, which a wrong key also causes.</summary>
    public static bool IsUnopenedHeader(ImageException fault) => fault.Cause == UnopenedCause;

    public static DamagedDataException UnopenedHeader() => new(UnopenedCause, DamagedDataException.DumpAgain);

    public static KeyException WrongHeaderKey() => new(
        "header_key opens no NCA of the image",
        "Check header_key in the key file, or dump the keys from your console again.");

    /// <summary>The NCA that it unpacks to, or null if it is no NCZ. It needs no key.</summary>
    public NczStorage? OpenNcz()
    {
        if (_ncz is null && IsNca && !_isKnownUncompressed)
        {
            _isKnownUncompressed = !HoldsNcz();
            if (!_isKnownUncompressed)
            {
                // One for all threads, or a solid stream would be unpacked for each.
                Interlocked.CompareExchange(ref _ncz, new NczStorage(stored, context.Cache), comparand: null);
            }
        }

        return _ncz;
    }

    /// <exception cref="ImageException">It is not the NCA that its name says it is, or a key is missing.</exception>
    public ContentArchive OpenNca()
    {
        if (_nca is null)
        {
            IStorage content = OpenNcz() ?? stored;
            NcaHeader header = NcaHeader.TryRead(stored, context.Keys.HeaderCipher)
                ?? throw UnopenedHeader();
            Interlocked.CompareExchange(ref _nca, new ContentArchive(content, header, context), comparand: null);
        }

        return _nca;
    }

    /// <summary>Null, with the reason, where <see cref="OpenNca"/> throws. Null with none for what is no NCA.</summary>
    public ContentArchive? TryOpenNca(out ImageException? fault)
    {
        fault = null;
        try
        {
            return IsNca ? OpenNca() : null;
        }
        catch (ImageException thrown)
        {
            fault = thrown;
            return null;
        }
    }

    public void Dispose() => _ncz?.Dispose();

    internal static string? ContentIdIn(string name)
    {
        string stem = name.Split('.')[0];
        return stem.Length == ContentIdLength && stem.All(char.IsAsciiHexDigit) ? stem.ToLowerInvariant() : null;
    }

    // An NCA cut off before the place of the NCZ magic still has a header to show.
    private bool HoldsNcz()
    {
        try
        {
            return NczStorage.IsNcz(stored);
        }
        catch (DamagedDataException fault) when (IsTruncated && !fault.IsPassing)
        {
            return false;
        }
    }
}
