using System.Runtime.InteropServices;

namespace XciMount.Sources.Native;

/// <summary>
/// Linux's struct statx, which is alike on every processor. The base library tells no file's kind or change time.
/// </summary>
[StructLayout(LayoutKind.Explicit, Size = 256)]
internal readonly partial struct FileStatus
{
    public const int KindMask = 0xF000;
    public const int Pipe = 0x1000;
    public const int Folder = 0x4000;
    public const int BlockDevice = 0x6000;
    public const int Regular = 0x8000;
    public const int Link = 0xA000;

    private const int CurrentFolder = -100;
    private const int NoFollow = 0x100;
    private const int NoAutomount = 0x800;
    private const uint BasicFields = 0x7FF;
    private const int NoEntry = 2;
    private const int NoAccess = 13;

    [FieldOffset(28)]
    public readonly ushort Mode;

    [FieldOffset(32)]
    public readonly ulong Inode;

    [FieldOffset(40)]
    public readonly long Size;

    [FieldOffset(96)]
    public readonly Moment Changed;

    [FieldOffset(112)]
    public readonly Moment Modified;

    [FieldOffset(136)]
    public readonly ulong Device;

    /// <exception cref="IOException">
    /// So does <see cref="UnauthorizedAccessException"/>, as from the base library.
    /// </exception>
    public static FileStatus Of(string path, bool followsLink)
    {
        int flags = followsLink ? NoAutomount : NoAutomount | NoFollow;
        if (Query(CurrentFolder, path, flags, BasicFields, out FileStatus status) == 0)
        {
            return status;
        }

        int error = Marshal.GetLastPInvokeError();
        throw error switch
        {
            NoEntry => new FileNotFoundException(),
            NoAccess => new UnauthorizedAccessException(),
            _ => new IOException(Marshal.GetPInvokeErrorMessage(error), error),
        };
    }

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    private static partial int Query(int folder, string path, int flags, uint fields, out FileStatus status);

    internal readonly record struct Moment(long Seconds, uint Nanoseconds)
    {
        public long TotalNanoseconds => Seconds * 1_000_000_000 + Nanoseconds;
    }
}
