//! Trouble with Git, paths and the hook.

use super::table::follow_all_after_paste;
use super::*;

const LOCK: &str = ".git/image-namer/lock";

#[test]
fn a_base_that_is_missing_is_fetched_or_replaced() {
    follow_all_after_paste(
        r#"
        given  git branch dev; save; git clone -q --single-branch "file://$PWD" ../clone; cd ../clone
        run    image-namer sync --since dev
        hint   check the spelling, or fetch it with
        do     `git fetch`

        given  git branch dev; save; git clone -q --depth 1 "file://$PWD" ../clone; cd ../clone
        run    image-namer sync --since origin/dev
        hint   there is no revision origin/dev
        do     `git fetch`

        given  git branch dev; save; git clone -q --depth 1 --no-single-branch "file://$PWD" ../clone; cd ../clone
        run    image-namer sync --since dev
        hint   this clone is shallow: run
        do     `git fetch`

        given  git branch master; git clone -q --single-branch "file://$PWD" ../clone; cp IMG_1.png a.md ../clone
        given  cd ../clone; git add -A
        run    image-namer sync --since "${1:-master}"
        hint   did you mean main? Else fetch it with
        do     again main
        do     `git fetch`; again
        then   named

        given  git branch dev; save; git clone -q --single-branch -o upstream "file://$PWD" ../clone; cd ../clone
        run    image-namer sync --since upstream/dev
        hint   there is no revision upstream/dev
        do     `git fetch`

        given  save; git clone -q --depth 1 "file://$PWD" ../clone; cd ../clone
        run    image-namer sync --since HEAD~
        hint   there is no revision HEAD~
        do     `git fetch`

        given  save
        run    image-namer sync --since dev
        hint   check the spelling, or use --all instead
        do     image-namer sync --all
        then   named

        given  git checkout -q --orphan pages
        run    image-namer sync --since main
        hint   this branch has no commit yet; use --staged or --all
        do     image-namer sync --staged
        do     image-namer sync --all
        then   named

        given  git checkout -q --orphan pages; save
        run    image-namer sync --since main
        hint   no commit in common; use --all
        do     image-namer sync --all
        then   named

        given  git checkout -qb topic; git reset -q
        run    image-namer sync
        hint   no image is staged; `git add` some, or use --since main or --all
        do     `git add` IMG_1.png a.md; again
        do     save; image-namer sync --since main
        do     save; image-namer sync --all
        then   named

        given  save
        run    image-namer sync --since main
        hint   --all takes the older ones too
        do     image-namer sync --all
        then   named
        "#,
    );
}

#[test]
fn git_is_found_and_lets_go() {
    follow_all_after_paste(
        r#"
        given  rm -rf .git
        run    image-namer sync
        hint   outside Git, use `image-namer folder PATH`
        do     image-namer folder .
        do     `git init`; git add -A; again
        then   true
        says   overdue-invoice-list.png

        given  rm -rf .git
        run    image-namer doctor
        hint   `file` and `folder` work here
        do     image-namer `file` IMG_1.png --apply --update-refs
        do     image-namer `folder` . --apply --update-refs
        then   named

        given  cd .git
        run    image-namer sync
        hint   run it in a work tree where `git status` works
        do     cd ..; `git status`

        given  mv ~/bare/git ~/git
        run    PATH=~/bare image-namer doctor
        hint   install Git and put it on PATH
        do     mv ~/git ~/bare
        then   again

        given  echo '#!/bin/sh' >~/programs/git; chmod +x ~/programs/git
        given  echo 'case $* in *version) echo git version 2.30.1 ;; *) ~/bare/git "$@" ;; esac' >>~/programs/git
        run    image-namer doctor
        hint   install Git 2.31 or newer
        do     sed s/2.30.1/2.31.0/ ~/programs/git >~/newer; cat ~/newer >~/programs/git
        then   healthy Git

        given  cp -R . "$(printf '../two\nlines')"; cd ../two*
        run    image-namer sync
        hint   holds a line break; move it
        do     cd; mv two* moved; cd moved

        given  touch .git/index.lock
        run    image-namer sync 2>&1 | tee ~/said
        hint   if none is running, delete /
        do     rm "$(sed -n 's/.*if none is running, delete //p' ~/said)"

        given  cp .git/index .git/index.lock; export LLM_PROVIDER=command
        given  export IMAGE_NAMER_COMMAND="sh -c 'rm -f ~/repo/.git/index.lock; llm' {image}"
        run    GIT_INDEX_FILE=$PWD/.git/index.lock image-namer hook
        hint   run `image-namer sync` before you commit
        do     `sync`
        then   named
        "#,
    );
}

