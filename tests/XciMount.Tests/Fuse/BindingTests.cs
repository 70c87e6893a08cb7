using System.Diagnostics;
using System.Reflection;
using System.Runtime.InteropServices;
using XciMount.Fuse;
using XciMount.Fuse.Native;

namespace XciMount.Tests.Fuse;

/// <summary>Turns the binding's own numbers into assertions, and has clang check them against the installed headers.</summary>
public sealed class BindingTests
{
    // A function's shape has a digit for its result and for each argument: the size, 1 for void and 2 for a double.
    private const string Prelude = """
        #define FUSE_USE_VERSION 35
        #include <fuse_lowlevel.h>
        #include <errno.h>
        #include <fcntl.h>
        #include <linux/fuse.h>
        #include <poll.h>
        #include <stddef.h>
        #include <stdlib.h>
        #include <sys/eventfd.h>
        #include <sys/mount.h>
        #include <unistd.h>
        template <class T> constexpr long digit = sizeof(T);
        template <> constexpr long digit<void> = 1;
        template <> constexpr long digit<double> = 2;
        template <class R, class... A> constexpr long shape(R (*)(A...)) { long s = digit<R>; ((s = s * 10 + digit<A>), ...); return s; }
        #define FIELD(type, name) ((type *)0)->name
        #ifdef fuse_session_new
        #undef fuse_session_new
        extern "C" fuse_session *fuse_session_new(fuse_args *, const fuse_lowlevel_ops *, size_t, void *);
        #endif

        """;

    public static TheoryData<string> Targets => ["x86_64-linux-gnu", "aarch64-linux-gnu"];

    [Theory]
    [MemberData(nameof(Targets))]
    public void StatAndEntry_LieAsInTheHeaders(string target)
    {
        StatLayout layout = target.StartsWith("x86", StringComparison.Ordinal) ? StatLayout.X64 : StatLayout.Arm64;
        (string Name, int Offset)[] fields =
        [
            ("ino", StatLayout.Inode), ("nlink", layout.LinkCount), ("mode", layout.Mode), ("uid", layout.UserId), ("gid", layout.GroupId),
            ("size", StatLayout.FileSize), ("blksize", StatLayout.BlockSize), ("blocks", StatLayout.Blocks),
            ("atim", StatLayout.AccessTime), ("mtim", StatLayout.ModificationTime), ("ctim", StatLayout.ChangeTime),
        ];
        AssertHold(target, [
            .. fields.Select(field => $"offsetof(struct stat, st_{field.Name}) == {field.Offset}"),
            $"sizeof(struct stat) == {layout.Size}",
            $"sizeof(fuse_entry_param) <= {StatLayout.LargestEntry}",
            "offsetof(fuse_entry_param, ino) == 0",
            $"offsetof(fuse_entry_param, attr) == {StatLayout.StatInEntry}",
            $"offsetof(fuse_entry_param, attr_timeout) == {layout.AttributeTimeoutInEntry}",
            $"offsetof(fuse_entry_param, entry_timeout) == {layout.NameTimeoutInEntry}",
        ]);
    }

    [Theory]
    [MemberData(nameof(Targets))]
    public void Structs_LieAsInTheHeaders(string target) => AssertHold(target, [
        .. Fields<FuseArguments>("fuse_args", "argc", "argv", "allocated"),
        .. Fields<FuseBuffer>("fuse_buf", "mem"),
        .. Fields<FuseBufferVector>("fuse_bufvec", "count", "buf[0].size", "buf[0].mem"),
        .. Fields<FuseContext>("fuse_ctx", "pid"),
        .. Fields<FileLock>("struct flock", "l_type", "l_whence", "l_start", "l_len", "l_pid"),
        .. Fields<FuseConnection>("fuse_conn_info", "capable", "want", "max_background"),
        .. Fields<StatVfs>("struct statvfs", "f_bsize", "f_frsize", "f_blocks", "f_files", "f_namemax"),
        .. Fields<PollDescriptor>("pollfd", "fd", "events", "revents"),
        $"sizeof(fuse_args) == {Marshal.SizeOf<FuseArguments>()}",
        $"sizeof(fuse_buf) <= {Marshal.SizeOf<FuseBuffer>()}",
        $"sizeof(fuse_bufvec) <= {Marshal.SizeOf<FuseBufferVector>()}",
        $"sizeof(struct flock) == {Marshal.SizeOf<FileLock>()}",
        $"sizeof(struct statvfs) == {Marshal.SizeOf<StatVfs>()}",
        $"sizeof(pollfd) == {Marshal.SizeOf<PollDescriptor>()}",
    ]);

    [Theory]
    [MemberData(nameof(Targets))]
    public void Operations_HaveTheSlotsAndArgumentsOfTheHeaders(string target) => AssertHold(target, [
        $"offsetof(fuse_lowlevel_ops, lseek) + 8 == {Marshal.SizeOf<FuseOperations>()}",
        .. typeof(FuseOperations).GetFields().Select(field =>
            $"offsetof(fuse_lowlevel_ops, {field.Name.ToLowerInvariant()}) == {Marshal.OffsetOf<FuseOperations>(field.Name)}"),
        .. from field in typeof(FuseOperations).GetFields()
           let arguments = field.FieldType.GetFunctionPointerParameterTypes()
           where arguments.Length > 1
           select $"shape(decltype(fuse_lowlevel_ops::{field.Name.ToLowerInvariant()}){{}}) == {Shape(typeof(void), arguments)}",
    ]);

