using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace XciMount.EndToEnd.Support;

internal static partial class PageCache
{
    private const int NotNeeded = 4;

    /// <summary>Makes the kernel ask for a file's bytes again.</summary>
    public static void Forget(string path)
    {
        using SafeFileHandle file = File.OpenHandle(path);
        Assert.Equal(0, Advise((int)file.DangerousGetHandle(), offset: 0, length: 0, NotNeeded));
    }

    [LibraryImport("libc", EntryPoint = "posix_fadvise")]
    private static partial int Advise(int descriptor, long offset, long length, int advice);
}
