using System.Runtime.Intrinsics.X86;

namespace XciMount.EndToEnd.Mounts;

public sealed class FasterBuildTests : MountTest
{
    private static readonly string s_best = Avx512BW.IsSupported ? "bin/x86-64-v4/xcimount" : "bin/xcimount";

    public FasterBuildTests() => Sh("""cp -r "$(dirname "$XCIMOUNT")" bin""");

    [Theory]
    [InlineData("bin/xcimount game.xci mnt")]
    [InlineData("bin/xcimount -f game.xci mnt &>/dev/null &")]
    public void Mount_IsServedByTheBestBuildForTheProcessor(string command) => Assert.Equal(Box.At(s_best), ServerAfter(command));

    [Theory]
    [InlineData("export DOTNET_EnableAVX512=0")]
    [InlineData("find bin -path '*/x86-64-v4/xcimount' -exec chmod -x {} +")]
    public void FasterBuildThatMayNotRun_LeavesTheMountToTheFirst(string hindrance) =>
        Assert.Equal(Box.At("bin/xcimount"), ServerAfter($"{hindrance}; bin/xcimount game.xci mnt"));

    private string ServerAfter(string command)
    {
        Sh(command);
        Sandbox.WaitUntil(() => Box.Mounts().Length > 0, "it has mounted");
        Assert.Equal("Hello.", Sh("cat mnt/$ROMFS/hello.txt"));
        return Sh($"readlink /proc/{Assert.Single(Box.Processes())}/exe");
    }
}
