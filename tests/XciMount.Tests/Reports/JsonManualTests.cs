using System.Text.Json.Serialization.Metadata;
using XciMount.Dats;
using XciMount.Faults;
using XciMount.Formats.Metadata;
using XciMount.Formats.Nca;
using XciMount.Reports;
using XciMount.Tree;

namespace XciMount.Tests.Reports;

public sealed class JsonManualTests
{
    private static readonly string s_manual = File.ReadAllText(Path.Join(Checkout.Root, "docs", "json.md"));

    [Theory]
    [InlineData(typeof(ImageReport), "card.json", "wait2TimeWrite")]
    [InlineData(typeof(TitleReport), "title.json", "idOffset")]
    [InlineData(typeof(NcaReport), "nca.json", "remedy")]
    [InlineData(typeof(VerifyReport), "verify --json", "outcome")]
    [InlineData(typeof(LibraryVerifyReport), "verify --json", "rom")]
    [InlineData(typeof(LibraryReport), "library.json", "cause")]
    [InlineData(typeof(FileChange), "diff --json", "status")]
    public void EveryFieldOfAReport_IsInItsPartOfTheManual(Type report, string heading, string nestedField)
    {
        string part = s_manual.Split("\n## ").Single(text => text.StartsWith(heading, StringComparison.Ordinal));
        string[] fields = [.. FieldsOf(ReportContext.Default.GetTypeInfo(report)!)];
        Assert.Contains(nestedField, fields);
        Assert.All(fields, field => Assert.True(part.Contains($"`{field}`", StringComparison.Ordinal), $"{field} is not under {heading}."));
    }

    [Fact]
    public void EveryNamedValue_IsInTheManual()
    {
        static IEnumerable<string> Names<T>() where T : struct, Enum => Enum.GetValues<T>().Select(Json.NameOf);
        string[] values =
        [
            .. Names<Verdict>(), .. Names<FindingKind>(), .. Names<DatForm>(),
            .. Names<CheckKind>(), .. Names<Outcome>(), .. Names<NodeKind>(), .. Names<ContentKind>(),
            .. Names<NcaKind>(), .. Enum.GetValues<MetaKind>().Where(ContentMeta.Serves).Select(Json.NameOf),
            .. Names<SectionFormat>(), .. Names<SectionEncryption>(), .. Names<SectionHashing>(),

            // The other kinds end a command or a read, and are never a report's problem.
            .. ((FaultKind[])[FaultKind.Key, FaultKind.Damaged, FaultKind.MissingBase, FaultKind.Absent, FaultKind.PassedOver]).Select(Json.NameOf),
        ];
        Assert.All(
            values, value => Assert.True(s_manual.Contains($"`{value}`", StringComparison.Ordinal), $"{value} is not in the manual."));
    }

    // A title has a part of its own.
    private static IEnumerable<string> FieldsOf(JsonTypeInfo type) => type.Properties.SelectMany(property =>
    {
        JsonTypeInfo value = ReportContext.Default.GetTypeInfo(property.PropertyType)!;
        value = value.Kind == JsonTypeInfoKind.Enumerable ? ReportContext.Default.GetTypeInfo(value.ElementType!)! : value;
        return value.Type == typeof(TitleReport) ? [property.Name] : FieldsOf(value).Prepend(property.Name);
    });
}
