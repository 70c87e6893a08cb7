using Microsoft.Win32.SafeHandles;
using XciMount.Faults;
using XciMount.Sources.Native;

namespace XciMount.Sources.Scheduling;

/// <summary>
/// Each system's way to fill its cache. A fault is dropped: the reader who needs the bytes will meet it too.
/// </summary>
internal static class Fetches
{
    // Nothing looks at it, so all fetches can share it.
    private static readonly Lazy<byte[]> s_sink = new(
        () => GC.AllocateUninitializedArray<byte>(ReadPlanner.FetchSize, pinned: true),
        LazyThreadSafetyMode.PublicationOnly);

    /// <inheritdoc cref="IFetchSource.BeginFetch"/>
    public static Action? Begin(SafeFileHandle handle, long offset, int length)
    {
        try
        {
            Action? awaitArrival = OperatingSystem.IsLinux()
                ? Advise(handle, offset, length)
                : ReadToSink(handle, offset, length);
            return awaitArrival is null ? null : () => IgnoreFault(awaitArrival);
        }
        catch (Exception error) when (IsFault(error))
        {
            return null;
        }
    }

    private static Action? Advise(SafeFileHandle handle, long offset, int length)
    {
        if (!PageCache.Serves(handle))
        {
            return null;
        }

        PageCache.Request(handle, offset, length);
        return () => RandomAccess.Read(handle, stackalloc byte[1], offset + length - 1);
    }

    private static Action ReadToSink(SafeFileHandle handle, long offset, int length)
    {
        Task<int> read = RandomAccess.ReadAsync(handle, s_sink.Value.AsMemory(0, length), offset).AsTask();
        return () => read.GetAwaiter().GetResult();
    }

    private static void IgnoreFault(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (IsFault(error))
        {
            // It counts as a fetch of what was in memory, and enough of those stop the run.
        }
    }

    private static bool IsFault(Exception error) =>
        FileErrors.IsFromFileSystem(error) || error is ObjectDisposedException or OperationCanceledException;
}
