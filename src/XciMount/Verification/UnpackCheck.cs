using XciMount.Faults;
using XciMount.Formats.Nca;
using XciMount.Storage;

namespace XciMount.Verification;

/// <summary>
/// Unpacks a compressed section just behind the check of its blocks, while those are still in memory.
/// </summary>
internal sealed class UnpackCheck(CompressedStorage data, Scanner scanner)
{
    private bool _hasFailed;

    /// <summary>
    /// All before this offset unpacks. After a fault it stays, and the files from there on are read one by one.
    /// </summary>
    public long SoundUpTo { get; private set; }

    /// <summary>
    /// Null for a section that is not compressed, or whose table cannot be read: its files then say why.
    /// </summary>
    public static UnpackCheck? For(NcaSection section, Scanner scanner)
    {
        try
        {
            return section.Header.IsCompressed ? new UnpackCheck((CompressedStorage)section.Data, scanner) : null;
        }
        catch (ImageException)
        {
            return null;
        }
    }

    public void CatchUp(long storedOffset)
    {
        try
        {
            while (!_hasFailed && SoundUpTo < data.Length)
            {
                CompressedRun run = data.RunAt(SoundUpTo);
                bool isZeros = run.Kind == CompressedKind.Zeros;
                long nextStored = run.StoredOffset + (run.Kind == CompressedKind.Stored ? run.Skip : 0);
                if (!isZeros && nextStored >= storedOffset)
                {
                    return;
                }

                long length = isZeros ? run.Left : Math.Min(Scanner.PieceSize, data.Length - SoundUpTo);
                scanner.ReadThrough(data.Slice(SoundUpTo, isZeros ? 0 : length));
                SoundUpTo += length;
            }
        }
        catch (ImageException)
        {
            _hasFailed = true;
        }
    }
}
