; build.py defines STAGE, SETUP, VERSION and COMPRESSOR.
Unicode true
; 64-bit Wine cannot run a 32-bit installer. NSIS for Windows makes no other kind, and Windows runs both.
!if /FileExists "${NSISDIR}/Stubs/zlib_solid-amd64-unicode"
  Target amd64-unicode
!endif
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID ${COMPRESSOR}
Name "depotplan"
OutFile "${SETUP}"
InstallDir "$LOCALAPPDATA\Programs\depotplan"

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\depotplan"
!define FILE_TYPE "depotplan.project"
!define ICON "$INSTDIR\app\depotplan.ico"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" "UninstallString"

!include MUI2.nsh
!include LogicLib.nsh
!include WinMessages.nsh
!include WinVer.nsh
!include x64.nsh

!define MUI_ICON "${STAGE}/app/depotplan.ico"
!define MUI_UNICON "${STAGE}/app/depotplan.ico"
!define MUI_COMPONENTSPAGE_NODESC
!define MUI_FINISHPAGE_RUN "$INSTDIR\app\pythonw.exe"
!define MUI_FINISHPAGE_RUN_PARAMETERS "-m depotplan"
!insertmacro MUI_PAGE_COMPONENTS
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "depotplan"
VIAddVersionKey FileDescription "depotplan setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "MIT licence"

; A program that is running cannot be opened for writing.
!macro WaitUntilClosed PROGRAM
  ${DoWhile} ${FileExists} "${PROGRAM}"
    ClearErrors
    FileOpen $0 "${PROGRAM}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL "depotplan is running. Close it, then click Retry." /SD IDCANCEL IDRETRY`
      SetErrorLevel 2
      Quit
    ${EndIf}
  ${Loop}
!macroend

; One line for a whole step, since showing each of thousands of files is slower than copying them.
!macro BeginStep TEXT
  SetDetailsPrint both
  DetailPrint "${TEXT}"
  SetDetailsPrint none
!macroend

!macro ChangePath ACTION
  nsExec::ExecToLog '"$INSTDIR\app\python.exe" "$INSTDIR\app\user_path.py" ${ACTION} "$INSTDIR\bin"'
  Pop $0
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
!macroend

; Only the folders that we made, so that a workbook saved beside them is safe.
!macro RemoveProgram
  ${If} ${FileExists} "$INSTDIR\app\depotplan.ico"
    !insertmacro WaitUntilClosed "$INSTDIR\app\pythonw.exe"
    !insertmacro WaitUntilClosed "$INSTDIR\app\python.exe"
    !insertmacro BeginStep "Removing the installed version"
    !insertmacro ChangePath remove
    RMDir /r "$INSTDIR\app"
    RMDir /r "$INSTDIR\licences"
    Delete "$INSTDIR\bin\depotplan.cmd"
    RMDir "$INSTDIR\bin"
    RMDir /r "$LOCALAPPDATA\depotplan\compiled"
  ${EndIf}
!macroend

!macro AnnounceFileTypes
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Function .onInit
  ${IfNot} ${RunningX64}
  ${OrIfNot} ${AtLeastWin10}
    MessageBox MB_ICONSTOP "depotplan needs 64-bit Windows 10 or later." /SD IDOK
    Abort
  ${EndIf}
FunctionEnd

Section "depotplan"
  SectionIn RO
  !insertmacro RemoveProgram
  !insertmacro BeginStep "Copying depotplan"
  SetOutPath "$INSTDIR"
  File /r "${STAGE}/*"
  SetDetailsPrint both
  WriteUninstaller "$INSTDIR\uninstall.exe"

  ; A shortcut starts in the folder that was named last.
  SetOutPath "$PROFILE"
  CreateShortcut "$SMPROGRAMS\depotplan.lnk" "$INSTDIR\app\pythonw.exe" "-m depotplan" "${ICON}"

  WriteRegStr HKCU "Software\Classes\.depotplan" "" "${FILE_TYPE}"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}" "" "depotplan project"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\DefaultIcon" "" "${ICON}"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\shell\open\command" "" '"$INSTDIR\app\pythonw.exe" -m depotplan "%1"'
  !insertmacro AnnounceFileTypes

  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "depotplan"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "${ICON}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
  SectionGetSize 0 $0
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" EstimatedSize $0
SectionEnd

Section "The depotplan command, for scripts"
  ; A folder of its own, so that our Python does not get onto the PATH.
  CreateDirectory "$INSTDIR\bin"
  FileOpen $0 "$INSTDIR\bin\depotplan.cmd" w
  FileWrite $0 '@"%~dp0..\app\python.exe" -m depotplan %*$\r$\n'
  FileClose $0
  !insertmacro ChangePath add
SectionEnd

Section "Uninstall"
  !insertmacro RemoveProgram
  SetDetailsPrint both
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\depotplan.lnk"
  ; The settings stay, since unsaved work is recovered from the same folder.
  RMDir /r "$LOCALAPPDATA\depotplan\road-maps"
  RMDir "$LOCALAPPDATA\depotplan"

  ReadRegStr $0 HKCU "Software\Classes\.depotplan" ""
  ${If} $0 == "${FILE_TYPE}"
    DeleteRegKey HKCU "Software\Classes\.depotplan"
  ${EndIf}
  DeleteRegKey HKCU "Software\Classes\${FILE_TYPE}"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  !insertmacro AnnounceFileTypes
SectionEnd
