using XciMount.Crypto;
using XciMount.Faults;
using XciMount.Keys;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

/// <summary>An NCA: its header, its keys and up to four sections.</summary>
internal sealed class ContentArchive
{
    private AesCtr? _ctr;

    public ContentArchive(IStorage stored, NcaHeader header, NcaContext context)
    {
        Stored = stored;
        Header = header;
        Context = context;
        Sections = [.. header.Sections.Select(section => new NcaSection(this, section))];
    }

    /// <summary>The encrypted NCA, also where the image holds it as an NCZ.</summary>
    public IStorage Stored { get; }

    public NcaHeader Header { get; }

    public NcaContext Context { get; }

    public IReadOnlyList<NcaSection> Sections { get; }

    /// <summary>The key that the sections depend on, named for a message.</summary>
    public string KeyName => Header.RightsId is { } rightsId
        ? $"{KeySet.TitleKekName(Header.KeyGeneration)} or the title key of rights ID {rightsId}"
        : KeySet.KeyAreaKeyName(KeyAreaKeyKind, Header.KeyGeneration);

    private string KeyAreaKeyKind =>
        Header.KeyAreaKeyKind
            ?? throw DamagedDataException.Malformed("the NCA header", "it names an unknown key-area key");

    /// <summary>The first section that is shown under this name.</summary>
    public NcaSection? Section(string name) => Sections.FirstOrDefault(section => section.Name == name);

    /// <exception cref="KeyException">A key or ticket is missing.</exception>
    public AesCtr CtrCipher() =>
        _ctr ??= new AesCtr(Header.RightsId is { } rightsId ? TitleKey(rightsId) : KeyArea().AsSpan(0x20, 0x10));

    /// <summary>Throws if there is no key to try for <see cref="CtrCipher"/>. The NCA is not read.</summary>
    public void RequireCtrKey()
    {
        if (_ctr is null && Header.RightsId is { } rightsId)
        {
            Context.Keys.TitleKeys.Find(rightsId);
            Context.Keys.Keys.TitleKek(Header.KeyGeneration);
            return;
        }

        CtrCipher();
    }

    /// <exception cref="KeyException">A key is missing.</exception>
    public AesXts XtsCipher() => new(KeyArea().AsSpan(0, 0x20));

    private byte[] KeyArea() =>
        AesBlocks.DecryptEcb(
            Context.Keys.Keys.KeyAreaKey(KeyAreaKeyKind, Header.KeyGeneration), Header.EncryptedKeyArea);

    private byte[] TitleKey(string rightsId)
    {
        TitleKeyCandidates candidates = Context.Keys.TitleKeys.Find(rightsId);
        byte[] kek = Context.Keys.Keys.TitleKek(Header.KeyGeneration);
        byte[][] keys = [.. candidates.EncryptedKeys.Select(key => AesBlocks.DecryptEcb(kek, key))];
        if (keys.Length == 1 && candidates.Interruption is null)
        {
            return keys[0];
        }

        // Where none fits, the first stands for all, and the section's own checks say that it fails.
        return TitleKeyTrial.Pick(Stored, Header, keys)
            ?? (candidates.Interruption is { } fault ? throw fault : keys[0]);
    }
}
