# The README's steps, in a clone of the last commit.
# Tools: binutils clang git zlib1g-dev

test_CloneAndRun_MountsTheDemoCard() {
    # The real home folder has the NuGet settings and cache.
    export HOME=$real_home XDG_RUNTIME_DIR=$PWD/mnt
    git clone "file://$checkout" xcimount
    cd xcimount
    scripts/run >../printed
    reads_card "$(sed -n 's/^Mounted at //p' ../printed)"
    eval "$(sed -n 's/^Unmount with: //p' ../printed)"
    equals '' "$(git status --porcelain)"
}
