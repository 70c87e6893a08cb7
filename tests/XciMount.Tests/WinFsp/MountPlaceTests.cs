using XciMount.WinFsp;

namespace XciMount.Tests.WinFsp;

public sealed class MountPlaceTests
{
    [Theory]
    [InlineData("x:", "X:", "X:", true)]
    [InlineData(@"X:\", "X:", "X:", true)]
    [InlineData("x://", "X:", "X:", true)]
    [InlineData("X:\"", "X:", "X:", true)]
    [InlineData(@"\\.\x:\", @"\\.\X:", "X:", true)]
    [InlineData(@"\\?\X:", "X:", "X:", true)]
    [InlineData(@"D:\My games\", @"D:\My games", @"D:\My games", false)]
    [InlineData("D:\\My games\"", @"D:\My games", @"D:\My games", false)]
    [InlineData(@"\\?\D:\game\", @"D:\game", @"D:\game", false)]
    [InlineData(@"\\.\D:\game\", @"\\.\D:\game", @"D:\game", false)]
    [InlineData("mounts/game/", @"C:\here\mounts\game", @"C:\here\mounts\game", false)]
    [InlineData("x", @"C:\here\x", @"C:\here\x", false)]
    public void TypedPlace_IsSpelledForWinFsp(string typed, string text, string path, bool isDrive)
    {
        MountPlace place = MountPlace.Parse(typed, FullPath);
        Assert.Equal((text, path, isDrive), (place.Text, place.Path, place.IsDrive));
    }

    [Theory]
    [InlineData(null)]
    [InlineData("")]
    [InlineData("*:")]
    [InlineData(@"*:\")]
    public void NoPlaceOrAStar_MeansAnyLetter(string? typed) => Assert.Null(MountPlace.Parse(typed, FullPath));

    private static string FullPath(string path) => path.Contains(':') ? path : $@"C:\here\{path}";
}
