using SharpFuzz;

namespace XciMount.Fuzz;

/// <summary>The harness behind scripts/fuzz.</summary>
internal static class Program
{
    // Processor time, so that a busy machine makes no findings.
    private static readonly TimeSpan s_longestRun = TimeSpan.FromSeconds(10);

    private static int Main(string[] arguments)
    {
        switch (arguments)
        {
            case ["list"]:
                Console.WriteLine(string.Join('\n', Target.Names));
                return 0;
            case ["seeds", string name, string folder]:
                Target target = Target.Create(name, new Workspace(folder));
                Directory.CreateDirectory(Path.Join(folder, "seeds"));
                foreach ((int index, byte[] seed) in target.Seeds().Index())
                {
                    File.WriteAllBytes(Path.Join(folder, "seeds", $"{index:D2}"), ZeroRuns.Pack(seed));
                }

                return 0;
            case ["fuzz", string name, string folder]:
                // Instrumented code may only run inside the callback.
                Lazy<Target> fuzzed = new(() => Target.Create(name, new Workspace(folder)));
                Fuzzer.OutOfProcess.Run(input => Run(fuzzed.Value, input));
                return 0;
            case ["replay", string name, string folder, string path]:
                using (FileStream input = File.OpenRead(path))
                {
                    Run(Target.Create(name, new Workspace(folder)), input);
                }

                return 0;
            default:
                Console.Error.WriteLine("usage: list | seeds TARGET FOLDER | fuzz TARGET FOLDER | replay TARGET FOLDER INPUT");
                return 2;
        }
    }

    private static void Run(Target target, Stream input)
    {
        using MemoryStream packed = new();
        input.CopyTo(packed);
        TimeSpan before = Environment.CpuUsage.TotalTime;
        target.Run(ZeroRuns.Unpack(packed.ToArray()));
        Expect.That(Environment.CpuUsage.TotalTime - before < s_longestRun, "the input takes too long");
    }
}
