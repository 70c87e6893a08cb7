using XciMount.Faults;
using XciMount.Storage;
using XciMount.Storage.Native;
using ZstdSharp.Unsafe;

namespace XciMount.Formats.Ncz.Solid;

/// <param name="StoredAt">For a block that did not shrink: where its bytes lie in the packed stream.</param>
internal readonly record struct DecodedBlock(int Size, long? StoredAt);

/// <summary>What a decoder needs to go on from between two blocks, besides its state and window.</summary>
/// <param name="StateAddress">Where the state lay in memory, since it points into itself.</param>
internal readonly record struct DecoderMark(long PackedOffset, nint StateAddress);

/// <summary>
/// Unpacks a Zstandard stream block by block into the caller's ring, for one thread at a time. The library's streaming
/// calls hide the window, so this drives its buffer-less ones, whose state can be saved and taken up by another
/// decoder.
/// </summary>
internal sealed unsafe class SolidDecoder : IDisposable
{
    public const int LargestBlock = 128 << 10;

    private const int LargestFrameHeader = 18;
    private const int SkippableHeaderSize = 8;

    private readonly NativeBytes _memory = new(sizeof(ZSTD_DCtx_s));
    private readonly IStorage _packed;
    private readonly PackedInput _input;
    private long _packedOffset;
    private bool _hasFailed;

    public SolidDecoder(IStorage packed)
    {
        _packed = packed;
        _input = new PackedInput(packed);
        _memory.Span.Clear();
        Methods.ZSTD_initStaticDCtx(Context, (nuint)_memory.Length);
    }

    /// <summary>The window of the present frame. The ring must reach that far, or to the stream's start.</summary>
    public int Window => (int)Context->fParams.windowSize;

    /// <summary>How many bytes back the next block may look.</summary>
    public int History => IsBetweenFrames ? 0 : (int)Math.Min(Context->decodedSize, (ulong)Window);

    /// <summary>
    /// The part of the context that ZSTD_copyDCtx copies: tables, repeat offsets and the frame's fields.
    /// </summary>
    public Span<byte> State => _memory.Span[..(int)((byte*)&Context->inBuff - (byte*)Context)];

    public DecoderMark Mark => new(_packedOffset, (nint)Context);

    private ZSTD_DCtx_s* Context => (ZSTD_DCtx_s*)_memory.Start;

    private bool IsBetweenFrames => Context->expected == 0;

    public static DamagedDataException Corrupt() => DamagedDataException.Malformed(
        "the Zstandard stream",
        $"it is corrupt, ends early, or needs a window over {1 << (Limits.ZstandardWindowLog - 20)} MiB");

    /// <summary>The window of the first frame, or 0 if the stream starts with none.</summary>
    public static long ReadWindow(IStorage packed)
    {
        byte[] start = packed.ReadBytes(0, (int)Math.Min(LargestFrameHeader, packed.Length));
        return ParseHeader(start) is { } header ? (long)Math.Min(header.windowSize, Limits.Size) : 0;
    }

    /// <summary>Goes on from a mark, once <see cref="State"/> holds what was saved there.</summary>
    public void Resume(DecoderMark mark)
    {
        // A table lies in the state, or is one of the library's predefined ones.
        void* Moved(void* table) => (nuint)((byte*)table - (byte*)mark.StateAddress) < (nuint)State.Length
            ? (byte*)Context + ((byte*)table - (byte*)mark.StateAddress)
            : table;

        Context->LLTptr = (ZSTD_seqSymbol*)Moved(Context->LLTptr);
        Context->MLTptr = (ZSTD_seqSymbol*)Moved(Context->MLTptr);
        Context->OFTptr = (ZSTD_seqSymbol*)Moved(Context->OFTptr);
        Context->HUFptr = (uint*)Moved(Context->HUFptr);
        _packedOffset = mark.PackedOffset;
    }

    /// <summary>
    /// Takes the next block, or the next header, which gives no bytes and may change <see cref="Window"/>. If the
    /// packed bytes cannot be read, nothing has moved on, so the call can be repeated.
    /// </summary>
    public DecodedBlock Step(WindowRing ring, long position)
    {
        if (_hasFailed)
        {
            throw Corrupt();
        }

        if (IsBetweenFrames)
        {
            StartFrame();
            return default;
        }

        if (Methods.ZSTD_nextInputType(Context) == ZSTD_nextInputType_e.ZSTDnit_blockHeader)
        {
            Feed(destination: null, capacity: 0);
        }

        if (IsBetweenFrames)
        {
            return default;
        }

        long? storedAt = Context->bType == blockType_e.bt_raw ? _packedOffset : null;
        PointAtHistory(ring, position);
        int size = Feed(ring.At(position), LargestBlock);
        ring.Wrap(position, size);
        return new DecodedBlock(size, storedAt);
    }

    public void Dispose()
    {
        _input.Dispose();
        _memory.Dispose();
    }

    private static ZSTD_frameHeader? ParseHeader(ReadOnlySpan<byte> bytes)
    {
        ZSTD_frameHeader header;
        fixed (byte* start = bytes)
        {
            return Methods.ZSTD_getFrameHeader(&header, start, (nuint)bytes.Length) == 0 ? header : null;
        }
    }

    private void StartFrame()
    {
        int size = (int)Math.Clamp(_packed.Length - _packedOffset, 0, LargestFrameHeader);
        ZSTD_frameHeader header = ParseHeader(_input.Get(_packedOffset, size)) ?? throw Corrupt();
        if (header.frameType == ZSTD_frameType_e.ZSTD_skippableFrame)
        {
            _packedOffset += SkippableHeaderSize + (long)header.frameContentSize;
            return;
        }

        if (header.windowSize > 1UL << Limits.ZstandardWindowLog)
        {
            throw Corrupt();
        }

        Methods.ZSTD_decompressBegin(Context);
        while (Methods.ZSTD_nextInputType(Context) == ZSTD_nextInputType_e.ZSTDnit_frameHeader)
        {
            Feed(destination: null, capacity: 0);
        }
    }

    // The library would let a corrupt block look as far as it has ever written. With exactly the window on show, every
    // decoder makes the same of a block, whether it has come from the start or from a mark.
    private void PointAtHistory(WindowRing ring, long position)
    {
        byte* next = ring.At(position);
        Context->previousDstEnd = next;
        Context->virtualStart = next - History;
        Context->prefixStart = next - Math.Min(History, next - ring.Start);
        Context->dictEnd = ring.End;
    }

    private int Feed(byte* destination, int capacity)
    {
        nuint size = Methods.ZSTD_nextSrcSizeToDecompress(Context);
        fixed (byte* source = _input.Get(_packedOffset, (int)size))
        {
            nuint written = Methods.ZSTD_decompressContinue(Context, destination, (nuint)capacity, source, size);
            _hasFailed = Methods.ZSTD_isError(written);
            _packedOffset += (long)size;
            return _hasFailed ? throw Corrupt() : (int)written;
        }
    }
}
