#!/usr/bin/env bash
# Runs actionlint on this repository's workflows, and on the whole ones that the manual shows.
set -euo pipefail
cd "$(dirname "$0")/.."
PATH=$PATH:$PWD/target/actionlint/bin
if ! command -v actionlint >/dev/null; then
    if ! command -v micromamba >/dev/null; then
        echo "neither actionlint nor micromamba is installed, so the workflows are not linted" >&2
        exit
    fi
    micromamba create --yes --quiet --prefix "$PWD/target/actionlint" --channel conda-forge actionlint=1.7.12
fi
actionlint .github/workflows/*.yml

# In a scratch project they use this Action as a local one, whose inputs actionlint then checks too.
project=$(mktemp -d)
trap 'rm -rf "$project"' EXIT
git init --quiet "$project"
mkdir -p "$project/.github/workflows"
cp action.yml "$project"
cp .github/workflows/backlog.yml "$project/.github/workflows"
sed -E 's#uses: OWNER/image-namer/?(.*)@COMMIT#uses: ./\1#' docs/github-action.md | awk -v folder="$project/.github/workflows" '
    /^```/ { file = "" }
    /^on:/ { file = folder "/manual-line-" NR ".yml" }
    file { print > file }'
cd "$project"
actionlint .github/workflows/manual-*.yml
