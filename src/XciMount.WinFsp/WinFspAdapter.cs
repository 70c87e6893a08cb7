using System.Runtime.CompilerServices;
using System.Text;
using XciMount.Faults;
using XciMount.Mounting;
using XciMount.Tree;
using XciMount.WinFsp.Native;

namespace XciMount.WinFsp;

/// <summary>Answers WinFsp from the tree. It keeps nothing for an open file, so one that is never closed costs nothing.</summary>
/// <param name="security">The self-relative descriptor of every file and folder.</param>
/// <param name="requestedAccess">The rights that the open on the calling thread names.</param>
internal sealed unsafe class WinFspAdapter(ImageTree tree, byte[] security, FaultLog faults, Func<uint> requestedAccess)
{
    public const int LongestName = 255;

    /// <summary>The driver refuses an open whose request exceeds 16 KiB, and the path is most of that.</summary>
    public const int LongestPath = 8000;

    private const int SectorSize = 512;
    private const int AllocationUnit = 4096;

    // FILE_WRITE_DATA, FILE_APPEND_DATA, FILE_DELETE_CHILD and DELETE.
    private const uint ChangingAccess = 0x2 | 0x4 | 0x40 | 0x1_0000;
    private const uint DeleteOnClose = 0x1000;

    // Built when a folder takes a second page, and kept for as long as the tree keeps that listing.
    private readonly ConditionalWeakTable<IReadOnlyList<Entry>, Dictionary<string, int>> _positions = [];

