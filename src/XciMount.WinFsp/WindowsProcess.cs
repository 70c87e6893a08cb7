using System.Runtime.InteropServices;
using System.Runtime.Versioning;

namespace XciMount.WinFsp;

/// <summary>How this process was started.</summary>
[SupportedOSPlatform("windows")]
internal static partial class WindowsProcess
{
    private const nint OwnToken = -4;
    private const int TokenElevationType = 18;
    private const int FullElevation = 2;
    private const int StandardErrorNumber = -12;

    /// <summary>
    /// True under "Run as administrator", which has its own set of drive letters. False for an administrator with User
    /// Account Control turned off, whose desktop shares them.
    /// </summary>
    public static bool IsElevated =>
        GetTokenInformation(OwnToken, TokenElevationType, out int type, sizeof(int), out _) && type == FullElevation;

    public static nint StandardError => GetStdHandle(StandardErrorNumber);

    [LibraryImport("advapi32")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool GetTokenInformation(nint token, int kind, out int value, int size, out int usedSize);

    [LibraryImport("kernel32")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static partial nint GetStdHandle(int number);
}
