//! Which links `audit` and the hook call dead, and which they leave unjudged.

use serde_json::json;

use crate::families::committed;
use crate::*;

type Texts<'a> = &'a [(&'a str, &'a str)];

const HUGO: (&str, &str) = ("hugo.toml", "");
const MKDOCS: (&str, &str) = ("mkdocs.yml", "");
const JEKYLL: (&str, &str) = ("_config.yml", "");
const ASTRO: (&str, &str) = ("astro.config.mjs", "");
const DOCUSAURUS: (&str, &str) = ("docusaurus.config.js", "");

/// `dead`, `dead:CAUSE` or `unjudged:CAUSE` for each link that is not alive.
fn verdicts(repo: &Repo) -> Vec<String> {
    let found = repo.namer("audit --json").json();
    let rows = |list: &str, word: &'static str| {
        let verdict = move |row: serde_json::Value| {
            row["cause"].as_str().map_or(word.to_owned(), |cause| format!("{word}:{cause}"))
        };
        found[list].as_array().unwrap().clone().into_iter().map(verdict)
    };
    rows("broken", "dead").chain(rows("unjudged", "unjudged")).collect()
}

#[test]
fn a_link_of_any_form_is_alive_with_its_file_and_dead_without() {
    let cases: &[(&str, Texts<'_>)] = &[
        ("img", &[("README.md", "![](/img/a.png)")]),
        ("static/img", &[HUGO, ("content/a.md", "{{< figure src=\"/img/a.png\" >}}")]),
        ("content/post", &[HUGO, ("content/post/index.md", "---\ncover: a.png\n---\n")]),
        (
            "content/post",
            &[HUGO, ("content/post/index.md", "![](a.png)"), ("content/b/index.md", ""), ("content/b/a.png", "x")],
        ),
        ("assets", &[("_config.yml", "baseurl: /blog\n"), ("a.md", "---\n---\n![](/blog/assets/a.png)")]),
        ("assets", &[JEKYLL, ("a.md", "![]({{ site.baseurl }}/assets/a.png)")]),
        ("assets", &[JEKYLL, ("_layouts/a.html", "<img src=\"{{ '/assets/a.png' | relative_url }}\">")]),
        ("docs/img", &[MKDOCS, ("docs/a.md", "<img src=\"../img/a.png\">")]),
        ("docs/img", &[("mkdocs.yml", "theme:\n  logo: img/a.png\n")]),
        ("src/assets", &[ASTRO, ("src/content/a.mdx", "import a from '../assets/a.png';\n")]),
        ("src/assets", &[ASTRO, ("src/pages/a.astro", "---\nimport a from '~/assets/a.png';\n---\n")]),
        ("src/assets", &[ASTRO, ("src/content/a.md", "---\nhero:\n  file: ../assets/a.png\n---\n")]),
        ("static/img", &[DOCUSAURUS, ("docs/a.md", "<img src={require('@site/static/img/a.png').default} />")]),
        ("static/img", &[DOCUSAURUS, ("src/a.js", "const card = { image: '/img/a.png' };")]),
        ("public", &[ASTRO, ("src/components/a.astro", "<img src=\"/a.png\">")]),
        ("docs/v2/img", &[MKDOCS, ("docs/v2/a.md", "![](img/a.png)"), ("docs/v1/img/a.png", "x")]),
        ("img", &[("css/a.css", "a { background: url(../img/a.png) }")]),
        ("files", &[(".obsidian/app.json", "{}"), ("a.md", "![[a.png]]")]),
        ("images", &[("a.adoc", ":imagesdir: images\n\nimage::a.png[]\n")]),
        (
            "modules/ROOT/images",
            &[("antora.yml", ""), ("modules/ROOT/pages/a.adoc", "image::a.png[]"), ("modules/b/images/a.png", "x")],
        ),
        ("figures", &[("a.tex", "\\includegraphics{figures/a}"), (".gitignore", "*.pdf\n")]),
        ("diagrams", &[("a.qmd", "```{r}\nknitr::include_graphics(\"diagrams/a.png\")\n```\n")]),
        ("img", &[("README.md", "![](img/a.png)"), ("img/a.svg", "<svg/>")]),
    ];
    for (folder, texts) in cases {
        let (linked, other) = (format!("{folder}/a.png"), format!("{folder}/other.png"));
        assert_eq!(verdicts(&committed(&[&linked, &other], texts)), [""; 0], "{texts:?}");
        assert_eq!(verdicts(&committed(&[&other], texts)), ["dead"], "{texts:?}");
    }
}

#[test]
fn a_link_that_works_only_for_its_author_is_dead() {
    let cases: &[(&str, &str, Texts<'_>)] = &[
        ("dead:case", "static/img/A.png", &[HUGO, ("content/a.md", "![](/img/a.png)")]),
        ("dead:case", "Img/a.png", &[("a.html", "<img src=\"img/a.png\">")]),
        ("dead:backslash", "img/a.png", &[("a.md", "![](img\\a.png)")]),
        ("dead:backslash", "img/a.png", &[("a.md", "![](./img\\a.png)")]),
        ("dead:disk", "b.png", &[("a.md", "![](/Users/me/Desktop/a.png)")]),
        ("dead:disk", "b.png", &[("a.md", "<img src=\"file:///D:/shots/a.png\">")]),
        ("dead:disk", "b.png", &[("a.md", "![](../../AppData/Roaming/Typora/a.png)")]),
        ("dead:disk", "img/a.png", &[("a.md", "![](/home/me/repo/img/a.png)")]),
        ("dead", "img/a.png", &[("a.md", "![](../img/a.png)")]),
        ("dead", "b.png", &[("a.md", "{% highlight c %}\nx\n{% endhighlight %}\n\n![](a.png)")]),
        ("dead", "docs/img/a.png", &[("docs/a.md", "![](/img/a.png)"), ("img/b.png", "x")]),
        ("dead:unpublished", "art/a.png", &[MKDOCS, ("docs/a.md", "![](../art/a.png)")]),
        ("dead:unpublished", "docs/a.png", &[MKDOCS, ("docs/guide.md", "<img src=\"a.png\">")]),
        ("dead:unpublished", "static/a.png", &[HUGO, ("content/a.md", "![](/static/a.png)")]),
        ("dead:unpublished", "content/a.png", &[HUGO, ("content/guide.md", "![](a.png)")]),
    ];
    for (verdict, picture, texts) in cases {
        assert_eq!(verdicts(&committed(&[picture], texts)), [*verdict], "{texts:?}");
    }
}

#[test]
fn a_link_that_a_build_may_serve_is_counted_with_its_cause() {
    let cases: &[(&str, Texts<'_>)] = &[
        ("computed", &[("a.md", "![](img/{{ page.name }}.png)")]),
        ("computed", &[("a.md", "![]({{ site.cdn }}/shots/a.png)")]),
        ("program", &[("_includes/a.html", "{% assign png = \"img/a.png\" | file_exists %}")]),
        ("program", &[("a.py", "open('img/a.png')")]),
        ("program", &[("src/a.test.js", "import a from './a.png';")]),
        ("example", &[("a.md", "Write:\n\n    ![](img/a.png)\n")]),
        ("example", &[("a.md", "Run %%time.\n\n![](img/a.png)\n\nThen %%bash.")]),
        ("guess", &[("Makefile", "all:\n\tpandoc text/*.md\n"), ("text/a.md", "![](img/b.png)")]),
        ("guess", &[("a.md", "---\nicon: b.png\n---\n")]),
        ("folder", &[HUGO, ("static/a.css", ""), ("content/a.md", "![](/theme/a.png)")]),
        ("generated", &[("a.md", "![](flow.png)"), ("flow.puml", "")]),
        ("theme", &[("hugo.toml", "theme = 'book'"), ("content/a.md", "![](c.png)"), ("content/c.png", "x")]),
        ("outside", &[("a.md", "![](../../actions/workflows/ci.yml/badge.svg)")]),
        ("outside", &[("index.html", "<img src=\"../img/b.png\">")]),
        ("theme", &[("_config.yml", ""), ("_toc.yml", ""), ("a.md", "<img src=\"img/b.png\">")]),
        ("guess", &[("talk.html", "<section data-markdown=\"img/a.md\">"), ("img/a.md", "![](img/b.png)")]),
        ("example", &[HUGO, ("content/a.md", "{{< highlight html >}}\n<img src=\"a.png\">\n{{< /highlight >}}")]),
        ("theme", &[("sub/_sidebar.md", ""), ("sub/a.md", "![](../img/b.png)")]),
        ("ignored", &[("a.md", "![](img/plots/a.png)"), (".gitignore", "plots/\n")]),
    ];
    for (cause, texts) in cases {
        let repo = committed(&["img/b.png"], texts);
        assert_eq!(verdicts(&repo), [format!("unjudged:{cause}")], "{texts:?}");
        repo.namer("audit -v").exits(0).says("1 link could not be judged: 1 ").says("unjudged  ");
    }
}

#[test]
fn nothing_in_a_comment_is_a_link_and_what_follows_one_is() {
    for (page, comment, link) in [
        ("a.md", "<!--\n![](a.png)\n-->", "![](b.png)"),
        ("a.md", "%%\n![[a.png]]\n%%", "`%%` ![](b.png) `%%`"),
        ("a.md", "[//]: # (![](a.png))", "![](b.png)"),
        ("sphinx/a.md", "% ![](a.png)", "![](b.png)"),
        ("a.md", "{% comment %}\n![](a.png)\n{% endcomment %} {# ![](a.png) #}", "## A {#a}\n![](b.png)\n## B {#b}"),
        ("a.md", "{{</* figure src=\"./a.png\" */>}}", "{{< figure src=\"./b.png\" >}}"),
        ("a.md", "---\n# cover: \"./a.png\"\n---", "# ![](b.png)"),
        ("a.mdx", "{/*\n<img src=\"a.png\" />\n*/}", "![](b.png)"),
        ("a.rst", "..\n   .. image:: a.png\n\n.. .. image:: a.png\n\n.. image: a.png", "..\n\n   .. image:: b.png"),
        ("a.adoc", "////\nimage::a.png[]\n////\n// image::a.png[]", "image::b.png[]"),
        (
            "a.tex",
            "Text % \\includegraphics{a.png}\n\\iffalse\n\\includegraphics{a.png}\n\\fi",
            "5\\% \\includegraphics{b.png}",
        ),
        (
            "a.org",
            "# [[./a.png]]\n#+BEGIN_COMMENT\n[[./a.png]]\n#+END_COMMENT\n* COMMENT Old\n** Older\n[[./a.png]]",
            "* New\n[[./b.png]]",
        ),
        ("a.css", "/* a { background: url(a.png) } */", "a { content: \"/*\"; background: url(b.png) } /* b */"),
        ("a.js", "// import a from './a.png';\n/* require('./a.png') */", "import b from './b.png'; // It's b."),
    ] {
        let found = committed(&[], &[("sphinx/conf.py", ""), (page, &format!("{comment}\n\n{link}\n"))])
            .namer("audit --json")
            .json();
        let dead: Vec<&str> =
            found["broken"].as_array().unwrap().iter().map(|row| row["link"].as_str().unwrap()).collect();
        assert!(
            matches!(dead[..], [link] if link.ends_with("b.png")) && found["unjudged"] == json!([]),
            "{comment}: {found}"
        );
    }
}

#[test]
fn history_proves_dead_what_the_files_leave_open() {
    let texts = [
        ("a.md", "---\nicon: save.png\nlogo: brand.png\n---\n"),
        ("a.py", "open('art/sky.png'); render('![](sky.png)')"),
    ];
    let repo = committed(&["icons/save.png", "art/sky.png", "logos/brand.png"], &texts);
    std::fs::remove_file(repo.root.join("art/sky.png")).unwrap();
    assert_eq!(verdicts(&repo), ["dead", "unjudged:guess", "unjudged:guess", "unjudged:program"]);
    repo.git(&["mv", "logos", "brands"]);
    repo.git(&["rm", "-q", "icons/save.png", "art/sky.png"]);
    assert_eq!(verdicts(repo.commit_staged()), ["dead", "dead", "unjudged:guess", "unjudged:program"]);
}

#[test]
fn a_likely_candidate_is_named_and_is_not_unused() {
    let page = "![](img/login.png) ![](img/screen-shot-12.png) ![](img/dashbaord.png) ![](img/step-three-3.png)\n";
    let pictures = ["img/login.webp", "img/Screen Shot 12.png", "img/dashboard.png", "img/step-three-2.png"];
    let found = committed(&pictures, &[("a.md", page)]).namer("audit --json").json();
    let candidates: Vec<_> = found["broken"].as_array().unwrap().iter().map(|row| row["candidate"].as_str()).collect();
    assert_eq!(candidates, [Some(pictures[0]), Some(pictures[1]), Some(pictures[2]), None]);
    assert_eq!(found["unused"], json!([pictures[3]]));
}

#[test]
fn the_hook_warns_of_a_path_on_the_authors_disk_while_the_file_is_there() {
    let repo = Repo::new();
    let pasted = repo.at("home/me/pasted").write("a.png", png(1)).root.join("a.png");
    for link in
        [format!("file://{}", pasted.display()), "C:\\Users\\me\\a.png".to_owned(), "/Users/me/a.png".to_owned()]
    {
        repo.stage("a.md", format!("\n![]({link})\n"))
            .namer("hook")
            .exits(0)
            .says("a.md:2: ")
            .says("is on your own disk");
        assert_eq!(repo.commit_staged().stage("a.md", format!("More.\n![]({link})\n")).namer("hook").text, "");
    }
}

#[test]
fn a_committed_build_of_sphinx_is_read_as_it_lies() {
    let texts = [("conf.py", ""), ("docs/index.html", "<img src=\"_images/a.png\">")];
    assert_eq!(verdicts(&committed(&["docs/_images/a.png"], &texts)), [""; 0]);
    assert_eq!(verdicts(&committed(&["docs/_images/b.png"], &texts)), ["dead"]);
}
