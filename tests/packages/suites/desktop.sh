# Opening an image in a file manager, as an ordinary user. Stand-ins record what xdg-open and notify-send are asked.
# Tools: desktop-file-utils libglib2.0-bin shared-mime-info

set_up() {
    install_deb
    give_user_keys
    local tool
    for tool in xdg-open notify-send; do
        printf '#!/bin/sh\nprintf "%%s\\n" "$@" >>"$XDG_RUNTIME_DIR/%s"\n' $tool | install -D /dev/stdin "$work/stand-ins/$tool"
    done
}

on_desktop() {
    [ -d run ] || install -d -m700 -o nobody run
    as_user env XDG_RUNTIME_DIR="$PWD/run" PATH="$work/stand-ins:$PATH" "$@"
}

test_EntriesAndMimeTypes_AreValid() {
    exits_with 0 desktop-file-validate /usr/share/applications/xcimount-{mount,unmount}.desktop
    equals '' "$said"
    install -D -t mime/packages /usr/share/mime/packages/xcimount.xml
    XDG_DATA_HOME=$PWD exits_with 0 update-mime-database "$PWD/mime"
    equals '' "$said"
}

test_EachExtension_OpensWithMount() {
    local name type
    for name in game.{xci,XCI,xcz,xc0,xci.00,nsp,nsz,ns0,nsp.00,nca,ncz}; do
        cp "$card" $name
        type=$(on_desktop gio info --attributes=standard::content-type $name | grep -oP 'content-type: \K.*')
        contains "$type" application/x-nx-
        contains "$(on_desktop gio mime "$type" | sed -n 1p)" xcimount-mount.desktop
    done
}

test_Entries_MountShowAndUnmount() {
    local name='Tom & "Jerry" \ 100% ゲーム.xci'
    cp "$card" "$name"
    on_desktop gio launch /usr/share/applications/xcimount-mount.desktop "$name"
    eventually test -s run/xdg-open
    equals "$PWD/run/xcimount/$name" "$(<run/xdg-open)"
    reads_card "run/xcimount/$name" as_user
    on_desktop gio launch /usr/share/applications/xcimount-unmount.desktop "$name"
    eventually not pgrep -x xcimount
    eventually not test -e "run/xcimount/$name"
    not test -e run/notify-send
}

test_Folder_MountsAsALibrary() {
    on_desktop gio launch /usr/share/applications/xcimount-mount.desktop "$library/"
    eventually test -s run/xdg-open
    equals "$PWD/run/xcimount/library" "$(<run/xdg-open)"
    reads_library run/xcimount/library as_user
    on_desktop env --chdir="$library" xcimount-open .
    equals "$PWD/run/xcimount/library" "$(our_mounts)"
    on_desktop xcimount-open --unmount "$library"
    not test -e run/notify-send
}

test_Folder_StillOpensInTheFileManager() {
    printf '%s\n' '[Desktop Entry]' Type=Application Name=Files 'Exec=true %U' 'MimeType=inode/directory;' \
        >/usr/share/applications/thunar.desktop
    update-desktop-database
    local handlers
    handlers=$(on_desktop gio mime inode/directory)
    not contains "$(sed -n 1p <<<"$handlers")" xcimount
    contains "$handlers" xcimount-mount.desktop
}

test_NoFileManager_MountsOnceAndSaysWhere() {
    printf '#!/bin/sh\nexec xcimount-open "$@"\n' | install -D /dev/stdin bin/xdg-open
    on_desktop sh -c 'PATH=$PWD/bin:$PATH xcimount-open "$0"' "$card"
    equals "$PWD/run/xcimount/demo.xci" "$(our_mounts)"
    grep 'No file manager' run/notify-send
    not grep Cannot run/notify-send
    on_desktop xcimount-open --unmount "$card"
}

test_OpenedTwiceAtOnce_MountsOnce() {
    on_desktop true
    on_desktop xcimount-open "$card" &
    on_desktop xcimount-open "$card"
    wait $!
    equals "$PWD/run/xcimount/demo.xci" "$(our_mounts)"
    equals "$(our_mounts && our_mounts)" "$(<run/xdg-open)"
    on_desktop xcimount-open --unmount "$card"
}

test_SameNameInAnotherFolder_GetsItsOwnMount() {
    cp "$card" demo.xci
    on_desktop xcimount-open "$card"
    on_desktop xcimount-open demo.xci
    on_desktop xcimount-open --unmount "$card"
    on_desktop xcimount-open demo.xci
    equals "$PWD/run/xcimount/demo.xci (2)" "$(our_mounts)"
    on_desktop xcimount-open --unmount demo.xci
}

test_KilledDaemon_IsReplaced() {
    on_desktop xcimount-open "$card"
    kill -KILL "$(pgrep -x xcimount)"
    eventually not pgrep -x xcimount
    on_desktop xcimount-open "$card"
    reads_card run/xcimount/demo.xci as_user
    on_desktop xcimount-open --unmount "$card"
}

test_BadImage_IsANotification() {
    echo 'no image' >'<a&b>.xci'
    exits_with 3 on_desktop xcimount-open '<a&b>.xci'
    grep -x 'Cannot mount <a&b>.xci' run/notify-send
    grep 'error: .*&lt;a&amp;b&gt;.xci' run/notify-send
    not test -e run/xdg-open
    equals '' "$(ls -A run/xcimount)"
}

test_NoKeys_IsANotificationThatNamesTheirPlace() {
    exits_with 4 on_desktop env HOME="$PWD" xcimount-open "$card"
    grep -F .switch/prod.keys run/notify-send
}

test_TruncatedImage_IsShownWithAWarning() {
    head -c -5000 "$card" >short.xci
    on_desktop xcimount-open short.xci
    grep 'warning: ' run/notify-send
    test -s run/xdg-open
    on_desktop xcimount-open --unmount short.xci
}

test_UnmountOfAnUnmountedImage_IsANotification() {
    exits_with 1 on_desktop xcimount-open --unmount "$card"
    grep 'not mounted' run/notify-send
}
