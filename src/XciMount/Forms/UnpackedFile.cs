using XciMount.Faults;
using XciMount.Images;
using XciMount.Storage;

namespace XciMount.Forms;

/// <summary>A file of a partition as it was before compression.</summary>
/// <param name="IsLost">Whether it is an NCZ that cannot be opened, so that even its size is unknown.</param>
internal sealed record UnpackedFile(SourceEntry Source, string Name, IStorage Content, bool IsLost)
{
    public static UnpackedFile Of(SourceEntry entry)
    {
        if (entry.OpenNcz is null)
        {
            return new UnpackedFile(entry, entry.Name, entry.Stored, IsLost: false);
        }

        string name = NcaNameOf(entry.Name);
        try
        {
            return new UnpackedFile(entry, name, entry.OpenNcz(), IsLost: false);
        }
        catch (ImageException fault) when (!fault.IsPassing)
        {
            // It keeps a place, whose reads say why, and the other files stay readable.
            return new UnpackedFile(entry, name, new FaultyStorage(entry.Stored.Length, fault), IsLost: true);
        }
    }

    private static string NcaNameOf(string name) =>
        ImageEntry.IsNczName(name) ? name[..^1] + (name[^1] == 'Z' ? 'A' : 'a') : name;
}

/// <param name="Offset">From the start of whatever holds it.</param>
internal sealed record PlacedFile(UnpackedFile File, long Offset)
{
    public long End => Offset + File.Content.Length;

    public (long Start, IStorage Content) Region => (Offset, File.Content);

    /// <summary>Lays files end to end.</summary>
    public static PlacedFile[] InARow(IEnumerable<UnpackedFile> files, long start, long alignment)
    {
        List<PlacedFile> placed = [];
        foreach (UnpackedFile file in files)
        {
            placed.Add(new PlacedFile(file, start));
            start = Alignment.RoundUp(placed[^1].End, alignment);
        }

        return [.. placed];
    }
}

internal static class Alignment
{
    public static long RoundUp(long value, long unit) => (value + unit - 1) / unit * unit;
}
