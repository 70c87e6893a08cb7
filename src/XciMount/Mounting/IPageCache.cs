namespace XciMount.Mounting;

public enum PushResult
{
    Stored,

    /// <summary>The push met a request and gave way to it first. The next file may be pushed.</summary>
    Delayed,

    /// <summary>Requests wait, and no thread is free to take them.</summary>
    Busy,

    /// <summary>The system does not know the file, or the mount is ending.</summary>
    Refused,
}

/// <summary>The system's cache of file contents, which answers a program without a round trip to the mount.</summary>
public interface IPageCache
{
    /// <summary>Hands over the whole content of a file. Only one thread at a time may call it.</summary>
    PushResult Push(ulong file, ReadOnlySpan<byte> content);
}
