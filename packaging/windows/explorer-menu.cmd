@echo off
rem Adds "Mount" to Explorer's menu for this user, or removes it. The default action of each file type stays as it is.
setlocal DisableDelayedExpansion
set "program=%~dp0xcimount.exe"
rem Late expansion keeps cmd from reading the quotes and ampersands in a path.
setlocal EnableDelayedExpansion
set "types=HKCU\Software\Classes\SystemFileAssociations"
set "extensions=.xci .xcz .xc0 .nsp .nsz .ns0"

if /i "%~1"=="add" goto add
if /i "%~1"=="remove" goto remove
echo usage: explorer-menu add
echo        explorer-menu remove
if "%~1"=="" pause
exit /b 2

:add
if not exist "!program!" goto missing
rem Given only a file, the program keeps its window open after an error.
set command=\"!program!\" \"%%1\"
for %%e in (%extensions%) do (
    reg add "%types%\%%e\shell\XciMount" /ve /d Mount /f >nul
    if errorlevel 1 exit /b 1
    reg add "%types%\%%e\shell\XciMount\command" /ve /d "!command!" /f >nul
    if errorlevel 1 exit /b 1
)
echo Added "Mount" to Explorer's menu.
exit /b 0

:remove
for %%e in (%extensions%) do reg delete "%types%\%%e\shell\XciMount" /f >nul 2>nul
echo Removed "Mount" from Explorer's menu.
exit /b 0

:missing
echo error: xcimount.exe is not beside this script. Unpack the whole zip first. 1>&2
exit /b 1
