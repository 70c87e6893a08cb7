name: CI

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    # Debian 12 sets the oldest glibc that the packages run on. The tests mount, which needs the privileges.
    container:
      image: debian:12
      options: --privileged --init
    steps:
      - name: Install what the checkout and the .NET SDK need
        run: |
          apt-get update
          apt-get install --yes --no-install-recommends ca-certificates curl git libicu72
          git config --system --add safe.directory '*'
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: scripts/test
      - run: scripts/package
      - run: scripts/test-packages
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: artifacts/packages
          if-no-files-found: error
