using System.Diagnostics;

namespace XciMount.WineTests.Support;

/// <summary>The virtual display, and a user in front of it who starts programs through Explorer.</summary>
internal sealed class Screen : IDisposable
{
    /// <summary>The letter that a mount takes, since Wine has Z:.</summary>
    public const string Letter = "Y:";

    private const int CharacterMessage = 0x102;

    private static readonly string s_opened = Machine.Tool("prefix/drive_c/opened.txt");
    private static bool s_isPrepared;

    private readonly Process _explorer;
    private readonly List<string> _programs = [];

    public Screen(Machine machine)
    {
        _explorer =
            machine.Start("wine", Machine.Tool("launch.exe"), "plain", Machine.ToWindows(Machine.Tool("explorer.exe")));
        File.WriteAllText(s_opened, "");
        if (!s_isPrepared)
        {
            // The stand-in puts nothing behind its letter, and Windows opens only a folder that exists.
            Directory.CreateSymbolicLink(
                Machine.Tool("prefix/dosdevices/y:"), Directory.CreateDirectory(Machine.Tool("empty")).FullName);
            foreach (string type in new[] { "Folder", "https" })
            {
                string command = $"{Machine.ToWindows(Machine.Tool("explorer.exe"))} \"%1\"";
                machine.Reg("delete", $@"HKCR\{type}\shell\open", "/f");
                machine.Reg("add", $@"HKCR\{type}\shell\open\command", "/d", command, "/f");
            }

            s_isPrepared = true;
        }
    }

    /// <summary>The folders and web pages that were opened.</summary>
    public static string[] Opened => [.. File.ReadAllLines(s_opened).Select(place => place.TrimEnd('\\', '"'))];

    public static void WaitUntilOpened(params string[] places) =>
        Machine.WaitFor(() => Opened.SequenceEqual(places) ? places : null, () => $"Opened were: {string.Join(", ", Opened)}");

    public List<Window> Look() => Window.Parse(Ask("look"));

    public void Set(string variable, string? value) => Ask($"set {variable}={value}");

    /// <summary>Gives the program's handle.</summary>
    public string Start(string commandLine)
    {
        _programs.Add(Assert.Single(Ask($"start {commandLine}")));
        return _programs[^1];
    }

    public int StatusOf(string program) =>
        int.Parse(Machine.WaitFor(() => Ask($"status {program}").SingleOrDefault(), () => $"It did not end. {Describe()}"));

    public Window WaitFor(Func<Window, bool> isWanted) => Machine.WaitFor(() => Look().FirstOrDefault(isWanted), Describe);

    /// <summary>Waits for a dialog with these words and this button, and presses it.</summary>
    /// <returns>All of the dialog's words.</returns>
    public string Answer(string words, string button)
    {
        Window dialog =
            WaitFor(window => window.IsVisible && window.Words.Contains(words) && window.Button(button) is not null);
        Photograph(words);
        Ask($"click {dialog.Button(button)!.Handle}");
        return dialog.Words;
    }

    /// <summary>Waits for a dialog with these words, and unfolds its details.</summary>
    public void ShowDetails(string words)
    {
        Window? Expander(Window dialog) =>
            dialog.Controls.FirstOrDefault(control => control.Text.EndsWith("details", StringComparison.Ordinal));

        Window dialog = WaitFor(window => window.IsVisible && window.Words.Contains(words) && Expander(window) is not null);
        Ask($"click {Expander(dialog)!.Handle}");
    }

    public void PickFile(string title, string path)
    {
        Window picker = WaitFor(window => window.IsVisible && window.Text == title);
        Ask($"type {picker.Controls.First(control => control.Class == "Edit").Handle} {path}");
        Answer(title, "Open");
    }

    /// <summary>Waits for a notification with these words.</summary>
    public void WaitForNotification(string words)
    {
        WaitFor(window => window is { IsVisible: true, Class: "tooltips_class32" } && window.Text.Contains(words));
        Photograph(words);
    }

    /// <summary>Right-clicks the icon in the notification area, and types the letter of an entry.</summary>
    public void ChooseFromIcon(char letter)
    {
        Ask($"point {WaitFor(HasIcon).Controls[0].Handle}");
        Window menu = WaitFor(window => window is { IsVisible: true, Class: "#32768" });
        Photograph($"menu {letter}");
        Ask($"post {menu.Handle} {CharacterMessage} {(int)letter} 0");
    }

    /// <summary>Wine's notification area is a window of its own where the display has none.</summary>
    public static bool HasIcon(Window window) =>
        window is { IsVisible: true, Controls: [{ Class: "__winex11_tray_icon" }] };

    /// <summary>Ends what a failed test has left on the screen.</summary>
    public void Dispose()
    {
        _programs.ForEach(program => Ask($"kill {program}"));
        _explorer.StandardInput.Close();
    }

    private static void Photograph(string name)
    {
        if (Environment.GetEnvironmentVariable("XCIMOUNT_SCREENSHOTS") is { Length: > 0 } folder)
        {
            // A window has its text a moment before it is painted.
            Thread.Sleep(TimeSpan.FromSeconds(1));
            string file = string.Concat(name.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '-'));
            using Process camera = Process.Start("import", ["-window", "root", "-trim", Path.Join(folder, $"{file}.png")]);
            camera.WaitForExit();
        }
    }

    private string Describe() => "The screen has:" + string.Concat(
        Look().Where(window => window.IsVisible).Select(window => $"\n{window.Class}: {window.Words}"));

    private List<string> Ask(string request)
    {
        _explorer.StandardInput.WriteLine(request);
        List<string> lines = [];
        while (_explorer.StandardOutput.ReadLineAsync().WaitAsync(Machine.Patience).Result is var line and not ".")
        {
            lines.Add(line ?? throw new EndOfStreamException("explorer.exe has ended"));
        }

        return lines;
    }
}
