using System.Buffers.Binary;
using System.Security.Cryptography;
using Microsoft.Win32.SafeHandles;

namespace XciMount.Extraction;

/// <summary>A file that already stands where one is to be written.</summary>
internal readonly struct EarlierCopy(PlannedFile file, FileInfo found)
{
    private const long StartOf2001 = 978_307_200;
    private const int LargestReport = 256 << 20;

    private static readonly string[] s_reports = ["card.json", "nca.json", "title.json"];

    private bool IsPlainFile => found.Exists && !Destination.IsLink(found);

    /// <summary>Size and time decide, as for rsync. Where the time differs or is not trusted, the bytes do.</summary>
    /// <param name="mustStop">Ends a comparison early, which then leaves the file alone.</param>
    public bool IsDone(bool trustsTime, Span<byte> buffer, Func<bool> mustStop)
    {
        if (!IsPlainFile || found.Length != file.Extent.Size)
        {
            return false;
        }

        if (file.Extent.Size == 0 || (trustsTime && found.LastWriteTimeUtc == DateTime.UnixEpoch.AddSeconds(file.Time)))
        {
            return true;
        }

        using SafeFileHandle existing = File.OpenHandle(found.FullName);
        int half = buffer.Length / 2;
        for (long offset = 0; offset < file.Extent.Size && !mustStop(); offset += half)
        {
            Span<byte> ours = buffer[..(int)Math.Min(half, file.Extent.Size - offset)];
            file.Extent.Storage.Read(file.Extent.Offset + offset, ours);
            int count = RandomAccess.Read(existing, buffer.Slice(half, ours.Length), offset);
            if (!ours.SequenceEqual(buffer.Slice(half, count)))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Whether it is a report of ours that nobody has edited, and so may give way to a newer release's. Release 1.0.0
    /// derived a report's time from its content, and made it a second later where hashes went unchecked.
    /// </summary>
    public bool IsUneditedReport()
    {
        if (!s_reports.Contains(file.Name) || !IsPlainFile || found.Length is 0 or > LargestReport)
        {
            return false;
        }

        using FileStream content = found.OpenRead();
        uint hash = BinaryPrimitives.ReadUInt32LittleEndian(SHA256.HashData(content));
        DateTime derived = DateTime.UnixEpoch.AddSeconds(StartOf2001 + 2L * (hash >> 4));
        return found.LastWriteTimeUtc == derived || found.LastWriteTimeUtc == derived.AddSeconds(1);
    }
}
