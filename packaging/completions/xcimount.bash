# bash completion for xcimount. It needs nothing from the bash-completion package.

_xcimount_offer() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$@" -- "$current")
}

_xcimount_mounts() {
    local mount
    while read -r mount; do
        printf -v mount %b "$mount"
        [[ $mount != "$current"* ]] || COMPREPLY+=("$mount")
    done < <(findmnt --raw --noheadings --types fuse.xcimount --output TARGET 2>/dev/null)
}

_xcimount() {
    local commands='mount unmount info ls cat extract diff verify'
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} command='' operands=0 index
    COMPREPLY=()

    # bash makes three words of --view=raw.
    if [[ $current == = ]]; then
        current=
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi

    # With no reply, bash offers file names.
    case $previous in
        -k | --keys | --title-keys | --with | --dat) return ;;
        --game-version | --from | --to | --since) _xcimount_offer -W base; compopt +o default; return ;;
        --view | view | *,view) _xcimount_offer -W 'card titles sections raw plain no-intro'; return ;;
        --cache-size) _xcimount_offer -W '16M 64M 256M 1G'; return ;;
        -o)
            local listed=${current%"${current##*,}"}
            current=${current##*,}
            _xcimount_offer -P "$listed" -W 'keys= title-keys= view= with= game-version= library no-verify cache-size=
                allow_other uid= gid= umask= nonempty eio'
            compopt -o nospace
            return
            ;;
    esac

    for ((index = 1; index < COMP_CWORD; index++)); do
        case ${COMP_WORDS[index]} in
            -k | --keys | --title-keys | --with | --view | --game-version | --from | --to | --since | --dat | --cache-size | -o | =)
                [[ ${COMP_WORDS[index + 1]} == = ]] || ((++index))
                ;;
            -*) ;;
            *) ((operands++)) || command=${COMP_WORDS[index]} ;;
        esac
    done

    if [[ $current == -* ]]; then
        local image='-k --keys --title-keys --view --with --game-version --library --no-verify --cache-size -o' own
        case $command in
            unmount) own='-z --lazy' ;;
            info) own="$image --json" ;;
            verify) own="$image --json --dat" ;;
            diff) own="$image --json --from --to" ;;
            ls) own="$image -l -R --json" ;;
            cat) own=$image ;;
            extract) own="$image --force --since" ;;
            *) own="$image -f --foreground -d -s" ;;
        esac
        _xcimount_offer -W "$own -v --verbose -q --quiet -h --help -V --version"
    elif [[ $command == unmount ]]; then
        compopt -o filenames
        _xcimount_mounts
    elif ((operands == 0)); then
        _xcimount_offer -W "$commands"
        if ((${#COMPREPLY[@]} > 0)); then
            compopt -o filenames
            _xcimount_offer -f
        fi
    fi
}

complete -o default -F _xcimount xcimount
