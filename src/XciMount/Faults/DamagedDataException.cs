namespace XciMount.Faults;

/// <summary>Data fails its hash, is malformed, or cannot be read from the image.</summary>
public sealed class DamagedDataException(string cause, string remedy) : ImageException(cause, remedy)
{
    internal const string DumpAgain = "Copy or dump the image again.";
    internal const string DumpAgainOrSalvage =
        "Copy or dump the image again, or salvage what is left with --no-verify.";

    public override FaultKind Kind => FaultKind.Damaged;

    /// <summary>True where the bytes were read and only their hash is wrong, as a wrong key also makes it.</summary>
    internal bool IsHashMismatch { get; private init; }

    /// <summary>True where the bytes were read and make no sense.</summary>
    internal bool IsMalformed { get; private init; }

    internal static DamagedDataException HashMismatch(string what, string remedy = DumpAgainOrSalvage) =>
        new($"{what} fails its hash", remedy) { IsHashMismatch = true };

    internal static DamagedDataException Passing(string cause, string remedy) =>
        new(cause, remedy) { IsPassing = true };

    internal static DamagedDataException Malformed(string what, string why) =>
        new($"{what} is malformed: {why}", DumpAgain) { IsMalformed = true };

    internal static DamagedDataException PastLimit(string what, long limit) =>
        new($"{what} is past the limit of {limit:N0}", "No real card comes near it. " + DumpAgain)
        {
            IsMalformed = true,
        };
}
