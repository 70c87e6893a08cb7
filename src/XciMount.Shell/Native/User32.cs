using System.Runtime.InteropServices;

namespace XciMount.Shell.Native;

/// <summary>WNDCLASSW.</summary>
[StructLayout(LayoutKind.Explicit, Size = 72)]
internal unsafe struct WindowClass
{
    [FieldOffset(8)] public delegate* unmanaged<nint, uint, nint, nint, nint> Procedure;
    [FieldOffset(24)] public nint Module;
    [FieldOffset(64)] public char* Name;
}

/// <summary>MSG, which is only passed on.</summary>
[StructLayout(LayoutKind.Sequential, Size = 48)]
internal struct QueuedMessage
{
    public nint Window;
}

[StructLayout(LayoutKind.Sequential)]
internal readonly record struct ScreenPoint(int X, int Y);

/// <summary>Windows, messages, menus and icons. A function that gives an int gives zero for failure.</summary>
internal static unsafe partial class User32
{
    /// <summary>The number that the compiler gives a program's icon.</summary>
    public const nint ProgramIcon = 32512;

    private const string Library = "user32";

    /// <summary>The executable, which holds the icon.</summary>
    public static nint Program => NativeLibrary.GetMainProgramHandle();

    [LibraryImport(Library, EntryPoint = "RegisterClassW")]
    public static partial ushort RegisterClass(in WindowClass windowClass);

    [LibraryImport(Library, EntryPoint = "CreateWindowExW", StringMarshalling = StringMarshalling.Utf16, SetLastError = true)]
    public static partial nint CreateWindow(
        uint extendedStyle, string className, string title, uint style, int x, int y, int width, int height,
        nint parent, nint menu, nint module, nint argument);

    [LibraryImport(Library)]
    public static partial int DestroyWindow(nint window);

    [LibraryImport(Library, EntryPoint = "DefWindowProcW")]
    public static partial nint DefaultProcedure(nint window, uint message, nint first, nint second);

    [LibraryImport(Library, EntryPoint = "RegisterWindowMessageW", StringMarshalling = StringMarshalling.Utf16)]
    public static partial uint RegisterMessage(string name);

    [LibraryImport(Library, EntryPoint = "GetMessageW")]
    public static partial int GetMessage(out QueuedMessage message, nint window, uint lowest, uint highest);

    [LibraryImport(Library, EntryPoint = "DispatchMessageW")]
    public static partial nint DispatchMessage(in QueuedMessage message);

    [LibraryImport(Library, EntryPoint = "PostMessageW")]
    public static partial int PostMessage(nint window, uint message, nint first, nint second);

    [LibraryImport(Library, EntryPoint = "SendMessageW")]
    public static partial nint SendMessage(nint window, uint message, nint first, nint second);

    [LibraryImport(Library)]
    public static partial int SetForegroundWindow(nint window);

    [LibraryImport(Library)]
    public static partial int AllowSetForegroundWindow(int processId);

    [LibraryImport(Library)]
    public static partial int GetCursorPos(out ScreenPoint position);

    [LibraryImport(Library)]
    public static partial int GetSystemMetrics(int index);

    [LibraryImport(Library, EntryPoint = "LoadImageW")]
    public static partial nint LoadImage(nint module, nint name, uint kind, int width, int height, uint flags);

    [LibraryImport(Library)]
    public static partial nint CreatePopupMenu();

    [LibraryImport(Library, EntryPoint = "AppendMenuW", StringMarshalling = StringMarshalling.Utf16)]
    public static partial int AppendMenu(nint menu, uint flags, nint id, string? text);

    [LibraryImport(Library)]
    public static partial int TrackPopupMenuEx(nint menu, uint flags, int x, int y, nint owner, nint parameters);

    [LibraryImport(Library)]
    public static partial int EndMenu();

    [LibraryImport(Library)]
    public static partial int DestroyMenu(nint menu);
}
