namespace XciMount.Extraction;

/// <summary>On Windows, a virus scanner or the indexer holds a file for a moment after it is closed.</summary>
internal static class HeldFiles
{
    private const int SharingViolation = unchecked((int)0x80070020);
    private const int FirstPauseMilliseconds = 10;
    private const int LastPauseMilliseconds = 640;

    /// <summary>Tries again for about a second, while the error is one that such a program causes.</summary>
    public static void Retry(Action action)
    {
        for (int pause = FirstPauseMilliseconds; ; pause *= 2)
        {
            try
            {
                action();
                return;
            }
            catch (Exception error) when (pause <= LastPauseMilliseconds && MayBeHeld(error))
            {
                Thread.Sleep(pause);
            }
        }
    }

    private static bool MayBeHeld(Exception error) =>
        error is UnauthorizedAccessException or IOException { HResult: SharingViolation };
}
