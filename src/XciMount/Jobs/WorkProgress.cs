namespace XciMount.Jobs;

/// <summary>How far a long job is. The job's threads add to it, and a display polls it.</summary>
public sealed class WorkProgress
{
    private long _done;

    /// <summary>Zero until the job has sized up its work.</summary>
    public long TotalBytes { get; internal set; }

    public long DoneBytes => Volatile.Read(ref _done);

    internal void Add(long bytes) => Interlocked.Add(ref _done, bytes);
}
