using System.Runtime.CompilerServices;

namespace XciMount.Storage;

/// <summary>Names a sector by a number for its source, so that what is cached keeps no image alive.</summary>
internal readonly record struct SectorKey(long Source, long Index)
{
    private static readonly ConditionalWeakTable<ISectorSource, StrongBox<long>> s_numbers = [];
    private static long s_lastNumber;

    public static SectorKey Of(ISectorSource source, long index) =>
        new(s_numbers.GetValue(source, static _ => NewNumber()).Value, index);

    private static StrongBox<long> NewNumber() => new(Interlocked.Increment(ref s_lastNumber));
}
