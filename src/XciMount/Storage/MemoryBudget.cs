namespace XciMount.Storage;

/// <summary>
/// Fits caches and buffers to the memory that the process may use: a container's limit, or else the machine's.
/// </summary>
internal static class MemoryBudget
{
    // For the runtime, listings, the buffers of requests and garbage that is not collected yet.
    private const long Reserve = 32 << 20;

    // Several pools are in use at one time, beside the cache.
    private const int PoolsInLimit = 16;

    public static long Limit { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>The size of the one large cache of a run.</summary>
    public static long FitCache(long wanted) => Math.Min(wanted, Math.Max((Limit - Reserve) / 2, Limit / PoolsInLimit));

    /// <summary>The size of all buffers of one purpose together: 3 MiB at most, in a container of 64 MiB.</summary>
    public static long FitPool(long wanted) => Math.Min(wanted, Limit / PoolsInLimit);

    /// <summary>How many buffers of a size one purpose may hold. Never less than one.</summary>
    public static int FitCount(int wanted, long bufferSize) =>
        (int)Math.Max(1, FitPool(wanted * bufferSize) / bufferSize);
}
