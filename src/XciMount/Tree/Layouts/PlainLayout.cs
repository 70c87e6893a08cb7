using XciMount.Libraries;
using XciMount.Names;

namespace XciMount.Tree.Layouts;

/// <summary>
/// Lays out the plain or the no-intro view: each image as one file, where the other views have its folder.
/// </summary>
internal sealed class PlainLayout(Library library, View view)
{
    public void LayOut(FrameBuilder root)
    {
        ILookup<string, int> imagesByFolder = Enumerable.Range(0, library.Images.Count).ToLookup(FolderOf);
        ILookup<string, string> subfolders = imagesByFolder
            .SelectMany(images => WithAncestors(images.Key))
            .Distinct()
            .ToLookup(TreePath.Parent, TreePath.Name);
        foreach (IGrouping<string, int> numbers in imagesByFolder)
        {
            LibraryImage[] images = [.. numbers.Select(number => library.Images[number])];
            string[] names = PlainNames.Assign(images, [.. subfolders[numbers.Key]], library.Names);
            foreach ((int number, string name) in numbers.Zip(names))
            {
                root.AddFile(TreePath.Join(numbers.Key, name), Extent.PositionOf(number, 0), () => Open(number));
            }
        }
    }

    private static IEnumerable<string> WithAncestors(string path) =>
        path.Length == 0 ? [] : WithAncestors(TreePath.Parent(path)).Append(path);

    private string FolderOf(int image) => TreePath.Parent(library.TopOf(image));

    private FileContent Open(int number) => new(
        new PlainFile(library.Images[number], padsCards: view == View.NoIntro),
        new ImageLayout(library, number, view).TimeOfWholeFile());
}
