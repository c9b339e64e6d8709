//! Images that go to another folder, by `mv` or by a person's `git mv`.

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
    repo.namer("mv site/static/img/login.png README.md/a.png").exits(1).says("README.md is no folder");
    repo.namer("mv site/static/img/login.png .git/a.png").exits(2).says("no place for an image");
    repo.commit("map.svg", "<svg><image href=\"site/static/img/login.png\"/></svg>");
    repo.namer("mv map.svg art/").exits(1).says("its own link");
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
