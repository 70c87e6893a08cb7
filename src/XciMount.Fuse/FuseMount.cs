using System.Runtime.InteropServices;
using XciMount.Faults;
using XciMount.Fuse.Native;
using XciMount.Mounting;
using XciMount.Tree;

namespace XciMount.Fuse;

/// <summary>A tree mounted through FUSE.</summary>
public sealed unsafe class FuseMount : IMount
{
    // The most that one request can carry.
    private const string ReadAheadKibibytes = "1024";

    private readonly nint _session;
    private readonly RequestLoop _loop;
    private GCHandle<FuseAdapter> _adapter;
    private bool _isDisposed;

    /// <summary>Mounts, and returns once the mount answers.</summary>
    /// <param name="source">What mount tables show as mounted.</param>
    /// <param name="options">Each -o option for the mount, such as allow_other or uid=1000.</param>
    /// <exception cref="MountException">It could not be mounted.</exception>
    public FuseMount(ImageTree tree, string source, string mountPoint, IEnumerable<string> options, bool singleThreaded, FaultLog faults)
    {
        FuseOptions sorted = new(source, options);
        LibFuse.Load();

        // mount.fuse3 with drop_privileges has mounted already, and passes the device.
        bool isDescriptor = mountPoint.StartsWith("/dev/fd/", StringComparison.Ordinal);
        MountPoint = isDescriptor ? mountPoint : MountPoints.Prepare(mountPoint, sorted.AllowsFullMountPoint);

        _loop = new RequestLoop(singleThreaded);
        _adapter = new GCHandle<FuseAdapter>(new FuseAdapter(tree, sorted, faults, _loop));
        try
        {
            _session = NewSession(sorted);
            if (!isDescriptor && !File.Exists("/dev/fuse"))
            {
                MountPoints.CheckDevice();
            }

            if (LibFuse.SessionMount(_session, MountPoint) != 0)
            {
                MountPoints.CheckDevice();
                throw MountPoints.Refused(mountPoint, sorted.AllowsOtherUsers);
            }

            _loop.Start(_session);
            RaiseReadAhead();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string MountPoint { get; }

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

        bool workersHaveLeft = _loop.Stop();
        if (_session != 0)
        {
            LibFuse.SessionUnmount(_session);
        }

        // A worker that hangs in a read of the image may yet return to the session, so that is left to the process's end.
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

    private nint NewSession(FuseOptions options)
    {
        FuseArguments arguments = default;
        FuseOperations operations = FuseCallbacks.Operations;
        foreach (string argument in (string[])["xcimount", "-o", options.ToString()])
        {
            _ = LibFuse.AddArgument(&arguments, argument);
        }

        nint session = LibFuse.SessionNew(&arguments, &operations, (nuint)sizeof(FuseOperations), GCHandle<FuseAdapter>.ToIntPtr(_adapter));
        LibFuse.FreeArguments(&arguments);
        return session != 0
            ? session
            : throw new MountException($"FUSE does not accept -o {string.Join(',', options.PassedOn)}", "See the options in 'xcimount mount --help'.")
            {
                IsUsageError = true,
            };
    }

    // The protocol can only lower the kernel's 128 KiB. Only root may raise it; for others the adapter reads ahead.
    private void RaiseReadAhead()
    {
        try
        {
            if (Environment.IsPrivilegedProcess && MountTable.At(MountPoint) is { IsOurs: true } mount)
            {
                File.WriteAllText($"/sys/class/bdi/{mount.Device}/read_ahead_kb", ReadAheadKibibytes);
            }
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            // Containers have /sys read-only.
        }
    }
}
