using XciMount.Faults;
using XciMount.Formats.Metadata;
using XciMount.Formats.Nca;
using XciMount.Images;
using XciMount.Images.Summaries;
using XciMount.Sources;

namespace XciMount.Libraries;

/// <summary>
/// Reads what <see cref="IndexWriter"/> wrote. Arguments are evaluated in order, so each list of them is the layout.
/// </summary>
internal sealed class IndexReader(BinaryReader reader)
{
    // The scan supplies the parts anew.
    private static readonly SplitSet s_noParts = new([], null);

    private readonly List<string> _texts = [];
    private readonly long _length = reader.BaseStream.Length;

    public IndexRecord[] ReadRecords() => List(() => new IndexRecord(
        new FoundFile(Text(), s_noParts, new FileStamp(Number(), Number(), Number())),
        Optional(Image),
        Optional(() => new NotAnImageException(Text(), Text()))));

    private ImageSummary Image() => new(
        (Container)Number(), Number(), reader.ReadBoolean(), reader.ReadUInt64(),
        List(() => new PartitionSummary(Text(), (int)Number(), List(Entry))))
    {
        FullCardSize = Number() is >= 0 and long size ? size : null,
    };

    private EntrySummary Entry() => new(
        new EntryAddress((int)Number(), (int)Number()), Text(), reader.ReadBoolean(), reader.ReadBoolean(),
        Optional(Nca),
        Optional(() => new TicketSummary(Text(), reader.ReadBoolean())));

    private NcaSummary Nca() => new(
        (NcaKind)Number(), reader.ReadUInt64(), reader.ReadUInt64(), (Packing)Number(),
        Optional(() => new KeyNeeds(Optional(Text), (int)Number(), Optional(Text))),
        List(() => new SectionSummary(
            Text(), (int)Number(), reader.ReadUInt64(), reader.ReadBoolean(), reader.ReadBoolean())))
    {
        Release = Optional(Release),
        Control = Optional(Control),
    };

    private ReleaseSummary Release() => new(
        reader.ReadUInt64(), reader.ReadUInt32(), (MetaKind)Number(), reader.ReadUInt64(), reader.ReadUInt64(),
        Number() is >= 0 and long required ? (uint)required : null,
        List(() => new ListedNca(Text(), Number(), (ContentKind)Number(), reader.ReadByte())));

    private ControlSummary Control() => new(
        new ControlData(List(() => new LocalName(Text(), Text(), Text())), Text()),
        Optional(() => new IconSummary(Text(), Number(), Number())));

    private long Number() => reader.Read7BitEncodedInt64();

    // Each item takes at least a byte.
    private int Count() => Number() is >= 0 and long count && count <= _length
        ? (int)count
        : throw new InvalidDataException();

    private string Text()
    {
        int number = Count();
        if (number == _texts.Count)
        {
            _texts.Add(string.Create(Count(), this, static (text, index) =>
            {
                for (int at = 0; at < text.Length; at++)
                {
                    text[at] = (char)index.Number();
                }
            }));
        }

        return _texts[number];
    }

    private T? Optional<T>(Func<T> read) where T : class => reader.ReadBoolean() ? read() : null;

    private T[] List<T>(Func<T> read)
    {
        T[] items = new T[Count()];
        for (int index = 0; index < items.Length; index++)
        {
            items[index] = read();
        }

        return items;
    }
}
