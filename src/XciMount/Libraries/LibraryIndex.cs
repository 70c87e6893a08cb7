using System.Security.Cryptography;
using System.Text;
using XciMount.Faults;
using XciMount.Images.Summaries;
using XciMount.Sources;

namespace XciMount.Libraries;

/// <summary>
/// What is known of one file: its summary, why it is no usable image, or with neither that it is of another kind.
/// </summary>
internal sealed record IndexRecord(FoundFile File, ImageSummary? Summary, NotAnImageException? Refusal);

/// <summary>
/// The cache of one library's summaries. Whatever is wrong with it, and wherever it cannot be written, the images are
/// read instead. docs/libraries.md gives its place and format.
/// </summary>
internal sealed class LibraryIndex
{
    /// <summary>Raise it whenever the layout, or what a summary means, changes.</summary>
    public const uint FormatVersion = 1;

    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const int DigestSize = SHA256.HashSizeInBytes;

    private static readonly TimeSpan s_longestWrite = TimeSpan.FromHours(1);

    private readonly string? _path;
    private readonly Dictionary<string, IndexRecord> _records;

    private LibraryIndex(string? path)
    {
        _path = path;
        _records = path is null ? [] : Read(path);
    }

    private static ReadOnlySpan<byte> Magic => "XCIMINDX"u8;

    /// <param name="indexFolder">Null gives an index that knows and keeps nothing.</param>
    public static LibraryIndex Load(string? indexFolder, string library)
    {
        byte[] key =
            SHA256.HashData(Encoding.UTF8.GetBytes(Path.TrimEndingDirectorySeparator(Path.GetFullPath(library))));
        return new LibraryIndex(
            indexFolder is null ? null : Path.Join(indexFolder, $"{Convert.ToHexStringLower(key[..16])}.index"));
    }

    /// <summary>Null unless the file is as it was when it was read.</summary>
    public IndexRecord? Find(FoundFile file) =>
        _records.GetValueOrDefault(file.Path) is { } record && record.File.Stamp == file.Stamp
            ? record with { File = file }
            : null;

    /// <summary>Replaces the file in one step, unless it holds just these records already.</summary>
    public void Save(IReadOnlyList<IndexRecord> records)
    {
        bool isCurrent = records.Count == _records.Count && records.All(record => Find(record.File) is not null);
        if (_path is null || isCurrent)
        {
            return;
        }

        string draft = $"{_path}.{Guid.NewGuid():N}.tmp";
        IgnoreFailure(() =>
        {
            Write(draft, records);
            File.Move(draft, _path, overwrite: true);
        });
        IgnoreFailure(() => RemoveDrafts(draft));
    }

    private static Dictionary<string, IndexRecord> Read(string path)
    {
        try
        {
            if (FileFacts.Of(path).Kind != FileKind.File)
            {
                return [];
            }

            using FileStream file =
                new(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, bufferSize: 0x10000);
            using BinaryReader reader = new(file);
            if (!reader.ReadBytes(Magic.Length).AsSpan().SequenceEqual(Magic) || reader.ReadUInt32() != FormatVersion)
            {
                return [];
            }

            byte[] digest = reader.ReadBytes(DigestSize);
            return DigestOfRest(file).AsSpan().SequenceEqual(digest)
                ? new IndexReader(reader).ReadRecords().ToDictionary(record => record.File.Path)
                : [];
        }
        catch (Exception error)
            when (FileErrors.IsFromFileSystem(error) || error is FormatException or InvalidDataException)
        {
            return [];
        }
    }

    private static void Write(string path, IReadOnlyList<IndexRecord> records)
    {
        FileStreamOptions options =
            new() { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite, BufferSize = 0x10000 };
        if (OperatingSystem.IsWindows())
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        }
        else
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!, OwnerOnly | UnixFileMode.UserExecute);
            options.UnixCreateMode = OwnerOnly;
        }

        using FileStream file = new(path, options);
        using BinaryWriter writer = new(file);
        writer.Write(Magic);
        writer.Write(FormatVersion);
        long digestPosition = file.Position;
        writer.Write(new byte[DigestSize]);
        new IndexWriter(writer).WriteRecords(records);

        file.Position = digestPosition + DigestSize;
        byte[] digest = DigestOfRest(file);
        file.Position = digestPosition;
        writer.Write(digest);
    }

    private static byte[] DigestOfRest(FileStream file)
    {
        long position = file.Position;
        byte[] digest = SHA256.HashData(file);
        file.Position = position;
        return digest;
    }

    private static void IgnoreFailure(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            // A read-only, absent or full cache folder costs only the next scan's time.
        }
    }

    // Also those of runs that were killed while they wrote, but not one that another run is writing now.
    private static void RemoveDrafts(string own)
    {
        File.Delete(own);
        foreach (FileInfo draft in new DirectoryInfo(Path.GetDirectoryName(own)!).EnumerateFiles("*.index.*.tmp"))
        {
            if (DateTime.UtcNow - draft.LastWriteTimeUtc > s_longestWrite)
            {
                draft.Delete();
            }
        }
    }
}
