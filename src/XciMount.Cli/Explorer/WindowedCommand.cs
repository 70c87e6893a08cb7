using System.Runtime.Versioning;
using Microsoft.Extensions.Logging;
using XciMount.Cli.Output;
using XciMount.Shell;

namespace XciMount.Cli.Explorer;

/// <summary>The process's one command, run on a thread of its own. All that it would print is kept for dialogs.</summary>
[SupportedOSPlatform("windows")]
internal sealed class WindowedCommand : IProgressWatcher, IDisposable
{
    // Time for a job to remove its unfinished files. One that hangs in a read is left behind.
    private static readonly TimeSpan s_cancelPatience = TimeSpan.FromSeconds(10);

    private readonly List<(LogLevel Level, string Text)> _messages = [];
    private readonly StringWriter _output = new();
    private readonly CancellationTokenSource _cancellation = new();
    private volatile JobState _state = new(0, "Reading the dump's tables…");

    public WindowedCommand(string[] args)
    {
        StandardStreams.Capture(_output);
        Messages.Listener = Keep;
        ProgressDisplay.Watcher = this;
        Ended = Task.Factory.StartNew(() => Invocation.Run(args), TaskCreationOptions.LongRunning);
    }

    /// <summary>Raised for each warning and error, on a thread that must not be held up.</summary>
    public event Action<string>? Troubled;

    public Task<ExitStatus> Ended { get; }

    public CancellationToken Cancellation => _cancellation.Token;

    /// <summary>Its stdout, once it has ended.</summary>
    public string Output => _output.ToString();

    /// <summary>
    /// The errors, then the warnings, then the notes, such as that a library has images that cannot be used.
    /// </summary>
    public IReadOnlyList<string> Said =>
        [.. MessagesOf(LogLevel.Error), .. MessagesOf(LogLevel.Warning), .. MessagesOf(LogLevel.Information)];

    public string LastError => MessagesOf(LogLevel.Error).LastOrDefault("");

    public string LastNote => MessagesOf(LogLevel.Information).LastOrDefault("");

    /// <summary>Shows progress until the command has ended or reached a goal. False if the user cancels.</summary>
    public bool WaitBehindDialog(string heading, Task? goal = null)
    {
        if (ProgressDialog.WaitFor(Task.WhenAny(Ended, goal ?? Ended), heading, () => _state))
        {
            return true;
        }

        // A mount has nothing to clear up before it is made.
        _cancellation.Cancel();
        Ended.Wait(goal is null ? s_cancelPatience : TimeSpan.Zero);
        return false;
    }

    public void Show(double fraction, string text) => _state = new JobState(fraction, DialogText.Capitalize(text));

    public void Dispose()
    {
        // A command that was left behind may still use these.
        if (Ended.IsCompleted)
        {
            _cancellation.Dispose();
            _output.Dispose();
        }
    }

    private string[] MessagesOf(LogLevel level)
    {
        lock (_messages)
        {
            return [.. _messages.Where(message => message.Level == level).Select(message => message.Text)];
        }
    }

    private void Keep(LogLevel level, string text)
    {
        lock (_messages)
        {
            _messages.Add((level, text));
        }

        if (level >= LogLevel.Warning)
        {
            Troubled?.Invoke(text);
        }
    }
}
