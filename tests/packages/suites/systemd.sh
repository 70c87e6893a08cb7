# The template unit, the generator and the automount option, without a booted systemd. scripts/test-system boots one.
# Tools: man-db socat systemd

unit=/usr/lib/systemd/system/xcimount@.service

set_up() {
    install_deb
    lay_out_examples
    documented install.md '^```conf' >/etc/xcimount/game.conf
}

# start_unit NAME: runs the unit's commands with its variables, and returns when it reports to be ready.
start_unit() {
    local line
    socat -u "UNIX-RECV:$PWD/notify" - >states &
    listener=$!
    eventually test -S notify
    sed "s|%t|/run|g; s|%E|/etc|g; s|%i|$1|g" $unit >unit
    (
        while read -r line; do
            export "${line?}"
        done < <(sed -n 's/^Environment=//p' unit && cat "$(sed -n 's/^EnvironmentFile=//p' unit)")
        # systemd makes one word of ${NAME}, and any number of $NAME.
        sed -i 's/${[A-Z]*}/"&"/g' unit
        set +u
        eval "$(sed -n 's/^ExecStartPre=-//p' unit)" || true
        eval "NOTIFY_SOCKET=$PWD/notify exec $(sed -n 's/^ExecStart=//p' unit)"
    ) &
    service=$!
    eventually grep READY=1 states
}

stop_unit() {
    kill $service
    wait $service
    eventually grep STOPPING=1 states
    kill $listener
}

test_Units_PassSystemdsChecks() {
    grep -x Type=notify $unit
    exits_with 0 systemd-analyze verify xcimount@game.service
    not grep xcimount <<<"$said"
    XDG_RUNTIME_DIR=$PWD exits_with 0 systemd-analyze --user verify xcimount@game.service
    not grep xcimount <<<"$said"
    systemctl --root=/ enable xcimount@game
    systemctl --root=/ disable xcimount@game
}

test_DocumentedSettings_AreReadableOnceReady() {
    start_unit game
    reads_card /mnt/game as_user
    equals $service "$(pgrep -x xcimount)"
    stop_unit
}

test_ImageAlone_MountsUnderRunAndRestartsAfterAKill() {
    install -D "$keys" "$HOME/.switch/prod.keys"
    cp "$card" 'a game.xci'
    echo "IMAGE=$PWD/a game.xci" >/etc/xcimount/plain.conf
    start_unit plain
    kill -KILL $service
    kill $listener
    wait
    rm -f notify
    start_unit plain
    reads_card /run/xcimount/plain
    stop_unit
}

test_AutomountLine_GivesUnitsWhoseOptionsMount() {
    documented install.md '^```fstab' >/etc/fstab
    SYSTEMD_PROC_CMDLINE='' /lib/systemd/system-generators/systemd-fstab-generator "$PWD" "$PWD" "$PWD"
    exits_with 0 systemd-analyze verify "$PWD"/mnt-lazy.{automount,mount}
    source <(grep -E '^(What|Where|Type|Options)=' mnt-lazy.mount)
    env -i /bin/mount "$What" "$Where" -t "$Type" -o "$Options"
    reads_card /mnt/lazy as_user
    umount /mnt/lazy
}

generate() {
    exits_with 0 /usr/lib/systemd/system-generators/xcimount-generator "$PWD"
    equals '' "$said"
}

test_Generator_WaitsForEachFolderAboveAUnitsPaths() {
    printf '%s\n' '#IMAGE=/no/a.xci' 'IMAGE="/a b/c"' MOUNTPOINT=/d/e \
        "OPTIONS=--keys '/f g' --with=/h --view raw -o allow_other,title-keys=/i" >/etc/xcimount/odd.conf
    generate
    local units='a\x20b-c.mount a\x20b.mount d.mount f\x20g.mount h.mount i.mount'
    equals "$(printf '%s\n' '[Unit]' "Wants=$units" "After=$units")" "$(<xcimount@odd.service.d/xcimount.conf)"
}

test_Generator_DescribesOnlyOurFstabLines() {
    printf '%s\n' '/100%\040a.xci /m\040n xci keys=/k\040l,x-systemd.after=/no,nofail' \
        '/b.xci /lazy fuse.xcimount with=/w,nofail,x-systemd.automount' '/c.xci /plain xci' '/c.iso /other iso9660 nofail' >/etc/fstab
    generate
    equals "$(printf '%s\n' '[Unit]' {Wants,After}='k\x20l.mount' 'ConditionPathExists=/100%% a.xci')" \
        "$(<'m\x20n.mount.d/xcimount.conf')"
    equals "$(printf '%s\n' '[Unit]' {Wants,After}=w.mount)" "$(<lazy.mount.d/xcimount.conf)"
    equals '[Unit]' "$(<plain.mount.d/xcimount.conf)"
    not test -e other.mount.d
}
