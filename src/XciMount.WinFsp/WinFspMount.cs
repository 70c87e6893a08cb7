using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;
using XciMount.Faults;
using XciMount.Mounting;
using XciMount.Tree;
using XciMount.WinFsp.Native;

namespace XciMount.WinFsp;

/// <summary>A tree mounted through WinFsp.</summary>
[SupportedOSPlatform("windows")]
public sealed unsafe class WinFspMount : IMount
{
    /// <summary>WinFsp's licence asks for this notice, and for <see cref="Repository"/>, in the user interface.</summary>
    public const string Notice = "WinFsp - Windows File System Proxy, Copyright (C) Bill Zissimopoulos";

    public const string Repository = "https://github.com/winfsp/winfsp";

    private const string OtherPlace = "Name another drive letter or a new folder, or leave it out to get a free letter.";

    private readonly FileSystem* _volume;
    private readonly MountPlace _place;
    private readonly UnmountSignal? _signal;
    private GCHandle<WinFspAdapter> _adapter;
    private bool _isDisposed;

    /// <summary>Mounts, and returns once the mount answers.</summary>
    /// <param name="mountPoint">A drive, or a folder that does not exist yet. Null and *: take a free letter.</param>
    /// <param name="options">Each -o option for the mount.</param>
    /// <exception cref="MountException">It could not be mounted.</exception>
    public WinFspMount(ImageTree tree, string? mountPoint, IReadOnlyList<string> options, bool singleThreaded, FaultLog faults)
    {
        if (options.FirstOrDefault(option => option is not ("ro" or "debug" or "allow_other")) is { } unknown)
        {
            throw new MountException($"-o {unknown} has no meaning on Windows", "Leave it out.") { IsUsageError = true };
        }

        MountPlace? wanted = Parse(mountPoint);
        LibWinFsp.Load();
        CheckPlace(wanted);

        WinFspAdapter adapter = new(tree, ReadOnlySecurity(options.Contains("allow_other")), faults);
        _adapter = new GCHandle<WinFspAdapter>(adapter);
        Ended = adapter.Ended.Task;
        try
        {
            VolumeParameters parameters = adapter.Parameters();
            CheckDriver(LibWinFsp.Create(LibWinFsp.DiskDevice, &parameters, WinFspCallbacks.Table, out _volume));
            _volume->UserContext = GCHandle<WinFspAdapter>.ToIntPtr(_adapter);
            Configure(singleThreaded, options.Contains("debug"));
            CheckMounted(LibWinFsp.SetMountPoint(_volume, wanted?.Text), wanted);
            _place = new MountPlace(new string(LibWinFsp.GetMountPoint(_volume)));
            _signal = new UnmountSignal(_place, () => adapter.Ended.TrySetResult());
            CheckDriver(LibWinFsp.StartDispatcher(_volume, 0));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string MountPoint => _place.Path;

    public Task Ended { get; }

    /// <summary>True for a drive letter that only elevated programs see, which Explorer is not.</summary>
    public bool IsHiddenFromDesktop => _place is { IsDrive: true, UsesMountManager: false } && WindowsProcess.IsElevated;

    /// <summary>The version of the WinFsp in use, or null if there is none.</summary>
    public static string? LibraryVersion()
    {
        try
        {
            LibWinFsp.Load();
            return LibWinFsp.Version(out uint version) == NtStatus.Success ? $"{version >> 16}.{version & 0xFFFF}" : "of unknown version";
        }
        catch (MountException)
        {
            return null;
        }
    }

    /// <summary>Ends another process's mount, even one that is in use.</summary>
    /// <exception cref="MountException">It could not be ended.</exception>
    public static void Unmount(string mountPoint) => UnmountSignal.Send(Parse(mountPoint)
        ?? throw new MountException($"{mountPoint} names no one drive", "Name the letter that the mount printed.") { IsUsageError = true });

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _isDisposed, true))
        {
            return;
        }

