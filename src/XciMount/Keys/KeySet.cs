using XciMount.Crypto;
using XciMount.Faults;

namespace XciMount.Keys;

/// <summary>The user's keys. One that the file gives outright wins; the others are derived from master keys.</summary>
internal sealed class KeySet(KeyFile file)
{
    private const int KeySize = 16;
    private const int ModulusSize = 0x100;

    /// <summary>The key of the card info. It is optional, so a malformed one counts as absent.</summary>
    public byte[]? CardInfoKey => FindOptional("xci_header_key", KeySize) ?? FindOptional("xci_header_key_00", KeySize);

    public static string KeyAreaKeyName(string kind, int generation) => $"key_area_key_{kind}_{generation:x2}";

    public static string TitleKekName(int generation) => $"titlekek_{generation:x2}";

    /// <exception cref="KeyException">
    /// It is malformed, or neither given nor derivable. So for all keys below.
    /// </exception>
    public byte[] HeaderKey() => Require("header_key", 2 * KeySize, () =>
        Kek(0, "header_kek_source") is { } kek && file.Find("header_key_source", 2 * KeySize) is { } source
            ? AesBlocks.DecryptEcb(kek, source)
            : null);

    /// <param name="kind">application, ocean or system.</param>
    public byte[] KeyAreaKey(string kind, int generation) =>
        Require(KeyAreaKeyName(kind, generation), KeySize, () => Kek(generation, $"key_area_key_{kind}_source"));

    public byte[] TitleKek(int generation) =>
        Require(TitleKekName(generation), KeySize, () => Unwrap(generation, "titlekek_source"));

    /// <summary>An RSA modulus, or null if the file lacks it. nstool may leave generation 00 out of the name.</summary>
    public byte[]? Modulus(string name) =>
        file.Find(name, ModulusSize) ?? file.Find(name.Replace("_00_", "_"), ModulusSize);

    private byte[] Require(string name, int length, Func<byte[]?> derive) =>
        file.Find(name, length) ?? derive()
            ?? throw new KeyException($"{name} is not in {file.Path} and cannot be derived from it", Remedy());

    // An empty file, an archive or a title.keys is the wrong file, and no newer dump would help.
    private string Remedy() => file.Has(name => name.Contains("_key", StringComparison.OrdinalIgnoreCase))
        ? "Dump the keys again from your console, on a system version at least as new as the game."
        : "That file has no \"name = hex\" line of a console key. Name the prod.keys of your console with --keys FILE.";

    private byte[]? FindOptional(string name, int length)
    {
        try
        {
            return file.Find(name, length);
        }
        catch (KeyException)
        {
            return null;
        }
    }

    private byte[]? Kek(int generation, string source) =>
        Unwrap(generation, "aes_kek_generation_source", source, "aes_key_generation_source");

    // Starting from a master key, each source is decrypted with the result of the step before.
    private byte[]? Unwrap(int generation, params ReadOnlySpan<string> sources)
    {
        byte[]? key = file.Find($"master_key_{generation:x2}", KeySize);
        foreach (string name in sources)
        {
            key = key is not null && file.Find(name, KeySize) is { } source ? AesBlocks.DecryptEcb(key, source) : null;
        }

        return key;
    }
}
