using XciMount.Formats.Nca;

namespace XciMount.Comparison;

/// <summary>Where a run of a section's data comes from. Two runs with equal origins have equal bytes.</summary>
/// <param name="Offset">In the base's section.</param>
/// <param name="PackedSize">For an LZ4 block, of which the run starts <paramref name="Skip"/> bytes in.</param>
internal readonly record struct Origin(CompressedKind Kind, long Offset, long PackedSize, long Skip);

/// <summary>
/// Follows a section's data down through its compression and patch tables to the base. No file data is read.
/// </summary>
internal sealed class Origins(NcaSection section)
{
    private readonly long _dataOffset = HashLayout.Read(section.Header)?.Levels[^1].Offset ?? 0;
    private readonly RelocatedStorage? _relocations = section.OpenPatched() as RelocatedStorage;
    private readonly CompressedStorage? _compressed = section.Data as CompressedStorage;

    /// <summary>The section that the origins lie in: its base, or itself.</summary>
    public NcaSection? Base { get; } = section.Header.IsPatch ? section.OpenBase() : section;

    /// <summary>The origin, null for a patch's own bytes, and for how many bytes that holds.</summary>
    public (Origin? Origin, long Length) At(long offset)
    {
        if (_compressed?.RunAt(offset) is not { } run)
        {
            return StoredAt(offset, long.MaxValue);
        }

        return run.Kind switch
        {
            CompressedKind.Stored => StoredAt(run.StoredOffset + run.Skip, run.Left),
            CompressedKind.Zeros => (new Origin(run.Kind, Offset: 0, PackedSize: 0, Skip: 0), run.Left),
            _ => (BlockOf(run), run.Left),
        };
    }

    private Origin? BlockOf(CompressedRun run)
    {
        long start = _dataOffset + run.StoredOffset;
        long? inBase = _relocations is null ? start : _relocations.FindInBase(start, run.StoredSize);
        return inBase is { } offset ? new Origin(run.Kind, offset, run.StoredSize, run.Skip) : null;
    }

    private (Origin?, long) StoredAt(long offset, long most)
    {
        (long? inBase, long length) = _relocations?.RunAt(_dataOffset + offset) ?? (_dataOffset + offset, most);
        Origin? origin = inBase is { } found ? new Origin(CompressedKind.Stored, found, PackedSize: 0, Skip: 0) : null;
        return (origin, Math.Min(length, most));
    }
}
