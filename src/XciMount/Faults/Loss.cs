namespace XciMount.Faults;

/// <summary>What the original had and the dump no longer holds. The names appear in JSON.</summary>
public enum Loss
{
    /// <summary>The card's certificate, which is shown blanked.</summary>
    Certificate,

    /// <summary>The second header of a newer card, with its own certificate.</summary>
    SecondHeader,

    /// <summary>The card header, for which one is made up.</summary>
    CardHeader,

    /// <summary>
    /// The partition tables. New ones are written, so the card header changes and loses its signature.
    /// </summary>
    Tables,

    /// <summary>The files of the update partition, and of any other but secure.</summary>
    OtherPartitions,

    /// <summary>What lay unused before the secure partition, which is shown as zeros.</summary>
    Gap,

    /// <summary>An NSP's table of files, which nsz has written anew.</summary>
    PackageTable,

    /// <summary>A file or partition that is damaged or cut off.</summary>
    DamagedFiles,
}
