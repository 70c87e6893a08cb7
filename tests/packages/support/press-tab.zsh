# press-tab.zsh SHELL LINE: types the line into an interactive bash or zsh, and prints each word that the shell offers for it.
zmodload zsh/zpty

# Both shells have a key that puts every match on the line. The line is then run, with a function that prints its words.
case $1 in
    bash)
        start='bash --norc -i'
        set_up='source /usr/share/bash-completion/bash_completion; bind "\C-t: insert-completions"'
        ;;
    zsh)
        start='zsh -f -i'
        set_up='autoload compinit; compinit -u -d $HOME/zcompdump; zle -C all complete-word _generic; bindkey -e "^T" all
            zstyle ":completion:all:*" completer _all_matches _complete; zstyle ":completion:all:*" insert true'
        ;;
esac

words=$(mktemp)
zpty shell "TERM=dumb HISTFILE= $start"
zpty -w shell "$set_up; xcimount() { printf '%s\n' \"\$@\" >$words; exit; }; echo set\ up"
zpty -r shell screen '*set up*'
zpty -w shell "$2"$'\C-t'
zpty -r shell >/dev/null
# Without the words that were complete already.
typed=(${=2})
[[ $2 != *" " ]] || typed+=(next)
tail -n +$(($#typed - 1)) $words
rm $words
