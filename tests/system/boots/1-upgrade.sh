# From release 1.0.0, set up by its own manual, to this one. Then the recipes that need no reboot.

set_up() {
    systemctl is-system-running --wait
    place_examples
    install -Dm600 "$keys" ~player/.switch/prod.keys
    install -d ~player/game
    chown -R player: ~player /mnt/mine
    apt-get --yes install "$checkout"/old/xcimount_1.0.0_amd64.deb
}

test_Upgrade_KeepsMountsAlive() {
    local manual=$checkout/old/docs daemons
    equals 'xcimount 1.0.0' "$(xcimount --version | sed -n 1p)"
    mkdir /mnt/old-{game,lazy,mine,unit}
    chown player /mnt/old-mine
    documented install.md '^```fstab' | sed 's|/mnt/|&old-|' >/etc/fstab
    documented install.md '^```conf' | sed 's|/mnt/game|/mnt/old-unit|' >/etc/xcimount/old.conf
    systemctl enable --now xcimount@old
    mount /mnt/old-game
    xcimount --keys "$keys" "$card" mnt
    daemons=$(pgrep -x xcimount)
    exec 3<"mnt/titles/$title/romfs/readme.txt"

    manual=''
    cd "$packages"
    follow install.md 'sudo apt install'
    cd -

    equals "xcimount $version" "$(xcimount --version | sed -n 1p)"
    not equals 1.0.0 "$version"
    equals "$daemons" "$(pgrep -x xcimount)"
    contains "$(cat <&3)" Welcome
    exec 3<&-
    reads_card mnt
    reads_card /mnt/old-game
    reads_card /mnt/old-unit
    has xcimount@old NeedDaemonReload no

    systemctl restart xcimount@old
    not contains "$(readlink "/proc/$(property xcimount@old MainPID)/exe")" deleted
    reads_card /mnt/old-unit as_user
    xcimount unmount mnt
    umount /mnt/old-game
    systemctl stop xcimount@old
    leaves_nothing
}

test_MountCommands_Succeed() {
    eval "$(documented install.md 'sudo mount -t xci' | sed '1a reads_card /mnt/game as_user')"
}

test_FstabLines_MountCardAndLibrary() {
    documented install.md '^```fstab' >>/etc/fstab
    systemctl daemon-reload
    mount /mnt/games
    reads_library /mnt/games as_user
    umount /mnt/games
    runuser -u player mount /mnt/mine
    reads_titles /mnt/mine runuser -u player --
    runuser -u player umount /mnt/mine
}

test_AutomountWithKilledDaemon_IsRevivedByMount() {
    systemctl start mnt-lazy.automount
    reads_card /mnt/lazy as_user
    kill_daemon_of /mnt/lazy
    exits_with 0 mount /mnt/lazy
    not contains "$said" error
    reads_card /mnt/lazy as_user
    equals 1 "$(grep -c ' /mnt/lazy fuse.xcimount ' /proc/mounts)"
    systemctl stop mnt-lazy.{automount,mount}
    leaves_nothing
}

test_Unit_IsReadableOnceActiveAndReturnsAfterACrash() {
    documented install.md '^```conf' >/etc/xcimount/game.conf
    follow install.md 'systemctl enable'
    reads_card /mnt/game as_user
    kill_daemon_of /mnt/game
    eventually has xcimount@game NRestarts 1
    eventually has xcimount@game SubState running
    reads_card /mnt/game as_user
}

test_UnitKilledAndStopped_LeavesNoDeadMount() {
    systemctl start xcimount@game
    kill_daemon_of /mnt/game
    systemctl stop xcimount@game
    not is_mounted /mnt/game
}

test_UnitOnABusyMountPoint_LeavesThatMountAndLogsAnError() {
    xcimount --keys "$keys" "$card" /mnt/game
    not systemctl start xcimount@game
    systemctl disable --now xcimount@game
    reads_card /mnt/game
    journalctl --sync
    contains "$(follow install.md journalctl)" 'already mounted'
    xcimount unmount /mnt/game
}

test_UnitWithAWrongOption_IsNotRetried() {
    configure_unit wrong /srv/game.xci --no-such-option
    not systemctl start xcimount@wrong
    has xcimount@wrong ActiveState failed
    systemctl reset-failed xcimount@wrong
}

test_UnitWithoutItsImage_IsRetried() {
    configure_unit early "$PWD/later.xci"
    not systemctl start xcimount@early
    cp "$card" later.xci
    eventually has xcimount@early SubState running
    reads_card /run/xcimount/early
    systemctl stop xcimount@early
}

test_Nfs_ServesVersions3And4() {
    follow sharing.md 'sudo xcimount --keys'
    export_as_documented
    equals nfs4 "$(findmnt --noheadings --output FSTYPE /mnt/remote)"
    reads_titles /mnt/remote as_user
    diff -r /mnt/game /mnt/remote
    mount -t nfs -o vers=3 127.0.0.1:/mnt/game mnt
    diff -r /mnt/game mnt
    clear_server
}

test_NfsExportInUse_UnmountsAsDocumented() {
    follow sharing.md 'sudo xcimount --keys'
    export_as_documented
    reads_titles /mnt/remote
    follow sharing.md 'exportfs -u'
    not is_mounted /mnt/game
    clear_server
}

