using XciMount.Formats.Metadata;
using XciMount.Images.Summaries;

namespace XciMount.Libraries;

/// <summary>Writes the records of an index. <see cref="IndexReader"/> mirrors it field by field.</summary>
internal sealed class IndexWriter(BinaryWriter writer)
{
    private readonly Dictionary<string, int> _numberByText = [];

    public void WriteRecords(IReadOnlyList<IndexRecord> records) => List(records, record =>
    {
        Text(record.File.Path);
        Number(record.File.Stamp.Size);
        Number(record.File.Stamp.Modified);
        Number(record.File.Stamp.Changed);
        Optional(record.Summary, Image);
        Optional(record.Refusal, refusal =>
        {
            Text(refusal.Cause);
            Text(refusal.Remedy);
        });
    });

    private void Image(ImageSummary image)
    {
        Number((long)image.Container);
        Number(image.Size);
        writer.Write(image.IsCompressed);
        writer.Write(image.Fingerprint);
        List(image.Partitions, partition =>
        {
            Text(partition.StoredName);
            Number(partition.EntryCount);
            List(partition.Entries, Entry);
        });
        Number(image.FullCardSize ?? -1);
    }

    private void Entry(EntrySummary entry)
    {
        Number(entry.Address.Partition);
        Number(entry.Address.Index);
        Text(entry.StoredName);
        writer.Write(entry.IsNca);
        writer.Write(entry.IsTruncated);
        Optional(entry.Nca, Nca);
        Optional(entry.Ticket, ticket =>
        {
            Text(ticket.RightsId);
            writer.Write(ticket.IsPersonalised);
        });
    }

    private void Nca(NcaSummary nca)
    {
        Number((long)nca.Kind);
        writer.Write(nca.BaseTitleId);
        writer.Write(nca.Fingerprint);
        Number((long)nca.Packing);
        Optional(nca.Keys, keys =>
        {
            Optional(keys.KeyAreaKeyKind, Text);
            Number(keys.Generation);
            Optional(keys.RightsId, Text);
        });
        List(nca.Sections, section =>
        {
            Text(section.Name);
            Number(section.Index);
            writer.Write(section.Fingerprint);
            writer.Write(section.IsPatch);
            writer.Write(section.IsDamaged);
        });
        Optional(nca.Release, Release);
        Optional(nca.Control, Control);
    }

    private void Release(ReleaseSummary release)
    {
        writer.Write(release.TitleId);
        writer.Write(release.Version);
        Number((long)release.Kind);
        writer.Write(release.ApplicationId);
        writer.Write(release.BaseId);
        Number(release.RequiredSystemVersion ?? -1L);
        List(release.Contents, listed =>
        {
            Text(listed.Id);
            Number(listed.Size);
            Number((long)listed.Kind);
            writer.Write(listed.IdOffset);
        });
    }

    private void Control(ControlSummary control)
    {
        List(control.Data.Names, (LocalName name) =>
        {
            Text(name.Language);
            Text(name.Name);
            Text(name.Publisher);
        });
        Text(control.Data.DisplayVersion);
        Optional(control.Icon, icon =>
        {
            Text(icon.StoredName);
            Number(icon.Offset);
            Number(icon.Size);
        });
    }

    private void Number(long value) => writer.Write7BitEncodedInt64(value);

    // Each text is written once and then named by its number, which also makes the reader share it. UTF-16 units are
    // written as numbers, since a stored name may hold lone surrogates.
    private void Text(string text)
    {
        bool isNew = _numberByText.TryAdd(text, _numberByText.Count);
        Number(_numberByText[text]);
        if (isNew)
        {
            Number(text.Length);
            foreach (char unit in text)
            {
                Number(unit);
            }
        }
    }

    private void Optional<T>(T? value, Action<T> write) where T : class
    {
        writer.Write(value is not null);
        if (value is not null)
        {
            write(value);
        }
    }

    private void List<T>(IReadOnlyList<T> items, Action<T> write)
    {
        Number(items.Count);
        foreach (T item in items)
        {
            write(item);
        }
    }
}
