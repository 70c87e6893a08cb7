# The Debian package: installing, its man pages and completions, and removing.
# Tools: bash-completion fish man-db zsh

set_up() {
    install_deb
}

commands() {
    xcimount --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p' | sort | grep .
}

# options_of [COMMAND]
options_of() {
    xcimount "$@" --help | sed -n '/^Options:/,/^$/p' | grep -oP '^  \K-[\w-]+(, -[\w-]+)*' | sed 's/, /\n/g' | sort
}

# completions SHELL LINE: what the shell offers at the end of the line, sorted.
completions() {
    case $1 in
        fish) fish -c 'complete --do-complete $argv[1]' -- "$2" | cut -f1 ;;
        *) zsh -f "$checkout/tests/packages/support/press-tab.zsh" "$1" "$2" ;;
    esac | sed 's/=$//' | sort -u
}

completes_everything() {
    local shell=$1 command
    equals "$(commands)" "$(cd mnt && completions "$shell" 'xcimount ')"
    equals "$(options_of)" "$(completions "$shell" 'xcimount -')"
    for command in $(commands); do
        equals "$(options_of "$command")" "$(completions "$shell" "xcimount $command -")"
    done
    equals verify "$(completions "$shell" 'xcimount --view raw ver')"
    equals "$(printf '%s\n' card no-intro plain raw sections titles)" "$(completions "$shell" 'xcimount ls --view ')"
    contains "$(completions "$shell" 'xcimount ls --view=ti')" titles
    contains "$(completions "$shell" 'xcimount -o nonempty,allow')" allow_other

    touch game.xci
    equals game.xci "$(completions "$shell" 'xcimount ga')"
    equals game.xci "$(completions "$shell" 'xcimount info ga')"
    equals game.xci "$(completions "$shell" 'xcimount --keys ga')"

    xcimount --keys "$keys" "$card" mnt
    contains "$(completions "$shell" 'xcimount unmount ')" "$PWD/mnt"
    xcimount unmount mnt
}

test_Installed_MountsAndReads() {
    equals /usr/lib/xcimount/xcimount "$(realpath "$(command -v xcimount)")"
    test -x /usr/lib/xcimount/x86-64-v4/xcimount
    equals '' "$(dpkg --verify xcimount)"
    mounts_and_reads xcimount
}

test_ManPages_RenderWithoutWarnings() {
    local page
    for page in xcimount xcimount-open mount.xci mount.fuse.xcimount; do
        equals '' "$(man --warnings "$page" 2>&1 >page.txt)"
        grep "XciMount $version" page.txt
    done
}

test_ManPage_HasAnEntryForEachCommandAndOption() {
    local names name
    names=$(commands && for name in $(commands); do options_of "$name"; done)
    MANWIDTH=200 man xcimount >page.txt
    for name in $names; do
        grep -qE -- "^ {5,7}(-., )?$name([ ,]|$)" page.txt || complain "the man page has no entry for $name"
    done
}

test_Bash_CompletesWhatHelpLists() {
    completes_everything bash
}

test_Zsh_CompletesWhatHelpLists() {
    completes_everything zsh
}

test_Fish_CompletesWhatHelpLists() {
    completes_everything fish
}

test_Purged_LeavesNoFile() {
    apt-get --yes purge xcimount
    equals '' "$(find /run/overlay/{usr,etc}/upper -not -type c \( -name '*xcimount*' -o -name 'mount.xci*' \))"
    not grep xcimount /usr/share/applications/mimeinfo.cache
}
