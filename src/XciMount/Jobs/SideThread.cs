namespace XciMount.Jobs;

/// <summary>A thread for work that only saves time, and so may be left undone. It lives while there is work.</summary>
internal sealed class SideThread(string name)
{
    private const int IdleMilliseconds = 2000;

    private readonly object _gate = new();
    private Action? _work;
    private bool _hasThread;

    /// <summary>Starts the work, which must not throw, unless other work is under way.</summary>
    public void Offer(Action work)
    {
        lock (_gate)
        {
            _hasThread = _hasThread || TryStart();
            if (_hasThread && _work is null)
            {
                _work = work;
                Monitor.Pulse(_gate);
            }
        }
    }

    private bool TryStart()
    {
        try
        {
            new Thread(Run) { IsBackground = true, Name = name }.Start();
            return true;
        }
        catch (OutOfMemoryException)
        {
            return false;
        }
    }

    private void Run()
    {
        try
        {
            while (AwaitWork())
            {
                _work!();
                Volatile.Write(ref _work, null);
            }
        }
        catch (OutOfMemoryException)
        {
            Volatile.Write(ref _work, null);
            Volatile.Write(ref _hasThread, false);
        }
    }

    private bool AwaitWork()
    {
        lock (_gate)
        {
            if (_work is null)
            {
                Monitor.Wait(_gate, IdleMilliseconds);
            }

            _hasThread = _work is not null;
            return _hasThread;
        }
    }
}
