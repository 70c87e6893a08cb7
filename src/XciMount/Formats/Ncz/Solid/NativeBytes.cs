using System.Runtime.InteropServices;

namespace XciMount.Formats.Ncz.Solid;

/// <summary>
/// Memory outside the heap and its limit. It never moves, and is freed also if its owner is just let go.
/// </summary>
internal sealed unsafe class NativeBytes : SafeHandle
{
    private const int LargestFromArena = 1 << 20;

    // glibc keeps smaller blocks in the arena of each thread that once had one. The pages never touched cost nothing.
    private const int AlwaysReturnedToLinux = 32 << 20;

    public NativeBytes(int length)
        : base(invalidHandleValue: 0, ownsHandle: true)
    {
        bool mustBeReturned = OperatingSystem.IsLinux() && length > LargestFromArena;
        SetHandle((nint)NativeMemory.Alloc((nuint)(mustBeReturned ? Math.Max(length, AlwaysReturnedToLinux) : length)));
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
