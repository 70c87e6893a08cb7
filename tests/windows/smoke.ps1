#Requires -Version 7
<#
.SYNOPSIS
Mounts the demo card through the real WinFsp driver, and checks it with ordinary Windows calls.
.PARAMETER Program
xcimount.exe.
.PARAMETER Demo
A folder written by "dotnet run --project tests/XciMount.CardWriter -- demo FOLDER".
#>
param([Parameter(Mandatory)] [string] $Program, [Parameter(Mandatory)] [string] $Demo)

Set-StrictMode -Version Latest
$ErrorActionPreference = 'Stop'
$Program = Convert-Path $Program
$image = Convert-Path (Join-Path $Demo 'demo.xci')
$env:XCIMOUNT_KEYS = Convert-Path (Join-Path $Demo 'prod.keys')
$work = (New-Item -ItemType Directory (Join-Path ([IO.Path]::GetTempPath()) "xcimount-$(New-Guid)")).FullName
$mounts = [Collections.Generic.List[Diagnostics.Process]]::new()

Add-Type -Path (Join-Path $PSScriptRoot 'Win32.cs')

function Assert-That([bool] $Holds, [string] $What) {
    if (-not $Holds) { throw "failed: $What" }
    Write-Host "ok: $What"
}

function Assert-Refused([string] $What, [scriptblock] $Change) {
    $refused = $false
    try { & $Change } catch [UnauthorizedAccessException], [IO.IOException] { $refused = $true }
    Assert-That $refused "$What is refused"
}

function Assert-Fault([int] $Number, [string] $What, [scriptblock] $Read) {
    $found = 0
    try { $null = & $Read } catch { $found = $_.Exception.GetBaseException().HResult -band 0xFFFF }
    Assert-That ($found -eq $Number) "$What gives error $Number (it gave $found)"
}

# Returns the place that the program printed. Each mount has a console of its own, for Ctrl+C.
function Start-Mount([string[]] $Arguments) {
    $start = [Diagnostics.ProcessStartInfo]::new($Program)
    $Arguments | ForEach-Object { $start.ArgumentList.Add($_) }
    $start.CreateNoWindow = $true
    $start.RedirectStandardOutput = $true
    $start.StandardOutputEncoding = [Text.Encoding]::UTF8
    $mounts.Add([Diagnostics.Process]::Start($start))
    $line = $mounts[-1].StandardOutput.ReadLineAsync()
    Assert-That ($line.Wait(60000) -and $line.Result -like 'Mounted at *') "the mount of '$Arguments' starts"
    $line.Result.Substring('Mounted at '.Length)
}

