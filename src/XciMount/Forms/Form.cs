using XciMount.Storage;

namespace XciMount.Forms;

/// <summary>
/// One shape that an image can take: a head of its own, a stretch of another file, and 0xFF. The forms of one image
/// share that stretch, so that a single pass serves them all.
/// </summary>
/// <param name="BodyEnd">
/// It passes the end of a dump that is cut off, whose missing bytes must not read as padding.
/// </param>
internal sealed record Form(IStorage Head, IStorage Body, long BodyStart, long BodyEnd, long Padding)
{
    public long Length => Head.Length + (BodyEnd - BodyStart) + Padding;

    public bool IsCutOff => BodyEnd > Body.Length;

    public static Form Whole(IStorage file) =>
        new(new FilledStorage(0, 0), file, BodyStart: 0, file.Length, Padding: 0);

    public byte[] ReadHead() => Head.ReadBytes(0, (int)Head.Length);

    public IStorage Open() => new OverlayStorage(
        new FilledStorage(Length, CardShape.PaddingByte),
        [(0, Head), (Head.Length, Body.Slice(BodyStart, BodyEnd - BodyStart))]);
}
