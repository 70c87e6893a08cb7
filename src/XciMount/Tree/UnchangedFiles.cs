using BitFaster.Caching.Lru;
using XciMount.Faults;
using XciMount.Formats;
using XciMount.Formats.Nca;
using XciMount.Formats.RomFs;

namespace XciMount.Tree;

/// <summary>
/// Tells from tables alone which files a patch takes whole from the base's file of the same path. When in doubt, a file
/// counts as changed. A fault that may pass is thrown, since the kernel keeps a time for ever.
/// </summary>
internal sealed class UnchangedFiles
{
    private const int CachedFolders = 256;

    private readonly RelocatedStorage _relocations;
    private readonly (RomFileSystem Files, long DataOffset) _patched;
    private readonly (RomFileSystem Files, long DataOffset) _base;
    private readonly FastConcurrentLru<uint, uint?> _baseFolders = new(CachedFolders);

    private UnchangedFiles(NcaSection patch, NcaSection original, long baseTime)
    {
        _relocations = (RelocatedStorage)patch.OpenPatched();
        _patched = TablesOf(patch);
        _base = TablesOf(original);
        BaseTime = baseTime;
    }

    public long BaseTime { get; }

    /// <summary>Null where no file can be shown to be unchanged.</summary>
    public static UnchangedFiles? Of(NcaSection patch, long baseTime)
    {
        // Under compression, a file's offset says nothing of where its bytes are stored.
        static bool IsPlainRomFs(NcaSection section) =>
            section.Header is { Format: SectionFormat.RomFs, IsCompressed: false };

        try
        {
            NcaSection? original = patch.Header.IsPatch && IsPlainRomFs(patch) ? patch.OpenBase() : null;
            return original is { Header.IsPatch: false } && IsPlainRomFs(original)
                ? new UnchangedFiles(patch, original, baseTime)
                : null;
        }
        catch (ImageException fault) when (!fault.IsPassing)
        {
            return null;
        }
    }

    /// <param name="storedName">Null has it looked up.</param>
    public bool Holds(StoredItem file, string? storedName)
    {
        try
        {
            long? placeInBase = _relocations.FindInBase(_patched.DataOffset + file.Offset, file.Size);
            if ((placeInBase is null && file.Size > 0) || BaseFolderOf(file.Parent) is not { } folder)
            {
                return false;
            }

            string name = storedName ?? _patched.Files.NameOf(file.Id);
            return _base.Files.FindQuickly(folder, name) is { IsFolder: false } original
                && original.Size == file.Size
                && (file.Size == 0 || _base.DataOffset + original.Offset == placeInBase);
        }
        catch (ImageException fault) when (!fault.IsPassing)
        {
            return false;
        }
    }

    private static (RomFileSystem, long) TablesOf(NcaSection section) =>
        ((RomFileSystem)section.Files, HashLayout.Read(section.Header)?.Levels[^1].Offset ?? 0);

    private uint? BaseFolderOf(uint folder) =>
        _baseFolders.GetOrAdd(folder, static (id, self) => self.FindBaseFolder(id), this);

    private uint? FindBaseFolder(uint folder)
    {
        Stack<string> path = [];
        for (; folder != IFileSystem.Root; folder = _patched.Files.Get(folder)!.Value.Parent)
        {
            if (path.Count > Limits.FolderDepth || _patched.Files.Get(folder) is not { IsFolder: true })
            {
                return null;
            }

            path.Push(_patched.Files.NameOf(folder));
        }

        uint? found = IFileSystem.Root;
        while (found is { } parent && path.TryPop(out string? name))
        {
            found = _base.Files.FindQuickly(parent, name) is { IsFolder: true } child ? child.Id : null;
        }

        return found;
    }
}
