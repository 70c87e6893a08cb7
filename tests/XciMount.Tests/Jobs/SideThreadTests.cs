using XciMount.Jobs;

namespace XciMount.Tests.Jobs;

public sealed class SideThreadTests
{
    private static readonly TimeSpan s_patience = TimeSpan.FromMinutes(1);

    [Fact]
    public async Task WorkOfferedMeanwhile_IsLeftUndone_AndAnIdleThreadEndsAndIsStartedAgain()
    {
        SideThread side = new("test");
        TaskCompletionSource<Thread> first = new(TaskCreationOptions.RunContinuationsAsynchronously);
        using ManualResetEventSlim mayEnd = new();
        bool hasRunMeanwhile = false;
        side.Offer(() =>
        {
            first.SetResult(Thread.CurrentThread);
            mayEnd.Wait();
        });
        Thread thread = await first.Task.WaitAsync(s_patience);
        side.Offer(() => hasRunMeanwhile = true);
        mayEnd.Set();

        Assert.True(thread.Join(s_patience));
        Assert.False(hasRunMeanwhile);

        TaskCompletionSource<Thread> second = new(TaskCreationOptions.RunContinuationsAsynchronously);
        side.Offer(() => second.SetResult(Thread.CurrentThread));
        Assert.NotSame(thread, await second.Task.WaitAsync(s_patience));
    }
}
