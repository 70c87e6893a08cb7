using System.Diagnostics;

namespace XciMount.WineTests.Support;

/// <summary>A mount that was started from a command line.</summary>
internal sealed class Driver : Dispatcher
{
    private readonly Process _process;

    public Driver(Machine machine, params string[] arguments) : this(machine, false, arguments)
    {
    }

    public Driver(Machine machine, bool elevated, params string[] arguments)
    {
        machine.Variables["STAND_IN_PORT"] = Port;
        _process = machine.StartXciMount(arguments, elevated);
        machine.Variables.Remove("STAND_IN_PORT");
        Announcement = _process.StandardOutput.ReadLineAsync().WaitAsync(Machine.Patience).Result
            ?? throw new InvalidOperationException($"It did not mount: {Machine.Finish(_process)}");
        WaitForMount();
    }

    /// <summary>The line that the program printed.</summary>
    public string Announcement { get; }

    public Outcome EndWith(Call call, uint amount = 0)
    {
        Send(call, amount);
        return Finish();
    }

    public Outcome Finish() => Machine.Finish(_process);

    /// <summary>Sends Ctrl+C if it still runs, which frees its letter for the next test.</summary>
    public override void Dispose()
    {
        if (!_process.HasExited)
        {
            EndWith(Call.ConsoleEvent);
        }

        base.Dispose();
    }
}
