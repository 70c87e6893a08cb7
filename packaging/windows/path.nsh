; The program's folder in the user's PATH. A string of NSIS holds 1,024 characters and would cut a longer PATH short, so
; the value stays in memory from Windows.

!define CURRENT_USER -2147483647 ; HKEY_CURRENT_USER, which is extended with its sign.
!define READ_AND_SET 0x3
!define EXPANDABLE_TEXT 2
!define NOT_FOUND 2

; Twice the 32,767 characters that a variable can have, and room for ours beyond that.
!define PATH_BYTES 0x20000
!define PATH_BUFFER_BYTES 0x21000

Var PathKey
Var PathType
Var PathBuffer ; The value with a semicolon at each end, so that every entry stands between two.
Var PathText ; The address after the first semicolon.
Var PathEntry ; The address of the semicolon before our entry, or 0.
Var PathStatus

!macro ReadPath
    System::Call "advapi32::RegCreateKeyExW(p ${CURRENT_USER}, w 'Environment', i 0, p 0, i 0, i ${READ_AND_SET}, p 0, *p .s, p 0)"
    Pop $PathKey
    System::Alloc ${PATH_BUFFER_BYTES}
    Pop $PathBuffer
    IntPtrOp $PathText $PathBuffer + 2
    System::Call "kernel32::lstrcpyW(p $PathBuffer, w ';')"
    System::Call "advapi32::RegQueryValueExW(p $PathKey, w 'Path', p 0, *i .r0, p $PathText, *i ${PATH_BYTES}) i .r1"
    StrCpy $PathType $0
    StrCpy $PathStatus $1
    ${If} $PathStatus = ${NOT_FOUND}
        StrCpy $PathType ${EXPANDABLE_TEXT}
        StrCpy $PathStatus 0
    ${Else}
        System::Call "kernel32::lstrcatW(p $PathBuffer, w ';')"
    ${EndIf}
    StrCpy $0 ";$INSTDIR;"
    System::Call "shlwapi::StrStrIW(p $PathBuffer, w r0) p .s"
    Pop $PathEntry
!macroend

; Writes it back without the two semicolons. With no entry left, the value goes.
!macro WritePath
    System::Call "kernel32::lstrlenW(p $PathText) i .r0"
    ${If} $0 = 0
        System::Call "advapi32::RegDeleteValueW(p $PathKey, w 'Path')"
    ${Else}
        IntOp $0 $0 * 2
        IntPtrOp $1 $PathBuffer + $0
        System::Call "kernel32::lstrcpyW(p r1, w '')"
        System::Call "advapi32::RegSetValueExW(p $PathKey, w 'Path', i 0, i $PathType, p $PathText, i r0)"
    ${EndIf}
    SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
!macroend

!macro ClosePath
    System::Free $PathBuffer
    System::Call "advapi32::RegCloseKey(p $PathKey)"
!macroend

!macro AddToPath
    !insertmacro ReadPath
    ${If} $PathStatus = 0
    ${AndIf} $PathEntry P= 0
        StrCpy $0 "$INSTDIR;"
        System::Call "kernel32::lstrcatW(p $PathBuffer, w r0)"
        !insertmacro WritePath
    ${EndIf}
    !insertmacro ClosePath
!macroend

!macro RemoveFromPath
    !insertmacro ReadPath
    ${If} $PathStatus = 0
    ${AndIf} $PathEntry P<> 0
        ; Moves the rest, with the zero that ends it, over our entry.
        StrLen $0 ";$INSTDIR"
        IntOp $0 $0 * 2
        IntPtrOp $1 $PathEntry + $0
        System::Call "kernel32::lstrlenW(p r1) i .r2"
        IntOp $2 $2 + 1
        IntOp $2 $2 * 2
        System::Call "kernel32::RtlMoveMemory(p $PathEntry, p r1, p r2)"
        !insertmacro WritePath
    ${EndIf}
    !insertmacro ClosePath
!macroend
