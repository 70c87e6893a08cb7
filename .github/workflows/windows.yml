name: Windows

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  # On Linux, as for a release.
  package:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: scripts/package setup setup-arm64
      - name: Write the demo card
        run: dotnet run --project tests/XciMount.CardWriter -c Release -- demo artifacts/packages/demo
      - uses: actions/upload-artifact@v4
        with:
          name: installers
          path: artifacts/packages
          if-no-files-found: error

  # The only test that meets WinFsp's kernel driver.
  mount:
    needs: package
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: windows-latest, processor: x64 }
          - { runner: windows-11-arm, processor: arm64 }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 20
    env:
      PROCESSOR: ${{ matrix.processor }}
      INSTALLED: C:\XciMount
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v4
        with:
          name: installers
          path: artifacts
      - name: Install WinFsp
        run: choco install winfsp --yes --no-progress
      - name: Install XciMount
        run: |
          $setup = Convert-Path "artifacts/xcimount-*-win-$env:PROCESSOR-setup.exe"
          exit (Start-Process $setup '/S', "/D=$env:INSTALLED" -Wait -PassThru).ExitCode
      - name: Mount the demo card
        run: tests/windows/smoke.ps1 -Program "$env:INSTALLED\xcimount.exe" -Demo artifacts/demo
      - name: Uninstall
        run: |
          Start-Process "$env:INSTALLED\uninstall.exe" '/S' -Wait
          if (Test-Path $env:INSTALLED) { throw 'the uninstaller has left its folder' }
