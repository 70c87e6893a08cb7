namespace XciMount.Crypto;

internal enum HashKind
{
    Sha256,

    /// <summary>SHA3-256.</summary>
    Sha3,
}
