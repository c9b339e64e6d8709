# Names every image of the calling repository on several machines, and pushes the result to a new branch.
name: Backlog

on:
  workflow_call:
    inputs:
      tool-repository:
        description: The repository of image-namer, as owner/name.
        type: string
        required: true
      tool-ref:
        description: Its commit.
        type: string
        required: true
      shards:
        description: The shards' numbers as a JSON list, counting from 1.
        type: string
        default: "[1, 2, 3, 4]"
      provider:
        type: string
        default: openai
      model:
        type: string
        default: ""
      base-url:
        description: OPENAI_BASE_URL, for a compatible server.
        type: string
        default: ""
      jobs:
        description: Requests at once from each shard.
        type: number
        default: 8
    secrets:
      openai-api-key:
        required: false

permissions: {}

env:
  LLM_PROVIDER: ${{ inputs.provider }}
  LLM_MODEL: ${{ inputs.model }}

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - env:
          REPOSITORY: ${{ inputs.tool-repository }}
          COMMIT: ${{ inputs.tool-ref }}
        run: cargo install --locked --git "$GITHUB_SERVER_URL/$REPOSITORY" --rev "$COMMIT" --root .
      - uses: actions/upload-artifact@b7c566a772e6b6bfb58ed0dc250532a479d7789f # v6.0.0
        with:
          name: tool
          path: bin/image-namer

  warm:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        shard: ${{ fromJSON(inputs.shards) }}
    runs-on: ubuntu-latest
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          path: project
          lfs: true
          persist-credentials: false
      - uses: actions/download-artifact@37930b1c2abaa49bbe596cd826c3c89aef350131 # v7.0.0
        with:
          name: tool
      - run: sudo install image-namer /usr/local/bin
      # A job that reaches its limit of 360 minutes is cancelled, and would not get to pack its answers.
      - name: Name one shard
        timeout-minutes: 330
        working-directory: project
        env:
          SHARD: ${{ matrix.shard }}/${{ strategy.job-total }}
          JOBS: ${{ inputs.jobs }}
          OPENAI_BASE_URL: ${{ inputs.base-url }}
          OPENAI_API_KEY: ${{ secrets.openai-api-key }}
        run: image-namer cache warm --all --shard "$SHARD" --jobs "$JOBS"
      # Only this shard's own entries, so that it cannot overwrite another's with an older copy.
      - name: Pack the answers, even after a failure
        if: ${{ !cancelled() }}
        working-directory: project
        env:
          NUMBER: ${{ matrix.shard }}
        run: git ls-files -z --others --modified -- .image_namer/cache | tar --null -T - -cf "../shard-$NUMBER.tar"
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@b7c566a772e6b6bfb58ed0dc250532a479d7789f # v6.0.0
        with:
          name: shard-${{ matrix.shard }}
          path: shard-*.tar

  apply:
    needs: warm
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    permissions:
      contents: write # to push the branch
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          path: project
          persist-credentials: false
      - uses: actions/download-artifact@37930b1c2abaa49bbe596cd826c3c89aef350131 # v7.0.0
        with:
          name: tool
      - run: sudo install image-namer /usr/local/bin
      - uses: actions/download-artifact@37930b1c2abaa49bbe596cd826c3c89aef350131 # v7.0.0
        with:
          pattern: shard-*
          merge-multiple: true
      - name: Apply once, and push a branch
        working-directory: project
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          for shard in ../shard-*.tar; do tar -xf "$shard"; done
          status=0
          image-namer sync --all --offline || status=$?
          if ! git diff --cached --quiet; then
            git -c user.name='github-actions[bot]' -c user.email=41898282+github-actions[bot]@users.noreply.github.com \
              commit --quiet -m 'Name images for what they show'
            gh auth setup-git
            git push origin "HEAD:refs/heads/image-namer/backlog-$GITHUB_RUN_ID"
          fi
          exit "$status"
