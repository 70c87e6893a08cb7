; Explorer's menu for dumps and folders, and the double-click of those types that no other program has.

!define CLASSES "Software\Classes"
!define DUMP_CLASS "XciMount.Dump"

!macro EachExtension ACTION
    !insertmacro ${ACTION} .xci
    !insertmacro ${ACTION} .xcz
    !insertmacro ${ACTION} .xc0
    !insertmacro ${ACTION} .nsp
    !insertmacro ${ACTION} .nsz
    !insertmacro ${ACTION} .ns0
!macroend

!macro AddVerb KEY LABEL VERB
    WriteRegStr HKCU "${KEY}" "" "${LABEL}"
    WriteRegStr HKCU "${KEY}" Icon '"${WINDOWED}"'
    WriteRegStr HKCU "${KEY}\command" "" '"${WINDOWED}" --explorer ${VERB} "%1"'
!macroend

; Explorer sorts the entries by their keys. The first is the key that explorer-menu.cmd uses, so none comes twice.
!macro AddVerbs TYPE
    !insertmacro AddVerb "${TYPE}\shell\XciMount" Mount mount
    !insertmacro AddVerb "${TYPE}\shell\XciMount.Extract" "Extract here" extract
    !insertmacro AddVerb "${TYPE}\shell\XciMount.Verify" Verify verify
!macroend

; /ifempty spares a key with values as well as one with subkeys.
!macro RemoveVerbs TYPE
    DeleteRegKey HKCU "${TYPE}\shell\XciMount"
    DeleteRegKey HKCU "${TYPE}\shell\XciMount.Extract"
    DeleteRegKey HKCU "${TYPE}\shell\XciMount.Verify"
    DeleteRegKey /ifempty HKCU "${TYPE}\shell"
    DeleteRegKey /ifempty HKCU "${TYPE}"
!macroend

!macro AddExtension EXTENSION
    !insertmacro AddVerbs "${CLASSES}\SystemFileAssociations\${EXTENSION}"

    ; A program has the type if it is the user's default, the machine's, or the one picked with "Open with".
    ReadRegStr $0 HKCU "${CLASSES}\${EXTENSION}" ""
    ReadRegStr $1 HKLM "${CLASSES}\${EXTENSION}" ""
    ReadRegStr $2 HKCU "Software\Microsoft\Windows\CurrentVersion\Explorer\FileExts\${EXTENSION}\UserChoice" ProgId
    ${If} "$0$1$2" == ""
        WriteRegStr HKCU "${CLASSES}\${EXTENSION}" "" "${DUMP_CLASS}"
    ${EndIf}
!macroend

!macro RemoveExtension EXTENSION
    !insertmacro RemoveVerbs "${CLASSES}\SystemFileAssociations\${EXTENSION}"
    ReadRegStr $0 HKCU "${CLASSES}\${EXTENSION}" ""
    ${If} $0 == "${DUMP_CLASS}"
        DeleteRegValue HKCU "${CLASSES}\${EXTENSION}" ""
        DeleteRegKey /ifempty HKCU "${CLASSES}\${EXTENSION}"
    ${EndIf}
!macroend

!macro TellExplorer
    !define /redef ASSOCIATIONS_CHANGED 0x08000000
    System::Call "shell32::SHChangeNotify(i ${ASSOCIATIONS_CHANGED}, i 0, p 0, p 0)"
!macroend

!macro AddMenu
    WriteRegStr HKCU "${CLASSES}\${DUMP_CLASS}" "" "Switch dump"
    WriteRegStr HKCU "${CLASSES}\${DUMP_CLASS}\DefaultIcon" "" "${WINDOWED},0"
    WriteRegStr HKCU "${CLASSES}\${DUMP_CLASS}\shell\open\command" "" '"${WINDOWED}" --explorer mount "%1"'
    !insertmacro EachExtension AddExtension
    !insertmacro AddVerbs "${CLASSES}\Directory"
    !insertmacro TellExplorer
!macroend

!macro RemoveMenu
    !insertmacro EachExtension RemoveExtension
    !insertmacro RemoveVerbs "${CLASSES}\Directory"
    DeleteRegKey /ifempty HKCU "${CLASSES}\SystemFileAssociations"
    DeleteRegKey HKCU "${CLASSES}\${DUMP_CLASS}"
    !insertmacro TellExplorer
!macroend
