using XciMount.Faults;
using XciMount.Formats.Nca;
using XciMount.Formats.Ncz;
using XciMount.Sources;
using XciMount.Storage;

namespace XciMount.Images;

/// <summary>Says what a file is when it is no image.</summary>
internal static class ForeignFile
{
    private const string Supported = "Give an XCI, XCZ, NSP, NSZ, NCA or NCZ file.";
    private const int Nax0MagicOffset = 0x20;
    private const int NcaSizeUnit = 0x200;

    // The ciphertext of a header lacks a few byte values at the very most; text and padding lack most of them.
    private const int MostPlainByteValues = 240;

    private static readonly (int Offset, byte[] Magic, string Kind)[] s_archives =
    [
        (0, [0x50, 0x4B, 0x03, 0x04], "a ZIP archive"),
        (0, [0x50, 0x4B, 0x05, 0x06], "a ZIP archive"),
        (0, [0x50, 0x4B, 0x07, 0x08], "a ZIP archive"),
        (0, [0x37, 0x7A, 0xBC, 0xAF, 0x27, 0x1C], "a 7-Zip archive"),
        (0, [0x52, 0x61, 0x72, 0x21, 0x1A, 0x07], "a RAR archive"),
        (0, [0xFD, 0x37, 0x7A, 0x58, 0x5A, 0x00], "an xz file"),
        (0, [0x28, 0xB5, 0x2F, 0xFD], "a Zstandard file"),
        (0, [0x1F, 0x8B, 0x08, 0x00], "a gzip file"),
        (0, [0x1F, 0x8B, 0x08, 0x08], "a gzip file"),
        (0x101, [0x75, 0x73, 0x74, 0x61, 0x72], "a tar archive"),
    ];

    /// <summary>The error for a file that cannot be an NCA, whatever the keys; otherwise null.</summary>
    public static NotAnImageException? Identify(ImageFile file, string path)
    {
        if (file.Length == 0)
        {
            return new NotAnImageException($"{file.Name} is empty", DamagedDataException.DumpAgain)
            {
                IsForeign = true,
                IsTruncation = true,
            };
        }

        if (s_archives.FirstOrDefault(archive => file.HasBytesAt(archive.Offset, archive.Magic)).Kind is { } kind)
        {
            return new NotAnImageException($"{file.Name} is {kind}", "Unpack it, and open the image inside.")
            {
                IsForeign = true,
            };
        }

        if (file.HasBytesAt(Nax0MagicOffset, "NAX0"u8))
        {
            return new NotAnImageException(
                $"{file.Name} is a NAX0 file from a console's SD card, which only that console's keys open",
                "Dump the title on the console, as an NSP, and open that.")
            {
                IsUnsupported = true,
            };
        }

        return file.Length < NcaHeader.Size ? Unknown(file, path) : null;
    }

    /// <summary>The error for a file that did not open as an NCA.</summary>
    public static ImageException ExplainUnopened(ImageFile file, string path, ImageException fault)
    {
        bool claimsToBeNca = ClaimsToBeNca(file);
        bool couldBeNca = claimsToBeNca || (file.Length % NcaSizeUnit == 0 && SplitSet.FirstPartFor(path) is null);
        if (fault is KeyException)
        {
            return couldBeNca && LooksEncrypted(file) ? fault : Unknown(file, path);
        }

        if (ImageEntry.IsUnopenedHeader(fault))
        {
            return claimsToBeNca && LooksEncrypted(file) ? ImageEntry.WrongHeaderKey() : Unknown(file, path);
        }

        return fault;
    }

    public static bool ClaimsToBeNca(ImageFile file) =>
        NczStorage.IsNcz(file) || ImageEntry.HasExtension(file.Name, ".nca");

    /// <summary>Whether another header key might open a file that this one does not.</summary>
    public static bool CouldBeNca(ImageFile file) =>
        file.Length >= NcaHeader.Size && file.Length % NcaSizeUnit == 0 && LooksEncrypted(file);

    private static bool LooksEncrypted(ImageFile file) =>
        file.ReadBytes(0, NcaHeader.Size).Distinct().Count() > MostPlainByteValues;

    private static NotAnImageException Unknown(ImageFile file, string path) => SplitSet.FirstPartFor(path) is { } first
        ? new NotAnImageException($"{file.Name} is a later part of a split dump", $"Open the first part, {first}.")
        {
            IsForeign = true,
            IsTruncation = true,
        }
        : new NotAnImageException($"{file.Name} is not a Switch image", Supported) { IsForeign = true };
}
