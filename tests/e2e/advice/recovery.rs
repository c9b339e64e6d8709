//! The advice of `undo`, `runs` and `trace`, and that after a run which has gone wrong.

use super::table::follow_all;

#[test]
fn an_undo_that_is_refused_works_as_advised() {
    follow_all(
        r#"
        given  usual; image-namer sync; save; git rm -q img/*
        run    image-namer undo
        hint   it is gone; restore it
        do     git restore --staged --worktree img; again
        then   as_before

        given  usual; image-namer sync; run_id 1 > ../first; image-namer mv img/* fox
        run    image-namer undo "$(cat ../first)"
        hint   first take back the run or the commit that has moved it; `image-namer runs` lists the runs made here
        do     image-namer undo "$(`runs` | grep -vFf ../first | cut -d' ' -f1)"; again
        then   as_before

        given  usual; image-namer sync; put pack.sh 'cp img/overdue-invoice-list.png "$HOME/out.png"'
        run    image-namer undo
        hint   use --force, and check that line afterwards
        do     again --force; edit pack.sh s/overdue-invoice-list/IMG_1/; sh pack.sh
        then   as_before; at 1 ../out.png

        given  usual; image-namer sync; put .gitattributes 'overdue-* filter=vault'
        run    image-namer undo
        hint   make the rule in .gitattributes match both names
        do     put .gitattributes '*.png filter=vault'; again
        then   as_before

        given  usual; image-namer mv img/IMG_1.png art/; rm -rf img; put img Text
        run    image-namer undo
        hint   move img away, then run
        do     mv img notes; `undo`
        then   as_before

        given  pic 1 old.png; save; image-namer tidy --apply; save; pic 2 old.png
        run    image-namer undo
        hint   rename that file with
        do     eval "$(echo '`mv`' | sed s/NAME/owl/)"; `undo`
        then   at 1 old.png; at 2 owl.png

        given  pic 1 old.png; pic 2 older.png; save; image-namer tidy --apply; image-namer undo --json > ../undo.json
        given  put a.md '![](old.png)'
        run    image-namer undo "$(sed -n 's/.*"run_id": *"\([^"]*\)".*/\1/p' ../undo.json)"
        hint   to remove those that are still not needed
        do     `tidy`
        then   shows a.md old.png; test ! -e older.png
        "#,
    );
}

#[test]
fn what_an_undo_says_to_do_next_works() {
    follow_all(
        r#"
        given  pic 1 old.png; pic 2 older.png; save; image-namer tidy --apply
        run    image-namer undo
        hint   To keep one for good, name it under `protect` in .image-namer.toml.
        do     echo "protect = ['old.png']" >> .image-namer.toml; image-namer tidy --apply
        then   at 1 old.png; test ! -e older.png

        given  usual; image-namer mv img art
        run    image-namer undo
        hint   redoes the run
        do     `undo`
        then   shows a.md art/IMG_1.png

        given  usual; image-namer sync
        run    image-namer undo
        hint   lets an image be named anew
        do     path=img/IMG_1.png; `cache forget`; image-namer sync
        then   named_as_usual

        given  usual; save; image-namer sync --all; save
        run    image-namer undo --forget
        hint   names them again
        do     `sync`
        then   named_as_usual

        given  usual; rm -rf .git; image-namer folder img --apply --update-refs
        run    image-namer undo --forget
        hint   names them again
        do     path=img; `folder` --apply --update-refs
        then   named_as_usual
        "#,
    );
}

#[test]
fn a_run_that_is_not_found_is_found_as_advised() {
    follow_all(
        r#"
        given  usual; image-namer sync
        run    image-namer undo latest
        hint   there is no run latest; see `image-namer runs`
        do     image-namer undo "$(`runs` | cut -d' ' -f1)"
        then   as_before

        given  usual; image-namer sync -n; image-namer sync
        run    image-namer undo 2
        hint   2 fits 2 runs; see `image-namer runs`
        do     image-namer undo "$(`runs` | grep '1 renamed' | cut -d' ' -f1)"
        then   as_before

        given  usual; image-namer sync -n; run_id 1 > ../preview; image-namer sync
        run    image-namer undo "$(cat ../preview)"
        hint   changed nothing here; see `image-namer runs`
        do     image-namer undo "$(`runs` | grep '1 renamed' | cut -d' ' -f1)"
        then   as_before

        given  usual; image-namer sync; run_id 1 > ../first; image-namer undo
        run    image-namer undo "$(cat ../first)"
        hint   is already undone; see `image-namer runs`
        do     `runs`
        then   printed '[undone]'; printed "[undoes $(cat ../first)]"

        given  usual; image-namer sync; save; git clone -q . ../clone
        run    image-namer -C ../clone undo
        hint   runs are kept in the clone or linked worktree that made them
        do     image-namer undo
        then   as_before

        given  usual
        run    image-namer trace
        hint   no run is saved here; a run is saved once it has an image to look at
        do     path=img; `folder` -q; again
        then   printed IMG_1.png

        given  usual; image-namer sync
        run    image-namer trace --image fox
        hint   `image-namer runs RUN` lists its images
        do     run=$(run_id 1); image-namer trace --image "$(`runs` | grep -o 'img/[^ ]*png' | head -1)"
        then   printed IMG_1.png
        "#,
    );
}

