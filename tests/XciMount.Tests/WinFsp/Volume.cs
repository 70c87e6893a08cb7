using System.Runtime.InteropServices;
using XciMount.CardWriter;
using XciMount.Libraries;
using XciMount.Mounting;
using XciMount.Names;
using XciMount.Tests.WinFsp.Shared;
using XciMount.Tree;
using XciMount.WinFsp;
using XciMount.WinFsp.Native;

namespace XciMount.Tests.WinFsp;

/// <summary>An image behind the callback table, called as WinFsp calls it.</summary>
internal sealed unsafe class Volume : IDisposable
{
    public const uint MaximumAllowed = 0x200_0000, AllAccess = 0x1F_01FF;

    public static readonly byte[] Security = MadeUp.Bytes(100);

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("xcimount-test-");
    private readonly ImageTree _tree;
    private uint _requestedAccess;

    public Volume(byte[] image, string? keys = null)
    {
        string imagePath = Path.Join(_folder.FullName, "game.xci"), keysPath = Path.Join(_folder.FullName, "prod.keys");
        File.WriteAllBytes(imagePath, image);
        File.WriteAllText(keysPath, keys ?? TestKeys.Default.KeyFile());
        _tree = ImageTree.Open(new ImageOptions(imagePath) { KeysPath = keysPath, NameStyle = NameStyle.Windows });
        Adapter = new WinFspAdapter(_tree, Security, new FaultLog(_tree, Log.Add), () => _requestedAccess);
        Native->UserContext = GCHandle.ToIntPtr(GCHandle.Alloc(Adapter));
    }

    public static CallbackTable* Calls => WinFspCallbacks.Table;

    public FileSystem* Native { get; } = (FileSystem*)NativeMemory.AllocZeroed((nuint)sizeof(FileSystem));

    public WinFspAdapter Adapter { get; }

    public List<string> Log { get; } = [];

    public static Volume Of(TitleSpec title) => new(CardSpec.Of(title.Build().Entries).Build().ToArray());

    public (NtStatus Status, OpenFile File, Item Item) TryOpen(string path, uint access = 1, uint options = 0, int nameCapacity = 8100)
    {
        char* truePath = stackalloc char[nameCapacity];
        OpenInfo info = new() { TruePath = truePath, TruePathBytes = (ushort)(2 * nameCapacity) };
        OpenFile file;
        _requestedAccess = access;
        fixed (char* text = path)
        {
            NtStatus status = Calls->Open(Native, text, options, access == MaximumAllowed ? AllAccess : access, &file, &info);
            return (status, file, Item.Read(new(&info, sizeof(NodeInfo)), new(truePath, info.TruePathBytes)));
        }
    }

    public OpenFile Open(string path)
    {
        (NtStatus status, OpenFile file, _) = TryOpen(path);
        Assert.Equal(NtStatus.Success, status);
        return file;
    }

    public (NtStatus Status, byte[] Bytes) Read(OpenFile file, ulong offset, uint length)
    {
        byte[] buffer = new byte[length];
        uint count = 0;
        fixed (byte* start = buffer)
        {
            return (Calls->Read(Native, &file, start, offset, length, &count), buffer[..(int)count]);
        }
    }

    public (NtStatus Status, Page Page) List(OpenFile folder, string? marker, int length = 4096)
    {
        byte* page = stackalloc byte[length];
        uint count = 0;
        fixed (char* text = marker)
        {
            return (Calls->ReadDirectory(Native, &folder, null, text, page, (uint)length, &count), Page.Read(new(page, (int)count)));
        }
    }

    public List<Item> ListAll(string path, int pageLength = 4096)
    {
        OpenFile folder = Open(path);
        return Page.ReadAll(marker => List(folder, marker, pageLength).Page);
    }

    public Item? Find(string folderPath, string name)
    {
        OpenFile folder = Open(folderPath);
        byte* record = stackalloc byte[616];
        fixed (char* text = name)
        {
            return Calls->GetDirInfoByName(Native, &folder, text, record) == NtStatus.Success
                ? Page.Read(new(record, *(ushort*)record)).Items.Single()
                : null;
        }
    }

    public void Dispose()
    {
        GCHandle.FromIntPtr(Native->UserContext).Free();
        NativeMemory.Free(Native);
        _tree.Dispose();
        _folder.Delete(recursive: true);
    }
}
