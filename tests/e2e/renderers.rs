//! Where renderers read a link from, and what they publish. `checks/renderers/` asks the real ones.

use crate::STEM;
use crate::families::{committed, places};

#[test]
fn a_link_is_read_from_the_folder_that_its_page_declares() {
    for (page, text) in [
        ("blog/a.html", "<head><base target=\"_top\" href=\"../art/\"></head><img src=\"IMG_1.png\">"),
        ("blog/a.html", "<base href='https://a.test/art/index.html'><img src=\"IMG_1.png\">"),
        ("blog/a.md", "---\nmedia_subpath: '/art'\nimage:\n  path: IMG_1.png\n---\n![](IMG_1.png) ![](/IMG_1.png)\n"),
        ("blog/a.md", "---\ntypora-root-url: ../art\n---\n![](/IMG_1.png)\n"),
    ] {
        let repo = committed(&["art/IMG_1.png", "blog/IMG_1.png"], &[("_config.yml", ""), (page, text)]);
        repo.namer("mv blog/IMG_1.png other").exits(0);
        assert_eq!(repo.read(page), text);
        repo.namer("undo").exits(0);
        repo.namer("mv art/IMG_1.png art/new/a.png").exits(0);
        assert_eq!(repo.read(page), text.replace("IMG_1", "new/a"));
    }
}

#[test]
fn a_link_that_shows_another_file_where_its_page_is_included_holds_both() {
    for (marker, includer, inclusion) in [
        ("docs/conf.py", "docs/index.md", "```{include} ../README.md\n```\n"),
        ("mkdocs.yml", "docs/index.md", "--8<-- \"README.md\"\n"),
        ("book.toml", "docs/intro.md", "{{#include ../README.md}}\n"),
    ] {
        let pictures = ["img/IMG_1.png", "docs/img/IMG_1.png"];
        let repo = committed(&pictures, &[(marker, ""), (includer, inclusion), ("README.md", "![](img/IMG_1.png)\n")]);
        repo.namer("sync --all").exits(0).says("README.md:1: a page that includes this one");
        assert_eq!(places(&repo, 2), pictures);
    }
}

#[test]
fn a_new_route_has_to_work_for_the_page_that_includes_it_too() {
    let pages = [("a/part.rst", ".. image:: ../img/x.png\n"), ("b/index.rst", ".. include:: ../a/part.rst\n")];
    let repo = committed(&["img/x.png"], &pages);
    assert_ne!(repo.namer("mv img/x.png a/").says("a/part.rst:1").code, 0);
    repo.namer("mv img/x.png art/").exits(0);
}

#[test]
fn a_whole_path_into_a_work_tree_follows_and_one_elsewhere_stays() {
    let repo = committed(&["img/IMG_1.png"], &[]);
    let (root, clone) = (repo.root.display().to_string(), repo.at("other/repo"));
    clone.write("img/IMG_1.png", "another clone's");
    let page = |name: &str| {
        format!(
            "![]({root}/img/{name}) ![](file://{root}/img/{name}) ![](C:\\Users\\a\\repo\\img\\{name})\n\
             ![](/Users/a/Desktop/img/IMG_1.png) ![]({}/img/IMG_1.png)\n",
            clone.root.display()
        )
    };
    repo.commit("a.md", page("IMG_1.png")).namer("sync --all").exits(0);
    assert_eq!(repo.read("a.md"), page(&format!("{STEM}.png")));
}

#[test]
fn a_vaults_bookmarks_and_plugins_follow_and_its_history_stays() {
    let text = "{\"path\": \"att/IMG_1.png\"}\n";
    let files = [".obsidian/bookmarks.json", ".obsidian/plugins/banner/data.json", ".obsidian/workspace.json"];
    let repo = committed(&["att/IMG_1.png"], &files.map(|file| (file, text)));
    repo.namer("sync --all").exits(0);
    assert_eq!(files.map(|file| repo.read(file).contains(STEM)), [true, true, false]);
}

