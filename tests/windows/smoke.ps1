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

function Assert-That([bool] $Holds, [string] $What) {
    if (-not $Holds) { throw "failed: $What" }
    Write-Host "ok: $What"
}

function Assert-Refused([string] $What, [scriptblock] $Change) {
    $refused = $false
    try { & $Change } catch [UnauthorizedAccessException], [IO.IOException] { $refused = $true }
    Assert-That $refused "$What is refused"
}

# Returns the place that the program printed.
function Start-Mount([string[]] $Place = @()) {
    $start = [Diagnostics.ProcessStartInfo]::new($Program)
    @($image) + $Place | ForEach-Object { $start.ArgumentList.Add($_) }
    $start.RedirectStandardOutput = $true
    $start.StandardOutputEncoding = [Text.Encoding]::UTF8
    $mounts.Add([Diagnostics.Process]::Start($start))
    $line = $mounts[-1].StandardOutput.ReadLineAsync()
    Assert-That ($line.Wait(60000) -and $line.Result -like 'Mounted at *') "the mount at '$Place' starts"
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

try {
    & $Program extract $image "$work\extracted"
    Assert-That ($LASTEXITCODE -eq 0) 'extract succeeds'
    $expected = Get-Snapshot "$work\extracted"

    $drive = Start-Mount
    $romFs = "$drive\titles\Lantern Island [0100DE3000000000]\romfs"
    Assert-That ($drive -cmatch '^[D-Z]:$') 'a free letter is taken'
    Assert-That ([IO.DriveInfo]::new($drive).VolumeLabel -ceq 'Lantern Island') 'the label is the title'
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
    & $Program $image $drive
    Assert-That ($LASTEXITCODE -eq 6) 'a taken letter is refused'
    $open = [IO.File]::OpenRead("$romFs\readme.txt")
    Stop-Mount $drive
    $open.Dispose()

    Assert-That ((Start-Mount "$drive\") -ceq $drive) 'a letter may end in a backslash'
    Stop-Mount $drive

    $folder = Start-Mount "$work\folder\"
    Assert-That ((Get-Snapshot $folder) -ceq $expected) 'the folder holds what extract writes'
    Stop-Mount $folder
}
finally {
    $mounts | Where-Object { -not $_.HasExited } | ForEach-Object { $_.Kill(); $_.WaitForExit() }
    Remove-Item -LiteralPath $work -Recurse -Force
}
