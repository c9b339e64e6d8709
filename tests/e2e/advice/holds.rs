//! The remedies for images that are held.

use super::table::follow_all;
use super::*;

#[test]
fn a_hold_by_the_state_of_a_file_ends_once_that_is_put_right() {
    follow_all(
        r#"
        needs  touch "$(printf 'caf\351')"
        given  pic 1 "$(printf 'caf\351.png')"; save
        run    image-namer sync --all --policy rubric
        hint   rename it with `git mv`
        do     `git mv` caf*.png cafe-menu.png; again
        then   at 1 cafe-menu.png; fails printed held

        given  usual; save; conflict 'pic 2 img/IMG_1.png' 'pic 3 img/IMG_1.png'
        run    image-namer mv img/IMG_1.png fox
        hint   resolve the conflict first
        do     pic 1 img/IMG_1.png; git add img; again
        then   shows a.md img/fox.png

        given  usual; save; conflict 'echo theirs >> a.md' 'echo ours >> a.md'
        run    image-namer sync --all
        hint   a.md:1: it has an unresolved conflict
        hint   resolve the conflict first
        do     git checkout --ours a.md; git add a.md; again
        then   named_as_usual

        given  pic 1 art/fox.png; ln -s art/fox.png link.png; put a.md '![](link.png)'; save
        run    image-namer mv link.png vixen
        hint   rename it with `git mv`, and change its links yourself
        do     `git mv` link.png vixen.png; put a.md '![](vixen.png)'
        then   shows a.md vixen.png

        given  pic 1 fox.png; ln -s fox.png link.png; put a.md '![](link.png)'; save
        run    image-namer mv fox.png vixen
        hint   use --force, and then correct that link
        do     again --force; ln -sf vixen.png link.png
        then   shows a.md link.png; at 1 vixen.png

        given  usual; put secret.md '\0GITCRYPT\0'; git add -A
        run    image-namer sync
        hint   unlock that file, or use --force
        do     put secret.md Text; git add -A; again
        do     again --force
        then   named_as_usual

        given  usual; chmod 555 img
        run    image-namer sync
        hint   make the folder writable
        do     chmod u+w img; again
        then   named_as_usual

        given  usual; put docs/b.md '![](../img/IMG_1.png)'; git add docs; chmod 555 docs
        run    image-namer sync
        hint   docs/b.md:1: its folder is read-only
        hint   make the folder writable
        do     chmod u+w docs; again
        then   named_as_usual; has docs/b.md overdue

        needs  git lfs version
        given  git lfs install; git lfs track big.md; usual; cp a.md big.md; save
        given  git init -q --bare ../origin; git remote add origin "file://$HOME/origin"; git push -qu origin main
        given  rm -r big.md .git/lfs/objects; GIT_LFS_SKIP_SMUDGE=1 git checkout big.md
        given  pic 2 IMG_2.png; put b.md '![Harbour at dusk](IMG_2.png)'; git add IMG_2.png b.md
        run    image-namer sync
        hint   fetch that file with `git lfs install` and `git lfs pull`, or use --force
        do     `git lfs install`; `git lfs pull`; again
        do     again --force
        then   at 2 harbour-at-dusk.png; has b.md harbour-at-dusk.png
        "#,
    );
}

#[test]
fn an_image_that_changes_while_it_is_named_is_renamed_by_the_next_run() {
    let repo = Repo::staged();
    let editor = repo.clone();
    repo.model.on_chat(move |request, _| {
        editor.stage(OLD, png(2));
        request.name(STEM)
    });
    repo.namer("sync").exits(0).says("it has changed since it was named").says("run again");
    repo.namer("sync").exits(0);
    assert_eq!(repo.path_of(&png(2)), format!("docs/img/{STEM}.png"));
}

