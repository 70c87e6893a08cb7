using XciMount.Dats;
using XciMount.Faults;
using XciMount.Reports;

namespace XciMount.Verification;

/// <summary>Turns the checks of one dump into its verdict, with advice that can help.</summary>
internal static class Judgement
{
    // The failures that leave a dump's own bytes unblamed, in the order in which they are told.
    private static readonly (Failure Failure, string Advice)[] s_lacks =
    [
        (Failure.Drive,
            "The drive failed, so part of the image went unchecked. Check the drive or share, and verify again."),
        (Failure.CutOff, "The dump is cut off. Let its copy finish, add its missing part, or copy it again."),
        (Failure.AbsentNca, "An NCA that its CNMT lists is absent. "
            + "Add the image that holds it with --with FILE, or dump the title again."),
        (Failure.DamagedBase, "The update is intact, but its base is not. Replace the base."),
        (Failure.OtherBase, "The update is intact, but was made for another build of its base. "
            + "A new dump of either will not help: use the base that it was made for."),
    ];

    public static VerifyReport Report(IReadOnlyList<CheckList> lists, DatMatch? dat)
    {
        Check[] checks = [.. lists.SelectMany(list => list.Checks)];
        Failure failures = lists.Aggregate(Failure.None, (all, list) => all | list.Failures);
        bool lacksKeys = lists.Any(list => list.LacksKeys);
        int Count(Outcome outcome) => checks.Count(check => check.Outcome == outcome);

        (Verdict verdict, string advice) = Judge(checks, failures, lacksKeys);
        IEnumerable<string> damagedFiles = lists.SelectMany(list => list.DamagedFiles).Distinct();
        return new VerifyReport(
            verdict,
            advice,
            dat,
            Count(Outcome.Good),
            Count(Outcome.Damaged),
            Count(Outcome.Unchecked),
            lacksKeys,
            [.. damagedFiles.Order(StringComparer.Ordinal)],
            checks);
    }

    /// <summary>For a file of a library that does not open at all.</summary>
    public static ImageVerdict OfUnopened(string path, ImageException fault)
    {
        Verdict verdict = fault switch
        {
            KeyException or NotAnImageException { IsUnsupported: true } => Verdict.Locked,
            { IsPassing: true } or { IsTruncation: true } => Verdict.Incomplete,
            _ => Verdict.Damaged,
        };
        return new ImageVerdict(path, verdict, fault.Message, Dat: null, DamagedFiles: []);
    }

    private static (Verdict, string) Judge(Check[] checks, Failure failures, bool lacksKeys)
    {
        if (failures.HasFlag(Failure.WrongBytes))
        {
            return (Verdict.Damaged, DoAllFilesPass(checks) && !lacksKeys
                ? "Every file passes its hashes, but a header or table is not the original, "
                    + "and no known conversion explains that. A tool may have rewritten it. "
                    + "The files can be used; only a new dump is sure to be the original."
                : "Copy or dump the image again; --no-verify salvages what is left.");
        }

        if (failures != Failure.None)
        {
            return (Verdict.Incomplete, s_lacks.First(lack => failures.HasFlag(lack.Failure)).Advice);
        }

        if (lacksKeys)
        {
            return (Verdict.Locked, "A key is missing or wrong: 'xcimount info' says what to do.");
        }

        if (checks.Any(check => check.Outcome == Outcome.Converted))
        {
            return (Verdict.Converted,
                "The content is proved original, but a tool has rewritten NCA headers or partition tables.");
        }

        return checks.Any(check => check.Outcome == Outcome.Good)
            ? (Verdict.Intact, "No damage was found in what could be checked.")
            : (Verdict.Intact, "It can be read to its end, and has no hash to check.");
    }

    private static bool DoAllFilesPass(Check[] checks)
    {
        static bool IsOfFiles(Check check) =>
            check.Kind is CheckKind.PartitionTable or CheckKind.NcaHeader or >= CheckKind.SectionHeaderHash;

        // Bytes that no hash covers may be what differs.
        return checks.Any(check => check is { Kind: CheckKind.DataBlocks, Outcome: Outcome.Good })
            && checks.Where(IsOfFiles).All(check => check.Outcome == Outcome.Good)
            && !checks.Any(check =>
                check is { Kind: CheckKind.EntryData or CheckKind.EntryHash, Outcome: Outcome.Damaged });
    }
}
