# Runs the tests of $suite, each in a folder of its own under $work, and prints an "ok" or "FAIL" line for each.

# step NAME COMMAND...: shows the command's output only if it fails. Not called from a condition, which would disable set -e.
step() {
    local status
    set +e
    (
        set -eE
        trap 'echo "failed at ${BASH_SOURCE[0]##*/}:$LINENO: $BASH_COMMAND" >&2' ERR
        "${@:2}"
    ) &>"$work/log"
    status=$?
    set -e
    if [ $status != 0 ]; then
        echo "FAIL $suite: $1"
        tail -n 30 "$work/log" | sed 's/^/    /'
    fi
    last_status=$status
}

in_own_folder() {
    mkdir -p "$work/$1/mnt"
    cd "$work/$1"
    "$1"
    after_test
}

# run_tests FILE: its set_up, and then each test_ function in the order written. The caller defines after_test, which is part
# of each test, and after_failure, which keeps one failure from failing the tests after it.
run_tests() {
    local test
    step set_up set_up
    [ "$last_status" = 0 ] || return 0
    for test in $(grep -oP '^test_\w+' "$1"); do
        step "${test#test_}" in_own_folder "$test"
        if [ "$last_status" = 0 ]; then
            echo "ok   $suite: ${test#test_}"
        else
            after_failure || true
        fi
    done
}
