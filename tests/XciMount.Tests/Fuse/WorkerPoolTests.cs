using System.Collections.Concurrent;
using XciMount.Fuse;

namespace XciMount.Tests.Fuse;

public sealed class WorkerPoolTests : IDisposable
{
    // Only a guard against hangs.
    private static readonly TimeSpan s_patience = TimeSpan.FromMinutes(1);

    private readonly ConcurrentBag<int> _threads = [];
    private readonly ManualResetEventSlim _release = new();

    [Theory]
    [InlineData(8, 3, 3)]
    [InlineData(2, 5, 2)]
    public void WhileAllAreHeldUp_ThreadsAreAddedUpToTheLowerLimit(int mostThreads, int unlessAwake, int expected)
    {
        WorkerPool pool = new(mostThreads, Work);
        for (int call = 0; call < 20; call++)
        {
            pool.Wake(unlessAwake);
        }

        Assert.True(SpinWait.SpinUntil(() => _threads.Count >= expected, s_patience));
        Assert.False(pool.Stop(TimeSpan.Zero));
        _release.Set();
        Assert.True(pool.Stop(s_patience));
        Assert.Equal(expected, _threads.Distinct().Count());
    }

    [Fact]
    public void RestingThread_IsWokenBeforeAnotherIsStarted()
    {
        WorkerPool pool = new(8, Work);
        _release.Set();
        Assert.True(SpinWait.SpinUntil(() => { pool.Wake(unlessAwake: 1); return _threads.Count >= 20; }, s_patience));
        Assert.True(pool.Stop(s_patience));
        Assert.Single(_threads.Distinct());
    }

    public void Dispose() => _release.Dispose();

    private void Work()
    {
        _threads.Add(Environment.CurrentManagedThreadId);
        _release.Wait();
    }
}
