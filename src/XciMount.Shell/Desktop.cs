using XciMount.Shell.Native;

namespace XciMount.Shell;

/// <summary>Opens things as a double-click would.</summary>
public static class Desktop
{
    private const int NormalWindow = 1;
    private const int HighestErrorCode = 32;

    /// <summary>
    /// Runs work on a new thread of the kind that the shell's windows need. It does not keep the process alive.
    /// </summary>
    public static Task<T> Start<T>(Func<T> work)
    {
        Task<T> task = new(work);
        Thread thread = new(task.RunSynchronously) { IsBackground = true };
        thread.SetApartmentState(ApartmentState.STA);
        thread.Start();
        return task;
    }

    /// <inheritdoc cref="Start{T}"/>
    public static void Start(Action work) => Start(() =>
    {
        work();
        return true;
    });

    /// <summary>Shows a folder or a web page, or else says where the user can find it.</summary>
    public static void Open(string place)
    {
        if (Shell32.Execute(owner: 0, verb: null, place, arguments: null, folder: null, NormalWindow) <= HighestErrorCode)
        {
            new Dialog(Severity.Warning, "Windows did not open a window", $"Go to {place} yourself.").Show();
        }
    }
}
