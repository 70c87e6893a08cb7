using XciMount.Fuse.Native;
using XciMount.Mounting;

namespace XciMount.Fuse;

/// <summary>The -o options that concern the mount, sorted into ours and libfuse's.</summary>
internal sealed class FuseOptions
{
    // What mount(8) and fstab add for their own use, and what a read-only mount overrides.
    private static readonly HashSet<string> s_ignored =
    [
        "defaults", "auto", "noauto", "nofail", "user", "users", "nouser", "owner", "group", "_netdev", "comment", "ro", "rw", "dev", "nodev",
        "suid", "nosuid", "atime", "noatime", "relatime", "norelatime", "strictatime", "nostrictatime", "diratime", "nodiratime", "lazytime",
        "nolazytime", "subtype",
    ];

    private readonly List<string> _forLibFuse = [];
    private string _source;

    /// <param name="source">What mount tables show as mounted.</param>
    /// <exception cref="MountException">A value is malformed.</exception>
    public FuseOptions(string source, IEnumerable<string> options)
    {
        _source = source;
        foreach (string option in options)
        {
            Add(option);
        }
    }

    public uint UserId { get; private set; } = LibC.UserId();

    public uint GroupId { get; private set; } = LibC.GroupId();

    public uint Umask { get; private set; }

    public bool AllowsFullMountPoint { get; private set; }

    public bool AllowsOtherUsers => _forLibFuse.Contains("allow_other") || _forLibFuse.Contains("allow_root");

    public IReadOnlyList<string> PassedOn => _forLibFuse;

    /// <summary>
    /// The argument of libfuse's -o. With default_permissions the kernel answers access checks from the attributes that it
    /// has cached.
    /// </summary>
    public override string ToString()
    {
        string[] all = [.. _forLibFuse, $"fsname={SafeSource}", $"subtype={MountTable.Subtype}", "default_permissions", "ro", "nosuid", "nodev"];
        return string.Join(',', all.Select(option => option.Replace(@"\", @"\\").Replace(",", @"\,")));
    }

    // fusermount3 takes an option that follows a backslash for part of the name, and mount tables are printed to terminals.
    private string SafeSource => string.Concat(_source.Select(unit => char.IsControl(unit) || unit == '\\' ? '?' : unit));

    private void Add(string option)
    {
        (string name, string value) = option.Split('=', 2) is [string left, string right] ? (left, right) : (option, "");
        switch (name)
        {
            case "uid":
                UserId = Number(name, value, 10);
                break;
            case "gid":
                GroupId = Number(name, value, 10);
                break;
            case "umask":
                Umask = Number(name, value, 8) & 0x1FF;
                break;
            case "fsname":
                _source = value;
                break;
            case "nonempty":
                AllowsFullMountPoint = true;
                break;
            case var _ when !s_ignored.Contains(name) && !name.StartsWith("x-", StringComparison.OrdinalIgnoreCase):
                _forLibFuse.Add(option);
                break;
        }
    }

    private static uint Number(string name, string value, int radix) =>
        value.Length is > 0 and <= 10 && value.All(digit => digit >= '0' && digit < '0' + radix) && Convert.ToUInt64(value, radix) is < uint.MaxValue and var number
            ? (uint)number
            : throw new MountException($"-o {name}={value} is not {(radix == 8 ? "an octal" : "a")} number", $"Write it like {name}={(radix == 8 ? "022" : "1000")}.")
            {
                IsUsageError = true,
            };
}
