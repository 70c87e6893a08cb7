using System.Text;

namespace XciMount.Dats;

internal enum WordKind
{
    Text,
    Open,
    Close,
    End,
}

/// <summary>Splits a clrmamepro DAT into words and brackets.</summary>
internal sealed class ClrMameProWords(DatText text)
{
    private const int LongestWord = 1 << 16;
    private const char DosEndOfFile = '\x1A';

    private readonly TextReader _reader = text.Reader;
    private readonly StringBuilder _word = new();

    public int Line { get; private set; } = text.FirstLine;

    /// <param name="isValue">
    /// A value may hold brackets, as in Game(USA).xci, whereas a bracket ends a field's name.
    /// </param>
    public (WordKind Kind, string Text) Next(bool isValue = false)
    {
        while (IsSpace(_reader.Peek()))
        {
            Take();
        }

        _word.Clear();
        switch (_reader.Peek())
        {
            case -1:
                return (WordKind.End, "");
            case '(' or ')':
                return (Take() == '(' ? WordKind.Open : WordKind.Close, "");
            case '"':
                ReadQuoted();
                break;
            default:
                ReadBare(isValue);
                break;
        }

        return (WordKind.Text, _word.ToString());
    }

    private static bool IsSpace(int unit) =>
        unit >= 0 && (char.IsWhiteSpace((char)unit) || unit is '\uFEFF' or DosEndOfFile);

    private void ReadQuoted()
    {
        Take();
        while (_reader.Peek() != '"')
        {
            if (_reader.Peek() is -1 or '\r' or '\n')
            {
                throw DatException.AtLine(text.Name, Line, "a quotation mark is not closed");
            }

            Keep();
        }

        Take();
    }

    private void ReadBare(bool isValue)
    {
        int depth = 0;
        while (_reader.Peek() is >= 0 and int next && !IsSpace(next))
        {
            if ((next == '(' && !isValue) || (next == ')' && depth == 0))
            {
                return;
            }

            depth += next switch { '(' => 1, ')' => -1, _ => 0 };
            Keep();
        }
    }

    private void Keep()
    {
        if (_word.Append(Take()).Length > LongestWord)
        {
            throw DatException.AtLine(text.Name, Line, $"a word is longer than {LongestWord:N0} characters");
        }
    }

    private char Take()
    {
        int unit = _reader.Read();
        if (unit == '\n' || (unit == '\r' && _reader.Peek() != '\n'))
        {
            Line++;
        }

        return (char)unit;
    }
}
