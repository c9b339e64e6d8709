#!/usr/bin/env bash
# Builds the program and its tests for Windows, and runs under Wine those that need no Git. On Debian 12, after
#
#     apt-get install rustc-web cargo-web rust-web-src gcc-mingw-w64-x86-64 wine wine64
#
# Debian's compiler has the source of the standard library, which is built too. That takes some minutes.
set -euo pipefail
cd "$(dirname "$0")/.."
target=x86_64-pc-windows-gnu
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target/windows} RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1
export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine WINEPREFIX=$CARGO_TARGET_DIR/wine WINEDEBUG=-all
build=("-Zbuild-std=std,panic_unwind" --locked --target "$target")
out=$CARGO_TARGET_DIR/$target/debug

/usr/bin/cargo test "${build[@]}" --no-run --lib --tests

# Wine 8 lacks the library from which Rust takes random numbers.
printf 'LIBRARY bcryptprimitives\nEXPORTS\nProcessPrng=advapi32.SystemFunction036\n' >"$out/random.def"
x86_64-w64-mingw32-gcc -shared -o "$out/bcryptprimitives.dll" "$out/random.def"
cp "$out/bcryptprimitives.dll" "$out/deps/"

/usr/bin/cargo test "${build[@]}" --lib --test runtime

# The main job outside Git, and back.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r examples/sample "$work"
(cd "$work/sample" && wine "$out/image-namer.exe" folder . --recursive --apply --update-refs --provider builtin)
grep -q img/billing-- "$work/sample/billing.md"
(cd "$work/sample" && wine "$out/image-namer.exe" audit && wine "$out/image-namer.exe" undo)
diff -r --exclude .image_namer examples/sample "$work/sample"
