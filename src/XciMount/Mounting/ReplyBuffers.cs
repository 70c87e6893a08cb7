using XciMount.Storage.Native;

namespace XciMount.Mounting;

/// <summary>
/// Room for the replies of a mount's busiest threads, side by side in large pages. It takes memory only once it is
/// written.
/// </summary>
public sealed class ReplyBuffers(int count, int size) : IDisposable
{
    private readonly NativeBytes _memory = new(count * size);

    /// <summary>Empty for a thread that has none.</summary>
    public Span<byte> Of(int thread) => thread < count ? _memory.Span.Slice(thread * size, size) : [];

    public void Dispose() => _memory.Dispose();
}
