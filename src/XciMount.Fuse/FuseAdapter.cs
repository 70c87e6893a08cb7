using System.Runtime.InteropServices;
using System.Text;
using XciMount.Faults;
using XciMount.Fuse.Native;
using XciMount.Mounting;
using XciMount.Names;
using XciMount.Tree;

namespace XciMount.Fuse;

/// <summary>Answers the kernel from the tree. It keeps nothing for an inode, so there is nothing to forget.</summary>
internal sealed unsafe class FuseAdapter(
    ImageTree tree, FuseOptions options, FaultLog faults, RequestLoop loop, KernelReadAhead kernelReadAhead)
{
    private const int LongestName = 255;
    private const int DotEntries = 2;
    private const int VolumeBlockSize = 4096;

    private readonly EntryWriter _entries = new(options);
    private readonly ReadAhead _readAhead = new(tree);
    private readonly FolderPush _push = new(tree, new KernelCache(loop));
    private Capabilities _capable;

    public void Negotiate(ref FuseConnection connection)
    {
        _capable = connection.Capable;
        connection.Want |= _capable & (Capabilities.AsyncRead | Capabilities.ExportSupport
            | Capabilities.ParallelDirectoryOperations | Capabilities.CacheSymlinks);
        connection.Want &= ~(Capabilities.AutoInvalidateData | Capabilities.ReadDirPlusAuto | Capabilities.SpliceRead);

        // For an asynchronous O_DIRECT read the kernel sends no interrupt, and each costs more.
        connection.Want &= ~Capabilities.AsyncDirectIo;
        connection.MaxBackground = (uint)RequestLoop.MostBackgroundRequests;
    }

    /// <summary>Replies to the request, or throws.</summary>
    public void Answer(Request request)
    {
        switch (request.Operation)
        {
            case Operation.Lookup:
                Lookup(request);
                break;
            case Operation.GetAttributes:
                GetAttributes(request);
                break;
            case Operation.ReadLink:
                ReadLink(request);
                break;
            case Operation.OpenFile:
                Open(request, Capabilities.NoOpenSupport);
                break;
            case Operation.OpenFolder:
                Open(request, Capabilities.NoOpenDirSupport);
                break;
            case Operation.Read:
                Read(request);
                break;
            case Operation.ListNames or Operation.ListEntries:
                List(request, withAttributes: request.Operation == Operation.ListEntries);
                break;
            case Operation.DescribeVolume:
                DescribeVolume(request);
                break;
            case Operation.ListExtendedAttributes:
                ListExtendedAttributes(request);
                break;
        }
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

    private void Lookup(Request request)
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
        _entries.Write(entry, node);
        request.ReplyEntry(entry);
    }

    private void GetAttributes(Request request)
    {
        if (tree.Get(request.Inode) is not { } node)
        {
            request.Refuse(Errno.Stale);
            return;
        }

        byte* entry = stackalloc byte[StatLayout.LargestEntry];
        _entries.Write(entry, node);
        request.ReplyAttributes(entry + StatLayout.StatInEntry, EntryWriter.Forever);
    }

    private void ReadLink(Request request)
    {
        if (tree.ReadLink(request.Inode) is { } target)
        {
            request.ReplyLink(target);
        }
        else
        {
            request.Refuse(Errno.Invalid);
        }
    }

    /// <summary>
    /// A kernel that has the capability takes ENOSYS as leave to open without asking, and to keep its caches.
    /// </summary>
    private void Open(Request request, Capabilities noOpen)
    {
        if (_capable.HasFlag(noOpen) && !options.NeedsOpenRequests)
        {
            request.Refuse(Errno.NotImplemented);
            return;
        }

        request.File->Bits |= FuseFileInfo.KeepCache;
        request.ReplyOpen();
    }

    private void Read(Request request)
    {
        Span<byte> buffer = request.Worker.Buffer(request.Size);
        kernelReadAhead.Notice(request.Inode, request.Offset, buffer.Length);
        ReadReply reply = new(request, loop);
        bool mayPush = request.Offset == 0 && loop.CanPush;
        if (!mayPush || !_push.TryRead(request.Inode, request.Worker.Caller, buffer, reply))
        {
            _readAhead.Read(request.Inode, request.Offset, buffer, reply);
        }
    }

    private void List(Request request, bool withAttributes)
    {
        IReadOnlyList<Entry> entries = tree.List(request.Inode);
        Span<byte> buffer = request.Worker.Buffer(request.Size);
        byte* entry = stackalloc byte[StatLayout.LargestEntry];
        byte* stat = entry + StatLayout.StatInEntry;
        byte* name = stackalloc byte[LongestName + 1];
        int used = 0;
        fixed (byte* start = buffer)
        {
            for (long index = Math.Max(request.Offset, 0); index < entries.Count + DotEntries; index++)
            {
                Entry next = EntryAt(index, request.Inode, entries);
                name[Encoding.UTF8.GetBytes(next.Name, new Span<byte>(name, LongestName))] = 0;
                _entries.Write(entry, next.Node);
                nuint room = (nuint)(buffer.Length - used);
                nuint needed = withAttributes
                    ? LibFuse.AddDirectoryEntryPlus(request.Handle, start + used, room, name, entry, index + 1)
                    : LibFuse.AddDirectoryEntry(request.Handle, start + used, room, name, stat, index + 1);
                if (needed > room)
                {
                    break;
                }

                used += (int)needed;
            }
        }

        request.Reply(buffer[..used]);
    }

    private Entry EntryAt(long index, ulong folder, IReadOnlyList<Entry> entries) => index switch
    {
        0 => new Entry(".", new Node(folder, NodeKind.Folder, Size: 0, Time: 0)),
        1 => new Entry("..", new Node(tree.ParentOf(folder), NodeKind.Folder, Size: 0, Time: 0)),
        _ => entries[(int)index - DotEntries],
    };

    private void DescribeVolume(Request request)
    {
        StatVfs volume = new()
        {
            BlockSize = VolumeBlockSize,
            FragmentSize = VolumeBlockSize,
            Blocks = (ulong)(tree.StoredSize + VolumeBlockSize - 1) / VolumeBlockSize,
            Files = (ulong)tree.KnownNodes,
            NameMax = LongestName,
        };
        request.ReplyVolume(&volume);
    }

    // There are none. To say that they are not supported would make tar warn of every file.
    private static void ListExtendedAttributes(Request request)
    {
        if (request.Size == 0)
        {
            request.ReplyNamesSize(0);
        }
        else
        {
            request.Reply([]);
        }
    }

    private readonly struct ReadReply(Request request, RequestLoop loop) : IReadReply
    {
        public void Send(ReadOnlySpan<byte> bytes) => request.Reply(bytes);

        public void ExpectLongWork()
        {
            request.Worker.HasWorkedLong = true;
            loop.CallForHelp();
        }
    }
}
