using XciMount.Faults;
using XciMount.Formats;
using XciMount.Formats.Nca;
using XciMount.Names;

namespace XciMount.Comparison;

/// <summary>A folder of one version.</summary>
/// <param name="Section">Null where the version has no such folder.</param>
/// <param name="IsUnstored">Whether a sparse base leaves out its table, so that nothing is known of it.</param>
internal readonly record struct FolderSide(NcaSection? Section, uint Folder, bool IsUnstored)
{
    public static FolderSide TopOf(NcaSection? section) => new(section, IFileSystem.Root, IsUnstored: false);

    public FolderSide Enter(StoredItem? item) =>
        item is { IsFolder: true } folder ? this with { Folder = folder.Id } : this with { Section = null };

    /// <param name="listed">Itself, as it has turned out to be.</param>
    public Dictionary<string, StoredItem> List(NameRules names, out FolderSide listed)
    {
        try
        {
            listed = this;
            return Section?.Files.ListAsShown(Folder, names).ToDictionary() ?? [];
        }
        catch (SparseHoleException) when (Section is { Header.IsPatch: false })
        {
            listed = new FolderSide(Section: null, Folder, IsUnstored: true);
            return [];
        }
    }
}
