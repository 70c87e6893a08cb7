using XciMount.Faults;

namespace XciMount.Forms;

/// <summary>How near a plain file comes to the dump that it stands for.</summary>
/// <param name="IsRebuilt">False where it is the stored bytes themselves.</param>
internal sealed record Fidelity(bool IsRebuilt, IReadOnlyList<Loss> Lost)
{
    public static Fidelity Stored { get; } = new(IsRebuilt: false, []);

    /// <summary>A blanked certificate still counts, as dumpers blank it too.</summary>
    public bool IsExact => Lost.All(loss => loss == Loss.Certificate);

    public static Fidelity Unpacked(IEnumerable<UnpackedFile> files, params Loss[] lost) =>
        new(IsRebuilt: true, files.Any(file => file.IsLost) ? [.. lost, Loss.DamagedFiles] : lost);
}
