#compdef xcimount

_xcimount_mounts() {
    local -a mounts=(${(f)"$(findmnt --raw --noheadings --types fuse.xcimount --output TARGET 2>/dev/null)"})
    _wanted mounts expl 'mount point' compadd -- ${(g::)mounts}
}

_xcimount_listed_options() {
    _values -s , option 'keys:key file:_files' 'title-keys:title key file:_files' 'view:view:(card titles sections raw plain no-intro)' \
        '*with:image:_files' 'game-version:version:(base)' library no-verify 'cache-size:size:' \
        allow_other 'uid:user ID:' 'gid:group ID:' 'umask:mask:' nonempty eio
}

_xcimount_first_operand() {
    local -a subcommands=(
        'mount:show an image as read-only folders'
        'unmount:end a mount, or clear a stale one'
        'info:describe an image or a library, its titles and its problems'
        'ls:list a folder of an image'
        'cat:write a file of an image to standard output'
        'extract:copy files out of an image'
        'diff:list the files that differ between two versions of a game'
        'verify:check every hash of an image, or of each in a library'
    )
    local result=1
    _describe command subcommands && result=0
    _files && result=0
    return result
}

local -a common=(
    '(-v --verbose)'{-v,--verbose}'[say more]'
    '(-q --quiet)'{-q,--quiet}'[say nothing but errors]'
    '(- *)'{-h,--help}'[show help]'
    '(- *)'{-V,--version}'[show the version]'
)
local -a image=(
    '(-k --keys)'{-k+,--keys=}'[the only key file to read]:key file:_files'
    '--title-keys=[the title key file]:title key file:_files'
    '--view=[which tree to show]:view:(card titles sections raw plain no-intro)'
    '*--with=[another image with an update, DLC or the base, or a folder of such]:image:_files'
    '--game-version=[apply this update, not the newest]:version:(base)'
    '--library[read a folder as a library]'
    '--no-verify[skip the hash checks]'
    '--cache-size=[size of the sector cache]:size:(16M 64M 256M 1G)'
    '*-o+[options as fstab gives them]:option:_xcimount_listed_options'
)
local -a mount=(
    '(-f --foreground)'{-f,--foreground}'[stay attached]'
    '-d[stay attached and print each FUSE request]'
    '-s[answer one request at a time]'
)
local json='--json[print JSON]' file='2:image:_files' expl
local -a own

# The command is the first word that is neither an option nor an option's value.
local index=2
while ((index < CURRENT)) && [[ $words[index] == -* ]]; do
    [[ $words[index] == (-k|-o|--keys|--title-keys|--view|--with|--game-version|--from|--to|--since|--dat|--cache-size) ]] && ((index++))
    ((index++))
done

case ${words[index < CURRENT ? index : 1]} in
    mount) own=($image $mount 1: $file '3:mount point:_files -/') ;;
    unmount) own=('(-z --lazy)'{-z,--lazy}'[detach it even if it is in use]' 1: '2:mount point:_xcimount_mounts') ;;
    info) own=($image $json 1: $file) ;;
    verify) own=($image $json '*--dat=[look each image up in a DAT]:DAT:_files' 1: $file) ;;
    diff) own=($image $json '--from=[the older version]:version:(base)' '--to=[the newer version]:version:(base)' 1: $file) ;;
    ls) own=($image $json '-l[show kind, size and time]' '-R[list the folders below too]' 1: $file '3:path in the image: ') ;;
    cat) own=($image 1: $file '3:path in the image: ') ;;
    extract)
        own=($image '--force[overwrite files that differ]' '--since=[only what is new since a version]:version:(base)')
        own+=(1: $file '3:destination:_files -/' '*:path or glob in the image: ')
        ;;
    *) own=($image $mount '1: :_xcimount_first_operand' '2:mount point:_files -/') ;;
esac
_arguments -S $common $own
