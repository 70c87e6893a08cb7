using System.Runtime.InteropServices;

namespace XciMount.Formats.Ncz.Solid;

/// <summary>Memory outside the heap and its limit. It never moves, and is freed also if its owner is just let go.</summary>
internal sealed unsafe class NativeBytes : SafeHandle
{
    public NativeBytes(int length)
        : base(invalidHandleValue: 0, ownsHandle: true)
    {
        SetHandle((nint)NativeMemory.Alloc((nuint)length));
        Length = length;
    }

    public int Length { get; }

    public byte* Start => IsClosed ? throw new ObjectDisposedException(nameof(NativeBytes)) : (byte*)handle;

    public Span<byte> Span => new(Start, Length);

    public override bool IsInvalid => handle == 0;

    protected override bool ReleaseHandle()
    {
        NativeMemory.Free((void*)handle);
        return true;
    }
}
