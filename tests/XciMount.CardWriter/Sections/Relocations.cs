namespace XciMount.CardWriter;

/// <summary>A run of a section. It is either stored in this NCA, or else lies in the base or in a hole.</summary>
internal readonly record struct Relocation(long Offset, long Size, bool IsStored, long Physical = 0);

/// <summary>The runs of a patched or sparse section, in order.</summary>
internal sealed class Relocations(int entrySize) : List<Relocation>
{
    public long End => Count > 0 ? this[^1].Offset + this[^1].Size : 0;

    /// <summary>Covers the section up to <paramref name="end"/>, in as many entries as the entry size demands.</summary>
    public void Extend(long end, bool isStored, long shift = 0)
    {
        while (End < end)
        {
            Add(new Relocation(End, Math.Min(entrySize, end - End), isStored, End + shift));
        }
    }

    /// <summary>Appends the stored runs that start in the range, last first, so that a wrong entry gives wrong bytes.</summary>
    public void Store(Blob section, long from, long to, Layout destination)
    {
        for (int i = Count - 1; i >= 0; i--)
        {
            Relocation run = this[i];
            if (run.IsStored && run.Offset >= from && run.Offset < to)
            {
                this[i] = run with { Physical = destination.Add(section.Slice(run.Offset, run.Size)) };
            }
        }
    }

    public byte[] ToTable(int sourceOfStored) => BucketTreeWriter.Write(this, 0x14, End, (entries, at, run) =>
    {
        entries.Put64(at, run.Offset);
        entries.Put64(at + 8, run.Physical);
        entries.Put32(at + 16, run.IsStored ? sourceOfStored : 1 - sourceOfStored);
    });

    public long PhysicalOffsetOf(long offset)
    {
        Relocation run = Count > 0 ? this[this.IndexAt(offset, item => item.Offset)] : default;
        return run.IsStored
            ? run.Physical + offset - run.Offset
            : throw new InvalidOperationException($"Offset 0x{offset:X} of the section is not stored in this NCA.");
    }
}
