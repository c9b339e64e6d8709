//! `mv`, and images that a person's `git mv` takes to another folder.

use crate::safety::state;
use crate::*;

/// Each page, with `@` for the folders below `site/static`.
const PAGES: [(&str, &str); 3] = [
    ("README.md", "![](./site/static/@/login.png) <img src=\"site/static/@/login.png?raw=1\">\n"),
    (
        "site/docs/a.md",
        "---\ncover: /@/login.png\n---\n![](../static/@/login.png) ![]({{ site.baseurl }}/@/login.png)\n",
    ),
    ("site/docs/b.md", "![[login.png]]\n"),
];

fn site() -> Repo {
    let repo = Repo::new();
    PAGES.iter().for_each(|(path, page)| _ = repo.stage(path, page.replace('@', "img")));
    repo.commit("site/static/img/login.png", png(1));
    repo
}

#[track_caller]
fn assert_in(repo: &Repo, folders: &str) {
    assert_eq!(repo.path_of(&png(1)), format!("site/static/{folders}/login.png"));
    for (path, page) in PAGES {
        assert_eq!(String::from_utf8(repo.blob(&format!(":{path}"))).unwrap(), page.replace('@', folders));
    }
}

#[test]
fn mv_keeps_the_style_of_each_link_and_undo_leaves_no_folder() {
    let repo = site();
    repo.namer("mv site/static/img/login.png site/static/shots/auth/").exits(0);
    assert_in(&repo, "shots/auth");
    repo.namer("undo").exits(0);
    assert_in(&repo, "img");
    assert!(!repo.root.join("site/static/shots").exists());
}

#[test]
fn the_hook_follows_a_git_mv() {
    let repo = site();
    repo.namer("install");
    repo.git(&["mv", "site/static/img", "site/static/shots"]);
    repo.git(&["commit", "-qm", "move"]);
    assert_in(&repo, "shots");
    assert_eq!(repo.status(), "");
}

#[test]
fn where_a_link_cannot_follow_mv_holds_and_the_hook_warns() {
    let repo = site();
    repo.namer("mv site/static/img/login.png art/").exits(1).says("site/docs/a.md:2");
    assert_in(&repo, "img");
    repo.commit("build.sh", "cp site/static/img/login.png out\n").namer("install");
    repo.git(&["mv", "site/static/img", "art"]);
    repo.run("git", &["commit", "-qm", "move"]).exits(0).says("site/docs/a.md:2").says("build.sh:1");
    assert!(repo.read("README.md").starts_with("![](./art/login.png)"));
}

#[test]
fn mv_refuses_a_place_that_would_break_something() {
    let repo = site();
    repo.namer("mv site/static/img/login.png README.md/a.png").exits(1).says("README.md is a file");
    repo.namer("mv site/static/img/login.png .git/a.png").exits(2).says("is reserved");
    repo.namer("mv site site/old/").exits(2).says("cannot move into itself");
    repo.namer("mv site site/docs art/").exits(2).says("together with its folder");
    repo.namer("mv README.md site/docs/a.md art").exits(2).says("art is not a folder");
    repo.namer("mv site/docs/a.md b").exits(2).says("site/docs/b.md already exists");
    assert_in(&repo, "img");
}

#[test]
fn a_way_through_a_parent_folder_is_stored_as_its_end() {
    let repo = Repo::staged();
    repo.namer("-C docs/img mv IMG_0001.png ../shots/login.png").exits(0);
    assert_eq!(repo.read(GUIDE), PAGE.replace("img/IMG_0001", "shots/login"));
    repo.namer("undo").exits(0);
    repo.assert_untouched();
}

#[test]
fn a_drawings_own_links_follow_it() {
    let repo = site();
    repo.commit("map.svg", "<svg><image href=\"site/static/img/login.png\"/></svg>").namer("mv map.svg art/").exits(0);
    assert_eq!(repo.read("art/map.svg"), "<svg><image href=\"../site/static/img/login.png\"/></svg>");
}

/// One link's new text is the other's old one, once the page is in `docs/admin`.
const TWO_LINKS: &str = "![](img/a.png) ![](../img/a.png)\n";
const BOTH_FOLLOWED: &str = "![](../img/a.png) ![](../../img/a.png)\n";

fn with_namesakes() -> Repo {
    let repo = Repo::new();
    repo.stage("docs/img/a.png", png(1)).stage("img/a.png", png(2)).commit(GUIDE, TWO_LINKS);
    repo
}

