//! The recipes of the manual. The pages are named above each test.

use super::table::follow_all;

/// commands.md
#[test]
fn the_examples_of_mv_and_undo_work() {
    follow_all(
        r"
        given  pic 1 docs/img/IMG_0042.png; put docs/a.md '![](img/IMG_0042.png)'; save
        do     image-namer mv docs/img/IMG_0042.png login-form
        then   shows docs/a.md docs/img/login-form.png
        do     image-namer mv docs/img assets/screenshots
        then   shows docs/a.md assets/screenshots/IMG_0042.png

        given  usual; mv a.md setup.md; cp setup.md faq.md; save
        do     image-namer mv setup.md faq.md img docs/admin/
        then   shows docs/admin/setup.md docs/admin/img/IMG_1.png

        given  usual; image-namer sync; save; image-namer undo; save
        do     image-namer cache forget img/IMG_1.png; image-namer sync --all img/IMG_1.png
        then   named_as_usual
        ",
    );
}

/// references.md, audit.md and limits.md
#[test]
fn allow_protect_ignore_rules_and_deleting_do_what_is_promised() {
    follow_all(
        r#"
        given  usual; put pack.sh 'cp img/IMG_1.png out'
        run    image-namer sync
        hint   1 held
        do     echo "allow = ['img/**']" >> .image-namer.toml; again
        then   named_as_usual; printed 'warning: pack.sh:1'

        given  usual; pic 2 img/old.png; save
        do     echo "protect = ['img/**']" >> .image-namer.toml; image-namer sync --all; image-namer tidy --apply
        then   as_before; at 2 img/old.png

        given  usual; put b.md '![](img/built.png)'; save
        run    image-namer audit
        hint   dead    b.md:1
        do     put .gitignore img/built.png
        then   again

        given  pic 1 img/old.png; put a.md 'The example reads img/old.png.'; save
        run    image-namer tidy --apply --force
        hint   1 image held
        do     rm img/old.png; git add -A; again
        then   printed 'Nothing to tidy'

        given  pic 1 docs/old.png; save; git checkout -qb topic; pic 2 docs/new.png; put docs/a.md '![](../../up.png)'; save
        do     image-namer audit -v docs
        then   printed 'unjudged  docs/a.md:1'
        do     fails image-namer audit --since main --fail-on dead,unused
        then   printed new.png; fails printed old.png
        do     image-namer tidy --report ../tidy.html
        then   has ../tidy.html data:image; at 1 docs/old.png
        "#,
    );
}

/// stale-links.md
#[test]
fn sync_mends_the_links_that_a_merge_or_a_rebase_has_brought() {
    follow_all(
        r"
        given  pic 1 img/IMG_0001.png; put a.md '![Overdue invoice list](img/IMG_0001.png)'; save
        given  git checkout -qb topic; put b.md '![](img/IMG_0001.png)'; save
        given  git checkout -q main; image-namer sync --all; save; git checkout -q topic; image-namer install
        do     git merge --no-edit main; fails image-namer audit; image-namer sync --since main
        do     git rebase main; fails image-namer audit; image-namer sync --since main
        do     git checkout -q main; git merge --no-edit topic; fails image-namer audit; image-namer sync --all
        then   shows b.md img/overdue-invoice-list.png
        ",
    );
}

/// hook.md and limits.md
#[test]
fn a_commit_ends_as_the_manual_says() {
    follow_all(
        r#"
        given  image-namer install; usual
        do     git commit -m work
        then   named_as_usual; test -z "$(git status --porcelain)"; git ls-files --error-unmatch .image_namer/cache
        do     IMAGE_NAMER_SKIP=1 git commit -m work
        then   as_before; test -z "$(git status --porcelain)"
        do     fails git commit -m ''; git commit -m work a.md img/overdue-invoice-list.png
        then   git clone -q . ../clone; cd ../clone; named_as_usual

        given  image-namer install; pic 1 image.png; put a.md '![Overdue invoice list](image.png)'; git add -A
        do     image-namer sync; save; pic 2 image.png; git reset -q --hard
        then   shows a.md overdue-invoice-list.png; at 2 image.png

        given  put team/pre-commit '#!/bin/sh\necho checked'; chmod +x team/*; save; git config core.hooksPath team; usual
        run    image-namer install
        hint   `image-namer hook || exit`
        do     put team/pre-commit '#!/bin/sh\n`hook`\necho checked'; git commit -am work
        then   named_as_usual; printed checked; test -z "$(git status --porcelain)"

        given  image-namer install; usual; put b.md Text; git add b.md; fails git commit -m ''; git rm -qf a.md
        do     git rm -qf img/*; image-namer cache prune
        do     put .gitignore img; git rm -q --cached img/*; image-namer cache forget img
        then   git commit -m work; fails git grep overdue HEAD

        given  mkdir ../old; cp "$(command -v image-namer)" ../old; ../old/image-namer install; rm -r ../old; usual
        do     image-namer install; git commit -m work
        then   named_as_usual; test -x "$(git config image-namer.path)"

        given  usual; save; git rm -q img/IMG_1.png; save; put b.md Later; save
        run    image-namer audit
        hint   dead    a.md:1  img/IMG_1.png
        do     found=$(git log --format=%h --diff-filter=D -- img/IMG_1.png); git restore --source $found~ img/IMG_1.png
        then   as_before
        "#,
    );
}
