//! What a person's commit does to links: each goes on showing its picture, or gets a warning.

use crate::*;

const PROSE: &str = "The first step is to open the settings.\nThe second is to choose a team.\n";

/// A repository with the hook, these pages, and a different picture at each of the `images`.
fn committed(images: &[&str], pages: &[(&str, &str)]) -> Repo {
    let repo = Repo::new();
    images.iter().zip(1..).for_each(|(image, seed)| _ = repo.stage(image, png(seed)));
    pages.iter().for_each(|(page, text)| _ = repo.stage(page, text));
    repo.commit(".image-namer.toml", "policy = 'generic'\nexclude = ['**']\n").namer("install").exits(0);
    repo
}

impl Repo {
    pub(crate) fn git_mv(&self, old: &str, new: &str) -> &Self {
        std::fs::create_dir_all(self.root.join(new).parent().unwrap()).unwrap();
        self.git(&["mv", old, new]);
        self
    }

    /// What the hook says.
    #[track_caller]
    fn commit_with_hook(&self) -> String {
        let said = self.try_commit(&[]).exits(0).text;
        assert_eq!(self.status(), "");
        said
    }
}

#[test]
fn a_moved_page_keeps_the_style_of_each_link() {
    let page = "---\ncover: ./my%20img/a.png\naliases: [./my%20img/a.png]\n---\n![](my%20img/a.png) ![](<./my img/a.png?raw=1>)\n\
        <img src=\"/docs/my%20img/a.png\"> `![](my%20img/a.png)` [next](next.md)\n\n[a]: ../logo.png\n";
    let repo = committed(&["docs/my img/a.png", "logo.png"], &[(GUIDE, page)]);
    repo.git_mv(GUIDE, "guide.md").commit_with_hook();
    assert_eq!(
        repo.read("guide.md"),
        "---\ncover: ./docs/my%20img/a.png\naliases: [./my%20img/a.png]\n---\n![](docs/my%20img/a.png) ![](<./docs/my img/a.png?raw=1>)\n\
        <img src=\"/docs/my%20img/a.png\"> `![](my%20img/a.png)` [next](next.md)\n\n[a]: logo.png\n"
    );
}

#[test]
fn a_link_follows_by_the_rule_of_its_renderer() {
    for (marker, page, before, (old, new), after) in [
        (
            "mkdocs.yml",
            "docs/a.md",
            "<img src=\"../img/a.png\">",
            ("docs/a.md", "docs/x/a.md"),
            "<img src=\"../../img/a.png\">",
        ),
        ("mkdocs.yml", "docs/a.md", "![](/img/a.png)", ("docs/img", "docs/art"), "![](/art/a.png)"),
        ("_config.yml", "a.md", "![](/blog/docs/img/a.png)", ("docs/img", "art"), "![](/blog/art/a.png)"),
        (
            "_config.yml",
            "a.md",
            "![]({{ site.baseurl }}/docs/img/a.png)",
            ("docs", "x/docs"),
            "![]({{ site.baseurl }}/x/docs/img/a.png)",
        ),
        (
            ".obsidian/app.json",
            "a.md",
            "![[a.png]] ![[docs/img/a.png]]",
            ("docs/img", "art"),
            "![[a.png]] ![[art/a.png]]",
        ),
        (
            "x",
            "docs/a.adoc",
            ":imagesdir: img\n\nimage::a.png[]",
            ("docs/img/a.png", "docs/img/ui/a.png"),
            ":imagesdir: img\n\nimage::ui/a.png[]",
        ),
        (
            "docs/main.tex",
            "docs/one.tex",
            "\\includegraphics{img/a.png}",
            ("docs/one.tex", "docs/x/one.tex"),
            "\\includegraphics{img/a.png}",
        ),
        (
            "docs/index.rst",
            "docs/one.rst",
            ".. image:: img/a.png",
            ("docs/one.rst", "docs/x/one.rst"),
            ".. image:: img/a.png",
        ),
        ("x", "docs/a.tex", "\\includegraphics{img/a}", ("docs/img", "docs/art"), "\\includegraphics{art/a}"),
        ("x", "docs/a.tex", "\\includegraphics{img/a}", ("docs/a.tex", "a.tex"), "\\includegraphics{docs/img/a}"),
        (
            "mkdocs.yml",
            "docs/index.md",
            "<img src=\"img/a.png\">",
            ("docs/index.md", "docs/a.md"),
            "<img src=\"../img/a.png\">",
        ),
        ("hugo.toml", "content/a.md", "![](/img/a.png)", ("docs/img", "static/art"), "![](/art/a.png)"),
        ("x", "README.md", "![](/docs/img/a.png)", ("docs", "public/docs"), "![](/public/docs/img/a.png)"),
        ("x", "docs/a.js", "import a from './img/a.png'", ("docs/a.js", "docs/x/a.js"), "import a from '../img/a.png'"),
        ("x", "docs/a.org", "[[../docs/img/a.png]]", ("docs/a.org", "a.org"), "[[./docs/img/a.png]]"),
    ] {
        let repo = committed(
            &["docs/img/a.png"],
            &[(marker, "baseurl: /blog\nstaticDir = \"docs\"\n\\input{one}\n.. include:: one.rst\n"), (page, before)],
        );
        let said = repo.git_mv(old, new).commit_with_hook();
        assert!(!said.contains("warning"), "{said}");
        assert_eq!(repo.read(if old == page { new } else { page }), after);
    }
}

