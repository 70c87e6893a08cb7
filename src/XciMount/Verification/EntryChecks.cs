using XciMount.Faults;
using XciMount.Formats.Metadata;
using XciMount.Formats.Nca;
using XciMount.Images.Summaries;
using XciMount.Reports;
using XciMount.Storage;

namespace XciMount.Verification;

/// <summary>Checks each file of a partition as a whole: an NCA against its name and its CNMT record.</summary>
internal sealed class EntryChecks
{
    private readonly ILookup<string, ContentRecord> _records;
    private readonly Dictionary<string, ContentMeta> _metaByPath = [];
    private readonly HashSet<string?> _onHand;

    public EntryChecks(CheckedEntry[] entries)
    {
        foreach (CheckedEntry entry in entries)
        {
            try
            {
                if (entry.Nca?.Section("meta") is { } section)
                {
                    _metaByPath[entry.Path] = ReleaseSummary.ReadMeta(section);
                }
            }
            catch (ImageException)
            {
                // Reported when that NCA's turn comes.
            }
        }

        _records = _metaByPath.Values.SelectMany(meta => meta.Contents)
            .DistinctBy(record => (record.Id, record.Hash, record.Size))
            .ToLookup(record => record.Id);
        _onHand = [.. entries.Select(entry => entry.Entry.ContentId)];
    }

    public void Run(CheckedEntry entry, Scanner scanner, CheckList list)
    {
        if (entry.Fault is { } unopened)
        {
            list.Fail(entry.Path, CheckKind.NcaHeader, unopened);
        }

        try
        {
            if (entry is { IsTruncated: true, Nca.Header.ContentSize: var size })
            {
                // A bare NCA is read without error up to the end of its file.
                entry.Entry.Stored.ReadBytes(Math.Max(size, entry.Entry.Stored.Length) - 1, 1);
            }

            string hash = Convert.ToHexStringLower(scanner.Sha256(entry.Content));
            if (entry.Entry.IsNca)
            {
                CheckNca(entry, hash, list);
            }
            else
            {
                list.Skip(entry.Path, CheckKind.EntryData, "no hash covers the whole file");
            }
        }
        catch (ImageException fault)
        {
            list.Fail(entry.Path, CheckKind.EntryData, fault);
        }

        if (list.HasDamage)
        {
            list.DamagedFiles.Add(entry.Path);
        }

        if (entry.Nca?.Section("meta") is { } meta)
        {
            CheckListedContents(entry, meta, list);
        }
    }

    private void CheckNca(CheckedEntry entry, string hash, CheckList list)
    {
        if (entry.Entry.ContentId is not { } id || entry.Nca?.Header.IsPlaintext == true)
        {
            list.Skip(entry.Path, CheckKind.NcaName, entry.Entry.ContentId is null ? "its name holds no hash" : "it is stored decrypted");
            return;
        }

        list.Test(entry.Path, CheckKind.NcaName, "its SHA-256 differs from its name", () => hash.StartsWith(id, StringComparison.Ordinal));
        if (_records.Contains(id))
        {
            list.Test(entry.Path, CheckKind.CnmtRecord, "its SHA-256 or size differs from its CNMT record",
                () => _records[id].All(record => record.Hash == hash && record.Size == entry.Content.Length));
        }
        else if (entry.Nca?.Header.Kind != NcaKind.Meta)
        {
            list.Skip(entry.Path, CheckKind.CnmtRecord, "no readable CNMT lists it");
        }
    }

    // Updates are passed on without their delta fragments, which nothing needs.
    private void CheckListedContents(CheckedEntry entry, NcaSection section, CheckList list)
    {
        if (section.FindFault(mayRead: true) is not null)
        {
            // The section's own checks say why, and whether that is damage.
            list.Skip(entry.Path, CheckKind.CnmtRecord, "its CNMT cannot be read");
            return;
        }

        try
        {
            ContentMeta meta = _metaByPath.GetValueOrDefault(entry.Path) ?? ReleaseSummary.ReadMeta(section);
            foreach (ContentRecord absent in meta.Contents
                .Where(record => record.Kind != ContentKind.DeltaFragment && !_onHand.Contains(record.Id)))
            {
                string detail = $"it lists the {Json.NameOf(absent.Kind)} NCA {absent.Id}, which is absent";
                if (entry.Entry.Record is null)
                {
                    list.Skip(entry.Path, CheckKind.CnmtRecord, detail);
                }
                else
                {
                    list.Fail(entry.Path, CheckKind.CnmtRecord, detail);
                }
            }
        }
        catch (ImageException fault)
        {
            list.Fail(entry.Path, CheckKind.CnmtRecord, fault);
        }
    }
}
