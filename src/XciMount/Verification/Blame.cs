using XciMount.Images;
using XciMount.Titles;

namespace XciMount.Verification;

/// <summary>
/// Finds the true cause where an NCA has its name's hash and yet a section of it fails: a wrong key, or the base of a
/// patch. It remembers each base that it has seen, for the updates that follow in a library.
/// </summary>
internal sealed class Blame(PatchPairing pairing)
{
    private readonly Dictionary<(int Image, EntryAddress Address), BaseState> _bases = [];

    private enum BaseState
    {
        Unproved,
        Sound,
        WrongKey,
        Failed,
    }

    public void Assign(IReadOnlyList<EntryResult> entries)
    {
        foreach (EntryResult entry in entries)
        {
            CheckList[] suspect = [.. FailedSections(entry)
                .Select(section => section.List)
                .Where(list => list.SuspectKey is not null)];
            foreach (CheckList list in suspect)
            {
                list.BlameKey($"the NCA is intact but does not decrypt, so {list.SuspectKey} is wrong");
            }

            _bases[entry.Place] = suspect.Length > 0 ? BaseState.WrongKey : StateOf(entry);
        }

        foreach (EntryResult entry in entries)
        {
            foreach (SectionResult patch in FailedSections(entry).Where(section => section.IsPatch))
            {
                BlameBase(patch.List, StateOfBase(entry));
            }
        }
    }

    private static BaseState StateOf(EntryResult entry)
    {
        if (entry.Lists.Any(list => list.HasFailed))
        {
            return BaseState.Failed;
        }

        return entry.IsOriginal ? BaseState.Sound : BaseState.Unproved;
    }

    private static IEnumerable<SectionResult> FailedSections(EntryResult entry) =>
        entry.Sections.Where(section => entry.IsOriginal && section.List.HasBadData);

    private static void BlameBase(CheckList patch, BaseState? state)
    {
        if (state == BaseState.WrongKey)
        {
            patch.BlameKey("its base does not decrypt");
        }
        else if (state is not null)
        {
            patch.BlameBase(state == BaseState.Failed ? Failure.DamagedBase : Failure.OtherBase);
        }
    }

    // Null where it patches nothing, so that the fault is its own.
    private BaseState? StateOfBase(EntryResult update) =>
        pairing.BaseOf(update.ContentId, update.Header!.BaseTitleId, update.Header.Kind)?.Nca is { } original
            ? _bases.GetValueOrDefault((original.Image, original.Entry.Address))
            : null;
}