function Stop-Mount([string] $Place) {
    & $Program unmount $Place
    Assert-That ($LASTEXITCODE -eq 0 -and -not [IO.Directory]::Exists("$Place\")) "unmount removes $Place"
    Assert-That ($mounts[-1].WaitForExit(60000) -and $mounts[-1].ExitCode -eq 0) 'the mount ends with status 0'
}

# A line for each file: path, time and hash.
function Get-Snapshot([string] $Root) {
    $lines = foreach ($path in [IO.Directory]::GetFiles($Root, '*', 'AllDirectories')) {
        $hash = (Get-FileHash -LiteralPath $path).Hash
        "$([IO.Path]::GetRelativePath($Root, $path)) $([IO.File]::GetLastWriteTimeUtc($path).Ticks) $hash"
    }
    ($lines | Sort-Object) -join "`n"
}

# Changes one byte, at the first of several places that lies in a RomFS file, and returns that file's path.
function New-DamagedCard([string] $Path) {
    foreach ($part in 1..31) {
        $bytes = [IO.File]::ReadAllBytes($image)
        $offset = [int] ($bytes.Length / 32 * $part)
        $bytes[$offset] = $bytes[$offset] -bxor 1
        [IO.File]::WriteAllBytes($Path, $bytes)
        $files = @((& $Program verify -q --json $Path | ConvertFrom-Json).damagedFiles -like '*/romfs/*')
        if ($files) { return $files[0] }
    }
    throw 'no place in the demo card lies in a RomFS file'
}

function Get-Hash([byte[]] $Bytes) { [Convert]::ToHexString([Security.Cryptography.SHA256]::HashData($Bytes)) }

try {
    & $Program extract $image "$work\extracted"
    Assert-That ($LASTEXITCODE -eq 0) 'extract succeeds'
    $expected = Get-Snapshot "$work\extracted"

    $drive = Start-Mount $image
    $romFsPath = 'titles\Lantern Island [0100DE3000000000]\romfs'
    $romFs = "$drive\$romFsPath"
    Assert-That ($drive -cmatch '^[D-Z]:$') 'a free letter is taken'
    Assert-That ([IO.DriveInfo]::new($drive).VolumeLabel -ceq 'Lantern Island') 'the label is the title'
    # Before anything else has read the file, so that neither is served from the kernel's cache.
    $tides = Get-Hash ([IO.File]::ReadAllBytes("$work\extracted\$romFsPath\data\tides.csv"))
    Assert-That ((Get-Hash ([Win32]::ReadUncached("$romFs\data\tides.csv"))) -eq $tides) 'uncached reads give the right bytes'
    Assert-That ((Get-Hash ([Win32]::ReadMapped("$romFs\data\tides.csv"))) -eq $tides) 'a memory mapping gives the right bytes'
    Assert-That ((Get-Snapshot "$drive\") -ceq $expected) 'the drive holds what extract writes'
    Assert-That ([IO.File]::ReadAllText("$romFs\README.TXT").StartsWith('Welcome to Lantern Island 1.1.0')) 'case is ignored'
    Assert-That ([IO.Directory]::GetFiles($romFs, 'README.TXT')[0] -cmatch 'readme\.txt$') 'a search gives the true name'
    Assert-That (-not [IO.File]::Exists("$romFs\nothing")) 'a missing file is missing'
    Assert-Refused 'creating' { [IO.File]::WriteAllText("$drive\new.txt", 'x') }
    Assert-Refused 'appending' { [IO.File]::AppendAllText("$romFs\readme.txt", 'x') }
    Assert-Refused 'renaming' { [IO.File]::Move("$romFs\readme.txt", "$romFs\other.txt") }
    Assert-Refused 'deleting' { [IO.File]::Delete("$romFs\readme.txt") }
    [IO.File]::Copy("$romFs\readme.txt", "$work\copy.txt")
    Assert-That (-not [IO.FileInfo]::new("$work\copy.txt").IsReadOnly) 'a copy can be edited'
    robocopy "$drive\titles" "$work\robocopy" /E /MT:8 /R:0 /NFL /NDL /NJH /NJS | Out-Host
    Assert-That ($LASTEXITCODE -eq 1) 'robocopy copies with no failure'
    Assert-That ((Get-Snapshot "$work\robocopy") -ceq (Get-Snapshot "$work\extracted\titles")) 'robocopy keeps bytes and times'
    & $Program $image $drive
    Assert-That ($LASTEXITCODE -eq 6) 'a taken letter is refused'
    $open = [IO.File]::OpenRead("$romFs\readme.txt")
    Stop-Mount $drive
    $open.Dispose()

    Assert-That ((Start-Mount $image, "$drive\") -ceq $drive) 'a letter may end in a backslash'
    Stop-Mount $drive

    $folder = Start-Mount $image, "$work\folder\"
    Assert-That ((Get-Snapshot $folder) -ceq $expected) 'the folder holds what extract writes'
    Stop-Mount $folder

    $drive = Start-Mount '--network', $image
    Assert-That ([IO.DriveInfo]::new($drive).DriveType -eq 'Network') '--network makes a network drive'
    Assert-That ((Get-Snapshot "$drive\") -ceq $expected) 'the network drive holds what extract writes'
    $realPath = [Win32]::RealPath("$drive\$romFsPath\README.TXT")
    Assert-That ([IO.File]::ReadAllText($realPath).StartsWith('Welcome')) "the real path $realPath can be read"
    Stop-Mount $drive

    if ([Environment]::IsPrivilegedProcess) {
        Assert-That ((Start-Mount $image, "\\.\$drive") -ceq $drive) 'the Mount Manager gives the letter'
        Assert-That ([Win32]::RealPath("$drive\card.json") -ceq "\\?\$drive\card.json") 'its files have a real path'
        Stop-Mount $drive
    }
    else {
        Write-Warning "not run: \\.\$drive needs an elevated console"
    }

    # A process can be at only one console, so another one sends the key. The runner may have told its children to ignore it.
    [Win32]::HeedCtrlC()
    $drive = Start-Mount $image
    pwsh -NoProfile -Command "Add-Type -Path '$PSScriptRoot\Win32.cs'; [Win32]::SendCtrlC($($mounts[-1].Id))"
    Assert-That ($mounts[-1].WaitForExit(60000) -and $mounts[-1].ExitCode -eq 0) 'Ctrl+C ends the mount with status 0'
    Assert-That (-not [IO.Directory]::Exists("$drive\")) 'Ctrl+C removes the drive'

    # The driver asks for a listing in pages of 64 KiB at most, and these names fill several.
    $library = (New-Item -ItemType Directory "$work\library").FullName
    $names = 1..400 | ForEach-Object { "$('n' * 120) $_.xci" }
    $names | ForEach-Object { [IO.File]::Copy($image, "$library\$_") }
    $drive = Start-Mount '--view', 'raw', $library
    $listed = [IO.Directory]::GetFileSystemEntries("$drive\", '*.xci') | ForEach-Object { [IO.Path]::GetFileName($_) }
    Assert-That (-not (Compare-Object $names $listed)) 'a listing of several pages has each name once'
    Stop-Mount $drive

    $damaged = New-DamagedCard "$work\damaged.xci"
    $drive = Start-Mount "$work\damaged.xci"
    Assert-Fault 1392 'damaged data' { [IO.File]::ReadAllBytes("$drive\$damaged") }
    Stop-Mount $drive

    Get-Content $env:XCIMOUNT_KEYS | Where-Object { $_ -match '^header_key\s' } | Set-Content "$work\header.keys"
    $drive = Start-Mount '--keys', "$work\header.keys", $image
    Assert-Fault 6002 'a missing key' { [IO.File]::ReadAllBytes("$drive\$damaged") }
    Stop-Mount $drive

    # As Explorer's menu starts it. The letter is the one that the last mount has freed.
    $mounts.Add([Diagnostics.Process]::Start($Program, [string[]] ('--explorer', 'mount', $image)))
    for ($tries = 0; $tries -lt 600 -and -not [IO.File]::Exists("$drive\card.json"); $tries++) { Start-Sleep -Milliseconds 100 }
    Assert-That ([IO.DriveInfo]::new($drive).DriveType -eq 'Network') "the menu's entry makes a network drive"
    Stop-Mount $drive
}
finally {
    $mounts | Where-Object { -not $_.HasExited } | ForEach-Object { $_.Kill(); $_.WaitForExit() }
    Remove-Item -LiteralPath $work -Recurse -Force
}
