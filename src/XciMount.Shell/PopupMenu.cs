using XciMount.Shell.Native;

namespace XciMount.Shell;

/// <param name="Label">An ampersand marks the letter that chooses it.</param>
public sealed record MenuItem(string Label, Action Run);

/// <summary>A menu at the mouse pointer, under a heading that cannot be chosen.</summary>
internal static class PopupMenu
{
    private const uint Ordinary = 0;
    private const uint Greyed = 0x1;
    private const uint Separator = 0x800;

    // TPM_RIGHTBUTTON, TPM_NONOTIFY and TPM_RETURNCMD.
    private const uint Style = 0x2 | 0x80 | 0x100;

    /// <summary>Waits for the user's choice.</summary>
    public static MenuItem? Show(nint owner, string heading, IReadOnlyList<MenuItem> items)
    {
        nint menu = User32.CreatePopupMenu();
        _ = User32.AppendMenu(menu, Greyed, id: 0, heading.Replace("&", "&&"));
        _ = User32.AppendMenu(menu, Separator, id: 0, text: null);
        foreach ((int index, MenuItem item) in items.Index())
        {
            _ = User32.AppendMenu(menu, Ordinary, id: index + 1, item.Label);
        }

        // A menu whose owner is in the background would stay open after a click elsewhere.
        _ = User32.SetForegroundWindow(owner);
        _ = User32.GetCursorPos(out ScreenPoint pointer);
        int chosen = User32.TrackPopupMenuEx(menu, Style, pointer.X, pointer.Y, owner, parameters: 0);
        _ = User32.DestroyMenu(menu);
        return items.ElementAtOrDefault(chosen - 1);
    }
}