    /// <summary>Completed from outside to end the mount, or failed when the driver drops the volume.</summary>
    public TaskCompletionSource Ended { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <param name="networkName">Empty for a disk.</param>
    public VolumeParameters Parameters(string networkName)
    {
        VolumeParameters volume = new()
        {
            Version = (ushort)sizeof(VolumeParameters),
            SectorSize = SectorSize,
            SectorsPerAllocationUnit = AllocationUnit / SectorSize,
            MaxComponentLength = LongestName,
            CreationTime = ToFileTime(tree.Root.Time),
            SerialNumber = tree.SerialNumber,

            // Nothing ever changes, and only this value lets the kernel cache file data.
            FileInfoTimeout = uint.MaxValue,
            Flags = VolumeFlags.CasePreservedNames | VolumeFlags.UnicodeOnDisk | VolumeFlags.PersistentAcls | VolumeFlags.ReadOnlyVolume
                | VolumeFlags.PostCleanupWhenModifiedOnly | VolumeFlags.PassQueryDirectoryFileName | VolumeFlags.FullContext,
        };
        "XciMount".CopyTo(new Span<char>(volume.FileSystemName, VolumeParameters.NameCapacity));
        networkName.CopyTo(new Span<char>(volume.Prefix, VolumeParameters.PrefixCapacity));
        return volume;
    }

    public VolumeInfo DescribeVolume()
    {
        VolumeInfo volume = new() { TotalSize = ToWholeUnits(tree.StoredSize) };
        Span<char> free = new(volume.Label, VolumeInfo.LabelCapacity);
        foreach (Rune rune in tree.Label.EnumerateRunes())
        {
            if (!(Rune.IsControl(rune) ? new Rune(' ') : rune).TryEncodeToUtf16(free, out int written))
            {
                break;
            }

            free = free[written..];
            volume.LabelBytes += (ushort)(2 * written);
        }

        return volume;
    }

    /// <summary>Either pointer may be null. The size arrives as the buffer's capacity.</summary>
    public NtStatus GetSecurity(byte* buffer, nuint* size)
    {
        if (size is null)
        {
            return NtStatus.Success;
        }

        bool fits = *size >= (nuint)security.Length;
        *size = (nuint)security.Length;
        if (fits && buffer is not null)
        {
            security.CopyTo(new Span<byte>(buffer, security.Length));
        }

        return fits ? NtStatus.Success : NtStatus.BufferOverflow;
    }

    /// <param name="truePath">Gets the path in its true case, which is just as long. Empty if that is not wanted.</param>
    public NtStatus Lookup(ReadOnlySpan<char> path, Span<char> truePath, out NodeInfo info)
    {
        info = default;
        Node node = tree.Root;
        path[..truePath.Length].CopyTo(truePath);
        try
        {
            foreach (Range part in path.Split('\\'))
            {
                if (path[part].IsEmpty)
                {
                    continue;
                }

                if (tree.Find(node.Id, path[part].ToString()) is not { } entry)
                {
                    return node.Kind == NodeKind.Folder && part.End.Value == path.Length ? NtStatus.NameNotFound : NtStatus.PathNotFound;
                }

                if (!truePath.IsEmpty)
                {
                    entry.Name.CopyTo(truePath[part]);
                }

                node = entry.Node;
            }
        }
        catch (Exception error)
        {
            return Fail(node.Id, error);
        }

        info = Describe(node);
        return NtStatus.Success;
    }

    public NtStatus Open(ReadOnlySpan<char> path, uint options, out OpenFile file, ref OpenInfo info)
    {
        Span<char> truePath = 2 * path.Length <= info.TruePathBytes ? new(info.TruePath, path.Length) : [];
        NtStatus status = Lookup(path, truePath, out info.Node);
        info.TruePathBytes = (ushort)(2 * truePath.Length);
        file = new OpenFile(info.Node.IndexNumber, path.TrimEnd('\\').Length);

        // The driver only advertises a read-only volume, and callers in the kernel skip the security descriptor. They
        // are granted every right when they ask for "whatever is allowed", so only the rights that they name count.
        bool wouldChange = (requestedAccess() & ChangingAccess) != 0 || (options & DeleteOnClose) != 0;
        return status == NtStatus.Success && wouldChange ? NtStatus.WriteProtected : status;
    }

    public NtStatus GetInfo(OpenFile file, out NodeInfo info)
    {
        Node? node = tree.Get(file.Id);
        info = node is null ? default : Describe(node.Value);
        return node is null ? NtStatus.NameNotFound : NtStatus.Success;
    }

    public NtStatus Read(OpenFile file, ulong offset, Span<byte> buffer, out uint count)
    {
        count = (uint)tree.Read(file.Id, (long)offset, buffer);
        return count == 0 && !buffer.IsEmpty ? NtStatus.EndOfFile : NtStatus.Success;
    }

    /// <param name="marker">The last name of the page before, or null.</param>
    public NtStatus List(OpenFile folder, string? marker, Span<byte> page, out uint used)
    {
        IReadOnlyList<Entry> entries = tree.List(folder.Id);
        EntryBuffer buffer = new(page);

        // "." and ".." stand at -2 and -1. The root has neither.
        int index = marker switch
        {
            null => folder.Id == ImageTree.RootId ? 0 : -2,
            "." => -1,
            ".." => 0,
            _ => _positions.GetValue(entries, IndexByName).TryGetValue(marker, out int position) ? position + 1 : entries.Count,
        };
        for (; index < entries.Count; index++)
        {
            Entry entry = index >= 0 ? entries[index] : Find(folder, index == -2 ? "." : "..")!.Value;
            if ((index < 0 || CanOpen(folder, entry)) && !buffer.TryAdd(entry.Name, Describe(entry.Node)))
            {
                break;
            }
        }

        if (index == entries.Count)
        {
            buffer.End();
        }

        used = (uint)buffer.Used;
        return NtStatus.Success;
    }

    /// <summary>A search for one name, for which the driver would otherwise page through the whole folder.</summary>
    public NtStatus ListOne(OpenFile folder, string name, Span<byte> record) =>
        Find(folder, name) is { } entry && CanOpen(folder, entry) && new EntryBuffer(record).TryAdd(entry.Name, Describe(entry.Node))
            ? NtStatus.Success
            : NtStatus.NameNotFound;

    /// <summary>Picks a status whose Windows message fits. "Access is denied" would make Explorer offer to change permissions.</summary>
    public NtStatus Fail(ulong node, Exception error)
    {
        faults.Report(node, error);
        return (error as ImageException)?.Kind switch
        {
            FaultKind.Key => NtStatus.FileEncrypted,
            FaultKind.MissingBase or FaultKind.SparseHole => NtStatus.FileIsOffline,
            FaultKind.Damaged => NtStatus.FileCorrupt,
            _ => NtStatus.UnexpectedIoError,
        };
    }

    // No read-only attribute: copies would inherit it.
    private static NodeInfo Describe(Node node)
    {
        long time = ToFileTime(node.Time);
        return new NodeInfo
        {
            Attributes = node.Kind == NodeKind.Folder ? FileAttributes.Directory : FileAttributes.Normal,
            AllocationSize = ToWholeUnits(node.Size),
            Size = node.Size,
            CreationTime = time,
            AccessTime = time,
            WriteTime = time,
            ChangeTime = time,
            IndexNumber = node.Id,
        };
    }

    private static long ToFileTime(long unixSeconds) => DateTime.UnixEpoch.AddSeconds(unixSeconds).ToFileTimeUtc();

    private static long ToWholeUnits(long size) => (size + AllocationUnit - 1) & -AllocationUnit;

    private static Dictionary<string, int> IndexByName(IReadOnlyList<Entry> entries) =>
        entries.Index().ToDictionary(at => at.Item.Name, at => at.Index, StringComparer.OrdinalIgnoreCase);

    private Entry? Find(OpenFile folder, string name) => name is "." or ".." && folder.Id != ImageTree.RootId
        ? new Entry(name, tree.Get(name == "." ? folder.Id : tree.ParentOf(folder.Id))!.Value)
        : tree.Find(folder.Id, name);

    private bool CanOpen(OpenFile folder, Entry entry)
    {
        bool fits = folder.PathLength + 1 + entry.Name.Length <= LongestPath;
        if (!fits)
        {
            faults.Report(folder.Id, new TooDeepException());
        }

        return fits;
    }

    private sealed class TooDeepException() : ImageException(
        $"entries are not shown here, as WinFsp opens no path of more than {LongestPath:N0} characters",
        "Get them with 'xcimount extract'.")
    {
        public override FaultKind Kind => FaultKind.Output;
    }
}
