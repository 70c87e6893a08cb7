using System.Collections;
using System.Text;

namespace XciMount.CardWriter;

/// <summary>
/// A folder to be stored as RomFS or PFS0, in the order of adding. It enumerates as paths with their content, without what
/// was added under a raw name: how such a name is shown is the reader's choice.
/// </summary>
public sealed class FileSet : IEnumerable<KeyValuePair<string, byte[]>>
{
    private readonly Dictionary<string, FileSet> _folderByName = [];

    internal List<StoredFile> Files { get; } = [];

    internal List<StoredFolder> Folders { get; } = [];

    public IEnumerable<string> FolderPaths => Walk().Skip(1).Select(folder => folder.Prefix[..^1]);

    public byte[] this[string path] => Find(path).Content;

    /// <summary>Adds a file, and the folders of its slash-separated path.</summary>
    public FileSet Add(string path, byte[] content)
    {
        (FileSet folder, string name) = Split(path);
        folder.Files.Add(new StoredFile(Encoding.UTF8.GetBytes(name), name, content));
        return this;
    }

    public FileSet Add(string path, string text) => Add(path, Encoding.UTF8.GetBytes(text));

    public FileSet AddFolder(string path)
    {
        Folder(path);
        return this;
    }

    /// <summary>Adds a file to this folder under any bytes at all, even a name that is already there.</summary>
    public FileSet AddRaw(byte[] name, byte[] content)
    {
        Files.Add(new StoredFile(name, null, content));
        return this;
    }

    public FileSet AddRawFolder(byte[] name, FileSet content)
    {
        Folders.Add(new StoredFolder(name, null, content));
        return this;
    }

    /// <summary>Returns the folder at the path, creating it if need be.</summary>
    public FileSet Folder(string path)
    {
        FileSet folder = this;
        foreach (string name in path.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            if (!folder._folderByName.TryGetValue(name, out FileSet? child))
            {
                folder._folderByName[name] = child = [];
                folder.Folders.Add(new StoredFolder(Encoding.UTF8.GetBytes(name), name, child));
            }

            folder = child;
        }

        return folder;
    }

    /// <summary>Returns a copy in which the file is replaced, in its old place, or added.</summary>
    public FileSet With(string path, byte[] content)
    {
        FileSet copy = Copy();
        (FileSet folder, string name) = copy.Split(path);
        int index = folder.Files.FindIndex(file => file.Text == name);
        if (index < 0)
        {
            return copy.Add(path, content);
        }

        folder.Files[index] = new StoredFile(folder.Files[index].Name, name, content);
        return copy;
    }

    public FileSet With(string path, string text) => With(path, Encoding.UTF8.GetBytes(text));

    public FileSet Without(string path)
    {
        FileSet copy = Copy();
        copy.Split(path).Folder.Files.Remove(copy.Find(path));
        return copy;
    }

    public IEnumerator<KeyValuePair<string, byte[]>> GetEnumerator() =>
        Named().Select(named => KeyValuePair.Create(named.Path, named.File.Content)).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal IEnumerable<(string Path, StoredFile File)> Named() =>
        Walk().SelectMany(at => at.Folder.Files.Where(file => file.Text is not null).Select(file => (at.Prefix + file.Text, file)));

    internal StoredFile Find(string path)
    {
        string[] names = path.Split('/');
        FileSet? folder = names[..^1].Aggregate((FileSet?)this, (parent, name) => parent?._folderByName.GetValueOrDefault(name));
        return folder?.Files.Find(file => file.Text == names[^1]) ?? throw new KeyNotFoundException($"The set has no file {path}.");
    }

    private (FileSet Folder, string Name) Split(string path)
    {
        int start = path.LastIndexOf('/') + 1;
        return (Folder(path[..start]), path[start..]);
    }

    private IEnumerable<(string Prefix, FileSet Folder)> Walk()
    {
        Queue<(string Prefix, FileSet Folder)> pending = new([("", this)]);
        while (pending.TryDequeue(out (string Prefix, FileSet Folder) at))
        {
            yield return at;
            foreach (StoredFolder child in at.Folder.Folders.Where(child => child.Text is not null))
            {
                pending.Enqueue(($"{at.Prefix}{child.Text}/", child.Content));
            }
        }
    }

    private FileSet Copy()
    {
        FileSet copy = [];
        copy.Files.AddRange(Files);
        foreach (StoredFolder folder in Folders)
        {
            copy.Folders.Add(folder with { Content = folder.Content.Copy() });
            if (folder.Text is not null)
            {
                copy._folderByName[folder.Text] = copy.Folders[^1].Content;
            }
        }

        return copy;
    }
}

/// <summary><c>Text</c> is null where the name was given raw.</summary>
internal sealed record StoredFile(byte[] Name, string? Text, byte[] Content);

internal sealed record StoredFolder(byte[] Name, string? Text, FileSet Content);

/// <summary>A file system's bytes, where each file's data begins, and the range that the data of all files fills.</summary>
internal sealed record FileSystemImage(Blob Data, Dictionary<StoredFile, long> Offsets, Extent FileData);

public readonly record struct Extent(long Offset, long Size)
{
    public long End => Offset + Size;
}
