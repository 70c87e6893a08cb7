using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace XciMount.WineTests.Support;

/// <summary>As numbered in stand-in/requests.c.</summary>
internal enum Call
{
    GetVolumeInfo = 0,
    Create = 3,
    Open = 4,
    Overwrite = 5,
    Close = 7,
    Read = 8,
    Write = 9,
    Flush = 10,
    GetFileInfo = 11,
    GetSecurity = 16,
    ReadDirectory = 18,
    GetDirInfoByName = 24,
    DropVolume = 32,
    GetParameters = 100,
    OpenFromKernel,
    ConsoleEvent,
    Hang,
}

internal sealed record Reply(UInt128 File, uint Status, byte[] Data)
{
    public Reply Succeeded()
    {
        Assert.True(Status == 0, $"status {Status:X8}");
        return this;
    }

    /// <summary>Of an open, with the true path as its name.</summary>
    public Item Item => Item.Read(Data, Data.AsSpan(72));
}

/// <summary>The test as the kernel driver of one mount: each request runs on one of the DLL's threads.</summary>
internal class Dispatcher : IDisposable
{
    public const uint GenericRead = 0x12_0089;

    private const int Threads = 4;

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly BlockingCollection<TcpClient> _idle = [];

    public Dispatcher() => _listener.Start();

    /// <summary>For STAND_IN_PORT.</summary>
    public string Port => $"{((IPEndPoint)_listener.LocalEndpoint).Port}";

    /// <summary>The volume's \server\share, which is empty for a disk.</summary>
    public string NetworkName => Encoding.Unicode.GetString(Ask(Call.GetParameters).Data, 40, 384).TrimEnd('\0');

    public void WaitForMount()
    {
        while (_idle.Count < Threads)
        {
            TcpClient thread = _listener.AcceptTcpClientAsync().WaitAsync(Machine.Patience).Result;
            thread.ReceiveTimeout = (int)Machine.Patience.TotalMilliseconds;
            _idle.Add(thread);
        }
    }

    /// <summary>Asks, and waits for the reply.</summary>
    public Reply Ask(Call call, UInt128 file = default, string? name = null, uint amount = 0, long offset = 0)
    {
        TcpClient thread = _idle.Take();
        try
        {
            NetworkStream stream = thread.GetStream();
            stream.Write(Request(call, file, name ?? "", amount, offset));
            byte[] header = new byte[24];
            stream.ReadExactly(header);
            byte[] data = new byte[BitConverter.ToInt32(header, 20)];
            stream.ReadExactly(data);
            return new Reply(BitConverter.ToUInt128(header), BitConverter.ToUInt32(header, 16), data);
        }
        finally
        {
            _idle.Add(thread);
        }
    }

    /// <summary>For a request that ends the mount, so that its reply may never come.</summary>
    public void Send(Call call, uint amount = 0) => _idle.First().GetStream().Write(Request(call, 0, "", amount, 0));

    public Reply Open(string path) => Ask(Call.Open, name: path, amount: GenericRead).Succeeded();

    public List<Item> List(UInt128 folder, uint pageLength) =>
        Page.ReadAll(marker => Page.Read(Ask(Call.ReadDirectory, folder, marker, pageLength).Succeeded().Data));

    public string[] Names(string folder) =>
        [.. List(Open(folder).File, pageLength: 4096).Select(item => item.Name).Where(name => name is not ("." or ".."))];

    public byte[] ReadAll(string path)
    {
        Reply opened = Open(path);
        List<byte> content = [];
        while (content.Count < opened.Item.Size)
        {
            content.AddRange(Ask(Call.Read, opened.File, amount: 65_536, offset: content.Count).Succeeded().Data);
        }

        return [.. content];
    }

    public virtual void Dispose()
    {
        _idle.ToList().ForEach(thread => thread.Dispose());
        _idle.Dispose();
        _listener.Dispose();
    }

    private static byte[] Request(Call call, UInt128 file, string name, uint amount, long offset) =>
    [
        .. BitConverter.GetBytes(file), .. BitConverter.GetBytes(offset), .. BitConverter.GetBytes((int)call),
        .. BitConverter.GetBytes(amount), .. BitConverter.GetBytes(2L * name.Length), .. Encoding.Unicode.GetBytes(name),
    ];
}
