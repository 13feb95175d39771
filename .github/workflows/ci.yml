# Tests each change, builds the binaries and the extension, and publishes the playground from the main branch.
# The repository's settings must have "GitHub Actions" as the source of its Pages.
name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

defaults:
  run:
    shell: bash

env:
  RUST: "1.95"

jobs:
  test:
    runs-on: ubuntu-24.04
    # tests/run installs Debian's packages.
    container:
      image: rust:1.95-bookworm
      options: --shm-size=1g
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: tests/run

  binary:
    strategy:
      fail-fast: false
      matrix:
        # Each platform is named as Node names it, which is where the extension looks.
        include:
          - { platform: linux-x64, runner: ubuntu-22.04, file: parikh }
          - { platform: darwin-arm64, runner: macos-15, file: parikh }
          - { platform: win32-x64, runner: windows-2025, file: parikh.exe }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUST" --profile minimal && rustup default "$RUST"
      - run: cargo build --release --locked
      - name: Prove one claim, and refute another
        run: |
          target/release/parikh check grammar-spec/examples/three_blocks.ixg
          (target/release/parikh check grammar-spec/examples/copy.ixg || true) | grep "L violates"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: target/release/${{ matrix.file }}
          if-no-files-found: error

  package:
    needs: binary
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - run: rustup toolchain install "$RUST" --profile minimal && rustup default "$RUST"
      - uses: actions/download-artifact@v5
        with:
          pattern: "{linux,darwin,win32}-*"
          path: dist/servers
      - run: npm --prefix editors/vscode run package
        env:
          PARIKH_SERVERS: dist/servers
      - uses: actions/upload-artifact@v4
        with:
          name: extension
          path: dist/parikh.vsix
      - run: npm --prefix editors/web run build
      - uses: actions/upload-pages-artifact@v4
        with:
          path: dist/web

  publish:
    if: github.ref == 'refs/heads/main'
    needs: [test, package]
    runs-on: ubuntu-24.04
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v4
