//! Trouble with `.image_namer`, and its upkeep.

use super::table::follow_all_after_paste;

#[test]
fn a_store_that_is_refused_is_put_right() {
    follow_all_after_paste(
        r#"
        given  mkdir ~/shared; ln -s ../shared .image_namer; save; mkdir sub; cd sub
        run    image-namer sync --all
        hint   an untracked link is followed
        do     `git rm`
        then   again; cd ..; named; test -d ~/shared/cache

        given  touch .image_namer
        run    image-namer sync
        hint   has to be a folder; move it away
        do     mv .image_namer ~

        given  image-namer cache warm; save; echo '<<<<<<<' >.image_namer/version
        run    image-namer sync --all --offline
        hint   restore it from Git, or delete it
        do     git restore .image_namer/version
        do     rm .image_namer/version

        given  mkdir .image_namer; touch .image_namer/cache
        run    image-namer doctor
        hint   make it a writable folder
        do     rm .image_namer/cache; mkdir .image_namer/cache
        then   healthy Cache; image-namer cache warm; image-namer sync --offline; named

        given  mkdir .image_namer; touch .image_namer/cache
        run    image-namer cache warm
        hint   answers are not being cached
        hint   check the path and run again
        do     rm .image_namer/cache
        then   again; ls .image_namer/cache/names/*.json

        given  IMAGE_NAMER_FAULT=kill:2 image-namer sync || true
        run    image-namer doctor
        hint   a run was cut short
        do     `sync`
        then   healthy Cache; named
        "#,
    );
}

#[test]
fn the_cache_is_pruned_shared_and_forgotten() {
    follow_all_after_paste(
        r#"
        given  image-namer cache warm; for entry in .image_namer/cache/analysis/*; do echo '{' >>$entry; done
        run    image-namer sync -n
        hint   ignoring the damaged line
        do     `cache verify` || true
        then   true
        says   line 2 is damaged

        given  image-namer cache warm; echo junk >.image_namer/cache/names/junk.json
        run    image-namer cache verify
        hint   runs ignore what is damaged
        do     `cache prune`
        then   again; image-namer sync --offline; named

        given  image-namer cache warm; echo junk >.image_namer/cache/names/junk.json
        run    image-namer doctor
        hint   `image-namer cache verify` lists them, and says how to remove them
        do     `cache verify` 2>&1 | grep 'cache prune'; image-namer cache prune
        then   healthy Cache

        given  mkdir ~/shared; ln -s ../shared .image_namer; image-namer cache warm
        given  echo junk >.image_namer/cache/names/junk.json
        run    image-namer cache verify
        hint   you can delete these files
        do     rm .image_namer/cache/names/junk.json
        then   again

        given  mkdir sub; cd sub
        run    image-namer cache warm
        hint   Commit them
        do     `git add`
        then   git ls-files ../.image_namer
        says   cache/names/

        given  mkdir ~/shared; ln -s ../shared .image_namer; image-namer cache warm --provider ollama
        run    image-namer cache prune "$@"
        hint   prune with --provider or --model
        do     again --provider ollama
        do     again --model gemma3:27b
        then   image-namer cache stats
        says   The cache is empty.

        given  mkdir ~/desk; cd ~/desk
        run    image-namer cache prune --older-than 90
        hint   run this in a repository
        do     cd ../repo
        then   again

        given  image-namer sync; save; conflict 'image-namer cache clear' 'sed -i.old s/}/,\"a\":1}/ .image_namer/cache/*/*n; rm .image_namer/cache/*/*.old'
        run    cat "$PROJECT/docs/cache.md"
        hint   Either side is sound, so `git add .image_namer` resolves it.
        do     `git add .image_namer`; git commit -m merge
        then   image-namer cache verify; image-namer check --all

        given  echo '.*' >.gitignore; image-namer cache warm
        run    image-namer doctor
        hint   take that rule out or make an exception to it
        do     rm .gitignore; `git add`
        do     echo '!.image_namer' >>.gitignore; `git add`
        then   healthy Cache; git ls-files .image_namer
        says   cache/names/

        given  rm -rf .git; image-namer file IMG_1.png --apply --update-refs
        given  echo "![Member invitation dialog]($(linked))" >page; mv page a.md
        run    image-namer cache forget overdue-invoice-list.png
        hint   The next run of `image-namer file` or `image-namer folder` gives new names.
        do     `file` overdue-invoice-list.png --apply --update-refs
        do     `folder` . --apply --update-refs
        then   named_as member-invitation-dialog.png
        "#,
    );
}
