using System.Runtime.InteropServices;

namespace XciMount.Shell.Native;

internal enum IconChange
{
    Add,
    Modify,
    Delete,
}

[Flags]
internal enum IconParts : uint
{
    Message = 0x1,
    Icon = 0x2,
    Tip = 0x4,
    Notification = 0x10,
}

/// <summary>NOTIFYICONDATAW.</summary>
[StructLayout(LayoutKind.Explicit, Size = 976)]
internal unsafe struct IconData
{
    public const int TipCapacity = 128;
    public const int TextCapacity = 256;
    public const int TitleCapacity = 64;

    [FieldOffset(0)] public int Size;
    [FieldOffset(8)] public nint Window;
    [FieldOffset(20)] public IconParts Parts;
    [FieldOffset(24)] public uint Message;
    [FieldOffset(32)] public nint Icon;
    [FieldOffset(40)] public fixed char Tip[TipCapacity];
    [FieldOffset(304)] public fixed char Text[TextCapacity];
    [FieldOffset(820)] public fixed char Title[TitleCapacity];
    [FieldOffset(948)] public uint Symbol;
}

internal static partial class Shell32
{
    private const string Library = "shell32";

    [LibraryImport(Library, EntryPoint = "Shell_NotifyIconW")]
    public static partial int ChangeIcon(IconChange change, in IconData data);

    /// <returns>More than 32 for success.</returns>
    [LibraryImport(Library, EntryPoint = "ShellExecuteW", StringMarshalling = StringMarshalling.Utf16)]
    public static partial nint Execute(
        nint owner, string? verb, string target, string? arguments, string? folder, int showing);
}
