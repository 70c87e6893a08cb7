using System.Text.RegularExpressions;

namespace XciMount.EndToEnd.Commands;

public sealed class CommandLineTests : CommandTestBase
{
    public static TheoryData<string> Commands => ["mount", "unmount", "info", "ls", "cat", "extract", "verify"];

    [Theory]
    [InlineData("ls --keys my=a:b.keys --view titles game.xci")]
    [InlineData("ls game.xci --keys=my=a:b.keys --view=TITLES")]
    [InlineData("-k my=a:b.keys --view titles ls -- game.xci")]
    [InlineData("ls -qkmy=a:b.keys --view raw --view titles game.xci")]
    [InlineData("ls -qk my=a:b.keys game.xci -oview=titles --cache-size 1.5M")]
    [InlineData("ls -o keys=my=a:b.keys,view=titles,no_verify,,cache-size=0 game.xci")]
    [InlineData(@"ls -o 'keys=a\,b.keys' -o view=titles game.xci")]
    [InlineData("ls -o 'keys=\"a,b.keys\",view=titles' game.xci")]
    public void EveryOptionFormAndPosition_MeansTheSame(string arguments)
    {
        File.Copy(Box.KeysPath, Box.At("a,b.keys"));
        File.Move(Box.KeysPath, Box.At("my=a:b.keys"));

        RunResult result = Run(arguments).Expect();

        Assert.Equal(($"{Title.FolderName}\n", ""), (result.Output, result.Error));
    }

    [Theory]
    [InlineData("-l")]
    [InlineData("info")]
    [InlineData("true")]
    [InlineData("@list")]
    [InlineData("--keys=x")]
    public void ImageWithAnAwkwardName_IsOpenedAfterTwoDashes(string name)
    {
        File.Move(Box.At("game.xci"), Box.At(name));

        Assert.Contains("secure", Lines(Box.XciMount("ls", "--no-verify", "--", name).Expect().Output));
    }

    [Theory]
    [InlineData("inf game.xci", "Did you mean 'info'?")]
    [InlineData("extarct game.xci out", "Did you mean 'extract'?")]
    [InlineData("umount here", "Did you mean 'unmount'?")]
    [InlineData("list game.xci", "Did you mean 'ls'?")]
    [InlineData("frobnicate game.xci out", "'frobnicate' is neither a command nor a file")]
    [InlineData("ls --jsno game.xci", "Did you mean --json?")]
    [InlineData("ls -json game.xci", "Did you mean --json?")]
    [InlineData("ls -r game.xci", "Did you mean -R?")]
    [InlineData("game.xci here --fore", "Did you mean --foreground?")]
    [InlineData("ls --view title game.xci", "Did you mean titles?")]
    [InlineData("ls -o veiw=raw game.xci", "Did you mean view?")]
    [InlineData("cat --json game.xci card.json", "--json is no option of cat")]
    [InlineData("ls --view other game.xci", "none of card, titles, sections, raw")]
    [InlineData("ls --cache-size -1 game.xci", "is not a size")]
    [InlineData("ls game.xci -k", "-k needs a value")]
    [InlineData("ls --keys= game.xci", "--keys needs a value")]
    [InlineData("ls -o keys game.xci", "-o keys needs a value")]
    [InlineData("ls --json=false game.xci", "--json takes no value")]
    [InlineData("ls -l=1 game.xci", "-l takes no value")]
    [InlineData("ls -o no-verify=0 game.xci", "-o no-verify takes no value")]
    [InlineData("ls", "IMAGE is missing")]
    [InlineData("game.xci", "MOUNTPOINT is missing")]
    [InlineData("cat game.xci", "PATH is missing")]
    [InlineData("extract game.xci", "DEST is missing")]
    [InlineData("extract game.xci out ''", "a PATH is empty")]
    [InlineData("info game.xci more", "'more' is one operand too many")]
    public void BadCommandLine_GetsOneLineAndStatus2(string arguments, string expected)
    {
        RunResult result = Run(arguments).Expect(2);

        Assert.Contains(expected, Assert.Single(Lines(result.Error)));
        Assert.Empty(result.Output);
    }

