namespace XciMount.Formats.Metadata;

/// <summary>What a CNMT describes.</summary>
internal enum MetaKind : byte
{
    SystemProgram = 1,
    SystemData = 2,
    SystemUpdate = 3,
    BootImage = 4,
    SafeBootImage = 5,
    Application = 0x80,
    Update = 0x81,
    Dlc = 0x82,

    /// <summary>The fragments with which a console turns one installed update into the next.</summary>
    Delta = 0x83,
    DlcUpdate = 0x84,
}
