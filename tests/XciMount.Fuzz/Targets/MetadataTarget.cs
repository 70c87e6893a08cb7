using XciMount.CardWriter;
using XciMount.Formats.Metadata;
using XciMount.Storage;

namespace XciMount.Fuzz.Targets;

/// <summary>The CNMT, NACP, ticket, NPDM and NSO parsers. Each is given the whole input.</summary>
internal sealed class MetadataTarget : Target
{
    public override IEnumerable<byte[]> Seeds()
    {
        BuiltTitle title = new TitleSpec { Updates = [new(null)], Dlc = [new([]) { Updates = [[]] }], Deltas = [1] }.Build();
        NacpSpec nacp = new([new("Name"), new("名前", Language: NacpLanguage.Japanese)]);
        return
        [
            title.Base.Cnmt.ToBytes(), title.Updates[0].Cnmt.ToBytes(), title.Dlc[0].Cnmt.ToBytes(),
            title.DlcUpdates[0].Cnmt.ToBytes(), title.Deltas[0].Cnmt.ToBytes(),
            nacp.ToBytes(), (nacp with { Deflated = true }).ToBytes(),
            title.Updates[0].Program.Rights.Ticket.Data.ToArray(),
            NpdmWriter.Write(title.Spec.Id), NsoWriter.Write("0123"),
        ];
    }

    public override bool Run(byte[] input)
    {
        MemoryStorage file = new(input);
        return Expect.TypedErrors(() => ContentMeta.Read(file))
            | Expect.TypedErrors(() => Expect.That(ControlData.Read(file).Names.Count <= 32, "a NACP has too many names"))
            | Expect.TypedErrors(() => ProgramDescriptor.ReadModulus(file))
            | ModuleHeader.TryReadBuildId(file) is not null
            | Ticket.TryRead(file) is not null;
    }
}
