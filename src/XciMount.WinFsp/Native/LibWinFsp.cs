using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using Microsoft.Win32;
using XciMount.Mounting;

namespace XciMount.WinFsp.Native;

/// <summary>The installed WinFsp DLL.</summary>
[SupportedOSPlatform("windows")]
internal static unsafe partial class LibWinFsp
{
    public const string DiskDevice = "WinFsp.Disk";
    public const string NetworkDevice = "WinFsp.Net";
    public const int OneRequestAtATime = 1;

    private const string Reinstall = $"Install the newest WinFsp from {WinFspMount.Downloads}, or use 'xcimount extract'.";
    private const string Library = "winfsp";

    // The first whose driver takes the volume's parameters at their present size.
    private static readonly Version s_oldest = new(1, 3);

    private static nint s_library;

    /// <summary>Loads it where it was installed: it derives its driver's name from its own folder.</summary>
    /// <exception cref="MountException">It is missing, or unfit.</exception>
    public static void Load()
    {
        if (s_library == 0)
        {
            s_library = LoadInstalled();
            NativeLibrary.SetDllImportResolver(
                typeof(LibWinFsp).Assembly, (wanted, _, _) => wanted == Library ? s_library : 0);
        }

        if (Version() is { } version && version < s_oldest)
        {
            throw new MountException($"WinFsp {version} is too old", Reinstall);
        }
    }

    /// <summary>Null where the DLL's version resource cannot be read.</summary>
    public static Version? Version() =>
        GetVersion(out uint packed) == NtStatus.Success ? new Version((int)(packed >> 16), (ushort)packed) : null;

    /// <summary>The rights that the open on this thread names. WinFsp hands a callback only what it made of them.</summary>
    public static uint RequestedAccess()
    {
        OpenRequest* request = *GetOperationContext();
        return request->DesiredAccess | request->AccessByPrivilege;
    }

    private static nint LoadInstalled()
    {
        // The installer is a 32-bit one on every machine.
        using RegistryKey machine = RegistryKey.OpenBaseKey(RegistryHive.LocalMachine, RegistryView.Registry32);
        using RegistryKey? key = machine.OpenSubKey(@"SOFTWARE\WinFsp");
        string folder =
            key?.GetValue("InstallDir") as string ?? throw new MountException("WinFsp is not installed", Reinstall);
        string name = RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? "winfsp-a64.dll" : "winfsp-x64.dll";
        string path = Path.Join(folder, "bin", name);
        if (!NativeLibrary.TryLoad(path, out nint library))
        {
            throw new MountException($"{path} cannot be loaded", Reinstall);
        }

        return NativeLibrary.TryGetExport(library, "FspVersion", out _)
            ? library
            : throw new MountException($"{path} is too old", Reinstall);
    }

    /// <param name="version">The major number in the high half.</param>
    [LibraryImport(Library, EntryPoint = "FspVersion")]
    private static partial NtStatus GetVersion(out uint version);

    /// <summary>The context starts with a pointer to the request.</summary>
    [LibraryImport(Library, EntryPoint = "FspFileSystemGetOperationContext")]
    private static partial OpenRequest** GetOperationContext();

    [LibraryImport(Library, EntryPoint = "FspWin32FromNtStatus")]
    public static partial int ToWin32Error(NtStatus status);

    [LibraryImport(Library, EntryPoint = "FspFileSystemPreflight", StringMarshalling = StringMarshalling.Utf16)]
    public static partial NtStatus Preflight(string device, string? mountPoint);

    /// <param name="callbacks">The library keeps this pointer.</param>
    [LibraryImport(Library, EntryPoint = "FspFileSystemCreate", StringMarshalling = StringMarshalling.Utf16)]
    public static partial NtStatus Create(
        string device, VolumeParameters* volume, CallbackTable* callbacks, out FileSystem* created);

    [LibraryImport(Library, EntryPoint = "FspFileSystemSetMountPoint", StringMarshalling = StringMarshalling.Utf16)]
    public static partial NtStatus SetMountPoint(FileSystem* fileSystem, string? mountPoint);

    [LibraryImport(Library, EntryPoint = "FspFileSystemMountPointF")]
    public static partial char* GetMountPoint(FileSystem* fileSystem);

    [LibraryImport(Library, EntryPoint = "FspFileSystemSetOperationGuardStrategyF")]
    public static partial void SetLocking(FileSystem* fileSystem, int strategy);

    /// <summary>Replaces the functions that take and release the lock around each request. Zero is none.</summary>
    [LibraryImport(Library, EntryPoint = "FspFileSystemSetOperationGuardF")]
    public static partial void SetGuard(FileSystem* fileSystem, nint enter, nint leave);

    /// <param name="requestKinds">A bit for each.</param>
    [LibraryImport(Library, EntryPoint = "FspFileSystemSetDebugLogF")]
    public static partial void SetDebugLog(FileSystem* fileSystem, uint requestKinds);

    [LibraryImport(Library, EntryPoint = "FspDebugLogSetHandle")]
    public static partial void SetDebugLogHandle(nint handle);

    /// <param name="threads">Zero leaves the number to the library.</param>
    [LibraryImport(Library, EntryPoint = "FspFileSystemStartDispatcher")]
    public static partial NtStatus StartDispatcher(FileSystem* fileSystem, uint threads);

    /// <summary>Waits for every callback to return.</summary>
    [LibraryImport(Library, EntryPoint = "FspFileSystemStopDispatcher")]
    public static partial void StopDispatcher(FileSystem* fileSystem);

    [LibraryImport(Library, EntryPoint = "FspFileSystemRemoveMountPoint")]
    public static partial void RemoveMountPoint(FileSystem* fileSystem);

    /// <summary>Also removes the mount point.</summary>
    [LibraryImport(Library, EntryPoint = "FspFileSystemDelete")]
    public static partial void Delete(FileSystem* fileSystem);
}
