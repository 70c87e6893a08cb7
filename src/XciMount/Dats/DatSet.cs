namespace XciMount.Dats;

/// <summary>All that some DATs list, by size. Any number of threads may use it.</summary>
public sealed class DatSet
{
    internal const int MostRoms = 2_000_000;

    private readonly ILookup<long, DatRom> _bySize;

    internal DatSet(IEnumerable<DatRom> roms) => _bySize = roms.ToLookup(rom => rom.Size);

    /// <summary>Where several entries fit an image equally well, the one in the earliest file counts.</summary>
    /// <exception cref="DatException">A file cannot be read, is too large, or is no DAT.</exception>
    public static DatSet Load(IEnumerable<string> paths)
    {
        List<DatRom> roms = [];
        foreach (string path in paths)
        {
            DatFile.Read(path, rom => roms.Add(roms.Count < MostRoms ? rom : throw TooMany(path)));
        }

        return new DatSet(roms);
    }

    internal IEnumerable<DatRom> OfSize(long size) => _bySize[size];

    internal bool Lists(long size) => _bySize.Contains(size);

    private static DatException TooMany(string path) =>
        new($"with {path}, the DATs list more than {MostRoms:N0} files", "Name only the Switch DATs.");
}
