name: image-namer
description: Gives a pull request's images names that say what they show, and keeps every link working.
branding:
  icon: image
  color: green

inputs:
  mode:
    description: "`check` annotates and fails if work is left; `fix` pushes one commit; `audit` annotates dead links, unused images and copies."
    default: check
  fail-on:
    description: "What fails an `audit`: any of `dead`, `unused` and `copies`, with commas between."
    default: dead
  comment:
    description: "`true` keeps one comment on the pull request up to date."
    default: "false"
  since:
    description: The branch, tag or commit to compare with. Defaults to the base of the pull request or merge queue, or the commit before a push.
  provider:
    description: "`auto`, `builtin`, `ollama`, `openai` or `command`."
  model:
    description: The provider's model.
  policy:
    description: "`generic`, `descriptive` or `rubric`."
  max-calls:
    description: The most model calls to make.
  offline:
    description: "`true` uses the committed cache only."
    default: "false"
  tesseract:
    description: "`false` does not install Tesseract, with which the builtin namer reads the text in pictures."
    default: "true"
  openai-api-key:
    description: The key for the `openai` provider.
  token:
    description: Used to fetch, push and comment.
    default: ${{ github.token }}
  working-directory:
    description: The checkout.
    default: .

outputs:
  renamed:
    description: Images renamed, or in `check` mode left to rename.
    value: ${{ steps.run.outputs.renamed }}
  kept:
    description: Images whose name stays.
    value: ${{ steps.run.outputs.kept }}
  held:
    description: Images that cannot be renamed safely.
    value: ${{ steps.run.outputs.held }}
  failed:
    description: Images that could not be named.
    value: ${{ steps.run.outputs.failed }}
  links:
    description: Links changed, or left to change.
    value: ${{ steps.run.outputs.links }}
  commit:
    description: The commit that was pushed, if any.
    value: ${{ steps.run.outputs.commit }}
  manifest:
    description: The path of the run's manifest.
    value: ${{ steps.run.outputs.manifest }}
  dead:
    description: In `audit` mode, the dead links.
    value: ${{ steps.run.outputs.dead }}
  unused:
    description: In `audit` mode, the unused images.
    value: ${{ steps.run.outputs.unused }}
  copies:
    description: In `audit` mode, the sets of identical images.
    value: ${{ steps.run.outputs.copies }}

runs:
  using: composite
  steps:
    - id: look
      name: See what has changed
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        BASE: ${{ github.event.pull_request.base.sha || github.event.merge_group.base_sha || github.event.before }}
        SINCE: ${{ inputs.since }}
      run: bash "$GITHUB_ACTION_PATH/action/look.sh" changes

    - id: binary
      name: Find or download image-namer
      shell: bash
      env:
        ACTION_REPOSITORY: ${{ github.action_repository }}
      run: bash "$GITHUB_ACTION_PATH/action/binary.sh" find

    - id: restore
      if: steps.binary.outputs.found != 'true'
      uses: actions/cache/restore@cdf6c1fa76f9f475f3d7449005a359c84ca0f306 # v5.0.3
      with:
        path: ${{ steps.binary.outputs.folder }}
        key: ${{ steps.binary.outputs.key }}

    # A pull request with nothing to look at does not wait. A push builds, because every branch can use its cache.
    - id: build
      name: Build image-namer
      if: >-
        steps.binary.outputs.found != 'true' && steps.restore.outputs.cache-hit != 'true' &&
        (steps.look.outputs.images == 'true' || steps.look.outputs.links == 'true' || github.event_name == 'push' ||
        inputs.mode == 'audit')
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/binary.sh" build

    # Saved at once, because a check that fails would skip a save at the end of the job.
    - if: steps.build.outcome == 'success'
      uses: actions/cache/save@cdf6c1fa76f9f475f3d7449005a359c84ca0f306 # v5.0.3
      with:
        path: ${{ steps.binary.outputs.folder }}
        key: ${{ steps.binary.outputs.key }}

    - id: tesseract
      name: Install Tesseract
      if: >-
        inputs.tesseract == 'true' && steps.look.outputs.images == 'true' && inputs.offline != 'true' &&
        inputs.provider != 'openai' && inputs.provider != 'ollama' && inputs.provider != 'command' &&
        inputs.mode != 'audit'
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/look.sh" tesseract

    - id: run
      name: Name images
      shell: bash
      env:
        MODE: ${{ inputs.mode }}
        FAIL_ON: ${{ inputs.fail-on }}
        COMMENT: ${{ inputs.comment }}
        SINCE: ${{ inputs.since }}
        PROVIDER: ${{ inputs.provider }}
        MODEL: ${{ inputs.model }}
        POLICY: ${{ inputs.policy }}
        MAX_CALLS: ${{ inputs.max-calls }}
        OFFLINE: ${{ inputs.offline }}
        KEY: ${{ inputs.openai-api-key }}
        CHECKOUT: ${{ inputs.working-directory }}
        GITHUB_TOKEN: ${{ inputs.token }}
      run: |
        # A build that fails ends the job, so one that is missing was not needed.
        if ! bash "$GITHUB_ACTION_PATH/action/binary.sh" have; then
          exec bash "$GITHUB_ACTION_PATH/action/look.sh" nothing
        fi
        flags=("--mode=$MODE" ${SINCE:+"--since=$SINCE"} ${PROVIDER:+"--provider=$PROVIDER"} ${MODEL:+"--model=$MODEL"})
        flags+=(${POLICY:+"--policy=$POLICY"} ${MAX_CALLS:+"--max-calls=$MAX_CALLS"})
        if [ "$MODE" = audit ]; then flags+=(${FAIL_ON:+"--fail-on=${FAIL_ON// /}"}); fi
        if [ "$COMMENT" = true ]; then flags+=(--comment); fi
        if [ "$OFFLINE" = true ]; then flags+=(--offline); fi
        OPENAI_API_KEY=${KEY:-${OPENAI_API_KEY:-}} image-namer -C "$CHECKOUT" action "${flags[@]}"
