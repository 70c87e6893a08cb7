using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using XciMount.Faults;

namespace XciMount.Cli;

/// <summary>
/// Makes a path mean what it means to the system. The runtime replaces bytes that are not UTF-8, and drops "x/.." even
/// where x is a link. Either would open or write another file than the one that was named.
/// </summary>
internal static partial class SystemPaths
{
    private const char Replacement = '\uFFFD';
    private const int LongestPath = 4096;

    /// <summary>The user's cache folder for indexes, or null if there is none that can be named.</summary>
    public static string? IndexFolder
    {
        get
        {
            string cache = CacheFolder();
            bool canBeNamed = Path.IsPathFullyQualified(cache) && !cache.Contains(Replacement);
            return canBeNamed ? Path.Join(cache, "xcimount", "index") : null;
        }
    }

    /// <summary>
    /// Must come before the arguments are passed on to another process, which would get them replaced.
    /// </summary>
    public static void RequireUtf8(string[] args)
    {
        string? suspect = Array.Find(args, word => word.Contains(Replacement));
        if (OperatingSystem.IsLinux() && suspect is not null && !IsCommandLineUtf8())
        {
            throw NotUtf8(suspect);
        }
    }

    /// <summary>The path as it was typed, unless it has a ".." to resolve.</summary>
    /// <param name="ifAbsent">The status where the system cannot follow it that far.</param>
    public static string Resolve(string path, ExitStatus ifAbsent)
    {
        if (!OperatingSystem.IsLinux())
        {
            return path;
        }

        if (!Path.IsPathRooted(path))
        {
            // The runtime puts the current folder's path before it, so that too must be UTF-8.
            _ = RealPath(".");
        }

        string[] names = path.Split('/');
        int resolved = Array.LastIndexOf(names, "..") + 1;
        if (resolved == 0)
        {
            return path;
        }

        string start = string.Join('/', names[..resolved]);
        string real = RealPath(start) ?? throw new CommandException(
            ifAbsent, $"{start} cannot be opened: {Marshal.GetLastPInvokeErrorMessage()}. Check the path.");
        return Path.Join(real, string.Join('/', names[resolved..]));
    }

    private static string CacheFolder()
    {
        static string Special(Environment.SpecialFolder folder) =>
            Environment.GetFolderPath(folder, Environment.SpecialFolderOption.DoNotVerify);

        if (OperatingSystem.IsWindows())
        {
            return Special(Environment.SpecialFolder.LocalApplicationData);
        }

        return Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is ['/', ..] named
            ? named
            : Path.Join(Special(Environment.SpecialFolder.UserProfile), ".cache");
    }

    // Null where the system cannot follow the path.
    private static string? RealPath(string path)
    {
        byte[] buffer = new byte[LongestPath];
        if (!OperatingSystem.IsLinux() || Canonicalise(path, buffer) == 0)
        {
            return null;
        }

        ReadOnlySpan<byte> real = buffer.AsSpan(0, Array.IndexOf(buffer, (byte)0));
        return Utf8.IsValid(real) ? Encoding.UTF8.GetString(real) : throw NotUtf8(Encoding.UTF8.GetString(real));
    }

    private static bool IsCommandLineUtf8()
    {
        try
        {
            return Utf8.IsValid(File.ReadAllBytes("/proc/self/cmdline"));
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            return false;
        }
    }

    private static CommandException NotUtf8(string path) => new(
        ExitStatus.Usage,
        $"the path {path} is not UTF-8, and so cannot be used. "
        + "Rename it, or name it through a link whose path is UTF-8.");

    [LibraryImport("libc", EntryPoint = "realpath", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    private static partial nint Canonicalise(string path, Span<byte> resolved);
}
