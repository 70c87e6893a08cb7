using XciMount.Fuse.Native;
using XciMount.Tree;

namespace XciMount.Fuse;

/// <summary>Describes a node to the kernel, as a struct fuse_entry_param.</summary>
internal sealed unsafe class EntryWriter(FuseOptions options)
{
    /// <summary>
    /// Nothing ever changes, so the kernel may keep names, misses and attributes for as long as it likes.
    /// </summary>
    public const double Forever = 1e9;

    // What programs such as cp take as the size of their reads.
    private const int PreferredReadSize = 128 << 10;
    private const int BytesInStatBlock = 512;

    private const uint FileType = 0x8000;
    private const uint FolderType = 0x4000;
    private const uint LinkType = 0xA000;

    private const UnixFileMode AllRead = UnixFileMode.UserRead | UnixFileMode.GroupRead | UnixFileMode.OtherRead;
    private const UnixFileMode AllWrite = UnixFileMode.UserWrite | UnixFileMode.GroupWrite | UnixFileMode.OtherWrite;
    private const UnixFileMode AllEnter =
        UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;
    private const uint FileRights = (uint)(AllRead | UnixFileMode.UserWrite);
    private const uint FolderRights = FileRights | (uint)AllEnter;
    private const uint LinkRights = (uint)(AllRead | AllWrite | AllEnter);

    /// <summary>The layout is little-endian, so a small value fills a field of either width.</summary>
    /// <param name="found">Null for a name that does not exist.</param>
    public void Write(byte* entry, Node? found)
    {
        StatLayout layout = StatLayout.Current;
        new Span<byte>(entry, StatLayout.LargestEntry).Clear();
        *(double*)(entry + layout.AttributeTimeoutInEntry) = Forever;
        *(double*)(entry + layout.NameTimeoutInEntry) = Forever;
        if (found is not { } node)
        {
            return;
        }

        byte* stat = entry + StatLayout.StatInEntry;
        *(ulong*)entry = *(ulong*)(stat + StatLayout.Inode) = node.Id;

        // The generation. With it an NFS handle from another card at the same export is stale, not some other file.
        *(ulong*)(entry + sizeof(ulong)) = node.Id == ImageTree.RootId ? 0 : (ulong)node.Time;
        *(uint*)(stat + layout.Mode) = node.Kind switch
        {
            NodeKind.File => FileType | (FileRights & ~options.Umask),
            NodeKind.Folder => FolderType | (FolderRights & ~options.Umask),
            _ => LinkType | LinkRights,
        };

        // One, also for a folder: find takes that to mean that the subfolders were not counted.
        *(uint*)(stat + layout.LinkCount) = 1;
        *(uint*)(stat + layout.UserId) = options.UserId;
        *(uint*)(stat + layout.GroupId) = options.GroupId;
        *(long*)(stat + StatLayout.FileSize) = node.Size;
        *(int*)(stat + StatLayout.BlockSize) = PreferredReadSize;
        *(long*)(stat + StatLayout.Blocks) = (node.Size + BytesInStatBlock - 1) / BytesInStatBlock;
        *(long*)(stat + StatLayout.AccessTime) = node.Time;
        *(long*)(stat + StatLayout.ModificationTime) = node.Time;
        *(long*)(stat + StatLayout.ChangeTime) = node.Time;
    }
}
