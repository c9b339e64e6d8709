//! What the commands advise when they refuse, or leave something out.

use super::table::follow_all;

#[test]
fn a_move_that_is_refused_works_as_advised() {
    follow_all(
        r#"
        given  usual
        run    image-namer mv img/IMG_1.png fox.jpg
        hint   keep the extension
        do     image-namer mv img/IMG_1.png fox.png
        then   shows a.md img/fox.png

        given  usual
        run    image-namer mv img/IMG_1.png "$(printf %0252d 0)"
        hint   no longer than 255 bytes
        do     image-namer mv img/IMG_1.png "$(printf %0251d 0).png"
        then   shows a.md "img/$(printf %0251d 0).png"

        given  usual
        run    image-namer mv img/IMG_1.png 'fox?'
        hint   leave out < > : " \ | ? *
        do     image-namer mv img/IMG_1.png fox
        then   shows a.md img/fox.png

        given  usual; pic 2 img/owl.png
        run    image-namer mv img/IMG_1.png owl
        hint   img/owl.png already exists; choose another name
        do     image-namer mv img/IMG_1.png fox
        then   shows a.md img/fox.png

        given  usual
        run    image-namer mv img/IMG_1.png IMG_1.png
        hint   ./NAME is in the working directory
        do     image-namer mv img/IMG_1.png ./IMG_1.png
        then   shows a.md IMG_1.png

        given  usual
        run    image-namer mv img .image_namer/
        hint   choose another folder
        do     image-namer mv img art/
        then   shows a.md art/img/IMG_1.png

        given  usual
        run    image-namer mv img img/old
        hint   choose a place outside it
        do     image-namer mv img old
        then   shows a.md old/IMG_1.png

        given  usual
        run    image-namer mv img img/IMG_1.png art/
        hint   name each once
        do     image-namer mv img art/
        then   shows a.md art/img/IMG_1.png

        given  usual
        run    image-namer mv a.md img docs
        hint   put a / at its end to have it created
        do     image-namer mv a.md img docs/
        then   shows docs/a.md docs/img/IMG_1.png

        given  usual
        run    image-namer mv img/IMG_2.png fox
        hint   there is no img/IMG_2.png; check the path
        do     image-namer mv img/IMG_1.png fox
        then   shows a.md img/fox.png
        "#,
    );
}

#[test]
fn symbolic_links_are_moved_as_advised() {
    follow_all(
        r"
        given  pic 1 img/red-fox.png; put a.md '![](img/red-fox.png)'; ln -s ../README.md img/README.md; save
        run    image-namer mv img art
        hint   use `git mv`, and then `image-namer sync` to fix the links
        do     `git mv` img art; `sync`
        then   shows a.md art/red-fox.png

        given  usual; ln -s img pictures; save
        run    image-namer mv pictures art
        hint   move it with `git mv`
        do     `git mv` pictures art; `audit`
        then   as_before; at 1 art/IMG_1.png

        given  usual; ln -s a.md index.md; save
        run    image-namer mv a.md b.md
        hint   the symbolic link index.md leads to a.md; use --force, and then correct that link
        do     again --force; ln -sf b.md index.md
        then   shows index.md img/IMG_1.png
        ",
    );
}

#[test]
fn an_image_that_is_left_out_is_taken_as_advised() {
    follow_all(
        r"
        given  usual; git reset -q; put .gitignore img
        run    image-namer sync img/IMG_1.png
        hint   Git ignores it; use `image-namer file PATH`
        do     path=img/IMG_1.png; `file` --update-refs --apply
        then   named_as_usual

        given  usual; git reset -q
        run    image-namer sync img
        hint   it is untracked; `git add` it
        do     `git add` img; again
        then   named_as_usual

        given  usual; pic 2 img/IMG_1.png; save; pic 1 img/IMG_1.png
        run    image-namer sync img
        hint   it is not staged; `git add` it, or use --all
        do     `git add` img; again
        do     again --all
        then   named_as_usual

        given  usual; save
        run    image-namer sync --since main img
        hint   it is unchanged; use --all
        do     image-namer sync --all img
        then   named_as_usual

        given  usual
        run    image-namer file img
        hint   img is a folder; use `image-namer folder img`
        do     `folder` --update-refs --apply
        then   named_as_usual

        given  usual
        run    image-namer file a.md
        hint   use a PNG, JPEG
        do     image-namer file img/IMG_1.png --update-refs --apply
        then   named_as_usual

        given  usual
        run    image-namer folder pictures
        hint   pictures is not a folder; check the path
        do     image-namer folder img --update-refs --apply
        then   named_as_usual
        ",
    );
}

