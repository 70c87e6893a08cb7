# fish completion for xcimount.

function __xcimount_mounts
    for mount in (findmnt --raw --noheadings --types fuse.xcimount --output TARGET 2>/dev/null)
        printf '%b\n' $mount
    end
end

function __xcimount_has_no_operand
    argparse --ignore-unknown k/keys= title-keys= view= with=+ game-version= from= to= since= dat=+ cache-size= o=+ \
        -- (commandline -opc)[2..] 2>/dev/null
    and not string match -qv -- '-*' $argv
end

set -l first __xcimount_has_no_operand
complete -c xcimount -n $first -a mount -d 'Show an image as read-only folders'
complete -c xcimount -n $first -a unmount -d 'End a mount, or clear a stale one'
complete -c xcimount -n $first -a info -d 'Describe an image or a library, its titles and its problems'
complete -c xcimount -n $first -a ls -d 'List a folder of an image'
complete -c xcimount -n $first -a cat -d 'Write a file of an image to standard output'
complete -c xcimount -n $first -a extract -d 'Copy files out of an image'
complete -c xcimount -n $first -a diff -d 'List the files that differ between two versions of a game'
complete -c xcimount -n $first -a verify -d 'Check every hash of an image, or of each in a library'

complete -c xcimount -s v -l verbose -d 'Say more'
complete -c xcimount -s q -l quiet -d 'Say nothing but errors'
complete -c xcimount -s h -l help -d 'Show help'
complete -c xcimount -s V -l version -d 'Show the version'

set -l image 'not __fish_seen_subcommand_from unmount'
set -l listed 'keys= title-keys= view= with= game-version= library no-verify cache-size= allow_other uid= gid= umask= nonempty eio'
complete -c xcimount -n $image -s k -l keys -r -d 'The only key file to read'
complete -c xcimount -n $image -l title-keys -r -d 'The title key file'
complete -c xcimount -n $image -l view -x -a 'card titles sections raw plain no-intro' -d 'Which tree to show'
complete -c xcimount -n $image -l with -r -d 'Another image with an update, DLC or the base, or a folder of such'
complete -c xcimount -n $image -l game-version -x -a base -d 'Apply this update, not the newest'
complete -c xcimount -n $image -l library -d 'Read a folder as a library'
complete -c xcimount -n $image -l no-verify -d 'Skip the hash checks'
complete -c xcimount -n $image -l cache-size -x -a '16M 64M 256M 1G' -d 'Size of the sector cache'
complete -c xcimount -n $image -s o -x -a "(__fish_append , $listed)" -d 'Options as fstab gives them'

set -l mount 'not __fish_seen_subcommand_from unmount info ls cat extract diff verify'
complete -c xcimount -n $mount -s f -l foreground -d 'Stay attached'
complete -c xcimount -n $mount -s d -d 'Stay attached and print each FUSE request'
complete -c xcimount -n $mount -s s -d 'Answer one request at a time'

complete -c xcimount -n '__fish_seen_subcommand_from unmount' -f -a '(__xcimount_mounts)'
complete -c xcimount -n '__fish_seen_subcommand_from unmount' -s z -l lazy -d 'Detach it even if it is in use'
complete -c xcimount -n '__fish_seen_subcommand_from info ls diff verify' -l json -d 'Print JSON'
complete -c xcimount -n '__fish_seen_subcommand_from ls' -s l -d 'Show kind, size and time'
complete -c xcimount -n '__fish_seen_subcommand_from ls' -s R -d 'List the folders below too'
complete -c xcimount -n '__fish_seen_subcommand_from extract' -l force -d 'Overwrite files that differ'
complete -c xcimount -n '__fish_seen_subcommand_from extract' -l since -x -a base -d 'Only what is new since a version'
complete -c xcimount -n '__fish_seen_subcommand_from diff' -l from -x -a base -d 'The older version'
complete -c xcimount -n '__fish_seen_subcommand_from diff' -l to -x -a base -d 'The newer version'
complete -c xcimount -n '__fish_seen_subcommand_from verify' -l dat -r -d 'Look each image up in a DAT'
