using System.Text.Json;

namespace XciMount.EndToEnd.Commands;

/// <summary>A sandbox that holds game.xci: a title with an update and DLC.</summary>
public abstract class CommandTestBase : IDisposable
{
    protected CommandTestBase() => Card.Save(Box.At("game.xci"));

    protected static FileSet Files { get; } = new()
    {
        { "b.txt", "base\n" },
        { "big.bin", MadeUp.Bytes(1_200_000, 1) },
        { "A/one.txt", "one\n" },
        { "A/sub/two.txt", "two\n" },
    };

    protected static BuiltTitle Title { get; } = new TitleSpec
    {
        Base = new(Files),
        Updates = [new(Files.With("b.txt", "updated\n"))],
        Dlc = [new(new() { { "extra.txt", "extra\n" } })],
    }.Build();

    protected static BuiltImage Card { get; } = CardSpec.Of(Title.Entries).Build();

    protected static string RomFs { get; } = Card.PathOf(Title.Base.RomFs);

    private protected Sandbox Box { get; } = new() { Variables = { ["TERM"] = "xterm", ["SHELL"] = "/bin/sh" } };

    public void Dispose()
    {
        Box.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static string[] Lines(string text) => text.TrimEnd('\n').Split('\n');

    private protected static JsonElement Parse(RunResult result) => JsonElement.Parse(result.OutputBytes);

    /// <summary>Runs a command line that bash splits.</summary>
    private protected RunResult Run(string arguments) => Box.Shell($"\"$XCIMOUNT\" {arguments}");

    /// <summary>Runs a script on a pseudo-terminal of 80 columns. The output is all that the terminal got.</summary>
    private protected RunResult OnTerminal(string script)
    {
        File.WriteAllText(Box.At("script.sh"), $"stty cols 80 rows 24 -onlcr\n{script}");
        return Box.Run("script", "-qec", "bash -eu script.sh", "/dev/null");
    }

    /// <summary>Runs a script that may mount, in a namespace of its own.</summary>
    private protected RunResult WithPrivateMounts(string script) =>
        Box.Run("unshare", Environment.IsPrivilegedProcess ? "-m" : "-rm", "bash", "-euo", "pipefail", "-c", script);

    /// <summary>Writes bad.xci, in which the base's big.bin is damaged.</summary>
    protected void SaveDamagedCard()
    {
        byte[] bytes = Card.ToArray();
        bytes[Card.OffsetOf(Title.Base.RomFs, "big.bin", 700_000)] ^= 1;
        File.WriteAllBytes(Box.At("bad.xci"), bytes);
    }

    /// <summary>Locks the update's program.</summary>
    protected void RemoveTitleKek() =>
        File.WriteAllText(Box.KeysPath, TestKeys.Default.KeyFile(KeyFileForm.DerivedOnly, omit: name => name == "titlekek_00"));

    protected void SaveCard(string name, params TitleSpec[] titles) =>
        CardSpec.Of(titles.SelectMany(title => title.Build().Entries)).Build().Save(Box.At(name));
}
