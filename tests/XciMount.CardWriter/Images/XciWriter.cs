using System.Security.Cryptography;
using System.Text;

namespace XciMount.CardWriter;

internal sealed class XciWriter(CardSpec spec, TestKeys keys)
{
    private const int PageSize = 0x200;
    private const int KeyAreaSize = 0x1000;
    private const int CertificateOffset = 0x7000;
    private const int RootOffset = 0xF000;
    private const int CardInfoOffset = 0x190;

    private static readonly byte[] RomSizes = [0xFA, 0xF8, 0xF0, 0xE0, 0xE1, 0xE2];

    private bool HasSecondHeader => spec.SecondHeader || spec.Switch2;

    public BuiltImage Write()
    {
        List<(string Name, List<ImageEntry> Entries, Partition Packed)> parts = [.. spec.Partitions.Select(Pack)];
        IEnumerable<PartitionItem> items = parts.Zip(spec.Partitions, (part, stated) =>
            new PartitionItem(Encoding.UTF8.GetBytes(part.Name), part.Packed.Data, part.Packed.Header.Length, stated.GapBefore));
        Partition root = PartitionWriter.Pack([.. items], hashed: true, spec.MutateRootHeader);

        byte[] keyArea = KeyArea();
        int secure = parts.FindIndex(part => part.Name == "secure");
        var file = new Layout();
        file.Add(spec.KeyArea ? keyArea : []);
        long headerOffset = file.Add(Front(Header(root, RootOffset + (secure < 0 ? root.Data.Length : root.Offsets[secure]), keyArea)));
        long rootOffset = file.Add(root.Data);
        file.Add(Blob.Filled(spec.Padding, 0xFF));

        List<PlacedEntry> entries = [];
        List<PlacedPartition> partitions = [];
        foreach (((string name, List<ImageEntry> content, Partition packed), long offset) in parts.Zip(root.Offsets))
        {
            partitions.Add(new PlacedPartition(name, rootOffset + offset, packed.Header.Length, packed.Data.Length));
            entries.AddRange(content.Zip(packed.Offsets, (entry, at) => new PlacedEntry(name, entry, rootOffset + offset + at)));
        }

        return new BuiltImage(file, entries, partitions) { HeaderOffset = headerOffset, RootHeader = new(rootOffset, root.Header.Length) };
    }

    private (string, List<ImageEntry>, Partition) Pack(PartitionSpec partition)
    {
        List<ImageEntry> entries = [.. partition.Entries.Select(entry => spec.Compression?.Apply(entry) ?? entry)];
        Partition packed = PartitionWriter.Pack([.. entries.Select(entry => entry.Item)], hashed: true, partition.MutateHeader);
        return (partition.Name, entries, packed);
    }

    private byte[] KeyArea()
    {
        byte[] area = new byte[KeyAreaSize];
        area.Put64(0, (long)spec.PackageId);
        area.Put(0x10, keys.Root($"initial data {spec.PackageId}", 0x2C));
        area.Put(0x200, keys.Root($"title key area {spec.PackageId}", 0xD00));
        return area;
    }

    private byte[] Header(Partition root, long secureOffset, byte[] keyArea)
    {
        long size = RootOffset + root.Data.Length;
        byte romSize = spec.RomSize ?? RomSizes.Where((_, index) => size <= (952L << 20) << index).DefaultIfEmpty(RomSizes[^1]).First();
        byte[] header = new byte[PageSize];
        header.Put(0x100, "HEAD");
        header.Put32(0x104, secureOffset / PageSize);
        header.Put32(0x108, uint.MaxValue);
        header.Put(0x10D, [romSize, 0, (byte)(spec.Flags | (HasSecondHeader ? 0x80 : 0))]);
        header.Put64(0x110, (long)spec.PackageId);
        header.Put32(0x118, (size / PageSize) - 1);
        header.Put(0x120, keys.Root($"card IV {spec.PackageId}"));
        header.Put64(0x130, RootOffset);
        header.Put64(0x138, root.Header.Length);
        header.Put(0x140, SHA256.HashData(spec.CompatibilityType == 0 ? root.Header : [.. root.Header, spec.CompatibilityType]));
        header.Put(0x160, SHA256.HashData(keyArea.AsSpan(0, 0x200)));
        header.Put32(0x180, HasSecondHeader ? 2 : 1);
        header.Put32(0x184, 2);
        header.Put32(0x18C, secureOffset / PageSize);

        header.Put64(CardInfoOffset, (long)spec.FirmwareVersion);
        header.Put32(CardInfoOffset + 8, 0x00A1_0011);
        header.Put32(CardInfoOffset + 0xC, 0x1388);
        header.Put32(CardInfoOffset + 0x1C, 0x000C_1100);
        header.Put32(CardInfoOffset + 0x20, spec.UpdateVersion);
        header[CardInfoOffset + 0x24] = spec.CompatibilityType;
        header.Put(CardInfoOffset + 0x28, MadeUp.Bytes(8, "update hash"));
        header.Put64(CardInfoOffset + 0x30, 0x0100_0000_0000_0816);
        return Seal(header.Mutated(spec.MutateHeader), Signer.CardHeader);
    }

    private byte[] Seal(byte[] header, Signer signer)
    {
        byte[] iv = header[0x120..0x130];
        Array.Reverse(iv);
        header.Put(CardInfoOffset, Ciphers.EncryptCbc(keys.XciHeaderKey, iv, header[CardInfoOffset..]));
        header.Put(0, signer.SignIf(spec.Sign, header[0x100..]));
        return header;
    }

    /// <summary>All that lies between the key area and the root partition.</summary>
    private byte[] Front(byte[] header)
    {
        byte[] front = new byte[RootOffset];
        front.Put(0, header);
        if (HasSecondHeader)
        {
            byte[] second = new byte[PageSize];
            second.Put(0x100, header.AsSpan(0x100..CardInfoOffset));
            second[0x11D] = (byte)(spec.Switch2 ? 2 : 0);
            second.Put(CardInfoOffset + 0x40, SHA256.HashData(header));
            front.Put(0x200, Seal(second, Signer.SecondHeader));
            front.Put(0x400, SecondHeaderCertificate());
        }

        front.AsSpan(CertificateOffset).Fill(0xFF);
        front.Put(CertificateOffset, spec.Certificate ? Certificate() : []);
        return front;
    }

    // No key file names the key behind this certificate's own signature, so that is always noise.
    private byte[] SecondHeaderCertificate()
    {
        byte[] certificate = new byte[0x400];
        certificate.Put(0, MadeUp.Bytes(0x100, "second header certificate"));
        certificate.Put(0x130, spec.Sign ? Signer.SecondHeader.Modulus : MadeUp.Bytes(0x100, "second header modulus"));
        certificate.Put(0x230, [1, 0, 1]);
        return certificate;
    }

    private byte[] Certificate()
    {
        byte[] certificate = new byte[PageSize];
        certificate.Put(0x100, "CERT");
        certificate.Put32(0x104, 1);
        certificate.Put(0x110, spec.DeviceId);
        certificate.Put(0x120, keys.Root($"certificate {spec.PackageId}", 0xE0));
        certificate.Put(0, Signer.CardCertificate.SignIf(spec.Sign, certificate[0x100..]));
        return certificate;
    }
}
