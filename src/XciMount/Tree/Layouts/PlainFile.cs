using System.Runtime.CompilerServices;
using XciMount.Faults;
using XciMount.Forms;
using XciMount.Images;
using XciMount.Images.Summaries;
using XciMount.Libraries;
using XciMount.Storage;

namespace XciMount.Tree.Layouts;

/// <summary>
/// An image's file in the plain or no-intro view. It stays in the tree, and so holds the image only while that is open
/// anyway.
/// </summary>
internal sealed class PlainFile : IStorage
{
    private readonly LibraryImage _image;
    private readonly bool _padsCards;
    private readonly ConditionalWeakTable<Image, IStorage> _contents = [];

    /// <param name="padsCards">Gives a card No-Intro's form.</param>
    /// <exception cref="ImageException">Only the image can tell its size, and cannot be read for now.</exception>
    public PlainFile(LibraryImage image, bool padsCards)
    {
        (_image, _padsCards) = (image, padsCards);
        Length = SizeFrom(image.Summary) ?? OpenContent().Length;
    }

    public long Length { get; }

    public void Read(long offset, Span<byte> destination)
    {
        IStorage content = OpenContent();
        if (content.Length != Length)
        {
            throw DamagedDataException.Passing($"{_image.Name} has changed since it was listed", "Mount again.");
        }

        content.Read(offset, destination);
    }

    // So the listing of a library opens only its compressed and faulty images.
    private long? SizeFrom(ImageSummary summary) => summary switch
    {
        { IsCompressed: true } or { Faults.Count: > 0 } or { Container: Container.Card, FullCardSize: null } => null,
        { Container: Container.Card } when _padsCards => summary.FullCardSize,
        _ => summary.Size,
    };

    private IStorage OpenContent()
    {
        Image image = _image.Open();
        return _contents.TryGetValue(image, out IStorage? content) ? content : _contents.GetValue(image, MakeContent);
    }

    private IStorage MakeContent(Image image)
    {
        PlainImage plain = PlainImage.Of(ImageSource.Of(image));
        return _padsCards && plain.Card is { } card ? CardForms.NoIntro(plain.Content, card).Open() : plain.Content;
    }
}
