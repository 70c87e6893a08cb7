using XciMount.Faults;
using XciMount.Reports;

namespace XciMount.Verification;

/// <summary>Why a check failed. Only the first is damage to the dump that was checked.</summary>
[Flags]
internal enum Failure
{
    None = 0,
    WrongBytes = 1,
    CutOff = 2,
    AbsentNca = 4,
    Drive = 8,
    DamagedBase = 16,
    OtherBase = 32,
}

/// <summary>
/// The results for one file, section or container. A check that cannot be made is never counted as good.
/// </summary>
internal sealed class CheckList
{
    private const Failure BadData = Failure.WrongBytes | Failure.CutOff;

    public List<Check> Checks { get; } = [];

    public List<string> DamagedFiles { get; } = [];

    public Failure Failures { get; private set; }

    public bool LacksKeys { get; private set; }

    /// <summary>
    /// Set where a section fails as it does with damage at the top of its hash tree and with a wrong key.
    /// </summary>
    public string? SuspectKey { get; set; }

    public bool HasFailed => Failures != Failure.None;

    /// <summary>Whether bytes were wrong or missing, as against a drive that failed.</summary>
    public bool HasBadData => (Failures & BadData) != Failure.None;

    public static Failure FailureOf(ImageException fault) => fault switch
    {
        { IsPassing: true } => Failure.Drive,
        { IsTruncation: true } => Failure.CutOff,
        _ => Failure.WrongBytes,
    };

    /// <summary>For a section whose NCA has proved whole: its failure was no damage.</summary>
    public void BlameKey(string why)
    {
        string path = Checks[0].Path;
        Checks.RemoveAll(check => check.Outcome != Outcome.Good);
        DamagedFiles.Clear();
        Failures = Failure.None;
        LacksKeys = true;
        Skip(path, CheckKind.DataBlocks, why);
    }

    /// <summary>For a patch whose NCA has proved whole: the bad data came from its base.</summary>
    public void BlameBase(Failure failure) => Failures = Failures & ~BadData | failure;

    /// <param name="mismatch">What to say if the test returns false.</param>
    public bool Test(string path, CheckKind kind, string mismatch, Func<bool> test)
    {
        try
        {
            if (test())
            {
                Pass(path, kind);
                return true;
            }

            Fail(path, kind, mismatch, Failure.WrongBytes);
            return false;
        }
        catch (ImageException fault)
        {
            Fail(path, kind, fault);
            return false;
        }
    }

    public void Pass(string path, CheckKind kind) => Checks.Add(new Check(path, kind, Outcome.Good, Detail: null));

    public void Convert(string path, CheckKind kind, string how) =>
        Checks.Add(new Check(path, kind, Outcome.Converted, how));

    public void Fail(string path, CheckKind kind, string detail, Failure failure)
    {
        Checks.Add(new Check(path, kind, Outcome.Damaged, detail));
        Failures |= failure;
    }

    /// <summary>A failure, or unchecked where a key, the base or a sparse section's hole is in the way.</summary>
    public void Fail(string path, CheckKind kind, ImageException fault)
    {
        LacksKeys |= fault is KeyException;
        if (fault is DamagedDataException or { IsPassing: true })
        {
            Fail(path, kind, fault.Cause, FailureOf(fault));
        }
        else
        {
            Skip(path, kind, fault.Cause);
        }
    }

    public void Skip(string path, CheckKind kind, string why) =>
        Checks.Add(new Check(path, kind, Outcome.Unchecked, why));
}
