# The package files themselves.
# Tools: lintian unzip

test_Checksums_CoverEveryPackage() {
    cd "$packages"
    sha256sum --check --strict SHA256SUMS
    equals "$(printf '%s\n' xcimount{-"$version"-{linux-{arm64,x64}.tar.gz,win-x64.zip},."$version".nupkg,_"$version"_{amd64,arm64}.deb})" \
        "$(awk '{ print $2 }' SHA256SUMS | sort)"
}

test_Debs_HaveNoLintianErrors() {
    lintian --allow-root --fail-on error "$packages"/*.deb
}

test_Deb_NeedsFuseAndOpenSslButNoDotnet() {
    local depends name
    depends=$(dpkg-deb --field "$deb_package" Depends)
    for name in fuse3, libfuse3-3 libssl3 'libc6 (>= 2.'; do
        contains "$depends" "$name"
    done
    not grep -i dotnet <<<"$depends"
}

test_Notices_NameEachBundledLibrary() {
    local libraries library
    libraries=$(unzip -p "$tool_package" '*/xcimount.deps.json' | grep -B1 '"type": "package"' | grep -oP '"\K[^"/]+(?=/)')
    for library in $libraries; do
        grep -qwF "${library/#Microsoft.Extensions.*/Microsoft.Extensions}" "$checkout/packaging/NOTICES.txt" ||
            complain "no notice for $library"
    done
}

test_EachPackage_HoldsTheNotices() {
    local package
    for package in "$packages"/*.deb; do
        contains "$(dpkg-deb --fsys-tarfile "$package" | tar -xO ./usr/share/doc/xcimount/{copyright,NOTICES-dotnet.txt})" ZstdSharp
    done
    for package in "$packages"/*.tar.gz; do
        contains "$(tar -xOf "$package" --wildcards '*/'{LICENSE,NOTICES,NOTICES-dotnet}.txt)" ZstdSharp
    done
    for package in "$packages"/*.{zip,nupkg}; do
        contains "$(unzip -p "$package" '*NOTICES.txt')" ZstdSharp
    done
}