test_NfsWithAnUpdateAlone_GivesEioAndNoTaint() {
    local update="$library/Lantern Island/update 1.1.0.nsp" romfs
    xcimount --keys "$keys" --view titles "$update" mnt
    romfs=$(basename mnt/*/)/romfs
    exits_with 2 ls "mnt/$romfs"
    contains "$said" 'No data available'
    xcimount unmount mnt

    eval "$(documented sharing.md 'sudo xcimount --keys' | sed 's|/srv/game.xci|"$update"|')"
    export_as_documented
    exits_with 2 ls "/mnt/remote/$romfs"
    contains "$said" 'Input/output error'
    exits_with 1 cat "/mnt/remote/$romfs/readme.txt"
    contains "$said" 'Input/output error'
    clear_server
}

# reads_across COMMAND...: a client's open file and working folder outlast a command that makes the mount anew.
reads_across() (
    cd "/mnt/remote/$title/romfs"
    exec 3<data/tides.csv
    "$@"
    # Direct, so that the client's cache cannot answer.
    dd iflag=direct bs=1M <&3 | cmp - "/mnt/game/$title/romfs/data/tides.csv"
    diff -r . "/mnt/game/$title/romfs"
    diff -r /mnt/game /mnt/remote
)

restart_under_a_reader() {
    touch /run/reading
    while [ -e /run/reading ]; do
        dd if=data/tides.csv of=/dev/null iflag=direct bs=4K status=none
    done &
    systemctl restart xcimount@game
    rm /run/reading
    wait $!
}

test_NfsClient_ReadsOnAfterARestartOfTheUnit() {
    sed -i 's/allow_other/&,eio --view titles/' /etc/xcimount/game.conf
    systemctl start xcimount@game
    export_as_documented
    reads_titles /mnt/remote
    reads_across restart_under_a_reader
    clear_server
}

test_Nfs3Client_ReadsOnWithNoRestartOfTheServer() {
    local server
    server=$(property nfs-server InvocationID)
    systemctl start xcimount@game
    export_as_documented
    umount /mnt/remote
    mount -t nfs -o vers=3 127.0.0.1:/mnt/game /mnt/remote
    reads_across systemctl restart xcimount@game
    has nfs-server InvocationID "$server"
    clear_server
}

mount_for_nfs() {
    mount -t xci -o "keys=$keys,allow_other,eio,view=titles" "$card" /mnt/game
}

test_NfsClient_ReadsOnAfterANewMount() {
    mount_for_nfs
    export_as_documented
    reads_titles /mnt/remote
    reads_across eval 'kill_daemon_of /mnt/game; mount_for_nfs'
    reads_across eval 'kill_daemon_of /mnt/game; follow sharing.md "sudo xcimount --keys"; systemctl restart nfs-server'
    clear_server
}

test_NfsClientOfALibrary_ReadsOnAfterARestartOfTheUnit() {
    configure_unit shared /srv/dumps -o eio
    echo MOUNTPOINT=/mnt/game >>/etc/xcimount/shared.conf
    systemctl start xcimount@shared
    export_as_documented
    reads_library /mnt/remote
    local file
    file=$(find "$work/library" -path '*/romfs/*/*' -type f -printf '%P' -quit)
    exec 3<"/mnt/remote/$file"
    systemctl restart xcimount@shared
    dd iflag=direct bs=1M <&3 | cmp - "$work/library/$file"
    exec 3<&-
    reads_library /mnt/remote
    clear_server
}

# Logs in through PAM, mounts in the manual's four ways, and logs out.
log_in_and_mount() {
    mkdir -p ~player/{terminal,.config/xcimount}
    echo IMAGE=/srv/game.xci >~player/.config/xcimount/unit.conf
    chown -R player: ~player
    systemd-run --wait --pipe --quiet --property=KillMode=process su --login player <<'SESSION'
        set -e
        test -n "$XDG_SESSION_ID"
        xcimount /srv/game.xci ~/game
        systemd-run --user --scope xcimount /srv/game.xci ~/terminal
        systemd-run --user --scope xcimount-open /srv/dumps
        systemctl --user start xcimount@unit
        test "$(grep -c ' fuse.xcimount ' /proc/mounts)" = 4
SESSION
}

player_is() {
    equals "$1" "$(loginctl show-user --value --property=State player)"
}

test_Logout_EndsTheMountsOnceTheSessionHasNoDaemon() {
    echo UserStopDelaySec=0 >>/etc/systemd/logind.conf
    systemctl restart systemd-logind
    log_in_and_mount
    eventually player_is closing
    reads_card ~player/game runuser -u player --
    equals 4 "$(our_mounts | wc -l)"
    umount ~player/game
    eventually has user-runtime-dir@1000 ActiveState inactive
    leaves_nothing
}

test_LogoutWithLingerAndKillUserProcesses_EndsOnlyTheMountOfTheSession() {
    echo KillUserProcesses=yes >>/etc/systemd/logind.conf
    systemctl restart systemd-logind
    loginctl enable-linger player
    log_in_and_mount
    eventually not is_mounted /home/player/game
    eventually player_is lingering
    reads_card ~player/terminal runuser -u player --
    reads_card /run/user/1000/xcimount/unit runuser -u player --
    reads_library /run/user/1000/xcimount/dumps runuser -u player --
    loginctl disable-linger player
}
