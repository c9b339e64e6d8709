//! `tidy`.

use serde_json::json;

use crate::families::committed;
use crate::*;

/// A commit in which all `copies` have the same bytes.
fn with_copies(copies: &[&str], texts: &[(&str, &str)]) -> Repo {
    let repo = Repo::new();
    copies.iter().for_each(|path| _ = repo.write(path, png(1)));
    texts.iter().for_each(|(path, text)| _ = repo.write(path, text));
    repo.git(&["add", "-A"]);
    repo.commit_staged();
    repo
}

/// An unused image, and a copy that a partly staged page and a draft link.
fn untidy() -> Repo {
    let pages = [("a.md", "![](img/login-form.png)\n"), ("docs/b.md", "![](image.png) ![](../img/login-form.png)\n")];
    let repo = with_copies(&["img/login-form.png", "docs/image.png"], &pages);
    repo.commit("old/spare.png", png(2)).write("docs/b.md", format!("{}{WORK}![](./image.png)\n", pages[1].1));
    repo.write("draft.md", "<img src=\"docs/image.png\">");
    repo
}

/// The index, and every file of the work tree.
fn state(repo: &Repo) -> (String, Vec<(String, Vec<u8>)>) {
    let files = repo.git(&["ls-files", "--cached", "--others", "--exclude-standard"]);
    let read = |file: &str| (file.to_owned(), std::fs::read(repo.root.join(file)).unwrap());
    (repo.git(&["ls-files", "--stage"]), files.lines().map(read).collect())
}

#[test]
fn it_previews_stages_and_is_undone_after_a_commit_too() {
    let repo = untidy();
    let before = state(&repo);
    let preview =
        repo.namer("tidy --report ../tidy.html").exits(0).says("remove  old/spare.png").says("would save 1.66 KiB");
    preview.says("→ img/login-form.png").says("Links from outside");
    assert_eq!(repo.read("../tidy.html").matches("<img alt").count(), 2);
    assert_eq!(state(&repo), before);
    for commits in [false, true] {
        let manifest = repo.namer("tidy --apply --json --report ../tidy.html").exits(0).json();
        assert_eq!(
            manifest["removed"][0],
            json!({"path": "docs/image.png", "into": "img/login-form.png", "bytes": 852})
        );
        assert_eq!(repo.read("../tidy.html").matches("<img alt").count(), 2);
        assert_eq!(repo.status(), "MM docs/b.md\nD  docs/image.png\nD  old/spare.png\n?? draft.md\n");
        assert_eq!(repo.blob(":docs/b.md"), b"![](../img/login-form.png) ![](../img/login-form.png)\n");
        assert_eq!(repo.read("draft.md"), "<img src=\"img/login-form.png\">");
        assert!(
            repo.read("docs/b.md").ends_with(&format!("{WORK}![](../img/login-form.png)\n"))
                && !repo.root.join("old").exists()
        );
        repo.namer("tidy").says("Nothing to tidy");
        assert_eq!(repo.namer("hook").exits(0).text, "");
        if commits {
            repo.commit_staged();
        }
        repo.namer("undo").exits(0).says("2 images restored");
        assert_eq!(state(&repo), before);
    }
    let undo = repo.namer("runs --json").json()[0]["run_id"].as_str().unwrap().to_owned();
    repo.namer(&format!("undo {undo}")).exits(2).says("image-namer tidy --apply");
}

#[test]
fn undo_keeps_later_edits_and_overwrites_nothing() {
    let repo = untidy();
    repo.namer("tidy --apply").exits(0);
    repo.write("old/spare.png", png(3)).namer("undo").exits(2).says("another file is now at old/spare.png");
    assert!(repo.paths_of(&png(3)) == ["old/spare.png"] && !repo.root.join("docs/image.png").exists());
    std::fs::remove_file(repo.root.join("old/spare.png")).unwrap();
    repo.write("draft.md", "Later. <img src=\"img/login-form.png\">").namer("undo").exits(0);
    assert_eq!(
        (repo.read("draft.md").as_str(), repo.path_of(&png(2)).as_str()),
        ("Later. <img src=\"docs/image.png\">", "old/spare.png")
    );
}