#[test]
fn a_link_that_finds_a_namesake_after_a_move_is_mended_once() {
    let repo = committed(&["docs/img/a.png", "img/a.png"], &[(GUIDE, "![](img/a.png)\n![](../img/a.png)\n")]);
    repo.git(&["checkout", "-qb", "topic"]);
    repo.git_mv(GUIDE, "docs/x/guide.md").commit_with_hook();
    assert_eq!(repo.read("docs/x/guide.md"), "![](../img/a.png)\n![](../../img/a.png)\n");
    assert!(!repo.namer("check --since main").exits(0).text.contains("warning"));
}

#[test]
fn a_link_by_name_is_spelled_out_when_a_namesake_takes_its_place() {
    let repo = committed(
        &["art/a.png", "old/b.png"],
        &[(".obsidian/app.json", "{}"), ("notes/n.md", "![[a.png]] ![[b.png]]\n")],
    );
    repo.git_mv("old/b.png", "notes/a.png").commit_with_hook();
    assert_eq!(repo.read("notes/n.md"), "![[art/a.png]] ![[a.png]]\n");
}

#[test]
fn what_the_author_has_pointed_elsewhere_stays() {
    let repo = committed(
        &["docs/a.png", "docs/b.png", "docs/c.png", "other.png"],
        &[(GUIDE, &format!("{PROSE}![](a.png) ![](b.png) ![](c.png)\n"))],
    );
    repo.git_mv(GUIDE, "new/guide.md").stage("new/b.png", png(9));
    repo.stage("new/guide.md", format!("{PROSE}![](../other.png) ![](b.png) ![](c.png)\n")).commit_with_hook();
    assert_eq!(repo.read("new/guide.md"), format!("{PROSE}![](../other.png) ![](b.png) ![](../docs/c.png)\n"));
}

#[test]
fn pages_with_the_same_text_are_told_apart_by_what_moves_with_them() {
    let repo = committed(&["a/x.png", "b/x.png"], &[("a/index.md", "![](x.png)\n"), ("b/index.md", "![](x.png)\n")]);
    assert_eq!(repo.git_mv("a", "z").git_mv("b", "y").commit_with_hook(), "");
}

#[test]
fn a_converted_image_is_followed_and_a_namesake_elsewhere_is_not() {
    let repo = committed(&["img/a.png", "img/b.png"], &[("a.md", "![](img/a.png)\n![](img/b.png)\n")]);
    repo.git(&["rm", "-qr", "img"]);
    let said = repo.stage("img/a.webp", png(8)).stage("other/b.png", png(9)).commit_with_hook();
    assert_eq!(repo.read("a.md"), "![](img/a.webp)\n![](img/b.png)\n");
    assert!(said.contains("a.md:2: img/b.png is deleted"), "{said}");
}

