using System.IO.Compression;

namespace XciMount.CardWriter;

public enum NacpLanguage
{
    AmericanEnglish,
    BritishEnglish,
    Japanese,
    French,
    German,
    LatinAmericanSpanish,
    Spanish,
    Italian,
    Dutch,
    CanadianFrench,
    Portuguese,
    Russian,
    Korean,
    TraditionalChinese,
    SimplifiedChinese,
    BrazilianPortuguese,
    Polish,
    Thai,
}

/// <summary>A title's name in one language. Languages past the sixteenth fit only in the deflated form.</summary>
public sealed record NacpName(string Name, string Publisher = "Made-up Games", NacpLanguage Language = NacpLanguage.AmericanEnglish);

public sealed record NacpSpec(IReadOnlyList<NacpName> Names)
{
    private const int EntrySize = 0x300;

    public string DisplayVersion { get; init; } = "1.0.0";

    public bool Deflated { get; init; }

    /// <summary>Gives each language an icon; they differ by language and display version.</summary>
    public bool Icons { get; init; } = true;

    public Action<byte[]>? Mutate { get; init; }

    public byte[] ToBytes()
    {
        byte[] nacp = new byte[0x4000];
        byte[] names = new byte[EntrySize * (Deflated ? 32 : 16)];
        foreach (NacpName name in Names)
        {
            names.Put(EntrySize * (int)name.Language, name.Name);
            names.Put((EntrySize * (int)name.Language) + 0x200, name.Publisher);
        }

        if (Deflated)
        {
            byte[] packed = Deflate(names);
            nacp.Put16(0, packed.Length);
            nacp.Put(2, packed);
            nacp[0x3215] = 1;
        }
        else
        {
            nacp.Put(0, names);
        }

        nacp.Put32(0x302C, Names.Aggregate(0L, (mask, name) => mask | (1L << (int)name.Language)));
        nacp.Put(0x3060, DisplayVersion);
        return nacp.Mutated(Mutate);
    }

    /// <summary>The content of a control NCA's RomFS.</summary>
    public FileSet ToFiles()
    {
        FileSet files = new() { { "control.nacp", ToBytes() } };
        foreach (NacpName name in Names.Where(_ => Icons))
        {
            files.Add($"icon_{name.Language}.dat", IconWriter.Write($"{name} {DisplayVersion}"));
        }

        return files;
    }

    private static byte[] Deflate(byte[] data)
    {
        using var packed = new MemoryStream();
        using (var stream = new DeflateStream(packed, CompressionLevel.Optimal))
        {
            stream.Write(data);
        }

        return packed.ToArray();
    }
}