#[cfg(debug_assertions)]
#[test]
fn a_kill_or_a_failure_at_any_point_leaves_all_or_nothing() {
    let finished = untidy();
    let before = state(&finished);
    finished.namer("tidy --apply").exits(0);
    let after = state(&finished);
    for (command, start, end) in [("tidy --apply", &before, &after), ("undo", &after, &before)] {
        for (fault, code) in [("kill", 137), ("fail", 2)] {
            let is_interrupted = |point: &usize| {
                let repo = untidy();
                if command == "undo" {
                    repo.namer("tidy --apply").exits(0);
                }
                if repo.with("IMAGE_NAMER_FAULT", &format!("{fault}:{point}")).namer(command).code != code {
                    return false;
                }
                repo.namer("sync --offline").exits(0);
                assert!(
                    state(&repo) == *start || (fault == "kill" && state(&repo) == *end),
                    "{command} {fault}:{point}"
                );
                true
            };
            assert!((1..).take_while(is_interrupted).count() > 6);
        }
    }
}

#[cfg(debug_assertions)]
#[test]
fn a_run_that_was_cut_short_brings_no_image_into_another_commit() {
    let repo = committed(&["a.png", "b.png"], &[]);
    repo.with("IMAGE_NAMER_FAULT", "kill:2").namer("tidy --apply").exits(137);
    repo.git(&["rm", "-q", "a.png"]);
    repo.commit_staged().namer("sync").exits(0).says("HEAD has moved");
    assert_eq!(repo.status(), "");
}

#[test]
fn a_pointer_of_git_lfs_does_not_take_the_place_of_its_picture() {
    let hash: String =
        <sha2::Sha256 as sha2::Digest>::digest(png(1)).iter().map(|byte| format!("{byte:02x}")).collect();
    let pointer = format!("version https://git-lfs.github.com/spec/v1\noid sha256:{hash}\nsize 852\n");
    let repo =
        committed(&["image.png"], &[("login-form.png", &pointer), ("a.md", "![](image.png) ![](login-form.png)")]);
    repo.namer("audit").says("1 set of copies");
    repo.namer("tidy --apply").says("Nothing to tidy");
}

#[test]
fn undo_takes_no_picture_from_a_later_link() {
    let repo = committed(&["pic.png"], &[(".obsidian/app.json", "{}")]);
    repo.namer("tidy --apply").exits(0);
    repo.stage("b/pic.png", png(2)).commit("a.md", "![[pic.png]]");
    repo.namer("undo").exits(2).says("a.md:1: this link would lead to another picture");
    repo.commit("a.md", "![[b/pic.png]]").namer("undo").exits(0);
}

#[test]
fn a_conflict_stops_it() {
    let repo = committed(&["a.png"], &[("a.md", "")]);
    repo.git(&["checkout", "-qb", "topic"]);
    repo.commit("a.md", "![](a.png)").git(&["checkout", "-q", "main"]);
    repo.commit("a.md", "Ours.").run("git", &["merge", "topic"]).exits(1);
    repo.write("a.md", "Ours.").namer("tidy --apply").exits(2).says("a.md has a conflict");
}

#[test]
fn bytes_that_git_lacks_stay() {
    let repo = committed(&["changed.png", "hidden.png", "restaged.png"], &[]);
    repo.git(&["update-index", "--assume-unchanged", "hidden.png"]);
    repo.write("changed.png", png(11)).write("hidden.png", png(12)).write("untracked.png", png(13));
    repo.stage("restaged.png", png(14)).stage("staged.png", png(15));
    let before = state(&repo);
    assert_eq!(repo.namer("tidy --apply --force").exits(0).text.matches("not committed as it is").count(), 5);
    assert_eq!(state(&repo), before);
    repo.at("plain").write("a.png", png(1)).namer("tidy --apply").exits(2).says("not a Git repository");
}

