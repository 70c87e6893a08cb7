using System.Runtime.InteropServices;
using XciMount.Faults;
using XciMount.Fuse.Native;
using XciMount.Mounting;
using XciMount.Tree;

namespace XciMount.Fuse;

/// <summary>A tree mounted through FUSE.</summary>
public sealed unsafe class FuseMount : IMount
{
    private readonly nint _session;
    private readonly string? _device;
    private readonly RequestLoop _loop;
    private readonly KernelReadAhead _readAhead = new();
    private GCHandle<FuseAdapter> _adapter;
    private bool _isDisposed;

    /// <summary>Mounts, and returns once the mount answers.</summary>
    /// <param name="source">What mount tables show as mounted.</param>
    /// <param name="options">Each -o option for the mount, such as allow_other or uid=1000.</param>
    /// <exception cref="MountException">It could not be mounted.</exception>
    public FuseMount(
        ImageTree tree, string source, string mountPoint, IEnumerable<string> options, bool singleThreaded,
        FaultLog faults)
    {
        FuseOptions sorted = new(source, options);
        IsOpenToAllUsers = sorted.PassedOn.Contains("allow_other");
        LibFuse.Load();

        bool isDescriptor = MountPoints.IsDescriptor(mountPoint);
        MountPoint = isDescriptor ? mountPoint : MountPoints.Prepare(mountPoint, sorted.AllowsFullMountPoint);
        if (tree.IsLibrary && !isDescriptor)
        {
            MountPoints.CheckLibraryStaysInSight(source, MountPoint);
        }

        _loop = new RequestLoop(singleThreaded);
        _adapter = new GCHandle<FuseAdapter>(new FuseAdapter(tree, sorted, faults, _loop, _readAhead));
        try
        {
            _session = NewSession(sorted);
            if (!isDescriptor)
            {
                MountPoints.CheckDevice();
            }

            if (LibFuse.SessionMount(_session, MountPoint) != 0)
            {
                throw MountPoints.Refused(mountPoint, sorted.AllowsOtherUsers);
            }

            _device = MountTable.At(MountPoint) is { IsOurs: true } mount ? mount.Device : null;
            _loop.Start(_session);
            if (_device is not null)
            {
                DaemonMark.Set(LibFuse.SessionDescriptor(_session), _device);
                _readAhead.Attach($"/sys/class/bdi/{_device}/read_ahead_kb");
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string MountPoint { get; }

    /// <summary>False where only the user who mounted can read it, and perhaps root.</summary>
    public bool IsOpenToAllUsers { get; }

    public Task Ended => _loop.Ended;

    /// <summary>The version of the libfuse in use, or null if there is none.</summary>
    public static string? LibraryVersion()
    {
        try
        {
            LibFuse.Load();
            return Marshal.PtrToStringUTF8((nint)LibFuse.PackageVersion());
        }
        catch (MountException)
        {
            return null;
        }
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _isDisposed, true))
        {
            return;
        }

        _readAhead.Dispose();
        bool workersHaveLeft = _loop.Stop();
        if (_session != 0)
        {
            Unmount();
        }

        // A worker that hangs in a read of the image may yet return to the session, so that is left to the process's
        // end.
        if (workersHaveLeft)
        {
            if (_session != 0)
            {
                LibFuse.SessionDestroy(_session);
            }

            _loop.Dispose();
            _adapter.Dispose();
        }
    }

    // libfuse unmounts whatever is at the path now. After a lazy unmount that may be another mount, and ours may have
    // moved.
    private void Unmount()
    {
        string[] places = _device is not null && IsConnected() ? MountTable.PlacesOf(_device) : [];
        if (_device is null || places.Contains(MountPoint))
        {
            LibFuse.SessionUnmount(_session);
            return;
        }

        CloseDevice();
        if (places is [string moved, ..])
        {
            MountPoints.TryDetach(moved, lazy: true);
        }
    }

    // This fails all that still waits for the mount, even if a stalled drive keeps the process from ending. The number
    // stays taken, since libfuse will close it.
    private void CloseDevice()
    {
        int nothing = LibC.Open("/dev/null", LibC.ReadWrite | LibC.CloseOnExec);
        _ = LibC.Duplicate(nothing, LibFuse.SessionDescriptor(_session), LibC.CloseOnExec);
        _ = LibC.Close(nothing);
    }

    // Once the connection has ended, the kernel may give the device number to another mount.
    private bool IsConnected()
    {
        PollDescriptor device = new(LibFuse.SessionDescriptor(_session));
        return LibC.Poll(&device, 1, 0) <= 0 || (device.ReturnedEvents & PollDescriptor.Failed) == 0;
    }

    private nint NewSession(FuseOptions options)
    {
        FuseArguments arguments = default;
        FuseOperations operations = FuseCallbacks.Operations;
        foreach (string argument in (string[])["xcimount", "-o", options.ToString()])
        {
            _ = LibFuse.AddArgument(&arguments, argument);
        }

        nint userData = GCHandle<FuseAdapter>.ToIntPtr(_adapter);
        nint session = LibFuse.SessionNew(&arguments, &operations, (nuint)sizeof(FuseOperations), userData);
        LibFuse.FreeArguments(&arguments);
        return session != 0 ? session : throw FuseOptions.Refused(string.Join(',', options.PassedOn));
    }
}
