using XciMount.CardWriter;
using XciMount.Jobs;
using XciMount.Keys;
using XciMount.Libraries;
using XciMount.Reports;
using XciMount.Verification;

namespace XciMount.Tests.Verification;

public abstract class VerifierTestBase : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("xcimount-test-").FullName;

    protected static FileSet Files { get; } = new()
    {
        { "first.bin", MadeUp.Bytes(100_000, 1) },
        { "data/middle.bin", MadeUp.Bytes(100_000, 2) },
        { "data/empty", "" },
        { "data/last.bin", MadeUp.Compressible(300_000, 3) },
    };

    protected static TitleSpec Game { get; } = new() { Base = new(Files) };

    protected string KeyFile { get; set; } = TestKeys.Default.KeyFile();

    protected WorkProgress Progress { get; } = new();

    public void Dispose()
    {
        Directory.Delete(_folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static BuiltImage CardOf(BuiltTitle title) => CardSpec.Of(title.Entries).Build();

    protected static byte[] Flipped(BuiltImage image, long offset)
    {
        byte[] bytes = image.ToArray();
        bytes[offset] ^= 1;
        return bytes;
    }

    protected static (CheckKind Kind, string Path)[] With(Outcome outcome, VerifyReport report) =>
        [.. report.Checks.Where(check => check.Outcome == outcome).Select(check => (check.Kind, check.Path)).Distinct()];

    protected static void AssertDamaged(VerifyReport report, params (CheckKind Kind, string Path)[] expected)
    {
        Assert.Equal(expected.Order(), With(Outcome.Damaged, report).Order());
        Assert.Equal(report.Checks.Count(check => check.Outcome == Outcome.Damaged), report.Damaged);
    }

    protected static void AssertUnchecked(VerifyReport report, CheckKind kind, string path)
    {
        Assert.Contains((kind, path), With(Outcome.Unchecked, report));
        Assert.DoesNotContain((kind, path), With(Outcome.Good, report));
    }

    protected VerifyReport Verify(BuiltImage image) => Verify(image.ToArray());

    protected VerifyReport Verify(byte[] image, byte[]? with = null, CancellationToken cancellation = default)
    {
        ImageOptions options = new(Save("game.xci", image))
        {
            KeysPath = Save("prod.keys", System.Text.Encoding.UTF8.GetBytes(KeyFile)),
            With = with is null ? [] : [Save("other.nsp", with)],
        };
        return Verifier.Verify(options, Progress, cancellation);
    }

    private string Save(string name, byte[] content)
    {
        string path = Path.Join(_folder, name);
        File.WriteAllBytes(path, content);
        return path;
    }
}
