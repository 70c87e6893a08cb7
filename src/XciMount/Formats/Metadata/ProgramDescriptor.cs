using XciMount.Faults;
using XciMount.Storage;

namespace XciMount.Formats.Metadata;

/// <summary>main.npdm, as far as signatures need it.</summary>
internal static class ProgramDescriptor
{
    /// <summary>The modulus, in the ACID, of the key that makes a Program NCA's second signature.</summary>
    public static byte[] ReadModulus(IStorage npdm) => npdm.HasBytesAt(0, "META"u8)
        ? npdm.ReadBytes(npdm.ReadBytes(0x78, 4).U32(0) + 0x100L, 0x100)
        : throw DamagedDataException.Malformed("main.npdm", "it does not start with META");
}