#[test]
fn a_shortcode_means_the_picture_in_its_own_bundle() {
    let page = ("content/posts/tea/index.md", "{{< figure src=\"IMG_1.png\" >}}\n");
    let repo = committed(&["content/posts/tea/IMG_1.png", "content/posts/IMG_1.png"], &[("hugo.toml", ""), page]);
    repo.namer("mv content/posts/tea/IMG_1.png pot").exits(0);
    assert_eq!(repo.read(page.0), page.1.replace("IMG_1", "pot"));
}

#[test]
fn mv_keeps_a_picture_where_its_renderer_publishes_it() {
    for (settings, folder, outside) in [
        (("mkdocs.yml", ""), "docs", "assets"),
        (("mkdocs.yml", "docs_dir: 'manual/' # the pages\n"), "manual", "manual/.img"),
        (("mkdocs.yml", "exclude_docs: |\n  drafts/\nnav: []\n"), "docs", "docs/a/drafts"),
        (("_config.yml", ""), "guide", "vendor/bundle"),
        (("zensical.toml", ""), "docs", "assets"),
        (("book.toml", "[book]\nsrc = \"pages\"\n"), "pages", "src"),
        (("hugo.toml", ""), "content/a", "static"),
        (("_config.yml", ""), "guide", "_pictures"),
        (("_config.yml", "exclude:\n  - drafts/\n"), "guide", "drafts"),
        ((".gitbook.yaml", "root: ./book/\n"), "book", "art"),
        (("notes/.obsidian/app.json", "{}"), "notes", "art"),
        (("site/_quarto.yml", ""), "site", "art"),
    ] {
        let page = format!("{folder}/index.md");
        let repo = committed(&[&format!("{folder}/a.png")], &[settings, (&page, "![](a.png)\n")]);
        let refused = repo.namer(&format!("mv {folder}/a.png {outside}/")).says("would not publish the picture");
        assert!(refused.code != 0 && repo.status().is_empty(), "{}", refused.text);
        repo.namer(&format!("mv {folder}/a.png {folder}/img/")).exits(0);
        repo.namer(&format!("mv --force {folder}/img/a.png {outside}/")).exits(0).says("may not publish");
    }
}

#[test]
fn mv_takes_no_picture_from_where_a_build_copies_it() {
    for (settings, page) in [
        (("mkdocs.yml", ""), ("docs/guide.md", "<img src=\"_static/a.png\">")),
        (("docs/conf.py", ""), ("docs/banner.html", "<img src=\"_static/a.png\">")),
        (("mkdocs.yml", ""), ("docs/a.md", "# %%time\n\n![](_static/a.png)\n\n# %%bash\n")),
        (("package.json", "{\"files\": [\"docs/_static/*\"]}"), ("a.js", "require('./docs/_static/a.png')")),
        (("a.py", "for img_path in glob('docs/_static/*.png'): pass"), ("a.md", "")),
        (("a.js", "import.meta.glob('./docs/_static/*')"), ("docs/_static/index.md", "")),
        (("a.md", "{{< imgs dir=\"_static\" >}}"), ("docs/_static/index.md", "")),
        (("Makefile", "all:\n\tcp docs/_static/* out/"), ("docs/a.md", "![](_static/a.png)")),
        (("_quarto.yml", "resources: [\"docs/_static/*\"]"), ("docs/a.md", "![](_static/a.png)")),
    ] {
        let repo = committed(&["docs/_static/a.png"], &[settings, page]);
        repo.namer("mv docs/_static/a.png art/a.png").exits(1).says("held");
    }
}

#[test]
fn mkdocs_has_directory_urls_unless_its_settings_plainly_say_otherwise() {
    let texts =
        [("mkdocs.yml", "use_directory_urls: !ENV [URLS, true]"), ("docs/guide/index.md", "<img src=\"a.png\">")];
    let repo = committed(&["docs/guide/a.png"], &texts);
    repo.namer("mv docs/guide/index.md docs/setup.md").exits(0);
    assert_eq!(repo.read("docs/setup.md"), "<img src=\"../guide/a.png\">");
}

