using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using XciMount.Faults;

namespace XciMount.Cli;

/// <summary>
/// Native AOT cannot choose AVX-512 at run time, and with it SHA-256 is three times as fast. So a release holds a second
/// build in a folder beside the first, which runs on any x86-64 processor and hands over where it can.
/// </summary>
internal static class FasterBuild
{
    private const string Level = "x86-64-v4";

    private static readonly string[] s_neededFlags = ["avx2", "bmi1", "bmi2", "fma", "movbe", "abm", "avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"];

    /// <summary>Does not return if the faster build takes over.</summary>
    public static void HandOver(string[] args)
    {
        if (!OperatingSystem.IsLinux() || RuntimeFeature.IsDynamicCodeCompiled || !X86Base.IsSupported || Avx512F.IsSupported
            || Environment.GetEnvironmentVariable("DOTNET_EnableAVX512") == "0")
        {
            return;
        }

        string faster = Path.Join(Path.GetDirectoryName(Environment.ProcessPath), Level, "xcimount");
        if (ProcessorHasAvx512() && File.Exists(faster) && KernelAllows())
        {
            _ = Posix.Execute(faster, [Environment.GetCommandLineArgs()[0], .. args, null]);
        }
    }

    // Asked as well as the kernel, since an emulator shows its host's /proc/cpuinfo.
    private static bool ProcessorHasAvx512() => X86Base.CpuId(0, 0).Eax >= 7 && (X86Base.CpuId(7, 0).Ebx & (1 << 16)) != 0;

    // The kernel lists a feature only if it also saves its registers.
    private static bool KernelAllows()
    {
        try
        {
            string[] flags = File.ReadLines("/proc/cpuinfo").FirstOrDefault(line => line.StartsWith("flags", StringComparison.Ordinal), "").Split(' ');
            return s_neededFlags.All(flags.Contains);
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            return false;
        }
    }
}
