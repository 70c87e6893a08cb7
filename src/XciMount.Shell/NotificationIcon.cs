using XciMount.Shell.Native;

namespace XciMount.Shell;

/// <summary>What an icon in the notification area shows and does. Each action runs on a thread of its own.</summary>
public interface IIconOwner
{
    /// <summary>The icon's tip, and the heading of its menu.</summary>
    string Name { get; }

    IReadOnlyList<MenuItem> Menu();

    void OnNotificationClicked();

    /// <summary>Another program has asked this one to end.</summary>
    void OnClose();
}

/// <summary>The program's icon in the notification area. One thread makes, runs and disposes it.</summary>
public sealed unsafe class NotificationIcon : IDisposable
{
    private const uint IconMessage = 0x8001;
    private const nint LeftButtonUp = 0x202;
    private const nint RightButtonUp = 0x205;
    private const nint NotificationClick = 0x405;

    private const int SmallIconMetric = 49;
    private const uint IconImage = 1;

    private readonly uint _taskbarCreated = User32.RegisterMessage("TaskbarCreated");
    private readonly IIconOwner _owner;
    private readonly HiddenWindow _window;
    private readonly nint _image;

    public NotificationIcon(IIconOwner owner)
    {
        _owner = owner;
        int size = User32.GetSystemMetrics(SmallIconMetric);
        _image = User32.LoadImage(User32.Program, User32.ProgramIcon, IconImage, size, size, flags: 0);
        _window = new HiddenWindow(owner.Name, OnMessage, () => Desktop.Start(owner.OnClose));
        Add();
    }

    public void RunUntil(Task end) => _window.RunUntil(end);

    /// <summary>
    /// Any thread may call this. It does not wait for Explorer, which may itself be waiting for that thread.
    /// </summary>
    public void Notify(Severity severity, string title, string text) => _window.Post(() =>
    {
        IconData data = Data(IconParts.Notification);

        // NIIF_INFO, NIIF_WARNING and NIIF_ERROR.
        data.Symbol = severity switch { Severity.Plain => 1, Severity.Warning => 2, _ => 3 };
        Fit(title, new Span<char>(data.Title, IconData.TitleCapacity));
        Fit(text, new Span<char>(data.Text, IconData.TextCapacity));
        _ = Shell32.ChangeIcon(IconChange.Modify, data);
    });

    public void Dispose()
    {
        _ = Shell32.ChangeIcon(IconChange.Delete, Data(default));
        _window.Dispose();
    }

    // The field's last place is for the zero that ends it.
    private static void Fit(string text, Span<char> field) =>
        (text.Length < field.Length ? text : $"{text[..(field.Length - 2)]}…").CopyTo(field);

    private IconData Data(IconParts parts) => new() { Size = sizeof(IconData), Window = _window.Handle, Parts = parts };

    // It fails while there is no taskbar, and is done again when one appears.
    private void Add()
    {
        IconData data =
            Data(IconParts.Message | IconParts.Icon | IconParts.Tip) with { Message = IconMessage, Icon = _image };
        Fit(_owner.Name, new Span<char>(data.Tip, IconData.TipCapacity));
        _ = Shell32.ChangeIcon(IconChange.Add, data);
    }

    private void OnMessage(uint message, nint detail)
    {
        if (message == _taskbarCreated)
        {
            Add();
        }
        else if (message == IconMessage && detail == NotificationClick)
        {
            Desktop.Start(_owner.OnNotificationClicked);
        }
        else if (message == IconMessage && detail is LeftButtonUp or RightButtonUp
            && PopupMenu.Show(_window.Handle, _owner.Name, _owner.Menu()) is { } chosen)
        {
            Desktop.Start(chosen.Run);
        }
    }
}
