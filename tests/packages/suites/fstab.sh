# mount(8) and fstab, with the manual's own lines.

set_up() {
    install_deb
    lay_out_examples
    give_user_keys
}

use_documented_fstab() {
    documented install.md '^```fstab' | sed "s/ xci / ${1:-xci} /" >/etc/fstab
}

test_DocumentedCommands_Succeed() {
    eval "$(documented install.md 'sudo mount -t xci' | sed '1a reads_card /mnt/game as_user')"
}

test_MountAll_MountsOnceForEveryUser() {
    local type
    for type in xci fuse.xcimount; do
        use_documented_fstab $type
        mount --all
        mount --all
        equals "$(printf '%s\n' /mnt/{game,games,lazy})" "$(our_mounts)"
        reads_card /mnt/game as_user
        reads_library /mnt/games as_user
        reads_card /mnt/lazy as_user
        exits_with 1 touch /mnt/game/new
        contains "$said" 'Read-only file system'
        umount /mnt/{game,games,lazy}
    done
}

test_RootMountWithoutAllowOther_KeepsUsersOut() {
    mount -t xci -o "keys=$keys" "$card" mnt
    reads_card mnt
    exits_with 2 as_user ls mnt
    umount mnt
}

test_UserLine_LetsAUserMountAndUnmount() {
    local type
    for type in xci fuse.xcimount; do
        use_documented_fstab $type
        as_user mount /mnt/mine
        equals nobody "$(ps -o user= -C xcimount)"
        reads_titles /mnt/mine as_user
        as_user umount /mnt/mine
        leaves_nothing
        not as_user mount /mnt/game
    done
}

test_UserLineOnRootsFolder_SaysWhatIsNeeded() {
    echo "$card $PWD/mnt xci user,noauto 0 0" >/etc/fstab
    exits_with 32 as_user mount "$PWD/mnt"
    contains "$said" 'write'
}

test_UserLineWithAllowOther_NeedsFuseConf() {
    echo "$card /mnt/mine xci user,noauto,allow_other 0 0" >/etc/fstab
    exits_with 32 as_user mount /mnt/mine
    contains "$said" user_allow_other
    echo user_allow_other >/etc/fuse.conf
    as_user mount /mnt/mine
    : >/etc/fuse.conf
    reads_card /mnt/mine
    as_user umount /mnt/mine
}

test_Setuid_RunsTheDaemonAsThatUser() {
    mount -t xci -o "setuid=nobody,keys=$keys" "$card" /mnt/mine
    equals nobody "$(ps -o user= -C xcimount)"
    reads_card /mnt/mine as_user
    umount /mnt/mine
}

test_DropPrivileges_LeavesTheDaemonNoCapability() {
    mount -t xci -o "drop_privileges,keys=$keys" "$card" mnt
    grep -P 'CapEff:\t0+$' "/proc/$(pgrep -x xcimount)/status"
    reads_card mnt
    umount mnt
}

test_GameVersion_ChoosesTheUpdate() {
    echo "$library $PWD/mnt xci keys=$keys,game-version=base 0 0" >/etc/fstab
    mount --all
    grep -F 'Lantern Island 1.0.0.' "mnt/$title/romfs/readme.txt"
    umount mnt
    exits_with 32 mount -t xci -o "keys=$keys,game-version=9.9.9" "$card" mnt
    contains "$said" 1.1.0
}

test_LibraryWithNoUsableCacheFolder_MountsInSilence() {
    install -d -m555 closed
    local home
    for home in /nonexistent "$PWD/closed"; do
        exits_with 0 as_user env HOME="$home" xcimount --keys "$keys" "$library" /mnt/mine
        equals '' "$said"
        reads_library /mnt/mine as_user
        umount /mnt/mine
    done
    exits_with 0 env -i /bin/mount -t xci -o "setuid=nobody,keys=$keys" "$library" /mnt/mine
    reads_library /mnt/mine as_user
    umount /mnt/mine
}

test_SpacesInPaths_Work() {
    cp "$card" 'a game.xci'
    cp "$keys" 'my keys'
    mkdir 'a folder'
    echo "$PWD/a\\040game.xci $PWD/a\\040folder xci keys=$PWD/my\\040keys 0 0" >/etc/fstab
    mount --all
    reads_card 'a folder'
    umount 'a folder'
}

test_MissingImage_FailsUnlessNofail() {
    echo "$PWD/absent.xci $PWD/mnt xci keys=$keys 0 0" >/etc/fstab
    exits_with 32 mount "$PWD/mnt"
    contains "$said" absent.xci
    sed -i 's/keys=/nofail,&/' /etc/fstab
    exits_with 0 mount --all
    contains "$said" 'warning: '
}

test_Failures_HaveTheStatusesOfMount() {
    exits_with 32 mount -t xci -o keys=/dev/null,nofail "$card" mnt
    exits_with 32 mount -t fuse.xcimount -o "keys=$keys" "$keys" mnt
    exits_with 1 mount -t xci -o "keys=$keys,view=none" "$card" mnt
    exits_with 1 mount -t xci -o "keys=$keys,no_such_option" "$card" mnt
    exits_with 1 mount.xci "$card"
    exits_with 1 mount.xci "$card" mnt -x
    exits_with 1 mount.xci "$card" mnt extra
}

test_Fake_MountsNothing() {
    mount --fake -t xci -o "keys=$keys" "$card" mnt
    not mountpoint mnt
}

test_OtherFlags_StillMountAndReturn() {
    exits_with 0 mount -s -n -v -t xci -o "keys=$keys" "$card" mnt
    contains "$said" "mounted $card"
    reads_card mnt
    exits_with 1 mount -o remount,rw mnt
    contains "$said" 'cannot be changed'
    umount mnt
}

test_Namespace_IsEntered() {
    unshare --mount sleep infinity &
    local holder=$!
    eventually grep -x sleep /proc/$holder/comm
    mount --namespace $holder -t xci -o "keys=$keys" "$card" "$PWD/mnt"
    not mountpoint mnt
    reads_card "/proc/$holder/root$PWD/mnt"
    umount --namespace $holder "$PWD/mnt"
    kill $holder
}
