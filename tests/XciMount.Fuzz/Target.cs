using XciMount.Fuzz.Targets;

namespace XciMount.Fuzz;

/// <summary>Some parsers, with sound inputs to start from.</summary>
internal abstract class Target
{
    private static readonly OrderedDictionary<string, Func<Workspace, Target>> s_targets = new()
    {
        ["container"] = workspace => new ContainerTarget(workspace),
        ["nca"] = workspace => new NcaTarget(workspace),
        ["layers"] = workspace => new LayersTarget(workspace),
        ["romfs"] = _ => new RomFsTarget(),
        ["metadata"] = _ => new MetadataTarget(),
        ["ncz"] = _ => new NczTarget(),
        ["keys"] = workspace => new KeysTarget(workspace),
        ["dat"] = _ => new DatTarget(),
    };

    public static IEnumerable<string> Names => s_targets.Keys;

    public static Target Create(string name, Workspace workspace) => s_targets[name](workspace);

    public abstract IEnumerable<byte[]> Seeds();

    /// <summary>Any exception that comes out is a finding.</summary>
    /// <returns>Whether the parsers got as far as a result, as they must for a seed.</returns>
    public abstract bool Run(byte[] input);
}
