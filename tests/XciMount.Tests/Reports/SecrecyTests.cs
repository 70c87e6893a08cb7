using System.Text;
using XciMount.CardWriter;
using XciMount.Jobs;
using XciMount.Libraries;
using XciMount.Mounting;
using XciMount.Reports;
using XciMount.Tests.Support;
using XciMount.Tree;
using XciMount.Verification;

namespace XciMount.Tests.Reports;

/// <summary>People paste messages and JSON in public.</summary>
public sealed class SecrecyTests : ImageTest
{
    private static readonly BuiltTitle s_title = Samples.Game().Build();
    private static readonly BuiltImage s_card = (CardSpec.Of(s_title.Entries) with { KeyArea = true, SecondHeader = true }).Build();

    [Theory]
    [InlineData("sound", "")]
    [InlineData("too long", "header_key")]
    [InlineData("too long", "key_area_key_application_00")]
    [InlineData("too long", "titlekek_00")]
    [InlineData("wrong", "header_key")]
    [InlineData("wrong", "key_area_key_application_00")]
    [InlineData("wrong", "titlekek_00")]
    [InlineData("run together", "titlekek_00")]
    public void NoKeyOrCardSecret_AppearsInAnyJsonOrMessage(string state, string name)
    {
        IReadOnlyDictionary<string, byte[]> keys = TestKeys.Default.Named();
        string value = Convert.ToHexStringLower(keys.GetValueOrDefault(name, []));
        string line =
            state switch { "too long" => $"{name} = {value}00", "wrong" => $"{name} = {value[..^2]}{value[..2]}", _ => name + value };
        Save("prod.keys", TestKeys.Default.KeyFile(KeyFileForm.DerivedOnly, omit: key => key == name) + line);

        string told = AllThatIsTold(Options(s_card) with { KeysAreOptional = true });
        Assert.Contains(state == "sound" ? "\"problems\": []" : name, told);
        Assert.All(keys.Values.Concat(SecretsOfTheCard()), secret =>
        {
            Assert.All(secret.Chunk(8).Where(piece => piece.Length == 8), piece =>
                Assert.DoesNotContain(Convert.ToHexString(piece), told, StringComparison.OrdinalIgnoreCase));
            Assert.DoesNotContain(Convert.ToBase64String(secret, 0, 9), told, StringComparison.Ordinal);
        });
    }

    private static IEnumerable<byte[]> SecretsOfTheCard()
    {
        byte[] bytes = s_card.ToArray();
        TitleRights rights = s_title.Updates[0].Program.Rights!;
        BuiltNca[] ncas = [.. s_title.Entries.OfType<BuiltNca>()];

        // The challenge data, the card's title keys, and the certificate's signature, device ID, IV and key.
        return [
            bytes[0x10..0x3C], bytes[0x200..0x240], bytes[0x8000..0x8100], bytes[0x8110..0x8140], rights.EncryptedTitleKey,
            .. ncas.Select(nca => nca.CtrKey), .. ncas.Where(nca => nca.Rights is null).Select(nca => nca.PlainHeader[0x300..0x340])];
    }

    private string AllThatIsTold(ImageOptions options)
    {
        ImageTree tree = Open(options);
        StringBuilder told = new(Encoding.UTF8.GetString(Json.Write(Verifier.Verify(options, new WorkProgress(), CancellationToken.None))));
        told.AppendJoin('\n', tree.Problems);
        FaultLog log = new(tree, line => told.AppendLine(line));
        Queue<Entry> waiting = new([new Entry("", tree.Root)]);
        while (waiting.TryDequeue(out Entry entry))
        {
            told.AppendLine(
                entry.Name.EndsWith(".json", StringComparison.Ordinal) ? Encoding.UTF8.GetString(tree.Bytes(entry.Node)) : entry.Name);
            if (Record.Exception(() => tree.List(entry.Node.Id).ToList().ForEach(waiting.Enqueue)) is { } error)
            {
                log.Report(entry.Node.Id, error);
            }
        }

        return told.ToString();
    }
}
