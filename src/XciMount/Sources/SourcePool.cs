using System.Collections.Concurrent;
using XciMount.Sources.Scheduling;

namespace XciMount.Sources;

/// <summary>
/// Owns all that reading images takes from the system, for one run. So an idle <see cref="ImageFile"/> holds nothing
/// that must be given back.
/// </summary>
/// <param name="mostHandles">Null fits the number of open files to the limit of the process.</param>
internal sealed class SourcePool(int? mostHandles = null) : IDisposable
{
    private readonly ConcurrentDictionary<string, DriveQueue> _drives = [];

    public HandlePool Handles { get; } = new(mostHandles ?? HandlePool.DefaultCapacity);

    /// <summary>Files on one drive take turns, and a drive that hangs holds up no other.</summary>
    public DriveQueue QueueOf(ImagePart part) => _drives.GetOrAdd(part.Drive, _ => new DriveQueue());

    public void Dispose()
    {
        foreach (DriveQueue drive in _drives.Values)
        {
            drive.Close();
        }

        Handles.CloseAll();
    }
}
