# The README's steps, in a clone of the last commit.
# Tools: binutils clang git zlib1g-dev

test_CloneAndRun_MountsTheDemoCardAndLibrary() {
    # The real home folder has the NuGet settings and cache.
    export HOME=$real_home XDG_RUNTIME_DIR=$PWD/mnt
    git clone "file://$checkout" xcimount
    cd xcimount
    scripts/run >../printed
    local folders
    mapfile -t folders < <(sed -n 's/^Mounted at //p' ../printed)
    reads_card "${folders[0]}"
    PATH=$PWD/artifacts/bin:$PATH reads_library "${folders[1]}"
    eval "$(sed -n 's/^Unmount with: //p' ../printed)"
    equals '' "$(git status --porcelain)"
}

test_NeedPackages_ShowsTheLogOnlyOnFailure() {
    printf '%s\n' '#!/bin/sh' 'echo progress' 'exit $STATUS' | install -D /dev/stdin bin/apt-get
    local install=(bash -c "source '$checkout/scripts/common.sh'; need_packages made-up")
    exits_with 0 env PATH="$PWD/bin:$PATH" STATUS=0 "${install[@]}"
    equals 'Installing Debian packages: made-up' "$said"
    exits_with 100 env PATH="$PWD/bin:$PATH" STATUS=100 "${install[@]}"
    contains "$said" progress
}
