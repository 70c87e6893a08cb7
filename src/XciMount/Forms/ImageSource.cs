using XciMount.Images;
using XciMount.Storage;

namespace XciMount.Forms;

/// <summary>The one place where the forms meet <see cref="Image"/>.</summary>
internal static class ImageSource
{
    public static FormSource Of(Image image)
    {
        SourcePartition[] partitions = [.. image.Partitions.Select(Describe)];
        return new FormSource(image.File, image.Container, image.Card, partitions, image.HasRewrittenTables);
    }

    private static SourcePartition Describe(Partition partition) =>
        partition.Fault is { IsPassing: true } fault
            ? throw fault.Copy()
            : new(partition.Record, partition.Stored, [.. partition.Entries.Select(Describe)], partition.Fault is null);

    private static SourceEntry Describe(ImageEntry entry)
    {
        string name = entry.Record?.Name ?? "";
        bool isCompressed = entry.Record is null ? entry.OpenNcz() is not null : ImageEntry.IsNczName(name);
        return new SourceEntry(name, entry.Position, entry.Stored, isCompressed ? () => OpenNcz(entry) : null);
    }

    private static IStorage OpenNcz(ImageEntry entry) => entry.OpenNcz() ?? entry.Stored;
}
