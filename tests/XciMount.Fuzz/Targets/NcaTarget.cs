using System.Security.Cryptography;
using XciMount.CardWriter;
using XciMount.Formats;
using XciMount.Formats.Nca;

namespace XciMount.Fuzz.Targets;

/// <summary>The NCA header, the section headers and the hash trees. The input is an NCA, whose header hashes are put right.</summary>
internal class NcaTarget(Workspace workspace) : Target
{
    protected Workspace Workspace => workspace;

    public override IEnumerable<byte[]> Seeds()
    {
        FileSet files = new() { { "main", new string('m', 100) }, { "empty", "" } };
        SectionSpec pfs0 = SectionSpec.Pfs0(files) with { BlockSize = 0x60 };
        SectionSpec romfs = SectionSpec.RomFs(files) with { LevelBlockSizes = [0x40, 0x80, 0x100] };
        NcaSpec[] ncas =
        [
            new() { Sections = [pfs0] },
            new() { Sections = [romfs], Type = NcaType.Control, FormatVersion = 2 },
            new() { Sections = [pfs0 with { Hash = SectionHash.Sha3Table }, romfs with { Hash = SectionHash.Sha3Ivfc }] },
            new() { Sections = [null, romfs with { Hash = SectionHash.None }, pfs0 with { Cipher = SectionCipher.None }] },
        ];
        NcaSpec encrypted =
            new() { Sections = [pfs0 with { Cipher = SectionCipher.Xts }, romfs with { Cipher = SectionCipher.CtrPlainHashes }] };
        return ncas.Select(nca => workspace.Decrypt(nca.Build())).Append(encrypted.Build().Data.ToArray());
    }

    public override bool Run(byte[] input)
    {
        for (int index = 0; index < 4 && input.Length >= NcaHeader.Size && input.AsSpan(0x200).StartsWith("NCA"u8); index++)
        {
            SHA256.HashData(input.AsSpan(0x400 + (0x200 * index), 0x200), input.AsSpan(0x280 + (0x20 * index)));
        }

        return Read(input, verify: true) & Read(input, verify: false);
    }

    protected virtual bool Read(NcaSection section)
    {
        Expect.SteadyReads(FlatFiles.Section(section));
        return Expect.SteadyReads(FlatFiles.Data(section)) & Expect.TypedErrors(() => section.Files.List(IFileSystem.Root));
    }

    private bool Read(byte[] input, bool verify)
    {
        ContentArchive? nca = null;
        if (!Expect.TypedErrors(() => nca = workspace.OpenNca(input, verify)) || nca is null)
        {
            return false;
        }

        bool hasRead = false;
        foreach (NcaSection section in nca.Sections)
        {
            hasRead |= Read(section);
        }

        Expect.That(nca.Sections.DistinctBy(section => section.Name).Count() == nca.Sections.Count, "two sections share a name");
        return Expect.SteadyReads(FlatFiles.Plaintext(nca)) && hasRead;
    }
}
