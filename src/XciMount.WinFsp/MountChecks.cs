using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using XciMount.Faults;
using XciMount.Mounting;
using XciMount.WinFsp.Native;

namespace XciMount.WinFsp;

/// <summary>Turns what can go wrong with a mount's place or its driver into a <see cref="MountException"/>.</summary>
[SupportedOSPlatform("windows")]
internal static class MountChecks
{
    private const string OtherPlace = "Name another drive letter or a new folder, or leave it out to get a free letter.";

    public static MountPlace? ParsePlace(string? mountPoint)
    {
        try
        {
            return MountPlace.Parse(mountPoint, Path.GetFullPath);
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            throw UsageError($"'{mountPoint}' is no drive or folder: {FileErrors.Describe(error)}", OtherPlace);
        }
    }

    public static void CheckSettings(WinFspSettings settings, MountPlace? place)
    {
        if (settings.UnknownOption is { } unknown)
        {
            throw UsageError($"-o {unknown} has no meaning on Windows", "Leave it out.");
        }

        if (settings.IsNetwork && place is not null && (!place.IsDrive || place.UsesMountManager))
        {
            throw UsageError($"a network drive cannot be at {place.Text}", "Name a plain letter, or leave out --network.");
        }
    }

    /// <summary>
    /// WinFsp would replace a letter that is in use, and has one status for all that can be wrong with a folder.
    /// </summary>
    public static void CheckPlace(string device, MountPlace? place)
    {
        CheckDriver(LibWinFsp.Preflight(device, null));
        if (place is null)
        {
            return;
        }

        if (!place.IsDrive && place.Path.StartsWith('\\'))
        {
            throw new MountException($"{place.Path} is not on a local drive", OtherPlace);
        }

        if (!place.IsDrive && !Directory.Exists(Path.GetDirectoryName(place.Path)))
        {
            throw new MountException(
                $"the folder {Path.GetDirectoryName(place.Path)} does not exist",
                "Create it: WinFsp makes only the last folder of the path.");
        }

        CheckMounted(LibWinFsp.Preflight(device, place.Path), place);
    }

    public static void CheckDriver(NtStatus status)
    {
        if (status != NtStatus.Success)
        {
            throw new MountException(
                status == NtStatus.NoSuchDevice ? "the WinFsp driver is not running" : $"the WinFsp driver failed: {Explain(status)}",
                "Restart Windows, and if that does not help, install WinFsp again.");
        }
    }

    public static void CheckMounted(NtStatus status, MountPlace? place)
    {
        if (status == NtStatus.Success)
        {
            return;
        }

        throw (status, place) switch
        {
            (NtStatus.NoSuchDevice, null) => new MountException(
                "no drive letter is free", "Unmount another drive, or name a new folder to mount at."),
            (NtStatus.NameCollision, { IsDrive: true }) =>
                new MountException($"the drive letter {place.Path} is taken", OtherPlace),
            (NtStatus.NameCollision, not null) => new MountException(
                $"{place.Path} exists already",
                "Name a folder that does not exist yet: WinFsp creates it, and removes it on unmounting."),
            (NtStatus.AccessDenied, { UsesMountManager: true }) => new MountException(
                $"mounting at {place.Text} needs administrator rights", $"Use an elevated console, or name plain {place.Path}."),
            _ =>
                new MountException($"WinFsp cannot mount at {place?.Path ?? "a free letter"}: {Explain(status)}", OtherPlace),
        };
    }

    public static MountException UsageError(string cause, string remedy) => new(cause, remedy) { IsUsageError = true };

    private static string Explain(NtStatus status) =>
        $"{Marshal.GetPInvokeErrorMessage(LibWinFsp.ToWin32Error(status)).TrimEnd('.', ' ', '\r', '\n')} (0x{(uint)status:X8})";
}
