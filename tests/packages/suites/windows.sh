# The Windows zip and installers under Wine, with no display. scripts/test-windows has the tests with a mouse.
# Tools: unzip wine wine64

folder='Tools & games (x64)' classes='HKCU\Software\Classes'
types=$classes\\SystemFileAssociations
export WINEARCH=win64 WINEDEBUG=-all WINEPREFIX=$work/wine WINEDLLOVERRIDES=winedbg.exe=d DOTNET_EnableWriteXorExecute=0

set_up() {
    unzip -q "$packages/xcimount-$version-win-x64.zip"
    mv "xcimount-$version-win-x64" "$folder"
    mkdir wine
    wineserver --persistent
    # Without these two, Wine does not offer to download Mono and Gecko.
    WINEDLLOVERRIDES=mscoree,mshtml=d wine wineboot --init
    wine winecfg -v win10
}

on_windows() {
    (cd "$work/$folder" && wine "$@" 2>&1 | tr -d '\r')
}

test_ReadMe_CarriesWinFspsNotice() {
    grep -F 'WinFsp - Windows File System Proxy, Copyright (C) Bill Zissimopoulos' "$work/$folder/README.txt"
    grep -F https://github.com/winfsp/winfsp "$work/$folder/README.txt"
}

test_Executable_ExtractsTheCard() {
    contains "$(on_windows xcimount.exe --version)" "xcimount $version"
    on_windows xcimount.exe extract --view titles --keys "Z:$keys" "Z:$card" "Z:$PWD/mnt"
    reads_titles mnt
}

test_ExplorerMenu_IsAddedAndRemoved() {
    local type verb program="Z:${work//\//\\}\\$folder\\xcimount.exe"
    on_windows reg add "$types\\.xci\\shell\\Other" /ve /d Other /f
    on_windows cmd /c explorer-menu.cmd add
    for type in "$types"\\.{xci,xcz,xc0,nsp,nsz,ns0} "$classes\\Directory"; do
        exits_with 0 on_windows reg query "$type\\shell" /s
        for verb in Mount:mount 'Extract here:extract' Verify:verify; do
            contains "$said" "REG_SZ    ${verb%:*}"
            contains "$said" "REG_SZ    \"$program\" --explorer ${verb#*:} \"%1\""
        done
    done
    on_windows cmd /c explorer-menu.cmd remove
    exits_with 0 on_windows reg query "$classes" /s
    contains "$said" Other
    not grep -i xcimount <<<"$said"
}

test_ExplorerMenuMisused_SaysWhy() {
    exits_with 2 on_windows cmd /c explorer-menu.cmd other
    contains "$said" usage:
    cp "$work/$folder/explorer-menu.cmd" .
    exits_with 1 on_windows cmd /c "Z:${PWD//\//\\}\\explorer-menu.cmd" add
    contains "$said" 'Unpack the whole zip'
}

test_Installer_AddsACommandThatWorksAndTakesItAway() {
    local installed=$WINEPREFIX/drive_c/XciMount
    on_windows "$packages/xcimount-$version-win-x64-setup.exe" /S '/D=C:\XciMount'
    cmp "$installed/xcimount.exe" "$work/$folder/xcimount.exe"
    grep -F ZstdSharp "$installed/NOTICES.txt"
    contains "$(on_windows cmd /c 'cd \ && xcimount --version')" "xcimount $version"
    on_windows "$installed/uninstall.exe" /S
    eventually not on_windows reg query 'HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\XciMount'
    not test -e "$installed"
}

test_InstallerForArm64_RefusesThisMachine() {
    exits_with 3 on_windows "$packages/xcimount-$version-win-arm64-setup.exe" /S '/D=C:\XciMount'
    not test -e "$WINEPREFIX/drive_c/XciMount"
}
