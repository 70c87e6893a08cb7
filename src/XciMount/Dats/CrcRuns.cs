using System.IO.Hashing;

namespace XciMount.Dats;

/// <summary>
/// Extends a CRC-32 over a run of one byte without passing over it. A CRC is a remainder of polynomials, so appending
/// n bytes multiplies it by x^(8n) and adds the CRC of those bytes alone.
/// </summary>
internal static class CrcRuns
{
    // As in the CRC itself, the highest bit stands for x^0.
    private const uint Polynomial = 0xEDB88320;
    private const uint One = 1u << 31;
    private const uint XToTheEighth = One >> 8;

    public static uint Append(uint crc, byte value, long count)
    {
        // A run of 1, 2, 4... bytes, and the factor that moves a CRC past it.
        uint run = Crc32.HashToUInt32([value]);
        uint shift = XToTheEighth;
        for (; count > 0; count >>= 1)
        {
            if ((count & 1) != 0)
            {
                crc = Multiply(crc, shift) ^ run;
            }

            run ^= Multiply(run, shift);
            shift = Multiply(shift, shift);
        }

        return crc;
    }

    private static uint Multiply(uint left, uint right)
    {
        uint product = 0;
        for (uint term = One; term != 0; term >>= 1)
        {
            product ^= (left & term) != 0 ? right : 0;
            right = (right >> 1) ^ ((right & 1) != 0 ? Polynomial : 0);
        }

        return product;
    }
}
