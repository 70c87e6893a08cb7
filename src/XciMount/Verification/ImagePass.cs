using XciMount.Dats;
using XciMount.Faults;
using XciMount.Forms;
using XciMount.Images;
using XciMount.Images.Summaries;
using XciMount.Jobs;
using XciMount.Libraries;
using XciMount.Reports;

namespace XciMount.Verification;

/// <summary>Goes through one image from its start to its end, and makes each check when its bytes come by.</summary>
internal sealed class ImagePass : IDisposable
{
    private readonly Library _library;
    private readonly int _number;
    private readonly Scanners _scanners;
    private readonly WorkProgress _progress;
    private readonly Image _image;
    private readonly ContainerChecks _container;
    private long _counted;

    /// <exception cref="ImageException">The image can no longer be opened.</exception>
    public ImagePass(Library library, int number, Scanners scanners, WorkProgress progress)
    {
        (_library, _number, _scanners, _progress) = (library, number, scanners, progress);
        _image = library.Images[number].Open();
        _container = new ContainerChecks(_image, library.PathsOf(number), scanners.First);
    }

    /// <summary>In the order in which they lie.</summary>
    public List<EntryResult> Entries { get; } = [];

    public IEnumerable<CheckList> Lists => Entries.SelectMany(entry => entry.Lists).Prepend(_container.List);

    public DatMatch? Match { get; private set; }

    /// <param name="dats">Null looks nothing up.</param>
    public void Run(DatSet? dats, CancellationToken cancellation)
    {
        using DatMatcher? matcher = dats is null ? null : Guard(() => StartMatcher(dats, cancellation));
        if (_image.Card is { } card)
        {
            _container.CheckCard(card);
            SignatureChecks signatures = new(_library.Context.Keys.OptionalKeys, _container.List);
            signatures.CheckCard(_library.TopOf(_number), card);
        }

        bool expectsConversion = IsMetaNcaConverted();
        foreach ((int index, Partition partition) in _image.Partitions.Index().OrderBy(at => at.Item.Record?.Offset))
        {
            _container.CheckPartition(index);
            foreach (ImageEntry entry in partition.Entries.OrderBy(entry => entry.Position))
            {
                cancellation.ThrowIfCancellationRequested();
                CheckEntry(entry, matcher, expectsConversion);
            }
        }

        EntryResult[] ncas = [.. Entries.Where(entry => entry.IsNca)];
        _container.CheckRewriting(
            isContentOriginal: ncas.Length > 0 && ncas.All(nca => nca.IsOriginal),
            hasContentFailed: ncas.Any(nca => nca.Whole.HasFailed));
        Match = Guard(() => matcher?.Finish());
        CountUpTo(_image.File.Length);
    }

    /// <summary>Gives the temporary space of solid streams back, before the next image needs its own.</summary>
    public void Dispose() => _image.Dispose();

    private DatMatcher StartMatcher(DatSet dats, CancellationToken cancellation) =>
        new(dats, ImageSource.Of(_image), _library.Images[_number].Source.Set.Parts[0], cancellation);

    private void CheckEntry(ImageEntry entry, DatMatcher? matcher, bool expectsConversion)
    {
        _container.CheckEntry(entry);
        EntryResult result = new(_number, entry, _library.PathsOf(_number).Of(entry.Address));
        Entries.Add(result);
        void OnRead(double share) => CountUpTo(entry.Position + (long)(share * entry.Stored.Length));

        new EntryPass(_library, entry, result, _scanners, OnRead).Run(matcher, expectsConversion);
    }

    // A converter treats all NCAs alike, and start-up has just read this small one.
    private bool IsMetaNcaConverted()
    {
        try
        {
            EntrySummary? meta = _library.Images[_number].Summary.Entries
                .FirstOrDefault(entry => entry.Nca?.Release is not null);
            ImageEntry? entry = meta is null ? null : _image[meta.Address];
            if (entry is not { ContentId: { } id, Stored.Length: <= Scanner.PieceSize })
            {
                return false;
            }

            string hash = EntryHasher.Hash(entry.OpenNca().Stored, undone: null, _scanners.First);
            return !hash.StartsWith(id, StringComparison.Ordinal);
        }
        catch (ImageException)
        {
            return false;
        }
    }

    // Only the drive's faults come out of the DATs' own reads.
    private T? Guard<T>(Func<T?> lookUp) where T : class
    {
        try
        {
            return lookUp();
        }
        catch (ImageException fault)
        {
            _container.List.Fail(_library.TopOf(_number), CheckKind.EntryData, fault);
            return null;
        }
    }

    private void CountUpTo(long position)
    {
        long reached = Math.Clamp(position, _counted, _image.File.Length);
        _progress.Add(reached - _counted);
        _counted = reached;
    }
}
