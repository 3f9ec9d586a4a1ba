; A per-user installer, which needs no administrator. Needs VERSION, BUNDLE, ICON and OUT to be defined.

; Unicode is the default from NSIS 3.07 on.
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
Name "neopack"
OutFile "${OUT}"
; Fixed, and apart from the clerk's data in $LOCALAPPDATA\neopack, so that removing it can take nothing else along.
InstallDir "$LOCALAPPDATA\Programs\neopack"

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\neopack"
!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\neopack-gui.exe"
!include MUI2.nsh
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "Korean"
!insertmacro MUI_LANGUAGE "English"
LangString CloseFirst ${LANG_KOREAN} "neopack이 실행 중입니다. 닫은 뒤 다시 실행하세요."
LangString CloseFirst ${LANG_ENGLISH} "neopack is running. Close it, and start this again."

VIProductVersion "${VERSION}.0"
VIAddVersionKey /LANG=0 "ProductName" "neopack"
VIAddVersionKey /LANG=0 "FileDescription" "neopack setup"
VIAddVersionKey /LANG=0 "FileVersion" "${VERSION}"
VIAddVersionKey /LANG=0 "LegalCopyright" "The neopack developers, MIT licence"

; Only what the installer put there. A running program cannot be deleted, and must not lose its libraries.
!macro RemoveProgram
    ClearErrors
    Delete "$INSTDIR\neopack-gui.exe"
    Delete "$INSTDIR\neopack.exe"
    IfErrors 0 +3
        MessageBox MB_ICONEXCLAMATION "$(CloseFirst)" /SD IDOK
        Abort
    Delete "$INSTDIR\LICENSE.txt"
    RMDir /r "$INSTDIR\_internal"
    RMDir /r "$INSTDIR\licences"
!macroend

!macro TellExplorer
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)" ; SHCNE_ASSOCCHANGED
!macroend

Section
    !insertmacro RemoveProgram
    SetOutPath "$INSTDIR"
    File /r "${BUNDLE}\*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    CreateShortcut "$SMPROGRAMS\neopack.lnk" "$INSTDIR\neopack-gui.exe"

    WriteRegStr HKCU "Software\Classes\.neo" "" "neopack.Package"
    WriteRegStr HKCU "Software\Classes\neopack.Package" "" "장기보존패키지 (NEO)"
    WriteRegStr HKCU "Software\Classes\neopack.Package\DefaultIcon" "" "$INSTDIR\neopack-gui.exe,0"
    WriteRegStr HKCU "Software\Classes\neopack.Package\shell\open\command" "" '"$INSTDIR\neopack-gui.exe" "%1"'
    !insertmacro TellExplorer

    WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "neopack"
    WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "$INSTDIR\neopack-gui.exe"
    WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1
SectionEnd

Section "Uninstall"
    !insertmacro RemoveProgram
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\neopack.lnk"
    ReadRegStr $0 HKCU "Software\Classes\.neo" ""
    StrCmp $0 "neopack.Package" 0 +2
        DeleteRegValue HKCU "Software\Classes\.neo" ""
    DeleteRegKey HKCU "Software\Classes\neopack.Package"
    DeleteRegKey HKCU "${UNINSTALL_KEY}"
    !insertmacro TellExplorer
SectionEnd
