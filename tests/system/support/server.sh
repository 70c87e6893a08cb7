# What the boots share.

# The guest is its own NFS client.
on_loopback() {
    sed 's/CLIENT\|SERVER/127.0.0.1/g'
}

# follow PAGE PATTERN: runs the manual's commands.
follow() {
    local commands
    commands=$(documented "$@" | on_loopback)
    eval "$commands"
}

# property UNIT NAME
property() {
    systemctl show --value --property="$2" "$1"
}

# has UNIT NAME VALUE
has() {
    equals "$3" "$(property "$1" "$2")"
}

# Dead mounts count too, which mountpoint(1) cannot see.
is_mounted() {
    grep -xF "$1" <<<"$(our_mounts)"
}

# daemon_of MOUNTPOINT
daemon_of() {
    pgrep --full "^[^ ]*xcimount .* $1( |$)"
}

kill_daemon_of() {
    local daemon
    daemon=$(daemon_of "$1")
    kill -KILL "$daemon"
    eventually not test -d "/proc/$daemon"
}

# configure_unit NAME IMAGE [OPTION...]: a unit that mounts at /run/xcimount/NAME.
configure_unit() {
    printf '%s\n' "IMAGE=$2" "OPTIONS=--keys /etc/xcimount/prod.keys -o allow_other ${*:3}" >"/etc/xcimount/$1.conf"
}

export_as_documented() {
    documented sharing.md '^```exports' | on_loopback >/etc/exports
    follow sharing.md 'exportfs -ra'
}

unmount_clients() {
    umount --all --types nfs,nfs4 || umount --all --force --lazy --types nfs,nfs4
}

# Ends the exports, units and mounts of a test.
clear_server() {
    unmount_clients
    : >/etc/exports
    exportfs -ra
    systemctl stop 'xcimount@*'
    umount --all --lazy --types fuse.xcimount
}
