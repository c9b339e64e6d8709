//! The rule, form by form: every mention is rewritten, left, or holds the image.

use std::collections::HashMap;

use proptest::prelude::*;

use super::*;
use crate::base::RepoPath;
use crate::base::edit::{Edit, rewrite};
use crate::base::text::Encoding;

const IMAGE: &str = "docs/img/IMG_1.png";

/// A disk that has nothing but a site's settings.
struct Bare;

impl Disk for Bare {
    fn real_path(&self, _path: &str) -> Option<Option<RepoPath>> {
        None
    }

    fn text(&self, path: &str) -> Option<String> {
        Some(if path == "book.adoc" { ":imagesdir: shots" } else { "site_url: https://docs.acme.test/" }.to_owned())
    }

    fn root(&self) -> String {
        "/home/a/clone".to_owned()
    }

    fn remote_urls(&self) -> Vec<String> {
        vec!["git@github.com:acme/app.git".to_owned()]
    }
}

/// Runs `test` on a repository that has the image and the `others`.
fn with_tree<T>(image: &str, others: &[&str], test: impl for<'t> FnOnce(&'t Tree<'t>, &'t [&'t str]) -> T) -> T {
    let mut listed: Vec<RepoPath> =
        others.iter().chain(&[image, "site/mkdocs.yml"]).map(|path| RepoPath::listed(*path)).collect();
    listed.sort();
    listed.dedup();
    let symlinks = [("docs/pics", "img"), ("web/logo.png", "../art/target.png")]
        .map(|(link, target)| (RepoPath::listed(link), Some(target.to_owned())));
    let (symlinks, images) = (HashMap::from(symlinks), [image]);
    let tree = Tree::for_images(Files { listed: &listed, symlinks: &symlinks, disk: &Bare }, &images);
    test(&tree, &images)
}

fn scan(image: &str, others: &[&str], page: &str, bytes: &[u8]) -> Option<(Encoding, Vec<Mention>)> {
    with_tree(image, &[others, &[page]].concat(), |tree, images| {
        Scanner::new(tree, images, false).unwrap().scan(page, bytes)
    })
}

/// The page with each link's name replaced. `None` if the image is held.
fn renamed(image: &str, others: &[&str], page: &str, bytes: &[u8], name: impl Fn(usize) -> String) -> Option<Vec<u8>> {
    let Some((encoding, mentions)) = scan(image, others, page, bytes) else { return Some(bytes.to_vec()) };
    let edit = |(position, mention): (usize, Mention)| {
        mention.link().is_some().then(|| Edit { range: mention.range, text: name(position) })
    };
    rewrite(bytes, encoding, &mentions.into_iter().enumerate().map(edit).collect::<Option<Vec<_>>>()?)
}

/// In `marked`, what stands between « and » is to be replaced, and nothing else. `@@` is short for «IMG_1.png».
#[track_caller]
fn rewrites(image: &str, others: &[&str], page: &str, marked: &str) {
    let marked = marked.replace("@@", "«IMG_1.png»");
    let expected: String =
        marked.split(['«', '»']).enumerate().map(|(at, part)| if at % 2 == 1 { "new.png" } else { part }).collect();
    let result = renamed(image, others, page, marked.replace(['«', '»'], "").as_bytes(), |_| "new.png".to_owned());
    assert_eq!(result.map(|bytes| String::from_utf8(bytes).unwrap()), Some(expected), "{page}");
}

#[track_caller]
fn holds(image: &str, others: &[&str], page: &str, text: &str) {
    assert_eq!(renamed(image, others, page, text.as_bytes(), |_| String::new()), None, "{page}: {text}");
}

const MARKDOWN_LINKS: [&str; 45] = [
    "!!!note\n\n    ![a](img/@@)",
    "image: /img/@@\ncover:: @@\nFile: IMG_1.png\nnote: see IMG_1.png",
    "[c]: x\n[c]:\n  img/@@",
    "![a](img/@@) and [b](./img/@@ \"IMG_1.png\")",
    "![IMG_1.png](<img/@@?raw=1#x> 'IMG_1.png')",
    "[![a [b] c](img/@@)](../docs/img/@@)",
    "[a]: img/@@ (IMG_1.png)\n[a]: <img/@@>\n[b]:\n  /docs/img/@@",
    "> ![a](\n> img/@@)",
    "Text[^1]\n\n[^1]: See ![a](img/@@)",
    "| a |\n|---|\n| ![[@@\\|200]] ![b](img/@@) |",
    "![[@@]] [[img/@@|IMG_1.png]] ![[ @@#x]]",
    "![a](img/@@ =100x)",
    "![a](img/@@){ width=50% }",
    "![a](pics/@@)",
    "![a](img\\@@) ![b](..\\docs\\img\\@@)",
    "![a](img/«IMG\\_1.png») ![b](img/«img%5f1.PNG») ![c](img/«IMG&#95;1&period;png»)",
    "<img alt=\"IMG_1.png\" title='a > b'\n  src='img/@@'> <a href=img/@@>IMG_1.png</a>",
    "<img srcset=\"a.png 1x,\n  img/@@ 2x, img/@@ 3x\">",
    "<div style=\"background: url('img/@@')\"></div>",
    "<div>\n![a](img/@@)\n</div>",
    "<div markdown>\n\n    ![a](img/@@)\n\n</div>",
    "<!-- ![a](img/@@) -->",
    "!!! note\n\n    ![a](img/@@)\n\n    ```\n    ![a](img/IMG_1.png)\n    ```",
    "=== \"A\"\n\n    ??? tip\n\n        ![a](img/@@)",
    "- item\n\n  ![a](img/@@)",
    "Note\n\n\t![[@@]]",
    "![a]({{ site.baseurl }}/docs/img/@@)",
    "![a]({{site.url}}{{site.baseurl}}/img/@@)",
    "![a]({{ '/img/@@' | relative_url }})",
    "![a]({% link docs/img/@@ %})",
    "<img src=\"{{ \"/img/@@\" | relURL }}\">",
    "{% include figure.html path=\"img/@@\" caption=\"IMG_1.png\" %}",
    "{% asset_img @@ A title %}",
    "{{< figure\n  src=\"/img/@@\"\n>}} {{< img \"img/@@\" >}}",
    "```{figure} img/@@\n:alt: IMG_1.png\n```",
    ":::{image} img/@@\n:::",
    ":::image type=\"content\" source=\"img/@@\":::",
    "```ad-note\n![[@@]]\n```",
    "![a](/base/img/@@) ![b](@site/docs/img/@@) ![c](pathname:///img/@@)",
    "![a](../../img/@@)",
    "\\includegraphics[width=2cm]{img/@@}",
    "See IMG_1.png, img/IMG_1.png or \"IMG_1.png\". `![a](img/IMG_1.png)` <code>img/IMG_1.png</code>",
    "~~~\n![a](img/IMG_1.png)\n~~~\n\n    ![a](img/@@)",
    "![a](https://example.org/cats/IMG_1.png) ![b](C:\\img\\IMG_1.png) ![c](/Users/a/x/IMG_1.png) ![d](file:///img/IMG_1.png)",
    "![a](img/old-IMG_1.png) ![b](<img/my IMG_1.png>) ![c](img/IMG_1.png.webp) ![d](img/IMG_10.png) [[IMG_1]]",
];

#[test]
fn markdown() {
    for marked in MARKDOWN_LINKS {
        rewrites(IMAGE, &[], "docs/page.md", marked);
        rewrites(IMAGE, &[], "docs/page.md", &marked.replace('\n', "\r"));
        rewrites(IMAGE, &[], "docs/page.md", &format!("\u{feff}# Título\r\n\r\n{}", marked.replace('\n', "\r\n")));
    }
}

#[test]
fn other_formats() {
    for (page, marked) in [
        (
            "docs/a.md",
            "---\ncover: img/@@ # IMG_1.png\nall: [img/@@, \"/img/@@\"]\nbanner: \"[[@@]]\"\ntitle: IMG_1.png\n---\n",
        ),
        ("docs/a.md", "+++\nimages = ['img/@@']\n+++\n"),
        ("docs/a.md", "Title: A\nCover: img/@@\n\nText"),
        (
            "docs/a.mdx",
            "import IMG_1 from './img/@@'\n\n<A src={IMG_1} b={require('./img/@@')} c={`/img/@@`} />\n\n    ![a](img/@@)",
        ),
        ("docs/a.mdx", "export const all = [\n  'img/@@',\n];\n\n<A items={[\n  {icon: '/img/@@'},\n]} />"),
        (
            "docs/a.html",
            "<meta content=\"/img/@@\"><p>IMG_1.png</p><pre>&lt;img src=\"img/IMG_1.png\"&gt;</pre><script>f(['img/@@'])</script>",
        ),
        ("docs/a.svg", "<svg><image xlink:href=\"img/@@\"/></svg>"),
        (
            "docs/a.rst",
            ".. |a| image:: /img/@@\n   :target: img/@@\n   :alt: IMG_1.png\n\n`b <img/@@>`_ :download:`img/@@` ``IMG_1.png``",
        ),
        ("docs/a.rst", "Write::\n\n   .. image:: img/IMG_1.png\n\n.. figure:: img/@@"),
        ("docs/a.adoc", ":logo: img/@@\n\nimage::@@[IMG_1.png] image:img/@@[]\n\n----\nimage::IMG_1.png[]\n----\n"),
        ("docs/a.css", "a { background: url(img/@@), url( \"img/@@\" ) } /* IMG_1.png */"),
        (
            "docs/a.ipynb",
            "{\"source\": [\n\"![a](img/@@) <img src=\\\"img/@@\\\">\\n\",\n\"![IMG_1.png](attachment:IMG_1.png)\"],\n\"IMG_1.png\": {}}",
        ),
        ("site.yml", "logo: docs/img/@@\nall:\n  - img/@@\n# IMG_1.png"),
        ("data.json", "{\"a\":\"docs\\/img\\/@@\",\"b\":[\"docs\\\\img\\\\@@\"],\"body\":\"x\\n![](img/@@)\"}"),
        ("docs/a.rst", ".. image::\n   img/@@"),
        ("site.yml", "download: docs/img/@@\ncaption: IMG_1.png"),
        ("site.toml", "logo = 'docs/img/@@'"),
        ("a.xml", "<icon>docs/img/@@</icon>"),
        ("docs/a.js", "import a from './img/@@';"),
        ("CHANGELOG", "Added IMG_1.png to the guide"),
        ("docs/a.md", "Type \\![a\\](img/IMG_1.png)"),
        ("notes.txt", "I took IMG_1.png at the beach."),
        (
            "run.json",
            r#"{"run_id":"x","path":"docs/img/IMG_1.png","new_path":null,"correlation_id":"y","cache_hits":0}"#,
        ),
    ] {
        rewrites(IMAGE, &[], page, marked);
    }
}

#[test]
fn in_a_docusaurus_site_indentation_is_no_code() {
    rewrites(IMAGE, &["docusaurus.config.ts"], "docs/a.md", "Text\n\n    ![a](img/@@)");
}

#[test]
fn a_stem_counts_in_every_file_but_a_generated_one() {
    for page in ["src/CodeBlock.tsx", "src/clock.js", "src/scroll-lock.js", "flock.dev/app.py"] {
        holds(IMAGE, &[], page, "load_icon(\"IMG_1\")");
    }
    for page in ["package-lock.json", "pnpm-lock.yaml", "app.min.js"] {
        rewrites(IMAGE, &[], page, "{\"icon\": \"IMG_1\"}");
    }
}

#[test]
fn spellings() {
    let mac = "img/Shot 9.41\u{202f}AM (1).png";
    rewrites(
        mac,
        &[],
        "a.md",
        "![](img/«Shot 9.41 AM (1).png») ![](img/«Shot%209.41%E2%80%AFAM%20%281%29.png») ![](<img/«Shot 9.41&nbsp;AM \\(1\\).png»>)",
    );
    rewrites(
        "é/Café & Thé.png",
        &[],
        "a.html",
        "<img src=\"e\u{301}/«Cafe\u{301} &amp; Th&eacute;.png»\"><img src=\"%C3%A9/«CAF%E9+%26+TH%C3%89.png»\">",
    );
    rewrites("图.png", &[], "a.json", "[\"«\\u56fe.png»\"]");
    rewrites("a%20b.png", &[], "a.md", "![](«a%2520b.png») ![[«a%20b.png»]]");
    rewrites("img/_a.png", &[], "a.md", "![](img\\«_a.png»)");
}

#[test]
fn names_in_legacy_code_pages() {
    for (name, encoding) in [
        ("écran.png", encoding_rs::WINDOWS_1252),
        ("снимок.png", encoding_rs::WINDOWS_1251),
        ("图片.png", encoding_rs::GBK),
    ] {
        let page = |target: &str| encoding.encode(&format!("![{name}]({target})\r\n{name}…")).0.into_owned();
        assert_eq!(renamed(name, &[], "a.md", &page(name), |_| "new.png".to_owned()), Some(page("new.png")));
    }
}

#[test]
fn wide_encodings() {
    for (encoding, start) in [
        (Encoding::Utf32, "\u{feff}"),
        (Encoding::Utf16 { big_endian: false }, "图 "),
        (Encoding::Utf16 { big_endian: true }, "\u{feff}"),
    ] {
        let page = |name: &str| encoding.encode(&format!("{start}![](docs/img/{name})")).unwrap().into_owned();
        assert_eq!(renamed(IMAGE, &[], "a.md", &page("IMG_1.png"), |_| "new.png".to_owned()), Some(page("new.png")));
    }
}

#[test]
fn namesakes_are_told_apart() {
    rewrites(IMAGE, &["blog/img/IMG_1.png"], "blog/a.md", "![](img/IMG_1.png) ![[IMG_1.png]] ![](../docs/img/@@)");
    rewrites(IMAGE, &["docs/img/img_1.png"], "docs/a.md", "![](img/@@) ![](img/img_1.png)");
    rewrites(IMAGE, &["fr/.obsidian/app.json"], "fr/a.md", "![[IMG_1.png]]");
    rewrites("1.png", &["Frame 1.png"], "a.yml", "cover: Frame 1.png");
    rewrites("docs/a/IMG_1.png", &["mkdocs.yml"], "docs/a.md", "<img src=\"@@\">");
    holds(IMAGE, &[".obsidian/app.json", "blog/IMG_1.png"], "notes/a.md", "![[IMG_1.png]]");
    holds(IMAGE, &["mkdocs.yml", "docs/a/img/IMG_1.png"], "docs/a/b.md", "<img src=\"../img/IMG_1.png\">");
    holds(IMAGE, &["img/IMG_1.png"], "docs/a.yml", "logo: img/IMG_1.png");
}

#[test]
fn what_is_unclear_holds() {
    for (page, text) in [
        ("build.sh", "cp docs/img/IMG_1.png out/"),
        ("app.py", "open(join(BASE, \"IMG_1.png\"))"),
        ("app.py", "load(\"IMG_1\")"),
        ("app.py", "path = \"img/IMG_1.\" + extension"),
        ("app.js", "load(`img/IMG_${n}.png`)"),
        ("site.yml", "icon: img/IMG_1"),
        ("site.yml", "command: convert IMG_1.png out.jpg"),
        ("docs/a.rst", ".. image:: img/IMG_1.*"),
        ("docs/a.md", "{{< img \"IMG_1\" >}}"),
        ("docs/a.md", "![](img/IMG_1)"),
        ("docs/a.md", "![](generated/IMG_1.png)"),
        ("docs/a.md", "[](viewer.html?file=img/IMG_1.png)"),
        ("docs/a.md", "```mermaid\nA[<img src='img/IMG_1.png'>]\n```"),
        ("docs/a.md", "![](https://raw.githubusercontent.com/acme/app/main/docs/img/IMG_1.png)"),
        ("docs/a.md", "<https://docs.acme.test/_images/IMG_1.png>"),
        ("docs/a.rst", "| .. image:: img/IMG_1.png | text |"),
        ("docs/a.html", "<a data-all=\"x.png,IMG_1.png\">"),
        ("docs/a.adoc", "[background-image=IMG_1.png]"),
        ("files.txt", "IMG_1.png"),
    ] {
        holds(IMAGE, &[], page, text);
    }
    rewrites(
        IMAGE,
        &[],
        "a.md",
        &format!("![](https://github.com/acme/app/blob/{}/docs/img/IMG_1.png)", "a".repeat(40)),
    );
    rewrites("image.png", &[], "a.js", "if (kind === \"image\") say('Pick an image.')");
}

#[test]
fn outlines_plugins_and_books() {
    for (page, marked) in [
        (
            "docs/a.org",
            "[[file:img/@@]] [[./img/@@][IMG_1.png]]\n#+begin_example\n[[file:img/IMG_1.png]]\n#+end_example\n",
        ),
        ("pages/a.md", "- a\n\t- b\n\t\t- ![x](../docs/img/@@){:height 10}\n"),
        ("docs/a.md", "```col\n![[@@]]\n```\n\n```python\nopen('img/IMG_1.png')\n```"),
        ("docs/a.md", "![a](file:img/@@)"),
        ("docs/a.asc", "image::img/@@[]"),
        ("docs/a.tex", "\\graphicspath{{img/}}\n\\includegraphics{@@}"),
    ] {
        rewrites(IMAGE, &[], page, marked);
    }
    let page = ":imagesdir: img\n\nimage::@@[]";
    rewrites(IMAGE, &["docs/IMG_1.png"], "docs/a.adoc", page);
    rewrites("docs/IMG_1.png", &[IMAGE], "docs/a.adoc", &page.replace("@@", "IMG_1.png"));
    let others = ["antora.yml", "modules/ROOT/images/IMG_1.png"];
    let (image, page) = ("modules/api/images/IMG_1.png", "modules/ROOT/pages/a.adoc");
    rewrites(image, &others, page, "image::api:@@[]\n\nimage::IMG_1.png[]");
}

#[test]
fn a_wrapped_name_holds() {
    holds(IMAGE, &[], "fr.po", "msgstr \"\"\n\".. image:: docs/img/IMG\"\n\"_1.png\"\n");
    holds("img/my shot.png", &[], "a.yml", "cover: img/my\n  shot.png\n");
}

#[test]
fn a_stem_holds_only_where_it_may_mean_the_image() {
    let image = "img/login.png";
    for (page, text) in [("a.tex", "\\fig{login}"), ("a.js", "icon('login')"), ("a.rmd", "`r shot(\"login\")`")] {
        holds(image, &[], page, text);
    }
    for (page, marked) in [
        ("a.md", "{% figure \"img/«login.png»\" \"login\" %}"),
        ("a.md", "The login comes first."),
        ("a.tex", "\\label{login}"),
        ("sidebars.js", "items: ['login']"),
        ("a.js", "icon('login-form')"),
    ] {
        rewrites(image, &["docs/login.md"], page, marked);
    }
}

#[test]
fn only_a_pattern_that_picks_by_name_is_a_mention() {
    holds(IMAGE, &[], "Makefile", "SHOTS = $(wildcard docs/img/IMG_*.png)");
    rewrites(IMAGE, &[], "Makefile", "SHOTS = docs/img/*.png\nMORE = other/IMG_*.png");
}

#[test]
fn a_computed_name_holds_what_it_fits() {
    let image = "ui/btn_hover.png";
    for (page, text) in [
        ("a.py", "load(f\"ui/btn_{state}.png\")"),
        ("a.py", "load('btn_%s.png' % state)"),
        ("a.py", "load('btn_{}'.format(state) + '.png')"),
        ("a.js", "load('ui/' + names['ok'] + '.png')"),
        ("a.js", "load(kind + '_hover.png')"),
        ("a.sh", "cp btn_$state.png out/"),
        ("a.html", "<img src=\"/ui/{{ kind }}_{{ state }}.png\">"),
        ("a.tex", "\\includegraphics{btn_\\state.png}"),
        ("a.tex", "\\includegraphics{btn_\\arabic{n}.png}"),
        ("a.gd", "load(\"res://ui/btn_%s.png\" % state)"),
        ("a.js", "`${base}btn_${state}.png`"),
        ("a.js", "'ui/btn_' + String(state).padStart(2, '0') + '.png'"),
        ("a.c", "sprintf(path, \"ui\\\\btn_%ls.png\", state);"),
        ("a.cs", "$\"UI/Btn_{state}.png\""),
        ("a.sh", "cp btn_$((i+1)).png out/"),
        ("a.sh", "cp 'ui/btn_'$state'.png' out/"),
        ("a.tex", "\\includegraphics{ui/btn_#1.png}"),
        ("a.py", "icon('btn_%s' % state)"),
        ("a.py", "icon(f'btn_{state}')"),
        ("a.js", "icon('ui/btn_' + state)"),
    ] {
        holds(image, &[], page, text);
    }
    for text in [
        "`art/btn_${state}.png`",
        "`${name}.png`",
        "`ui/btn_${state}.jpg`",
        "`${base}hover.png`",
        "`https://a.test/ui/${n}.png`",
        "`btn_${state}.json`",
        "icon('btn' + state)",
        "icon('btn_'.length)",
        "<li key={`btn_${id}`}>",
        "<a className={`art/btn_${state}`}>",
    ] {
        rewrites(image, &[], "a.js", text);
    }
    rewrites(image, &[], "a.html", "<a class=\"btn_{{ state }}\">");
    holds("frame1.png", &[], "a.py", "load('frame%d' % n + '.png')");
    rewrites("img/{A1}.png", &[], "a.md", "![](img/«{A1}.png»)");
}

#[test]
fn what_only_looks_like_a_mention_holds_nothing() {
    for (image, page, text) in [
        ("img/image-1.png", "a.md", "- **file/image** and *file/image*, or **a** file/image*"),
        ("img/image-1.png", "a.json", "{\"text\": \"**file/image**\"}"),
        ("img/6.png", "package.json", "{\"node\": \"6.* || 8.*\", \"npm\": \"6.*\"}"),
        ("img/image.png", "a.js", "file.type.match('image.*')"),
        ("img/image.png", "c/a.md", "<!-- ![](image.png) <img src=\"gone/image.png\"> -->"),
        ("img/image.png", "c/a.tex", "% \\includegraphics{gone/image.png}"),
    ] {
        rewrites(image, &[], page, text);
    }
    holds("img/image.png", &[], "img/a.rst", ".. image:: image.*");
    for no_comment in ["`<!--` opens one.\n\n![](image.png)\n\n`-->` closes it.", "a <!-- b\n\n![](image.png)"] {
        rewrites("img/image.png", &[], "c/a.md", &no_comment.replace("image.png", "«image.png»"));
    }
    let script = "<script>t = '<base href=\"art/\">'</script><img src=\"«image.png»\">";
    rewrites("image.png", &["art/image.png"], "a.html", script);
    holds("img/photo.png", &[], "layouts/a.html", "{{ with .Resources.GetMatch \"photo.*\" }}");
    holds("img/1.png", &[], "img/index.md", "---\nresources:\n- src: 1.*\n---\n");
    rewrites(IMAGE, &[], "docs/a.html", "<img srcset=\"https://a.test/w_1,h_2/IMG_1.png 1x,img/@@ 2x,img/@@,img/@@\">");
}

#[test]
fn platforms_fix_names() {
    let fixed = |image: &str, others: &[&str]| with_tree(image, others, |tree, _| fixed_name(image, tree).is_some());
    for image in [
        "favicon-32x32.png",
        "res/drawable-hdpi/a.png",
        "A.xcassets/a.png",
        "t/__snapshots__/a.png",
        "art/target.png",
        "app/icon.png",
    ] {
        assert!(fixed(image, &[]), "{image}");
    }
    assert!(fixed("content/a/cover.jpg", &["content/a/index.md"]));
    assert!(
        !fixed("docs/cover.jpg", &["docs/index.md"])
            && !fixed("CleanShot 2026-03-02 at 09.41.07@2x.png", &[])
            && !fixed("a.png", &["a.md"])
    );
}

const FRAGMENTS: [&str; 64] = [
    "IMG_1.png",
    "IMG_1",
    "IMG_",
    "img%5F1.PNG",
    "img/",
    "../",
    "/",
    "\\",
    "![",
    "](",
    "[[",
    "]]",
    "[",
    "]",
    "]: ",
    "(",
    ")",
    "<",
    ">",
    "\"",
    "'",
    "`",
    "```",
    "~~~",
    "{{",
    "}}",
    "{%",
    "{",
    "}",
    "\n",
    "\r\n",
    "\r",
    "\t",
    "    ",
    " ",
    "---\n",
    "!!! ",
    "# ",
    "|",
    "%",
    "%E9",
    "&",
    "&amp;",
    "\\u00e9",
    "é",
    "e\u{301}",
    "İ",
    "图",
    "\u{feff}",
    "\u{202f}",
    "url(",
    "src=",
    "srcset=",
    "<code>",
    "</code>",
    "<script>",
    "</script>",
    ".. image:: ",
    "::\n",
    "image::",
    "https://",
    ": ",
    "@",
    "${",
];

fn passes_summary(image: &str, page: &str, bytes: &[u8]) -> bool {
    NeededClues::for_images(&[image], &[]).unwrap().may_be_in(page, &Summary::of(page, bytes))
}

proptest! {
    #![proptest_config(crate::base::seeded())]

    #[test]
    fn a_rewrite_changes_only_the_names_and_its_inverse_restores_them(
        blocks in prop::collection::vec((prop::sample::select(&MARKDOWN_LINKS[..]), "[a-zéü ,.]{0,30}"), 1..6),
        line_end in prop::sample::select(&["\n", "\r\n"][..]),
        encoding in prop::sample::select(vec![
            Encoding::Utf8, Encoding::Utf16 { big_endian: false }, Encoding::Utf16 { big_endian: true }, Encoding::Legacy(encoding_rs::WINDOWS_1252),
        ]),
    ) {
        let marked: String = blocks.iter().map(|(block, prose)| format!("Text {prose}\n\n{block}\n\n")).collect();
        let marked = marked.replace('\n', line_end).replace("@@", "«IMG_1.png»");
        let parts: Vec<&str> = marked.split(['«', '»']).collect();
        let page = |name: Option<&str>| {
            let text: String = parts.iter().enumerate().map(|(at, &part)| if at % 2 == 1 { name.unwrap_or(part) } else { part }).collect();
            encoding.encode(&text).unwrap().into_owned()
        };
        let forth = renamed(IMAGE, &[], "docs/page.md", &page(None), |_| "new.png".to_owned());
        prop_assert_eq!(&forth, &Some(page(Some("new.png"))));
        let back = renamed("docs/img/new.png", &[], "docs/page.md", &forth.unwrap(), |position| parts[2 * position + 1].to_owned());
        prop_assert_eq!(back, Some(page(None)));
    }

    /// The prefilter and a summary spare a file only if the full search would find nothing in it.
    #[test]
    fn the_prefilter_misses_nothing(
        name in prop::sample::select(&["IMG_1.png", "Café & Thé (1).png", "图 片.jpg", "a b.png", "_.gif", "kk 12.PNG"][..]),
        ways in prop::collection::vec(0..14_u8, 20),
        encoding in prop::sample::select(vec![Encoding::Utf8, Encoding::Utf8, Encoding::Utf16 { big_endian: false }, Encoding::Legacy(encoding_rs::GBK)]),
        page in prop::sample::select(&["a.md", "a.json", "a.po", "a.html", "a.svg", "a.min.js"][..]),
        (before, after, indent) in (0..700_usize, 0..700_usize, prop::sample::select(&[0, 2, 900][..])),
        line_end in prop::sample::select(&["\n", "\r\n"][..]),
    ) {
        let wrap = format!("{line_end}{}", " ".repeat(indent));
        let spell = |(character, way): (char, &u8)| match way {
            0 => character.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect(),
            1 => format!("&#{};", u32::from(character)),
            2 => format!("\\u{:04x}", u32::from(character)),
            3 => character.to_uppercase().collect(),
            4 if page == "a.po" => format!("{character}\"{wrap}\""),
            4 => format!("{character}\\{wrap}"),
            5 if character.is_ascii_punctuation() => format!("\\{character}"),
            5..=7 if character == ' ' => wrap.clone(),
            5..=7 if character == 'k' => "\u{212a}".to_owned(),
            _ => character.to_string(),
        };
        let spelled: String = name.chars().zip(&ways).map(spell).collect();
        let text = format!("{} \"![](<{spelled}>)\" {}\n", "x".repeat(before), "x".repeat(after));
        let bytes = encoding.encode(&text).unwrap_or(text.as_bytes().into());
        let (quick, full) = with_tree(name, &[], |tree, images| {
            let scanner = Scanner::new(tree, images, false).unwrap();
            (scanner.scan(page, &bytes).is_some(), scanner.scan_fully(page, &bytes).is_some())
        });
        prop_assert_eq!(quick, full, "{}", text);
        prop_assert!(!full || passes_summary(name, page, &bytes), "{}", text);
    }

    #[test]
    fn a_summary_misses_no_stem_glob_or_computed_name(
        (name, written) in prop::sample::select(&[
            ("IMG_12.png", "IMG_12.png"), ("IMG_12.png", "IMG_12"), ("IMG_12.png", "IMG_*.png"), ("IMG_12.png", "I*.png"),
            ("IMG_12.png", "*_12.png"), ("IMG_12.png", "IMG_[0-9]*"), ("IMG_12.png", "IMG_${n}.png"), ("IMG_12.PNG", "${n}_12.PNG"),
            ("IMG_12.png", "img_\" + n"), ("Écran 2.jpg", "Écran ?.jpg"), ("Écran 2.jpg", "E\u{301}cran%202.jpg"),
            ("图片.png", "图*.png"), ("a b.gif", "a+b.gif"), ("a%20b.gif", "a%2520b.gif"), ("_x.gif", "\\_x.gif"),
        ][..]),
        before in prop::sample::select(&["", "img/", "img%2F", "img\\", "x\\n", "x%20", "x\\u00a0", "x%C2%A0", "x&nbsp;", "「", "cp a "][..]),
        around in prop::sample::select(&["@@", "![](@@)", "load_image(\"@@\")", "<img src=\"@@\">", "icon: @@\n", "`@@`"][..]),
        page in prop::sample::select(&["a.md", "a.js", "a.sh", "a.yml", "a.tex", "a.svg"][..]),
    ) {
        let text = around.replace("@@", &format!("{before}{written}"));
        let is_found = with_tree(&format!("img/{name}"), &[], |tree, images| {
            Scanner::new(tree, images, true).unwrap().scan_fully(page, text.as_bytes()).is_some()
        });
        prop_assert!(!is_found || passes_summary(name, page, text.as_bytes()), "{}", text);
        prop_assert!(!passes_summary("IMG_12.png", page, b""));
    }

    /// Whatever syntax is around it, known or not, a path to the image is rewritten or holds. None of these is proof.
    #[test]
    fn a_path_to_the_image_is_left_only_with_proof(
        extension in prop::sample::select(&["md", "mdx", "rmd", "html", "rst", "adoc", "tex", "org", "ipynb", "txt", "css", "yml", "json", "py", "xyz"][..]),
        syntax in prop::sample::select(&[
            "![a](@@)", "[[@@]]", "<x-shot path=\"@@\">", "{{ shot \"@@\" }}", "{% shot @@ %}", "\\shot{@@}", "shot::@@[]",
            ".. shot:: @@", "shot(\"@@\")", "@shot @@", ":shot: @@", "[shot=@@]", "url(@@)", "@@",
        ][..]),
        path in prop::sample::select(&["img/IMG_1.png", "./img/IMG_1.png", "../docs/img/IMG_1.png", "/docs/img/IMG_1.png", "pics/IMG_1.png"][..]),
        around in prop::sample::select(&["@@", "Text\n\n@@\n\nText", "Text\n\n    @@\n", "- a\n\t- b\n\n\t\t@@\n", "::: box\n@@\n:::\n", "```plugin-x\n@@\n```\n"][..]),
    ) {
        // AsciiDoc shows every fence as code.
        prop_assume!(!(extension == "adoc" && around.starts_with('`')));
        let (page, text) = (format!("docs/a.{extension}"), around.replace("@@", &syntax.replace("@@", path)));
        let result = renamed(IMAGE, &[], &page, text.as_bytes(), |_| "new.png".to_owned());
        prop_assert!(result.is_none_or(|bytes| bytes == text.replace("IMG_1", "new").as_bytes()), "{}: {}", page, text);
    }

    #[test]
    fn a_glance_sees_every_link_that_a_reading_does(
        pieces in prop::collection::vec(prop_oneof![
            prop::sample::select(&MARKDOWN_LINKS[..]), prop::sample::select(&FRAGMENTS[..]), Just("\n"), Just("\n\n"),
        ], 0..6),
    ) {
        let text = pieces.concat().replace("@@", "IMG_1.png").replace(['«', '»'], "");
        let (glanced, read) = with_tree(IMAGE, &[], |tree, _| {
            (references_at_a_glance("docs/a.md", &text, tree.format_of("docs/a.md")), references("docs/a.md", &text, tree.format_of("docs/a.md")))
        });
        let is_seen = |link: &Reference| glanced.as_ref().is_none_or(|all| all.iter().any(|seen| seen.text() == link.text()));
        prop_assert!(read.iter().all(is_seen), "{}", text);
    }

    #[test]
    fn no_text_makes_a_scanner_panic_or_misplace_a_name(
        pieces in prop::collection::vec(prop::sample::select(&FRAGMENTS[..]), 0..40),
        junk in prop::collection::vec(any::<u8>(), 0..3),
    ) {
        let bytes = [pieces.concat().as_bytes(), &junk].concat();
        for extension in ["md", "mdx", "html", "rst", "adoc", "org", "tex", "ipynb", "txt", "css", "yml", "py"] {
            let page = format!("docs/a.{extension}");
            let Some((encoding, mentions)) = scan(IMAGE, &[], &page, &bytes) else { continue };
            let text = encoding.decode(&bytes);
            for mention in mentions {
                if let Some(link) = mention.link() {
                    prop_assert_eq!(&text[mention.range.clone()], &link.spelling);
                    prop_assert_eq!(folded_text::Folded::new(&link.spelling).text, "img_1.png");
                }
            }
        }
    }
}