#[test]
fn a_hold_by_a_rule_ends_with_the_rule_or_with_force() {
    follow_all(
        r#"
        given  put .gitattributes 'IMG_*.png filter=vault'; usual
        run    image-namer sync
        hint   make the rule in .gitattributes match both names, such as with *.png
        do     put .gitattributes '*.png filter=vault'; again
        then   named_as_usual

        given  put .gitattributes 'IMG_*.png export-ignore'; usual
        run    image-namer sync
        hint   make the rule in .gitattributes match both names, or use --force
        do     put .gitattributes '*.png export-ignore'; again
        do     again --force
        then   named_as_usual

        given  put .gitignore '*.png\n!IMG_*.png'; usual
        run    image-namer sync
        hint   make the rule in .gitignore match both names, or use --force
        do     put .gitignore '*.png\n!img/*.png'; again
        do     again --force
        then   named_as_usual; git ls-files --error-unmatch img/overdue-invoice-list.png

        given  echo "protect = ['img/**']" >> .image-namer.toml; usual
        run    image-namer sync
        hint   take it out of `protect`, or use --force
        do     edit .image-namer.toml 's/\[.*]/[]/'; again
        do     again --force
        then   named_as_usual

        given  pic 1 favicon.png; save
        run    image-namer mv favicon.png red-fox
        hint   use --force if nothing relies on the name
        do     again --force
        then   at 1 red-fox.png

        given  put hugo.toml "title = 'Site'"; pic 1 content/p/IMG_1.png; put content/p/index.md '![Book cover](IMG_1.png)'
        run    git add -A; image-namer sync
        hint   choose a name with `image-namer mv`, or use --force
        do     `mv` content/p/IMG_1.png book-cover
        do     again --force
        then   shows content/p/index.md content/p/book-cover.png

        given  pic 1 img/frame1.png; git add img
        run    image-namer sync
        hint   link it from a page, or use --force if no script uses it
        do     put a.md '![Overdue invoice list](img/frame1.png)'; again
        then   named_as_usual

        given  put drawing1.svg '<svg><title>Login flow chart</title></svg>'; git add -A
        run    image-namer sync
        hint   link it from a page, or use --force if no script uses it
        do     again --force
        then   test -f login-flow-chart.svg
        "#,
    );
}

#[test]
fn a_hold_by_the_new_path_ends_with_another_path() {
    follow_all(
        r"
        given  usual; pic 2 img/fox.png
        run    image-namer mv img/IMG_1.png Fox
        hint   choose another name, or move that file away first
        do     image-namer mv img/IMG_1.png red-fox
        then   shows a.md img/red-fox.png
        do     image-namer mv img/fox.png owl; again
        then   shows a.md img/Fox.png; at 2 img/owl.png

        given  usual
        run    image-namer mv img/IMG_1.png README.md/
        hint   choose another folder
        do     image-namer mv img/IMG_1.png art/
        then   shows a.md art/IMG_1.png

        given  usual
        run    image-namer mv img/IMG_1.png img_1
        hint   rename it in two steps, through another name
        do     image-namer mv img/IMG_1.png step; image-namer mv img/step.png img_1
        then   shows a.md img/img_1.png

        given  put mkdocs.yml 'site_name: Site'; pic 1 docs/a.png; put docs/a.md '![](a.png)'; save
        run    image-namer mv docs/a.png art/
        hint   choose a folder near the page, or use --force and check the built page
        do     image-namer mv docs/a.png docs/art/
        then   shows docs/a.md docs/art/a.png
        do     again --force
        then   at 1 art/a.png; has docs/a.md ../art/a.png; printed 'so check the built page'

        given  pic 1 img/a.png; put a.adoc ':imagesdir: img\n\nSee image:a.png[] here.'; save
        run    image-namer mv img/a.png art/red--fox
        hint   keep to its folder and to letters, digits and single hyphens, or use --force and change that line yourself
        do     image-namer mv img/a.png red-fox-2
        then   shows a.adoc img/red-fox-2.png
        do     again --force; edit a.adoc 's|a.png|../art/red--fox.png|'
        then   shows a.adoc art/red--fox.png; printed 'a.adoc:3: a.png is renamed'; printed 'change the link yourself'
        ",
    );
}

