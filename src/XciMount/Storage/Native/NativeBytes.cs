using System.Runtime.InteropServices;

namespace XciMount.Storage.Native;

/// <summary>
/// Memory outside the heap and its limit. It never moves, and is freed also if its owner is just let go.
/// </summary>
internal sealed unsafe class NativeBytes : SafeHandle
{
    private const int LargestFromArena = 1 << 20;
    private const int CacheLine = 64;

    // glibc keeps smaller blocks in the arena of each thread that once had one. The pages never touched cost nothing.
    private const int AlwaysReturnedToLinux = 32 << 20;

    public NativeBytes(int length)
        : base(invalidHandleValue: 0, ownsHandle: true)
    {
        Length = length;
        if (OperatingSystem.IsLinux() && length > LargestFromArena)
        {
            SetHandle((nint)NativeMemory.AlignedAlloc((nuint)Math.Max(length, AlwaysReturnedToLinux), LargePages.Size));
            LargePages.Advise(handle, length);
        }
        else
        {
            // Vectors that lie across two lines of the processor's cache slow the hash kernel.
            SetHandle((nint)NativeMemory.AlignedAlloc((nuint)length, CacheLine));
        }
    }

    public int Length { get; }

    public byte* Start => IsClosed ? throw new ObjectDisposedException(nameof(NativeBytes)) : (byte*)handle;

    public Span<byte> Span => new(Start, Length);

    public override bool IsInvalid => handle == 0;

    protected override bool ReleaseHandle()
    {
        NativeMemory.AlignedFree((void*)handle);
        return true;
    }
}
