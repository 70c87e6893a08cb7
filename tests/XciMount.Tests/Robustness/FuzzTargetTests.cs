using XciMount.Fuzz;

namespace XciMount.Tests.Robustness;

/// <summary>Keeps the fuzzer's targets working: a seed that no longer parses would leave it searching in vain.</summary>
public sealed class FuzzTargetTests : RobustnessTest
{
    public static TheoryData<string> Names => [.. Target.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void EachSeed_SurvivesPackingAndParses(string name)
    {
        Target target = Target.Create(name, Workspace);
        Assert.NotEmpty(target.Seeds());
        Assert.All(target.Seeds(), seed =>
        {
            Assert.Equal(seed, ZeroRuns.Unpack(ZeroRuns.Pack(seed)));
            Assert.True(target.Run(seed));
        });
        Assert.False(target.Run([]));
    }
}
