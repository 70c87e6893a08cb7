using XciMount.Storage;

namespace XciMount.Formats;

/// <summary>A file or folder in a section.</summary>
/// <param name="Id">Depends on the section's bytes alone.</param>
/// <param name="Offset">
/// Where a file lies in <see cref="IFileSystem.Data"/>. Not yet checked against its length.
/// </param>
internal readonly record struct StoredItem(uint Id, uint Parent, bool IsFolder, long Offset, long Size);

/// <summary>The files of a section: a PFS0 or a RomFS.</summary>
internal interface IFileSystem
{
    const uint Root = 1;

    IStorage Data { get; }

    /// <summary>Any item but the root, or null for an ID that names none.</summary>
    StoredItem? Get(uint id);

    /// <summary>Folders first, each kind in stored order. The names may repeat, and may be unfit to serve.</summary>
    List<(string Name, StoredItem Item)> List(uint folder);

    /// <summary>
    /// The one item of that name, where an index finds it at once. Null says only that <see cref="List"/> must decide.
    /// </summary>
    StoredItem? FindQuickly(uint folder, string name);
}