#[test]
fn a_site_takes_its_own_picture_before_its_themes_or_an_outer_sites() {
    for (settings, page, pictures) in [
        (&[("hugo.toml", "theme = 't'")][..], "content/a.md", ["static/img/a.png", "themes/t/static/img/a.png"]),
        (
            &[("_config.yml", ""), ("web/docusaurus.config.js", "")],
            "web/docs/a.md",
            ["web/static/img/a.png", "img/a.png"],
        ),
    ] {
        let repo = committed(&pictures, &[settings, &[(page, "![](/img/a.png)")]].concat());
        repo.namer(&format!("mv {} b", pictures[0])).exits(0);
        assert_eq!(repo.read(page), "![](/img/b.png)");
    }
}

#[test]
fn a_link_holds_its_pictures_where_it_may_be_read_from_either_of_two_roots() {
    for (sign, page, link, pictures) in [
        ("_config.yml", "demo/index.html", "<img src=\"/img/a.png\">", ["demo/img/a.png", "img/a.png"]),
        ("_config.yml", "src/App.jsx", "<img src=\"/img/a.png\" />", ["public/img/a.png", "img/a.png"]),
        ("hugo.toml", "README.md", "![](/img/a.png)", ["img/a.png", "static/img/a.png"]),
        ("hugo.toml", "docs/a.md", "![](/img/a.png)", ["img/a.png", "static/img/a.png"]),
        ("_config.yml", "a.md", "![](/img/a.png)", ["img/a.png", "static/img/a.png"]),
        ("_config.yml", "app/pages/a.mdx", "![](/img/a.png)", ["img/a.png", "app/public/img/a.png"]),
        ("mkdocs.yml", "docs/a.md", "![](/img/a.png)", ["docs/img/a.png", "docs/static/img/a.png"]),
        ("_config.yml", "sub/a.md", "![](/img/a.png)", ["img/a.png", "sub/img/a.png"]),
        ("mkdocs.yml", "docs/sub/a.md", "![](/img/a.png)", ["docs/img/a.png", "docs/sub/img/a.png"]),
        ("conf.py", "docs/a.md", "![](/img/a.png)", ["img/a.png", "docs/img/a.png"]),
        ("hugo.toml", "content/img/index.md", "![](/img/a.png)", ["static/img/a.png", "content/img/a.png"]),
        (".vitepress/config.ts", "sub/a.md", "![](/img/a.png)", ["public/img/a.png", "sub/img/a.png"]),
    ] {
        let repo = committed(&pictures, &[(sign, ""), (page, link)]);
        repo.namer("tidy").says("Nothing to tidy");
        for picture in pictures {
            repo.namer(&format!("mv {picture} b")).exits(1).says("cannot tell which file");
        }
    }
}

#[test]
fn mv_takes_no_picture_from_a_glob_or_from_its_style_sheet() {
    for (file, text, is_held) in [
        ("src/a.js", "import.meta.glob('./icons/*.{png,svg}')", true),
        ("Makefile", "\tcp src/icons/*.svg out/", true),
        ("a.md", "{{< gallery dir=\"src/icons\" >}}", true),
        ("src/icons/a.svg", "<?xml-stylesheet href=\"a.css\"?><svg/>", true),
        ("a.md", "{{< filetree/folder name=\"icons\" >}}", false),
        ("package.json", "{\"lint\": [\"src/**\"], \"icons\": \"src/icons\"}", false),
        ("Makefile", "\tcp src/icons/*.png out/", false),
    ] {
        let repo = committed(&[], &[("src/icons/a.svg", "<svg/>"), ("src/icons/a.css", ""), (file, text)]);
        repo.git(&["mv", "src/icons/a.svg", "src/icons/b.svg"]);
        let said = repo.commit_staged().namer("mv src/icons/b.svg docs/");
        assert_eq!((said.code != 0, said.text.contains(":1: ")), (is_held, is_held), "{}", said.text);
    }
}

