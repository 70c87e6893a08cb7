using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using XciMount.Dats;
using XciMount.Faults;

namespace XciMount.Reports;

/// <summary>The one JSON style of all reports.</summary>
public static class Json
{
    /// <summary>Names in any script stay readable. Control characters are still escaped.</summary>
    public static JsonWriterOptions WriterOptions =>
        new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static byte[] Write(ImageReport report) => Write(report, ReportContext.Default.ImageReport);

    public static byte[] Write(LibraryReport report) => Write(report, ReportContext.Default.LibraryReport);

    public static byte[] Write(VerifyReport report) => Write(report, ReportContext.Default.VerifyReport);

    public static byte[] Write(LibraryVerifyReport report) => Write(report, ReportContext.Default.LibraryVerifyReport);

    public static byte[] Write(IReadOnlyList<FileChange> changes) =>
        Write(changes, ReportContext.Default.IReadOnlyListFileChange);

    /// <summary>Written as it is made, since it can be tens of megabytes.</summary>
    internal static void Write(LibraryReport report, Stream destination)
    {
        JsonSerializerOptions options = new(ReportContext.Default.Options)
        {
            WriteIndented = WriterOptions.Indented,
            NewLine = WriterOptions.NewLine,
            Encoder = WriterOptions.Encoder,
        };
        JsonSerializer.Serialize(destination, report, options.GetTypeInfo(typeof(LibraryReport)));
        destination.Write("\n"u8);
    }

    /// <summary>An enum's value as JSON spells it; a number for one without a name.</summary>
    public static string NameOf<T>(T value) where T : struct, Enum =>
        JsonNamingPolicy.CamelCase.ConvertName(value.ToString());

    internal static byte[] Write(TitleReport report, bool isIndented = true) =>
        Write(report, ReportContext.Default.TitleReport, isIndented);

    internal static byte[] Write(NcaReport report) => Write(report, ReportContext.Default.NcaReport);

    private static byte[] Write<T>(T report, JsonTypeInfo<T> type, bool isIndented = true)
    {
        ArrayBufferWriter<byte> text = new();
        using (Utf8JsonWriter writer = new(text, WriterOptions with { Indented = isIndented }))
        {
            JsonSerializer.Serialize(writer, report, type);
        }

        text.Write("\n"u8);
        return text.WrittenSpan.ToArray();
    }
}

internal sealed class CamelCaseEnum<T>()
    : JsonStringEnumConverter<T>(JsonNamingPolicy.CamelCase) where T : struct, Enum;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    GenerationMode = JsonSourceGenerationMode.Metadata,
    Converters =
    [
        typeof(CamelCaseEnum<FaultKind>),
        typeof(CamelCaseEnum<FindingKind>),
        typeof(CamelCaseEnum<Loss>),
        typeof(CamelCaseEnum<Outcome>),
        typeof(CamelCaseEnum<CheckKind>),
        typeof(CamelCaseEnum<Verdict>),
        typeof(CamelCaseEnum<DatForm>),
        typeof(JsonStringEnumConverter<ChangeKind>),
    ])]
[JsonSerializable(typeof(ImageReport))]
[JsonSerializable(typeof(LibraryReport))]
[JsonSerializable(typeof(NcaReport))]
[JsonSerializable(typeof(VerifyReport))]
[JsonSerializable(typeof(LibraryVerifyReport))]
[JsonSerializable(typeof(IReadOnlyList<FileChange>))]
internal sealed partial class ReportContext : JsonSerializerContext;
