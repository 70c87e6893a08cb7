using System.Runtime.InteropServices;

namespace XciMount.Storage.Native;

/// <summary>In a virtual machine, faults on small pages can cost more than checking what is read into them.</summary>
internal static partial class LargePages
{
    public const int Size = 2 << 20;

    private const int HugePages = 14;

    /// <summary>Only advice to Linux: without transparent huge pages it is refused, and nothing else changes.</summary>
    public static void Advise(nint address, nint length) => _ = AdviseMemory(address, length, HugePages);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int AdviseMemory(nint address, nint length, int advice);
}
