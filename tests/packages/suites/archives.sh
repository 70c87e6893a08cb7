# The package files themselves.
# Tools: file lintian p7zip-full unzip

test_Checksums_CoverEveryPackage() {
    cd "$packages"
    sha256sum --check --strict SHA256SUMS
    equals "$(printf '%s\n' xcimount{-"$version"-{linux-{arm64,x64}.tar.gz,win-{arm64-setup.exe,x64-setup.exe,x64.zip}},."$version".nupkg,_"$version"_{amd64,arm64}.deb})" \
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

test_EachInstaller_HoldsAConsoleAndAWindowedProgramForItsProcessor() {
    local pair
    for pair in x64:x86-64 arm64:Aarch64; do
        7z x "-o${pair%:*}" "$packages/xcimount-$version-win-${pair%:*}-setup.exe" xcimount.exe xcimountw.exe NOTICES.txt
        contains "$(file "${pair%:*}/xcimount.exe")" "(console) ${pair#*:}"
        contains "$(file "${pair%:*}/xcimountw.exe")" "(GUI) ${pair#*:}"
        grep -F ZstdSharp "${pair%:*}/NOTICES.txt"
    done
}
