using XciMount.Faults;
using XciMount.Reports;

namespace XciMount.Verification;

/// <summary>The results of one job of a verification. A check that cannot be made is never counted as good.</summary>
internal sealed class CheckList
{
    public List<Check> Checks { get; } = [];

    public List<string> DamagedFiles { get; } = [];

    public bool LacksKeys { get; private set; }

    /// <summary>Set where a section fails at the top of its hash tree, as it does with damage there and with a wrong key.</summary>
    public string? SuspectKey { get; set; }

    public bool HasDamage => Checks.Any(check => check.Outcome == Outcome.Damaged);

    /// <summary>For a section whose NCA has proved whole: its failure was no damage.</summary>
    public void BlameKey(string why)
    {
        string path = Checks[0].Path;
        Checks.RemoveAll(check => check.Outcome != Outcome.Good);
        DamagedFiles.Clear();
        LacksKeys = true;
        Skip(path, CheckKind.DataBlocks, why);
    }

    /// <param name="mismatch">What to say if the test returns false.</param>
    public bool Test(string path, CheckKind kind, string mismatch, Func<bool> test)
    {
        try
        {
            bool passed = test();
            Checks.Add(new Check(path, kind, passed ? Outcome.Good : Outcome.Damaged, passed ? null : mismatch));
            return passed;
        }
        catch (ImageException fault)
        {
            Fail(path, kind, fault);
            return false;
        }
    }

    public void Pass(string path, CheckKind kind) => Checks.Add(new Check(path, kind, Outcome.Good, null));

    public void Fail(string path, CheckKind kind, string damage) => Checks.Add(new Check(path, kind, Outcome.Damaged, damage));

    /// <summary>Damage, or unchecked where a key, the base or a sparse section's hole is in the way.</summary>
    public void Fail(string path, CheckKind kind, ImageException fault)
    {
        LacksKeys |= fault is KeyException;
        Checks.Add(new Check(path, kind, fault is DamagedDataException ? Outcome.Damaged : Outcome.Unchecked, fault.Cause));
    }

    public void Skip(string path, CheckKind kind, string why) => Checks.Add(new Check(path, kind, Outcome.Unchecked, why));
}
