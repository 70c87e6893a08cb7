using XciMount.Faults;

namespace XciMount.Images;

/// <summary>A file's place in its image's tables.</summary>
internal readonly record struct EntryAddress(int Partition, int Index);

/// <summary>A fault with its place: the whole image, a partition, a file of that, or a section of that.</summary>
internal sealed record ImageFault(ImageException Fault, int? Partition = null, int? Entry = null, string Section = "")
{
    public static ImageFault At(EntryAddress address, ImageException fault, string section = "") =>
        new(fault, address.Partition, address.Index, section);
}
