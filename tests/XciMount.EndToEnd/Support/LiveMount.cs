using System.Diagnostics;

namespace XciMount.EndToEnd.Support;

/// <summary>A mount that stays attached, so that a test gets its log and its exit status.</summary>
internal sealed class LiveMount : IDisposable
{
    private readonly Sandbox _sandbox;
    private readonly Process _process;
    private readonly Task<RunResult> _result;

    /// <summary>Makes the folder, and returns once the mount is on it.</summary>
    /// <param name="arguments">The image and any options.</param>
    public LiveMount(Sandbox sandbox, string folder, params string[] arguments)
    {
        _sandbox = sandbox;
        Root = Directory.CreateDirectory(sandbox.At(folder)).FullName;

        // A test runner that was started in the background would pass on an ignored SIGINT.
        _process = sandbox.Start("env", ["--default-signal", Checkout.Executable, "-f", .. arguments, folder]);
        _result = Task.Factory.StartNew(() => Sandbox.Finish(_process), TaskCreationOptions.LongRunning);
        Sandbox.WaitUntil(() => _result.IsCompleted || sandbox.Mounts().Contains(Root), "the mount is there");
        if (_result.IsCompleted)
        {
            Assert.Fail($"the mount ended with status {_result.Result.Status}: {_result.Result.Error}");
        }
    }

    public string Root { get; }

    public int ProcessId => _process.Id;

    public bool HasEnded => _process.HasExited;

    public string At(string relativePath) => Path.Join(Root, relativePath);

    public void Signal(string name) => _sandbox.Shell($"kill -{name} {ProcessId}").Expect();

    public RunResult Wait() => _result.Result;

    /// <summary>Ends the mount, which must go cleanly, and returns its log.</summary>
    public string Stop()
    {
        Signal("TERM");
        string log = Wait().Expect().Error;
        Assert.DoesNotContain(Root, _sandbox.Mounts());
        return log;
    }

    public void Dispose()
    {
        _process.Kill();
        _result.Wait();
        _process.Dispose();
    }
}
