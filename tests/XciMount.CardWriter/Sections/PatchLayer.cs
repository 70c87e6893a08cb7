namespace XciMount.CardWriter;

/// <summary>Turns a section into its difference from a base, with the relocation and subsection tables behind it.</summary>
internal sealed class PatchLayer
{
    private const int ShortestMatch = 0x100;

    /// <summary>The first <paramref name="plainSize"/> bytes stay plain; <paramref name="start"/> is the place in the NCA.</summary>
    public PatchLayer(Blob section, PatchSpec spec, long plainSize, long start, ulong upperCounter, byte[] header)
    {
        Relocations = new Relocations(spec.EntrySize);
        Relocations.Extend(plainSize, isStored: true);
        if (spec.Base is not null)
        {
            FindMatches(section.ToArray(), spec.Base);
        }

        Relocations.Extend(section.Length, isStored: true);
        Relocations.Store(section, 0, plainSize, Data);
        AddSubsections(spec, start, _ => null);
        Relocations.Store(section, plainSize, section.Length, Data);
        Data.Align(0x200);

        // Neighbours differ in generation, from each other and from the section.
        AddSubsections(spec, start, number => spec.IsPlain?.Invoke(number) == true ? null : upperCounter ^ (uint)(1 + (number % 251)));

        // Some readers decrypt the relocation table as a subsection and some with the ordinary counter, so make both the same.
        byte[] relocations = Relocations.ToTable(sourceOfStored: 1).Mutated(spec.MutateRelocationTable);
        Runs.Add(new CtrRun(start + Data.Length, relocations.Length, upperCounter, IsSubsection: true));
        BucketTreeWriter.Describe(header, 0x100, Data.Add(relocations), relocations.Length, Relocations.Count);

        byte[] subsections = BucketTreeWriter.Write(Runs, 0x10, Data.Length, (entries, at, run) =>
        {
            entries.Put64(at, run.Offset - start);
            entries[at + 8] = (byte)(run.UpperCounter is null ? 1 : 0);
            entries.Put32(at + 12, (uint)(run.UpperCounter ?? 0));
        });
        long tableOffset = Data.Add(subsections.Mutated(spec.MutateSubsectionTable));
        BucketTreeWriter.Describe(header, 0x120, tableOffset, subsections.Length, Runs.Count);
        Runs.Add(new CtrRun(start + tableOffset, subsections.Length, upperCounter));
    }

    public Layout Data { get; } = new();

    public Relocations Relocations { get; }

    public List<CtrRun> Runs { get; } = [];

    private void AddSubsections(PatchSpec spec, long start, Func<int, ulong?> counterOf)
    {
        long end = start + Data.Align(16).Length;
        for (long offset = Runs.Count > 0 ? Runs[^1].End : start; offset < end; offset += spec.SubsectionSize)
        {
            Runs.Add(new CtrRun(offset, Math.Min(spec.SubsectionSize, end - offset), counterOf(Runs.Count), IsSubsection: true));
        }
    }

    // As rsync does, it also finds data that has moved: files are aligned to 16 bytes, so that is the step.
    private void FindMatches(byte[] section, BuiltSection baseSection)
    {
        byte[] old = baseSection.Plain.ToArray();
        IReadOnlyList<Extent> present = baseSection.Present;
        Dictionary<long, int> placeOf = [];
        for (int offset = 0; offset + ShortestMatch <= old.Length; offset += ShortestMatch)
        {
            placeOf.TryAdd(BitConverter.ToInt64(old, offset), offset);
        }

        int MatchLength(int offset, int source)
        {
            Extent range = present.Count > 0 ? present[present.IndexAt(source, extent => extent.Offset)] : default;
            return source < range.Offset || source >= range.End
                ? 0
                : section.AsSpan(offset).CommonPrefixLength(old.AsSpan(source..(int)range.End)) & ~15;
        }

        for (int offset = (int)Relocations.End; offset + ShortestMatch <= section.Length;)
        {
            int source = offset;
            int length = MatchLength(offset, source);
            if (length < ShortestMatch && placeOf.TryGetValue(BitConverter.ToInt64(section, offset), out source))
            {
                length = MatchLength(offset, source);
            }

            if (length >= ShortestMatch)
            {
                Relocations.Extend(offset, isStored: true);
                Relocations.Extend(offset + length, isStored: false, shift: source - offset);
            }

            offset += length >= ShortestMatch ? length : 16;
        }
    }
}
