namespace XciMount.WineTests.Support;

/// <summary>A window or one of its controls, as stand-in/desktop.c describes it.</summary>
internal sealed record Window(string Handle, string Class, string State, string Text)
{
    public List<Window> Controls { get; } = [];

    public bool IsVisible => State != "hidden";

    /// <summary>All that can be read in it.</summary>
    public string Words => string.Join(" | ", Controls.Prepend(this).Select(window => window.Text.Replace("&", "")));

    public static List<Window> Parse(IEnumerable<string> lines)
    {
        List<Window> windows = [];
        foreach (string line in lines)
        {
            string[] fields = line.TrimStart(' ').Split('\t', 4);
            List<Window> siblings = line.StartsWith(' ') ? windows[^1].Controls : windows;
            siblings.Add(new Window(fields[0], fields[1], fields[2], fields[3]));
        }

        return windows;
    }

    public Window? Button(string label) => Controls.FirstOrDefault(control =>
        control is { Class: "Button", State: "enabled" } && control.Text.Replace("&", "") == label);
}
