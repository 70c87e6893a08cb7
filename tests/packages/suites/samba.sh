# The manual's share, served by a smbd of the suite's own on a network that has only a loopback interface.
# Tools: iproute2 smbclient

port=44500 password=made-up configuration=$work/smb.conf

on_loopback() {
    nsenter --net=/run/loopback "$@"
}

set_up() {
    # Only in the sandbox: on the machine itself, the package would start a server.
    need_packages samba
    install_deb
    lay_out_examples
    touch /run/loopback
    unshare --net=/run/loopback ip link set lo up
    mkdir state
    {
        printf '%s\n' '[global]' 'server role = standalone server' 'interfaces = 127.0.0.1' 'bind interfaces only = yes' \
            "smb ports = $port" 'disable netbios = yes' 'load printers = no' 'disable spoolss = yes' "log file = $work/state/log"
        printf "%s = $work/state\n" {lock,state,cache,pid}' directory' {private,ncalrpc}' dir'
        documented sharing.md '^```ini' | sed s/USER/nobody/
    } >"$configuration"
    printf '%s\n' $password $password | on_loopback smbpasswd -c "$configuration" -s -a nobody
    on_loopback smbd --daemon --configfile="$configuration"
    eventually on_loopback grep ":$(printf %X $port) " /proc/net/tcp
}

client() {
    on_loopback smbclient //127.0.0.1/game --ip-address=127.0.0.1 --port=$port --configfile="$configuration" \
        --user="nobody%$password" -c "$1"
}

unmount_share() {
    on_loopback smbcontrol --configfile="$configuration" smbd close-share game
    eventually umount /mnt/game
}

test_DocumentedShare_CopiesEveryFile() {
    eval "$(documented sharing.md 'sudo xcimount --keys')"
    on_loopback smbcontrol --configfile="$configuration" smbd reload-config
    client 'lcd mnt; recurse; prompt; mget *'
    reads_titles mnt
    diff -r /mnt/game mnt
    exits_with 1 client "put $keys new"
    contains "$said" NT_STATUS_ACCESS_DENIED
    unmount_share
}

test_CardView_HasItsLinksFollowed() {
    xcimount --keys "$keys" -o allow_other "$card" /mnt/game
    client 'lcd mnt; recurse; prompt; mget *'
    reads_card mnt
    diff -r /mnt/game mnt
    unmount_share
}

test_MountWithoutAllowOther_IsDenied() {
    xcimount --keys "$keys" "$card" /mnt/game
    exits_with 1 client ls
    contains "$said" NT_STATUS_ACCESS_DENIED
    unmount_share
}
