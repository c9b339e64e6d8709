//! The warnings about links that are dead, or are about to be.

use super::table::follow_all;

#[test]
fn a_new_dead_link_shows_its_picture_once_the_warning_is_heeded() {
    follow_all(
        r#"
        given  pic 1 docs/img/login-form.png; save; put docs/a.md '![](pics/login-form.png)'; git add -A
        run    image-namer sync
        hint   did you mean img/login-form.png?
        do     put docs/a.md '![](img/login-form.png)'; git add -A
        then   shows docs/a.md docs/img/login-form.png; no_warning

        given  pic 1 img/login-form.png; put a.md '![](img/Login-Form.png)'; save
        run    image-namer audit
        hint   did you mean img/login-form.png?
        do     put a.md '![](img/login-form.png)'
        then   shows a.md img/login-form.png

        given  pic 1 img/login-form.png; put docs/a.md '![](img/login-form.png)'; save
        run    image-namer audit
        hint   did you mean ../img/login-form.png?
        do     put docs/a.md '![](../img/login-form.png)'
        then   shows docs/a.md img/login-form.png

        given  pic 1 docs/img/login-form.png; put docs/a.md '![](pics/login-form.png)'; save
        run    image-namer audit
        hint   did you mean img/login-form.png?
        do     put docs/a.md '![](img/login-form.png)'
        then   shows docs/a.md docs/img/login-form.png

        given  pic 1 img/login-form.png; save; put a.md '![](img/other.png)'; git add -A
        run    image-namer sync
        hint   a.md:1: there is no image at img/other.png; check the link
        do     put a.md '![](img/login-form.png)'; git add -A
        then   shows a.md img/login-form.png; no_warning

        given  pic 1 "$HOME/Desktop/shot.png"; put a.md "![Overdue invoice list](file://$HOME/Desktop/shot.png)"; git add -A
        run    image-namer sync
        hint   copy it into the repository, and link it there
        do     mkdir img; cp ~/Desktop/shot.png img/IMG_1.png; edit a.md 's,file:.*png,img/IMG_1.png,'; git add -A
        then   no_warning; named_as_usual

        given  usual; git rm -q --cached img/IMG_1.png
        run    image-namer sync
        hint   img/IMG_1.png is not tracked; `git add` it
        do     `git add` img/IMG_1.png
        then   no_warning; named_as_usual

        given  image-namer install; usual
        run    git commit -m page a.md
        hint   img/IMG_1.png is staged, but is not in this commit; commit it too
        do     git commit -m picture img/IMG_1.png
        then   git clone -q . ../clone; cd ../clone; named_as_usual

        given  put mkdocs.yml 'site_name: Site'; pic 1 art/a.png; save; put docs/a.md '![](../art/a.png)'; git add -A
        run    image-namer sync
        hint   MkDocs does not publish it at this path; check the built page
        do     image-namer mv art docs/
        then   shows docs/a.md docs/art/a.png; no_warning
        "#,
    );
}

#[test]
fn a_link_that_cannot_follow_a_move_is_put_right_by_hand() {
    follow_all(
        r#"
        given  usual; save; git rm -q img/IMG_1.png
        run    image-namer sync
        hint   a.md:1: img/IMG_1.png is deleted; take this link out, or restore the picture
        do     put a.md Text; git add a.md
        then   no_warning; image-namer audit
        do     git restore --staged --worktree img/IMG_1.png
        then   no_warning; as_before

        given  pic 1 img/a.png; put docs/a.md '![](img/a.png)'; save; git mv img art
        run    image-namer sync
        hint   docs/a.md:1: img/a.png no longer leads to art/a.png; change this link yourself
        do     put docs/a.md '![](../art/a.png)'; git add -A
        then   no_warning; shows docs/a.md art/a.png

        given  pic 1 img/a.png; put pack.sh 'cp img/a.png "$HOME/out.png"'; save; git mv img art
        run    image-namer sync
        hint   pack.sh:1: img/a.png has moved; check this mention of
        do     edit pack.sh s/img/art/; git add -A; sh pack.sh
        then   at 1 ../out.png; no_warning

        given  pic 1 img/a.png; put build.yml 'output: img/a.png'; save; git mv img art
        run    image-namer sync
        hint   build.yml:1: img/a.png has moved; check this mention of art/a.png
        do     put build.yml 'output: art/a.png'; git add -A
        then   no_warning; shows build.yml art/a.png

        given  put mkdocs.yml 'site_name: Site'; pic 1 docs/a.png; put docs/a.md '![](a.png)'; save; git mv docs/a.png .
        run    image-namer sync
        hint   MkDocs may not publish a.png at ../a.png; check the built page
        do     image-namer mv a.png docs/img/
        then   no_warning; shows docs/a.md docs/img/a.png

        given  usual
        run    image-namer folder img
        hint   the link to it will break; --update-refs fixes links
        hint   Add --apply to do it.
        do     again --update-refs --apply
        then   named_as_usual

        given  usual
        run    image-namer folder img --apply
        hint   and run it again with --update-refs
        do     `undo`; again --update-refs
        then   named_as_usual
        "#,
    );
}

#[test]
fn a_link_that_shows_another_picture_now_gets_its_own_back() {
    follow_all(
        r#"
        given  pic 1 fox.png; pic 2 owl.png; put a.md '![](fox.png)'; save; git mv fox.png red-fox.png; git mv owl.png fox.png
        run    image-namer sync
        hint   fox.png is another picture now, and the one that it showed is red-fox.png; check the link
        do     put a.md '![](red-fox.png)'; git add -A
        then   no_warning; shows a.md red-fox.png

        given  pic 1 fox.png; put a.md '![](fox.png)\n![](image.png)'; pic 3 image.png; save
        given  pic 2 docs/image.png; git mv a.md docs; git add -A; echo "protect = ['*.png']" >> .image-namer.toml
        run    image-namer sync
        hint   image.png showed image.png, and shows docs/image.png now; check the link
        do     edit docs/a.md 's,(image,(../image,'; git add -A
        then   no_warning; shows docs/a.md fox.png; at 3 image.png

        given  put .obsidian/app.json {}; pic 1 b/fox.png; pic 2 c/fox.png; put b/a.md '![[fox.png]]'; save; git rm b/fox.png
        run    image-namer sync
        hint   b/fox.png is deleted, so this link shows c/fox.png now; check it
        do     git restore --staged --worktree b/fox.png
        then   no_warning; shows b/a.md b/fox.png

        given  put .obsidian/app.json {}; pic 1 b/fox.png; pic 2 c/fox.png; put a.md '![[fox.png]]'; save
        given  git mv b/fox.png b/red-fox.png
        run    image-namer sync
        hint   fox.png may have lost its picture in this change; check the link
        do     put a.md '![[red-fox.png]]'; git add -A
        then   no_warning; shows a.md b/red-fox.png

        given  image-namer install; pic 1 image.png; put a.md '![Overdue invoice list](image.png)'; save
        given  pic 2 image.png; put a.md '![Overdue invoice list](image.png)\n\n![Harbour at dusk](image.png)'; git add -A
        run    image-namer sync
        hint   a.md:1: image.png is a new picture; if an editor has brought this link back, it meant overdue-invoice-list.png
        do     edit a.md '1s/(.*)/(overdue-invoice-list.png)/'; git add -A
        then   no_warning; shows a.md overdue-invoice-list.png
        "#,
    );
}
