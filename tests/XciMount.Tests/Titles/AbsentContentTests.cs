using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Titles;

/// <summary>One version's files never pass for another's.</summary>
public sealed class AbsentContentTests : ImageTest
{
    private const string Top = Samples.TitleFolder;

    private static readonly BuiltTitle s_title = new TitleSpec
    {
        Base = Release("base"),
        Updates = [Release("first"), Release("second")],
        Dlc = [new(Samples.One("old")) { Updates = [Samples.One("new")] }],
    }.Build();

    [Theory]
    [InlineData(View.Titles, Top)]
    [InlineData(View.Card, $"titles/{Top}")]
    public void UpdateThatLacksItsProgram_FailsOnAccess(View view, string top)
    {
        BuiltNca absent = s_title.Updates[1].Program;
        ImageTree tree = OpenWithout(absent, view);

        Assert.All(
            ["romfs", "exefs"],
            part => Assert.Contains(absent.Name[..32], Assert.Throws<AbsentNcaException>(() => tree.Names($"{top}/{part}")).Cause));
        Assert.Null(tree.Resolve($"{top}/logo"));
        Assert.Equal("base", tree.Text($"{top}/base/romfs/file"));
    }

    [Theory]
    [InlineData(CnmtRole.Manual, "manual")]
    [InlineData(CnmtRole.Legal, "legal")]
    [InlineData(CnmtRole.Control, "control")]
    public void UpdateThatLacksALesserNca_LeavesItsFolderOut(CnmtRole role, string folder)
    {
        ImageTree tree = OpenWithout(s_title.Updates[1].Get(role));

        Assert.Null(tree.Resolve($"{Top}/{folder}"));
        Assert.Equal(role != CnmtRole.Control, tree.Resolve($"{Top}/icon.jpg") is not null);
        Assert.Equal(role == CnmtRole.Control ? null : "1.2.0", (string)tree.Json($"{Top}/title.json")["displayVersion"]);
        Assert.Equal("second", tree.Text($"{Top}/romfs/file"));
    }

    [Fact]
    public void WhatTheNewestUpdateDoesNotList_ComesFromTheBaseAndNeverFromAnOlderUpdate()
    {
        TitleSpec title = new() { Base = Release("base"), Updates = [Release("first"), new(Samples.One("second"))] };
        Assert.Equal("base", Open(Samples.Card(title.Build().Entries), View.Titles).Text($"{Top}/manual/file"));
    }

    [Fact]
    public void DlcUpdate_IsAppliedAndFailsWhereItsDataIsAbsent()
    {
        const string RomFs = $"{Top}/dlc/0100AAAABBBB1001/romfs";
        Assert.Equal("new", Open(Samples.Card(s_title.Entries), View.Titles).Text($"{RomFs}/file"));
        Assert.Throws<AbsentNcaException>(() => OpenWithout(s_title.DlcUpdates[0].Get(CnmtRole.Data)).Names(RomFs));
    }

    [Fact]
    public void PatchThatNoCnmtLists_DrawsAWarning()
    {
        BuiltImage package = Samples.Package(s_title.Entries.Except([s_title.Updates[1].Meta]));
        Problem problem = Assert.Single(Open(package).Problems);

        Assert.Equal(FaultKind.PassedOver, problem.Kind);
        Assert.Equal([s_title.Updates[1].Program.Name], problem.Paths);
    }

    [Theory]
    [InlineData(CnmtKind.Delta, "0x83")]
    [InlineData(CnmtKind.SystemData, "0x02")]
    [InlineData((CnmtKind)0x85, "0x85")]
    public void CnmtOfAKindThatIsPassedOver_DrawsAWarning(CnmtKind kind, string named)
    {
        BuiltNca meta = new CnmtSpec(kind, NcaSpec.DefaultTitleId + 0xC00, []).ToNca().Build();
        Assert.Contains($"kind {named}", Assert.Single(Open(Samples.Card([.. s_title.Entries, meta])).Problems).Cause);
    }

    private static ReleaseSpec Release(string text) =>
        new(Samples.One(text)) { Logo = Samples.One(text), Manual = Samples.One(text), Legal = Samples.One($"legal {text}") };

    private ImageTree OpenWithout(BuiltNca absent, View view = View.Titles)
    {
        ImageTree tree = Open(Samples.Card(s_title.Entries.Except([absent])), view);
        Assert.Contains(absent.Name[..32], Assert.Single(tree.Problems, problem => problem.Kind == FaultKind.Absent).Cause);
        return tree;
    }
}
