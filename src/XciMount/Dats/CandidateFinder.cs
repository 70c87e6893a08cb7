using XciMount.Faults;
using XciMount.Formats.Card;
using XciMount.Forms;
using XciMount.Images;
using XciMount.Storage;

namespace XciMount.Dats;

/// <summary>
/// Lists the forms of an image that are worth hashing: those that differ, and whose size is in the DATs.
/// </summary>
internal static class CandidateFinder
{
    /// <param name="path">The dump, beside which its initial data may lie.</param>
    public static List<Candidate> Find(DatSet dats, PlainImage plain, string path) =>
    [
        .. Forms(dats, plain, path)
            .Where(named => dats.Lists(named.Form.Length) && !named.Form.IsCutOff && !RepeatsItsBody(named.Form))
            .Select(named => new Candidate(named.Kind, named.Form, dats.OfSize(named.Form.Length))),
    ];

    private static IEnumerable<(DatForm Kind, Form Form)> Forms(DatSet dats, PlainImage plain, string path)
    {
        FormSource source = plain.Source;
        yield return (DatForm.Stored, Form.Whole(source.File));
        if (plain.Content != source.File)
        {
            yield return (DatForm.Plain, Form.Whole(plain.Content));
        }

        if (source is { Container: Container.Package, IsCompressed: true })
        {
            yield return (DatForm.Plain, RebuiltPackage.WithDumperTable(plain));
        }

        if (plain.Card is not { } shape)
        {
            yield break;
        }

        Form noIntro = CardForms.NoIntro(plain.Content, shape);
        yield return (DatForm.NoIntro, noIntro);
        bool listsFullSize = dats.Lists(Gamecard.KeyAreaSize + noIntro.Length);
        if (listsFullSize && source.Card is { } card && InitialData.Find(card, path) is { } initial)
        {
            yield return (DatForm.FullXci, CardForms.FullXci(noIntro, initial));
        }
    }

    // As when a dump is in No-Intro's form already. The whole of that file is a candidate too.
    private static bool RepeatsItsBody(Form form)
    {
        if (form.BodyStart == 0 || form.BodyStart != form.Head.Length || form.Padding > 0)
        {
            return false;
        }

        try
        {
            return form.Body.HasBytesAt(0, form.ReadHead());
        }
        catch (ImageException fault) when (!fault.IsPassing)
        {
            return false;
        }
    }
}
