namespace XciMount.Sources.Scheduling;

/// <summary>A file whose bytes can be brought into the system's cache before they are read.</summary>
internal interface IFetchSource
{
    long Length { get; }

    void Read(long offset, Span<byte> destination);

    /// <summary>Asks the drive for a range, without waiting for it.</summary>
    /// <returns>What waits until the range has arrived, or null if the file cannot be fetched ahead.</returns>
    Action? BeginFetch(long offset, int length);
}