        if (_volume is not null)
        {
            LibWinFsp.StopDispatcher(_volume);
            LibWinFsp.Delete(_volume);
        }

        _signal?.Dispose();
        _adapter.Dispose();
    }

    private static MountPlace? Parse(string? mountPoint)
    {
        try
        {
            return MountPlace.Parse(mountPoint, Path.GetFullPath);
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            throw new MountException($"'{mountPoint}' is no drive or folder: {FileErrors.Describe(error)}", OtherPlace)
            {
                IsUsageError = true,
            };
        }
    }

    // WinFsp would replace a letter that is in use, and has one status for all that can be wrong with a folder.
    private static void CheckPlace(MountPlace? place)
    {
        CheckDriver(LibWinFsp.Preflight(LibWinFsp.DiskDevice, null));
        if (place is null)
        {
            return;
        }

        if (!place.IsDrive && place.Path.StartsWith('\\'))
        {
            throw new MountException($"{place.Path} is not on a local drive", OtherPlace);
        }

        if (!place.IsDrive && !Directory.Exists(Path.GetDirectoryName(place.Path)))
        {
            throw new MountException(
                $"the folder {Path.GetDirectoryName(place.Path)} does not exist",
                "Create it: WinFsp makes only the last folder of the path.");
        }

        CheckMounted(LibWinFsp.Preflight(LibWinFsp.DiskDevice, place.Path), place);
    }

    private static void CheckDriver(NtStatus status)
    {
        if (status != NtStatus.Success)
        {
            throw new MountException(
                status == NtStatus.NoSuchDevice ? "the WinFsp driver is not running" : $"the WinFsp driver failed: {Explain(status)}",
                "Restart Windows, and if that does not help, install WinFsp again.");
        }
    }

    private static void CheckMounted(NtStatus status, MountPlace? place)
    {
        if (status == NtStatus.Success)
        {
            return;
        }

        throw (status, place) switch
        {
            (NtStatus.NoSuchDevice, null) => new MountException("no drive letter is free", "Name a new folder to mount at instead."),
            (NtStatus.NameCollision, { IsDrive: true }) => new MountException($"the drive letter {place.Path} is taken", OtherPlace),
            (NtStatus.NameCollision, not null) => new MountException(
                $"{place.Path} exists already", "Name a folder that does not exist yet: WinFsp creates it, and removes it on unmounting."),
            (NtStatus.AccessDenied, { UsesMountManager: true }) => new MountException(
                $"mounting at {place.Text} needs administrator rights", $"Use an elevated console, or name plain {place.Path}."),
            _ => new MountException($"WinFsp cannot mount at {place?.Path ?? "a free letter"}: {Explain(status)}", OtherPlace),
        };
    }

    private static string Explain(NtStatus status) =>
        $"{Marshal.GetPInvokeErrorMessage(LibWinFsp.ToWin32Error(status)).TrimEnd('.', ' ', '\r', '\n')} (0x{(uint)status:X8})";

    // Read and execute, for the user and for the system, whose virus scanner opens every file too. The system is the
    // owner, since an owner has rights beyond those listed.
    private static byte[] ReadOnlySecurity(bool forEveryone)
    {
        using WindowsIdentity identity = WindowsIdentity.GetCurrent();
        RawSecurityDescriptor descriptor = new($"O:SYG:SYD:P(A;;FRFX;;;{(forEveryone ? "WD" : identity.User!.Value)})(A;;FRFX;;;SY)");
        byte[] bytes = new byte[descriptor.BinaryLength];
        descriptor.GetBinaryForm(bytes, 0);
        return bytes;
    }

    private void Configure(bool singleThreaded, bool logsRequests)
    {
        if (singleThreaded)
        {
            LibWinFsp.SetLocking(_volume, LibWinFsp.OneRequestAtATime);
        }

        if (logsRequests)
        {
            LibWinFsp.SetDebugLogHandle(WindowsProcess.StandardError);
            LibWinFsp.SetDebugLog(_volume, uint.MaxValue);
        }
    }
}