#[test]
fn a_move_that_works_only_among_the_files_is_refused_or_warned_of() {
    let (hugo, shortcode) = (("hugo.toml", ""), ("content/a.md", "{{< pic src=\"img/a.png\" >}}\n"));
    let bundles = [hugo, ("content/a/index.md", "![](a.png)\n"), ("content/b/index.md", "---\nslug: other\n---\n")];
    let antora = [("antora.yml", ""), ("modules/a/pages/p.adoc", "image::a.png[]\n")];
    let jekyll = [("_config.yml", ""), ("docs/p.md", "![](../img/a.png)\n")];
    let permalink = [jekyll[0], ("docs/p.md", "---\npermalink: /p/\n---\n![](../img/a.png)\n")];
    let languages = ("hugo.toml", "defaultContentLanguageInSubdir = true\n");
    let thesis = [("a.tex", "\\graphicspath{{figs/raster/}}\\includegraphics{a}\n"), ("figs/vector/a.eps", "")];
    for (picture, texts, command, is_refused) in [
        ("static/img/a.png", &[hugo, shortcode][..], "mv static/img/a.png assets/img/", true),
        ("assets/img/a.png", &[hugo, shortcode], "mv assets/img/a.png static/img/", true),
        ("content/a/a.png", &bundles, "mv content/a/a.png content/b/", true),
        ("content/a/a.png", &bundles, "mv content/a/a.png content/Trip/", true),
        (
            "content/a/img/a.png",
            &[languages, ("content/a/_index.md", "![](/en/a/img/a.png)\n")],
            "mv content/a b",
            true,
        ),
        ("static/a.png", &[languages, ("content/p.md", "![](/a.png)\n")], "mv static/a.png content/a/", true),
        (
            "content/a/a.png",
            &[languages, ("content/b/index.md", "![](../a/a.png)\n")],
            "mv content/a/a.png static/",
            true,
        ),
        ("img/a.png", &permalink, "mv docs/p.md ./p.md", true),
        ("assets/a.png", &[languages, ("content/a/index.md", "![](/a.png)\n")], "mv assets/a.png content/a/", true),
        (
            "static/img/a.png",
            &[hugo, ("content/_index.md", "![](img/a.png)\n")],
            "mv content/_index.md content/about.md",
            true,
        ),
        ("img/a.png", &permalink, "mv docs/p.md docs/en/", true),
        (
            "img/a.png",
            &[jekyll[0], ("_a/t.md", "<img src=\"../../img/a.png\">\n")],
            "mv _a/t.md _posts/2020-01-01-t.md",
            false,
        ),
        (
            "content/a/a.png",
            &[languages, ("content/a/index.md", "<img src=\"a.png\">\n")],
            "mv content/a/index.md content/b/c.md",
            false,
        ),
        ("figs/raster/a.png", &thesis, "mv figs art", true),
        ("img/a.png", &permalink, "mv img/a.png docs/", true),
        ("modules/a/images/a.png", &antora, "mv modules/a/pages/p.adoc modules/b/pages/", true),
        ("img/a.png", &jekyll, "mv docs/p.md _posts/2020-01-01-p.md", false),
    ] {
        let said = committed(&[picture], texts).namer(command);
        assert_eq!(
            (said.code != 0, [".md:", ".adoc:", ".tex:"].iter().any(|page| said.text.contains(page))),
            (is_refused, true),
            "{command}: {}",
            said.text
        );
    }
    let repo = committed(&["modules/a/images/a.png"], &antora);
    repo.namer("mv modules/a/pages/p.adoc modules/a/pages/more/").exits(0);
    repo.namer("mv modules/a modules/c").exits(0);
    repo.commit_staged().git_mv("modules/c/pages/more/p.adoc", "modules/b/pages/p.adoc");
    repo.namer("sync").says("p.adoc:1: ");
}

#[test]
fn what_a_renderer_reaches_without_a_link_holds() {
    let address = ("README.md", "![](https://demo.readthedocs.io/en/latest/_images/IMG_1.png)\n");
    for (picture, texts, reason) in [
        (
            "doc/img/IMG_1.png",
            &[("doc/conf.py", ""), ("doc/a.rst", ".. image:: img/IMG_1.png\n"), address][..],
            "absolute URL",
        ),
        ("posts/a/preview.png", &[("_quarto.yml", ""), ("posts/a/index.qmd", "![](preview.png)\n")], "Quarto"),
        ("images/icons/tip.png", &[("a.adoc", "image:images/icons/tip.png[]\n")], "Asciidoctor"),
    ] {
        committed(&[picture], texts).namer("sync --all --policy rubric").exits(0).says(reason);
    }
}

