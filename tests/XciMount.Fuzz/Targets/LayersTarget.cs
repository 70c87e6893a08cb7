using XciMount.CardWriter;
using XciMount.Crypto;
using XciMount.Formats.Nca;

namespace XciMount.Fuzz.Targets;

/// <summary>Bucket trees under patches, sparse sections and compression, in NCAs that have no hashes to stop a mutation.</summary>
internal sealed class LayersTarget(Workspace workspace) : NcaTarget(workspace)
{
    private readonly AesCtr _cipher = new(new byte[16]);

    public override IEnumerable<byte[]> Seeds()
    {
        FileSet files = new() { { "text", new string('t', 0x180) }, { "noise", MadeUp.Bytes(0x100) }, { "zeros", new byte[0x200] } };
        SectionSpec plain = SectionSpec.RomFs(files) with { Hash = SectionHash.None };
        PatchSpec patch = new() { EntrySize = 0x200, SubsectionSize = 0x200, IsPlain = number => number == 1 };
        CompressionSpec compression = new() { BlockSize = 0x80 };
        SectionSpec[] sections =
        [
            plain with { Patch = patch },
            plain with { Compression = compression },
            plain with { Compression = compression, Patch = patch },
            plain with { Sparse = new() { EntrySize = 0x200 } },
            plain with { Sparse = new() { EntrySize = 0x200 }, Compression = compression },
        ];
        return sections.Select(section => Workspace.Decrypt(new NcaSpec { Sections = [section] }.Build()));
    }

    // A plaintext NCA has no use for its subsection table, so that is opened here.
    protected override bool Read(NcaSection section) => base.Read(section) & Expect.TypedErrors(() =>
    {
        if (section.Header.HasSubsections)
        {
            BucketTree table = new(
                SubsectionStorage.TableName, section.Decrypted, section.Header.SubsectionTable(), SubsectionStorage.EntrySize,
                section.Nca.Context.Cache);
            Expect.SteadyReads(new SubsectionStorage(table, section.Decrypted, _cipher, section.Header));
        }
    });
}
