; Installs XciMount for one user, without elevation. make-installer sets FOLDER, ARCHITECTURE, VERSION and OUTPUT.

; Windows 11 on ARM64 runs an x64 installer too.
Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user
!ifdef UNCOMPRESSED
    SetCompress off
!else
    ; The dictionary spans one executable, so its twin adds next to nothing.
    SetCompressor /SOLID lzma
    SetCompressorDictSize 32
!endif

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh

!define PROGRAMS_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall"
!define UNINSTALL_KEY "${PROGRAMS_KEY}\XciMount"
!define WINDOWED "$INSTDIR\xcimountw.exe"
!define WINFSP "https://github.com/winfsp/winfsp"

; Exit statuses. NSIS has 1 for a user who cancels, and 2 for a file that cannot be written.
!define WRONG_MACHINE 3
!define IN_USE 4

!include menu.nsh
!include path.nsh

Name XciMount
Caption "XciMount ${VERSION} Setup"
BrandingText "XciMount ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\XciMount"
AllowSkipFiles off

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName XciMount
VIAddVersionKey FileDescription "XciMount Setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "The XciMount contributors"

Var Closing
Var IsUpgrade

!define MUI_ICON xcimount.ico
!define MUI_UNICON xcimount.ico
!define MUI_WELCOMEFINISHPAGE_BITMAP "${NSISDIR}/Contrib/Graphics/Wizard/nsis3-grey.bmp"

!define MUI_PAGE_HEADER_TEXT "Install XciMount"
!define MUI_PAGE_HEADER_SUBTEXT "It shows the dumps of your own Switch games as read-only drives."
!define MUI_DIRECTORYPAGE_TEXT_TOP "Setup adds Mount, Extract here and Verify to Explorer's menu, and the command xcimount \
    to your PATH. It changes only your own account.$\n$\nMounts go through WinFsp - Windows File System Proxy, \
    Copyright (C) Bill Zissimopoulos, ${WINFSP}"
!define MUI_PAGE_CUSTOMFUNCTION_SHOW LockFolderOfUpgrade
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES

!define MUI_FINISHPAGE_TITLE "XciMount is installed"
!define MUI_FINISHPAGE_TEXT $Closing
!define MUI_FINISHPAGE_TEXT_LARGE
!define MUI_FINISHPAGE_RUN
!define MUI_FINISHPAGE_RUN_TEXT "Open WinFsp's &download page"
!define MUI_FINISHPAGE_RUN_FUNCTION OpenWinFspPage
!define MUI_FINISHPAGE_NOREBOOTSUPPORT
!define MUI_PAGE_CUSTOMFUNCTION_PRE WordClosing
!define MUI_PAGE_CUSTOMFUNCTION_SHOW HideOfferOfWinFsp
!insertmacro MUI_PAGE_FINISH

!define MUI_UNCONFIRMPAGE_TEXT_TOP "XciMount, its menu entries and its PATH entry will be removed. Your keys and dumps stay."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Refuse STATUS TEXT
    MessageBox MB_OK|MB_ICONSTOP "${TEXT}" /SD IDOK
    SetErrorLevel ${STATUS}
    Quit
!macroend

; A program that runs cannot be opened for writing. Nothing is changed until both can.
!macro WaitUntilUnused PROGRAM
    ${DoWhile} ${FileExists} "${PROGRAM}"
        ClearErrors
        FileOpen $0 "${PROGRAM}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "XciMount is still running. Unmount its drives \
            with the icon beside the clock, close its windows, and press Retry." /SD IDCANCEL IDCANCEL`
            SetErrorLevel ${IN_USE}
            Quit
        ${EndIf}
    ${Loop}
!macroend

!macro EachFile ACTION
    !insertmacro ${ACTION} xcimount.exe
    !insertmacro ${ACTION} xcimountw.exe
    !insertmacro ${ACTION} LICENSE.txt
    !insertmacro ${ACTION} NOTICES.txt
    !insertmacro ${ACTION} NOTICES-dotnet.txt
!macroend

!macro AddFile NAME
    File "${FOLDER}/${NAME}"
!macroend

!macro RemoveFile NAME
    Delete "$INSTDIR\${NAME}"
