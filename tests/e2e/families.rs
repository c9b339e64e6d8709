//! Files that share a name move together, in one run and one undo.

use crate::STEM;
use crate::support::{Repo, png};

/// A commit of these pictures, each with bytes of its own, and these other files.
pub(crate) fn committed(pictures: &[&str], texts: &[(&str, &str)]) -> Repo {
    let repo = Repo::new();
    repo.always_names(STEM);
    pictures.iter().zip(1..).for_each(|(path, seed)| _ = repo.write(path, png(seed)));
    texts.iter().for_each(|(path, text)| _ = repo.write(path, text));
    repo.git(&["add", "-A"]);
    repo.commit_staged();
    repo
}

/// Where the first `count` pictures are, with `@` for the model's stem.
pub(crate) fn places(repo: &Repo, count: usize) -> Vec<String> {
    (1..=count as u64).map(|seed| repo.path_of(&png(seed)).replace(STEM, "@")).collect()
}

#[test]
fn each_relative_keeps_its_mark_and_a_second_run_does_nothing() {
    let family = [
        ("img/IMG_1001.png", "img/@.png"),
        ("img/IMG_1001@2x.png", "img/@@2x.png"),
        ("img/IMG_1001.fr.png", "img/@.fr.png"),
        ("img/es_MX/IMG_1001.png", "img/es_MX/@.png"),
        ("img/IMG_1001-dark@2x.png", "img/@-dark@2x.png"),
        ("img/thumb_IMG_1001.png", "img/thumb_@.png"),
        ("img/IMG_1001-edited.png", "img/@-edited.png"),
        ("img/IMG_1001.png.webp", "img/@.png.webp"),
        ("img/IMG_1001.MOV", "img/@.MOV"),
        ("img/IMG_1001.MOV.json", "img/@.MOV.json"),
        ("img/IMG_1001.fr.png.meta", "img/@.fr.png.meta"),
    ];
    let page = "<img src=\"img/IMG_1001.png\" srcset=\"img/IMG_1001@2x.png 2x\">\n";
    let repo = committed(&family.map(|(old, _)| old), &[("a.md", page)]);
    repo.namer("sync --all --policy rubric").exits(0);
    assert_eq!(places(&repo, family.len()), family.map(|(_, new)| new));
    assert_eq!((repo.read("a.md"), repo.model.chats().len()), (page.replace("IMG_1001", STEM), 1));
    let status = repo.status();
    for again in ["sync --all --policy rubric", "sync"] {
        repo.namer(again).exits(0);
        assert_eq!((repo.status(), repo.model.chats().len()), (status.clone(), 1));
    }
    repo.namer("undo").exits(0);
    assert_eq!(
        (places(&repo, family.len()), repo.read("a.md")),
        (family.map(|(old, _)| old.to_owned()).into(), page.into())
    );
}

#[test]
fn twins_without_an_original_both_keep_their_marks() {
    let page = "![](IMG_1-light.png#gh-light-mode-only) ![](IMG_1-dark.png#gh-dark-mode-only)\n";
    let repo = committed(&["IMG_1-light.png", "IMG_1-dark.png"], &[("a.md", page)]);
    for _ in 0..2 {
        repo.namer("sync --all --policy rubric").exits(0);
        assert_eq!(places(&repo, 2), ["@-light.png", "@-dark.png"]);
    }
}

#[test]
fn a_namesake_by_chance_is_no_relative() {
    for stray in ["src/image.png", "image.jpg", "image-login.png", "no-image.png", "image-16.png"] {
        let repo = committed(&["image.png", stray], &[("a.md", "![](image.png)\n")]);
        repo.namer("sync --all image.png").exits(0);
        assert_eq!(places(&repo, 2), ["@.png", stray]);
    }
}

#[test]
fn what_holds_a_relative_holds_the_family() {
    for (file, text, reason) in [
        ("build.sh", "cp img/IMG_1.fr.png out/\n", "would be renamed too, but build.sh:1"),
        (".image-namer.toml", "protect = ['*.fr.png']\n", "but protected"),
        (".image-namer.toml", "exclude = ['*.fr.png']\n", "this run does not include"),
        ("img/IMG_1.png.md", "A page\n", "img/IMG_1.png.md belongs with it"),
        ("img/IMG_1.py", "plot()\n", "img/IMG_1.py belongs with it"),
    ] {
        let pictures = ["img/IMG_1.png", "img/IMG_1.fr.png"];
        let repo = committed(&pictures, &[("a.md", "![](img/IMG_1.png)\n"), (file, text)]);
        repo.namer("sync --all").exits(0).says(reason);
        assert_eq!(places(&repo, 2), pictures);
    }
}

