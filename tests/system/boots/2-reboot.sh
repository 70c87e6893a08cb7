# What fstab and the units do at boot, with a disk that comes late. 1.0.0's lines and unit are still there from the first boot.

late_disk=$work/late.img
options=keys=/etc/xcimount/prod.keys,allow_other

before_boot() {
    install -Dm644 "$card" "$work/late/game.xci"
    install -Dm600 "$keys" "$work/late/my keys"
    mkfs.ext4 -q -L late -d "$work/late" "$late_disk" 16M
    mkdir /srv/late /mnt/{absent,absent-lazy,base,late-keys,late-image}
    cat >>/etc/fstab <<FSTAB
LABEL=late          /srv/late         ext4  nofail,x-systemd.device-timeout=1h              0 0
/srv/late/game.xci  /mnt/late-image   xci   $options,nofail                                 0 0
/srv/game.xci       /mnt/late-keys    xci   keys=/srv/late/my\\040keys,nofail               0 0
/srv/absent.xci     /mnt/absent       xci   $options,nofail                                 0 0
/srv/absent.xci     /mnt/absent-lazy  xci   $options,nofail,x-systemd.automount             0 0
/srv/game.xci       /mnt/base         xci   $options,game-version=base                      0 0
FSTAB
    sed -i '\| /mnt/game |s/allow_other/&,eio/; \| /mnt/games |s/nofail/&,x-systemd.mount-timeout=30min/' /etc/fstab
    documented sharing.md '^```exports' | on_loopback >/etc/exports

    configure_unit late-image /srv/late/game.xci
    printf '%s\n' IMAGE=/srv/game.xci 'OPTIONS=--keys "/srv/late/my keys"' >/etc/xcimount/late-keys.conf
    configure_unit library /srv/dumps
    systemctl enable xcimount@{late-image,late-keys,library}
}

set_up() {
    eventually has xcimount@library SubState running
}

test_LateDisk_IsWaitedFor() {
    local unit waiting=(xcimount@late-{image,keys}.service mnt-late\\x2d{image,keys}.mount)
    for unit in "${waiting[@]}"; do
        contains "$(systemctl list-jobs --no-legend "$unit")" waiting
    done
    losetup --find "$late_disk"
    for unit in "${waiting[@]}"; do
        eventually has "$unit" ActiveState active
    done
    has xcimount@late-image NRestarts 0
    has xcimount@late-keys NRestarts 0
    for unit in {/mnt,/run/xcimount}/late-{image,keys}; do
        reads_card "$unit"
    done
}

test_NofailWithAMissingImage_FailsNoUnit() {
    systemctl is-system-running --wait || systemctl --failed
    equals running "$(systemctl is-system-running)"
    not is_mounted /mnt/absent
    exits_with 0 mount /mnt/absent
    contains "$said" 'warning: /srv/absent.xci does not exist'
}

test_AutomountWithAMissingImage_FailsAtOnce() {
    exits_with 2 ls /mnt/absent-lazy/
}

test_FstabLines_AreMounted() {
    reads_card /mnt/game as_user
    reads_library /mnt/games as_user
    not is_mounted /mnt/mine
    not is_mounted /mnt/lazy
    reads_card /mnt/lazy as_user
}

test_GameVersionInFstab_IsServed() {
    grep -F 'Lantern Island 1.0.0.' "/mnt/base/titles/$title/romfs/readme.txt"
}

test_UnitOfALibrary_IsMounted() {
    reads_library /run/xcimount/library as_user
}

test_LinesAndUnitOfTheOldManual_AreMounted() {
    reads_card /mnt/old-game as_user
    reads_card /mnt/old-lazy as_user
    reads_card /mnt/old-unit as_user
    runuser -u player mount /mnt/old-mine
    reads_titles /mnt/old-mine runuser -u player --
}

test_Export_IsServed() {
    eventually has nfs-server ActiveState active
    mount -t nfs 127.0.0.1:/mnt/game mnt
    reads_card mnt as_user
}
