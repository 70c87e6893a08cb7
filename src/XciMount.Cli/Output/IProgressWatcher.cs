namespace XciMount.Cli.Output;

/// <summary>Shows a long job's progress, and cancels it, where there is no console.</summary>
internal interface IProgressWatcher
{
    CancellationToken Cancellation { get; }

    /// <param name="fraction">From 0 to 1.</param>
    void Show(double fraction, string text);
}