#[test]
fn a_commit_renames_no_translation_that_it_has_not_touched() {
    let repo = committed(&["img/fr/IMG_1.png"], &[]);
    repo.stage("img/IMG_1.png", png(2))
        .stage("a.md", "![](img/IMG_1.png)\n")
        .namer("sync")
        .exits(0)
        .says("this run does not include");
    assert_eq!(places(&repo, 2), ["img/fr/IMG_1.png", "img/IMG_1.png"]);
    repo.namer("sync --all img/IMG_1.png").exits(0);
    assert_eq!(places(&repo, 2), ["img/fr/@.png", "img/@.png"]);
}

#[test]
fn a_file_that_stands_in_for_a_linked_name_is_held() {
    for (image, page, text) in [
        ("content/a/IMG_1.de.png", "content/a/index.de.md", "![](IMG_1.png)\n"),
        ("ui/IMG_1@2x.png", "ui/app.js", "require('./IMG_1.png')\n"),
    ] {
        let repo = committed(&[image, "content/b/IMG_1.png"], &[("hugo.toml", ""), (page, text)]);
        repo.namer("sync --all --policy rubric").exits(0).says(&format!("{page}:1"));
        assert_eq!((places(&repo, 1), repo.read(page)), (vec![image.to_owned()], text.to_owned()));
    }
}

#[test]
fn a_new_name_gains_no_relative() {
    let repo = committed(&["IMG_1.png", &format!("{STEM}.de.png")], &[("a.md", "![](IMG_1.png)\n")]);
    repo.namer("sync --all IMG_1.png").exits(0);
    assert_eq!(places(&repo, 2), ["@-2.png", "@.de.png"]);
}

#[test]
fn mv_takes_the_family_along_and_no_relative_alone() {
    let repo = committed(&["img/a.png", "img/de/a.png", "img/a@2x.png"], &[("a.md", "![](img/a.png)\n")]);
    assert_ne!(repo.namer("mv img/a@2x.png b").says("it is named after img/a.png").code, 0);
    repo.namer("mv img/a.png art/b.png").exits(0);
    assert_eq!(places(&repo, 3), ["art/b.png", "art/de/b.png", "art/b@2x.png"]);
    repo.namer("mv art/b.png art/b@2x.png img/").exits(0);
    assert_eq!(places(&repo, 3), ["img/b.png", "img/de/b.png", "img/b@2x.png"]);
}

#[cfg(debug_assertions)]
#[test]
fn a_run_that_is_killed_is_finished_for_the_whole_family() {
    for step in 1..8 {
        let sidecar = ("IMG_1.png.import", "source_file=\"./IMG_1.png\"\n");
        let repo =
            committed(&["IMG_1.png", "IMG_1@2x.png"], &[("a.md", "![](IMG_1.png) ![](IMG_1@2x.png)\n"), sidecar]);
        repo.with("IMAGE_NAMER_FAULT", &format!("kill:{step}")).namer("sync --all");
        repo.namer("sync --all").exits(0);
        assert_eq!(places(&repo, 2), ["@.png", "@@2x.png"]);
        assert_eq!(repo.read("a.md"), format!("![]({STEM}.png) ![]({STEM}@2x.png)\n"));
        assert_eq!(repo.read(&format!("{STEM}.png.import")), sidecar.1.replace("IMG_1", STEM), "{step}");
    }
}

#[test]
fn a_name_that_a_program_derives_moves_with_its_original() {
    let texts = [("a.md", "![](img/photo.png) ![](img/photo_crop.png)\n"), ("a.js", "show(`${base}_crop.png`)\n")];
    let repo = committed(&["img/photo.png", "img/photo_crop.png", "img/IMG_1001_crop.png"], &texts);
    repo.namer("sync --all --policy rubric").exits(0);
    assert_eq!(places(&repo, 3), ["img/@.png", "img/@_crop.png", "img/IMG_1001_crop.png"]);
    assert_ne!(repo.namer("mv img/IMG_1001_crop.png other_crop").says("a.js:1").code, 0);
}

