namespace XciMount.Dats;

/// <summary>Reads a DAT in clrmamepro's syntax: <c>game ( name X rom ( name X size N crc H ) )</c>.</summary>
internal sealed class ClrMameProReader(DatText text, Action<DatRom> add)
{
    private const int DeepestNesting = 64;

    private readonly ClrMameProWords _words = new(text);

    public void Read()
    {
        // Whatever stands between the blocks is passed over, so a note at the top does no harm.
        string before = "";
        while (_words.Next() is (not WordKind.End and var kind, string word))
        {
            if (kind == WordKind.Open
                && before.ToLowerInvariant() is "game" or "machine" or "set" or "dir" or "clrmamepro")
            {
                ReadGame(depth: 1);
            }

            before = word;
        }
    }

    // Any block is read as a game: one that is none holds no rom, and a dir holds games.
    private void ReadGame(int depth)
    {
        if (depth > DeepestNesting)
        {
            throw DatException.AtLine(text.Name, _words.Line, $"brackets are nested more than {DeepestNesting} deep");
        }

        string name = "";
        List<DatRom> roms = [];
        foreach ((string field, string? value) in Fields())
        {
            if (value is not null)
            {
                name = field == "name" ? value.Trim() : name;
            }
            else if (field != "rom")
            {
                ReadGame(depth + 1);
            }
            else if (ReadRom(depth) is { } rom)
            {
                roms.Add(rom);
            }
        }

        roms.ForEach(rom => add(rom with { Game = name }));
    }

    private DatRom? ReadRom(int depth)
    {
        RomFields rom = new(text.Name, _words.Line);
        foreach ((string field, string? value) in Fields())
        {
            if (value is null)
            {
                ReadGame(depth + 1);
            }
            else
            {
                rom.Add(field, value);
            }
        }

        return rom.ToRom();
    }

    // The pairs up to the closing bracket. A null value opens a block, which the caller must read.
    private IEnumerable<(string Field, string? Value)> Fields()
    {
        int firstLine = _words.Line;
        while (true)
        {
            (WordKind kind, string word) = _words.Next();
            string field = word.ToLowerInvariant();
            if (field is "baddump" or "nodump" or "verified")
            {
                continue;
            }

            if (kind == WordKind.Text)
            {
                (kind, word) = _words.Next(isValue: true);
            }

            if (kind == WordKind.End)
            {
                throw DatException.AtLine(text.Name, firstLine, "a bracket is not closed, so the file may be cut off");
            }

            if (kind == WordKind.Close)
            {
                yield break;
            }

            yield return (field, kind == WordKind.Open ? null : word);
        }
    }
}
