using XciMount.Formats.Metadata;
using XciMount.Formats.Nca;
using XciMount.Reports;

namespace XciMount.Verification;

/// <summary>
/// Once all files of a dump are read: each NCA against its CNMT record, and each CNMT against the NCAs on hand.
/// </summary>
internal sealed class RecordChecks(IReadOnlyList<EntryResult> entries)
{
    private readonly HashSet<string?> _onHand = [.. entries.Select(entry => entry.ContentId)];

    private readonly ILookup<string, ContentRecord> _records = entries
        .SelectMany(entry => entry.Meta?.Contents ?? [])
        .DistinctBy(record => (record.Id, record.Hash, record.Size))
        .ToLookup(record => record.Id);

    /// <param name="isPartOfSet">
    /// False for a Meta NCA that was named by itself, and so does not claim to be a whole dump.
    /// </param>
    public void Run(EntryResult entry, bool isPartOfSet)
    {
        CheckAgainstRecord(entry);

        // Updates are passed on without their delta fragments, which nothing needs.
        IEnumerable<ContentRecord> listed = entry.Meta?.Contents ?? [];
        IEnumerable<ContentRecord> needed = listed.Where(record => record.Kind != ContentKind.DeltaFragment);
        foreach (ContentRecord absent in needed.Where(record => !_onHand.Contains(record.Id)))
        {
            string detail = $"it lists the {Json.NameOf(absent.Kind)} NCA {absent.Id}, which is absent";
            if (isPartOfSet)
            {
                entry.Whole.Fail(entry.Path, CheckKind.CnmtRecord, detail, Failure.AbsentNca);
            }
            else
            {
                entry.Whole.Skip(entry.Path, CheckKind.CnmtRecord, detail);
            }
        }
    }

    private void CheckAgainstRecord(EntryResult entry)
    {
        if (entry is not { ContentId: { } id, Content: var (hash, size) })
        {
            return;
        }

        if (!_records.Contains(id))
        {
            if (entry.Header?.Kind != NcaKind.Meta)
            {
                entry.Whole.Skip(entry.Path, CheckKind.CnmtRecord, "no readable CNMT lists it");
            }

            return;
        }

        bool Fits() => _records[id].All(record => record.Hash == hash && record.Size == size);

        const string Mismatch = "its SHA-256 or size differs from its CNMT record";
        if (!entry.Whole.Test(entry.Path, CheckKind.CnmtRecord, Mismatch, Fits))
        {
            entry.Whole.DamagedFiles.Add(entry.Path);
        }
    }
}
