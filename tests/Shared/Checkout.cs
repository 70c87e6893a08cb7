namespace XciMount;

internal static class Checkout
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    /// <summary>The executable under test: the release build, unless XCIMOUNT_EXE names another.</summary>
    public static string Executable { get; } =
        Environment.GetEnvironmentVariable("XCIMOUNT_EXE") ?? Path.Join(Root, "artifacts", "bin", "xcimount");

    private static string FindRoot(string folder) =>
        File.Exists(Path.Join(folder, "XciMount.sln")) ? folder : FindRoot(Directory.GetParent(folder).FullName);
}
