# run-suite.sh SUITE SCRATCH: the first process of new mount and process namespaces. Runs the suite in them.
source scripts/common.sh
[ $$ = 1 ] || fail "run this through scripts/test-packages: outside its namespaces it would change the machine."
# The first process gets only the signals that it handles.
trap 'exit 130' INT TERM

suite=$1 checkout=$PWD packages=$2/packages card=$2/card/demo.xci keys=$2/card/prod.keys library=$2/card/library
work=$2/$1
version=$(sed -n 's|.*<Version>\(.*\)</Version>.*|\1|p' Directory.Build.props)
source tests/packages/support/checks.sh
source tests/packages/support/steps.sh
set_up() { :; }
source "tests/packages/suites/$suite.sh"

# Changes to the system's folders go to memory, and end with the namespace.
isolate() {
    local folder file
    # A container mounts these files, and an overlay would hide them.
    mkdir "$work/etc"
    cp -L /etc/hosts /etc/resolv.conf "$work/etc" || true
    mount --no-mtab -t tmpfs -o mode=755 tmpfs /run
    mkdir -m 1777 /run/lock
    for folder in etc usr var; do
        mkdir -p /run/overlay/$folder/{upper,work}
        mount -t overlay -o "lowerdir=/$folder,upperdir=/run/overlay/$folder/upper,workdir=/run/overlay/$folder/work" overlay /$folder
    done
    for file in "$work"/etc/*; do
        cp --remove-destination "$file" /etc
    done
    # Stock settings, whatever this machine has: an empty fstab, FUSE for every user, and no folder left out by dpkg.
    : >/etc/fstab
    : >/etc/fuse.conf
    mknod -m 666 /run/fuse c 10 229
    mount --bind /run/fuse /dev/fuse
    echo 'path-include=*' >/etc/dpkg/dpkg.cfg.d/zz-everything
    # Packages start no service, and the index of man pages is not rebuilt.
    printf '#!/bin/sh\nexit 101\n' | install -m755 /dev/stdin /usr/sbin/policy-rc.d
    rm -f /var/lib/man-db/auto-update
}

after_test() {
    leaves_nothing
}

after_failure() {
    our_mounts | xargs -rd '\n' umount --lazy
}

umask 022
mkdir -p "$work/home" "$work/tmp"
chmod 1777 "$work/tmp"
unset XCIMOUNT_KEYS XDG_{CONFIG,DATA,CACHE}_HOME XDG_{DATA,CONFIG}_DIRS XDG_RUNTIME_DIR
unset NOTIFY_SOCKET DISPLAY WAYLAND_DISPLAY DBUS_SESSION_BUS_ADDRESS
real_home=$HOME
export HOME=$work/home TMPDIR=$work/tmp LC_ALL=C.UTF-8
isolate
inherited=$(our_mounts)
cd "$work"

run_tests "$checkout/tests/packages/suites/$suite.sh"
