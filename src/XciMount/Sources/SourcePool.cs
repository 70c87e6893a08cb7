namespace XciMount.Sources;

/// <summary>
/// Owns all that reading images takes from the system, for one run. So an idle <see cref="ImageFile"/> holds nothing that
/// must be given back.
/// </summary>
/// <param name="mostHandles">Null fits the number of open files to the limit of the process.</param>
internal sealed class SourcePool(int? mostHandles = null) : IDisposable
{
    public HandlePool Handles { get; } = new(mostHandles ?? HandlePool.DefaultCapacity);

    public void Dispose() => Handles.CloseAll();
}
