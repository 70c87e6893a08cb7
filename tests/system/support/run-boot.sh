# Runs in the guest at each boot: the next file of tests/system/boots. Then it runs before_boot of the file after that
# and powers off.
set -euo pipefail
[ "$(systemd-detect-virt)" = qemu ] && [ "$0" = /opt/tests/tests/system/support/run-boot.sh ] ||
    { echo "error: run this through scripts/test-system: outside its guest it would change the machine." >&2 && exit 1; }

checkout=/opt/tests
packages=$checkout/packages version=$(<$checkout/version)
card=$checkout/card/demo.xci keys=$checkout/card/prod.keys library=$checkout/card/library
# Emulation is slow, and slower on a busy machine.
patience=180 pause=1
export HOME=/root LC_ALL=C.UTF-8 SYSTEMD_PAGER='' DEBIAN_FRONTEND=noninteractive

work=/var/lib/tests
mkdir -p $work
echo >>$work/boots
number=$(wc -l <$work/boots)
boots=("$checkout"/tests/system/boots/*.sh)
boot=${boots[number - 1]}
suite=$(basename "$boot" .sh)

source $checkout/tests/packages/support/checks.sh
source $checkout/tests/packages/support/steps.sh
source $checkout/tests/system/support/server.sh
source "$boot"

after_test() {
    equals 0 "$(</proc/sys/kernel/tainted)"
}

after_failure() {
    journalctl --quiet --lines=25 --output=short-monotonic | sed 's/^/    | /'
    [ "$number" != 1 ] || clear_server &>/dev/null
}

run_tests "$boot"

# A client would wait for its server, which is this machine.
unmount_clients
if [ "$number" -lt ${#boots[@]} ]; then
    # A boot that fails must end, and not wait for a password.
    printf '%s\n' '[Service]' 'ExecStartPre=systemctl poweroff --force' |
        install -Dm644 /dev/stdin /etc/systemd/system/emergency.service.d/power-off.conf
    source "${boots[number]}"
    step before_boot before_boot
fi
echo "$suite is done."
systemctl poweroff
