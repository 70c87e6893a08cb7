using System.Runtime.InteropServices;

namespace XciMount.Shell.Native;

[Flags]
internal enum TaskDialogStyle : uint
{
    CanBeCancelled = 0x8,
    HasProgressBar = 0x200,
    HasTimer = 0x800,
    CanBeMinimized = 0x8000,
}

/// <summary>TASKDIALOG_BUTTON.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct TaskDialogButton(int Id, nint Text);

/// <summary>TASKDIALOGCONFIG, which is packed.</summary>
[StructLayout(LayoutKind.Explicit, Size = 160, Pack = 1)]
internal unsafe struct TaskDialogConfig
{
    [FieldOffset(0)] public int Size;
    [FieldOffset(12)] public nint Module;
    [FieldOffset(20)] public TaskDialogStyle Style;
    [FieldOffset(28)] public nint Title;
    [FieldOffset(36)] public nint Icon;
    [FieldOffset(44)] public nint Heading;
    [FieldOffset(52)] public nint Text;
    [FieldOffset(60)] public int ButtonCount;
    [FieldOffset(64)] public TaskDialogButton* Buttons;
    [FieldOffset(100)] public nint Details;
    [FieldOffset(132)] public nint Footer;
    [FieldOffset(140)] public delegate* unmanaged<nint, uint, nint, nint, nint, int> Callback;
    [FieldOffset(148)] public nint CallbackData;

    /// <summary>In dialog units.</summary>
    [FieldOffset(156)] public int Width;
}

/// <summary>
/// Windows's standard dialog. Only a program whose manifest asks for version 6 of the common controls has it.
/// </summary>
internal static partial class TaskDialog
{
    public const string Library = "comctl32.dll";
    public const string EntryPoint = "TaskDialogIndirect";

    /// <summary>The button that Escape and the window's cross also press.</summary>
    public const int CancelButton = 2;

    public const nint WarningIcon = 0xFFFF;
    public const nint ErrorIcon = 0xFFFE;

    [LibraryImport(Library, EntryPoint = EntryPoint)]
    public static partial int Show(in TaskDialogConfig config, out int button, nint radioButton, nint isChecked);
}
