namespace XciMount.Faults;

/// <summary>What kind of thing is wrong. The names appear in JSON.</summary>
public enum FaultKind
{
    NotAnImage,
    Key,
    Damaged,
    MissingBase,
    SparseHole,
    Output,
    Absent,
    PassedOver,
}
