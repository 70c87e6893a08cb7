using XciMount.Faults;
using XciMount.Forms;
using XciMount.Storage;

namespace XciMount.Dats;

/// <summary>
/// Looks one image up in the DATs during a pass that somebody else makes. It is given the content of the image's
/// entries in order, and itself reads whatever it is not given, so the result does not depend on what it is fed. Each
/// member may throw an <see cref="ImageException"/> of the drive, or an <see cref="OperationCanceledException"/>.
/// </summary>
internal sealed class DatMatcher : IDisposable
{
    private readonly List<Candidate> _candidates;
    private readonly Dictionary<long, PlacedFile> _filesByPosition = [];
    private readonly FilePass? _plain;

    // Only where the stored file is not the plain one.
    private readonly FilePass? _stored;

    /// <param name="path">The dump, beside which its initial data may lie.</param>
    public DatMatcher(DatSet dats, FormSource source, string path, CancellationToken cancellation)
    {
        PlainImage plain = PlainImage.Of(source);
        _candidates = CandidateFinder.Find(dats, plain, path);
        long dataEnd = Math.Min(plain.Card?.DataEnd ?? long.MaxValue, plain.Content.Length);
        _plain = PassOver(plain.Content, dataEnd, cancellation);
        _stored = plain.Content == source.File ? null : PassOver(source.File, source.File.Length, cancellation);
        foreach (PlacedFile placed in plain.Files.Where(placed => placed.File.Content.Length > 0))
        {
            _filesByPosition.TryAdd(placed.File.Source.Position, placed);
        }
    }

    /// <summary>Takes some of an entry's content: its stored bytes, or for an NCZ the NCA.</summary>
    /// <param name="position">Where the entry starts in the dump.</param>
    /// <param name="offset">Where the bytes lie in its content.</param>
    public void Append(long position, long offset, ReadOnlySpan<byte> bytes)
    {
        if (!_filesByPosition.TryGetValue(position, out PlacedFile? placed)
            || !placed.File.Content.Contains(offset, bytes.Length))
        {
            return;
        }

        _plain?.Append(placed.Offset + offset, bytes);
        if (placed.File.Source.OpenNcz is null)
        {
            _stored?.Append(position + offset, bytes);
        }
    }

    /// <summary>
    /// The stored bytes of a compressed entry, to unpack it from when its turn has come. Where the DATs may list the
    /// compressed file itself, what is read through this is hashed on its way.
    /// </summary>
    public IStorage Watch(long position, IStorage stored) =>
        _stored is null ? stored : new WatchedStorage(stored, position, _stored);

    /// <summary>Null if the DATs list no form of the image.</summary>
    public DatMatch? Finish() => _stored?.Finish() ?? _plain?.Finish();

    public void Dispose() => _candidates.ForEach(candidate => candidate.Dispose());

    private FilePass? PassOver(IStorage file, long dataEnd, CancellationToken cancellation)
    {
        Candidate[] candidates = [.. _candidates.Where(candidate => candidate.Form.Body == file)];
        return candidates.Length == 0 ? null : new FilePass(file, dataEnd, candidates, cancellation);
    }

    private sealed class WatchedStorage(IStorage stored, long position, FilePass pass) : IStorage
    {
        // A read further ahead than this is a look at a table, which must not drag the pass along.
        private const long LongestStride = 64 << 20;

        public long Length => stored.Length;

        public void Read(long offset, Span<byte> destination)
        {
            stored.Read(offset, destination);
            if (position + offset - Math.Max(pass.Position, position) <= LongestStride)
            {
                pass.Append(position + offset, destination);
            }
        }
    }
}
