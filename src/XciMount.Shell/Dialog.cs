using System.Runtime.InteropServices;
using XciMount.Shell.Native;

namespace XciMount.Shell;

public enum Severity
{
    Plain,
    Warning,
    Error,
}

/// <summary>A message or a question. Its texts are shown as they are: no markup is read.</summary>
public sealed unsafe record Dialog(Severity Severity, string Heading, string Text)
{
    private const string Title = "XciMount";
    private const int FirstChoiceId = 100;
    private const int Width = 280;

    /// <summary>False in a host without the manifest, such as the launcher of a dotnet tool.</summary>
    public static bool IsAvailable =>
        NativeLibrary.TryLoad(TaskDialog.Library, typeof(Dialog).Assembly, DllImportSearchPath.System32, out nint library)
        && NativeLibrary.TryGetExport(library, TaskDialog.EntryPoint, out _);

    /// <summary>The labels of the buttons that do something. The first is the default.</summary>
    public IReadOnlyList<string> Choices { get; init; } = [];

    /// <summary>The label of the button that does nothing.</summary>
    public string Dismissal { get; init; } = "Close";

    /// <summary>Hidden until the user asks for them.</summary>
    public string? Details { get; init; }

    public string? Footer { get; init; }

    /// <summary>Waits for the user, and gives the choice, or null if the dialog was dismissed.</summary>
    public string? Show() => Show(new TaskDialogConfig());

    /// <param name="config">What a kind of dialog adds.</param>
    internal string? Show(TaskDialogConfig config)
    {
        using NativeTexts texts = new();
        TaskDialogButton[] buttons =
        [
            .. Choices.Select((label, index) => new TaskDialogButton(FirstChoiceId + index, texts.Add(label))),
            new TaskDialogButton(TaskDialog.CancelButton, texts.Add(Dismissal)),
        ];
        config.Size = sizeof(TaskDialogConfig);
        config.Style |= TaskDialogStyle.CanBeCancelled;
        config.Width = Width;
        config.Title = texts.Add(Title);
        config.Heading = texts.Add(Heading);
        config.Text = texts.Add(Text);
        config.Details = texts.Add(Details);
        config.Footer = texts.Add(Footer);
        (config.Module, config.Icon) = Severity switch
        {
            Severity.Error => (0, TaskDialog.ErrorIcon),
            Severity.Warning => (0, TaskDialog.WarningIcon),
            _ => (User32.Program, User32.ProgramIcon),
        };
        fixed (TaskDialogButton* first = buttons)
        {
            config.Buttons = first;
            config.ButtonCount = buttons.Length;
            Marshal.ThrowExceptionForHR(TaskDialog.Show(config, out int pressed, radioButton: 0, isChecked: 0));
            return Choices.ElementAtOrDefault(pressed - FirstChoiceId);
        }
    }
}
