using XciMount.Extraction;
using XciMount.Storage;
using XciMount.Tree;

namespace XciMount.Tests.Extraction;

public sealed class WorkOrderTests : ExtractorTestBase
{
    private const int Large = 4 << 20;

    private readonly CopyPace _pace = new();
    private readonly List<PlannedFile> _files;
    private readonly WorkOrder _order;

    public WorkOrderTests()
    {
        OutputFolder folder = Destination.OpenTop(At("out"));
        MemoryStorage content = new(new byte[Large]);
        int[] sizes = [10, 20, Large, Large];
        _files = [.. sizes.Select((size, number) => new PlannedFile(folder, $"{number}", Time: 0, new Extent(content, 0, size, number)))];
        _order = new WorkOrder(_files, _pace, hasSolidStream: false);
    }

    [Fact]
    public void SolidStream_KeepsThreadsTogetherHoweverFast()
    {
        _pace.Note(1 << 30, TimeSpan.FromMilliseconds(1));

        Assert.True(_order.ShouldSpread);
        Assert.False(new WorkOrder(_files, _pace, hasSolidStream: true).ShouldSpread);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void LargeFileUnderWay_IsSharedUnlessTheImageIsInMemory(bool isInMemory)
    {
        _pace.Note(100 << 20, TimeSpan.FromMilliseconds(isInMemory ? 30 : 500));

        Assert.Equal(new Assignment(0, 2), _order.Take());
        Assert.Equal(new Assignment(2, 3), _order.Take());
        PartFile part = new(_files[2], At("out/part"), replaces: false);
        _order.Started(part);

        Assert.Equal(isInMemory ? new Assignment(3, 4) : new Assignment(0, 0, part), _order.Take());
        part.Finish();
    }
}
