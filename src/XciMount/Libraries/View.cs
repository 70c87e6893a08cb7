namespace XciMount.Libraries;

public enum View
{
    Card,
    Titles,
    Sections,
    Raw,
    Plain,
    NoIntro,
}

/// <summary>The names that the views put beside an image's own.</summary>
internal static class ViewNames
{
    public const string CardJson = "card.json";
    public const string LibraryJson = "library.json";
    public const string TitlesFolder = "titles";
    public const string WithFolder = "with";
    public const string RootFolder = "root";
    public const string HeaderFile = "header.bin";
    public const string CertificateFile = "certificate.bin";
    public const string KeyAreaFile = "key-area.bin";

    /// <summary>False for a view that shows NCAs without looking inside, and so needs no keys.</summary>
    public static bool OpensNcas(this View view) => view is View.Card or View.Titles or View.Sections;

    public static string[] ReservedBy(View view) => view switch
    {
        View.Raw => [RootFolder, WithFolder],
        View.Sections => [HeaderFile, CertificateFile, KeyAreaFile, WithFolder],
        _ => [CardJson, TitlesFolder, WithFolder],
    };
}
