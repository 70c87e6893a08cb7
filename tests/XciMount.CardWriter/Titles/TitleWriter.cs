namespace XciMount.CardWriter;

internal sealed class TitleWriter(TitleSpec title, TestKeys keys)
{
    public BuiltTitle Write()
    {
        BuiltRelease original = Release(title.Base, title.Base.Version ?? 0, null);
        BuiltRelease[] addOns =
            [.. title.Dlc.Select((dlc, index) => AddOn(dlc, title.Id + 0x1000 + (ulong)(dlc.Number ?? index + 1)))];
        return new BuiltTitle(
            title,
            original,
            [.. title.Updates.Select((update, index) => Release(update, update.Version ?? (uint)(index + 1) << 16, original))],
            addOns)
        {
            DlcUpdates = [.. title.Dlc.Zip(addOns, DataPatches).SelectMany(patches => patches)],
            Deltas = [.. title.Deltas.Select(Delta)],
        };
    }

    private BuiltRelease Release(ReleaseSpec release, uint version, BuiltRelease? original)
    {
        ulong id = original is null ? title.Id : title.Id + 0x800;
        var common = new NcaSpec { TitleId = title.Id, RightsTitleId = id, Seed = version };
        List<CnmtContent> contents = [];
        foreach ((int index, FileSet? files) in release.MorePrograms.Prepend(release.RomFs).Index())
        {
            ulong programId = title.Id + (ulong)index;
            NcaSpec program = common with
            {
                TitleId = programId,
                ProgramIndex = (byte)index,
                Ticket = release.Ticket ?? (original is null ? TicketKind.None : TicketKind.Common),
                Sections =
                [
                    SectionSpec.Pfs0(ExeFs(release, programId, version)),
                    files is null ? null : RomFs(release, files, index, original),
                    release.Logo is null ? null : SectionSpec.Pfs0(release.Logo) with { Cipher = SectionCipher.None },
                ],
            };
            contents.Add(new CnmtContent(Build(program), CnmtRole.Program, (byte)index));
        }

        void Add(CnmtRole role, NcaType type, SectionSpec section) =>
            contents.Add(new CnmtContent(Build(common with { Type = type, Sections = [section] }), role));

        NacpSpec nacp = release.Nacp ?? new([new NacpName(title.Name)]) { DisplayVersion = $"1.{version >> 16}.0" };
        Add(CnmtRole.Control, NcaType.Control, SectionSpec.RomFs(nacp.ToFiles()));
        if (release.Manual is not null)
        {
            Add(CnmtRole.Manual, NcaType.Manual, SectionSpec.RomFs(release.Manual));
        }

        if (release.Legal is not null)
        {
            Add(CnmtRole.Legal, NcaType.Manual, SectionSpec.RomFs(release.Legal));
        }

        for (int i = 0; i < release.DeltaFragments; i++)
        {
            Add(CnmtRole.DeltaFragment, NcaType.Data, SectionSpec.Pfs0(new() { { "fragment", MadeUp.Bytes(0x100, i) } }));
        }

        return Describe(new CnmtSpec(original is null ? CnmtKind.Application : CnmtKind.Patch, id, contents) { Version = version });
    }

    private FileSet ExeFs(ReleaseSpec release, ulong programId, uint version)
    {
        FileSet files = release.ExeFs ?? new() { { "main", $"The code of program {programId:X16}, version {version}.\n" } };
        return files.Any(file => file.Key == "main.npdm") ? files : files.With("main.npdm", NpdmWriter.Write(programId, title.Sign));
    }

    private static SectionSpec RomFs(ReleaseSpec release, FileSet files, int index, BuiltRelease? original)
    {
        SectionSpec section = SectionSpec.RomFs(files) with
        {
            Compression = release.Compression,
            Sparse = index == 0 ? release.Sparse : null,
            Patch = original is null
                ? null
                : release.Patch with { Base = original.Find(CnmtRole.Program, index)?.First(SectionFormat.RomFs) },
        };
        return release.AdjustRomFs?.Invoke(section) ?? section;
    }

    private BuiltRelease AddOn(DlcSpec dlc, ulong id)
    {
        BuiltNca data = Build(new NcaSpec
        {
            Type = NcaType.PublicData,
            TitleId = id,
            Seed = dlc.Version,
            Ticket = dlc.Ticket,
            Sections = [SectionSpec.RomFs(dlc.RomFs)],
        });
        return Describe(new CnmtSpec(CnmtKind.AddOn, id, [new CnmtContent(data, CnmtRole.Data)]) { Version = dlc.Version });
    }

    private IEnumerable<BuiltRelease> DataPatches(DlcSpec dlc, BuiltRelease addOn) => dlc.Updates.Select((files, index) =>
    {
        ulong id = addOn.Cnmt.TitleId + 0x800;
        uint version = dlc.Version + ((uint)(index + 1) << 16);
        BuiltNca data = Build(new NcaSpec
        {
            Type = NcaType.PublicData,
            TitleId = addOn.Cnmt.TitleId,
            RightsTitleId = id,
            Seed = version,
            Ticket = dlc.Ticket,
            Sections = [SectionSpec.RomFs(files) with { Patch = new PatchSpec(addOn.RomFs) }],
        });
        return Describe(new CnmtSpec(CnmtKind.DataPatch, id, [new CnmtContent(data, CnmtRole.Data)]) { Version = version });
    });

    private BuiltRelease Delta(uint version)
    {
        ulong id = title.Id + 0xC00;
        SectionSpec section = SectionSpec.Pfs0(new() { { "fragment", MadeUp.Bytes(0x100, version) } });
        BuiltNca fragment = Build(new NcaSpec { Type = NcaType.Data, TitleId = id, Seed = version, Sections = [section] });
        return Describe(new CnmtSpec(CnmtKind.Delta, id, [new CnmtContent(fragment, CnmtRole.DeltaFragment)]) { Version = version });
    }

    private BuiltRelease Describe(CnmtSpec cnmt)
    {
        cnmt = cnmt with { ApplicationId = title.Id };
        cnmt = title.AdjustCnmt?.Invoke(cnmt) ?? cnmt;
        return new BuiltRelease(cnmt, Build(cnmt.ToNca() with { Seed = cnmt.Version }));
    }

    private BuiltNca Build(NcaSpec nca)
    {
        // The old field stops at 2; later generations go into the new one.
        nca = nca with
        {
            OldKeyGeneration = Math.Min(title.KeyGeneration, (byte)2),
            KeyGeneration = title.KeyGeneration > 2 ? title.KeyGeneration : (byte)0,
            Sign = title.Sign,
        };
        return (title.AdjustNca?.Invoke(nca) ?? nca).Build(keys);
    }
}
