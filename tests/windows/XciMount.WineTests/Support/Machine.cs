using System.Diagnostics;
using System.Text;

// The tests share one registry and one set of drive letters.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace XciMount.WineTests.Support;

internal sealed record Outcome(int Status, byte[] OutputBytes, string Error)
{
    public string Output => Encoding.UTF8.GetString(OutputBytes);

    /// <param name="words">What the messages must hold. Without them there must be none.</param>
    public Outcome Expect(int status, params string[] words)
    {
        Assert.True(Status == status && words.All(Error.Contains) && (words.Length > 0 || Error.Length == 0), $"status {Status}: {Error}");
        return this;
    }
}

/// <summary>A user's folder on Wine's drive C:, with the awkward card as game.xci and made-up keys in .switch.</summary>
internal sealed class Machine : IDisposable
{
    /// <summary>Only a guard against hangs.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private const string RegistryKey = @"HKLM\SOFTWARE\WOW6432Node\WinFsp";

    private static readonly string s_tools = Environment.GetEnvironmentVariable("XCIMOUNT_WINE_TOOLS")
        ?? throw new InvalidOperationException("Run these tests with scripts/test-windows.");

    private static readonly string s_driveC = Path.Join(s_tools, "prefix", "drive_c");
    private static string? s_installed;

    private readonly string _name = $"Spiele ü {Guid.NewGuid():N}"[..16];
    private readonly List<Process> _started = [];

    public Machine()
    {
        Directory.CreateDirectory(At(""));
        Directory.CreateDirectory(Path.GetDirectoryName(KeysPath));
        File.WriteAllText(KeysPath, TestKeys.Default.KeyFile());
        AwkwardCard.Image.Save(At("game.xci"));
        Variables["STAND_IN_TRACE"] = "trace.txt";
        Install("WinFsp");
    }

    public static string Program => Tool("xcimount.exe");

    public static string Profile => Path.Join(s_driveC, "users", Environment.UserName);

    /// <summary>Wine sets USERPROFILE itself.</summary>
    public static string KeysPath => Path.Join(Profile, ".switch", "prod.keys");

    /// <summary>The folder as Windows names it.</summary>
    public string Home => $@"C:\{_name}";

    public Dictionary<string, string?> Variables { get; } = new()
    {
        // With it, a callback from a native thread crashes the runtime under Wine.
        ["DOTNET_EnableWriteXorExecute"] = "0",
        ["XCIMOUNT_KEYS"] = null,
        ["XDG_CONFIG_HOME"] = null,
    };

    /// <summary>The calls that the DLL has had.</summary>
    public string Trace => string.Join(' ', File.ReadAllLines(At("trace.txt")));

    /// <summary>What the script has made.</summary>
    public static string Tool(string name) => Path.Join(s_tools, name);

    /// <summary>Asks until there is an answer.</summary>
    public static T WaitFor<T>(Func<T?> ask, Func<string> complaint) where T : class
    {
        for (Stopwatch clock = Stopwatch.StartNew(); clock.Elapsed < Patience; Thread.Sleep(50))
        {
            if (ask() is { } answer)
            {
                return answer;
            }
        }

        throw new TimeoutException(complaint());
    }

    public static void WaitUntil(Func<bool> holds, string what) => WaitFor(() => holds() ? what : null, () => $"It never held: {what}");

    public static string ToWindows(string path) => $"Z:{path.Replace('/', '\\')}";

    public static Outcome Finish(Process process)
    {
        using MemoryStream output = new();
        Task copy = process.StandardOutput.BaseStream.CopyToAsync(output);
        Task<string> error = process.StandardError.ReadToEndAsync();
        Assert.True(process.WaitForExit(Patience) && Task.WaitAll([copy, error], Patience), "the program did not end");
        return new Outcome(process.ExitCode, output.ToArray(), error.Result);
    }

    public string At(string path) => Path.Join(s_driveC, _name, path);

    /// <summary>Points the registry at a folder beside the tools, as WinFsp's installer would. Null uninstalls.</summary>
    public void Install(string? folder)
    {
        if (s_installed != folder)
        {
            string[] change = folder is null
                ? ["delete", RegistryKey]
                : ["add", RegistryKey, "/v", "InstallDir", "/d", ToWindows(Path.Join(s_tools, folder, "/"))];
            Reg([.. change, "/f"]);
            s_installed = folder;
        }
    }

    public void Reg(params string[] arguments) => Finish(Start("wine", ["reg", .. arguments])).Expect(0);

    public Outcome XciMount(params string[] arguments) => Finish(StartXciMount(arguments));

    public Process StartXciMount(string[] arguments, bool elevated = false) => Start(
        "wine",
        Path.Join(s_tools, "launch.exe"),
        elevated ? "elevated" : "plain",
        string.Join(' ', arguments.Prepend(ToWindows(Program)).Select(argument => argument.Contains(' ') ? $"\"{argument}\"" : argument)));

    public Process Start(string program, params string[] arguments)
    {
        ProcessStartInfo start = new(program, arguments) { WorkingDirectory = At("") };
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        Variables.ToList().ForEach(variable => start.Environment[variable.Key] = variable.Value);
        _started.Add(Process.Start(start));
        return _started[^1];
    }

    /// <summary>The script removes the folder, and ends whatever a failed test left running in Wine.</summary>
    public void Dispose() => _started.ForEach(process =>
    {
        process.Kill();
        process.Dispose();
    });
}
