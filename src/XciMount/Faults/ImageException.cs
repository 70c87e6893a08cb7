namespace XciMount.Faults;

/// <summary>A fault of the image or the keys. Each front end translates these in one place.</summary>
public abstract class ImageException(string cause, string remedy) : Exception($"{cause}. {remedy}")
{
    /// <summary>What is wrong, as a clause with no full stop.</summary>
    public string Cause { get; } = cause;

    /// <summary>What to do next, in whole sentences.</summary>
    public string Remedy { get; } = remedy;

    public abstract FaultKind Kind { get; }

    /// <summary>
    /// True where the drive or the machine failed, not the image. Nothing may be concluded from it or kept.
    /// </summary>
    public bool IsPassing { get; internal init; }

    /// <summary>
    /// True where the dump ends too early or lacks a part, and the bytes that it has may all be right.
    /// </summary>
    internal bool IsTruncation { get; init; }

    /// <summary>
    /// For throwing a fault that was kept: a throw writes to the object, and many threads may throw this one.
    /// </summary>
    internal ImageException Copy() => (ImageException)MemberwiseClone();
}

/// <summary>The file cannot be opened, or is none of the supported containers.</summary>
public sealed class NotAnImageException(string cause, string remedy) : ImageException(cause, remedy)
{
    public override FaultKind Kind => FaultKind.NotAnImage;

    /// <summary>True for a file of some other kind, as against an image that is broken or unsupported.</summary>
    internal bool IsForeign { get; init; }

    /// <summary>True for what may be a sound dump, of a kind that cannot be opened.</summary>
    internal bool IsUnsupported { get; init; }
}

/// <summary>A key or ticket is missing or malformed.</summary>
public sealed class KeyException(string cause, string remedy) : ImageException(cause, remedy)
{
    public override FaultKind Kind => FaultKind.Key;
}

/// <summary>An update was read without the title that it patches.</summary>
public sealed class MissingBaseException(ulong titleId) : ImageException(
    $"this update needs its base, title {titleId:X16}", "Add the image that holds the base with --with FILE.")
{
    public override FaultKind Kind => FaultKind.MissingBase;
}

/// <summary>A CNMT lists an NCA that no image holds.</summary>
public sealed class AbsentNcaException(string cause) : ImageException(
    cause, "Add the image that holds it with --with FILE, or dump the title again.")
{
    public override FaultKind Kind => FaultKind.Absent;
}

/// <summary>An image holds something that no title shows.</summary>
public sealed class PassedOverException(string cause, string remedy) : ImageException(cause, remedy)
{
    public override FaultKind Kind => FaultKind.PassedOver;
}

/// <summary>The version that was asked for is not on hand, or is ambiguous.</summary>
public sealed class VersionException(string cause, string remedy) : ImageException(cause, remedy)
{
    public override FaultKind Kind => FaultKind.Output;
}

/// <summary>The bytes lie in a part of a sparse section that the card leaves out.</summary>
public sealed class SparseHoleException(bool isNeededByUpdate = false) : ImageException(
    isNeededByUpdate
        ? "this data is not stored: the base is sparse and leaves out a part that this update needs"
        : "this data is not stored: the base is sparse and leaves out what its update replaces",
    isNeededByUpdate
        ? "Choose the update that came with the base by --game-version, or use a dump of the complete base."
        : "Read the updated title instead.")
{
    public override FaultKind Kind => FaultKind.SparseHole;

    /// <summary>True where an update refers to these bytes, so that they are not just left out but lacking.</summary>
    internal bool IsNeededByUpdate => isNeededByUpdate;
}
