using XciMount.Faults;

namespace XciMount.Sources;

/// <summary>What can go wrong with a file that an image lies in. All but the truncation may pass.</summary>
internal static class SourceFaults
{
    public static NotAnImageException CannotOpen(string path, Exception error)
    {
        if (error is NotSupportedException)
        {
            return new($"{path} is a pipe or a terminal", "Save the image to a file first: it is read out of order.");
        }

        string cause = $"{path} cannot be opened: {FileErrors.Describe(error)}";
        return new(cause, "Check the path, and your right to read it.") { IsPassing = true };
    }

    public static DamagedDataException Truncated(string name, long length, string? nextPart) => new(
        $"{name} is truncated: it ends after {length:N0} bytes",
        nextPart is null
            ? DamagedDataException.DumpAgain
            : $"Put the next part, {nextPart}, beside the others, or dump the image again.")
    {
        IsTruncation = true,
    };

    public static DamagedDataException CannotRead(string name, Exception error) => DamagedDataException.Passing(
        $"{name} cannot be read: {FileErrors.Describe(error)}", "Check its drive or network share.");

    public static DamagedDataException Shrunk(string name) => DamagedDataException.Passing(
        $"{name} has shrunk since it was opened", "Restore it, or mount again.");

    public static DamagedDataException Grown(string name) => DamagedDataException.Passing(
        $"{name} has grown since it was opened", "Once it is complete, mount again or repeat the command.");

    public static DamagedDataException Replaced(string name) => DamagedDataException.Passing(
        $"{name} is no longer the image that was opened", "Put that image back, or mount again.");

    public static DamagedDataException BeingWritten(string name) => DamagedDataException.Passing(
        $"{name} is being written", "Try again once that is done.");
}
