using XciMount.Faults;

namespace XciMount.Extraction;

/// <summary>A folder of the destination that is known to be a real folder, not a link.</summary>
/// <param name="IsNew">Whether this run made it, so that nothing in it can be in the way.</param>
internal sealed record OutputFolder(string TreePath, string DiskPath, bool IsNew);

/// <summary>Makes the folders and links of the destination. It follows no link that it finds there.</summary>
internal sealed class Destination(bool force)
{
    private const string PartPrefix = ".xcimount-";
    private const string PartSuffix = ".part";
    private const FileAttributes AttributesOfNothing = (FileAttributes)(-1);

    // An image cannot know this name, and two runs do not share it.
    private readonly string _run = Guid.NewGuid().ToString("N")[..12];

    public bool Force => force;

    public static ExtractException InTheWay() => new("something else is already there", "Use --force to overwrite it.");

    public static ExtractException CannotWrite(Exception error) => new(
        $"cannot be written: {FileErrors.Describe(error)}",
        FileErrors.IsDiskFull(error)
            ? "Make room and run the same command again: it skips what is done."
            : "Check the destination.");

    /// <summary>What stands at a path, without following a link. Null for nothing.</summary>
    public static FileInfo? Inspect(string diskPath)
    {
        FileInfo found = new(diskPath);
        return found.Attributes == AttributesOfNothing ? null : found;
    }

    public static bool IsLink(FileInfo found) =>
        found.Attributes.HasFlag(FileAttributes.ReparsePoint) && found.LinkTarget is not null;

    /// <summary>The destination itself may be a link: the user named it.</summary>
    public static OutputFolder OpenTop(string path)
    {
        try
        {
            bool isNew = !Directory.Exists(path);
            return new OutputFolder("", Directory.CreateDirectory(path).FullName, isNew);
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            string reason = File.Exists(path) ? "it is a file" : FileErrors.Describe(error);
            throw new ExtractException(
                $"the destination {path} cannot be made: {reason}", "Name a folder that you may write to.");
        }
    }

    /// <summary>Deletes what a killed run left half written.</summary>
    public static void RemoveParts(OutputFolder folder, Func<string, bool> belongsToImage)
    {
        const string AnyPart = $"{PartPrefix}????????????-*{PartSuffix}";
        foreach (string part in folder.IsNew ? [] : Directory.GetFiles(folder.DiskPath, AnyPart))
        {
            if (!belongsToImage(Path.GetFileName(part)))
            {
                File.Delete(part);
            }
        }
    }

    public string PartPath(OutputFolder folder, int number) =>
        Path.Join(folder.DiskPath, $"{PartPrefix}{_run}-{number}{PartSuffix}");

    public OutputFolder MakeFolder(OutputFolder parent, string name)
    {
        string path = Path.Join(parent.DiskPath, name);
        FileInfo? found = Inspect(path);
        bool isFolder = found is not null && found.Attributes.HasFlag(FileAttributes.Directory) && !IsLink(found);
        if (!isFolder)
        {
            Clear(found);
            Directory.CreateDirectory(path);
        }

        return new OutputFolder(Names.TreePath.Join(parent.TreePath, name), path, !isFolder);
    }

    public void MakeLink(OutputFolder parent, string name, string target)
    {
        string path = Path.Join(parent.DiskPath, name);
        FileInfo? found = Inspect(path);
        if (found?.LinkTarget != target)
        {
            Clear(found);
            File.CreateSymbolicLink(path, target);
        }
    }

    /// <summary>
    /// Throws unless what was found may be replaced. A folder never may: it can hold the user's own files.
    /// </summary>
    public void CheckReplaceable(FileInfo found)
    {
        if (found.Attributes.HasFlag(FileAttributes.Directory) && !IsLink(found))
        {
            throw new ExtractException("a folder is in the way", "Move it away.");
        }

        if (!force)
        {
            throw InTheWay();
        }
    }

    private void Clear(FileInfo? found)
    {
        if (found is null)
        {
            return;
        }

        CheckReplaceable(found);
        if (OperatingSystem.IsWindows() && found.Attributes.HasFlag(FileAttributes.Directory))
        {
            Directory.Delete(found.FullName);
        }
        else
        {
            File.Delete(found.FullName);
        }
    }
}
