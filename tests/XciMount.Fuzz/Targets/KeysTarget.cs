using System.Text;
using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Keys;
using XciMount.Sources;
using XciMount.Storage;

namespace XciMount.Fuzz.Targets;

/// <summary>Key files, title-key lists, and the names of split dumps. An input that starts with a slash is a list of file names.</summary>
internal sealed class KeysTarget(Workspace workspace) : Target
{
    private const string RightsId = "0100aaaabbbb08000000000000000000";

    public override IEnumerable<byte[]> Seeds()
    {
        TestKeys keys = TestKeys.Default with { MasterKeyCount = 1 };
        string derived = keys.KeyFile(KeyFileForm.DerivedOnly);
        string[] texts =
        [
            keys.KeyFile(KeyFileForm.MastersOnly), "; comment\r\n" + derived.Replace(" = ", ",0x").ToUpperInvariant(),
            $"id|rightsId|key\n{RightsId[..16]}|{RightsId}|{new string('7', 32)}\n# {RightsId} = 0x{RightsId}",
            "/a.xc0/a.XC1/._a.xc0", "/a.xci.001/a.xci.002/b.ns0", "/00/01/02", "/a.xci.00/a.xci.01",
        ];
        return texts.Select(Encoding.UTF8.GetBytes).Append([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(derived)]);
    }

    public override bool Run(byte[] input) => input is [(byte)'/', ..]
        ? OpenParts(Encoding.UTF8.GetString(input))
        : ReadKeys(input) | ReadTitleKeys(input);

    private static bool ReadTitleKeys(byte[] input)
    {
        TitleKeyList list = new("title.keys", input);
        Expect.That(list.Find(RightsId).All(key => key.Length == 16), "a title key has the wrong size");
        return list.Find(RightsId).Any() || list.FindFault(RightsId) is not null;
    }

    private static bool ReadKeys(byte[] input)
    {
        KeySet keys = new(new KeyFile("prod.keys", input));
        return Expect.TypedErrors(() => Expect.That(keys.HeaderKey().Length == 32, "the header key has the wrong size"))
            & Expect.TypedErrors(() => Expect.That(keys.KeyAreaKey("application", 0).Length == 16, "a key-area key has the wrong size"))
            & Expect.TypedErrors(() => Expect.That(keys.TitleKek(0).Length == 16, "a title KEK has the wrong size"))
            & keys.CardInfoKey is { Length: 16 };
    }

    private bool OpenParts(string names)
    {
        string folder = Directory.CreateDirectory(Path.Join(workspace.Folder, "parts")).FullName;
        string[] paths = [.. names.Split('/', StringSplitOptions.RemoveEmptyEntries).Take(6).Select(name => Path.Join(folder, name))];
        try
        {
            Array.ForEach(paths, TryCreate);
            return paths.Append(folder).Select(Open).ToList().Contains(true);
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static bool Open(string path)
    {
        Expect.That(SplitSet.FirstPartFor(path) != Path.GetFileName(path), "a part is said to come after itself");
        return Expect.TypedErrors(() =>
        {
            using SourcePool pool = new();
            ImageFile file = ImageFile.Open(SplitSet.Find(path), Path.GetFileName(path), pool);
            Expect.That(file.Length == file.PartCount && Expect.SteadyReads(file), "the parts do not add up");
        });
    }

    private static void TryCreate(string path)
    {
        try
        {
            File.WriteAllBytes(path, [1]);
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            // No file can have this name, but a user can still type it.
        }
    }
}
