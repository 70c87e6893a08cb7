using XciMount.Formats.Metadata;
using XciMount.Images.Summaries;
using XciMount.Libraries;
using XciMount.Reports;
using XciMount.Storage;
using XciMount.Titles;

namespace XciMount.Tree.Layouts;

/// <summary>
/// title.json. A listing needs its size, and its build IDs can lie at the far end of a solid stream. So the size leaves
/// room for them, they are read with the file, and white space fills the rest.
/// </summary>
internal static class TitleJson
{
    // An ExeFS has at most thirteen modules: rtld, main, sdk and ten subsdks.
    private const int MostModules = 13;
    private const int RoomForModule = 180;
    private const int RoomForProgram = MostModules * RoomForModule;

    // A terminal does not wrap a run of tabs, so it shows as one empty line.
    private const byte Filler = (byte)'\t';

    public static FileContent Of(Library library, Title title)
    {
        byte[] withoutModules = Json.Write(new TitleDescriber(library, ModuleReading.None).Describe(title));
        int programs = title.Releases
            .SelectMany(release => release.Meta.Contents)
            .Count(listed => listed.Kind == ContentKind.Program);
        int size = withoutModules.Length + programs * RoomForProgram;
        DeferredStorage content = new(size, () =>
        {
            TitleReport report = new TitleDescriber(library, ModuleReading.All).Describe(title);
            byte[]? IfItFits(byte[] json) => json.Length <= size ? json : null;

            byte[]? withModules = IfItFits(Json.Write(report)) ?? IfItFits(Json.Write(report, isIndented: false));
            return new MemoryStorage(Padded(withModules ?? withoutModules, size));
        });

        // A key that is added brings build IDs at the same size, and rsync must see that.
        ulong fingerprint = Fingerprints.Of(withoutModules) - (ulong)CountLocked(library, title);
        return new FileContent(content, Stamp.OfUpdate(title.Shown?.Meta.Version ?? 0, fingerprint));
    }

    private static int CountLocked(Library library, Title title) => title.Versions
        .SelectMany(release => release.Contents)
        .Count(content => content.Held?.Summary is { } nca && library.KeyCheck.FindFault(nca) is not null);

    private static byte[] Padded(byte[] json, int size)
    {
        byte[] padded = new byte[size];
        padded.AsSpan().Fill(Filler);
        json.CopyTo(padded, 0);
        padded[^1] = (byte)'\n';
        return padded;
    }
}