#[test]
fn a_short_stem_is_not_found_in_a_mark_and_data_is_no_sidecar() {
    let repo = committed(&["t.png", "thumb_t.png", "run-2024.png"], &[("run-2024.json", "{}")]);
    repo.namer("mv t.png login").exits(0);
    assert_ne!(repo.namer("mv run-2024.png chart").says("run-2024.json belongs with it").code, 0);
    assert_eq!(places(&repo, 3), ["login.png", "thumb_login.png", "run-2024.png"]);
    let repo = committed(&["waves.sketch.png"], &[("waves.sketch.js", "")]);
    assert_ne!(repo.namer("mv waves.sketch.png sea.png").says("waves.sketch.js belongs with it").code, 0);
}

#[test]
fn apply_says_when_a_relative_does_not_get_the_name_in_its_row() {
    let repo = committed(&["IMG_1.png", "IMG_1@2x.png"], &[("a.md", "![](IMG_1.png)\n")]);
    let edited = repo.namer("sync --all --dry-run --json").exits(0).stdout.replace(&format!("{STEM}@2x"), "other@2x");
    repo.write(".git/plan.json", edited).namer("apply .git/plan.json").exits(0).says("and not to other@2x.png");
    assert_eq!(places(&repo, 2), ["@.png", "@@2x.png"]);
}

#[test]
fn a_relative_follows_the_original_of_its_own_kind() {
    let pictures = ["a.png", "a.de.png", "a.jpg", "a.webp", "a@2x.webp", "fr/a.jpg"];
    let repo = committed(&pictures, &[("p.md", "![](a.png) ![](a.jpg) ![](a.webp)\n")]);
    for (old, new) in [("a.jpg", "b"), ("a.png", "c"), ("a.webp", "d")] {
        repo.namer(&format!("mv {old} {new}")).exits(0);
    }
    assert_eq!(places(&repo, 6), ["c.png", "c.de.png", "b.jpg", "d.webp", "d@2x.webp", "fr/b.jpg"]);
}

#[test]
fn a_source_that_a_code_block_includes_holds_its_picture() {
    let page = ("a.md", "![](IMG_1.png)\n\n```\n{{#include IMG_1.dot}}\n```\n");
    committed(&["IMG_1.png"], &[page, ("IMG_1.dot", "")]).namer("sync --all").exits(0).says("1 held");
}

#[test]
fn a_companion_is_parted_neither_from_the_others_nor_from_its_build() {
    for (texts, is_held) in [
        (&[("x/IMG_1.CR2", ""), ("x/IMG_1.xmp", "<a RawFileName=\"IMG_1.CR2\"/>")][..], true),
        (&[("x/IMG_1.dot", ""), ("x/Makefile", "FIGURES = IMG_1 flow\n")], true),
        (&[("x/IMG_1.dot", "digraph IMG_1 {}\n")], false),
        (&[("x/IMG_1.mp4", ""), ("b.md", "[Film](x/IMG_1.mp4)\n"), ("a.sh", "make IMG_1 all\n")], false),
        (&[("x/IMG_1.raw.csv", "")], false),
    ] {
        let repo = committed(&["x/IMG_1.png"], &[texts, &[("a.md", "![](x/IMG_1.png)\n")]].concat());
        repo.namer("sync --all").exits(0).says(if is_held { "1 held" } else { "1 renamed" });
    }
}

#[test]
fn a_change_of_the_mark_alone_moves_no_twin() {
    let repo = committed(&["logo.png", "logo-dark.png", "logo-dark.png.meta"], &[("a.md", "![](logo.png)\n")]);
    repo.namer("mv logo.png logo-light").exits(0);
    assert_eq!(places(&repo, 3), ["logo-light.png", "logo-dark.png", "logo-dark.png.meta"]);
    repo.namer("mv logo-light.png logo").exits(0);
    assert_eq!(places(&repo, 2), ["logo.png", "logo-dark.png"]);
}

#[test]
fn a_page_that_moves_keeps_its_mentions_of_a_companion() {
    let page = "![](a.png) {{< details \"a.yaml\" >}}\n";
    let repo = committed(&["demo/a.png"], &[("demo/p.md", page), ("demo/a.yaml", "")]);
    repo.namer("mv demo/p.md other/").exits(0);
    assert_eq!(repo.read("other/p.md"), page.replace("a.png", "../demo/a.png"));
}