#[test]
fn mv_takes_a_page_with_its_unstaged_edits_and_undo_keeps_later_ones() {
    let repo = with_namesakes();
    let run =
        repo.write(GUIDE, format!("{TWO_LINKS}{WORK}")).namer("mv docs/guide.md docs/admin/ --json").exits(0).json();
    assert_eq!((&run["files"][0]["new_path"], &run["images"]), (&"docs/admin/guide.md".into(), &serde_json::json!([])));
    assert_eq!(repo.blob(":docs/admin/guide.md"), BOTH_FOLLOWED.as_bytes());
    assert_eq!(repo.read("docs/admin/guide.md"), format!("{BOTH_FOLLOWED}{WORK}"));
    repo.namer("check --policy generic").exits(0);
    repo.write("docs/admin/guide.md", format!("{BOTH_FOLLOWED}![](../../img/a.png)\n")).namer("undo").exits(0);
    assert_eq!(repo.blob(&format!(":{GUIDE}")), TWO_LINKS.as_bytes());
    assert_eq!(repo.read(GUIDE), format!("{TWO_LINKS}![](../img/a.png)\n"));
}

#[cfg(debug_assertions)]
#[test]
fn a_pages_move_survives_a_kill_and_is_rolled_back_after_a_failure() {
    for point in 3..=7 {
        let repo = with_namesakes();
        let before = state(repo.write(GUIDE, format!("{TWO_LINKS}![](img/a.png)")));
        repo.with("IMAGE_NAMER_FAULT", &format!("fail:{point}")).namer("mv docs/guide.md docs/admin/").exits(2);
        assert_eq!(state(&repo), before, "point {point}");
        repo.with("IMAGE_NAMER_FAULT", &format!("kill:{}", point.max(4)))
            .namer("mv docs/guide.md docs/admin/")
            .exits(137);
        repo.namer("sync").exits(0);
        assert_eq!(repo.blob(":docs/admin/guide.md"), BOTH_FOLLOWED.as_bytes(), "point {point}");
        assert_eq!(repo.read("docs/admin/guide.md"), format!("{BOTH_FOLLOWED}![](../img/a.png)"), "point {point}");
    }
}

#[test]
fn a_folder_moves_with_all_that_is_in_it_and_its_images_can_still_be_named() {
    let repo = Repo::staged();
    repo.stage("docs/img/IMG_0001.png.meta", "").stage("docs/img/favicon.png", png(2)).stage("logo.png", png(3));
    repo.stage("README.md", format!("![]({OLD})\n")).commit("docs/.gitignore", "*.log\n");
    let before = state(repo.write("docs/draft.md", "![](../logo.png)\n").write("docs/build.log", ""));
    repo.namer("mv docs site/").exits(0).says("5 other files moved");
    assert_eq!(
        [repo.read("README.md"), repo.read("site/docs/draft.md")],
        [format!("![](site/{OLD})\n"), "![](../../logo.png)\n".into()]
    );
    assert!(
        repo.read("site/docs/guide.md") == PAGE
            && repo.status().contains("?? site/docs/draft.md")
            && !repo.root.join("docs").exists()
    );
    assert!(!repo.namer("undo").exits(0).text.contains("warning"));
    assert_eq!(state(&repo), before);
    repo.namer("check --all --force").exits(1).says("rename  docs/img/IMG_0001.png ");
}

#[test]
fn several_sources_go_into_one_folder_together_or_not_at_all() {
    let repo = Repo::staged();
    repo.commit("build.sh", format!("cp {OLD} out\n"))
        .namer("mv docs/guide.md docs/img manual/")
        .exits(1)
        .says("build.sh:1");
    repo.assert_untouched();
    repo.commit("build.sh", "").namer("mv docs/guide.md docs/img manual/").exits(0);
    assert_eq!(
        (repo.read("manual/guide.md").as_str(), repo.path_of(&png(1)).as_str()),
        (PAGE, "manual/img/IMG_0001.png")
    );
}

#[test]
fn a_link_that_only_a_guess_resolves_is_renamed_but_gets_no_new_route() {
    let repo = Repo::new();
    repo.stage("img/a.png", png(1)).commit(GUIDE, "![](img/a.png)\n");
    repo.namer("mv img/a.png art/").exits(1).says("docs/guide.md:1: cannot tell from which folder");
    repo.namer("mv img/a.png login").exits(0);
    assert_eq!(repo.read(GUIDE), "![](img/login.png)\n");
}

#[cfg(unix)]
#[test]
fn mv_leaves_no_symbolic_link_dangling() {
    let repo = Repo::staged();
    std::os::unix::fs::symlink("docs/img", repo.root.join("pictures")).unwrap();
    repo.namer("mv docs manual").exits(2).says("the symbolic link pictures");
    repo.namer("mv pictures art").exits(2).says("pictures is a symbolic link");
    repo.assert_untouched();
}

#[cfg(target_os = "linux")]
#[test]
fn a_private_folder_stays_private_and_its_twins_come_back() {
    let repo = Repo::new();
    repo.stage("notes/README.md", "a").commit("notes/readme.md", "b").run("chmod", &["700", "notes"]).exits(0);
    repo.namer("mv notes diary").exits(0);
    repo.run("stat", &["-c", "%a", "diary"]).says("700");
    repo.namer("undo").exits(0);
    assert_eq!(repo.status(), "");
}
