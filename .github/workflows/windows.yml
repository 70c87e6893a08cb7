name: Windows

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  # The only test that meets WinFsp's kernel driver.
  mount:
    runs-on: windows-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - name: Install WinFsp
        run: choco install winfsp --yes --no-progress
      - name: Build
        shell: bash
        run: scripts/build win-x64
        env:
          # Git's bash would rewrite the options that look like Unix paths.
          MSYS_NO_PATHCONV: 1
      - name: Write the demo card
        run: dotnet run --project tests/XciMount.CardWriter -c Release -- demo artifacts/demo
      - name: Mount it
        run: tests/windows/smoke.ps1 -Program artifacts/win-x64/xcimount.exe -Demo artifacts/demo
