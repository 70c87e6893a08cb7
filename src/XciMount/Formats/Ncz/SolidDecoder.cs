using System.Buffers;
using XciMount.Faults;
using XciMount.Storage;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace XciMount.Formats.Ncz;

/// <summary>Unpacks a Zstandard stream piece by piece, for one thread at a time.</summary>
internal sealed class SolidDecoder : IDisposable
{
    private const int PieceSize = 128 << 10;

    private readonly IStorage _packed;
    private readonly Decompressor _decompressor = new();
    private readonly byte[] _inputBuffer = new byte[PieceSize];
    private readonly byte[] _output = new byte[PieceSize];
    private Memory<byte> _input;
    private long _inputEnd;
    private int _outputLength;
    private bool _hasFailed;

    public SolidDecoder(IStorage packed)
    {
        _packed = packed;
        _decompressor.SetParameter(ZSTD_dParameter.ZSTD_d_windowLogMax, Limits.ZstandardWindowLog);
    }

    /// <summary>The next unpacked bytes, at least one. They stay the same until <see cref="Advance"/>.</summary>
    public ReadOnlySpan<byte> Peek()
    {
        while (_outputLength == 0 && !_hasFailed)
        {
            if (_input.IsEmpty)
            {
                Memory<byte> input = _inputBuffer.AsMemory(0, (int)Math.Min(PieceSize, _packed.Length - _inputEnd));
                _packed.Read(_inputEnd, input.Span);
                _input = input;
                _inputEnd += input.Length;
            }

            OperationStatus status = _decompressor.UnwrapStream(_input.Span, _output, out int consumed, out _outputLength);
            _input = _input[consumed..];
            _hasFailed = status == OperationStatus.InvalidData || consumed + _outputLength == 0;
        }

        return _hasFailed
            ? throw DamagedDataException.Malformed(
                "the Zstandard stream", $"it is corrupt, ends early, or needs a window over {1 << (Limits.ZstandardWindowLog - 20)} MiB")
            : _output.AsSpan(0, _outputLength);
    }

    public void Advance() => _outputLength = 0;

    public void Dispose() => _decompressor.Dispose();
}
