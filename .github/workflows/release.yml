# Builds and tests the wheels of a tagged version, and keeps them as artifacts, with their source. It publishes nothing.
# This workflow is untried on GitHub. Only the source archive, and the build and the tests of the wheel for x86-64 Linux, have been run elsewhere.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, macos-15-intel]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - if: runner.os == 'macOS'
        run: brew install m4
      # A feature cannot be turned off from outside. Without this one, the build of GMP and MPFR runs their own tests.
      - run: sed -i.old 's/, "c-no-tests"//' Cargo.toml && ! cmp -s Cargo.toml Cargo.toml.old
      - run: make wheel
      - name: Test the installed wheel
        run: |
          sh scripts/venv target/test-tools scripts/test-tools.txt
          target/test-tools/bin/pip install dist/*.whl
          target/test-tools/bin/python -m pytest -k "not octave"
          target/test-tools/bin/modecert verify certificates --allowed-signers certificates/allowed_signers
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.os }}
          path: dist/*.whl

  # GMP, MPFR and rug are linked statically under the LGPL, so whoever passes on a wheel must offer this beside it.
  source:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - run: make source
      - uses: actions/upload-artifact@v4
        with:
          name: source
          path: dist/*-source.tar.gz

  # .cargo/audit.toml names the one advisory that is accepted, and why.
  audit:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: cargo install --locked cargo-audit && cargo audit
      - run: pipx run pip-audit .
