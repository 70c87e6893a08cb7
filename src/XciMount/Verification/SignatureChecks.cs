using XciMount.Crypto;
using XciMount.Faults;
using XciMount.Formats.Card;
using XciMount.Formats.Metadata;
using XciMount.Formats.Nca;
using XciMount.Keys;
using XciMount.Reports;

namespace XciMount.Verification;

/// <summary>
/// The RSA signatures. One whose key comes with the image proves nothing until the signature above it is checked, so it
/// too waits for that one's modulus.
/// </summary>
internal sealed class SignatureChecks(KeySet? keys, CheckList list)
{
    private const string CardModulus = "xci_header_sign_key_modulus";
    private const string CertificateModulus = "xci_cert_sign_key_modulus";

    public void CheckCard(string path, Gamecard card)
    {
        if (card.Header.Signature.ContainsAnyExcept((byte)0))
        {
            Check(path, CheckKind.CardSignature, CardModulus,
                modulus => RsaSignature.IsValidPkcs1(modulus, card.Header.Signed, card.Header.Signature));
        }
        else
        {
            list.Skip(path, CheckKind.CardSignature, "the header is unsigned, as that of a rebuilt card is");
        }

        if (card.Certificate.IsPresent)
        {
            Check(path, CheckKind.CertificateSignature, CertificateModulus,
                modulus => RsaSignature.IsValidPkcs1(modulus, card.Certificate.Signed, card.Certificate.Signature));
        }
        else
        {
            list.Skip(path, CheckKind.CertificateSignature, "the dump has no certificate");
        }

        if (card is { SecondHeader: { } second, SecondCertificate: { } signer })
        {
            Check(path, CheckKind.SecondHeaderSignature, CardModulus,
                _ => RsaSignature.IsValidPkcs1(signer.Modulus, second.Signed, second.Signature));
            list.Skip(path, CheckKind.HeaderCertificateSignature, "key files do not hold the modulus that signs it");
        }
    }

    /// <param name="signed">The signed part of its header, with a proved conversion undone.</param>
    public void CheckNca(string path, ContentArchive nca, byte[] signed)
    {
        NcaHeader header = nca.Header;
        string name = $"nca_header_sign_key_{header.SignatureKeyGeneration:x2}_modulus";
        Check(path, CheckKind.NcaSignature, name,
            modulus => RsaSignature.IsValidPss(modulus, signed, header.FixedKeySignature));
        if (nca.Section("exefs") is not { } exefs)
        {
            return;
        }

        try
        {
            if (exefs.OpenFile(file => file == "main.npdm") is { } npdm)
            {
                Check(path, CheckKind.ProgramSignature, name,
                    _ => RsaSignature.IsValidPss(ProgramDescriptor.ReadModulus(npdm), signed, header.ProgramSignature));
                return;
            }
        }
        catch (ImageException)
        {
            // The section's own checks say why.
        }

        list.Skip(path, CheckKind.ProgramSignature, "main.npdm cannot be read");
    }

    private void Check(string path, CheckKind kind, string modulusName, Func<byte[], bool> isValid)
    {
        try
        {
            if (keys?.Modulus(modulusName) is { } modulus)
            {
                list.Test(path, kind, "the signature is wrong", () => isValid(modulus));
            }
            else
            {
                list.Skip(path, kind, $"the key file has no {modulusName}");
            }
        }
        catch (KeyException malformed)
        {
            list.Skip(path, kind, malformed.Cause);
        }
    }
}
