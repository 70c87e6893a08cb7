using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;

namespace XciMount.WinFsp;

/// <summary>The one security descriptor of every file and folder.</summary>
internal static class VolumeSecurity
{
    private const string Everyone = "WD";
    private const string LocalSystem = "SY";

    [SupportedOSPlatform("windows")]
    public static byte[] Create(bool admitsEveryone)
    {
        using WindowsIdentity identity = WindowsIdentity.GetCurrent();

        // Whoever elevates with another account's password runs as that account, and still looks through their own desktop.
        string? desktopUser = Environment.IsPrivilegedProcess ? WindowsSession.UserSid() : null;
        RawSecurityDescriptor descriptor = new(Describe(admitsEveryone ? Everyone : identity.User!.Value, desktopUser));
        byte[] bytes = new byte[descriptor.BinaryLength];
        descriptor.GetBinaryForm(bytes, 0);
        return bytes;
    }

    /// <summary>
    /// Read and execute, also for the system, whose virus scanner opens every file. The system is the owner, since an owner
    /// has rights beyond those listed.
    /// </summary>
    public static string Describe(string reader, string? desktopUser)
    {
        IEnumerable<string> readers = new[] { reader, desktopUser ?? reader, LocalSystem }.Distinct();
        return $"O:{LocalSystem}G:{LocalSystem}D:P" + string.Concat(readers.Select(sid => $"(A;;FRFX;;;{sid})"));
    }
}
