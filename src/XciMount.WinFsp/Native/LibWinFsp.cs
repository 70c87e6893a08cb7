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
    public const int OneRequestAtATime = 1;
    public const string Reinstall =
        "Install WinFsp 2.0 or later from https://github.com/winfsp/winfsp/releases, or use 'xcimount extract'.";

    private const string Library = "winfsp";

    private static bool s_isLoaded;

    /// <summary>Loads it where it was installed: it derives its driver's name from its own folder.</summary>
    /// <exception cref="MountException">It is missing, or unfit.</exception>
    public static void Load()
    {
        if (s_isLoaded)
        {
            return;
        }

        // The installer is a 32-bit one on every machine.
        using RegistryKey machine = RegistryKey.OpenBaseKey(RegistryHive.LocalMachine, RegistryView.Registry32);
        using RegistryKey? key = machine.OpenSubKey(@"SOFTWARE\WinFsp");
        string folder = key?.GetValue("InstallDir") as string ?? throw new MountException("WinFsp is not installed", Reinstall);
        string name = RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? "winfsp-a64.dll" : "winfsp-x64.dll";
        string path = Path.Join(folder, "bin", name);
        if (!NativeLibrary.TryLoad(path, out nint library))
        {
            throw new MountException($"{path} cannot be loaded", Reinstall);
        }

        if (!NativeLibrary.TryGetExport(library, "FspFileSystemMountPointF", out _))
        {
            throw new MountException($"{path} is too old", Reinstall);
        }

        NativeLibrary.SetDllImportResolver(typeof(LibWinFsp).Assembly, (wanted, _, _) => wanted == Library ? library : 0);
        s_isLoaded = true;
    }

    /// <param name="version">The major number in the high half.</param>
    [LibraryImport(Library, EntryPoint = "FspVersion")]
    public static partial NtStatus Version(out uint version);

    [LibraryImport(Library, EntryPoint = "FspWin32FromNtStatus")]
    public static partial int ToWin32Error(NtStatus status);

    [LibraryImport(Library, EntryPoint = "FspFileSystemPreflight", StringMarshalling = StringMarshalling.Utf16)]
    public static partial NtStatus Preflight(string device, string? mountPoint);

    /// <param name="callbacks">The library keeps this pointer.</param>
    [LibraryImport(Library, EntryPoint = "FspFileSystemCreate", StringMarshalling = StringMarshalling.Utf16)]
    public static partial NtStatus Create(string device, VolumeParameters* volume, CallbackTable* callbacks, out FileSystem* created);

    [LibraryImport(Library, EntryPoint = "FspFileSystemSetMountPoint", StringMarshalling = StringMarshalling.Utf16)]
    public static partial NtStatus SetMountPoint(FileSystem* fileSystem, string? mountPoint);

    [LibraryImport(Library, EntryPoint = "FspFileSystemMountPointF")]
    public static partial char* GetMountPoint(FileSystem* fileSystem);

    [LibraryImport(Library, EntryPoint = "FspFileSystemSetOperationGuardStrategyF")]
    public static partial void SetLocking(FileSystem* fileSystem, int strategy);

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

    /// <summary>Also removes the mount point.</summary>
    [LibraryImport(Library, EntryPoint = "FspFileSystemDelete")]
    public static partial void Delete(FileSystem* fileSystem);
}
