namespace XciMount.Faults;

/// <summary>The errors that the base library raises for the host's own files.</summary>
public static class FileErrors
{
    // ENOSPC and EDQUOT.
    private const int NoSpace = 28;
    private const int OverQuota = 122;

    // ERROR_HANDLE_DISK_FULL and ERROR_DISK_FULL, in the low half of an HRESULT.
    private const int WindowsHandleDiskFull = 0x27;
    private const int WindowsDiskFull = 0x70;
    private const int WindowsCodeMask = 0xFFFF;

    /// <remarks>A file too large for its file system is reported as an argument out of range.</remarks>
    public static bool IsFromFileSystem(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentException;

    public static bool IsDiskFull(Exception error) => OperatingSystem.IsWindows()
        ? error is IOException && (error.HResult & WindowsCodeMask) is WindowsHandleDiskFull or WindowsDiskFull
        : error is IOException { HResult: NoSpace or OverQuota };

    /// <summary>The reason alone, without the path that the base library adds.</summary>
    public static string Describe(Exception error) => error switch
    {
        FileNotFoundException or DirectoryNotFoundException => "it does not exist",
        PathTooLongException => "the path is too long",
        UnauthorizedAccessException => "permission denied",
        ArgumentOutOfRangeException => "the file is too large for its file system",
        ArgumentException => "the path is not valid",
        _ when IsDiskFull(error) => "the disk is full",
        _ => error.Message.Split(" : '")[0].TrimEnd('.'),
    };
}
