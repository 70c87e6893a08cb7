namespace XciMount.Mounting;

/// <summary>A tree that is being served to the system. Disposing it unmounts.</summary>
public interface IMount : IDisposable
{
    /// <summary>Where it really is, which matters when the driver chose the place.</summary>
    string MountPoint { get; }

    /// <summary>
    /// Completes when it was unmounted from outside; fails with a <see cref="MountException"/> if it was lost.
    /// </summary>
    Task Ended { get; }
}

/// <summary>Mounting or unmounting failed for a reason that is not the image's.</summary>
/// <param name="cause">A clause with no full stop.</param>
/// <param name="remedy">Whole sentences.</param>
public sealed class MountException(string cause, string remedy) : Exception($"{cause}. {remedy}")
{
    /// <summary>True where the command line is at fault.</summary>
    public bool IsUsageError { get; init; }
}
