using System.IO.Pipes;
using Microsoft.Win32.SafeHandles;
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
    [
        "named.keys", "home/.switch/prod.keys", "home/.switch/keys.txt", "config/xcimount/prod.keys",
        "caller/.switch/prod.keys", "caller/.switch/keys.txt", "caller/.config/xcimount/prod.keys",
    ];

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

    [Fact]
    public void KeySearch_FindsWhatARunWouldRead() => InOwnEnvironment(() =>
    {
        Assert.Null(KeySearch.Find());
        Assert.Equal(Save("home/.switch/prod.keys", ""), KeySearch.UsualPlace);
        Assert.Equal(KeySearch.UsualPlace, KeySearch.Find());
    });

    [Fact]
    public void ProgramsFolder_IsSearchedLast() => InOwnEnvironment(() => Assert.EndsWith(
        Path.Join(AppContext.BaseDirectory, "prod.keys"), Assert.Throws<KeyException>(() => KeyLocations.LoadKeys(null)).Cause));

    [Fact]
    public void BuildThatWasHandedOverTo_LooksBesideTheOneThatWasStarted() =>
        Assert.Equal("/opt/xcimount", KeyLocations.ProgramFolder("/opt/xcimount/x86-64-v4/"));

    [Fact]
    public void SudoThatNamesOnlyTheUser_LeadsToThatAccountsHome() => InOwnEnvironment(() =>
    {
        Environment.SetEnvironmentVariable("SUDO_HOME", null);
        Environment.SetEnvironmentVariable("SUDO_USER", "root");
        Assert.Equal("/root", HomeFolders.OfSudoCaller);
        Environment.SetEnvironmentVariable("SUDO_USER", "from-a-directory-server");
        Assert.Equal("/home/from-a-directory-server", HomeFolders.OfSudoCaller);
    });

    [Fact]
    public void TitleKeysInTheDefaultPlaces_CountOnlyWhileNoneLiesBesideTheKeyFile() => InOwnEnvironment(() =>
    {
        string[] lists = [Save("home/.switch/title.keys", ""), Save("caller/.config/xcimount/title.keys", "")];
        string keys = PathFor("elsewhere/prod.keys");
        Assert.Equal(lists, KeyLocations.FindTitleKeys(keys));
        Assert.Equal([Save("elsewhere/title.keys", "")], KeyLocations.FindTitleKeys(keys));
    });

    [Theory]
    [InlineData("/dev/stdin")]
    [InlineData("/dev/fd/63")]
    [InlineData("/proc/self/fd/11")]
    public void KeysFromAPipe_GetTheirTitleKeysFromTheUsualPlace(string keysPath) => InOwnEnvironment(() =>
    {
        Assert.Equal(PathFor("home/.switch/title.keys"), new TitleKeyLists(given: null, keysPath).PlaceToAdd);
        Assert.Equal([Save("home/.switch/title.keys", "")], KeyLocations.FindTitleKeys(keysPath));
    });

    [Fact]
    public void TitleKeysFromAPipe_AreNotWhereAKeyShouldBeAdded() => InOwnEnvironment(() =>
    {
        using AnonymousPipeServerStream pipe = new(PipeDirection.Out);
        using SafePipeHandle readingEnd = pipe.ClientSafePipeHandle;
        string link = File.CreateSymbolicLink(PathFor("list"), $"/proc/self/fd/{pipe.GetClientHandleAsString()}").FullName;
        pipe.Dispose();
        Assert.Equal(PathFor("title.keys"), new TitleKeyLists(TitleKeyList.Load(link), KeysPath).PlaceToAdd);
    });

    private void InOwnEnvironment(Action test)
    {
        (string Name, string Value)[] variables =
        [
            ("XCIMOUNT_KEYS", "named.keys"), ("HOME", "home"), ("USERPROFILE", "home"), ("XDG_CONFIG_HOME", "config"),
            ("SUDO_USER", "caller"), ("SUDO_HOME", "caller"),
        ];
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
