using XciMount.Faults;

namespace XciMount.Fuse;

/// <summary>
/// Sets how far the kernel reads ahead. A stream wants it large, but the kernel reads as much around each byte that a
/// program touches through mmap. So it is large only while a stream runs; a file keeps the value it was opened with.
/// Only root may raise the kernel's 128 KiB. For others the adapter reads ahead.
/// </summary>
internal sealed class KernelReadAhead : IDisposable
{
    // One pass of the hash kernel.
    private const int AtRest = 256 << 10;
    private const int WhileStreaming = 4 << 20;

    // More than a touch through mmap brings in, at either value.
    private const int ShortestStream = 2 * WhileStreaming;

    private readonly Lock _lock = new();
    private string? _setting;
    private Timer? _ending;
    private (ulong File, long Start, long End) _run;
    private bool _isStreaming;

    /// <summary>How long a stream may pause.</summary>
    public TimeSpan Linger { get; init; } = TimeSpan.FromMilliseconds(250);

    /// <param name="setting">The file in /sys that holds the mount's value.</param>
    public void Attach(string setting)
    {
        lock (_lock)
        {
            _setting = setting;
            Set(AtRest);
        }
    }

    public void Notice(ulong file, long offset, int size)
    {
        if (size < AtRest || _setting is null)
        {
            return;
        }

        lock (_lock)
        {
            // Requests under way at the same time arrive in any order.
            bool continues = file == _run.File && Math.Abs(offset - _run.End) <= WhileStreaming / 2;
            _run = continues ? _run with { End = Math.Max(_run.End, offset + size) } : (file, offset, offset + size);
            if (_run.End - _run.Start >= ShortestStream)
            {
                KeepStreaming();
            }
        }
    }

    /// <summary>Must precede the unmount, after which the device number may be another mount's.</summary>
    public void Dispose()
    {
        lock (_lock)
        {
            _setting = null;
            _ending?.Dispose();
        }
    }

    private void KeepStreaming()
    {
        if (_setting is null)
        {
            return;
        }

        _ending ??= new Timer(_ => Rest());
        _ending.Change(Linger, Timeout.InfiniteTimeSpan);
        if (!_isStreaming)
        {
            _isStreaming = true;
            Set(WhileStreaming);
        }
    }

    private void Rest()
    {
        try
        {
            lock (_lock)
            {
                _isStreaming = false;
                Set(AtRest);
            }
        }
        catch (OutOfMemoryException)
        {
            // On a timer's thread it would end the process. The next stream's end tries again.
        }
    }

    private void Set(int bytes)
    {
        try
        {
            if (_setting is not null)
            {
                File.WriteAllText(_setting, $"{bytes >> 10}");
            }
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            // Not root, or in a container with /sys read-only.
            _setting = null;
        }
    }
}
