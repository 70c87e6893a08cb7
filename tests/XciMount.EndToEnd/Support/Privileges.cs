namespace XciMount.EndToEnd.Support;

internal static class Privileges
{
    // The namespace starts with copies of other tests' mounts, which would keep their daemons from ending. The executable
    // is bound into the sandbox since the checkout may lie in a home folder that other users cannot enter.
    private const string SetUp = """
        umount --all --lazy --no-canonicalize --types fuse.xcimount 2>/dev/null || true
        chmod -R a+rX .
        mkdir -p .bin
        mount --bind "$(dirname "$XCIMOUNT")" .bin
        XCIMOUNT=$PWD/.bin/$(basename "$XCIMOUNT")
        mount -t tmpfs -o mode=755 tmpfs /dev
        mknod -m 666 /dev/null c 1 3
        mknod -m 666 /dev/urandom c 1 9
        mknod -m 666 /dev/fuse c 10 229
        ln -s /proc/self/fd /dev/fd
        touch .fuse.conf
        mount --bind .fuse.conf /etc/fuse.conf
        as() { setpriv --reuid "$1" --regid "$(id -g "$1")" --clear-groups "${@:2}"; }

        """;

    public static void RequireRoot(string purpose) =>
        Assert.True(Environment.IsPrivilegedProcess, $"This test needs root {purpose}. Run it through scripts/test, or with sudo.");

    /// <summary>
    /// Runs a script in a private mount namespace with a /dev and an empty /etc/fuse.conf of its own. There any user may
    /// open /dev/fuse, and <c>as USER COMMAND</c> runs a command as that user.
    /// </summary>
    public static RunResult ShellApart(this Sandbox sandbox, string script)
    {
        RequireRoot("for a private mount namespace");
        return sandbox.Run("unshare", "--mount", "--propagation", "private", "bash", "-euo", "pipefail", "-c", SetUp + script);
    }
}
