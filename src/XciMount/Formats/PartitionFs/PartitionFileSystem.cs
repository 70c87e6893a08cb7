using XciMount.Storage;

namespace XciMount.Formats.PartitionFs;

/// <summary>The PFS0 inside an NCA section.</summary>
internal sealed class PartitionFileSystem(IStorage data) : IFileSystem
{
    private const uint FirstFile = IFileSystem.Root + 1;

    private readonly IReadOnlyList<PartitionEntry> _entries = PartitionTable.ReadPfs0(data).Entries;

    public IStorage Data => data;

    public StoredItem? Get(uint id) => id - FirstFile < _entries.Count ? Item((int)(id - FirstFile)) : null;

    public List<(string Name, StoredItem Item)> List(uint folder) =>
        [.. _entries.Select((entry, index) => (entry.Name, Item(index)))];

    public StoredItem? FindQuickly(uint folder, string name) => null;

    private StoredItem Item(int index) =>
        new(FirstFile + (uint)index, IFileSystem.Root, false, _entries[index].Offset, _entries[index].Size);
}
