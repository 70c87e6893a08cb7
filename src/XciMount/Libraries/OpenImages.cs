using BitFaster.Caching.Lru;
using XciMount.Formats.Nca;
using XciMount.Images;
using XciMount.Names;
using XciMount.Sources;

namespace XciMount.Libraries;

/// <summary>Opens the images of a run, and keeps the last few. The others live only while they are read.</summary>
/// <param name="needsKeys">False for a view that does not look inside NCAs.</param>
internal sealed class OpenImages(NcaContext context, BaseFinder findBase, bool needsKeys) : IDisposable
{
    // Few, as an image whose system update has been entered holds megabytes of headers.
    private const int MostKept = 8;

    private readonly SourcePool _pool = new();
    private readonly FastConcurrentLru<LibraryImage, Image> _kept = new(MostKept);

    public bool NeedsKeys => needsKeys;

    public ImageFile OpenFile(FoundFile source) => ImageFile.Open(source.Set, TreePath.Name(source.Path), _pool);

    public Image Read(ImageFile file, FoundFile source) =>
        new ImageReader(file, path: source.Set.Parts[0], context, findBase, needsKeys).Read();

    public void Keep(LibraryImage owner, Image image) => _kept.GetOrAdd(owner, static (_, kept) => kept, image);

    public void Dispose() => _pool.Dispose();
}
