#!/usr/bin/env bash
# Gets the binary for the Action.
#   find   uses the one on PATH, or downloads the release of this version; sets the outputs found, folder and key
#   build  builds it from the Action's own source
#   have   fails if none of these ways has given one
set -euo pipefail
cd "$GITHUB_ACTION_PATH"
folder=$RUNNER_TEMP/image-namer
suffix=
if [ "${RUNNER_OS:-}" = Windows ]; then suffix=.exe; fi

sha256() {
    if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi | cut -d ' ' -f 1
}

# A Python tool has the same name.
is_on_path() {
    local help
    help=$(image-namer action --help 2>/dev/null) && [[ $help == *"GitHub Action"* ]]
}

# A binary that was built on one system may not start on another, and a container has its own.
system() {
    echo "${ImageOS:-}"
    grep -sE '^(ID|VERSION_ID)=' /etc/os-release || true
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
    "$folder/bin/image-namer$suffix" --version >/dev/null && return
    echo "::warning::The image-namer release does not start on this system, so it is built from source if it is needed."
    rm "$folder/bin/image-namer$suffix"
    return 1
}

case $1 in
find)
    if is_on_path; then
        echo found=true >>"$GITHUB_OUTPUT"
        exit
    fi
    mkdir -p "$folder/bin"
    echo "$folder/bin" >>"$GITHUB_PATH"
    if [ -n "${ACTION_REPOSITORY:-}" ] && download; then
        echo found=true >>"$GITHUB_OUTPUT"
    else
        source=$({ system; find Cargo.toml Cargo.lock hooks src -type f | LC_ALL=C sort | xargs cat; } | sha256)
        printf 'found=false\nfolder=%s\nkey=image-namer-%s\n' "$folder/bin" "$RUNNER_OS-$RUNNER_ARCH-$source" >>"$GITHUB_OUTPUT"
    fi
    ;;
have)
    [ -e "$folder/bin/image-namer$suffix" ] || is_on_path
    ;;
build)
    if ! command -v cargo >/dev/null; then
        echo "::error::No release of image-namer could be downloaded (that needs curl), and this runner has no Rust to build it. Run the job on ubuntu-latest, or install Rust or image-namer in an earlier step."
        exit 1
    fi
    cargo install --locked --force --path . --root "$folder" --target-dir "$folder/target"
    ;;
esac
