// The calls of smoke.ps1 that PowerShell has no words for.
using System;
using System.ComponentModel;
using System.IO;
using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

public static class Win32
{
    private const FileOptions NoBuffering = (FileOptions)0x20000000;
    private const int Page = 4096;

    /// <summary>Past the kernel's cache, which takes whole sectors into aligned memory.</summary>
    public static byte[] ReadUncached(string path)
    {
        using SafeFileHandle file = File.OpenHandle(path, options: NoBuffering);
        byte[] memory = GC.AllocateArray<byte>(2 * Page, pinned: true);
        int start = (int)(-(long)Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0) & (Page - 1));
        using MemoryStream content = new();
        for (int count = Page; count == Page;)
        {
            count = RandomAccess.Read(file, memory.AsSpan(start, Page), content.Length);
            content.Write(memory, start, count);
        }

        return content.ToArray();
    }

    public static byte[] ReadMapped(string path)
    {
        byte[] content = new byte[new FileInfo(path).Length];
        using MemoryMappedFile map = MemoryMappedFile.CreateFromFile(path, FileMode.Open, null, 0, MemoryMappedFileAccess.Read);
        using Stream view = map.CreateViewStream(0, content.Length, MemoryMappedFileAccess.Read);
        view.ReadExactly(content);
        return content;
    }

    /// <summary>What Python's realpath and Java ask for.</summary>
    public static string RealPath(string path)
    {
        using SafeFileHandle file = File.OpenHandle(path);
        char[] real = new char[Page];
        int length = GetFinalPathNameByHandleW(file, real, real.Length, 0);
        Check(length > 0);
        return new string(real, 0, length);
    }

    /// <summary>Also for the processes that this one starts.</summary>
    public static void HeedCtrlC() => Check(SetConsoleCtrlHandler(0, false));

    /// <summary>The caller loses its own console.</summary>
    public static void SendCtrlC(int processId)
    {
        FreeConsole();
        Check(AttachConsole(processId) && SetConsoleCtrlHandler(0, true) && GenerateConsoleCtrlEvent(0, 0));
    }

    private static void Check(bool succeeded)
    {
        if (!succeeded)
        {
            throw new Win32Exception(Marshal.GetLastWin32Error());
        }
    }

    [DllImport("kernel32", SetLastError = true, CharSet = CharSet.Unicode)]
    private static extern int GetFinalPathNameByHandleW(SafeFileHandle file, [Out] char[] path, int capacity, int flags);

    [DllImport("kernel32")]
    private static extern bool FreeConsole();

    [DllImport("kernel32", SetLastError = true)]
    private static extern bool AttachConsole(int processId);

    [DllImport("kernel32", SetLastError = true)]
    private static extern bool SetConsoleCtrlHandler(nint handler, bool adds);

    [DllImport("kernel32", SetLastError = true)]
    private static extern bool GenerateConsoleCtrlEvent(int kind, int group);
}
