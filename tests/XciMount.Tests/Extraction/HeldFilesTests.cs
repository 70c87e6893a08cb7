using XciMount.Extraction;

namespace XciMount.Tests.Extraction;

public sealed class HeldFilesTests
{
    private const int SharingViolation = unchecked((int)0x80070020);
    private const int FileExists = unchecked((int)0x80070050);

    private int _tries;

    [Fact]
    public void FileThatIsHeldForAMoment_IsTriedUntilItIsFree()
    {
        Exception[] errors = [new IOException("", SharingViolation), new UnauthorizedAccessException()];
        HeldFiles.Retry(() => _ = ++_tries <= errors.Length ? throw errors[_tries - 1] : 0);
        Assert.Equal(3, _tries);
    }

    [Theory]
    [InlineData(SharingViolation, 8)]
    [InlineData(FileExists, 1)]
    public void LastingError_IsThrown(int code, int tries)
    {
        Assert.Throws<IOException>(() => HeldFiles.Retry(() => throw new IOException($"try {++_tries}", code)));
        Assert.Equal(tries, _tries);
    }
}
