using XciMount.Storage;

namespace XciMount.Formats.Metadata;

/// <summary>The header of an NSO, one module of an ExeFS.</summary>
internal static class ModuleHeader
{
    private const int BuildIdOffset = 0x40;
    private const int BuildIdSize = 0x20;

    /// <summary>The build ID as 64 hex digits, or null if the file is no NSO.</summary>
    public static string? TryReadBuildId(IStorage file)
    {
        if (!file.Contains(BuildIdOffset, BuildIdSize))
        {
            return null;
        }

        byte[] header = file.ReadBytes(0, BuildIdOffset + BuildIdSize);
        return header.AsSpan().StartsWith("NSO0"u8) ? header.Hex(BuildIdOffset, BuildIdSize) : null;
    }
}
