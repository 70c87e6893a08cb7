using XciMount.Mounting;

namespace XciMount.Tests.Mounting;

internal sealed class RecordingReply : IReadReply
{
    public List<byte[]> Sent { get; } = [];

    public void Send(ReadOnlySpan<byte> bytes) => Sent.Add(bytes.ToArray());

    public void ExpectLongWork()
    {
        // There is no other thread to hand over to.
    }
}
