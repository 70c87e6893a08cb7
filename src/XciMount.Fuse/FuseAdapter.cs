using System.Runtime.InteropServices;
using System.Text;
using XciMount.Faults;
using XciMount.Fuse.Native;
using XciMount.Mounting;
using XciMount.Names;
using XciMount.Tree;

namespace XciMount.Fuse;

/// <summary>Answers the kernel from the tree. It keeps nothing for an inode, so there is nothing to forget.</summary>
internal sealed unsafe class FuseAdapter(ImageTree tree, FuseOptions options, FaultLog faults, RequestLoop loop)
{
    public const int MostBackgroundRequests = 64;

    // Nothing ever changes, so the kernel may keep names, misses and attributes for as long as it likes.
    private const double Forever = 1e9;
    private const int LongestName = 255;
    private const int VolumeBlockSize = 4096;

    // What programs such as cp take as the size of their reads.
    private const int PreferredReadSize = 128 << 10;

    [ThreadStatic]
    private static byte[]? s_buffer;

    private readonly ReadAhead _readAhead = new(tree);
    private Capabilities _capable;

    public void Negotiate(ref FuseConnection connection)
    {
        _capable = connection.Capable;
        connection.Want |= _capable & (
            Capabilities.AsyncRead | Capabilities.ExportSupport | Capabilities.ParallelDirectoryOperations | Capabilities.CacheSymlinks);
        connection.Want &= ~(Capabilities.AutoInvalidateData | Capabilities.ReadDirPlusAuto | Capabilities.SpliceRead);
        connection.MaxBackground = MostBackgroundRequests;
    }

    public void Lookup(Request request)
    {
        // An NFS server asks for "." of any inode, and for ".." of a folder, to turn an old handle into a name.
        string name = StoredName.Decode(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(request.Name));
        Node? node = name switch
        {
            "." => tree.Get(request.Inode),
            ".." => tree.Get(tree.ParentOf(request.Inode)),
            _ => tree.Find(request.Inode, name)?.Node,
        };

        // A miss is inode 0 with a timeout, which the kernel caches. It would not cache ENOENT.
        byte* entry = stackalloc byte[StatLayout.LargestEntry];
        WriteEntry(entry, node);
        _ = LibFuse.ReplyEntry(request.Handle, entry);
    }

    public void GetAttributes(Request request)
    {
        if (tree.Get(request.Inode) is not { } node)
        {
            request.Refuse(Errno.Stale);
            return;
        }

        byte* entry = stackalloc byte[StatLayout.LargestEntry];
        WriteEntry(entry, node);
        _ = LibFuse.ReplyAttributes(request.Handle, entry + StatLayout.StatInEntry, Forever);
    }

    public void ReadLink(Request request) =>
        _ = tree.ReadLink(request.Inode) is { } target
            ? LibFuse.ReplyLink(request.Handle, target)
            : LibFuse.ReplyError(request.Handle, Errno.Invalid);

    /// <summary>A kernel that has the capability takes ENOSYS as leave to open without asking, and to keep its caches.</summary>
    public void Open(Request request, Capabilities noOpen)
    {
        if (_capable.HasFlag(noOpen) && !options.NeedsOpenRequests)
        {
            request.Refuse(Errno.NotImplemented);
            return;
        }

        request.File->Bits |= FuseFileInfo.KeepCache;
        _ = LibFuse.ReplyOpen(request.Handle, request.File);
    }

    public void Read(Request request) => _readAhead.Read(request.Inode, request.Offset, Buffer(request.Size), new ReadReply(request, loop));

    public void List(Request request, bool withAttributes)
    {
        IReadOnlyList<Entry> entries = tree.List(request.Inode);
        Span<byte> buffer = Buffer(request.Size);
        byte* entry = stackalloc byte[StatLayout.LargestEntry];
        byte* name = stackalloc byte[LongestName + 1];
        int used = 0;
        fixed (byte* start = buffer)
        {
            for (long index = Math.Max(request.Offset, 0); index < entries.Count + 2; index++)
            {
                Entry next = index switch
                {
                    0 => new Entry(".", new Node(request.Inode, NodeKind.Folder, 0, 0)),
                    1 => new Entry("..", new Node(tree.ParentOf(request.Inode), NodeKind.Folder, 0, 0)),
                    _ => entries[(int)index - 2],
                };
                name[Encoding.UTF8.GetBytes(next.Name, new Span<byte>(name, LongestName))] = 0;
                WriteEntry(entry, next.Node);
                nuint room = (nuint)(buffer.Length - used);
                nuint needed = withAttributes
                    ? LibFuse.AddDirectoryEntryPlus(request.Handle, start + used, room, name, entry, index + 1)
                    : LibFuse.AddDirectoryEntry(request.Handle, start + used, room, name, entry + StatLayout.StatInEntry, index + 1);
                if (needed > room)
                {
                    break;
                }

                used += (int)needed;
            }
        }

        request.Reply(buffer[..used]);
    }

    public void DescribeVolume(Request request)
    {
        StatVfs volume = new()
        {
            BlockSize = VolumeBlockSize,
            FragmentSize = VolumeBlockSize,
            Blocks = (ulong)(tree.StoredSize + VolumeBlockSize - 1) / VolumeBlockSize,
            Files = (ulong)tree.KnownNodes,
            NameMax = LongestName,
        };
        _ = LibFuse.ReplyVolume(request.Handle, &volume);
    }

    public void Fail(Request request, Exception error)
    {
        faults.Report(request.Inode, error);
        request.Refuse(error switch
        {
            _ when options.GivesOnlyEio => Errno.Io,
            KeyException => Errno.NoKey,
            MissingBaseException => Errno.NoData,
            _ => Errno.Io,
        });
    }

    private static Span<byte> Buffer(int size)
    {
        if (s_buffer is null || s_buffer.Length < size)
        {
            s_buffer = GC.AllocateUninitializedArray<byte>(Math.Max(size, 1 << 20), pinned: true);
        }

        return s_buffer.AsSpan(0, size);
    }

    // A struct fuse_entry_param. Little-endian, so a small value fills a field of either width.
    private void WriteEntry(byte* entry, Node? found)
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
            NodeKind.File => 0x8000 | (0b110_100_100 & ~options.Umask),
            NodeKind.Folder => 0x4000 | (0b111_101_101 & ~options.Umask),
            _ => 0xA000 | 0b111_111_111,
        };

        // One, also for a folder: find takes that to mean that the subfolders were not counted.
        *(uint*)(stat + layout.LinkCount) = 1;
        *(uint*)(stat + layout.UserId) = options.UserId;
        *(uint*)(stat + layout.GroupId) = options.GroupId;
        *(long*)(stat + StatLayout.FileSize) = node.Size;
        *(int*)(stat + StatLayout.BlockSize) = PreferredReadSize;
        *(long*)(stat + StatLayout.Blocks) = (node.Size + 511) / 512;
        *(long*)(stat + StatLayout.AccessTime) = node.Time;
        *(long*)(stat + StatLayout.ModificationTime) = node.Time;
        *(long*)(stat + StatLayout.ChangeTime) = node.Time;
    }

    private readonly struct ReadReply(Request request, RequestLoop loop) : IReadReply
    {
        public void Send(ReadOnlySpan<byte> bytes) => request.Reply(bytes);

        public void ExpectLongWork() => loop.CallForHelp();
    }
}
