using XciMount.Images;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Reports;
using XciMount.Titles;

namespace XciMount.Tree.Layouts;

/// <summary>
/// Lays out the root frame of a view. All else is laid out when it is entered. docs/tree.md shows each view.
/// </summary>
internal sealed class ViewLayout(Library library, Func<ImageReport> describe, Func<LibraryReport> describeLibrary)
{
    private readonly FrameBuilder _root = new(library.Names);

    // A library's own folders do not change their time when images come and go.
    private readonly long _time = Stamp.OfBase(library.Shelf is null ? library.Images[0].Summary.Fingerprint : 0);

    /// <exception cref="ImageException">The main image cannot be opened.</exception>
    public Frame LayOut(View view)
    {
        if (view == View.Titles)
        {
            AddLibraryJson();
            AddTitles("", asLinks: false);
        }
        else if (view is View.Plain or View.NoIntro)
        {
            new PlainLayout(library, view).LayOut(_root);
        }
        else
        {
            AddImages(view);
        }

        if (view == View.Card && library.Shelf is null)
        {
            AddTitles(ViewNames.TitlesFolder, asLinks: library.Names.Style == NameStyle.Posix);
        }

        return _root.Build(new BranchPlace(NodeId.RootBranch, _time));
    }

    private void AddLibraryJson()
    {
        if (library.Shelf is not null)
        {
            _root.AddFile(
                ViewNames.LibraryJson, position: 0, () => PackedText.Of(text => Json.Write(describeLibrary(), text)));
        }
    }

    private void AddImages(View view)
    {
        foreach ((int number, LibraryImage image) in library.Images.Index())
        {
            ImageLayout layout = new(library, number, view);
            string top = library.TopOf(number);
            if (top.Length > 0)
            {
                _root.AddFrame(
                    top, $"{top}/{image.Summary.Fingerprint}", layout.MostBranches, layout.Time, layout.LayOut);
                continue;
            }

            if (view == View.Card && image.Summary.Container == Container.Card)
            {
                _root.AddGeneratedFile(ViewNames.CardJson, () => Json.Write(describe()));
            }

            layout.LayOut(_root);
        }
    }

    private void AddTitles(string folder, bool asLinks)
    {
        _root.AddFolder(folder);
        foreach (Title title in library.Titles)
        {
            long time = library.Shelf is null ? _time : Stamp.OfBase(NodeId.Hash($"{title.Id:X16}"));
            new TitleLayout(library, title, asLinks).HangIn(_root, folder, time);
        }
    }
}
