#!/usr/bin/env bash
# What the Action can tell without the binary. It runs in the checkout.
#   changes    sets the outputs images and links: whether the event may have changed an image, or a link to one
#   tesseract  installs it for the builtin namer; a failure is only a warning
#   nothing    sets the outputs of a run that had nothing to look at
set -euo pipefail
image='\.(png|jpe?g|jfif|gif|webp|bmp|tiff?|svg|avif|hei[cf])'

# In a container job the checkout belongs to another user.
git() {
    command git -c safe.directory='*' "$@"
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo -n "$@"; fi
}

# Where the base is unknown or cannot be fetched, anything may have changed.
fetch_base() {
    [ -n "${BASE:-}" ] && [ -z "${SINCE:-}" ] || return 1
    git cat-file -e "$BASE^{commit}" 2>/dev/null && return
    # The commit is new here, so its depth cuts off no history that the checkout has.
    local depth=()
    if [ "$(git rev-parse --is-shallow-repository)" = true ]; then depth=(--depth=1); fi
    GIT_TERMINAL_PROMPT=0 git fetch --quiet --no-tags ${depth[@]+"${depth[@]}"} origin "$BASE" 2>/dev/null
}

case $1 in
changes)
    images=true links=true
    if fetch_base && names=$(git -c core.quotePath=false diff --name-only --no-renames "$BASE" HEAD --); then
        grep -qiE "$image\"?$" <<<"$names" || images=false
        [ -n "$(git diff --name-only --text -i -G"$image" "$BASE" HEAD -- || echo unknown)" ] || links=false
    fi
    printf 'images=%s\nlinks=%s\n' "$images" "$links" >>"$GITHUB_OUTPUT"
    ;;
tesseract)
    command -v tesseract >/dev/null && exit
    case ${RUNNER_OS:-} in
    Linux) as_root apt-get update -qq && as_root apt-get install -y -qq --no-install-recommends tesseract-ocr ;;
    macOS) brew install --quiet tesseract ;;
    *) false ;;
    esac || echo "::warning::Tesseract could not be installed, so names come from the pages alone. Set \`tesseract: false\` to skip this."
    ;;
nothing)
    echo "No image and no link to one has changed."
    manifest=$RUNNER_TEMP/image-namer-nothing.json
    totals='"renamed":0,"kept":0,"held":0,"failed":0,"model_calls":0,"cache_hits":0,"input_tokens":0,"output_tokens":0,"duration_ms":0'
    echo '{"schema":1,"run_id":"","dry_run":true,"provider":"auto","model":"","images":[],"links":[],"totals":{'"$totals"'}}' >"$manifest"
    printf 'renamed=0\nkept=0\nheld=0\nfailed=0\nlinks=0\ncommit=\nmanifest=%s\n' "$manifest" >>"$GITHUB_OUTPUT"
    ;;
esac