#[test]
fn a_link_that_a_bundler_reads_keeps_a_leading_dot() {
    let repo = committed(&["img/a.png"], &[(".vitepress/config.js", ""), ("g/p.md", "<img src=\"../img/a.png\">\n")]);
    repo.namer("mv img/a.png g/art/").exits(0);
    assert_eq!(repo.read("g/p.md"), "<img src=\"./art/a.png\">\n");
}

#[test]
fn a_vaults_trash_and_astros_cover_hold_nothing() {
    for (pictures, marker, page) in [
        (&["att/a.png", ".trash/a.png"][..], ".obsidian/app.json", ("p.md", "![[a.png]]\n")),
        (&["src/content/p/cover.png"], "astro.config.mjs", ("src/content/p/index.md", "![](./cover.png)\n")),
    ] {
        let repo = committed(pictures, &[(marker, "{}"), page]);
        repo.namer(&format!("mv {} lake", pictures[0])).exits(0);
        assert!(repo.read(page.0).contains("lake.png"));
    }
}

#[test]
fn a_page_with_a_permalink_is_read_from_there() {
    let page = "---\npermalink: /about/\n---\n![](../img/a.png)\n";
    let repo = committed(&["img/a.png"], &[("_config.yml", ""), ("pages/p.md", page)]);
    repo.git_mv("img", "art").namer("sync").exits(0);
    repo.namer("mv pages/p.md more/").exits(0);
    assert_eq!(repo.read("more/p.md"), page.replace("img", "art"));
    let page = "---\npermalink: /guide/\n---\n![](a.png)\n";
    let repo = committed(&["guide/a.png"], &[("_config.yml", ""), ("guide/index.md", page)]);
    repo.namer("mv guide/a.png b").exits(0);
    assert_ne!(repo.namer("mv guide manual").says("index.md:4").code, 0);
}

#[test]
fn a_link_means_what_its_own_site_serves_and_no_namesake() {
    for (meant, namesake, marker, (page, link)) in [
        ("site/assets/img/a.png", "img/a.png", "site/hugo.toml", ("site/content/a.md", "/img/a.png")),
        ("site/static/img/a.png", "img/a.png", "site/hugo.toml", ("site/content/_index.md", "./img/a.png")),
        ("docs/img/a.png", "img/a.png", "mkdocs.yml", ("docs/a.md", "/img/a.png")),
        ("site/assets/img/a.png", "img/a.png", "site/hugo.toml", ("site/layouts/a.md", "/img/a.png")),
        ("img/a.png", "site/docs/img/a.png", "site/mkdocs.yml", ("site/notes.md", "./img/a.png")),
        ("static/img/a.png", "assets/img/a.png", "hugo.toml", ("content/a.md", "/img/a.png")),
        ("img/a.png", "book/src/img/a.png", "book/book.toml", ("book/README.md", "/img/a.png")),
    ] {
        let repo = committed(&[meant, namesake], &[(marker, ""), (page, &format!("![]({link})\n"))]);
        repo.namer(&format!("mv {namesake} other")).exits(0);
        repo.namer(&format!("mv {meant} lake")).exits(0);
        assert_eq!(repo.read(page), format!("![]({})\n", link.replace("a.png", "lake.png")));
    }
}

#[test]
fn a_bundle_takes_its_pictures_wherever_it_is_published() {
    let page = ("content/a/index.md", "---\npermalink: /content/a/\n---\n<img src=\"a.png\">\n");
    let repo = committed(&["content/a/a.png"], &[("hugo.toml", "[permalinks]\n"), page]);
    repo.namer("mv content/a/a.png content/a/img/").exits(0);
    repo.namer("mv content/a b").exits(0);
    assert_eq!(repo.read("content/b/index.md"), page.1.replace("a.png", "img/a.png"));
}
