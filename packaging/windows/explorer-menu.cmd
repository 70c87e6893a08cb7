@echo off
rem Adds "Mount", "Extract here" and "Verify" to Explorer's menu for this user, or removes them. The default action of each
rem file type stays as it is.
setlocal DisableDelayedExpansion
set "program=%~dp0xcimount.exe"
rem Late expansion keeps cmd from reading the quotes and ampersands in a path.
setlocal EnableDelayedExpansion
set "classes=HKCU\Software\Classes"
set "files=SystemFileAssociations"
set "types=Directory %files%\.xci %files%\.xcz %files%\.xc0 %files%\.nsp %files%\.nsz %files%\.ns0"

if /i "%~1"=="add" goto add
if /i "%~1"=="remove" goto remove
echo usage: explorer-menu add
echo        explorer-menu remove
if "%~1"=="" pause
exit /b 2

:add
if not exist "!program!" goto missing
call :add_entry XciMount "Mount" mount
if errorlevel 1 exit /b 1
call :add_entry XciMount.Extract "Extract here" extract
if errorlevel 1 exit /b 1
call :add_entry XciMount.Verify "Verify" verify
if errorlevel 1 exit /b 1
echo Added "Mount", "Extract here" and "Verify" to Explorer's menu.
exit /b 0

rem The arguments are the key, the label and the verb.
:add_entry
set command=\"!program!\" --explorer %3 \"%%1\"
for %%t in (%types%) do (
    reg add "%classes%\%%t\shell\%1" /ve /d %2 /f >nul
    if errorlevel 1 exit /b 1
    reg add "%classes%\%%t\shell\%1" /v Icon /d "!program!" /f >nul
    if errorlevel 1 exit /b 1
    reg add "%classes%\%%t\shell\%1\command" /ve /d "!command!" /f >nul
    if errorlevel 1 exit /b 1
)
exit /b 0

:remove
for %%k in (XciMount XciMount.Extract XciMount.Verify) do (
    for %%t in (%types%) do reg delete "%classes%\%%t\shell\%%k" /f >nul 2>nul
)
echo Removed XciMount from Explorer's menu.
exit /b 0

:missing
echo error: xcimount.exe is not beside this script. Unpack the whole zip first. 1>&2
exit /b 1
