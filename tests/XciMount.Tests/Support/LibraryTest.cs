using XciMount.CardWriter;
using XciMount.Libraries;
using XciMount.Tree;

namespace XciMount.Tests.Support;

/// <summary>Gives each test a folder of dumps, and a place for its index.</summary>
public abstract class LibraryTest : ImageTest
{
    protected const string Top = Samples.TitleFolder;

    /// <summary>A base, two updates and a DLC. romfs/file says which version it is.</summary>
    protected static BuiltTitle Game { get; } = new TitleSpec
    {
        Base = new(Samples.Flat().With("file", "base")),
        Updates = [new(Samples.Flat().With("file", "first")), new(Samples.Flat().With("file", "second"))],
        Dlc = [new(Samples.One("dlc"))],
    }.Build();

    protected string Shelf => Directory.CreateDirectory(PathFor("shelf")).FullName;

    protected ImageOptions ShelfOptions => Options(Shelf) with { IndexFolder = Path.Join(Folder, "cache") };

    protected static BuiltTitle Other(int number) => new TitleSpec
    {
        Id = 0x0100_0000_0000_0000 + ((ulong)number << 16),
        Name = $"Other {number}",
        Base = new(Samples.One($"other {number}")),
        Updates = [new(Samples.One($"other {number}, updated"))],
    }.Build();

    /// <summary>Replaces what is there with a new file, as rsync does.</summary>
    protected string Shelve(string path, BuiltImage image)
    {
        File.Delete(PathFor($"shelf/{path}"));
        return Save($"shelf/{path}", image);
    }

    protected string Shelve(string path, BuiltRelease release) => Shelve(path, Samples.Package(release.Entries));

    protected void ShelveLoose(string folder, IEnumerable<ImageEntry> entries) =>
        entries.ToList().ForEach(entry => Save($"shelf/{folder}/{entry.Name}", entry.Data));

    protected ImageTree OpenShelf(View? view = null) => Open(ShelfOptions with { View = view });
}
