using XciMount.Fuse.Native;
using XciMount.Mounting;
using XciMount.Names;

namespace XciMount.Fuse;

/// <summary>The -o options that concern the mount, sorted into ours and libfuse's.</summary>
internal sealed class FuseOptions
{
    private const uint AllRights = 0b111_111_111;

    // What mount(8) and fstab add for their own use, and what a read-only mount overrides.
    private static readonly HashSet<string> s_ignored =
    [
        "defaults", "auto", "noauto", "nofail", "user", "users", "nouser", "owner", "group", "_netdev", "comment",
        "helper", "uhelper", "ro", "rw", "dev", "nodev", "suid", "nosuid", "sync", "async", "dirsync", "atime",
        "noatime", "relatime", "norelatime", "strictatime", "nostrictatime", "diratime", "nodiratime", "lazytime",
        "nolazytime", "subtype", "default_permissions",
    ];

    // Listed, since libfuse takes more than works here (max_read, blkdev, io_uring), and not the same in each version.
    private static readonly HashSet<string> s_switches =
        ["allow_other", "allow_root", "auto_unmount", "debug", "exec", "noexec"];

    private readonly List<string> _forLibFuse = [];
    private string _source;

    /// <param name="source">What mount tables show as mounted.</param>
    /// <exception cref="MountException">An option is unknown or malformed.</exception>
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

    /// <summary>
    /// Whether each fault is EIO. The kernel's NFS server knows no other error of ours, and warns of ENODATA.
    /// </summary>
    public bool GivesOnlyEio { get; private set; }

    public bool AllowsOtherUsers => _forLibFuse.Contains("allow_other") || _forLibFuse.Contains("allow_root");

    /// <summary>
    /// Whether the kernel must ask before each open. That is where libfuse keeps other users out for allow_root, and
    /// how fusermount3 tells that the daemon has died for auto_unmount.
    /// </summary>
    public bool NeedsOpenRequests => _forLibFuse.Contains("allow_root") || _forLibFuse.Contains("auto_unmount");

    public IReadOnlyList<string> PassedOn => _forLibFuse;

    public static MountException Refused(string option) =>
        new($"-o {option} is no option of mount", "See the options in 'xcimount mount --help'.")
        {
            IsUsageError = true,
        };

    /// <summary>
    /// The argument of libfuse's -o. With default_permissions the kernel answers access checks from the attributes that
    /// it has cached.
    /// </summary>
    public override string ToString()
    {
        string[] ours =
            [$"fsname={SafeSource}", $"subtype={MountTable.Subtype}", "default_permissions", "ro", "nosuid", "nodev"];
        return string.Join(
            ',', _forLibFuse.Concat(ours).Select(option => option.Replace(@"\", @"\\").Replace(",", @"\,")));
    }

    // fusermount3 takes an option that follows a backslash for part of the name, and mount tables are printed to
    // terminals.
    private string SafeSource =>
        string.Concat(_source.Select(unit => unit == '\\' || Printable.Escape($"{unit}").Length > 1 ? '?' : unit));

    private void Add(string option)
    {
        (string name, string value) = option.Split('=', 2) is [string left, string right]
            ? (left, right)
            : (option, "");
        switch (name)
        {
            case "uid":
                UserId = Number(name, value, radix: 10);
                break;
            case "gid":
                GroupId = Number(name, value, radix: 10);
                break;
            case "umask":
                Umask = Number(name, value, radix: 8) & AllRights;
                break;
            case "fsname":
                _source = value.Length > 0 ? value : _source;
                break;
            case "nonempty":
                AllowsFullMountPoint = true;
                break;
            case "eio" when option == name:
                GivesOnlyEio = true;
                break;
            case "context" or "fscontext" or "defcontext" or "rootcontext" when value.Length > 0:
                // An SELinux label may hold commas, at which the kernel would otherwise end the option.
                _forLibFuse.Add(value.Contains(',') ? $"{name}=\"{value}\"" : option);
                break;
            case var _ when s_switches.Contains(option):
                _forLibFuse.Add(option);
                break;
            case var _ when !s_ignored.Contains(name) && !name.StartsWith("x-", StringComparison.OrdinalIgnoreCase):
                throw Refused(option);
        }
    }

    private static uint Number(string name, string value, int radix)
    {
        bool isNumber = value.Length is > 0 and <= 10 && value.All(digit => digit >= '0' && digit < '0' + radix);
        (string kind, string example) = radix == 8 ? ("an octal number", "022") : ("a number", "1000");
        string remedy = $"Write it like {name}={example}.";
        return isNumber && Convert.ToUInt64(value, radix) is < uint.MaxValue and var number
            ? (uint)number
            : throw new MountException($"-o {name}={value} is not {kind}", remedy) { IsUsageError = true };
    }
}