#[test]
fn a_corrected_path_is_found() {
    follow_all_after_paste(
        r#"
        run    image-namer sync "${1:-*.png}"
        hint   check the path; for patterns, use --include
        do     again IMG_1.png
        do     image-namer sync --include '*.png'
        then   named

        given  git init -q ../other; cp IMG_1.png ../other; git -C ../other add -A
        run    image-namer audit ../other
        hint   give a path inside it, or use -C
        do     git rm -qf a.md; image-namer audit .
        do     image-namer -C ../other audit
        then   true
        says   unused  IMG_1.png

        run    image-namer -C "${1:-../rpeo}" sync
        hint   check the path and run again
        do     again ../repo
        then   named

        given  export PAGE=b.md
        run    image-namer audit $PAGE
        hint   there is no b.md; check the path
        do     PAGE=a.md
        then   again

        given  image-namer cache warm
        run    image-namer cache show "${1:-IMG1.png}"
        hint   cannot read IMG1.png; check the path
        do     again IMG_1.png
        then   true
        says   overdue-invoice-list
        "#,
    );
}

#[test]
fn a_file_is_read_once_its_permissions_allow_it() {
    if Repo::new().shell("chmod 0 README.md; cat README.md").code == 0 {
        return skipped("this user can read any file");
    }
    follow_all_after_paste(
        r#"
        given  setting; chmod 0 .image-namer.toml
        run    image-namer sync
        hint   check the permissions and run again
        do     chmod u+r .image-namer.toml
        "#,
    );
}

#[test]
fn the_hook_is_installed_skipped_and_removed() {
    follow_all_after_paste(
        r#"
        run    image-namer doctor
        hint   not installed; run
        do     `install`
        then   healthy Hook; save; named

        given  mkdir team; printf '#!/bin/sh\necho linted .image-namer.toml # Try image-namer.\n' >team/pre-commit; chmod +x team/pre-commit
        given  git add team; git config core.hooksPath team
        run    image-namer install
        hint   as its second line
        do     put team/pre-commit '#!/bin/sh\n`image-namer hook`\necho linted; test ! -e ~/lint'
        then   again; healthy Hook; touch ~/lint; fails git commit -m work; rm ~/lint; save; named
        says   linted

        given  put .git/hooks/pre-commit '#!/bin/sh\necho linted'; chmod +x .git/hooks/pre-commit
        given  image-namer install; echo '# Mine.' >>.git/hooks/pre-commit
        run    image-namer uninstall
        hint   and put back those of your earlier hook, which is now
        do     cp "$(again 2>&1 | sed 's/.*which is now //')" .git/hooks/pre-commit
        then   again; save; test -e IMG_1.png
        says   linted

        given  image-namer install; export LLM_PROVIDER=ollama LLM_MODEL=text
        run    git commit -m work
        hint   The commit goes on. Afterwards,
        do     export LLM_MODEL=other; `--since`
        then   named_as red-circle.png

        given  image-namer install; echo 'echo linted' >>.git/hooks/pre-commit
        run    image-namer uninstall
        hint   take image-namer's lines out of it yourself
        do     printf '#!/bin/sh\necho linted\n' >.git/hooks/pre-commit
        then   again; save; test -e IMG_1.png
        says   linted

        given  image-namer install; setting 'hook.on_failure = "block"'; export LLM_PROVIDER=ollama LLM_MODEL=text
        run    git commit -m work
        hint   IMAGE_NAMER_SKIP=1 commits without naming
        do     IMAGE_NAMER_SKIP=1 git commit -m work
        then   git cat-file -e HEAD:IMG_1.png

        given  image-namer install; setting 'hook = { timeout = 0, on_failure = "block" }'; export LLM_PROVIDER=ollama
        run    git commit -m work
        hint   the setting hook.timeout, ran out
        do     setting 'hook = { timeout = 600, on_failure = "block" }'

        given  image-namer install; setting 'hook.timeout = 0'; : >~/models; export LLM_PROVIDER=auto
        run    git commit -m work
        hint   not every picture's text was read; with a model,
        do     ollama pull gemma3:4b; `--upgrade`
        then   named_as red-circle.png
        "#,
    );
}

#[test]
fn a_commit_that_another_run_has_stopped_works_when_that_has_ended() {
    let repo = Repo::staged();
    repo.write(".image-namer.toml", "[hook]\ntimeout = 0\non_failure = 'block'").namer("install").exits(0);
    let other_run = std::fs::File::open(repo.write(LOCK, "").root.join(LOCK)).unwrap();
    other_run.lock().unwrap();
    repo.try_commit(&[]).exits(1).says("try again when it has ended");
    drop(other_run);
    repo.write(".image-namer.toml", "").try_commit(&[]).exits(0);
    repo.assert_renamed_in("HEAD");
}