#[test]
fn a_file_that_git_converts_comes_back_as_it_was() {
    let svg = "<svg>\r\n</svg>\r\n";
    let repo = committed(
        &[],
        &[(".gitattributes", "*.svg text eol=crlf\n"), ("a.svg", svg), ("mixed.svg", "<svg>\r\n\n</svg>")],
    );
    assert_eq!(repo.namer("tidy --apply --json").json()["removed"].as_array().unwrap().len(), 1);
    repo.namer("undo").exits(0);
    assert_eq!((repo.read("a.svg").as_str(), repo.read("mixed.svg").as_str()), (svg, "<svg>\r\n\n</svg>"));
}

#[test]
fn drafts_examples_and_protect_keep_an_image() {
    let pictures = [
        "img/a.png",
        "img/b.png",
        "img/c.png",
        "img/d.png",
        "keep/e.png",
        "img/f.png",
        "img/f@2x.png",
        "other/g.png",
        "img/h.png",
    ];
    let texts = [
        (".image-namer.toml", "protect = ['keep/**', '**/f.png']"),
        (".gitignore", "_drafts/\nsite/\n"),
        ("a.md", "```py\nopen('img/d.png')\n```\n"),
    ];
    let repo = committed(&pictures, &texts);
    repo.write("draft.md", "![](img/a.png)")
        .write("_drafts/b.md", "![](../img/b.png)")
        .write("site/a.html", "<img src=\"../img/h.png\">");
    repo.stage("c.md", "![](img/c.png)").write("c.md", "");
    let manifest = repo.namer("tidy img keep --apply --json").exits(0).json();
    assert_eq!(manifest["removed"], json!([{"path": "img/h.png", "into": null, "bytes": 852}]));
    assert_eq!(manifest["images"][0]["reason"], "unused; a.md:2: an example or a sentence mentions its file name");
}

#[test]
fn the_best_name_stays() {
    for (copies, linked, best) in [
        (["image.png", "login-form.png"], 1, "login-form.png"),
        (["login.png", "old/login-form-draft.png"], 1, "login.png"),
        (["login-form(1).png", "login-form.png"], 2, "login-form.png"),
        (["a.png", "shots/login-form.png"], 2, "shots/login-form.png"),
    ] {
        let page: String = copies[..linked].iter().map(|copy| format!("![]({copy})\n")).collect();
        let repo = with_copies(&copies, &[("a.md", &page)]);
        repo.namer("tidy --apply").exits(0);
        assert_eq!(
            (repo.path_of(&png(1)).as_str(), repo.read("a.md")),
            (best, format!("![]({best})\n").repeat(linked))
        );
    }
}

#[test]
fn a_copy_whose_time_alone_has_changed_counts_as_committed() {
    for touched in [&["login-form.png"][..], &["login-form.png", "image.png"]] {
        let repo = with_copies(&["image.png", "login-form.png"], &[("a.md", "![](image.png) ![](login-form.png)\n")]);
        repo.commit("b.md", "Text.\n").run("touch", &[&["-t", "202001010000"], touched].concat()).exits(0);
        repo.namer("audit --since HEAD~ --fail-on copies").exits(0);
        repo.namer("tidy --apply").exits(0);
        assert_eq!(repo.read("a.md"), "![](login-form.png) ![](login-form.png)\n");
    }
}

