# shellcheck shell=bash disable=SC2034
# Sourced by the other scripts: enters the checkout, and installs what they need.
set -euo pipefail
caller_folder=$PWD
cd "$(dirname "${BASH_SOURCE[0]}")/.."
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1

fail() {
    echo "error: $*" >&2
    exit 1
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# quietly COMMAND...: shows what it printed only if it fails. sudo asks for its password on the terminal all the same.
quietly() {
    local log status=0
    log=$("$@" 2>&1) || status=$?
    [ $status = 0 ] || printf '%s\n' "$log" >&2
    return $status
}

# need_packages NAME...: installs those of these Debian packages that are missing, and says which.
need_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "This system has no apt-get. If a step fails, install its equivalents of: $*" >&2
        return
    fi
    local package missing=()
    for package in "$@"; do
        [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing Debian packages: ${missing[*]}" >&2
    local apt_get=(as_root env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=600 -qq)
    quietly "${apt_get[@]}" update
    quietly "${apt_get[@]}" install --no-install-recommends "${missing[@]}"
}

# write_demo FOLDER: demo.xci, library/ and the made-up prod.keys that opens them.
write_demo() {
    quietly dotnet run --project tests/XciMount.CardWriter -c Release -v quiet -p:RunAnalyzers=false -- demo "$1"
}

# count_results NAME FILE: sums up its "ok" and "FAIL" lines. Fails if a test failed, or none ran.
count_results() {
    local passed failed
    passed=$(grep -c '^ok ' "$2" || true)
    failed=$(grep -c '^FAIL ' "$2" || true)
    echo "$1: $passed passed, $failed failed"
    [ "$failed" = 0 ] && [ "$passed" -gt 0 ]
}

command -v dotnet >/dev/null || fail "the .NET 10 SDK is not installed. Install it, and put dotnet on the PATH."
