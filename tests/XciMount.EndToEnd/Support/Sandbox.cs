using System.Diagnostics;
using System.Text;

namespace XciMount.EndToEnd.Support;

internal sealed record RunResult(int Status, byte[] OutputBytes, string Error)
{
    public string Output => Encoding.UTF8.GetString(OutputBytes);

    public RunResult Expect(int status = 0)
    {
        Assert.True(Status == status, $"status {Status}, not {status}: {Error}");
        Assert.DoesNotContain("\n   at ", Error);
        Assert.DoesNotContain("internal error", Error);
        return this;
    }
}

/// <summary>
/// A test's own folder, which is also the home and working folder of what it runs. Made-up keys lie in ~/.switch. Disposing
/// it takes away every mount and process that the test left.
/// </summary>
internal sealed class Sandbox : IDisposable
{
    /// <summary>Only a guard against hangs.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public Sandbox()
    {
        Directory.CreateDirectory(At(".switch"));
        File.WriteAllText(KeysPath, TestKeys.Default.KeyFile());
        Variables["HOME"] = Root;
    }

    public string Root { get; } = Directory.CreateTempSubdirectory("xcimount-test-").FullName;

    public string KeysPath => At(".switch/prod.keys");

    /// <summary>Added to the environment of what is run. A null value removes the variable.</summary>
    public Dictionary<string, string?> Variables { get; } = new()
    {
        ["XCIMOUNT_KEYS"] = null,
        ["XDG_CONFIG_HOME"] = null,
        ["NO_COLOR"] = null,
        ["NOTIFY_SOCKET"] = null,
        ["JOURNAL_STREAM"] = null,
        ["SUDO_USER"] = null,
        ["SUDO_UID"] = null,
        ["XDG_CACHE_HOME"] = null,
        ["LC_ALL"] = "C.UTF-8",
        ["XCIMOUNT"] = Checkout.Executable,
    };

    public string At(string relativePath) => Path.Join(Root, relativePath);

    public RunResult XciMount(params string[] arguments) => Run(Checkout.Executable, arguments);

    /// <summary>Runs a bash script, in which $XCIMOUNT is the executable.</summary>
    public RunResult Shell(string script) => Run("bash", "-euo", "pipefail", "-c", script);

    public RunResult Run(string program, params string[] arguments)
    {
        using Process process = Start(program, arguments);
        return Finish(process);
    }

    public Process Start(string program, params string[] arguments)
    {
        ProcessStartInfo start = new(program, arguments)
        {
            WorkingDirectory = Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string? value) in Variables)
        {
            start.Environment[name] = value;
        }

        Process process = Process.Start(start);
        process.StandardInput.Close();
        return process;
    }

    /// <summary>Waits for the process, and for its streams to close: a daemon that holds them open is a fault.</summary>
    public static RunResult Finish(Process process)
    {
        using MemoryStream output = new();
        Task copy = Task.Factory.StartNew(() => process.StandardOutput.BaseStream.CopyTo(output), TaskCreationOptions.LongRunning);
        Task<string> error = Task.Factory.StartNew(process.StandardError.ReadToEnd, TaskCreationOptions.LongRunning);
        Assert.True(process.WaitForExit(Patience) && Task.WaitAll([copy, error], Patience), $"{process.StartInfo.FileName} did not end");
        return new RunResult(process.ExitCode, output.ToArray(), error.Result);
    }

    public static void WaitUntil(Func<bool> condition, string what)
    {
        for (long start = Stopwatch.GetTimestamp(); !condition(); Thread.Sleep(5))
        {
            Assert.True(Stopwatch.GetElapsedTime(start) < Patience, $"gave up waiting until {what}");
        }
    }

    /// <summary>The live processes that this sandbox started, daemons included: they carry its HOME.</summary>
    public int[] Processes() => [.. Directory.EnumerateDirectories("/proc")
        .Select(folder => int.TryParse(Path.GetFileName(folder), out int id) ? id : 0)
        .Where(id => id != 0 && EnvironmentOf(id).Contains($"HOME={Root}"))];

    /// <summary>The mount points in the sandbox, the newest first.</summary>
    public string[] Mounts() => [.. File.ReadAllLines("/proc/self/mountinfo")
        .Select(line => line.Split(' ')[4].Replace(@"\040", " ").Replace(@"\011", "\t").Replace(@"\012", "\n").Replace(@"\134", @"\"))
        .Where(path => path.StartsWith(Root + "/", StringComparison.Ordinal))
        .Reverse()];

    public static string[] EnvironmentOf(int process)
    {
        try
        {
            return File.ReadAllText($"/proc/{process}/environ").Split('\0');
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    public void Dispose()
    {
        foreach (int process in Processes())
        {
            Run("bash", "-c", $"kill -KILL {process}");
        }

        foreach (string mount in Mounts())
        {
            Run("bash", "-c", "umount -l \"$0\" || fusermount3 -uz \"$0\"", mount);
        }

        // rm, since it copes with any depth and any name.
        Run("rm", "-rf", "--one-file-system", Root).Expect();
    }
}
