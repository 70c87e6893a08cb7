# The tarballs and the dotnet tool, by the manual's commands.
# Tools: fish man-db openssl qemu-user

# Unpacks the arm64 builds of this system's libc, OpenSSL and libfuse. Its own apt state leaves dpkg's architectures alone.
fetch_arm64_libraries() {
    local package names apt=(-qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Dir::State::Lists="$PWD/lists"
        -o Dir::State::Status=/dev/null -o Dir::Cache="$PWD/cache" -o APT::Sandbox::User=root)
    mapfile -t names < <(dpkg-query -W -f '${Depends}\n' openssl fuse3 | grep -oP '\blib[\w.-]+' | sort -u)
    mkdir -p lists/partial cache
    apt-get "${apt[@]}" update
    apt-get "${apt[@]}" download "${names[@]}" zlib1g libzstd1
    for package in *.deb; do
        dpkg-deb --extract "$package" "$1"
    done
    [ -e "$1/lib" ] || ln -s usr/lib "$1/lib"
}

test_Tarball_InstallsMountsAndUninstalls() {
    (cd "$packages" && eval "$(documented install.md 'tar -xf|cp -r')")
    test -x ~/.local/lib/xcimount/x86-64-v4/xcimount
    mounts_and_reads ~/.local/bin/xcimount
    PATH=~/.local/bin:$PATH
    contains "$(man --where xcimount)" "$HOME/.local/share/man"
    equals --foreground "$(fish -c 'complete --do-complete "xcimount --foregr"' | cut -f1)"
    rm -r ~/.local/lib/xcimount ~/.local/bin/xcimount
}

test_TarballOnThePath_MountsThroughFusesHelper() {
    tar -xf "$packages/xcimount-$version-linux-x64.tar.gz" --strip-components=1
    rm -f /usr/sbin/mount.fuse.xcimount
    ln -sf "$PWD/xcimount" /usr/local/bin
    echo "$card $PWD/mnt fuse.xcimount keys=$keys,nofail,x-systemd.automount 0 0" >/etc/fstab
    mount --all
    reads_card mnt
    umount mnt
    rm /usr/local/bin/xcimount
}

test_Arm64UnderQemu_VerifiesMountsAndReads() {
    fetch_arm64_libraries root
    tar -xf "$packages/xcimount-$version-linux-arm64.tar.gz" --strip-components=1
    dpkg-deb --fsys-tarfile "$packages/xcimount_${version}_arm64.deb" | tar -xO ./usr/lib/xcimount/xcimount | cmp - xcimount
    qemu-aarch64 -L root ./xcimount verify --keys "$keys" "$card"
    # In the foreground, as the kernel could not start an arm64 daemon.
    qemu-aarch64 -L root ./xcimount --foreground --keys "$keys" "$card" mnt &
    eventually mountpoint mnt
    reads_card mnt
    umount mnt
    wait $!
}

test_DotnetTool_InstallsMountsAndUninstalls() {
    DOTNET_ROOT=$(dirname "$(realpath "$(command -v dotnet)")")
    export DOTNET_ROOT DOTNET_GENERATE_ASPNET_CERTIFICATE=false DOTNET_ADD_GLOBAL_TOOLS_TO_PATH=false
    (cd "$packages" && eval "$(documented install.md 'dotnet tool install')")
    mounts_and_reads ~/.dotnet/tools/xcimount
    dotnet tool uninstall --global xcimount
    not test -e ~/.dotnet/tools/xcimount
}