#[test]
fn a_deleted_picture_is_warned_of_and_blocks_nothing() {
    let repo = committed(
        &["img/a.png"],
        &[("a.md", "---\ncover: img/a.png\n---\n![](/img/a.png)\n\n<!-- ![](img/a.png) -->\n")],
    );
    repo.git(&["rm", "-q", "img/a.png"]);
    for said in
        [repo.namer("check").exits(0).text, repo.commit_with_hook(), repo.namer("check --since HEAD~").exits(0).text]
    {
        assert!(
            said.contains("a.md:2: img/a.png is deleted") && said.contains("a.md:4") && !said.contains("a.md:6"),
            "{said}"
        );
    }
}

#[test]
fn a_value_that_only_names_the_old_path_is_not_mended() {
    let (script, redirect) = ("savefig(\"./public/a.png\")\n", "{\"src\": \"/a.png\", \"dest\": \"/b.png\"}\n");
    let repo = committed(&["public/a.png"], &[("plot.py", script), ("team.yml", "photo: /a.png\n")]);
    let said = repo.git_mv("public/a.png", "public/b.png").stage("routes.json", redirect).commit_with_hook();
    assert_eq!(
        ["plot.py", "routes.json", "team.yml"].map(|file| repo.read(file)),
        [script, redirect, "photo: /b.png\n"]
    );
    assert!(said.contains("plot.py:1"), "{said}");
}

#[test]
fn pictures_that_take_each_others_paths_get_a_warning() {
    let page = "![](step-1.png)\n![](step-2.png)\n";
    let repo = committed(&["step-1.png", "step-2.png"], &[("a.md", page)]);
    let said = repo
        .git_mv("step-1.png", "x.png")
        .git_mv("step-2.png", "step-1.png")
        .git_mv("x.png", "step-2.png")
        .commit_with_hook();
    assert!(repo.read("a.md") == page && said.contains("a.md:1") && said.contains("a.md:2"), "{said}");
}

#[test]
fn history_tells_of_a_page_that_moved_without_the_hook_and_of_a_link_that_a_branch_has_added_to_it() {
    let repo = committed(&["docs/img/a.png", "docs/img/b.png"], &[(GUIDE, &format!("![](img/a.png)\n{PROSE}"))]);
    repo.git(&["checkout", "-qb", "topic"]);
    repo.commit(GUIDE, format!("![](img/a.png)\n{PROSE}![](img/b.png)\n")).git(&["checkout", "-q", "main"]);
    repo.git_mv(GUIDE, "docs/x/guide.md").commit_staged().git_mv("docs/img/b.png", "b.png").commit_staged();
    repo.git(&["merge", "-q", "--no-edit", "topic"]);
    repo.namer("sync --all").exits(0);
    assert_eq!(repo.read("docs/x/guide.md"), format!("![](../img/a.png)\n{PROSE}![](../../b.png)\n"));
}

#[test]
fn a_link_by_name_whose_picture_was_deleted_gets_no_namesake() {
    let repo = committed(&["a/x.png", "b/x.png"], &[(".obsidian/app.json", "{}"), ("b/note.md", "![[x.png]]\n")]);
    repo.git_mv("a/x.png", "a/y.png").commit_staged().git(&["rm", "-q", "b/x.png"]);
    repo.commit_staged().namer("check --all").exits(0);
}

#[test]
fn an_old_link_that_an_editor_brings_back_beside_a_new_paste_gets_a_warning() {
    let (repo, page) = (Repo::new(), "![](image.png)\n");
    repo.namer("install");
    repo.stage("image.png", png(1)).stage("a.md", page).commit_with_hook();
    let said = repo.stage("image.png", png(2)).stage("a.md", page.repeat(2)).commit_with_hook();
    assert!(said.contains("a.md:1: image.png is a new picture") && said.contains(&repo.path_of(&png(1))), "{said}");
}

#[cfg(debug_assertions)]
#[test]
fn a_journal_that_is_replayed_breaks_no_sound_link() {
    let repo = committed(&["img/a.png"], &[("a.md", "![](img/a.png)\n")]);
    repo.git_mv("img/a.png", "img/b.png").with("IMAGE_NAMER_FAULT", "kill:4").namer("sync").exits(137);
    repo.git(&["reset", "-q", "--hard"]);
    repo.write("img/b.png", png(1)).namer("sync").exits(0).says("finished the run");
    assert_eq!(repo.read("a.md"), "![](img/a.png)\n");
}

