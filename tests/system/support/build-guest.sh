# shellcheck shell=bash
# build-guest.sh FOLDER: run as root. Leaves a Debian server there, as the files root.img and vmlinuz.
source scripts/common.sh

guest=$1
root=$(mktemp -d)
trap 'rm -rf --one-file-system "$root"' EXIT
chmod 755 "$root"

# The guest has no network, so it holds what the package depends on.
packages=(linux-image-cloud-amd64 systemd-sysv udev kmod dbus libpam-systemd e2fsprogs procps sudo
    nfs-kernel-server fuse3 libssl3)

# The kernel reads NVMe and ext4 by itself, so no initramfs is made.
# shellcheck disable=SC2016
apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) $(COMPONENT)' 'Created-By: Packages' 'Origin: Debian' |
    sort -u | INITRD=No mmdebstrap --variant=apt --architectures=amd64 --include="${packages[*]}" \
    --dpkgopt='path-exclude=/usr/share/locale/*' --dpkgopt='path-exclude=/usr/share/doc/*' '' "$root" -

echo update_initramfs=no >"$root/etc/initramfs-tools/update-initramfs.conf"
echo server >"$root/etc/hostname"
echo '127.0.0.1 localhost server' >"$root/etc/hosts"
: >"$root/etc/resolv.conf"
: >"$root/etc/fstab"
rm -f "$root"/etc/apt/sources.list "$root"/etc/systemd/system/timers.target.wants/*
chroot "$root" useradd --create-home --shell /bin/bash player

# The second disk is a tar archive of the tests, and the second serial port takes their results.
cat >"$root/etc/systemd/system/tests.service" <<'UNIT'
[Service]
ExecStartPre=mkdir -p /opt/tests
ExecStartPre=tar -xf /dev/nvme0n2 -C /opt/tests
ExecStart=bash /opt/tests/tests/system/support/run-boot.sh
StandardOutput=file:/dev/ttyS1

[Unit]
FailureAction=poweroff-force

[Install]
WantedBy=multi-user.target
UNIT
chroot "$root" systemctl enable tests.service

mkdir -p "$guest"
cp "$root"/boot/vmlinuz-* "$guest/vmlinuz"
mkfs.ext4 -q -F -E lazy_itable_init=0 -d "$root" "$guest/root.img.new" 2G
mv "$guest/root.img.new" "$guest/root.img"
