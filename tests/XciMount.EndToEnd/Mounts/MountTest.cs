namespace XciMount.EndToEnd.Mounts;

/// <summary>A sandbox that holds game.xci and an empty folder, mnt.</summary>
public abstract class MountTest : IDisposable
{
    protected const int Eio = 5;
    protected const int BigSize = (6 << 20) + 123;

    protected static readonly FileSet Files = MakeFiles();
    protected static readonly BuiltTitle Title = new TitleSpec { Base = new ReleaseSpec(Files) }.Build();
    protected static readonly BuiltImage Card = CardSpec.Of(Title.Entries).Build();

    /// <summary>The path of the RomFS in the card view.</summary>
    protected static readonly string RomFs = Card.PathOf(Title.Base.RomFs);

    private static readonly byte[] s_cardBytes = Card.ToArray();
    private readonly List<LiveMount> _mounts = [];

    protected MountTest()
    {
        File.WriteAllBytes(Box.At("game.xci"), s_cardBytes);
        Directory.CreateDirectory(Box.At("mnt"));
        Box.Variables["ROMFS"] = RomFs;
    }

    private protected Sandbox Box { get; } = new();

    public void Dispose()
    {
        _mounts.ForEach(mount => mount.Dispose());
        Box.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static string[] Lines(string text) => text.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The folder holds these files, and but for JSON no others. Links are not followed.</summary>
    protected void AssertHolds(string folder, IEnumerable<KeyValuePair<string, byte[]>> expected)
    {
        string[] found = Lines(Box.Run("find", folder, "-type", "f", "!", "-name", "*.json", "-printf", @"%P\n").Expect().Output);
        Assert.Equal(expected.Select(file => file.Key).Order(), found.Order());
        Assert.All(expected, file => AssertSame(file.Value, File.ReadAllBytes(Box.At($"{folder}/{file.Key}"))));
    }

    protected static void AssertSame(ReadOnlySpan<byte> expected, ReadOnlySpan<byte> actual) =>
        Assert.True(expected.SequenceEqual(actual), $"{actual.Length} bytes differ from offset {expected.CommonPrefixLength(actual)}");

    /// <summary>Reads big.bin in steps. Each gives the right bytes or EIO; returns the offsets of the latter.</summary>
    protected static List<int> FailedReads(string romFs, int step = 4096)
    {
        using var file = File.OpenHandle(Path.Join(romFs, "big.bin"));
        byte[] expected = Files["big.bin"];
        byte[] buffer = new byte[step];
        List<int> failed = [];
        for (int offset = 0; offset < BigSize;)
        {
            try
            {
                int count = RandomAccess.Read(file, buffer, offset);
                Assert.NotEqual(0, count);
                AssertSame(expected.AsSpan(offset, count), buffer.AsSpan(0, count));
                offset += count;
            }
            catch (IOException error) when (error.HResult == Eio)
            {
                failed.Add(offset);
                offset += 4096;
            }
        }

        return failed;
    }

    /// <summary>Threads of their own, since the pool would add them one at a time.</summary>
    protected static Task[] StartReaders(int count, Action<int> read) =>
        [.. Enumerable.Range(0, count).Select(number => Task.Factory.StartNew(() => read(number), TaskCreationOptions.LongRunning))];

    protected static void Await(Task[] tasks) => Assert.True(Task.WaitAll(tasks, Sandbox.Patience), "a reader hangs");

    protected string Sh(string script) => Box.Shell(script).Expect().Output.TrimEnd('\n');

    protected void AwaitNothingLeft()
    {
        Sandbox.WaitUntil(() => Box.Processes().Length == 0, "the daemon has ended");
        Assert.Empty(Box.Mounts());
    }

    /// <summary>Writes the card with one bit of big.bin flipped.</summary>
    protected void SaveDamaged(int position)
    {
        byte[] bytes = Card.ToArray();
        bytes[Card.OffsetOf(Title.Base.RomFs, "big.bin", position)] ^= 1;
        File.WriteAllBytes(Box.At("game.xci"), bytes);
    }

    private protected LiveMount Mount(params string[] options) => MountAt("mnt", ["game.xci", .. options]);

    private protected LiveMount MountAt(string folder, params string[] arguments)
    {
        LiveMount mount = new(Box, folder, arguments);
        _mounts.Add(mount);
        return mount;
    }

    /// <summary>Mounts game.xci in the background, and returns the daemon's process ID.</summary>
    protected int StartDaemon(params string[] options)
    {
        int[] before = Box.Processes();
        Assert.Equal("", Box.XciMount(["game.xci", "mnt", .. options]).Expect().Error);
        return Assert.Single(Box.Processes().Except(before));
    }

    private static FileSet MakeFiles()
    {
        FileSet files = new()
        {
            { "hello.txt", "Hello.\n" },
            { "empty", "" },
            { "big.bin", MadeUp.Bytes(BigSize) },
            { "a/b/c/deep file ü日本.bin", MadeUp.Bytes(4097, 1) },
            { new string('n', 255), "the longest name" },
        };

        // More than one reply to readdir can hold.
        for (int number = 0; number < 300; number++)
        {
            files.Add($"many/{number:D4}.dat", MadeUp.Bytes(number * 7, number));
        }

        return files.AddFolder("nothing");
    }
}