#[test]
fn a_link_that_no_rule_can_take_to_its_picture_gets_a_warning() {
    for (marker, page, text, image, (old, new)) in [
        ("hugo.toml", "content/a.md", "![](/img/a.png)", "static/img/a.png", ("static/img", "img")),
        ("docusaurus.config.js", "docs/a.md", "![](/img/a.png)", "static/img/a.png", ("static/img", "img")),
        (".vitepress/config.js", "src/a.md", "![](/a.png)", "src/public/a.png", ("src/public/a.png", "src/a.png")),
        ("x", "a.js", "picture.src = './a.png'", "a.png", ("a.js", "js/a.js")),
        ("x", "head.php", "<img src=\"a.png\">", "a.png", ("head.php", "inc/head.php")),
        ("x", "head.html", "<img src=\"a.png\">", "a.png", ("head.html", "_includes/head.html")),
        ("none", "a.adoc", ":imagesdir: img\n\nimage::a.png[]", "img/a.png", ("a.adoc", "x/a.adoc")),
        ("x", "docs/a.md", "![](img/a.png)", "img/a.png", ("img", "art")),
    ] {
        let repo = committed(&[image], &[(marker, ""), (page, text)]);
        let (said, page) = (repo.git_mv(old, new).commit_with_hook(), if old == page { new } else { page });
        assert!(repo.read(page) == text && said.contains(&format!("warning: {page}:")), "{said}");
    }
}

#[test]
fn what_moves_as_a_whole_is_left_in_peace() {
    let pages = [("index.html", "<img src=\"/img/button.png\">"), ("app.js", "create(\"button\")")];
    let repo = committed(&["img/button.png"], &pages);
    assert_eq!(repo.git_mv("img", "docs/img").git_mv("index.html", "docs/index.html").commit_with_hook(), "");
    let repo = committed(&["docs/a.png"], &[(GUIDE, "![](a.png)")]);
    assert_eq!(repo.git_mv("docs", "v1").stage("docs/a.png", png(9)).commit_with_hook(), "");
    let repo = committed(
        &["v/static/a.png"],
        &[("v/hugo.toml", "baseURL = 'https://a.test/blog/'"), ("v/content/a.md", "![](/blog/a.png)")],
    );
    repo.namer("mv v w").exits(0);
}

#[test]
fn a_sites_template_means_what_the_site_serves() {
    let layout = "site/layouts/a.html";
    let repo = committed(
        &["logo/a.png", "site/static/logo/a.png"],
        &[("site/hugo.toml", ""), (layout, "{{ \"logo/a.png\" | relURL }}")],
    );
    repo.git_mv("site/static/logo", "site/static/brand").commit_with_hook();
    assert_eq!(repo.read(layout), "{{ \"brand/a.png\" | relURL }}");
}

#[test]
fn a_name_alone_makes_no_move() {
    let page = "![](cats/1.png) ![](cats/2.png)\n![](image.png)\n";
    let repo = committed(&["cats/1.png", "cats/2.png", "image.png"], &[("a.md", page)]);
    repo.git(&["rm", "-qr", "cats", "image.png"]);
    let said = repo.stage("tax/1.png", png(7)).stage("tax/2.png", png(8)).stage("image.jpg", png(9)).commit_with_hook();
    assert!(repo.read("a.md") == page && said.matches("is deleted").count() == 3, "{said}");
}

#[test]
fn a_page_that_leaves_a_stub_behind_is_followed() {
    let repo = committed(&["docs/a.png", "docs/b.png", "docs/v1/b.png"], &[(GUIDE, "![](a.png)\n![](b.png)\n")]);
    let said = repo.git_mv(GUIDE, "docs/v1/guide.md").stage(GUIDE, "This has moved.\n").commit_with_hook();
    assert_eq!(repo.read("docs/v1/guide.md"), "![](../a.png)\n![](b.png)\n");
    assert!(said.contains("guide.md:2: b.png showed docs/b.png"), "{said}");
}

#[test]
fn a_mend_that_the_author_changes_back_stays_so() {
    let page = format!("{PROSE}![](a.png)\n");
    for is_committed_first in [true, false] {
        let repo = committed(&["en/a.png", "fr/a.png"], &[("en/a.md", &page)]);
        repo.git(&["checkout", "-qb", "topic"]);
        repo.git_mv("en/a.md", "fr/a.md").namer("sync").exits(0).says("mended");
        if is_committed_first {
            repo.commit_with_hook();
        }
        repo.stage("fr/a.md", &page).commit_with_hook();
        repo.namer("sync --since main").exits(0);
        assert_eq!(repo.read("fr/a.md"), page);
    }
}

