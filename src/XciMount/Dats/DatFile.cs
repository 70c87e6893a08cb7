using System.IO.Compression;
using System.IO.Hashing;
using XciMount.Faults;
using XciMount.Names;

namespace XciMount.Dats;

/// <summary>Reads what --dat names: a DAT in either syntax, or a ZIP of such.</summary>
internal static class DatFile
{
    /// <summary>The bytes of one file, and of all the DATs in one ZIP once unpacked.</summary>
    public const int LargestSize = 256 << 20;

    /// <exception cref="DatException">It cannot be read, is too large, or is no DAT.</exception>
    public static void Read(string path, Action<DatRom> add)
    {
        ArraySegment<byte> bytes;
        try
        {
            // Read as a stream of unknown length, so that it can be a pipe.
            using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            bytes = ReadAll(file, file.CanSeek ? file.Length : 0, LargestSize, path);
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            string reason = Directory.Exists(path) ? "it is a folder" : FileErrors.Describe(error);
            throw new DatException($"the DAT {path} cannot be read: {reason}", "Check the path given to --dat.");
        }

        Parse(path, bytes, add);
    }

    /// <exception cref="DatException">It is malformed, or lists nothing.</exception>
    public static void Parse(string name, ArraySegment<byte> bytes, Action<DatRom> add)
    {
        bool listsAny = false;
        Action<string, ArraySegment<byte>, Action<DatRom>> parse = bytes.AsSpan() switch
        {
            [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..] => ParseZip,
            [(byte)'7', (byte)'z', 0xBC, ..] or [(byte)'R', (byte)'a', (byte)'r', (byte)'!', ..] or [0x1F, 0x8B, ..] =>
                throw new DatException($"{name} is an archive other than a ZIP", "Unpack it, and name the DAT in it."),
            _ => ParseText,
        };
        parse(name, bytes, rom =>
        {
            listsAny = true;
            add(rom);
        });

        if (!listsAny)
        {
            throw new DatException(
                $"{name} lists no file with a size and a hash",
                "Give --dat a DAT in Logiqx XML or clrmamepro syntax, or a ZIP that holds one as .dat or .xml.");
        }
    }

    private static void ParseText(string name, ArraySegment<byte> bytes, Action<DatRom> add)
    {
        using DatText text = new(name, bytes);
        if (text.IsXml)
        {
            LogiqxReader.Read(text, add);
        }
        else
        {
            new ClrMameProReader(text, add).Read();
        }
    }

    private static void ParseZip(string name, ArraySegment<byte> bytes, Action<DatRom> add)
    {
        try
        {
            using ZipArchive zip = new(new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count));
            int room = LargestSize;
            foreach (ZipArchiveEntry entry in zip.Entries.Where(IsDat))
            {
                ArraySegment<byte> content = Unpack(entry, room, name);
                room -= content.Count;
                ParseText($"{Printable.Escape(entry.FullName)} in {name}", content, add);
            }
        }
        catch (Exception error)
            when (error is InvalidDataException or NotSupportedException || FileErrors.IsFromFileSystem(error))
        {
            throw UnreadableZip(name);
        }
    }

    // macOS adds a hidden twin of each file to a ZIP.
    private static bool IsDat(ZipArchiveEntry entry) =>
        Path.GetExtension(entry.Name).ToLowerInvariant() is ".dat" or ".xml"
        && !entry.Name.StartsWith("._", StringComparison.Ordinal);

    private static ArraySegment<byte> Unpack(ZipArchiveEntry entry, int room, string name)
    {
        using Stream stream = entry.Open();
        ArraySegment<byte> content = ReadAll(stream, entry.Length, room, name);

        // The base library leaves this unchecked, and one wrong digit would hide a match.
        return Crc32.HashToUInt32(content) == entry.Crc32 ? content : throw UnreadableZip(name);
    }

    private static DatException UnreadableZip(string name) => new(
        $"{name} is a ZIP that is damaged, encrypted, or packed by another method than Deflate",
        "Download it again, or unpack it and name the DAT in it.");

    private static ArraySegment<byte> ReadAll(Stream stream, long statedSize, int room, string name)
    {
        using MemoryStream content = new();
        byte[] buffer = new byte[1 << 16];
        while (statedSize <= room && stream.Read(buffer) is var count && content.Length + count <= room)
        {
            if (count == 0)
            {
                return new ArraySegment<byte>(content.GetBuffer(), 0, (int)content.Length);
            }

            content.Write(buffer, 0, count);
        }

        throw new DatException(
            $"{name} holds more than {LargestSize >> 20} MiB, the limit for a DAT",
            "Check the path, or take only the Switch DATs out of a pack.");
    }
}
