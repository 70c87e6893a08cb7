using System.Runtime.InteropServices;
using XciMount.Mounting;

namespace XciMount.Fuse.Native;

/// <summary>The part of libfuse 3's low-level API that is the same from 3.10 to 3.18.</summary>
internal static unsafe partial class LibFuse
{
    // Not a file: Load resolves it. The name must differ from any that the runtime could find by itself.
    private const string Library = "xcimount-libfuse3";

    // 3.17 changed the soname.
    private static readonly string[] s_sonames = ["libfuse3.so.4", "libfuse3.so.3"];
    private static readonly Lazy<nint> s_handle = new(LoadAndRegister);

    /// <exception cref="MountException">libfuse 3 is not installed.</exception>
    public static void Load() => _ = s_handle.Value;

    [LibraryImport(Library, EntryPoint = "fuse_pkgversion")]
    public static partial byte* PackageVersion();

    [LibraryImport(Library, EntryPoint = "fuse_opt_add_arg", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int AddArgument(FuseArguments* arguments, string argument);

    [LibraryImport(Library, EntryPoint = "fuse_opt_free_args")]
    public static partial void FreeArguments(FuseArguments* arguments);

    [LibraryImport(Library, EntryPoint = "fuse_session_new")]
    public static partial nint SessionNew(
        FuseArguments* arguments, FuseOperations* operations, nuint operationsSize, nint userData);

    [LibraryImport(Library, EntryPoint = "fuse_session_mount", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SessionMount(nint session, string mountPoint);

    [LibraryImport(Library, EntryPoint = "fuse_session_fd")]
    public static partial int SessionDescriptor(nint session);

    /// <summary>The request's size, zero once unmounted, or a negated error number.</summary>
    [LibraryImport(Library, EntryPoint = "fuse_session_receive_buf")]
    public static partial int SessionReceive(nint session, FuseBuffer* buffer);

    [LibraryImport(Library, EntryPoint = "fuse_session_process_buf")]
    public static partial void SessionProcess(nint session, FuseBuffer* buffer);

    [LibraryImport(Library, EntryPoint = "fuse_session_exited")]
    public static partial int SessionExited(nint session);

    [LibraryImport(Library, EntryPoint = "fuse_session_unmount")]
    public static partial void SessionUnmount(nint session);

    [LibraryImport(Library, EntryPoint = "fuse_session_destroy")]
    public static partial void SessionDestroy(nint session);

    [LibraryImport(Library, EntryPoint = "fuse_req_userdata")]
    [SuppressGCTransition]
    public static partial nint UserData(nint request);

    [LibraryImport(Library, EntryPoint = "fuse_req_ctx")]
    [SuppressGCTransition]
    public static partial FuseContext* ContextOf(nint request);

    [LibraryImport(Library, EntryPoint = "fuse_req_interrupted")]
    public static partial int IsInterrupted(nint request);

    /// <summary>Zero, or a negated error number: ENOENT for an inode that the kernel does not know.</summary>
    [LibraryImport(Library, EntryPoint = "fuse_lowlevel_notify_store")]
    public static partial int Store(nint session, ulong inode, long offset, FuseBufferVector* bytes, int flags);

    [LibraryImport(Library, EntryPoint = "fuse_reply_xattr")]
    public static partial int ReplyExtendedSize(nint request, nuint size);

    [LibraryImport(Library, EntryPoint = "fuse_reply_err")]
    public static partial int ReplyError(nint request, int error);

    [LibraryImport(Library, EntryPoint = "fuse_reply_entry")]
    public static partial int ReplyEntry(nint request, void* entry);

    [LibraryImport(Library, EntryPoint = "fuse_reply_attr")]
    public static partial int ReplyAttributes(nint request, void* stat, double timeout);

    [LibraryImport(Library, EntryPoint = "fuse_reply_readlink", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int ReplyLink(nint request, string target);

    [LibraryImport(Library, EntryPoint = "fuse_reply_open")]
    public static partial int ReplyOpen(nint request, FuseFileInfo* file);

    [LibraryImport(Library, EntryPoint = "fuse_reply_buf")]
    public static partial int ReplyBytes(nint request, ReadOnlySpan<byte> bytes, nuint size);

    [LibraryImport(Library, EntryPoint = "fuse_reply_statfs")]
    public static partial int ReplyVolume(nint request, StatVfs* volume);

    /// <summary>The room that the entry needs. It is written only if it has that room.</summary>
    [LibraryImport(Library, EntryPoint = "fuse_add_direntry")]
    public static partial nuint AddDirectoryEntry(
        nint request, byte* buffer, nuint room, byte* name, void* stat, long nextOffset);

    [LibraryImport(Library, EntryPoint = "fuse_add_direntry_plus")]
    public static partial nuint AddDirectoryEntryPlus(
        nint request, byte* buffer, nuint room, byte* name, void* entry, long nextOffset);

    private static nint LoadAndRegister()
    {
        if (RuntimeInformation.ProcessArchitecture is not (Architecture.X64 or Architecture.Arm64))
        {
            throw new MountException("mounting needs an x86-64 or arm64 system", "Use 'xcimount extract' here.");
        }

        nint handle = s_sonames.Select(name => NativeLibrary.TryLoad(name, out nint loaded) ? loaded : 0)
            .FirstOrDefault(loaded => loaded != 0);
        if (handle == 0)
        {
            throw new MountException(
                "libfuse 3 is not installed",
                "Install the fuse3 package (on Debian: apt install fuse3), "
                + "or use 'xcimount extract', which needs none.");
        }

        NativeLibrary.SetDllImportResolver(typeof(LibFuse).Assembly, (name, _, _) => name == Library ? handle : 0);
        return handle;
    }
}
