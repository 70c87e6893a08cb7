using XciMount.Images;
using XciMount.Images.Summaries;
using XciMount.Names;

namespace XciMount.Libraries;

/// <summary>The paths of an image's partitions and files in a view that shows them, and in messages.</summary>
internal sealed class ImagePaths
{
    private readonly LibraryImage _image;
    private readonly NameRules _names;
    private readonly View _view;
    private readonly string[] _partitions;
    private readonly string[]?[] _entries;

    /// <param name="top">The path of the image's own folder.</param>
    public ImagePaths(LibraryImage image, string top, NameRules names, View view)
    {
        (_image, Top, _names, _view) = (image, top, names, view);
        _partitions = [.. image.Summary.Partitions.Select(partition => partition.StoredName)];
        _entries = new string[_partitions.Length][];
        if (IsCard)
        {
            names.Assign(_partitions, ViewNames.ReservedBy(view));
        }
    }

    public string Top { get; }

    private bool IsCard => _image.Summary.Container == Container.Card;

    /// <summary>Empty outside a card.</summary>
    public string NameOf(int partition) => _partitions[partition];

    /// <summary>Empty for a bare NCA or RomFS, whose content stands in the image's own folder.</summary>
    public string NameOf(EntryAddress entry)
    {
        string[] names = _entries[entry.Partition] ??= NameEntries(entry.Partition);
        return names[entry.Index];
    }

    public string Of(int partition) => TreePath.Join(Top, NameOf(partition));

    public string Of(EntryAddress entry, string section = "")
    {
        string file = TreePath.Join(Of(entry.Partition), NameOf(entry));
        return TreePath.Join(file, section);
    }

    /// <summary>The path of a fault. That of the whole main image is empty.</summary>
    public string Of(ImageFault fault) => fault switch
    {
        { Partition: int partition, Entry: int entry } => Of(new EntryAddress(partition, entry), fault.Section),
        { Partition: int partition } => Of(partition),
        _ => Top,
    };

    private string[] NameEntries(int number)
    {
        Container container = _image.Summary.Container;
        bool isBare = container is Container.BareNca or Container.BareRomFs;
        if (isBare && _view.OpensNcas())
        {
            return [""];
        }

        PartitionSummary partition = _image.Summary.Partitions[number];
        IEnumerable<string> stored = partition.IsSystemUpdate
            ? _image.Open().Partitions[number].Entries.Select(entry => entry.StoredName)
            : partition.Entries.Select(entry => entry.StoredName);
        string[] shown = [.. stored.Select(UnpackedName)];
        _names.Assign(shown, IsCard ? [] : ViewNames.ReservedBy(_view));
        return shown;
    }

    // A view that opens NCAs shows an NCZ as the NCA that it unpacks to.
    private string UnpackedName(string stored) =>
        _view.OpensNcas() && ImageEntry.IsNczName(stored) ? stored[..^1] + "a" : stored;
}
