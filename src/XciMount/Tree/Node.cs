namespace XciMount.Tree;

public enum NodeKind
{
    File,
    Folder,
    Link,
}

/// <param name="Id">The inode number. It depends on what the node is, never on the order of access.</param>
/// <param name="Size">Zero for a folder; a link's is the length of its target in UTF-8.</param>
/// <param name="Time">Seconds since 1970.</param>
public readonly record struct Node(ulong Id, NodeKind Kind, long Size, long Time);

public readonly record struct Entry(string Name, Node Node);
