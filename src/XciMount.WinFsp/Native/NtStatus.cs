namespace XciMount.WinFsp.Native;

internal enum NtStatus : uint
{
    Success = 0,
    BufferOverflow = 0x8000_0005,
    NoSuchDevice = 0xC000_000E,
    EndOfFile = 0xC000_0011,
    AccessDenied = 0xC000_0022,
    NameNotFound = 0xC000_0034,
    NameCollision = 0xC000_0035,
    PathNotFound = 0xC000_003A,
    WriteProtected = 0xC000_00A2,
    UnexpectedIoError = 0xC000_00E9,
    FileCorrupt = 0xC000_0102,
    FileIsOffline = 0xC000_0267,
    FileEncrypted = 0xC000_0293,
}
