namespace XciMount.Forms;

/// <summary>What the original had and the dump no longer holds. The names appear in JSON.</summary>
public enum Loss
{
    /// <summary>The card's certificate, which is shown blanked.</summary>
    Certificate,

    /// <summary>The second header of a newer card, with its own certificate.</summary>
    SecondHeader,

    /// <summary>The card header, for which one is made up.</summary>
    CardHeader,

    /// <summary>The partition tables. New ones are written, so the card header changes and loses its signature.</summary>
    Tables,

    /// <summary>The files of the update partition, and of any other but secure.</summary>
    OtherPartitions,

    /// <summary>What lay unused before the secure partition, which is shown as zeros.</summary>
    Gap,

    /// <summary>A file or partition that is damaged or cut off.</summary>
    DamagedFiles,
}

/// <summary>How near a plain file comes to the dump that it stands for.</summary>
/// <param name="IsRebuilt">False where it is the stored bytes themselves.</param>
internal sealed record Fidelity(bool IsRebuilt, IReadOnlyList<Loss> Lost)
{
    public static Fidelity Stored { get; } = new(IsRebuilt: false, []);

    /// <summary>A blanked certificate still counts, as dumpers blank it too.</summary>
    public bool IsExact => Lost.All(loss => loss == Loss.Certificate);

    public static Fidelity Unpacked(IEnumerable<UnpackedFile> files) =>
        new(IsRebuilt: true, files.Any(file => file.IsLost) ? [Loss.DamagedFiles] : []);
}
