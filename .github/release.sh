#!/usr/bin/env bash
# Builds this machine's wheel, the binary that the Action downloads, and their checksums into the folder $1.
# RUNNER_OS and RUNNER_ARCH name the binary, as in `RUNNER_OS=Linux RUNNER_ARCH=X64 .github/release.sh dist`.
set -euo pipefail
mkdir -p "$1"
dist=$(cd "$1" && pwd)
cd "$(dirname "$0")/.."
tools=$PWD/target/release-tools
python3 -m venv "$tools"
PATH=$tools/bin:$tools/Scripts:$PATH

packages=(maturin==1.17.3) options=(--release --locked --out "$dist") suffix=
case $RUNNER_OS in
Linux)
    # A binary asks for the C library that it was linked with, and the runners' is newer than Debian 12's. zig links
    # with glibc 2.17 instead, and maturin refuses the result if it needs more.
    packages+=(ziglang==0.17.1)
    options+=(--zig --compatibility manylinux2014)
    ;;
Windows) suffix=.exe ;;
esac
python -m pip install --quiet --disable-pip-version-check "${packages[@]}"
maturin build "${options[@]}"

unpacked=$(mktemp -d)
trap 'rm -rf "$unpacked"' EXIT
python -m zipfile --extract "$dist"/*.whl "$unpacked"
binary=$dist/image-namer-$RUNNER_OS-$RUNNER_ARCH$suffix
cp "$unpacked"/*.data/scripts/"image-namer$suffix" "$binary"
chmod +x "$binary"
"$binary" --version

cd "$dist"
for file in ./*.whl "$binary"; do
    name=${file##*/}
    if command -v sha256sum >/dev/null; then sha256sum "$name"; else shasum -a 256 "$name"; fi >"$name.sha256"
done
