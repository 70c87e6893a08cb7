using XciMount.Dats;
using XciMount.Faults;
using XciMount.Formats.Nca;
using XciMount.Formats.Ncz;
using XciMount.Images;
using XciMount.Images.Summaries;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Reports;
using XciMount.Storage;

namespace XciMount.Verification;

/// <summary>
/// Reads one file once, in order: for its hash as a whole, for the DATs and, on a second thread, for its sections.
/// </summary>
/// <param name="onRead">Told the share of the file that has been read.</param>
internal sealed class EntryPass(
    Library library, ImageEntry entry, EntryResult result, Scanners scanners, Action<double> onRead)
{
    private readonly Pace _pace = new();

    private CheckList List => result.Whole;

    /// <param name="expectsConversion">
    /// Hashes it both ways at once. Otherwise a converted NCA is read a second time.
    /// </param>
    public void Run(DatMatcher? matcher, bool expectsConversion)
    {
        ContentArchive? nca = entry.TryOpenNca(out ImageException? unopened);
        result.Header = nca?.Header;
        if (unopened is not null)
        {
            List.Fail(result.Path, CheckKind.NcaHeader, library.Explain(unopened));
        }

        Task sections = nca is null ? Task.CompletedTask : StartSections(nca);
        Conversion? proved = null;
        try
        {
            proved = CheckWhole(nca, matcher, expectsConversion);
        }
        catch (ImageException fault)
        {
            List.Fail(result.Path, CheckKind.EntryData, fault);
        }
        finally
        {
            _pace.EndLeading();
            sections.GetAwaiter().GetResult();
        }

        if (nca is not null)
        {
            byte[] signed = proved?.Signed ?? nca.Header.Signed.ToArray();
            new SignatureChecks(library.Context.Keys.OptionalKeys, List).CheckNca(result.Path, nca, signed);
        }

        if (List.HasFailed)
        {
            List.DamagedFiles.Add(result.Path);
        }

        ReadMeta(nca?.Section("meta"));
    }

    // A small NCA is read ahead whole anyway, and is not worth a thread.
    private Task StartSections(ContentArchive nca)
    {
        if (nca.Stored.Length > Pace.LongestLead)
        {
            ContentArchive paced = new(_pace.Follow(nca.Stored), nca.Header, nca.Context);
            return Task.Factory.StartNew(
                () => CheckSections(paced),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default);
        }

        CheckSections(nca);
        return Task.CompletedTask;
    }

    private void CheckSections(ContentArchive nca)
    {
        try
        {
            foreach (NcaSection section in nca.Sections.OrderBy(section => section.Header.Offset))
            {
                SectionResult found = new(section.Header.Index, section.Header.IsPatch, new CheckList());
                result.Sections.Add(found);
                string path = TreePath.Join(result.Path, section.Name);
                new SectionVerifier(path, section, library.Names, scanners.Second, found.List).Run();
            }

            result.Sections.Sort((left, right) => left.Index.CompareTo(right.Index));
        }
        finally
        {
            _pace.EndFollowing();
        }
    }

    // Returns the conversion, if one is proved.
    private Conversion? CheckWhole(ContentArchive? nca, DatMatcher? matcher, bool expectsConversion)
    {
        if (nca is null)
        {
            _pace.EndFollowing();
        }

        IStorage content = OpenContent(nca, matcher);
        using NczStorage? ownNcz = content == nca?.Stored ? null : content as NczStorage;
        Conversion? undone = nca is null || result.ContentId is null ? null : Conversion.Undo(nca);
        using EntryHasher asStored = new(undone: null);
        using EntryHasher? asBefore = expectsConversion && undone is not null ? new EntryHasher(undone) : null;
        scanners.First.ReadThrough(content, (offset, bytes) =>
        {
            _pace.Lead(offset + bytes.Length);
            asStored.Append(offset, bytes);
            asBefore?.Append(offset, bytes);
            matcher?.Append(entry.Position, offset, bytes);
            onRead((double)(offset + bytes.Length) / content.Length);
        });
        _pace.EndLeading();
        string HashUndone() => asBefore?.Finish() ?? EntryHasher.Hash(content, undone, scanners.First);

        return CheckName(content, asStored.Finish(), undone, HashUndone);
    }

    private IStorage OpenContent(ContentArchive? nca, DatMatcher? matcher)
    {
        // A bare NCA is read without error up to the end of its file.
        if (nca is not null && (entry.IsTruncated || entry is { Record: null, IsCompressed: false }))
        {
            long claimedSize = entry.IsCompressed ? 0 : nca.Header.ContentSize;
            long lastByte = Math.Max(claimedSize, entry.Stored.Length) - 1;
            entry.Stored.ReadBytes(lastByte, 1);
        }

        if (entry.OpenNcz() is not { } ncz)
        {
            return entry.Stored;
        }

        // Where a DAT may list the compressed file itself, its bytes are hashed on their way to the decoder.
        IStorage watched = matcher?.Watch(entry.Position, entry.Stored) ?? entry.Stored;
        return watched == entry.Stored ? ncz : new NczStorage(watched, library.Context.Cache);
    }

    private Conversion? CheckName(IStorage content, string hash, Conversion? undone, Func<string> hashUndone)
    {
        if (!entry.IsNca)
        {
            List.Skip(result.Path, CheckKind.EntryData, "no hash covers the whole file");
            return null;
        }

        if (result.ContentId is not { } id || result.Header is { IsPlaintext: true })
        {
            string why = result.ContentId is null ? "its name holds no hash" : "it is stored decrypted";
            List.Skip(result.Path, CheckKind.NcaName, why);
            return null;
        }

        bool Fits(string candidate) => candidate.StartsWith(id, StringComparison.Ordinal);

        if (!Fits(hash) && undone is not null && hashUndone() is var original && Fits(original))
        {
            result.Content = (original, content.Length);
            List.Convert(
                result.Path, CheckKind.NcaName, "with its distribution byte set back, its SHA-256 gives its name");
            return undone;
        }

        result.Content = (hash, content.Length);
        List.Test(result.Path, CheckKind.NcaName, "its SHA-256 differs from its name", () => Fits(hash));
        return null;
    }

    private void ReadMeta(NcaSection? section)
    {
        if (section is null)
        {
            return;
        }

        if (section.FindFault(mayRead: true) is not null)
        {
            // The section's own checks say why, and whether that is damage.
            List.Skip(result.Path, CheckKind.CnmtRecord, "its CNMT cannot be read");
            return;
        }

        try
        {
            result.Meta = ReleaseSummary.ReadMeta(section);
        }
        catch (ImageException fault)
        {
            List.Fail(result.Path, CheckKind.CnmtRecord, fault);
        }
    }
}

/// <summary>A buffer for each of a pass's two threads.</summary>
internal sealed record Scanners(Scanner First, Scanner Second);
