using XciMount.WinFsp;

namespace XciMount.Tests.WinFsp;

/// <summary>What a volume is called on the network, and whom it admits.</summary>
public sealed class VolumeIdentityTests
{
    [Theory]
    [InlineData("Lantern Island", "Lantern Island")]
    [InlineData("Île: 灯台 [EU]", "Île 灯台 EU")]
    [InlineData("a\\b/c\nd...", "a b c d")]
    [InlineData("?*", "Game")]
    public void Share_IsTheLabelWithoutWhatWindowsForbids(string label, string share) =>
        Assert.Equal($@"\XciMount-12\{share}", NetworkName.Of(label, processId: 12));

    [Fact]
    public void LongShare_IsCutBetweenCharacters() =>
        Assert.Equal($@"\XciMount-12\{new string('a', 79)}", NetworkName.Of($"{new string('a', 79)}🌊b", processId: 12));

    [Theory]
    [InlineData(null, "")]
    [InlineData("S-1-5-21-1000", "")]
    [InlineData("S-1-5-21-1001", "(A;;FRFX;;;S-1-5-21-1001)")]
    public void Descriptor_AlsoAdmitsAnotherUserAtTheDesktop(string? desktopUser, string added) => Assert.Equal(
        $"O:SYG:SYD:P(A;;FRFX;;;S-1-5-21-1000){added}(A;;FRFX;;;SY)", VolumeSecurity.Describe("S-1-5-21-1000", desktopUser));
}
