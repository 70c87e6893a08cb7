using System.Runtime.CompilerServices;
using XciMount.Tree;

namespace XciMount.Mounting;

/// <summary>The files of a folder that have bytes to read, in an order in which programs go through them.</summary>
internal sealed class FolderOrder
{
    /// <summary>As listed, which is tar's order, and by name, which is rsync's.</summary>
    public const int Kinds = 2;

    // Kept for as long as the tree keeps the listing, so that sorting never costs more often than listing does.
    private static readonly ConditionalWeakTable<IReadOnlyList<Entry>, FolderOrder[]> s_byListing = [];

    private readonly StoredFile[] _files;
    private readonly int[] _ranksById;

    private FolderOrder(StoredFile[] files)
    {
        _files = files;
        _ranksById = [.. Enumerable.Range(0, files.Length)];
        Array.Sort(Array.ConvertAll(files, file => file.Id), _ranksById);
    }

    public int Count => _files.Length;

    public StoredFile this[int rank] => _files[rank];

    /// <summary>One order of each kind.</summary>
    public static FolderOrder[] Of(IReadOnlyList<Entry> listing) => s_byListing.GetValue(listing, Sort);

    /// <summary>The file's place in this order, or -1.</summary>
    public int RankOf(ulong file)
    {
        int index = _ranksById.AsSpan().BinarySearch(new Sought(file, _files));
        return index < 0 ? -1 : _ranksById[index];
    }

    private static FolderOrder[] Sort(IReadOnlyList<Entry> listing)
    {
        IEnumerable<Entry> files = listing.Where(entry => entry.Node is { Kind: NodeKind.File, Size: > 0 });
        StoredFile[] asListed = [.. files.Select(entry => new StoredFile(entry.Node.Id, entry.Node.Size))];
        StoredFile[] byName = [.. asListed];
        Array.Sort([.. files.Select(entry => entry.Name)], byName, StringComparer.Ordinal);
        FolderOrder listed = new(asListed);
        return [listed, byName.SequenceEqual(asListed) ? listed : new FolderOrder(byName)];
    }

    internal readonly record struct StoredFile(ulong Id, long Size);

    private readonly struct Sought(ulong file, StoredFile[] files) : IComparable<int>
    {
        public int CompareTo(int rank) => file.CompareTo(files[rank].Id);
    }
}
