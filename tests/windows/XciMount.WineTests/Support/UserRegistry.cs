using System.Text;
using System.Text.RegularExpressions;

namespace XciMount.WineTests.Support;

/// <summary>HKEY_CURRENT_USER at one moment.</summary>
internal sealed partial class UserRegistry
{
    private const string Root = "HKEY_CURRENT_USER";

    public UserRegistry(Machine machine)
    {
        machine.Reg("export", Root, "user.reg", "/y");
        string key = "";
        foreach (string line in File.ReadAllText(machine.At("user.reg")).Replace("\\\r\n  ", "").Split("\r\n").Skip(1))
        {
            if (line.StartsWith('['))
            {
                key = line[(1 + Root.Length)..^1].TrimStart('\\');
                Entries[key] = "";
            }
            else if (line.Split('=', 2) is [string name, string value])
            {
                Entries[$"{key} {name.Trim('"')}"] = Decode(value);
            }
        }
    }

    /// <summary>
    /// Each key by its path, and each value by its key, a space and its name. The default value's name is @.
    /// </summary>
    public SortedDictionary<string, string> Entries { get; } = new(StringComparer.OrdinalIgnoreCase);

    public string? this[string entry] => Entries.GetValueOrDefault(entry);

    public void AssertSameAs(UserRegistry before)
    {
        string added = string.Join('\n', Entries.Except(before.Entries).Where(entry => !WinesOwn().IsMatch(entry.Key)));
        string removed = string.Join('\n', before.Entries.Except(Entries).Where(entry => !WinesOwn().IsMatch(entry.Key)));
        Assert.True(added.Length + removed.Length == 0, $"Added:\n{added}\nRemoved:\n{removed}");
    }

    private static string Decode(string value) => value.Split(':', 2) switch
    {
        _ when value.StartsWith('"') => Escape().Replace(value[1..^1], "$1"),
        ["hex(2)", string bytes] =>
            $"expandable {Encoding.Unicode.GetString(Convert.FromHexString(bytes.Replace(",", "")))[..^1]}",
        _ => value,
    };

    // What Wine writes when it first shows a console or a window.
    [GeneratedRegex(@"^(Console|Software\\Wine)\b")]
    private static partial Regex WinesOwn();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();
}
