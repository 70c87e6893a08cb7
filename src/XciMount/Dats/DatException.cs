namespace XciMount.Dats;

/// <summary>A DAT file cannot be used. The message names the file, the cause and the next step.</summary>
public sealed class DatException(string cause, string remedy) : Exception($"{cause}. {remedy}")
{
    internal const string DownloadAgain = "Correct it, or download the DAT again.";

    internal static DatException AtLine(string file, int line, string cause) =>
        new($"{file}, line {line}: {cause}", DownloadAgain);
}
