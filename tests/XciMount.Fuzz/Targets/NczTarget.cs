using XciMount.CardWriter;
using XciMount.Formats.Ncz;
using XciMount.Storage;

namespace XciMount.Fuzz.Targets;

/// <summary>The NCZ section and block tables, and Zstandard under them. The input is an NCZ.</summary>
internal sealed class NczTarget : Target
{
    // A solid stream may honestly be 30,000 times its size, and a far read decodes all before it.
    private const long FarthestSolidRead = 1 << 20;

    public override IEnumerable<byte[]> Seeds()
    {
        FileSet files = new() { { "text", new string('t', 0x9000) }, { "mixed", MadeUp.Compressible(0x200) } };
        SectionSpec romfs = SectionSpec.RomFs(files) with { Hash = SectionHash.None };
        foreach (NczSpec compression in new[] { NczSpec.Solid, NczSpec.Block })
        {
            foreach (SectionSpec section in new[] { romfs, romfs with { Patch = new() { IsPlain = number => number == 2 } } })
            {
                byte[] ncz = compression.Compress(new NcaSpec { Sections = [section] }.Build()).Data.ToArray();

                // These bytes are passed through unparsed.
                ncz.AsSpan(0, 0x4000).Clear();
                yield return ncz;
            }
        }
    }

    public override bool Run(byte[] input)
    {
        bool hasRead = false;
        return Expect.TypedErrors(() =>
        {
            using NczStorage ncz = new(new MemoryStorage(input), new SectorCache(1 << 16));
            hasRead = Expect.SteadyReads(ncz.IsSolid ? Math.Min(ncz.Length, FarthestSolidRead) : ncz.Length, ncz.Read);
        }) && hasRead;
    }
}
