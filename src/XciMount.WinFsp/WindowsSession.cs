using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.Security.Principal;

namespace XciMount.WinFsp;

/// <summary>The session that this process runs in.</summary>
[SupportedOSPlatform("windows")]
internal static unsafe partial class WindowsSession
{
    private const nint ThisMachine = 0;
    private const int ThisSession = -1;
    private const int UserName = 5;
    private const int DomainName = 7;

    /// <summary>
    /// Who is signed in at its desktop. Null for a service's session, or an account that cannot be looked up.
    /// </summary>
    public static string? UserSid()
    {
        if (Query(UserName) is not { Length: > 0 } user)
        {
            return null;
        }

        try
        {
            return new NTAccount(Query(DomainName) ?? "", user).Translate(typeof(SecurityIdentifier)).Value;
        }
        catch (SystemException)
        {
            // Such as a domain that is out of reach. The mount still serves the account that made it.
            return null;
        }
    }

    private static string? Query(int kind)
    {
        if (!QuerySession(ThisMachine, ThisSession, kind, out char* text, out _))
        {
            return null;
        }

        string answer = new(text);
        Free(text);
        return answer;
    }

    [LibraryImport("wtsapi32", EntryPoint = "WTSQuerySessionInformationW")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool QuerySession(nint server, int session, int kind, out char* text, out int size);

    [LibraryImport("wtsapi32", EntryPoint = "WTSFreeMemory")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static partial void Free(char* text);
}
