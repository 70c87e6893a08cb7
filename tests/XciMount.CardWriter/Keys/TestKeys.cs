namespace XciMount.CardWriter;

public enum KeyFileForm
{
    Full,
    MastersOnly,
    DerivedOnly,
}

public enum KeyAreaKind
{
    Application,
    Ocean,
    System,
}

/// <summary>Made-up master keys and sources, and all that the console derives from them.</summary>
/// <param name="Seed">Another seed gives keys that open nothing of this one's.</param>
public sealed record TestKeys(int Seed = 0)
{
    private static readonly string[] KeyAreaNames = ["application", "ocean", "system"];

    public static TestKeys Default { get; } = new();

    /// <summary>How many master keys the key file lists, from 00. An NCA may use any.</summary>
    public int MasterKeyCount { get; init; } = 0x14;

    public byte[] HeaderKey => Ciphers.DecryptEcb(Kek(0, "header_kek_source"), Root("header_key_source", 32));

    public byte[] XciHeaderKey => Root("xci_header_key");

    public byte[] MasterKey(int revision) => Root($"master_key_{revision:x2}");

    public byte[] KeyAreaKey(KeyAreaKind kind, int revision) => Kek(revision, $"key_area_key_{KeyAreaNames[(int)kind]}_source");

    public byte[] TitleKek(int revision) => Ciphers.DecryptEcb(MasterKey(revision), Root("titlekek_source"));

    /// <summary>The text of a <c>title.keys</c> for those of the entries that have a rights ID.</summary>
    public static string TitleKeysFile(IEnumerable<ImageEntry> entries) => string.Concat(entries
        .Select(entry => entry.Nca?.Rights)
        .OfType<TitleRights>()
        .Select(rights => Line(rights.Name, rights.EncryptedTitleKey))
        .Distinct());

    /// <summary>The text of a <c>prod.keys</c>, less the keys whose names <paramref name="omit"/> picks.</summary>
    public string KeyFile(
        KeyFileForm form = KeyFileForm.Full, bool xciHeaderKey = true, bool moduli = false, Func<string, bool>? omit = null) =>
        string.Concat(Named(form, xciHeaderKey, moduli)
            .Where(key => omit?.Invoke(key.Key) != true)
            .Select(key => Line(key.Key, key.Value)));

    public IReadOnlyDictionary<string, byte[]> Named(KeyFileForm form = KeyFileForm.Full, bool xciHeaderKey = true, bool moduli = false)
    {
        SortedDictionary<string, byte[]> keys = new(StringComparer.Ordinal);
        if (form != KeyFileForm.DerivedOnly)
        {
            AddMastersAndSources(keys);
        }

        if (form != KeyFileForm.MastersOnly)
        {
            AddDerived(keys);
        }

        if (xciHeaderKey)
        {
            keys["xci_header_key"] = XciHeaderKey;
        }

        if (moduli)
        {
            keys["xci_header_sign_key_modulus"] = Signer.CardHeader.Modulus;
            keys["xci_cert_sign_key_modulus"] = Signer.CardCertificate.Modulus;
            keys["nca_header_sign_key_00_modulus"] = Signer.NcaHeader[0].Modulus;
            keys["nca_header_sign_key_01_modulus"] = Signer.NcaHeader[1].Modulus;
        }

        return keys;
    }

    internal byte[] Root(string name, int length = 16) => MadeUp.Bytes(length, $"{Seed} {name}");

    private static string Line(string name, byte[] value) => $"{name} = {Convert.ToHexStringLower(value)}\n";

    private void AddMastersAndSources(SortedDictionary<string, byte[]> keys)
    {
        string[] sources = ["aes_kek_generation", "aes_key_generation", "header_kek", "titlekek"];
        foreach (string name in sources.Concat(KeyAreaNames.Select(kind => $"key_area_key_{kind}")))
        {
            keys[$"{name}_source"] = Root($"{name}_source");
        }

        keys["header_key_source"] = Root("header_key_source", 32);
        for (int revision = 0; revision < MasterKeyCount; revision++)
        {
            keys[$"master_key_{revision:x2}"] = MasterKey(revision);
        }
    }

    private void AddDerived(SortedDictionary<string, byte[]> keys)
    {
        keys["header_key"] = HeaderKey;
        for (int revision = 0; revision < MasterKeyCount; revision++)
        {
            keys[$"titlekek_{revision:x2}"] = TitleKek(revision);
            foreach (KeyAreaKind kind in Enum.GetValues<KeyAreaKind>())
            {
                keys[$"key_area_key_{KeyAreaNames[(int)kind]}_{revision:x2}"] = KeyAreaKey(kind, revision);
            }
        }
    }

    private byte[] Kek(int revision, string source) =>
        new[] { "aes_kek_generation_source", source, "aes_key_generation_source" }
            .Aggregate(MasterKey(revision), (key, name) => Ciphers.DecryptEcb(key, Root(name)));
}
