using XciMount.CardWriter;
using XciMount.Formats.Nca;
using XciMount.Keys;
using XciMount.Libraries;
using XciMount.Storage;

namespace XciMount.Fuzz;

/// <summary>A folder with made-up keys, for the parsers that are reached through a path.</summary>
internal sealed class Workspace
{
    private static readonly byte[] s_base =
        new NcaSpec { Sections = [SectionSpec.RomFs(new() { { "a", MadeUp.Bytes(0x1000) } })] }.Build().Data.ToArray();

    public Workspace(string folder)
    {
        Folder = Directory.CreateDirectory(folder).FullName;
        KeysPath = Path.Join(Folder, "prod.keys");
        File.WriteAllText(KeysPath, (TestKeys.Default with { MasterKeyCount = 1 }).KeyFile(KeyFileForm.DerivedOnly));
        Keys = new KeyRing(KeysPath, null);
    }

    public string Folder { get; }

    public string KeysPath { get; }

    public KeyRing Keys { get; }

    /// <summary>Saves the image in place of the one before.</summary>
    public ImageOptions Save(byte[] image)
    {
        string path = Path.Join(Folder, "image");
        using FileStream file = File.OpenWrite(path);
        file.Write(image);
        file.SetLength(image.Length);
        return new ImageOptions(path) { KeysPath = KeysPath };
    }

    public ContentArchive? OpenNca(byte[] bytes, bool verify)
    {
        MemoryStorage stored = new(bytes);
        return NcaHeader.TryRead(stored, Keys.HeaderCipher) is { } header
            ? new ContentArchive(stored, header, new NcaContext(Keys, new SectorCache(1 << 18), verify) { FindBase = FindBase })
            : null;
    }

    /// <summary>The NCA as plaintext, in which a mutation reaches the field that it hits.</summary>
    public byte[] Decrypt(BuiltNca nca)
    {
        IStorage plain = FlatFiles.Plaintext(OpenNca(nca.Data.ToArray(), verify: false));
        return plain.ReadBytes(0, (int)plain.Length);
    }

    // Every patch applies to the same small RomFS.
    private BaseNca FindBase(NcaHeader patch) => new(() => OpenNca(s_base, verify: false));
}
