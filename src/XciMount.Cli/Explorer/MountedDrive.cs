using System.Runtime.Versioning;
using XciMount.Names;
using XciMount.Shell;
using XciMount.WinFsp;

namespace XciMount.Cli.Explorer;

/// <summary>The drive that this process serves.</summary>
[SupportedOSPlatform("windows")]
internal sealed class MountedDrive(string label, string letter)
{
    /// <summary>As Explorer names a drive.</summary>
    public string Name => $"{Printable.Escape(label)} ({letter})";

    public void Open() => Desktop.Open($@"{letter}\");

    public void Unmount() => WinFspMount.Unmount(letter);
}
