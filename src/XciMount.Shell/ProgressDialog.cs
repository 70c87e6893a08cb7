using System.Runtime.InteropServices;
using XciMount.Shell.Native;

namespace XciMount.Shell;

/// <param name="Fraction">From 0 to 1. At 0 the bar only shows that work goes on.</param>
public sealed record JobState(double Fraction, string Text);

/// <summary>A dialog with a bar and a Cancel button, which closes when its job ends.</summary>
public sealed unsafe class ProgressDialog
{
    private const int Steps = 100;
    private const int TextElement = 0;

    // The dialog sends this about five times a second.
    private const uint TimerNotice = 4;

    private const uint ClickButton = 0x466;
    private const uint SetEndlessBar = 0x467;
    private const uint SetPosition = 0x46A;
    private const uint AnimateEndlessBar = 0x46B;
    private const uint SetText = 0x46C;

    // A job that ends this soon needs no dialog, which would only flicker.
    private static readonly TimeSpan s_delay = TimeSpan.FromMilliseconds(700);

    private readonly Task _job;
    private readonly Func<JobState> _poll;
    private JobState? _shown;

    private ProgressDialog(Task job, Func<JobState> poll) => (_job, _poll) = (job, poll);

    /// <summary>True once the job has ended, false if the user cancels before that.</summary>
    public static bool WaitFor(Task job, string heading, Func<JobState> poll)
    {
        if (Task.WaitAny([job], s_delay) == 0)
        {
            return true;
        }

        using GCHandle<ProgressDialog> handle = new(new ProgressDialog(job, poll));
        new Dialog(Severity.Plain, heading, poll().Text) { Dismissal = "Cancel" }.Show(new TaskDialogConfig
        {
            Style = TaskDialogStyle.HasProgressBar | TaskDialogStyle.HasTimer | TaskDialogStyle.CanBeMinimized,
            Callback = &OnNotice,
            CallbackData = GCHandle<ProgressDialog>.ToIntPtr(handle),
        });
        return job.IsCompleted;
    }

    [UnmanagedCallersOnly]
    private static int OnNotice(nint window, uint notice, nint first, nint second, nint data)
    {
        if (notice == TimerNotice)
        {
            GCHandle<ProgressDialog>.FromIntPtr(data).Target.Refresh(window);
        }

        return 0;
    }

    private void Refresh(nint window)
    {
        if (_job.IsCompleted)
        {
            User32.SendMessage(window, ClickButton, TaskDialog.CancelButton, 0);
            return;
        }

        JobState state = _poll();
        bool isEndless = state.Fraction == 0;
        if (_shown is null || isEndless != (_shown.Fraction == 0))
        {
            User32.SendMessage(window, SetEndlessBar, isEndless ? 1 : 0, 0);
            User32.SendMessage(window, AnimateEndlessBar, isEndless ? 1 : 0, 0);
        }

        if (!isEndless)
        {
            User32.SendMessage(window, SetPosition, (nint)(state.Fraction * Steps), 0);
        }

        if (state.Text != _shown?.Text)
        {
            using NativeTexts texts = new();
            User32.SendMessage(window, SetText, TextElement, texts.Add(state.Text));
        }

        _shown = state;
    }
}
