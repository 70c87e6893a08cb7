using XciMount.Faults;
using XciMount.Storage;

namespace XciMount.Formats.Metadata;

/// <summary>main.npdm, as far as signatures need it.</summary>
internal static class ProgramDescriptor
{
    private const int AcidOffsetField = 0x78;
    private const long SignatureSize = 0x100;
    private const int ModulusSize = 0x100;

    /// <summary>The modulus, in the ACID, of the key that makes a Program NCA's second signature.</summary>
    public static byte[] ReadModulus(IStorage npdm)
    {
        if (!npdm.HasBytesAt(0, "META"u8))
        {
            throw DamagedDataException.Malformed("main.npdm", "it does not start with META");
        }

        uint acid = npdm.ReadBytes(AcidOffsetField, sizeof(uint)).U32(0);
        return npdm.ReadBytes(acid + SignatureSize, ModulusSize);
    }
}
