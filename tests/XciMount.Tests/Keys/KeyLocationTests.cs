using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Keys;
using XciMount.Libraries;
using XciMount.Tests.Support;

namespace XciMount.Tests.Keys;

/// <summary>These change the environment of the process, so they run alone.</summary>
[Collection(nameof(KeyLocationTests))]
[CollectionDefinition(nameof(KeyLocationTests), DisableParallelization = true)]
public sealed class KeyLocationTests : ImageTest
{
    private static readonly string[] s_places =
        ["named.keys", "home/.switch/prod.keys", "home/.switch/keys.txt", "config/xcimount/prod.keys"];

    [Fact]
    public void DefaultPlaces_AreTriedInOrder() => InOwnEnvironment(() =>
    {
        foreach (string place in Enumerable.Reverse(s_places))
        {
            Assert.Equal(Save(place, ""), KeyLocations.LoadKeys(null).Path);
        }
    });

    [Fact]
    public void UnsetConfigHome_MeansDotConfig() => InOwnEnvironment(() =>
    {
        Environment.SetEnvironmentVariable("XDG_CONFIG_HOME", null);
        Assert.Equal(Save("home/.config/xcimount/prod.keys", ""), KeyLocations.LoadKeys(null).Path);
    });

    [Fact]
    public void NoKeyFile_IsAnErrorThatNamesEveryPlaceButRawNeedsNone() => InOwnEnvironment(() =>
    {
        ImageOptions options = Options(DemoCard.Build()) with { KeysPath = null };
        string message = Assert.Throws<KeyException>(() => Open(options)).Message;
        Assert.All(s_places, place => Assert.Contains(PathFor(place), message));
        Assert.Empty(Open(options with { View = View.Raw }).Problems);
    });

    [Fact]
    public void GivenFile_IsTheOnlyOneRead() => InOwnEnvironment(() =>
    {
        Array.ForEach(s_places, place => Save(place, TestKeys.Default.KeyFile()));
        ImageOptions options = Options(DemoCard.Build());
        string Refusal(string path) => Assert.Throws<KeyException>(() => Open(options with { KeysPath = path })).Message;

        Assert.Empty(Open(options with { KeysPath = null }).Problems);
        Assert.Contains("absent.keys cannot be read: it does not exist", Refusal(PathFor("absent.keys")));
        Assert.Contains("header_key is not in", Refusal(Save("empty.keys", "")));
        Assert.Contains("it is a folder", Refusal(Folder));
    });

    private void InOwnEnvironment(Action test)
    {
        (string Name, string Value)[] variables =
            [("XCIMOUNT_KEYS", "named.keys"), ("HOME", "home"), ("USERPROFILE", "home"), ("XDG_CONFIG_HOME", "config")];
        (string Name, string? Value)[] before =
            [.. variables.Select(variable => (variable.Name, Environment.GetEnvironmentVariable(variable.Name)))];
        try
        {
            Array.ForEach(variables, variable => Environment.SetEnvironmentVariable(variable.Name, PathFor(variable.Value)));
            test();
        }
        finally
        {
            Array.ForEach(before, variable => Environment.SetEnvironmentVariable(variable.Name, variable.Value));
        }
    }
}
