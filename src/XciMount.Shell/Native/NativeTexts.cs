using System.Runtime.InteropServices;

namespace XciMount.Shell.Native;

/// <summary>Holds the strings that a structure points to.</summary>
internal sealed class NativeTexts : IDisposable
{
    private readonly List<nint> _texts = [];

    /// <summary>Zero for null.</summary>
    public nint Add(string? text)
    {
        _texts.Add(Marshal.StringToHGlobalUni(text));
        return _texts[^1];
    }

    public void Dispose() => _texts.ForEach(Marshal.FreeHGlobal);
}
