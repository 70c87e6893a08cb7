using System.Security.Cryptography;

namespace XciMount.CardWriter;

public static class NsoWriter
{
    private const int HeaderSize = 0x100;
    private const int SegmentSize = 0x100;
    private const int PageSize = 0x1000;
    private const int AllHashesChecked = 0x38;

    /// <summary>A module of three stored segments of noise.</summary>
    /// <param name="buildId">Up to 64 hex digits. Zeros fill the rest, as behind a linker's 20 bytes.</param>
    public static byte[] Write(string buildId)
    {
        byte[] nso = new byte[HeaderSize + (3 * SegmentSize)];
        nso.Put(0, "NSO0");
        nso.Put32(0xC, AllHashesChecked);
        nso.Put(0x40, Convert.FromHexString(buildId.PadRight(64, '0')));
        for (int index = 0; index < 3; index++)
        {
            byte[] segment = MadeUp.Bytes(SegmentSize, $"{buildId} {index}");
            int offset = HeaderSize + (index * SegmentSize);
            nso.Put32(0x10 + (0x10 * index), offset);
            nso.Put32(0x14 + (0x10 * index), index * PageSize);
            nso.Put32(0x18 + (0x10 * index), SegmentSize);
            nso.Put32(0x60 + (4 * index), SegmentSize);
            nso.Put(0xA0 + (0x20 * index), SHA256.HashData(segment));
            nso.Put(offset, segment);
        }

        return nso;
    }
}
