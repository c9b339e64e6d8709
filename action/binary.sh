#!/usr/bin/env bash
# Gets the binary for the Action.
#   find   uses the one on PATH, or downloads the release of this version; sets the outputs found, folder and key
#   build  builds it from the Action's own source
set -euo pipefail
cd "$GITHUB_ACTION_PATH"
folder=$RUNNER_TEMP/image-namer
suffix=
if [ "${RUNNER_OS:-}" = Windows ]; then suffix=.exe; fi

sha256() {
    if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi | cut -d ' ' -f 1
}

download() {
    local version url
    version=$(sed -n 's/^version = "\(.*\)".*/\1/p' Cargo.toml | head -n 1)
    url=$GITHUB_SERVER_URL/$ACTION_REPOSITORY/releases/download/v$version/image-namer-$RUNNER_OS-$RUNNER_ARCH$suffix
    curl -fsL --retry 2 -o "$folder/checksum" "$url.sha256" && curl -fsL --retry 2 -o "$folder/download" "$url" || return 1
    if [ "$(sha256 <"$folder/download")" != "$(cut -d ' ' -f 1 "$folder/checksum")" ]; then
        echo "::error::The image-namer release does not match its checksum, and was not run. Run the job again."
        exit 1
    fi
    chmod +x "$folder/download" && mv "$folder/download" "$folder/bin/image-namer$suffix"
}

case $1 in
find)
    if command -v image-namer >/dev/null; then
        echo found=true >>"$GITHUB_OUTPUT"
        exit
    fi
    mkdir -p "$folder/bin"
    echo "$folder/bin" >>"$GITHUB_PATH"
    if [ -n "${ACTION_REPOSITORY:-}" ] && download; then
        echo found=true >>"$GITHUB_OUTPUT"
    else
        source=$(find Cargo.toml Cargo.lock hooks src -type f | LC_ALL=C sort | xargs cat | sha256)
        printf 'found=false\nfolder=%s\nkey=image-namer-%s\n' "$folder/bin" "$RUNNER_OS-$RUNNER_ARCH-${ImageOS:-}-$source" >>"$GITHUB_OUTPUT"
    fi
    ;;
build)
    cargo install --locked --force --path . --root "$folder" --target-dir "$folder/target"
    ;;
esac
