using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using Spectre.Console;
using XciMount.Tree;

namespace XciMount.Cli.Output;

/// <summary>Runs a long job that a signal can cancel. Its progress goes to stderr: a bar on a terminal, plain lines elsewhere.</summary>
internal static class ProgressDisplay
{
    private const int BarMilliseconds = 100;
    private const int LineMilliseconds = 2000;

    public static T Run<T>(string verb, Func<WorkProgress, CancellationToken, T> work)
    {
        using CancellationTokenSource cancellation = new();
        PosixSignalRegistration[] signals = [.. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP }.Select(signal =>
            PosixSignalRegistration.Create(signal, context =>
            {
                // A second signal ends the process at once, should the job hang in a read.
                context.Cancel = !cancellation.IsCancellationRequested;
                cancellation.Cancel();
            }))];
        try
        {
            WorkProgress progress = new();
            Task<T> job = Task.Factory.StartNew(() => work(progress, cancellation.Token), TaskCreationOptions.LongRunning);
            if (Messages.Threshold <= LogLevel.Information)
            {
                Action<string, WorkProgress, Task> show = StandardStreams.IsCapableTerminal(Console.IsErrorRedirected) ? ShowBar : ShowLines;
                show(verb, progress, job);
            }

            return job.GetAwaiter().GetResult();
        }
        finally
        {
            Array.ForEach(signals, signal => signal.Dispose());
        }
    }

    private static bool Finishes(Task job, int milliseconds) => Task.WaitAny([job], milliseconds) == 0;

    private static void ShowBar(string verb, WorkProgress progress, Task job)
    {
        if (Finishes(job, BarMilliseconds))
        {
            return;
        }

        Stopwatch clock = Stopwatch.StartNew();
        StandardStreams.Rich(StandardStreams.Error, isRedirected: false).Progress()
            .AutoClear(true)
            .AutoRefresh(false)
            .Columns(new ProgressBarColumn { Width = 20 }, new TaskDescriptionColumn { Alignment = Justify.Left })
            .Start(display =>
            {
                ProgressTask bar = display.AddTask(verb, maxValue: 1);
                do
                {
                    bar.Value = Fraction(progress);
                    bar.Description = Describe(progress, clock.Elapsed + TimeSpan.FromMilliseconds(BarMilliseconds));
                    display.Refresh();
                }
                while (!Finishes(job, BarMilliseconds));
            });
    }

    private static void ShowLines(string verb, WorkProgress progress, Task job)
    {
        Stopwatch clock = Stopwatch.StartNew();
        while (!Finishes(job, LineMilliseconds))
        {
            Messages.Note($"{verb}: {Describe(progress, clock.Elapsed)}");
        }
    }

    private static double Fraction(WorkProgress progress) => Math.Min((double)progress.DoneBytes / Math.Max(progress.TotalBytes, 1), 1);

    private static string Describe(WorkProgress progress, TimeSpan elapsed)
    {
        double fraction = Fraction(progress);
        if (fraction == 0)
        {
            return "reading the file tables";
        }

        long secondsLeft = (long)Math.Ceiling(elapsed.TotalSeconds * (1 - fraction) / fraction);
        return $"{(int)(fraction * 100)}% of {Sizes.Format(progress.TotalBytes)}, {Sizes.Format(progress.DoneBytes / elapsed.TotalSeconds)}/s, "
            + $"{secondsLeft / 60}:{secondsLeft % 60:D2} left";
    }
}
