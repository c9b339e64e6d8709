//! `audit`.

use serde_json::json;

use crate::*;

#[test]
fn it_lists_dead_links_unused_images_and_copies_and_changes_nothing() {
    let repo = Repo::staged();
    repo.stage("b.md", "`![](example.png)`\n\n![](docs/img/gone%20away.png)\n")
        .stage("art/copy.png", png(1))
        .commit_staged();
    let found = repo.namer("audit --json").exits(1).json();
    assert_eq!(found["broken"], json!([{"file": "b.md", "line": 3, "link": "docs/img/gone%20away.png"}]));
    assert_eq!((&found["unused"], &found["duplicates"]), (&json!(["art/copy.png"]), &json!([["art/copy.png", OLD]])));
    assert_eq!(found["wasted_bytes"], png(1).len());
    repo.namer("audit docs").exits(0).says("0 dead links, 0 unused images, 1 set of copies");
    repo.namer("audit nowhere").exits(2).says("there is no nowhere");
    assert!(repo.status().is_empty() && !repo.root.join(".image_namer").exists());
}

#[test]
fn in_doubt_an_image_is_not_unused() {
    let repo = Repo::staged();
    let reached =
        ["favicon.png", "icons/save.png", "flags/fr.png", "trip/a.jpg", "cards/a.png", "docs/img/IMG_0001.fr.png"];
    for (path, seed) in reached.iter().chain(&["cards/b.gif", "old/a.png"]).zip(2..) {
        repo.stage(path, png(seed));
    }
    repo.stage("app.js", "icon('save'); show(`flags/${code}.png`)").stage("Makefile", "all: cards/*.png\n");
    repo.stage("post.md", "---\ngallery: /trip\n---\nThe old days.\n").stage(".gitattributes", "*.png binary\n");
    assert_eq!(repo.namer("audit --json").exits(0).json()["unused"], json!(["cards/b.gif", "old/a.png"]));
}

#[test]
fn an_address_with_a_scheme_is_no_dead_link() {
    let cell = json!({"cells": [{"cell_type": "markdown", "source": ["![image.png](attachment:image.png)"]}]});
    let repo = Repo::new();
    repo.stage("a.ipynb", format!("{cell:#}"))
        .stage("a.md", "![](cid:image002.png)\n\n![](attachment:3f2a-11:image.png) ![](zotero://select/x.png)\n");
    assert_eq!(repo.namer("hook").exits(0).text, "");
    repo.stage("b.org", "[[file:gone.png]] [[file:here.png]]\n")
        .stage("here.png", png(1))
        .stage("b.md", "![](at%2010:17.png)\n");
    assert_eq!(
        repo.namer("audit --json").exits(1).json()["broken"],
        json!([
            {"file": "b.md", "line": 1, "link": "at%2010:17.png"},
            {"file": "b.org", "line": 1, "link": "file:gone.png"},
        ])
    );
}

#[test]
fn a_link_is_not_dead_whose_escapes_are_in_the_files_name() {
    let repo = Repo::new();
    repo.stage("img/a%2Fb.png", png(1)).stage("a.md", "![](img/a%2Fb.png) ![](img/a%2Fc.png)\n");
    assert_eq!(
        repo.namer("audit --json").exits(1).json()["broken"],
        json!([{"file": "a.md", "line": 1, "link": "img/a%2Fc.png"}])
    );
}

#[test]
fn a_link_from_the_root_is_dead_on_github_and_not_in_logseq() {
    let repo = Repo::new();
    repo.stage("assets/a.png", png(1)).stage("pages/a.md", "![](assets/a.png)\n");
    repo.namer("audit").exits(1).says("1 dead link");
    repo.stage("logseq/config.edn", "{}\n").namer("audit").exits(0).says("0 dead links");
}
