using System.Numerics;
using XciMount.Faults;
using XciMount.Storage;

namespace XciMount.Formats.RomFs;

/// <summary>
/// An entry of either table. The 16 bytes behind the sibling mean one thing in a folder and another in a file.
/// </summary>
internal readonly record struct RomEntry(uint Offset, uint Parent, uint Sibling, uint NextInBucket, long NameLength)
{
    public uint FirstFolder { get; init; }

    public uint FirstFile { get; init; }

    public long DataOffset { get; init; }

    public long DataSize { get; init; }
}

internal enum RomSearch
{
    Absent,
    Found,

    /// <summary>The name repeats, or its bucket is too long or too damaged to search.</summary>
    Undecided,
}

/// <summary>The folder table or the file table of a RomFS, with its hash table.</summary>
internal sealed class RomTable(IStorage buckets, IStorage entries, int entrySize)
{
    public const int FolderEntrySize = 0x18;
    public const int FileEntrySize = 0x20;
    public const uint End = uint.MaxValue;

    // Longer buckets are left to the folder's listing, or looking up every name of one bucket would be quadratic.
    private const int LongestSearch = 32;
    private const uint HashSeed = 123456789;
    private const int HashRotation = 5;

    public long Length => entries.Length;

    public int EntrySize => entrySize;

    public bool Holds(uint offset) => offset % 4 == 0 && entries.Contains(offset, entrySize);

    public RomEntry Read(uint offset)
    {
        if (!Holds(offset))
        {
            throw DamagedDataException.Malformed("the RomFS", "a link points outside its table");
        }

        Span<byte> bytes = stackalloc byte[entrySize];
        entries.Read(offset, bytes);
        RomEntry entry = new(offset, bytes.U32(0), bytes.U32(4), bytes.U32(entrySize - 8), bytes.U32(entrySize - 4));
        return entrySize == FolderEntrySize
            ? entry with { FirstFolder = bytes.U32(8), FirstFile = bytes.U32(0xC) }
            : entry with { DataOffset = bytes.ClampedSize(8), DataSize = bytes.ClampedSize(0x10) };
    }

    /// <param name="buffer">Holds the result. A longer name is past the limit.</param>
    public Span<byte> ReadName(RomEntry entry, Span<byte> buffer)
    {
        if (entry.NameLength > buffer.Length)
        {
            throw DamagedDataException.PastLimit("the length of a name", buffer.Length);
        }

        Span<byte> name = buffer[..(int)entry.NameLength];
        entries.Read((long)entry.Offset + entrySize, name);
        return name;
    }

    public RomSearch Search(uint parent, ReadOnlySpan<byte> name, out RomEntry found)
    {
        found = default;
        try
        {
            Span<byte> buffer = stackalloc byte[name.Length];
            int matches = 0;
            uint next = FirstInBucket(parent, name);
            for (int steps = 0; next != End && steps < LongestSearch; steps++)
            {
                RomEntry entry = Read(next);
                bool mayMatch = entry.Parent == parent && entry.NameLength == name.Length;
                if (mayMatch && ReadName(entry, buffer).SequenceEqual(name))
                {
                    found = entry;
                    matches++;
                }

                next = entry.NextInBucket;
            }

            return next != End || matches > 1 ? RomSearch.Undecided : matches == 1 ? RomSearch.Found : RomSearch.Absent;
        }
        catch (ImageException fault) when (!fault.IsPassing)
        {
            // A fault in the hash table, or in another folder's entry, need not cost this folder its files.
            return RomSearch.Undecided;
        }
    }

    private uint FirstInBucket(uint parent, ReadOnlySpan<byte> name)
    {
        if (buckets.Length < sizeof(uint))
        {
            return End;
        }

        uint hash = parent ^ HashSeed;
        foreach (byte unit in name)
        {
            hash = BitOperations.RotateRight(hash, HashRotation) ^ unit;
        }

        Span<byte> link = stackalloc byte[sizeof(uint)];
        buckets.Read(hash % (buckets.Length / sizeof(uint)) * sizeof(uint), link);
        return link.U32(0);
    }
}
