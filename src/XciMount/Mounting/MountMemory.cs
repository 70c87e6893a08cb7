using XciMount.Storage;

namespace XciMount.Mounting;

/// <summary>What a mount's front end may spend on threads and their buffers.</summary>
public static class MountMemory
{
    // With fewer, one slow read of the drive would hold up all other requests.
    private const int LeastThreads = 6;

    /// <summary>How many threads with a buffer each fit the memory that the process may use.</summary>
    public static int FitThreads(int wanted, int bufferSize) =>
        Math.Max(MemoryBudget.FitCount(wanted, bufferSize), Math.Min(wanted, LeastThreads));
}
