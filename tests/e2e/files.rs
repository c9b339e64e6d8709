//! `file`, `folder` and `mv`.

use crate::*;

#[test]
fn outside_git_they_preview_apply_and_undo() {
    let plain = Repo::new().at("plain");
    plain.write(OLD, png(1)).write(GUIDE, PAGE).write("docs/frame1.png", png(2));
    plain.namer("folder docs").exits(0).says("1 to rename").says("--apply");
    plain.namer("generate docs/img/IMG_0001.png").exits(0).says("docs/guide.md:3").says("will break");
    assert_eq!(plain.path_of(&png(1)), OLD);
    plain.namer("folder docs --recursive --apply --update-refs").exits(0).says("2 renamed");
    assert!(plain.read(GUIDE) == plain.page_now() && plain.page_now() != PAGE);
    plain.namer("undo").exits(0);
    assert_eq!((plain.path_of(&png(1)).as_str(), plain.read(GUIDE).as_str()), (OLD, PAGE));
}

#[test]
fn in_git_a_tracked_image_is_moved_in_the_index_too() {
    let repo = Repo::staged();
    repo.commit("README.md", "![](docs/img/IMG_0001.png)");
    repo.namer("file docs/img/IMG_0001.png --apply --update-refs --refs-root docs")
        .exits(0)
        .says("outside --refs-root");
    repo.namer("file docs/img/IMG_0001.png --apply --update-refs").exits(0);
    repo.assert_renamed_in("");
}

#[test]
fn wrong_paths_say_what_to_do() {
    let repo = Repo::staged();
    repo.namer("file docs").exits(2).says("image-namer folder");
    repo.namer("file nothing.png").exits(2).says("does not exist");
    repo.namer("folder README.md").exits(2).says("not a folder");
    repo.namer("mv docs/img/IMG_0001.png docs/a.jpg").exits(2).says("keep the extension");
    repo.stage("docs/img/a.png", png(2)).namer("mv docs/img/IMG_0001.png a").exits(2).says("already exists");
    assert_ne!(repo.namer("mv docs/img/IMG_0001.png A").code, 0);
    repo.assert_untouched();
}

#[test]
fn mv_spells_the_name_for_each_link_and_is_remembered() {
    let repo = Repo::staged();
    repo.stage("docs/more.md", "![[IMG_0001.png]] ![](<img/IMG_0001.png>)");
    repo.run(support::BINARY, &["mv", OLD, "My shot (1)"]).exits(0);
    assert_eq!(repo.read(GUIDE), PAGE.replace("IMG_0001", "My%20shot%20%281%29"));
    assert_eq!(repo.read("docs/more.md"), "![[My shot (1).png]] ![](<img/My shot (1).png>)");
    repo.commit_staged().namer("check --all --policy rubric").exits(0).says("settled this name");
}

#[test]
fn mv_honours_holds_until_forced() {
    let repo = Repo::staged();
    repo.stage("app.py", "load('IMG_0001')")
        .namer("mv docs/img/IMG_0001.png fox")
        .exits(1)
        .says("app.py:1")
        .says("--force");
    repo.assert_untouched();
    repo.namer("mv docs/img/IMG_0001.png fox --force").exits(0);
    assert_eq!(repo.assert_renamed_in(""), "docs/img/fox.png");
}

/// A hard link stands in for a disk that takes two spellings for one file.
#[cfg(target_os = "linux")]
#[test]
fn a_path_is_read_in_gits_spelling() {
    for (tracked, typed) in [("Café 1.png", "Cafe\u{301} 1.png"), ("IMG_1.png", "img_1.PNG")] {
        let repo = Repo::new();
        repo.stage(tracked, png(1)).commit("a.md", format!("![](<{tracked}>)\n")).write(".git/info/exclude", typed);
        std::fs::hard_link(repo.root.join(tracked), repo.root.join(typed)).unwrap();
        repo.always_names(STEM);
        repo.run(support::BINARY, &["file", typed, "--apply", "--update-refs"]).exits(0);
        assert_eq!(
            (repo.blob(":a.md"), repo.blob(&format!(":{STEM}.png"))),
            (format!("![](<{STEM}.png>)\n").into(), png(1))
        );
    }
}
