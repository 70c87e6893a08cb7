using XciMount.Fuse.Native;

namespace XciMount.Fuse;

/// <summary>
/// Answers the kernel's first request, which sets up the connection. Before 3.17 libfuse leaves the wish for parallel
/// lookups out of its reply. Programs then queue for a folder, and cannot be killed while the first waits for the
/// drive. So the reply goes through a pipe, and gets that bit on its way.
/// </summary>
internal static unsafe class Handshake
{
    // In the kernel's protocol: struct fuse_out_header, then the flags of struct fuse_init_out.
    internal const int FlagsInReply = 28;
    internal const uint ParallelLookups = 1 << 18;

    private const int LongestReply = 4096;

    /// <summary>False if the kernel and libfuse did not agree.</summary>
    public static bool Answer(nint session, FuseBuffer* request)
    {
        int device = LibFuse.SessionDescriptor(session);
        int* pipe = stackalloc int[2];
        int saved = LibC.Control(device, LibC.DuplicateToClose, 0);
        if (saved < 0 || LibC.NewPipe(pipe, LibC.CloseOnExec | LibC.NonBlocking) != 0)
        {
            _ = LibC.Close(saved);
            return false;
        }

        _ = LibC.Duplicate(pipe[1], device, LibC.CloseOnExec);
        LibFuse.SessionProcess(session, request);
        _ = LibC.Duplicate(saved, device, LibC.CloseOnExec);

        byte* reply = stackalloc byte[LongestReply];
        nint length = LibC.Read(pipe[0], reply, LongestReply);
        foreach (int descriptor in (ReadOnlySpan<int>)[saved, pipe[0], pipe[1]])
        {
            _ = LibC.Close(descriptor);
        }

        // A refusal ends before the flags, so the bit is not sent with it.
        *(uint*)(reply + FlagsInReply) |= ParallelLookups;
        return length > 0 && LibC.Write(device, reply, length) == length && LibFuse.SessionExited(session) == 0;
    }
}
