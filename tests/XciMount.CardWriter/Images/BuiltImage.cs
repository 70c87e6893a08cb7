namespace XciMount.CardWriter;

/// <summary>A written XCI, NSP or bare NCA: its bytes, what a reader should show, and where in the file things lie.</summary>
public sealed class BuiltImage
{
    internal BuiltImage(Blob data, IReadOnlyList<PlacedEntry> entries, IReadOnlyList<PlacedPartition> partitions)
    {
        Data = data;
        Entries = entries;
        Partitions = partitions;
    }

    public Blob Data { get; }

    public IReadOnlyList<PlacedEntry> Entries { get; }

    public IReadOnlyList<PlacedPartition> Partitions { get; }

    /// <summary>Where the card header begins: 0x1000 behind a key area, or else 0.</summary>
    public long HeaderOffset { get; internal init; }

    /// <summary>The header of the root HFS0, or of an NSP.</summary>
    public Extent RootHeader { get; internal init; }

    private IEnumerable<PlacedEntry> Named => Entries.Where(placed => placed.Entry.RawName is null);

    private IEnumerable<(string Folder, BuiltSection Section)> Sections =>
        from placed in Named
        from section in placed.Entry.Nca?.Sections.OfType<BuiltSection>() ?? []
        select (Join(placed.Path, placed.Entry.Nca!.FolderOf(section)), section);

    public byte[] ToArray() => Data.ToArray();

    public void Save(string path) => Data.Save(path);

    /// <summary>
    /// The readable files of the <c>card</c> view, given all keys and bases. It leaves out the JSON files, <c>titles/</c>,
    /// raw names and <see cref="UnreadableFiles"/>.
    /// </summary>
    public SortedDictionary<string, byte[]> ExpectedFiles()
    {
        SortedDictionary<string, byte[]> files = new(StringComparer.Ordinal);
        foreach (PlacedEntry placed in Named.Where(placed => placed.Entry.Nca is null))
        {
            files[placed.Path] = placed.Entry.Data.ToArray();
        }

        foreach ((string folder, BuiltSection section) in Sections)
        {
            foreach ((string path, byte[] content) in section.Spec.Files.ExceptBy(section.UnreadableFiles, file => file.Key))
            {
                files[Join(folder, path)] = content;
            }
        }

        return files;
    }

    /// <summary>The folders of the <c>card</c> view, without <c>titles/</c>.</summary>
    public SortedSet<string> ExpectedFolders() => new(
        Partitions.Select(partition => partition.Name)
            .Concat(Named.Where(placed => placed.Entry.Nca is not null && placed.Partition is not null).Select(placed => placed.Path))
            .Concat(Sections.SelectMany(at => at.Section.Spec.Files.FolderPaths.Select(path => Join(at.Folder, path)).Prepend(at.Folder))),
        StringComparer.Ordinal);

    /// <summary>The paths of the files that lie in sparse holes.</summary>
    public IReadOnlyList<string> UnreadableFiles() =>
        [.. Sections.SelectMany(at => at.Section.UnreadableFiles.Select(path => Join(at.Folder, path)))];

    public string PathOf(ImageEntry entry) => Find(entry).Path;

    public string PathOf(BuiltSection section) => Sections.First(at => at.Section == section).Folder;

    public long OffsetOf(ImageEntry entry) => Find(entry).Offset;

    public long OffsetOf(BuiltSection section) => StartOfNca(section) + section.Offset;

    /// <summary>Where a byte of a file is stored; under compression, where its block begins.</summary>
    public long OffsetOf(BuiltSection section, string path, long position = 0) =>
        StartOfNca(section) + section.NcaOffsetOf(section.PlainOffsetOf(path, position));

    public long OffsetOfHeader(BuiltSection section) => StartOfNca(section) + 0x400 + (0x200 * section.Index);

    /// <summary>Where a byte of a hash level is stored. Level 0 is the top, and <c>^1</c> the data.</summary>
    public long OffsetOfLevel(BuiltSection section, Index level, long position = 0) =>
        StartOfNca(section) + section.NcaOffsetOf(section.Levels[level].Offset + position);

    internal static string Join(string folder, string name) => folder.Length == 0 ? name : $"{folder}/{name}";

    private PlacedEntry Find(ImageEntry entry) => Entries.First(placed => placed.Entry == entry || placed.Entry.Nca == entry);

    private long StartOfNca(BuiltSection section)
    {
        PlacedEntry placed = Entries.First(placed => placed.Entry.Nca?.Sections.Contains(section) == true);
        return placed.Entry.IsCompressed ? throw new InvalidOperationException("A section has no fixed place in an NCZ.") : placed.Offset;
    }
}
