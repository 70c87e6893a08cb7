using XciMount.Faults;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Tree;

public sealed class UnusableImagesTests : LibraryTest
{
    [Fact]
    public void ImageThatLacksTwoBases_CountsOnce()
    {
        Shelve("base.nsp", Game.Base);
        Shelve("copy.nsp", Game.Base);
        Shelve("orphans.nsp", Samples.Package([.. Other(1).Updates[0].Entries, .. Other(2).Updates[0].Entries]));
        ImageTree tree = OpenShelf();

        Assert.Equal(
            [FindingKind.MissingBase, FindingKind.MissingBase, FindingKind.Duplicate],
            tree.Findings.Select(finding => finding.Kind));
        Assert.Equal(1, UnusableImages.Count(tree));
    }
}
