# What the suites share. Under set -e, each of these ends the test if it fails.

title='Lantern Island [0100DE3000000000]'
tool_package=$packages/xcimount.$version.nupkg
deb_package=$packages/xcimount_${version}_amd64.deb

complain() {
    echo "$*" >&2
    return 1
}

# set -e ignores a command that follows "!".
not() {
    ! "$@" || complain "this should have failed: $*"
}

equals() {
    [ "$1" = "$2" ] || complain "expected '$1', but got '$2'"
}

contains() {
    [[ $1 == *"$2"* ]] || complain "expected '$2' in: $1"
}

# exits_with STATUS COMMAND...: leaves what the command printed in $said. Status 124 means that something kept its output open.
exits_with() {
    local status=0
    said=$("${@:2}" 2>&1 | timeout "${patience:-60}" cat) || status=$?
    [ $status = "$1" ] || complain "expected status $1, but got $status from: ${*:2}"$'\n'"$said"
}

eventually() {
    local deadline=$((SECONDS + ${patience:-60}))
    until "$@" &>/dev/null; do
        [ $SECONDS -lt $deadline ] || "$@" || return
        sleep "${pause:-0.05}"
    done
}

# Without those that the machine had before the sandbox began.
our_mounts() {
    findmnt --list --noheadings --types fuse.xcimount --output TARGET | grep -vxFf <(echo "${inherited:-}") || true
}

leaves_nothing() {
    equals '' "$(our_mounts)"
    eventually not pgrep -x xcimount
}

# As an account that every Debian system has.
as_user() {
    setpriv --reuid=nobody --regid=nogroup --clear-groups env HOME="$work/user" "$@"
}

# mount(8) drops $HOME for ordinary users, so the sandbox's own passwd file must name the home folder too.
give_user_keys() {
    sed -i "/^nobody:/s|:/nonexistent:|:$work/user:|" /etc/passwd
    install -D "$keys" "$work/user/.switch/prod.keys"
    chown -R nobody: "$work/user"
}

# reads_titles FOLDER [RUNNER...]: the demo card's patched text, and a file of several blocks.
reads_titles() {
    local romfs=$1/$title/romfs
    contains "$("${@:2}" cat "$romfs/readme.txt")" 'Welcome to Lantern Island 1.1.0.'
    "${@:2}" cat "$romfs/data/tides.csv" | cmp - <(seq 0 8759 | awk '{ tide = ($1 % 12 - 6) * 40; print $1 "," (tide < 0 ? -tide : tide) }')
}

reads_card() {
    reads_titles "$1/titles" "${@:2}"
}

# reads_library FOLDER [RUNNER...]: every game of the demo's library, with the bytes that extract gives.
reads_library() {
    [ -d "$work/library" ] || xcimount extract --quiet --keys "$keys" "$library" "$work/library"
    test "$(find "$work/library" -name title.json | wc -l)" -ge 2
    "${@:2}" diff -r "$work/library" "$1"
}

# mounts_and_reads PROGRAM: the command returns, and lets go of its pipe, while a daemon in its own session serves the card.
mounts_and_reads() {
    equals "xcimount $version" "$("$1" --version | sed -n 1p)"
    exits_with 0 "$1" --keys "$keys" "$card" mnt
    equals '' "$said"
    local daemon
    daemon=$(pgrep -x xcimount)
    equals "$daemon" "$(ps -o sid= -p "$daemon" | tr -d ' ')"
    reads_card mnt
    "$1" unmount mnt
    eventually not pgrep -x xcimount
    exits_with 4 "$1" --keys /dev/null "$card" mnt
}

install_deb() {
    apt-get --yes --no-install-recommends --reinstall install "$deb_package"
    rm -f /usr/local/bin/xcimount
}

# documented PAGE PATTERN: the page's code blocks that match, fence included, so that the tests run what the manual says.
documented() {
    awk -v pattern="$2" '
        /^```/ && inside { inside = 0; if ((fence "\n" block) ~ pattern) { printf "%s", block; found = 1 }; next }
        /^```/ { inside = 1; fence = $0; block = ""; next }
        inside { block = block $0 "\n" }
        END { exit !found }' "${manual:-$checkout/docs}/$1"
}

# For a sandbox, whose /srv and /mnt are still the machine's.
lay_out_examples() {
    mount -t tmpfs -o mode=755 tmpfs /srv
    mount -t tmpfs -o mode=755 tmpfs /mnt
    place_examples
}

# Puts the card, the library, the keys and the mount points where the manual's examples have them.
place_examples() {
    install -m644 "$card" /srv/game.xci
    cp -r "$library" /srv/dumps
    install -Dm600 "$keys" /etc/xcimount/prod.keys
    mkdir /mnt/{game,games,lazy,mine}
    chown nobody /mnt/mine
}

# The suites run as root already.
sudo() {
    "$@"
}
