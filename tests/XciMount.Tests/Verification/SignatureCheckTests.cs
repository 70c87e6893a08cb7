using XciMount.CardWriter;
using XciMount.Reports;

namespace XciMount.Tests.Verification;

public sealed class SignatureCheckTests : VerifierTestBase
{
    private static readonly CheckKind[] s_signatures =
    [
        CheckKind.CardSignature, CheckKind.CertificateSignature, CheckKind.SecondHeaderSignature, CheckKind.NcaSignature,
        CheckKind.ProgramSignature,
    ];

    public SignatureCheckTests() => KeyFile = TestKeys.Default.KeyFile(moduli: true);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void SignedCard_PassesEverySignatureThatHasAModulus(byte generation)
    {
        VerifyReport report = Verify(Signed(nca => nca with { SignatureKeyGeneration = generation }).Card.Build());

        AssertDamaged(report);
        Assert.Empty(s_signatures.Except(With(Outcome.Good, report).Select(check => check.Kind)));
        Assert.Equal([(CheckKind.HeaderCertificateSignature, "")], With(Outcome.Unchecked, report));
    }

    [Theory]
    [InlineData(0x0000, CheckKind.CardSignature)]
    [InlineData(0x0110, CheckKind.CardSignature)]
    [InlineData(0x7000, CheckKind.CertificateSignature)]
    [InlineData(0x7110, CheckKind.CertificateSignature)]
    public void DamagedCardSignatureOrWhatItSigns_IsNamed(int offset, CheckKind kind)
    {
        BuiltImage card = (Signed().Card with { SecondHeader = false }).Build();

        AssertDamaged(Verify(Flipped(card, card.HeaderOffset + offset + 5)), (kind, ""));
    }

    [Fact]
    public void DamagedSecondHeaderSignature_IsNamed()
    {
        BuiltImage card = Signed().Card.Build();

        AssertDamaged(Verify(Flipped(card, card.HeaderOffset + 0x205)), (CheckKind.SecondHeaderSignature, ""));
    }

    [Theory]
    [InlineData(0x005, CheckKind.NcaSignature)]
    [InlineData(0x105, CheckKind.ProgramSignature)]
    public void DamagedNcaSignature_IsNamedWithItsNca(int offset, CheckKind kind)
    {
        (CardSpec card, string program) =
            Signed(nca => nca.Type == NcaType.Program ? nca with { MutateSignedHeader = header => header[offset] ^= 1 } : nca);

        VerifyReport report = Verify(card.Build());

        AssertDamaged(report, (kind, program));
        Assert.Equal([program], report.DamagedFiles);
    }

    [Theory]
    [InlineData("")]
    [InlineData("xci_header_sign_key_modulus = 00ff\nxci_cert_sign_key_modulus = zz\nnca_header_sign_key_00_modulus = 12\n")]
    public void WithoutUsableModuli_NoSignatureIsGoodOrDamaged(string moduli)
    {
        KeyFile = TestKeys.Default.KeyFile() + moduli;

        VerifyReport report = Verify(Signed().Card.Build());

        Assert.Empty(s_signatures.Except(With(Outcome.Unchecked, report).Select(check => check.Kind)));
        Assert.All(
            report.Checks.Where(check => s_signatures.Contains(check.Kind)), check => Assert.Equal(Outcome.Unchecked, check.Outcome));
        Assert.False(report.LacksKeys);
    }

    [Fact]
    public void ScrubbedCertificate_IsUnchecked() =>
        AssertUnchecked(Verify((Signed().Card with { Certificate = false }).Build()), CheckKind.CertificateSignature, "");

    private static (CardSpec Card, string Program) Signed(Func<NcaSpec, NcaSpec>? adjust = null)
    {
        BuiltTitle title = (Game with { Sign = true, AdjustNca = adjust }).Build();
        return (CardSpec.Of(title.Entries) with { Sign = true, SecondHeader = true, KeyArea = true }, $"secure/{title.Base.Program.Name}");
    }
}