!macroend

Function .onInit
    ${IfNot} ${AtLeastWin10}
        !insertmacro Refuse ${WRONG_MACHINE} "XciMount needs Windows 10 or later."
    ${EndIf}
    !if ${ARCHITECTURE} == arm64
        !define ARM64_MACHINE 0xAA64
        System::Call "kernel32::IsWow64Process2(p -1, *i 0, *i 0 r0)"
        ${If} $0 <> ${ARM64_MACHINE}
            !insertmacro Refuse ${WRONG_MACHINE} "This installer is for ARM64 processors. Use the one for x64."
        ${EndIf}
    !endif

    ; One user has one installation: an upgrade goes where it is.
    ReadRegStr $0 HKCU "${UNINSTALL_KEY}" InstallLocation
    ${If} $0 != ""
    ${AndIf} ${FileExists} "$0\uninstall.exe"
        StrCpy $INSTDIR $0
        StrCpy $IsUpgrade yes
    ${EndIf}
FunctionEnd

Function LockFolderOfUpgrade
    ${If} $IsUpgrade == yes
        EnableWindow $mui.DirectoryPage.Directory 0
        EnableWindow $mui.DirectoryPage.BrowseButton 0
    ${EndIf}
FunctionEnd

; Leaves WinFsp's folder in $0, or nothing. Its installer is a 32-bit one on every machine.
Function FindWinFsp
    SetRegView 32
    ReadRegStr $0 HKLM Software\WinFsp InstallDir
    SetRegView default
FunctionEnd

Function WordClosing
    Call FindWinFsp
    ${If} $0 == ""
        StrCpy $Closing "WinFsp is not installed. Mounting needs this free driver, from$\r$\n${WINFSP}/releases$\r$\n$\r$\n\
            Extract here and Verify work without it: right-click a dump."
    ${Else}
        StrCpy $Closing "Double-click a dump to mount it. Its right-click menu has Mount, Extract here and Verify."
    ${EndIf}
    StrCpy $Closing "$Closing On Windows 11 they are under Show more options."
FunctionEnd

Function HideOfferOfWinFsp
    Call FindWinFsp
    ${If} $0 != ""
        ${NSD_Uncheck} $mui.FinishPage.Run
        ShowWindow $mui.FinishPage.Run ${SW_HIDE}
    ${EndIf}
FunctionEnd

Function OpenWinFspPage
    ExecShell open "${WINFSP}/releases"
FunctionEnd

Section
    !insertmacro WaitUntilUnused "$INSTDIR\xcimount.exe"
    !insertmacro WaitUntilUnused "${WINDOWED}"
    SetOutPath $INSTDIR
    !insertmacro EachFile AddFile
    WriteUninstaller "$INSTDIR\uninstall.exe"
    CreateShortcut "$SMPROGRAMS\XciMount.lnk" "${WINDOWED}" "" "" 0 SW_SHOWNORMAL "" "Choose a dump to mount"

    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName XciMount
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "${WINDOWED}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" Publisher "The XciMount contributors"
    WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation $INSTDIR
    WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
    SectionGetSize 0 $0
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" EstimatedSize $0

    !insertmacro AddMenu
    !insertmacro AddToPath
SectionEnd

Section Uninstall
    !insertmacro WaitUntilUnused "$INSTDIR\xcimount.exe"
    !insertmacro WaitUntilUnused "${WINDOWED}"
    !insertmacro RemoveFromPath
    !insertmacro RemoveMenu
    Delete "$SMPROGRAMS\XciMount.lnk"
    RMDir /r "$LOCALAPPDATA\xcimount\index"
    RMDir "$LOCALAPPDATA\xcimount"

    ; Only what is named goes: a prod.keys beside the program stays, and with it the folder.
    !insertmacro EachFile RemoveFile
    !insertmacro RemoveFile uninstall.exe
    SetOutPath $TEMP
    RMDir $INSTDIR
    RMDir "$LOCALAPPDATA\Programs"
    DeleteRegKey HKCU "${UNINSTALL_KEY}"
    DeleteRegKey /ifempty HKCU "${PROGRAMS_KEY}"
SectionEnd