    // open and fcntl are variadic, which passes integers alike on both targets.
    [Theory]
    [MemberData(nameof(Targets))]
    public void Imports_HaveTheArgumentsOfTheHeaders(string target) => AssertHold(target, [
        .. from method in typeof(LibFuse).GetMethods().Concat(typeof(LibC).GetMethods())
           let name = method.GetCustomAttribute<LibraryImportAttribute>()?.EntryPoint
           where name is not (null or "open" or "fcntl")
           select $"shape(&{name}) == {Shape(method.ReturnType, method.GetParameters().Select(parameter => parameter.ParameterType))}",
    ]);

    [Theory]
    [MemberData(nameof(Targets))]
    public void Constants_HaveTheValuesOfTheHeaders(string target) => AssertHold(target, [
        .. Constants(
            typeof(Capabilities),
            "FUSE_CAP_ASYNC_READ FUSE_CAP_EXPORT_SUPPORT FUSE_CAP_SPLICE_READ FUSE_CAP_AUTO_INVAL_DATA FUSE_CAP_READDIRPLUS_AUTO " +
            "FUSE_CAP_ASYNC_DIO FUSE_CAP_NO_OPEN_SUPPORT FUSE_CAP_PARALLEL_DIROPS FUSE_CAP_CACHE_SYMLINKS FUSE_CAP_NO_OPENDIR_SUPPORT"),
        .. Constants(typeof(Errno), "EPERM ENOENT EINTR EIO EAGAIN EACCES EINVAL EROFS ENOSYS ENODATA ECONNABORTED ENOTCONN ESTALE ENOKEY"),
        .. Constants(typeof(LibC), "O_RDWR O_NONBLOCK O_CLOEXEC F_SETFL F_GETLK F_SETLK F_DUPFD_CLOEXEC MNT_DETACH UMOUNT_NOFOLLOW"),
        .. Constants(typeof(FileLock), "F_RDLCK F_WRLCK"),
        .. Constants(typeof(PollDescriptor), "POLLIN POLLERR"),
        $"FUSE_PARALLEL_DIROPS == {Handshake.ParallelLookups}",
        $"sizeof(fuse_out_header) + offsetof(fuse_init_out, flags) == {Handshake.FlagsInReply}",
        $"EFD_CLOEXEC == {LibC.CloseOnExec}",
    ]);

    // A bit field has no offset to assert, so this lets the optimiser work it out: the call must fall away.
    [Theory]
    [MemberData(nameof(Targets))]
    public void KeepCache_IsTheBitOfTheHeaders(string target) => Assert.Equal("", Compile(target, $$"""
        void wrong_bit() __attribute__((error("keep_cache lies elsewhere")));
        void check() {
            fuse_file_info file;
            __builtin_memset(&file, 0, sizeof file);
            file.keep_cache = 1;
            unsigned bits;
            __builtin_memcpy(&bits, (char *)&file + {{Marshal.OffsetOf<FuseFileInfo>(nameof(FuseFileInfo.Bits))}}, sizeof bits);
            if (bits != {{FuseFileInfo.KeepCache}}) wrong_bit();
        }
        """));

    [Fact]
    public void OneTargetsLayout_FailsOnTheOther() => Assert.Matches(
        "static.assert(ion)? failed", Compile("aarch64-linux-gnu", $"static_assert(sizeof(struct stat) == {StatLayout.X64.Size});"));

    /// <param name="names">The C name of each field, in the order of declaration.</param>
    private static IEnumerable<string> Fields<T>(string type, params string[] names) =>
        Pair(typeof(T).GetFields(BindingFlags.Public | BindingFlags.Instance), names).Select(pair =>
            $"offsetof({type}, {pair.Name}) == {Marshal.OffsetOf<T>(pair.Field.Name)} && " +
            $"sizeof(FIELD({type}, {pair.Name})) == {Digit(pair.Field.FieldType)}");

    private static IEnumerable<string> Constants(Type type, string names) =>
        Pair(type.GetFields(BindingFlags.Public | BindingFlags.Static), names.Split(' '))
            .Select(pair => $"{pair.Name} == {pair.Field.GetRawConstantValue()}");

    private static IEnumerable<(FieldInfo Field, string Name)> Pair(FieldInfo[] fields, string[] names)
    {
        Assert.True(fields.Length == names.Length, $"each member of {fields[0].DeclaringType.Name} needs its C name here");
        return fields.OrderBy(field => field.MetadataToken).Zip(names);
    }

    private static string Shape(Type result, IEnumerable<Type> arguments) => string.Concat(arguments.Prepend(result).Select(Digit));

    private static int Digit(Type type) =>
        type == typeof(void) ? 1
        : type == typeof(double) ? 2
        : type.IsEnum ? Digit(type.GetEnumUnderlyingType())
        : type.IsPrimitive ? Marshal.SizeOf(type)
        : 8;

    private static void AssertHold(string target, string[] conditions)
    {
        Assert.NotEmpty(conditions);
        string errors = Compile(target, string.Concat(conditions.Select(condition => $"static_assert({condition});\n")));
        Assert.True(errors.Length == 0, errors);
    }

    // The folder comes last, so that CPATH can name the headers of another libfuse.
    private static string Compile(string target, string source)
    {
        string[] arguments = [$"--target={target}", "-idirafter", "/usr/include/fuse3", "-xc++", "-std=c++17", "-nostdinc++", "-w", "-O1"];
        using Process clang = Process.Start(new ProcessStartInfo("clang", [.. arguments, "-S", "-o", "/dev/null", "-"])
        {
            RedirectStandardInput = true,
            RedirectStandardError = true,
        });
        clang.StandardInput.Write(Prelude + source);
        clang.StandardInput.Close();
        string errors = clang.StandardError.ReadToEnd();
        clang.WaitForExit();
        return clang.ExitCode == 0 ? "" : $"clang failed. It needs libfuse3-dev and the target's C headers.\n{errors}";
    }
}