    [Theory]
    [InlineData("info absent.xci", 3, "absent.xci")]
    [InlineData("verify .switch/prod.keys", 3, "prod.keys")]
    [InlineData("ls --with absent.nsp game.xci", 3, "absent.nsp")]
    [InlineData("cat -k absent.keys game.xci card.json", 4, "absent.keys")]
    [InlineData("extract --title-keys absent.keys game.xci out", 4, "absent.keys")]
    public void UnusableFile_IsNamedWithItsStatus(string arguments, int status, string file) =>
        Assert.Matches($"^error: .*{file}", Run(arguments).Expect(status).Error);

    [Fact]
    public void SwitchesInAnOptionList_TakeEffect()
    {
        RemoveTitleKek();

        RunResult result = Run("ls -o json,quiet game.xci").Expect();

        Assert.Equal("card.json", Parse(result)[0].GetProperty("path").GetString());
        Assert.Empty(result.Error);
        Assert.StartsWith("warning: ", Run("ls game.xci").Expect().Error);
    }

    [Fact]
    public void NoArguments_PrintTheHelpToStderrWithStatus2() => Assert.Equal(Run("--help").Expect().Output, Run("").Expect(2).Error);

    [Fact]
    public void Version_NeedsNoOperands() => Assert.Matches(@"^xcimount \d+\.\d+\.\d+\n", Run("-V").Expect().Output);

    [Theory]
    [MemberData(nameof(Commands))]
    public void Help_Fits80ColumnsAndHasExamples(string command)
    {
        string help = Run($"{command} -h").Expect().Output;
        string overview = Run("--help").Expect().Output;

        Assert.Equal(help, Run($"help {command}").Expect().Output);
        Assert.All(Lines(help + overview), line => Assert.InRange(line.Length, 0, 79));
        Assert.Contains(Examples(help)[0], Examples(overview));
    }

    [Theory]
    [InlineData("info")]
    [InlineData("ls")]
    [InlineData("cat")]
    [InlineData("extract")]
    [InlineData("diff")]
    [InlineData("verify")]
    public void HelpExamples_RunAsTheyStand(string command)
    {
        BuiltImage updates = new NspSpec((Title.Spec with { Updates = [.. Title.Spec.Updates, new(Files)] }).Build().Entries).Build();
        updates.Save(Path.Join(Directory.CreateDirectory(Box.At("dumps")).FullName, "all.nsp"));
        string hash = Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(updates.ToArray()));
        File.WriteAllText(Box.At("switch.dat"), $"game ( name All rom ( name all.nsp size {updates.Data.Length} sha256 {hash} ) )");
        CardSpec.Of(Title.Base.Entries).Build().Save(Box.At("base.xci"));
        new NspSpec(Title.Updates[0].Entries).Build().Save(Box.At("update.nsp"));

        Assert.All(Examples(Run($"{command} --help").Output), example => Run(example["xcimount ".Length..]).Expect());
    }

    [Fact]
    public void WithoutLibFuse_OnlyMountFails()
    {
        RunResult result = WithPrivateMounts("""
            for library in $(PATH=$PATH:/sbin:/usr/sbin ldconfig -p | awk '/libfuse3/ { print $NF }'); do
                mount --bind /dev/null "$(realpath "$library")"
            done
            for command in --help --version 'info game.xci' 'ls game.xci' 'cat game.xci card.json' 'extract game.xci out' 'verify game.xci'
            do
                "$XCIMOUNT" $command
            done
            mkdir here
            "$XCIMOUNT" game.xci here
            """).Expect(6);

        Assert.Contains("libfuse", result.Error);
        Assert.Contains("0 damaged", result.Output);
    }

    [Theory]
    [InlineData("--help")]
    [InlineData("info game.xci")]
    [InlineData("ls game.xci")]
    [InlineData("ls --json game.xci")]
    [InlineData("cat game.xci card.json")]
    [InlineData("verify game.xci")]
    public void FullStandardOutput_IsAnError(string arguments) =>
        Assert.Contains("the disk is full", Run($"{arguments} > /dev/full").Expect(1).Error);

    [Fact]
    public void FullStandardError_ChangesNothing()
    {
        Run("extract game.xci out 2> /dev/full").Expect();
        Run("ls absent.xci 2> /dev/full").Expect(3);
    }

    private static string[] Examples(string help) =>
        [.. Regex.Matches(help.Split("Examples:")[1], "^  (xcimount .*)$", RegexOptions.Multiline).Select(match => match.Groups[1].Value)];
}
