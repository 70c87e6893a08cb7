namespace XciMount.Storage;

/// <summary>A run of bytes that any number of threads can read at any offset.</summary>
internal interface IStorage
{
    long Length { get; }

    /// <summary>
    /// Fills all of <paramref name="destination"/> or throws an <see cref="Faults.ImageException"/>, after which its
    /// content must not be used.
    /// </summary>
    void Read(long offset, Span<byte> destination);
}
