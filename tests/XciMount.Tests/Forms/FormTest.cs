using XciMount.CardWriter;
using XciMount.Forms;
using XciMount.Images;
using XciMount.Storage;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Forms;

public abstract class FormTest : ImageTest
{
    protected const long CardSize = 998_244_352;

    protected static IReadOnlyList<CardWriter.ImageEntry> Game { get; } = [.. Samples.Game().Build().Entries];

    /// <summary>A card with files in every partition but <c>normal</c>, and no certificate.</summary>
    protected static CardSpec Card { get; } = new(
    [
        new("update", [Samples.DataNca(new SectionSpec(SectionFormat.RomFs, Samples.Flat(7))).Build()]),
        new("logo", [new("odd.gif", MadeUp.Bytes(0x321, 1)), new("tiny.png", MadeUp.Bytes(5, 2))]),
        new("normal", []),
        new("secure", Game),
    ])
    {
        Certificate = false,
    };

    protected static NczSpec Compression(bool isSolid) => isSolid ? NczSpec.Solid : NczSpec.Block;

    private protected static byte[] BytesOf(IStorage storage) => storage.ReadBytes(0, (int)storage.Length);

    private protected FormSource SourceOf(Blob dump) => SourceAt(Options(dump).Path);

    private protected FormSource SourceAt(string path) => ImageSource.Of(Open(Options(path)).Library.Images[0].Open());

    private protected PlainImage PlainOf(Blob dump) => PlainImage.Of(SourceOf(dump));
}
