using XciMount.Sources.Native;

namespace XciMount.Sources;

internal enum FileKind
{
    File,
    Folder,
    BlockDevice,
    Pipe,

    /// <summary>A socket, a terminal or another character device.</summary>
    Other,
}

/// <summary>What the system says of a path without opening it. A link is described by what it leads to.</summary>
/// <param name="Modified">Nanoseconds since 1970.</param>
/// <param name="Changed">
/// The same for a time that a copy does not keep: of the last change on Linux, else of creation.
/// </param>
/// <param name="Identity">Equal for two paths that lead to one place, for as long as its drive stays mounted.</param>
internal sealed record FileFacts(FileKind Kind, long Size, long Modified, long Changed, string Identity, bool IsLink)
{
    /// <exception cref="IOException">Nothing is there, or the system fails.</exception>
    /// <exception cref="UnauthorizedAccessException">A folder above it may not be entered.</exception>
    public static FileFacts Of(string path) => OperatingSystem.IsLinux() ? FromLinux(path) : FromBaseLibrary(path);

    private static FileFacts FromLinux(string path)
    {
        FileStatus own = FileStatus.Of(path, followsLink: false);
        bool isLink = (own.Mode & FileStatus.KindMask) == FileStatus.Link;
        FileStatus status = isLink ? FileStatus.Of(path, followsLink: true) : own;
        FileKind kind = (status.Mode & FileStatus.KindMask) switch
        {
            FileStatus.Regular => FileKind.File,
            FileStatus.Folder => FileKind.Folder,
            FileStatus.BlockDevice => FileKind.BlockDevice,
            FileStatus.Pipe => FileKind.Pipe,
            _ => FileKind.Other,
        };
        return new FileFacts(
            kind,
            status.Size,
            status.Modified.TotalNanoseconds,
            status.Changed.TotalNanoseconds,
            Identity: $"{status.Device:x}:{status.Inode:x}",
            isLink);
    }

    private static FileFacts FromBaseLibrary(string path)
    {
        FileAttributes attributes = File.GetAttributes(path);
        bool isFolder = attributes.HasFlag(FileAttributes.Directory);
        FileSystemInfo own = isFolder ? new DirectoryInfo(path) : new FileInfo(path);
        bool mayBeLink = attributes.HasFlag(FileAttributes.ReparsePoint);
        FileSystemInfo target = (mayBeLink ? own.ResolveLinkTarget(returnFinalTarget: true) : null) ?? own;
        return new FileFacts(
            isFolder ? FileKind.Folder : FileKind.File,
            Size: target is FileInfo file ? file.Length : 0,
            Modified: Nanoseconds(target.LastWriteTimeUtc),
            Changed: Nanoseconds(target.CreationTimeUtc),
            Identity: Path.TrimEndingDirectorySeparator(target.FullName).ToUpperInvariant(),
            IsLink: target != own);
    }

    private static long Nanoseconds(DateTime time) => (time - DateTime.UnixEpoch).Ticks * TimeSpan.NanosecondsPerTick;
}
