using System.Collections.Concurrent;
using System.ComponentModel;
using System.Runtime.InteropServices;
using XciMount.Shell.Native;

namespace XciMount.Shell;

/// <summary>A window that only takes messages, on the thread that made it. A thread has one at most.</summary>
internal sealed unsafe class HiddenWindow : IDisposable
{
    private const string ClassName = "XciMount";
    private const uint CloseMessage = 0x10;
    private const uint WorkMessage = 0x8000;

    [ThreadStatic]
    private static HiddenWindow? s_current;

    private readonly ConcurrentQueue<Action> _work = [];
    private readonly Action<uint, nint> _onMessage;
    private readonly Action _onClose;

    /// <param name="onMessage">Gets each other message's number and second parameter.</param>
    /// <param name="onClose">Called when the window is asked to close, as by taskkill. It stays open.</param>
    public HiddenWindow(string title, Action<uint, nint> onMessage, Action onClose)
    {
        (_onMessage, _onClose) = (onMessage, onClose);
        fixed (char* name = ClassName)
        {
            User32.RegisterClass(new WindowClass { Procedure = &Procedure, Module = User32.Program, Name = name });
        }

        // A window for messages alone would miss the broadcast that the taskbar has restarted.
        Handle = User32.CreateWindow(
            extendedStyle: 0, ClassName, title, style: 0, x: 0, y: 0, width: 0, height: 0,
            parent: 0, menu: 0, User32.Program, argument: 0);
        s_current = Handle != 0 ? this : throw new Win32Exception();
    }

    public nint Handle { get; }

    /// <summary>Has the window's thread do something. Any thread may call this, and none waits.</summary>
    public void Post(Action work)
    {
        _work.Enqueue(work);
        _ = User32.PostMessage(Handle, WorkMessage, 0, 0);
    }

    public void RunUntil(Task end)
    {
        // The message wakes the loop, which an open menu would otherwise hold up.
        end.ContinueWith(ended => Post(() => _ = User32.EndMenu()), TaskScheduler.Default);
        while (!end.IsCompleted && User32.GetMessage(out QueuedMessage message, window: 0, lowest: 0, highest: 0) > 0)
        {
            User32.DispatchMessage(message);
        }
    }

    public void Dispose()
    {
        s_current = null;
        _ = User32.DestroyWindow(Handle);
    }

    [UnmanagedCallersOnly]
    private static nint Procedure(nint handle, uint message, nint first, nint second)
    {
        switch (message)
        {
            case WorkMessage when s_current is { } window && window._work.TryDequeue(out Action? work):
                work();
                return 0;
            case CloseMessage:
                s_current?._onClose();
                return 0;
            default:
                s_current?._onMessage(message, second);
                return User32.DefaultProcedure(handle, message, first, second);
        }
    }
}