#[test]
fn a_page_that_is_read_in_the_middle_of_a_save_loses_no_picture() {
    // The editor starts once Git has looked at the page. It ends when history is asked about the dead link, or else only
    // after the run.
    for (start, end) in [(": >a.md", "*--max-count*"), (": >a.md", "never"), ("mv a.md ../a.md~", "never")] {
        let editor = format!(
            "PATH=${{PATH#*:}}; git \"$@\"; code=$?; \
            case $* in *diff-files*) {start};; {end}) echo '![](login-form.png)' >a.md;; esac; exit $code"
        );
        let pages = [("a.md", "![](login-form.png)\n"), ("b.md", "![](gone.png)\n")];
        let repo = with_copies(&["login-form.png"], &pages);
        repo.with_program("git", &editor).namer("tidy --apply").exits(2).says("a.md was saved").says("run again");
        repo.namer("tidy --apply").exits(0).says("Nothing to tidy");
        assert_eq!(repo.path_of(&png(1)), "login-form.png");
    }
}

#[test]
fn neither_its_own_log_nor_a_submodule_passes_for_a_saved_page() {
    let repo = with_copies(&["spare.png"], &[("a.md", "![](gone.png)\n"), ("log.md", "")]);
    let commit = repo.git(&["rev-parse", "HEAD"]);
    repo.git(&["update-index", "--add", "--cacheinfo", &format!("160000,{},reveal.js", commit.trim())]);
    repo.run("sh", &["-c", "mkdir reveal.js; \"$0\" tidy --apply -vvv 2>log.md", support::BINARY]).exits(0);
    assert!(!repo.root.join("spare.png").exists() && !repo.read("log.md").is_empty());
}

#[test]
fn copies_of_different_sites_versions_and_packages_stay_apart() {
    for (one, other, signs) in [
        ("one/docs", "two/docs", &["one/mkdocs.yml", "two/mkdocs.yml"][..]),
        ("docs/v1", "docs/v2", &[]),
        ("docs/1.0", "docs/latest", &[]),
        ("docs", "versioned_docs/version-1", &["docusaurus.config.js"]),
        ("docs/en", "docs/fr", &[]),
        ("client", "server", &["client/package.json"]),
        ("packages/a", "packages/b", &[]),
        ("docs", "art", &["docs/CNAME"]),
        ("content/a", "content/b", &["hugo.toml"]),
    ] {
        let (pages, copies) = (
            [one, other].map(|folder| format!("{folder}/index.md")),
            [one, other].map(|folder| format!("{folder}/a.png")),
        );
        let texts: Vec<(&str, &str)> = pages
            .iter()
            .map(|page| (page.as_str(), "![](a.png)"))
            .chain(signs.iter().map(|sign| (*sign, "")))
            .collect();
        let repo = with_copies(&[&copies[0], &copies[1]], &texts);
        repo.namer("tidy --apply").exits(0).says("Nothing to tidy").says("Not merged: 1 identical image");
    }
}

#[test]
fn a_copy_stays_unless_all_that_reaches_it_can_follow() {
    for other in [
        ("run.sh", "convert img/image.png out.pdf"),
        ("a.js", "import.meta.glob('./img/*.png')"),
        ("b.md", "![](IMG/image.png)"),
        ("b.md", "---\ncover: img/image.png\n---\n"),
        ("b.md", "![](/img/image.png)"),
        ("img/image@2x.png", "x"),
        ("a.svg", "<svg><image href=\"img/image.png\"/></svg>"),
    ] {
        let repo =
            with_copies(&["img/image.png", "art/login-form.png"], &[("a.md", "![](img/image.png) ![](a.svg)"), other]);
        repo.namer("tidy --apply").exits(0);
        // The better name was of no use, so its copy is removed like any unused image.
        assert_eq!(repo.status(), "D  art/login-form.png\n", "{other:?}");
    }
}

