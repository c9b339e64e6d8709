//! Pictures that cannot be read, or that nothing names.

use super::table::follow_all_after_paste;

#[test]
fn a_picture_without_a_name_gets_one() {
    follow_all_after_paste(
        r#"
        given  undescribed; cp ~/large.png IMG_1.png; git add -A
        run    PATH=~/bare image-namer sync
        hint   add alt text or a caption, or install Tesseract, or use a vision model
        do     printf '![](IMG_1.png)\n*Figure 1: Quarterly revenue report*\n' >a.md; git add a.md
        do     cp ~/tesseract ~/bare
        do     export LLM_PROVIDER=ollama

        given  undescribed; cp ~/large.png IMG_1.png; git add -A; cp ~/tesseract ~/programs; rm ~/tessdata/*
        run    image-namer sync
        hint   Tesseract did not read it
        hint   Tesseract could not read a picture (Error opening data file); see `image-namer doctor`
        do     `doctor`
        then   true
        says   install its English data

        given  undescribed; cp ~/large.png IMG_1.png; git add -A; cp ~/tesseract ~/programs
        given  mv ~/tessdata ~/elsewhere; image-namer sync
        run    image-namer doctor
        hint   install its English data (tesseract-ocr-eng on Debian), or correct TESSDATA_PREFIX
        do     cp -R ~/elsewhere ~/tessdata
        do     export TESSDATA_PREFIX=~/elsewhere
        then   healthy Tesseract; image-namer sync; named_as quarterly-revenue-report.png

        run    PATH=~/bare image-namer doctor
        hint   install tesseract-ocr (Debian) or tesseract (Homebrew)
        do     cp ~/tesseract ~/bare
        then   again | grep '^ok  *Tesseract'

        given  git rm -qf a.md
        run    image-namer sync
        hint   no page shows it
        hint   or use a vision model
        do     export LLM_PROVIDER=ollama
        then   again; test -e red-circle.png

        given  undescribed; echo 200 An image. >~/trouble
        run    image-namer sync --provider ollama --model tiny
        hint   neither the model nor any text says what is in it; add alt text or a caption
        do     echo '![Overdue invoice list](IMG_1.png)' >a.md; git add a.md

        given  git rm -qf IMG_1.png; printf '\0\0\0\030ftypavif\0\0\0\0avifmif1' >IMG_1.avif
        given  echo '![](IMG_1.avif)' >a.md; git add -A
        run    image-namer sync --provider ollama
        hint   its pixels were not read, and nothing else says what is in it; add alt text or a caption
        do     echo '![Overdue invoice list](IMG_1.avif)' >a.md; git add a.md
        then   again; named_as overdue-invoice-list.avif
        "#,
    );
}

#[test]
fn a_file_that_cannot_be_read_stops_failing() {
    follow_all_after_paste(
        r#"
        given  echo '<html>404</html>' >IMG_1.png; git add -A
        run    image-namer sync
        hint   replace or remove it, or add it to `exclude`
        do     cp ~/2.png IMG_1.png; git add IMG_1.png
        do     git rm -f IMG_1.png
        do     setting 'exclude = ["IMG_1.png"]'
        then   again

        given  head -c 900 ~/large.png >IMG_1.png; git add -A
        run    image-namer sync --provider ollama
        hint   save it again
        do     cp ~/large.png IMG_1.png; git add IMG_1.png

        given  printf 'GIF89a\140\352\140\352\200\0\0\0\0\0\0\0\0,\0\0\0\0\1\0\1\0\0\2\2D\1\0;' >IMG_1.png; git add -A
        run    image-namer sync --provider ollama
        hint   60000×60000 pixels
        hint   name it with `image-namer mv`
        do     `mv` IMG_1.png world-map
        then   again; named_as world-map.png

        given  dd if=/dev/null of=IMG_2.png bs=1048576 seek=129
        run    image-namer folder . --apply --update-refs
        hint   larger than 128 MiB; exclude it
        do     setting 'exclude = ["IMG_2.png"]'

        given  dd if=/dev/null of=IMG_1.png bs=1048576 seek=129
        run    image-namer folder . --apply --update-refs
        hint   or name it with `image-namer mv`
        do     `mv` IMG_1.png world-map
        then   named_as world-map.png
        "#,
    );
}

#[test]
fn a_pointer_gets_its_content_from_git_lfs() {
    if crate::Repo::new().run("git", &["lfs", "version"]).code != 0 {
        return crate::skipped("Git LFS is not installed");
    }
    follow_all_after_paste(
        r#"
        given  git lfs install; git lfs track '*.png'; git add --renormalize .; save
        given  GIT_LFS_SKIP_SMUDGE=1 git clone -q "file://$PWD" ../clone; cd ../clone; export GIT_LFS_SKIP_SMUDGE=1
        run    image-namer sync --all --provider ollama
        hint   a Git LFS pointer without its content
        do     `git lfs install`; `git lfs pull`
        "#,
    );
}
