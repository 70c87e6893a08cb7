using System.Runtime.InteropServices;
using System.Runtime.Versioning;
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

    public const string Downloads = $"{Repository}/releases";

    // Less than Windows leaves a program whose console was closed.
    private static readonly TimeSpan s_stopPatience = TimeSpan.FromSeconds(3);

    private readonly FileSystem* _volume;
    private readonly MountPlace _place;
    private readonly UnmountSignal? _signal;
    private GCHandle<WinFspAdapter> _adapter;
    private bool _isDisposed;

    /// <summary>Mounts, and returns once the mount answers.</summary>
    /// <exception cref="MountException">It could not be mounted.</exception>
    public WinFspMount(ImageTree tree, WinFspSettings settings, FaultLog faults)
    {
        MountPlace? wanted = MountChecks.ParsePlace(settings.MountPoint);
        MountChecks.CheckSettings(settings, wanted);
        LibWinFsp.Load();
        string device = settings.IsNetwork ? LibWinFsp.NetworkDevice : LibWinFsp.DiskDevice;
        MountChecks.CheckPlace(device, wanted);

        WinFspAdapter adapter = new(tree, VolumeSecurity.Create(settings.AdmitsEveryone), faults, LibWinFsp.RequestedAccess);
        _adapter = new GCHandle<WinFspAdapter>(adapter);
        Ended = adapter.Ended.Task;
        try
        {
            string networkName = settings.IsNetwork ? NetworkName.Of(tree.Label, Environment.ProcessId) : "";
            VolumeParameters parameters = adapter.Parameters(networkName);
            MountChecks.CheckDriver(LibWinFsp.Create(device, &parameters, WinFspCallbacks.Table, out _volume));
            _volume->UserContext = GCHandle<WinFspAdapter>.ToIntPtr(_adapter);
            Configure(settings);
            MountChecks.CheckMounted(LibWinFsp.SetMountPoint(_volume, wanted?.Text), wanted);
            _place = new MountPlace(new string(LibWinFsp.GetMountPoint(_volume)));
            _signal = new UnmountSignal(_place, () => adapter.Ended.TrySetResult());
            MountChecks.CheckDriver(LibWinFsp.StartDispatcher(_volume, 0));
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
    public static string? LibraryVersion() =>
        FindLibraryFault() is null ? LibWinFsp.Version()?.ToString() ?? "of unknown version" : null;

    /// <summary>Why the installed WinFsp cannot be used, or null if it can.</summary>
    public static MountException? FindLibraryFault()
    {
        try
        {
            LibWinFsp.Load();
            return null;
        }
        catch (MountException fault)
        {
            return fault;
        }
    }

    /// <summary>Ends a mount of any process, even one that is in use.</summary>
    /// <exception cref="MountException">It could not be ended.</exception>
    public static void Unmount(string mountPoint) => UnmountSignal.Send(MountChecks.ParsePlace(mountPoint)
        ?? throw MountChecks.UsageError($"{mountPoint} names no one drive", "Name the letter that the mount printed."));

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _isDisposed, true))
        {
            return;
        }

        if (_volume is null)
        {
            _adapter.Dispose();
        }
        else if (TryStop())
        {
            LibWinFsp.Delete(_volume);
            _adapter.Dispose();
        }
        else
        {
            // The request that hangs still uses the volume and the adapter, so they stay until the process ends.
            LibWinFsp.RemoveMountPoint(_volume);
        }

        _signal?.Dispose();
    }

    // WinFsp turns new requests away at once, but waits without limit for one that hangs in the image's drive.
    private bool TryStop()
    {
        Thread stopping = new(() => LibWinFsp.StopDispatcher(_volume)) { IsBackground = true };
        stopping.Start();
        return stopping.Join(s_stopPatience);
    }

    private void Configure(WinFspSettings settings)
    {
        if (settings.SingleThreaded)
        {
            LibWinFsp.SetLocking(_volume, LibWinFsp.OneRequestAtATime);
        }
        else
        {
            // Nothing here changes. Under WinFsp's own lock, one attempt to create a file would wait for a slow listing,
            // and every open would wait behind it.
            LibWinFsp.SetGuard(_volume, enter: 0, leave: 0);
        }

        if (settings.LogsRequests)
        {
            LibWinFsp.SetDebugLogHandle(WindowsProcess.StandardError);
            LibWinFsp.SetDebugLog(_volume, uint.MaxValue);
        }
    }
}