#[test]
fn a_merged_link_keeps_its_style() {
    for (sign, copies, page, before, after) in [
        (
            ".obsidian/app.json",
            ["a/Pasted image 1.png", "b/login-form.png"],
            "a.md",
            "![[Pasted image 1.png|9]]",
            "![[login-form.png|9]]",
        ),
        (
            "hugo.toml",
            ["static/a/image.png", "static/b/login form.png"],
            "content/a.md",
            "![](/a/image.png)",
            "![](/b/login%20form.png)",
        ),
        (
            "mkdocs.yml",
            ["docs/image.png", "docs/b/login-form.png"],
            "docs/a.md",
            "<img src=\"../image.png\">",
            "<img src=\"../b/login-form.png\">",
        ),
        (
            "Makefile",
            ["a/image.png", "b/login-form.png"],
            "a.tex",
            "\\includegraphics{a/image}",
            "\\includegraphics{b/login-form}",
        ),
    ] {
        let repo = with_copies(&copies, &[(sign, ""), (page, before)]);
        repo.namer("tidy --apply").exits(0);
        assert_eq!((repo.read(page).as_str(), repo.path_of(&png(1)).as_str()), (after, copies[1]));
    }
}

#[test]
fn a_copy_stays_where_a_build_may_read_it_in_place_of_the_other() {
    for (copies, texts) in [
        (
            ["site/static/img/a.png", "img/a.png"],
            [("site/hugo.toml", "contentDir = '../docs'"), ("docs/a.md", "![](/img/a.png)")],
        ),
        (
            ["docs/image.png", "art/login-form.png"],
            [("docs/index.md", "![](image.png)"), ("README.md", "![](art/login-form.png)")],
        ),
        (
            ["docs/image.png", "art/login-form.png"],
            [("docs/README.md", "![](image.png)"), ("README.md", "![](art/login-form.png)")],
        ),
        (["img/a.png", "sub/img/a.png"], [("Makefile", "all:\n\tpandoc sub/a.md"), ("sub/a.md", "![](img/a.png)")]),
        (["img/a.png", "sub/img/a.png"], [("a.html", "<p data-markdown=sub/a.md>"), ("sub/a.md", "![](img/a.png)")]),
        (
            ["img/a.png", "sub/img/a.png"],
            [("index.html", "window.$docsify = {}"), ("sub/a.md", "<img src=\"img/a.png\">")],
        ),
        (["img/a.png", "sub/img/a.png"], [("_sidebar.md", ""), ("sub/a.md", "<img src=\"img/a.png\">")]),
    ] {
        let repo = with_copies(&copies, &texts);
        repo.namer("tidy --apply").exits(0);
        assert_eq!(repo.status(), "", "{copies:?}");
    }
}

#[test]
fn a_copy_under_another_name_does_not_let_undo_take_a_picture_from_a_later_link() {
    let repo = with_copies(
        &["art/login-form.png", "image.png"],
        &[(".obsidian/app.json", "{}"), ("a.md", "![](art/login-form.png)")],
    );
    repo.commit("inbox/login-form.png", png(2)).namer("tidy --apply").exits(0).says("2 unused");
    repo.commit("inbox/b.md", "![[login-form.png]]").namer("undo").exits(2).says("would lead to another picture");
}

#[test]
fn each_of_hexos_posts_keeps_its_own_copy() {
    let posts =
        [("source/_posts/a.md", "<img src=\"image.png\">"), ("source/_posts/b.md", "<img src=\"login-form.png\">")];
    let copies = ["source/_posts/a/image.png", "source/_posts/b/login-form.png"];
    let repo = with_copies(&copies, &[&posts[..], &[("_config.yml", "post_asset_folder: true")]].concat());
    repo.namer("tidy --apply").exits(0).says("Nothing to tidy").says("Not merged: 1 identical image");
}

#[test]
fn an_image_that_a_database_names_stays() {
    let repo = committed(&["media/hat.png", "media/red hat.png", "art/scarf.png"], &[]);
    repo.commit("shop.db", [&b"SQLite format 3"[..], &[0; 99], b"Strawmedia/Hat.png19.99red%20hat.png5"].concat());
    repo.namer("audit -v").says("the database shop.db names an image of its folder");
    repo.namer("tidy --apply").exits(0);
    assert_eq!(repo.status(), "D  art/scarf.png\n");
}
