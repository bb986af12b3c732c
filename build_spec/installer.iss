; An installer for one user, which needs no admin rights. Build the bundle first, then compile
; this with Inno Setup 6.3 or later: ISCC build_spec\installer.iss

#define Name "TFLS Desktop"
#define Bundle AddBackslash(SourcePath) + "..\dist\tfls-desktop"
#define Version GetStringFileInfo(Bundle + "\tfls-desktop.exe", "ProductVersion")

[Setup]
AppId=tfls-desktop
AppName={#Name}
AppVersion={#Version}
PrivilegesRequired=lowest
DefaultDirName={autopf}\{#Name}
DisableProgramGroupPage=yes
DisableReadyPage=yes
ShowLanguageDialog=auto
; Qt 6 needs Windows 10, version 1809.
MinVersion=10.0.17763
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
SetupIconFile=..\build\bundle\app.ico
UninstallDisplayIcon={app}\tfls-desktop.exe
OutputDir=..\dist
OutputBaseFilename=tfls-desktop-{#Version}-setup
SolidCompression=yes
WizardStyle=modern

[Languages]
Name: "en"; MessagesFile: "compiler:Default.isl"
; Inno Setup 6 comes without Chinese. What our file leaves out stays in English.
Name: "zh"; MessagesFile: "compiler:Default.isl,installer.zh.isl"

[Tasks]
Name: "desktopicon"; Description: "{cm:CreateDesktopIcon}"

[InstallDelete]
; Libraries left by an earlier version could be loaded by mistake.
Type: filesandordirs; Name: "{app}\_internal"; Check: IsUpgrade

[Files]
Source: "{#Bundle}\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\{#Name}"; Filename: "{app}\tfls-desktop.exe"
Name: "{autodesktop}\{#Name}"; Filename: "{app}\tfls-desktop.exe"; Tasks: desktopicon

[Run]
Filename: "{app}\tfls-desktop.exe"; Description: "{cm:LaunchProgram,{#Name}}"; Flags: postinstall nowait skipifsilent

[Code]
function IsUpgrade: Boolean;
begin
  Result := FileExists(ExpandConstant('{app}\tfls-desktop.exe'));
end;