#[test]
fn a_damaged_record_is_out_of_the_way_once_it_is_deleted() {
    follow_all(
        r"
        given  usual; image-namer sync; put .image_namer/runs/2999.json {
        run    image-namer runs
        hint   2999.json is damaged
        hint   delete it
        do     rm .image_namer/runs/2999.json; again
        then   printed '1 renamed'; fails printed damaged

        given  usual; image-namer sync; put .image_namer/runs/2999.journal {
        run    image-namer undo
        hint   2999.journal is damaged; check `git status`, then delete it
        do     `git status`; rm .image_namer/runs/2999.journal; again
        then   as_before
        ",
    );
}

#[cfg(debug_assertions)]
#[test]
fn a_run_that_has_failed_or_was_killed_is_finished_as_advised() {
    follow_all(
        r"
        given  usual; touch .git/index.lock
        run    image-namer sync
        hint   index.lock
        do     rm .git/index.lock; again
        then   named_as_usual

        given  usual
        run    IMAGE_NAMER_FAULT=fail:4 image-namer sync
        hint   nothing was renamed; fix that, and run again
        do     image-namer sync
        then   named_as_usual

        given  usual
        run    IMAGE_NAMER_FAULT=fail:5,fail:6,fail:7 image-namer sync
        hint   the run is half done; fix that, and run `image-namer sync` to finish it
        do     `sync`
        then   named_as_usual; git diff --quiet

        given  usual; fails env IMAGE_NAMER_FAULT=kill:4 image-namer sync
        run    image-namer check
        hint   an earlier run was cut short or is still at work; `image-namer sync` finishes it
        do     `sync`
        then   named_as_usual; git diff --quiet; again

        given  usual; rm -rf .git; fails env IMAGE_NAMER_FAULT=kill:2 image-namer folder img --apply --update-refs
        run    image-namer doctor
        hint   or outside Git the same command again
        do     image-namer folder img --apply --update-refs
        then   named_as_usual; healthy Cache

        given  usual; fails env IMAGE_NAMER_FAULT=kill:4 image-namer sync; pic 2 img/IMG_1.png
        run    image-namer sync
        hint   both img/IMG_1.png and img/overdue-invoice-list.png exist; check the links to them
        do     edit a.md s/IMG_1/overdue-invoice-list/; git add a.md
        then   named_as_usual; no_warning; at 2 img/IMG_1.png

        given  pic 1 old.png; save; fails env IMAGE_NAMER_FAULT=kill:2 image-namer tidy --apply
        given  git commit -q --allow-empty -m later
        run    image-namer sync
        hint   HEAD has moved; check `git status`
        do     `git status`
        then   printed 'nothing to commit'; at 1 old.png; no_warning
        ",
    );
}

#[test]
fn a_picture_that_git_lacks_comes_back_as_advised() {
    follow_all(
        r#"
        given  usual; save; image-namer sync --all; put a.md Text; git add a.md; git rm -q --cached img/*
        run    image-namer sync
        hint   `git add` it if Git is to keep it
        do     `git add` img/overdue-invoice-list.png; save
        then   git show HEAD:img/overdue-invoice-list.png | cmp - ../1.png; no_warning

        needs  git lfs version
        given  git lfs install; git lfs track '*.png'; pic 1 old.png; save
        given  git init -q --bare ../origin; git remote add origin "file://$HOME/origin"; git push -qu origin main
        given  image-namer tidy --apply; save; rm -r .git/lfs/objects; mv ../origin ../away
        run    image-namer undo
        hint   fetch the commit that has it, and with Git LFS its content
        do     mv ../away ../origin; git lfs fetch origin HEAD~; again
        then   at 1 old.png
        "#,
    );
}

/// A run without a footprint is one of an earlier release.
#[test]
fn a_picture_that_an_earlier_release_may_have_lost_goes_in_or_out_as_advised() {
    follow_all(
        r#"
        given  usual; image-namer sync; save; git rm -q --cached img/*; git commit -qm lost
        given  rm .image_namer/runs/*.footprint .git/image-namer/pictures-checked
        run    image-namer sync
        hint   `git rm --cached` takes it out
        do     `git rm` img/overdue-invoice-list.png; again
        then   at 1 img/overdue-invoice-list.png; test -z "$(git ls-files img)"

        given  usual; image-namer sync; git rm -q --cached img/*; put a.md Text; git commit -qam lost
        given  rm .image_namer/runs/*.footprint .git/image-namer/pictures-checked
        run    image-namer sync
        hint   so `git add` it where it belongs
        do     `git add` img/overdue-invoice-list.png; save
        then   no_warning; git show HEAD:img/overdue-invoice-list.png | cmp - ../1.png

        given  usual; image-namer sync; save; git rm -q --cached img/*; git commit -qm private
        given  rm .image_namer/runs/*.footprint .git/image-namer/pictures-checked
        do     put .gitignore img/overdue-invoice-list.png; image-namer sync
        then   at 1 img/overdue-invoice-list.png; test -z "$(git ls-files img)"
        "#,
    );
}
