# THIS WORKFLOW HAS NEVER RUN. It has only been checked with actionlint, and Postedit has never been
# built on macOS, on Windows or for Arm.
#
# It builds a binary and a wheel for each platform, with GPUs, and runs the quickstart with both. For
# a tag it leaves them in a draft release. It publishes nothing to PyPI or to crates.io.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"

defaults:
  run:
    shell: bash

jobs:
  check:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - name: The tag names the version
        if: github.ref_type == 'tag'
        run: grep --fixed-strings --line-regexp "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - uses: EmbarkStudios/cargo-deny-action@v2
        with:
          command: check licenses sources
          rust-version: ${{ env.RUSTUP_TOOLCHAIN }}

  build:
    needs: check
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: linux-x86_64, runner: ubuntu-22.04 }
          - { name: linux-aarch64, runner: ubuntu-22.04-arm }
          - { name: macos-aarch64, runner: macos-15 }
          - { name: windows-x86_64, runner: windows-2025 }
    runs-on: ${{ matrix.runner }}
    env:
      FOLDER: postedit-${{ matrix.name }}
    steps:
      # The presets and the sample reach their crate by symbolic links, and are compared as bytes.
      - run: git config --global core.symlinks true && git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: python .ci/licenses.py

      - name: Build the binary
        run: |
          cargo build --release --locked
          mkdir "$FOLDER" dist
          cp README.md ./*LICENSE* "$FOLDER"
          if [ "$RUNNER_OS" = Windows ]; then
            cp target/release/postedit.exe "$FOLDER"
            7z a "dist/$FOLDER.zip" "$FOLDER"
          else
            cp target/release/postedit "$FOLDER"
            tar -czf "dist/$FOLDER.tar.gz" "$FOLDER"
          fi
          # On Linux the wheel is built in a container, with an older C library.
          [ "$RUNNER_OS" != Linux ] || rm -rf target

      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          args: --release --out dist
          manylinux: "2_28"
          rust-toolchain: ${{ env.RUSTUP_TOOLCHAIN }}

      - name: Run the quickstart with both
        working-directory: ${{ runner.temp }}
        run: |
          "$GITHUB_WORKSPACE/$FOLDER/postedit" run quickstart --device cpu --out binary
          python -m pip install --no-index --find-links "$GITHUB_WORKSPACE/dist" postedit
          python -c 'import postedit; print(postedit.run("quickstart", device="cpu").results)'

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: dist
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          merge-multiple: true
      - run: sha256sum postedit* > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes ./*
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