#[test]
fn a_script_that_moved_long_ago_is_left_in_peace() {
    let repo = committed(&["img/a.png"], &[("a.js", "picture.src = './img/a.png'")]);
    assert!(!repo.git_mv("a.js", "js/a.js").commit_staged().namer("check --all").exits(0).text.contains("warning"));
}

#[test]
fn the_hook_leaves_what_mv_has_written() {
    let repo = committed(&["docs/a.png", "a.png"], &[(GUIDE, "![](a.png)\n")]);
    repo.stage(GUIDE, "![](../a.png)\n").namer("mv docs/guide.md ./guide.md").exits(0);
    repo.commit_with_hook();
    assert_eq!(repo.read("guide.md"), "![](a.png)\n");
}

#[test]
fn history_knows_of_moves_that_no_single_commit_shows() {
    let repo = committed(&["img/chart.png"], &[]);
    repo.git(&["rm", "-q", "img/chart.png"]);
    repo.commit_staged()
        .stage("img/logo.png", png(5))
        .commit("img/chart.png", png(2))
        .git(&["checkout", "-qb", "topic"]);
    repo.stage("img/map.png", png(3)).commit("a.md", "![](img/map.png)\n").git(&["checkout", "-q", "main"]);
    repo.git_mv("img", "art").commit_staged().git(&[
        "-c",
        "merge.directoryRenames=true",
        "merge",
        "-q",
        "--no-edit",
        "topic",
    ]);
    repo.commit("b.md", "![](img/chart.png) ![](art/logo.png)\n").git(&["rm", "-q", "art/logo.png"]);
    repo.commit_staged().commit("logo.png", png(5));
    repo.namer("sync --all").exits(0);
    assert_eq!(repo.read("a.md") + &repo.read("b.md"), "![](art/map.png)\n![](art/chart.png) ![](logo.png)\n");
}

#[test]
fn a_new_link_that_only_a_guess_resolves_is_told_its_route() {
    for marker in ["none", "mkdocs.yml"] {
        let said = committed(&["img/a.png"], &[(marker, "")]).stage(GUIDE, "![](img/a.png)\n").commit_with_hook();
        assert!(said.contains("docs/guide.md:1: there is no image at img/a.png; did you mean ../img/a.png?"), "{said}");
    }
}

#[test]
fn a_figure_that_moves_to_its_chapter_still_counts_from_the_main_document() {
    for chapter in ["ch/one.tex", "one.tex"] {
        let main = format!("\\input{{{chapter}}}");
        let repo = committed(&["fig/a.png"], &[("main.tex", &main), (chapter, "\\includegraphics{fig/a.png}")]);
        repo.git_mv("fig", "ch/fig").run("git", &["mv", "one.tex", "ch/"]);
        repo.commit_with_hook();
        assert_eq!(repo.read("ch/one.tex"), "\\includegraphics{ch/fig/a.png}");
    }
}

#[test]
fn a_short_page_from_the_same_template_keeps_its_own_picture() {
    let page = |fruit: &str| format!("# {fruit} from the farm\n\n![Product photo](photo.png)\n");
    let repo = committed(&["a/photo.png", "b/photo.png"], &[("a/index.md", &page("Apples"))]);
    repo.git(&["rm", "-q", "a/index.md"]);
    repo.stage("b/index.md", page("Pears")).commit_with_hook();
    assert_eq!(repo.read("b/index.md"), page("Pears"));
}

#[test]
fn a_link_that_leaves_a_hugo_bundle_follows_with_a_warning() {
    let page = "content/a/index.md";
    for (old, new) in [("content/a/x.png", "static/x.png"), (page, "content/b.md")] {
        let repo = committed(&["content/a/x.png"], &[("hugo.toml", ""), (page, "![](x.png)\n")]);
        repo.namer(&format!("mv -n --force {old} {new}")).exits(0).says("Hugo may not publish");
        assert!(repo.git_mv(old, new).commit_with_hook().contains("Hugo may not publish"));
    }
}
