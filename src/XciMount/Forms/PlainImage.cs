using XciMount.Faults;
using XciMount.Images;
using XciMount.Storage;

namespace XciMount.Forms;

/// <summary>An image as one ordinary file: its parts joined, and each NCZ unpacked.</summary>
internal sealed class PlainImage(
    FormSource source, IStorage content, IReadOnlyList<PlacedFile> files, Func<Fidelity> judge)
{
    public FormSource Source => source;

    public IStorage Content => content;

    /// <summary>Where each file of the image's partitions lies in <see cref="Content"/>.</summary>
    public IReadOnlyList<PlacedFile> Files => files;

    /// <summary>Null for any image but a card.</summary>
    public CardShape? Card { get; init; }

    /// <summary>Reads the tables of each NCZ, which give the size. The rest waits until it is asked for.</summary>
    /// <exception cref="ImageException">The drive failed.</exception>
    public static PlainImage Of(FormSource source) => source.Container switch
    {
        Container.Card when RebuiltCard.IsNeededFor(source) => RebuiltCard.Of(source),
        Container.Package when source.IsCompressed => RebuiltPackage.Of(source),
        Container.BareNca when source.IsCompressed => OfBareNcz(source),
        _ => AsStored(source),
    };

    /// <summary>For a rebuilt card, this reads the start of each file.</summary>
    public Fidelity Judge() => judge();

    private static PlainImage OfBareNcz(FormSource source)
    {
        UnpackedFile nca = UnpackedFile.Of(source.Entries.Single());
        return new PlainImage(source, nca.Content, [new PlacedFile(nca, 0)], () => Fidelity.Unpacked([nca]));
    }

    private static PlainImage AsStored(FormSource source)
    {
        PlacedFile[] files = [.. source.Entries
            .Where(entry => entry.OpenNcz is null)
            .Select(entry => new PlacedFile(UnpackedFile.Of(entry), entry.Position))];
        return new PlainImage(source, source.File, files, () => Fidelity.Stored)
        {
            Card = source.Card is { } card ? CardShape.OfStored(source, card) : null,
        };
    }
}