#[test]
fn tidy_audit_and_reports_work_as_advised() {
    follow_all(
        r"
        given  pic 1 old.png; rm -rf .git
        run    image-namer tidy --apply
        hint   run `git init` and commit the files first, or list the unused ones with `image-namer audit`
        do     `git init` -q; save; again
        then   test ! -e old.png
        do     `audit`
        then   printed 'unused  old.png'

        given  pic 1 old.png; save; conflict 'put a.md theirs' 'put a.md ours'
        run    image-namer tidy --apply
        hint   resolve it first
        do     put a.md both; git add a.md; again
        then   test ! -e old.png

        given  pic 1 old.png; save
        run    image-namer tidy
        hint   Add --apply to do it.
        do     again --apply
        then   test ! -e old.png

        given  pic 1 old.png; save
        run    image-namer tidy --apply
        hint   brings everything back, after a commit too
        do     save; `undo`
        then   at 1 old.png

        given  pic 1 v1/fox.png; pic 1 v2/fox.png; put a.md '![](v1/fox.png) ![](v2/fox.png)'; save
        run    image-namer tidy
        hint   `image-namer audit` lists the copies
        do     `audit`
        then   printed 'v1/fox.png  =  v2/fox.png'

        given  pic 1 old.png; rm -rf .git
        run    image-namer audit --since main
        hint   --since needs a Git repository; leave it out
        do     image-namer audit
        then   printed 'unused  old.png'

        given  pic 1 favicon.png; put a.md '![](../outside.png)'
        run    image-namer audit
        hint   -v lists what is in doubt.
        do     again -v
        then   printed 'maybe used  favicon.png'; printed 'unjudged  a.md:1'

        given  pic 1 old.png; save
        run    image-namer tidy --report out/tidy.html
        hint   give a file in a folder that exists
        do     image-namer tidy --report ../tidy.html
        then   has ../tidy.html old.png

        given  pic 1 old.png; save
        run    image-namer tidy --report README.md
        hint   is not a report; choose another name
        do     image-namer tidy --report tidy.html
        then   has tidy.html old.png; has README.md '# Project'
        ",
    );
}

#[test]
fn a_file_that_apply_refuses_is_taken_once_it_is_corrected() {
    follow_all(
        r#"
        given  usual; put names.json ''
        run    image-namer apply names.json
        hint   holds no manifest; make one with
        do     `--json`; again
        then   named_as_usual

        given  usual; save; put names.json ''
        run    image-namer apply names.json
        hint   holds no manifest; make one with
        do     `sync`; again
        do     rm -rf .git; path=img; `folder`; again
        then   named_as_usual

        given  usual; mkdir ../desk; cp -R img a.md ../desk; image-namer folder ../desk -r --json > ../names.json
        run    image-namer apply ../names.json
        hint   and run both the dry run and `apply` there
        do     cd ../desk; image-namer folder . -r --json > names.json; image-namer apply names.json
        then   at 1 img/overdue-invoice-list.png; has a.md overdue; cd ../repo; as_before

        given  usual; cp -R img ..; image-namer mv ../img/IMG_1.png secret -n; image-namer runs 2 --json > ../names.json
        run    image-namer apply ../names.json
        hint   the paths of this dry run start at
        do     cd ../img; image-namer mv IMG_1.png secret -n --json | image-namer apply -
        then   at 1 secret.png; cd ../repo; as_before

        given  usual; put names.json '[]'
        run    image-namer apply names.json
        hint   has no list of `images`; make one with
        do     `--json`; again
        then   named_as_usual

        given  usual; image-namer sync --json > names.json; image-namer undo --forget
        run    image-namer apply names.json
        hint   a run that was applied; make one with
        do     `--json`; again
        then   named_as_usual

        given  usual; image-namer sync -n --json > names.json; pic 2 img/IMG_1.png; git add img
        run    image-namer apply names.json
        hint   make a new dry run
        do     image-namer sync -n --json > names.json; again
        then   at 2 img/overdue-invoice-list.png

        given  usual; put names.json '{"images": [{"path": "img/IMG_1.png", "new_path": "caf\0351"}]}'
        run    image-namer apply names.json
        hint   save it as UTF-8
        do     put names.json '{"images": [{"path": "img/IMG_1.png", "new_path": "café"}]}'; again
        then   at 1 img/café.png; image-namer audit

        given  usual; put names.json '{"images": [\n{"path": "img/IMG_1.png" "new_path": "fox"}]}'
        run    image-namer apply names.json
        hint   on line 2 column 25; correct that place
        do     edit names.json '2s/" "/", "/'; again
        then   shows a.md img/fox.png

        given  usual; put names.json '{"images": [{"path": "img/IMG_1.png", "new_path": ["fox"]}]}'
        run    image-namer apply names.json
        hint   must be text or null; correct this row
        do     edit names.json 's/\["fox"]/"fox"/'; again
        then   shows a.md img/fox.png

        given  usual; row='{"path": "img/IMG_1.png", "new_path": "fox"}'; put names.json "{\"images\": [\n$row,\n$row]}"
        run    image-namer apply names.json
        hint   it has several rows; keep one
        do     edit names.json 2d; again
        then   shows a.md img/fox.png

        given  usual; image-namer sync -n --json > dry.json; sed s,img/IMG_1,img/fox, dry.json > names.json
        run    image-namer apply names.json
        hint   leave `path` as the dry run wrote it
        do     edit names.json s,img/fox,img/IMG_1,; again
        then   named_as_usual

        given  usual; put names.json '{"images": [{"path": "img/IMG_1.png", "new_path": "/art/fox.png"}]}'
        run    image-namer apply names.json
        hint   give a path from its root, or null
        do     edit names.json s,/art,art,; again
        then   shows a.md art/fox.png
        do     edit names.json 's,"/art/fox.png",null,'; again
        then   as_before
        "#,
    );
}
