using XciMount.Faults;

namespace XciMount.Keys;

/// <summary>The home folders that may hold keys.</summary>
internal static class HomeFolders
{
    private const int HomeColumn = 5;

    public static string Own => (OperatingSystem.IsWindows() ? Variable("USERPROFILE") : null)
        ?? Environment.GetFolderPath(
            Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);

    /// <summary>Null unless sudo started the program. Only a recent sudo names the folder itself.</summary>
    public static string? OfSudoCaller => !OperatingSystem.IsWindows() && Variable("SUDO_USER") is { } user
        ? Variable("SUDO_HOME") ?? OfLocalUser(user) ?? Path.Join("/home", user)
        : null;

    /// <summary>Null also where it is empty.</summary>
    public static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static string? OfLocalUser(string user)
    {
        try
        {
            return File.ReadLines("/etc/passwd")
                .Select(line => line.Split(':'))
                .FirstOrDefault(columns => columns.Length > HomeColumn && columns[0] == user)?[HomeColumn];
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            return null;
        }
    }
}
