using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using XciMount.Faults;

namespace XciMount.Cli;

/// <summary>
/// Native AOT cannot choose AVX-512 at run time, and with it SHA-256 is three times as fast. So a release holds a
/// second build in a folder beside the first, which runs on any x86-64 processor and hands over where it can.
/// </summary>
internal static class FasterBuild
{
    private const string Level = "x86-64-v4";

    private const int ExtendedLeaf1 = unchecked((int)0x80000001);

    // FMA, SSE4.2, MOVBE, POPCNT and AVX.
    private const uint Leaf1Ecx = 1 << 12 | 1 << 20 | 1 << 22 | 1 << 23 | 1 << 28;

    // BMI1, AVX2, BMI2 and AVX-512 F, DQ, CD, BW and VL.
    private const uint Leaf7Ebx = 1 << 3 | 1 << 5 | 1 << 8 | 1 << 16 | 1 << 17 | 1 << 28 | 1 << 30 | 1u << 31;

    // LZCNT.
    private const uint ExtendedLeaf1Ecx = 1 << 5;

    /// <summary>Its path, or null where this build is the one to run.</summary>
    public static string? Find()
    {
        bool isNativeX86 = OperatingSystem.IsLinux() && !RuntimeFeature.IsDynamicCodeCompiled && X86Base.IsSupported;
        if (!isNativeX86 || Avx512F.IsSupported || Environment.GetEnvironmentVariable("DOTNET_EnableAVX512") == "0")
        {
            return null;
        }

        string faster = Path.Join(Path.GetDirectoryName(Environment.ProcessPath), Level, "xcimount");
        return ProcessorHasLevel() && Posix.Access(faster, Posix.MayExecute) == 0 && KernelAllows() ? faster : null;
    }

    /// <summary>Does not return if the faster build takes over.</summary>
    public static void HandOver()
    {
        if (Find() is { } faster)
        {
            _ = Posix.Execute(faster, [.. Environment.GetCommandLineArgs(), null]);
        }
    }

    private static bool ProcessorHasLevel() => X86Base.CpuId(0, subFunctionId: 0).Eax >= 7
        && HasAll(X86Base.CpuId(1, subFunctionId: 0).Ecx, Leaf1Ecx)
        && HasAll(X86Base.CpuId(7, subFunctionId: 0).Ebx, Leaf7Ebx)
        && HasAll(X86Base.CpuId(ExtendedLeaf1, subFunctionId: 0).Ecx, ExtendedLeaf1Ecx);

    private static bool HasAll(int register, uint features) => ((uint)register & features) == features;

    // The kernel lists AVX-512 only if it also saves its registers.
    private static bool KernelAllows()
    {
        try
        {
            string flags = File.ReadLines("/proc/cpuinfo")
                .FirstOrDefault(line => line.StartsWith("flags", StringComparison.Ordinal), defaultValue: "");
            return flags.Split(' ').Contains("avx512f");
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            return false;
        }
    }
}
