namespace XciMount.CardWriter;

public static class NpdmWriter
{
    private const int Acid = 0x80;
    private const int AcidSize = 0x270;
    private const int Aci = Acid + AcidSize;
    private const int AciSize = 0x40;

    /// <summary>A <c>main.npdm</c> that grants nothing. The signed form holds the modulus of an NCA's second signature.</summary>
    public static byte[] Write(ulong titleId, bool signedForm = false)
    {
        byte[] npdm = new byte[Aci + AciSize];
        npdm.Put(0, "META");
        npdm.Put(0xC, [3, 0, 44]);
        npdm.Put32(0x1C, 0x10_0000);
        npdm.Put(0x20, "Application");
        npdm.Put32(0x70, Aci);
        npdm.Put32(0x74, AciSize);
        npdm.Put32(0x78, Acid);
        npdm.Put32(0x7C, AcidSize);

        npdm.Put(Acid + 0x100, signedForm ? Signer.Acid.Modulus : MadeUp.Bytes(0x100, "ACID modulus"));
        npdm.Put(Acid + 0x200, "ACID");
        npdm.Put32(Acid + 0x204, AcidSize - 0x100);
        npdm.Put32(Acid + 0x20C, 1);
        npdm.Put64(Acid + 0x210, (long)titleId);
        npdm.Put64(Acid + 0x218, (long)titleId);
        npdm.Put32(Acid + 0x220, 0x240);
        npdm.Put32(Acid + 0x224, 0x2C);
        npdm[Acid + 0x240] = 1;

        npdm.Put(Aci, "ACI0");
        npdm.Put64(Aci + 0x10, (long)titleId);
        return npdm;
    }
}
