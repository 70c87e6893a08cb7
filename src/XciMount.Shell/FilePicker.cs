using System.Runtime.InteropServices;
using XciMount.Shell.Native;

namespace XciMount.Shell;

/// <summary>Windows's dialog for opening a file.</summary>
public static unsafe partial class FilePicker
{
    private const int LongestPath = 0x8000;

    // OFN_HIDEREADONLY, OFN_NOCHANGEDIR, OFN_FILEMUSTEXIST and OFN_DONTADDTORECENT.
    private const uint Style = 0x4 | 0x8 | 0x1000 | 0x200_0000;

    /// <summary>The full path, or null if the user cancels.</summary>
    /// <param name="kind">What the wanted files are called.</param>
    /// <param name="patterns">Their names, as in *.a;*.b.</param>
    public static string? Pick(string title, string kind, string patterns)
    {
        using NativeTexts texts = new();
        fixed (char* path = new char[LongestPath])
        {
            Request request = new()
            {
                Size = sizeof(Request),
                Filters = texts.Add($"{kind}\0{patterns}\0All files\0*\0"),
                Path = path,
                PathCapacity = LongestPath,
                Title = texts.Add(title),
                Flags = Style,
            };
            return Show(&request) != 0 ? new string(path) : null;
        }
    }

    [LibraryImport("comdlg32", EntryPoint = "GetOpenFileNameW")]
    private static partial int Show(Request* request);

    /// <summary>OPENFILENAMEW.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 152)]
    private struct Request
    {
        [FieldOffset(0)] public int Size;
        [FieldOffset(24)] public nint Filters;
        [FieldOffset(48)] public char* Path;
        [FieldOffset(56)] public int PathCapacity;
        [FieldOffset(88)] public nint Title;
        [FieldOffset(96)] public uint Flags;
    }
}
