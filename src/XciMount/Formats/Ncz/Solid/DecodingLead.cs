using XciMount.Storage;

namespace XciMount.Formats.Ncz.Solid;

/// <summary>
/// How far a cursor should run ahead of its readers, so that it decodes while they hash or pause. Reads in order earn a
/// byte for every two, and scattered reads none.
/// </summary>
internal sealed class DecodingLead
{
    public const int Longest = 12 << 20;

    private const int Shortest = 2 << 20;
    private const int BytesReadPerByte = 2;

    // A lead is renewed by this much at least, since each time wakes a thread.
    private const int Step = 1 << 20;

    // Several threads each work on a part of what a program has asked for.
    private const int LongestLeap = 4 << 20;

    private static readonly bool s_fitsMemory = MemoryBudget.FitPool(Longest) == Longest;

    private long _front;
    private long _readInOrder;

    public bool IsEarned => s_fitsMemory && Size >= Shortest;

    private long Size => Math.Min(_readInOrder / BytesReadPerByte, Longest);

    public void NoteRead(long offset, int count)
    {
        _readInOrder = offset - _front > LongestLeap ? 0 : _readInOrder + count;
        _front = Math.Max(_front, offset + count);
    }

    /// <summary>Where a cursor at this position should go on to, if anywhere.</summary>
    public long? GoalFrom(long position) => IsEarned && position + Step <= _front + Size ? _front + Size : null;

    public void Forfeit() => _readInOrder = 0;
}