#[test]
fn a_family_moves_together_or_is_parted_by_force() {
    follow_all(
        r#"
        given  usual; put img/IMG_1.py 'plot()'; save
        run    image-namer sync --all
        hint   rename these files together with `git mv` and let `image-namer sync` fix the links, or use --force if they are unrelated
        do     `git mv` img/IMG_1.png img/red-fox.png; `git mv` img/IMG_1.py img/red-fox.py; `sync`
        then   shows a.md img/red-fox.png
        do     again --force
        then   named_as_usual; test -f img/IMG_1.py

        given  usual; pic 2 img/IMG_1@2x.png; save
        run    image-namer mv img/IMG_1@2x.png fox
        hint   move that image, and this file follows; --force moves it alone
        do     image-namer mv img/IMG_1.png fox
        then   shows a.md img/fox.png; at 2 img/fox@2x.png
        do     again --force
        then   as_before; at 2 img/fox.png

        given  usual; pic 3 img/IMG_1.png; pic 2 img/IMG_1@2x.png; save; usual
        run    image-namer sync
        hint   `image-namer sync --all PATH` renames them together
        do     path=img/IMG_1.png; `sync --all`
        do     path=img; `sync --all`
        then   named_as_usual; at 2 img/overdue-invoice-list@2x.png

        given  echo "protect = ['**/*@2x.png']" >> .image-namer.toml; pic 2 img/IMG_1@2x.png; usual
        run    image-namer sync
        hint   would be renamed too, but protected
        hint   take it out of `protect`, or use --force
        do     put .image-namer.toml 'ocr = false'; again
        do     again --force
        then   named_as_usual; at 2 img/overdue-invoice-list@2x.png
        "#,
    );
}

#[test]
fn a_hold_by_a_line_ends_with_a_change_of_that_line() {
    follow_all(
        r#"
        given  usual; put img/b.md '![](IMG_1.png)'
        run    image-namer folder img --apply --update-refs --refs-root img
        hint   widen --refs-root, or use --force
        do     image-namer folder img --apply --update-refs --refs-root .
        then   named_as_usual
        do     again --force
        then   at 1 img/overdue-invoice-list.png; has img/b.md overdue; has a.md IMG_1.png; printed 'is outside --refs-root; change it'

        given  usual; put pack.sh 'cp img/IMG_*.png out'
        run    image-namer sync
        hint   widen the pattern, or use --force
        do     put pack.sh 'cp img/*.png out'; again
        do     again --force
        then   named_as_usual

        given  usual; put pack.sh 'cp img/IMG_1.png "$HOME/out.png"'
        run    image-namer sync
        hint   pack.sh:1
        hint   use --force, and check that line afterwards
        do     again --force; edit pack.sh s/IMG_1/overdue-invoice-list/; sh pack.sh
        then   named_as_usual; at 1 ../out.png; printed 'pack.sh:1: IMG_1.png is renamed; check this mention of it'

        given  pic 1 img/a.png; put docs/a.md '![](img/a.png)'; save
        run    image-namer mv img/a.png art/
        hint   docs/a.md:1: cannot tell from which folder
        hint   use --force, and check that line afterwards
        do     again --force; edit docs/a.md s,img,../art,
        then   shows docs/a.md art/a.png; printed 'docs/a.md:1: a.png is moved; this link cannot be updated safely'

        given  put .obsidian/app.json {}; pic 1 img/a.png; pic 2 other/b.png; put a.md '![[a.png]]'; save
        run    image-namer mv img/a.png b
        hint   a.md:1: this link would lead to another picture
        hint   use --force, and check that line afterwards
        do     again --force; put a.md '![[img/b.png]]'
        then   shows a.md img/b.png

        given  usual; put pack.py "glob('img/*.png')"; save
        run    image-namer mv img/IMG_1.png art/
        hint   pack.py:1: `img/*.png` takes in the pictures of its old folder
        hint   use --force, and change that line
        do     again --force; edit pack.py s/img/art/
        then   shows a.md art/IMG_1.png

        given  put img/a.svg '<?xml-stylesheet href="s.css"?><svg/>'; put img/s.css ''; save
        run    image-namer mv img/a.svg art/
        hint   its own link to s.css would break
        hint   use --force, and change that line
        do     again --force; edit art/a.svg s,s.css,../img/s.css,
        then   has art/a.svg ../img/s.css; test ! -e img/a.svg
        "#,
    );
}
