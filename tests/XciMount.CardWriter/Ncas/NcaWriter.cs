using System.Security.Cryptography;

namespace XciMount.CardWriter;

internal sealed class NcaWriter(NcaSpec spec, TestKeys keys)
{
    private const int HeaderSize = 0xC00;
    private const int MediaUnit = 0x200;

    public BuiltNca Write()
    {
        TitleRights? rights = spec.Ticket == TicketKind.None ? null : new TitleRights(spec, keys);
        byte[] keyArea = keys.Root($"key area {spec.TitleId} {spec.Type} {spec.Seed}", 0x40);
        byte[] xtsKey = rights is null ? keyArea[..0x20] : [.. rights.ContentKey, .. rights.ContentKey];
        byte[] ctrKey = rights?.ContentKey ?? keyArea[0x20..0x30];

        byte[] encryptedHeader = new byte[HeaderSize];
        var file = new Layout();
        file.Add(encryptedHeader);
        file.Align(spec.SectionsAlignment);
        var sections = new BuiltSection?[4];

        // Sparse sections go last, as their stated range reaches past their stored bytes.
        foreach ((int index, SectionSpec? section) in spec.Sections.Index().OrderBy(slot => slot.Item?.Sparse is not null))
        {
            if (section is not null)
            {
                sections[index] = new BuiltSection(section, index, file.Length, xtsKey, ctrKey);
                file.Add(sections[index]!.Stored);
            }
        }

        byte[] header = Header(sections, file.Length);
        if (rights is null)
        {
            header.Put(0x300, Ciphers.EncryptEcb(keys.KeyAreaKey(spec.KeyArea, spec.MasterKeyRevision), keyArea));
        }
        else
        {
            header.Put(0x230, rights.Id);
        }

        Sign(header.Mutated(spec.MutateHeader));
        encryptedHeader.Put(0, Encrypt(header.Mutated(spec.MutateSignedHeader)));
        return new BuiltNca(spec, file, file.Sha256(), header, sections, rights, ctrKey);
    }

    private byte[] Header(BuiltSection?[] sections, long size)
    {
        byte[] header = new byte[HeaderSize];
        header.Put(0x200, $"NCA{spec.FormatVersion}");
        header.Put(0x204, [(byte)(spec.FromCard ? 1 : 0), (byte)spec.Type, spec.OldKeyGeneration, (byte)spec.KeyArea]);
        header.Put64(0x208, size);
        header.Put64(0x210, (long)spec.TitleId);
        header.Put32(0x218, spec.ProgramIndex);
        header.Put32(0x21C, 0x000C_1100);
        header.Put(0x220, [spec.KeyGeneration, spec.SignatureKeyGeneration]);
        foreach (BuiltSection section in sections.OfType<BuiltSection>())
        {
            int entry = 0x240 + (0x10 * section.Index);
            header.Put32(entry, section.Stated.Offset / MediaUnit);
            header.Put32(entry + 4, section.Stated.End / MediaUnit);
            header[entry + 8] = 1;
            header.Put(0x280 + (0x20 * section.Index), SHA256.HashData(section.Header));
            header.Put(0x400 + (0x200 * section.Index), section.Header);
        }

        return header;
    }

    private void Sign(byte[] header)
    {
        header.Put(0, Signer.NcaHeader[spec.SignatureKeyGeneration].SignIf(spec.Sign, header[0x200..0x400]));
        if (spec.Type == NcaType.Program)
        {
            header.Put(0x100, Signer.Acid.SignIf(spec.Sign, header[0x200..0x400]));
        }
    }

    // In NCA2 each section header counts as sector 0.
    private byte[] Encrypt(byte[] header)
    {
        byte[] key = keys.HeaderKey;
        byte[][] units = spec.FormatVersion == 2 ? [header[..0x400], .. header[0x400..].Chunk(0x200)] : [header];
        return [.. units.SelectMany(unit => Ciphers.EncryptXts(key, unit))];
    }
}
