using System.Runtime.InteropServices;

namespace XciMount.Shell;

/// <summary>How this process was started.</summary>
public static unsafe partial class Launch
{
    private const nint OwnProcess = -1;
    private const int BasicInformation = 0;
    private const uint MayQueryName = 0x1000;
    private const int LongestPath = 0x8000;

    /// <summary>True if no shell shares the console, so that its window closes when this process ends.</summary>
    public static bool OwnsConsole => GetConsoleProcessList(out _, capacity: 1) == 1;

    public static bool IsByExplorer =>
        string.Equals(Path.GetFileName(ParentPath()), "explorer.exe", StringComparison.OrdinalIgnoreCase);

    /// <summary>Closes a console that was opened for this process alone.</summary>
    public static void CloseOwnConsole()
    {
        if (OwnsConsole)
        {
            _ = FreeConsole();
        }
    }

    private static string? ParentPath()
    {
        if (NtQueryInformationProcess(OwnProcess, BasicInformation, out ProcessFacts facts, sizeof(ProcessFacts), out _) != 0)
        {
            return null;
        }

        nint parent = OpenProcess(MayQueryName, isInherited: 0, facts.ParentId);
        if (parent == 0)
        {
            return null;
        }

        char[] path = new char[LongestPath];
        int length = path.Length;
        bool isKnown = QueryProcessPath(parent, flags: 0, path, ref length) != 0;
        _ = CloseHandle(parent);
        return isKnown ? new string(path, 0, length) : null;
    }

    [LibraryImport("kernel32")]
    private static partial int GetConsoleProcessList(out int firstId, int capacity);

    [LibraryImport("kernel32")]
    private static partial int FreeConsole();

    [LibraryImport("kernel32")]
    private static partial nint OpenProcess(uint access, int isInherited, int processId);

    [LibraryImport("kernel32", EntryPoint = "QueryFullProcessImageNameW", StringMarshalling = StringMarshalling.Utf16)]
    private static partial int QueryProcessPath(nint process, uint flags, Span<char> path, ref int length);

    [LibraryImport("kernel32")]
    private static partial int CloseHandle(nint handle);

    [LibraryImport("ntdll")]
    private static partial int NtQueryInformationProcess(
        nint process, int kind, out ProcessFacts facts, int size, out int usedSize);

    /// <summary>PROCESS_BASIC_INFORMATION.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 48)]
    private struct ProcessFacts
    {
        [FieldOffset(40)] public int ParentId;
    }
}
