- id: image-namer
  name: image-namer
  description: Gives staged images names that say what they show, and fixes the links.
  entry: image-namer hook
  language: rust
  pass_filenames: false
  # Also with no image staged, when it may have an abandoned commit to repair.
  always_run: true
  require_serial: true
  verbose: true
  stages: [pre-commit]
  minimum_pre_commit_version: 3.2.0

- id: image-namer-check
  name: image-namer check
  description: Stops the commit if a staged image needs a better name, or a staged link is stale.
  entry: image-namer check --pre-commit
  language: rust
  files: (?i)\.(png|jpe?g|jfif|gif|webp|bmp|tiff?|svg|avif|hei[cf]|mdx?|markdown|html?|rst|adoc|org|tex|ipynb)$
  require_serial: true
  stages: [pre-commit]
  minimum_pre_commit_version: 3.2.0
