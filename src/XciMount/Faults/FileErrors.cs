namespace XciMount.Faults;

/// <summary>The errors that the base library raises for the host's own files.</summary>
public static class FileErrors
{
    /// <remarks>A file too large for its file system is reported as an argument out of range.</remarks>
    public static bool IsFromFileSystem(Exception error) => error is IOException or UnauthorizedAccessException or ArgumentException;

    /// <summary>ENOSPC and EDQUOT, or ERROR_HANDLE_DISK_FULL and ERROR_DISK_FULL.</summary>
    public static bool IsDiskFull(Exception error) =>
        error is IOException && (OperatingSystem.IsWindows() ? (error.HResult & 0xFFFF) is 0x27 or 0x70 : error.HResult is 28 or 122);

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
