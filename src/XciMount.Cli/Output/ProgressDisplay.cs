using System.Diagnostics;
using System.Runtime.InteropServices;
using Spectre.Console;
using XciMount.Faults;
using XciMount.Jobs;

namespace XciMount.Cli.Output;

/// <summary>
/// Runs a long job that a signal can cancel. Its progress goes to stderr: a bar on a terminal, plain lines elsewhere.
/// </summary>
internal static class ProgressDisplay
{
    private const int BarMilliseconds = 100;
    private const int LineMilliseconds = 2000;

    private static readonly (PosixSignal Signal, ExitStatus Status)[] s_endings =
    [
        (PosixSignal.SIGINT, ExitStatus.Interrupted), (PosixSignal.SIGTERM, ExitStatus.Terminated),
        (PosixSignal.SIGHUP, ExitStatus.HungUp),
    ];

    public static IProgressWatcher? Watcher { get; set; }

    /// <param name="afterSignal">What to tell a user who has interrupted it.</param>
    public static T Run<T>(string verb, string afterSignal, Func<WorkProgress, CancellationToken, T> work)
    {
        using var cancellation = CancellationTokenSource.CreateLinkedTokenSource(Watcher?.Cancellation ?? default);
        ExitStatus status = ExitStatus.Interrupted;
        void OnSignal(PosixSignalContext context, ExitStatus ending)
        {
            // A second Ctrl+C ends the process at once, should the job hang in a read. A closing terminal sends two
            // SIGHUPs.
            context.Cancel = !cancellation.IsCancellationRequested || context.Signal == PosixSignal.SIGHUP;
            status = ending;
            cancellation.Cancel();
        }

        PosixSignalRegistration[] signals = [.. s_endings.Select(ending =>
            PosixSignalRegistration.Create(ending.Signal, context => OnSignal(context, ending.Status)))];
        try
        {
            WorkProgress progress = new();
            Task<T> job =
                Task.Factory.StartNew(() => work(progress, cancellation.Token), TaskCreationOptions.LongRunning);
            Show(verb, progress, job);
            return job.GetAwaiter().GetResult();
        }
        catch (OperationCanceledException)
        {
            throw new CommandException(status, $"interrupted. {afterSignal}");
        }
        finally
        {
            Array.ForEach(signals, signal => signal.Dispose());
        }
    }

    private static void Show(string verb, WorkProgress progress, Task job)
    {
        try
        {
            if (Watcher is { } watcher)
            {
                ShowTo(watcher, verb, progress, job);
            }
            else if (!Messages.IsQuiet)
            {
                Action<string, WorkProgress, Task> show = Terminal.IsCapable(Console.IsErrorRedirected)
                    ? ShowBar
                    : ShowLines;
                show(verb, progress, job);
            }
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            // The terminal has gone, and the job must still finish or clean up.
        }
    }

    private static bool Finishes(Task job, int milliseconds) => Task.WaitAny([job], milliseconds) == 0;

    private static void ShowBar(string verb, WorkProgress progress, Task job)
    {
        Stopwatch clock = Stopwatch.StartNew();
        for (int wait = BarMilliseconds; !Finishes(job, wait); wait = 0)
        {
            ResultLines.HoldDuring(() => DrawBar(verb, progress, job, clock));
        }
    }

    // Until the job ends, or has lines to print.
    private static void DrawBar(string verb, WorkProgress progress, Task job, Stopwatch clock)
    {
        Terminal.Screen(StandardStreams.Error, isRedirected: false, Terminal.ErrorDescriptor).Progress()
            .AutoClear(true)
            .AutoRefresh(false)
            .Columns(
                new ProgressBarColumn { Width = 20, CompletedStyle = Color.Teal, RemainingStyle = Color.Grey },
                new TaskDescriptionColumn { Alignment = Justify.Left })
            .Start(display =>
            {
                ProgressTask bar = display.AddTask(verb, maxValue: 1);
                do
                {
                    bar.Value = Fraction(progress);
                    bar.Description = Describe(verb, progress, clock.Elapsed);
                    display.Refresh();
                }
                while (!Finishes(job, BarMilliseconds) && !ResultLines.AreWaiting);
            });
    }

    private static void ShowLines(string verb, WorkProgress progress, Task job)
    {
        Stopwatch clock = Stopwatch.StartNew();
        while (!Finishes(job, LineMilliseconds))
        {
            Messages.Note(Describe(verb, progress, clock.Elapsed));
        }
    }

    private static void ShowTo(IProgressWatcher watcher, string verb, WorkProgress progress, Task job)
    {
        Stopwatch clock = Stopwatch.StartNew();
        do
        {
            watcher.Show(Fraction(progress), Describe(verb, progress, clock.Elapsed));
        }
        while (!Finishes(job, BarMilliseconds));
    }

    private static double Fraction(WorkProgress progress) =>
        Math.Min((double)progress.DoneBytes / Math.Max(progress.TotalBytes, 1), 1);

    private static string Describe(string verb, WorkProgress progress, TimeSpan elapsed)
    {
        double fraction = Fraction(progress);
        if (fraction == 0)
        {
            return $"{verb}: reading the file tables";
        }

        long secondsLeft = (long)Math.Ceiling(elapsed.TotalSeconds * (1 - fraction) / fraction);
        return $"{verb}: {(int)(fraction * 100)}% of {Sizes.Format(progress.TotalBytes)}, "
            + $"{Sizes.Format(progress.DoneBytes / elapsed.TotalSeconds)}/s, "
            + $"{secondsLeft / 60}:{secondsLeft % 60:D2} left";
    }
}
