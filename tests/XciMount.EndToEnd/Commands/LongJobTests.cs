namespace XciMount.EndToEnd.Commands;

/// <summary>Signals and progress. Each test stops the job under way, so that none depends on how fast it is.</summary>
public sealed class LongJobTests(LongJobTests.LargeImage image) : CommandTestBase, IClassFixture<LongJobTests.LargeImage>
{
    private const string Progress = @"\d+% of 256\.\d MiB, [\d.]+ (.i)?B/s, \d+:\d\d left";

    [Theory]
    [InlineData("INT", 130)]
    [InlineData("TERM", 143)]
    [InlineData("HUP", 129)]
    public void InterruptedExtraction_LeavesNoPartialFile(string signal, int status)
    {
        RunResult result = Box.Shell(UnderWay("extract", "out romfs", $"kill -{signal} $job")).Expect(status);

        Assert.Contains("interrupted. Run the same command again", result.Error);
        Assert.Empty(Directory.GetFiles(Box.At("out/romfs")));
    }

    [Fact]
    public void KilledExtraction_LeavesOnlyAHiddenPartThatTheNextRunRemoves()
    {
        Box.Shell(UnderWay("extract", "out romfs", "kill -KILL $job")).Expect(128 + 9);
        Assert.Matches(@"/\.xcimount-[^/]*\.part$", Assert.Single(Directory.GetFiles(Box.At("out/romfs"))));

        Box.XciMount("extract", image.Path, "out", "romfs").Expect();

        Assert.Equal(LargeImage.Size, new FileInfo(Assert.Single(Directory.GetFiles(Box.At("out/romfs")))).Length);
    }

    [Fact]
    public void InterruptedVerification_GivesNoVerdict() =>
        Assert.Empty(Box.Shell(UnderWay("verify", "", "kill -INT $job")).Expect(130).Output);

    [Theory]
    [InlineData("extract", "out")]
    [InlineData("verify", "--json")]
    public void ProgressInAPipe_IsPlainLinesOnStderr(string command, string rest)
    {
        RunResult result = Box.Shell(UnderWay(command, rest, "sleep 2.1")).Expect();

        Assert.Matches($"(?m)^{command}ing: {Progress}$", result.Error);
        Assert.DoesNotContain(result.Error, character => character is '\e' or '\r');
        Assert.DoesNotContain("left", result.Output);
    }

    [Theory]
    [InlineData("extract", "out", "")]
    [InlineData("verify", "", "1")]
    public void ProgressOnATerminal_IsABarThatGivesTheCursorBack(string command, string rest, string noColor)
    {
        Box.Variables["NO_COLOR"] = noColor;

        string shown = OnTerminal(UnderWay(command, rest, "sleep 0.2")).Expect().Output;

        Assert.Matches($"━.*{command}ing: {Progress}", shown);
        Assert.Equal(noColor.Length == 0, shown.Contains("\e[36m"));
        Assert.True(shown.LastIndexOf("\e[?25h", StringComparison.Ordinal) > shown.LastIndexOf("\e[?25l", StringComparison.Ordinal));
        Assert.DoesNotContain("\e=", shown);
    }

    // Stops the job once it has read far more than starting up takes. At the lowest priority it cannot outrun the loop.
    private string UnderWay(string command, string rest, string whileStopped) => $$"""
        DOTNET_PROCESSOR_COUNT=1 nice -n 19 env --default-signal "$XCIMOUNT" {{command}} '{{image.Path}}' {{rest}} &
        job=$!
        bytes=0
        while (( bytes < 16 << 20 )); do read -r _ bytes < /proc/$job/io; done
        kill -STOP $job
        {{whileStopped}}
        kill -CONT $job 2> /dev/null || true
        wait $job
        """;

    public sealed class LargeImage : IDisposable
    {
        public const int Size = 256 << 20;

        public LargeImage() =>
            new NcaSpec { Type = NcaType.Data, Sections = [SectionSpec.RomFs(new() { { "large.bin", new byte[Size] } })] }
                .Build().ToImage().Save(Path);

        public string Path { get; } = System.IO.Path.GetTempFileName();

        public void Dispose() => File.Delete(Path);
    }
}
