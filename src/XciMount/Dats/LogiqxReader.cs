using System.Xml;

namespace XciMount.Dats;

/// <summary>Reads a DAT in Logiqx XML.</summary>
internal static class LogiqxReader
{
    private const int DeepestNesting = 64;

    // With the DOCTYPE passed over, no URL in it is fetched and no entity is ever expanded.
    private static readonly XmlReaderSettings s_settings = new()
    {
        DtdProcessing = DtdProcessing.Ignore,
        XmlResolver = null,
        CheckCharacters = false,
        IgnoreComments = true,
        IgnoreProcessingInstructions = true,
        IgnoreWhitespace = true,
    };

    public static void Read(DatText text, Action<DatRom> add)
    {
        try
        {
            using XmlReader xml = XmlReader.Create(text.Reader, s_settings);
            ReadRoms(xml, text, add);
        }
        catch (XmlException error)
        {
            throw text.Contains("<!ENTITY")
                ? new DatException(
                    $"{text.Name} defines XML entities, which are refused since they can expand without bound",
                    "Write their text in their places, or download the DAT again.")
                : new DatException(
                    $"{text.Name} is not well-formed XML: {error.Message.TrimEnd('.')}", DatException.DownloadAgain);
        }
    }

    private static void ReadRoms(XmlReader xml, DatText text, Action<DatRom> add)
    {
        (string Name, int Depth)? game = null;
        while (xml.Read())
        {
            if (xml.NodeType != XmlNodeType.Element)
            {
                continue;
            }

            int line = text.FirstLine - 1 + ((IXmlLineInfo)xml).LineNumber;
            int depth = xml.Depth;
            if (depth > DeepestNesting)
            {
                throw DatException.AtLine(text.Name, line, $"elements are nested more than {DeepestNesting} deep");
            }

            game = depth > game?.Depth ? game : null;
            switch (xml.LocalName.ToLowerInvariant())
            {
                case "html" when depth == 0:
                    throw new DatException($"{text.Name} is a web page, not a DAT", "Download the DAT itself.");
                case "game" or "machine":
                    game = (Attributes(xml).FirstOrDefault(IsName).Value?.Trim() ?? "", depth);
                    break;
                case "rom" when ReadRom(xml, new RomFields(text.Name, line)) is { } rom:
                    add(rom with { Game = game?.Name ?? "" });
                    break;
            }
        }
    }

    private static bool IsName((string Name, string Value) attribute) =>
        attribute.Name.Equals("name", StringComparison.OrdinalIgnoreCase);

    private static DatRom? ReadRom(XmlReader xml, RomFields fields)
    {
        foreach ((string name, string value) in Attributes(xml))
        {
            fields.Add(name, value);
        }

        return fields.ToRom();
    }

    private static IEnumerable<(string Name, string Value)> Attributes(XmlReader xml)
    {
        while (xml.MoveToNextAttribute())
        {
            yield return (xml.LocalName, xml.Value);
        }
    }
}
