using System.Runtime.InteropServices;
using XciMount.Faults;
using XciMount.Formats;
using XciMount.Formats.Nca;
using XciMount.Names;
using XciMount.Reports;
using XciMount.Storage;

namespace XciMount.Verification;

/// <summary>
/// Checks every block of every level of one section, then its file table, and names the files that cannot be read.
/// </summary>
internal sealed class SectionVerifier(string path, NcaSection section, NameRules names, Scanner scanner, CheckList list)
{
    // The data blocks that failed, as sorted runs.
    private readonly List<long> _badStarts = [];
    private readonly List<long> _badEnds = [];
    private UnpackCheck? _unpacked;

    public void Run()
    {
        const string Mismatch = "the section header fails its hash";
        if (!list.Test(path, CheckKind.SectionHeaderHash, Mismatch, () => section.Header.MatchesItsHash))
        {
            list.DamagedFiles.Add(path);
            list.Skip(path, CheckKind.DataBlocks, "the section header is damaged");
        }
        else if (CheckLevels())
        {
            CheckFiles();
        }
    }

    private bool CheckLevels()
    {
        try
        {
            CheckTop();
            if (section.Levels.Count == 0)
            {
                list.Skip(path, CheckKind.DataBlocks, "the section has no hashes");
            }

            for (int level = 0; level < section.Levels.Count; level++)
            {
                CheckLevel(section.Levels[level], level + 1, isData: level == section.Levels.Count - 1);
            }

            return true;
        }
        catch (ImageException fault)
        {
            Fail(path, fault is DamagedDataException ? CheckKind.HashLevel : CheckKind.DataBlocks, fault);
            if (fault is DamagedDataException)
            {
                list.Skip(path, CheckKind.DataBlocks, "the top of the hash tree is damaged");
            }

            return false;
        }
    }

    private void CheckTop()
    {
        section.CheckHeader();
        try
        {
            section.CheckTop();
        }
        catch (SparseHoleException) when (!section.Header.IsPatch || section.Levels.Count > 0)
        {
            // Counted with its level.
        }
        catch (DamagedDataException)
            when (SectionDecryption.IsEncrypted(section.Nca, section.Header) && !section.HasSoundPatchTable())
        {
            list.SuspectKey = section.Nca.KeyName;
            throw;
        }
    }

    private void CheckLevel(HashedStorage level, int number, bool isData)
    {
        (long failed, long unread) = (0, 0);
        ImageException? first = null;
        ImageException? obstacle = null;
        Failure failures = Failure.None;
        void OnFault(long start, long end, ImageException fault)
        {
            // A sparse hole, or a base whose key is missing.
            if (fault is not DamagedDataException)
            {
                unread += end - start;
                obstacle = obstacle is null or SparseHoleException ? fault : obstacle;
                return;
            }

            failed += end - start;
            first ??= fault;
            failures |= CheckList.FailureOf(fault);
            if (isData)
            {
                MarkBad(start, end);
            }
        }

        _unpacked = isData ? UnpackCheck.For(section, scanner) : null;
        scanner.ReadBlocks(level, OnFault, offset => _unpacked?.CatchUp(offset));

        CheckKind kind = isData ? CheckKind.DataBlocks : CheckKind.HashLevel;
        string what = isData ? "the data" : $"hash level {number}";
        if (first is not null)
        {
            long Blocks(long bytes) => (bytes + level.BlockSize - 1) / level.BlockSize;
            string share = $"{Blocks(failed):N0} of {Blocks(level.Length):N0} blocks";
            list.Fail(path, kind, $"{share} of {what} failed: {first.Cause}", failures);
        }
        else if (obstacle is null || (obstacle is SparseHoleException && unread < level.Length))
        {
            list.Pass(path, kind);
        }

        if (obstacle is SparseHoleException)
        {
            list.Skip(path, kind, "some blocks lie in the holes of a sparse section");
        }
        else if (obstacle is not null)
        {
            list.Fail(path, kind, obstacle);
        }
    }

    private void MarkBad(long start, long end)
    {
        if (_badEnds.Count > 0 && _badEnds[^1] == start)
        {
            _badEnds[^1] = end;
            return;
        }

        _badStarts.Add(start);
        _badEnds.Add(end);
    }

    private void CheckFiles()
    {
        int checksBefore = list.Checks.Count;
        Stack<(string Path, uint Id)> folders = new([(path, IFileSystem.Root)]);
        while (folders.TryPop(out (string Path, uint Id) folder))
        {
            try
            {
                foreach ((string name, StoredItem item) in section.Files.ListAsShown(folder.Id, names))
                {
                    if (item.IsFolder)
                    {
                        folders.Push((TreePath.Join(folder.Path, name), item.Id));
                    }
                    else
                    {
                        CheckFile(folder.Path, name, item);
                    }
                }
            }
            catch (ImageException fault)
            {
                Fail(folder.Path, CheckKind.FileTable, fault);
            }
        }

        if (list.Checks.Count == checksBefore)
        {
            list.Pass(path, CheckKind.FileTable);
        }
    }

    // Offsets in a compressed section say nothing of its blocks, and one without hashes has not been read yet.
    private void CheckFile(string folder, string name, StoredItem file)
    {
        try
        {
            if (file.Size == 0)
            {
                return;
            }

            section.Files.Data.CheckRange(file.Offset, file.Size);
            if (file.Offset + file.Size <= _unpacked?.SoundUpTo)
            {
                return;
            }

            if (section.Header.IsCompressed || section.Levels.Count == 0)
            {
                scanner.ReadThrough(section.Files.Data.Slice(file.Offset, file.Size));
            }
            else if (TouchesBadBlock(file))
            {
                list.DamagedFiles.Add(TreePath.Join(folder, name));
            }
        }
        catch (ImageException fault) when (fault is SparseHoleException || (fault is KeyException && list.LacksKeys))
        {
            // The level's check has reported it.
        }
        catch (DamagedDataException fault) when (!fault.IsMalformed && _badStarts.Count > 0)
        {
            list.DamagedFiles.Add(TreePath.Join(folder, name));
        }
        catch (ImageException fault)
        {
            Fail(TreePath.Join(folder, name), CheckKind.FileTable, fault);
        }
    }

    private bool TouchesBadBlock(StoredItem file)
    {
        long lastByte = file.Offset + file.Size - 1;
        int run = SortedOffsets.LastAtOrBefore(CollectionsMarshal.AsSpan(_badStarts), lastByte);
        return run >= 0 && _badEnds[run] > file.Offset;
    }

    private void Fail(string failedPath, CheckKind kind, ImageException fault)
    {
        list.Fail(failedPath, kind, fault);
        if (fault is DamagedDataException)
        {
            list.DamagedFiles.Add(failedPath);
        }
    }
}
