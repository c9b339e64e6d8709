//! Where alt text goes in each format, and that it reads back as the same plain text. `checks/renderers` puts the second
//! question to real renderers.

use proptest::prelude::*;
use proptest::strategy::ValueTree as _;
use proptest::test_runner::TestRunner;
use pulldown_cmark::{Event, LinkType, Options, Parser, Tag, TagEnd};
use serde_json::{Value, json};

use crate::*;

fn notebook(kind: &str, line: &str) -> String {
    let cells =
        json!({"cells": [{"cell_type": kind, "source": ["Text\n", format!("{line}\n"), "More"]}], "nbformat": 4});
    serde_json::to_string_pretty(&cells).unwrap()
}

/// Applies "A fox, red" to each page, and demands the text beside it. Then undoes that, after an edit of every page.
fn assert_filled(cases: &[(&str, String, String)]) {
    let repo = Repo::new();
    let page = |number: usize| format!("page{number}.{}", cases[number].0);
    (0..cases.len()).for_each(|number| _ = repo.write(&page(number), &cases[number].1));
    repo.write("a.png", png(1)).git(&["add", "-A"]);
    repo.apply_rows(json!([{"path": "a.png", "alt": "A fox, red"}])).exits(0);
    for (number, (_, _, filled)) in cases.iter().enumerate() {
        assert_eq!(repo.read(&page(number)), filled.replace('§', "A fox, red"));
        repo.write(&page(number), repo.read(&page(number)) + "\n");
    }
    repo.namer("undo").exits(0);
    for (number, (_, before, _)) in cases.iter().enumerate() {
        assert_eq!(repo.read(&page(number)), format!("{before}\n"));
    }
}

#[test]
fn each_syntax_gets_it_in_its_own_place() {
    let cases = [
        ("md", "![](a.png) [![image.png](<a.png> \"t\")](a.png)", "![§](a.png) [![§](<a.png> \"t\")](a.png)"),
        ("md", "![]({{ site.baseurl }}/a.png) ![a.png|300](a.png)", "![§]({{ site.baseurl }}/a.png) ![§|300](a.png)"),
        (
            "md",
            "![][image1] ![Image1] ![Mine][image1]\n\n[image1]: a.png",
            "![§][image1] ![§][Image1] ![Mine][image1]\n\n[image1]: a.png",
        ),
        ("md", "![[a.png]] ![[a.png|300]] ![[a.png|a.png|30x20]]", "![[a.png|§]] ![[a.png|§|300]] ![[a.png|§|30x20]]"),
        ("md", "a | b\n--|--\n![[a.png]] | ![](a.png)", "a | b\n--|--\n![[a.png\\|§]] | ![§](a.png)"),
        ("md", "> ```{image} a.png\n> :width: 5\n> ```", "> ```{image} a.png\n> :alt: §\n> :width: 5\n> ```"),
        ("qmd", "![](a.png)\n\n![](a.png){width=5}", "![](a.png){fig-alt=\"§\"}\n\n![](a.png){width=5 fig-alt=\"§\"}"),
        ("qmd", "![](a.png){title=\"a}b\"}", "![](a.png){title=\"a}b\" fig-alt=\"§\"}"),
        ("adoc", "image::a.png[title=\"a, alt=image\"]", "image::a.png[title=\"a, alt=image\",alt=\"§\"]"),
        ("adoc", "image::a.png[]\n\n,===\nimage:a.png[],b\n,===", "image::a.png[\"§\"]\n\n,===\nimage:a.png[],b\n,==="),
        ("md", "![](a.png)\n## Next\n---", "![§](a.png)\n## Next\n---"),
        ("Rmd", "![](a.png)", "![](a.png){alt=\"§\"}"),
        (
            "html",
            "<IMG\nsrc=a.png> <img alt='image' src='a.png'/>",
            "<IMG\nsrc=a.png alt=\"§\"> <img alt=\"§\" src='a.png'/>",
        ),
        ("mdx", "<img src={require('./a.png').default} />", "<img src={require('./a.png').default} alt=\"§\" />"),
        ("rst", "* .. image:: a.png\r\n\r\nText\r\n", "* .. image:: a.png\r\n     :alt: §\r\n\r\nText\r\n"),
        (
            "rst",
            ".. figure:: a.png\n    :width: 5\n\n    Cap",
            ".. figure:: a.png\n    :alt: §\n    :width: 5\n\n    Cap",
        ),
        ("rst", ".. image:: a.png\n  :alt: image0\n", ".. image:: a.png\n  :alt: §\n"),
        ("adoc", "image::a.png[]\n\nx image:a.png[,30] y", "image::a.png[\"§\"]\n\nx image:a.png[\"§\",30] y"),
        (
            "adoc",
            "image::a.png[width=30]\n\nimage::a.png[alt=image]",
            "image::a.png[width=30,alt=\"§\"]\n\nimage::a.png[alt=\"§\"]",
        ),
    ];
    let mut cases = cases.map(|(extension, before, after)| (extension, before.to_owned(), after.to_owned())).to_vec();
    let [before, after] = ["![](a.png) <img src=\"a.png\">", "![§](a.png) <img src=\"a.png\" alt=\"§\">"];
    cases.push(("ipynb", notebook("markdown", before), notebook("markdown", after)));
    assert_filled(&cases);
}

#[test]
fn an_authors_words_a_decorative_image_and_what_is_not_understood_stay() {
    let untouched = [
        ("md", "![ ](a.png) ![Mine](a.png) [](a.png) \\![](a.png) `![](a.png)` <!-- ![](a.png) --> ![[a.png|Mine]]"),
        ("md", "```\n![](a.png)\n```\n\n    ![](a.png)\n\n![](a.png){: alt=\"Mine\"} ![300](a.png)"),
        ("md", "# ![](a.png) Title\n\nTitle ![](a.png)\n---"),
        ("md", "---\nmarp: true\n---\n![](a.png)"),
        ("md", "---\nhero: \"<img src='a.png'>\"\n---\n{% include x.html y=\"<img src='a.png'>\" %}"),
        ("md", "+------------+\n| ![](a.png) |\n+------------+\n\n> <img src=\"a.png\"\n> alt=\"Mine\">"),
        ("md", "```{figure} a.png\n---\nalt: Mine\n---\n```"),
        ("qmd", "![](a.png){fig-alt=\"Mine\"} ![](a.png){fig-alt=''} ![A caption](a.png)"),
        ("html", "<img src=a.png alt=\"\"><img src=a.png alt><img alt=' ' src=a.png><img src=a.png role=presentation>"),
        (
            "html",
            "<img src=a.png :alt=\"x\"><img src=a.png aria-label=Mine><img src=\"a.png\" {% if x %}alt=\"y\"{% endif %}>",
        ),
        ("html", "<script>x = \"<img src='a.png'>\"</script><a data-tip=\"<img src='a.png'>\">![](a.png)</a>"),
        ("mdx", "<img src=\"a.png\" {...props} /> <img src=\"a.png\" alt={title} />"),
        (
            "rst",
            ".. image:: a.png\n   :alt:\n\n.. |name| image:: a.png\n\n.. image:: a.png\n   :alt: image\n      of mine",
        ),
        ("adoc", "image::a.png[Mine]\n\nimage::a.png[alt=\"\"]\n\n[Mine,30]\nimage::a.png[]\n\n== image:a.png[] Title"),
        ("adoc", "image:a.png[] Title\n-------------------\n\n[alt=Mine]\n// A comment\n\nimage::a.png[]"),
        ("rst", ".. figure:: a.png\n   :width: 5\n   :Alt: Mine"),
        ("md", "1. # ![](a.png) Title\n\n![](a.png)\nTitle\n===\n\n<img src=a.png data-src=b.png>"),
        ("html", "<?php echo \"<b>\"; echo \"<img src='a.png'>\"; ?>"),
        ("js", "const page = '![](a.png) <img src=\"a.png\">';"),
        ("tex", "\\includegraphics{a.png}"),
    ];
    let mut cases = untouched.map(|(extension, text)| (extension, text.to_owned(), text.to_owned())).to_vec();
    let program = notebook("code", "HTML('<img src=\"a.png\">')");
    let example = notebook("markdown", "    <img src=\"a.png\">").replace("Text", "");
    cases.push(("ipynb", example.clone(), example));
    cases.extend([("ipynb", program.clone(), program), ("md", "![](a.png)".to_owned(), "![§](a.png)".to_owned())]);
    assert_filled(&cases);
}

#[test]
fn a_page_keeps_its_encoding() {
    let repo = Repo::new();
    let latin = b"Caf\xe9 cr\xe8me, \xe0 la fa\xe7on de l'\xe9t\xe9 ![](a.png)";
    repo.stage("a.png", png(1)).stage("latin.md", latin).stage("ascii.html", "<img src=a.png>");
    repo.apply_rows(json!([{"path": "a.png", "alt": "A fox → den"}])).exits(0);
    assert_eq!(repo.blob(":latin.md"), latin);
    assert_eq!(repo.read("ascii.html"), "<img src=a.png alt=\"A fox &#8594; den\">");
}

/// The alt texts of a Markdown page, as a parser with every extension reads them. Markup within one is a failure.
fn read_markdown(page: &str) -> Vec<String> {
    let (mut found, mut open) = (Vec::new(), None);
    for (event, range) in Parser::new_ext(page, Options::all()).into_offset_iter() {
        match (event, &mut open) {
            // Obsidian takes the text as it stands.
            (Event::Start(Tag::Image { link_type: LinkType::WikiLink { .. }, .. }), _) => {
                found.push(page[range].split(['|', ']']).nth(1).unwrap().to_owned());
            }
            (Event::Start(Tag::Image { .. }), _) => open = Some(String::new()),
            (Event::End(TagEnd::Image), _) => found.extend(open.take()),
            (Event::Text(text), Some(alt)) => alt.push_str(&text),
            (other, Some(_)) => panic!("{other:?} in {page}"),
            (Event::Html(html) | Event::InlineHtml(html), None) => found.extend(read_html(&html)),
            _ => {}
        }
    }
    found
}

fn values(pattern: &str, page: &str) -> Vec<String> {
    let pattern = regex::Regex::new(pattern).unwrap();
    pattern
        .captures_iter(page)
        .map(|parts| parts.iter().skip(1).flatten().next().unwrap().as_str().to_owned())
        .collect()
}

fn decoded(values: Vec<String>) -> Vec<String> {
    values.iter().map(|value| html_escape::decode_html_entities(value).into_owned()).collect()
}

fn read_html(page: &str) -> Vec<String> {
    decoded(values(r#"<img src="[^"]+" alt="([^"<>{}|]*)">"#, page))
}

fn read_notebook(page: &str) -> Vec<String> {
    let notebook: Value = serde_json::from_str(page).unwrap();
    let lines = notebook["cells"][0]["source"].as_array().unwrap().iter().map(|line| line.as_str().unwrap());
    read_markdown(&lines.collect::<String>())
}

fn read_myst(page: &str) -> Vec<String> {
    let read =
        |value: &String| yaml_rust2::YamlLoader::load_from_str(&format!("alt: {value}")).unwrap()[0]["alt"].clone();
    values(r"(?m)^:alt: (.*)\n```$", page).iter().map(|value| read(value).into_string().unwrap()).collect()
}

#[test]
fn any_description_reads_back_as_the_same_plain_text_in_every_format() {
    type Read = fn(&str) -> Vec<String>;
    let formats: [(&str, &str, Read); 10] = [
        ("line.md", "This_ $is *the ~picture ![](§) that~ they* _wanted\n\n", read_markdown),
        ("table.md", "| The picture | What it shows |\n|---|---|\n| ![](§) | Nothing |\n\n", read_markdown),
        ("tag.mdx", "This is the picture <img src=\"§\"> that they wanted\n\n", read_markdown),
        ("wiki.md", "![[§]]\n\n", read_markdown),
        ("cell.ipynb", "![](§)\n", read_notebook),
        ("page.html", "<img src=\"§\">\n", read_html),
        ("page.qmd", "![](§)\n\n", |page| decoded(values(r#"\)\{fig-alt="([^"{}\\]*)"\}\n"#, page))),
        ("myst.md", "```{image} §\n```\n\n", read_myst),
        ("page.rst", ".. image:: §\n\n", |page| values(r"(?m)^   :alt: ([^\\`*|\n]*)\n\n", page)),
        ("page.adoc", "image::§[]\n\n", |page| decoded(values(r#"\[(?:"([^"{}\]]*)"|([^"{}\],=]*))\]\n"#, page))),
    ];
    let signs = r#"[ -/:-@\[-`{-~\n\t]{1,3}|\{\{|\}\}|\{%|%\}|\]\(|-->|&amp;|&#60;|</?b>|\(C\)|[a-zA-Z0-9]{1,4}|[é节—\u{202e}]"#;
    let (texts, mut runner) = (prop::collection::vec(signs, 0..12), TestRunner::deterministic());
    let mut text = || texts.new_tree(&mut runner).unwrap().current().concat();
    let images: Vec<String> = (100..400).map(|number| format!("fox{number}.png")).collect();
    let rows: Value =
        images.iter().map(|path| json!({"path": path, "alt": format!("{}fox{}", text(), text())})).collect();
    let repo = Repo::new();
    images.iter().zip(0..).for_each(|(path, seed)| _ = repo.write(path, png(seed)));
    for (page, markup, _) in formats {
        let lines: Vec<String> = images.iter().map(|path| markup.replace('§', path)).collect();
        let cells = json!({"cells": [{"cell_type": "markdown", "source": lines}]});
        repo.write(
            page,
            if page.ends_with("ipynb") { serde_json::to_string_pretty(&cells).unwrap() } else { lines.concat() },
        );
    }
    repo.git(&["add", "-A"]);
    let manifest = repo.commit_staged().apply_rows(rows).exits(0).json();
    let written: Vec<&str> =
        manifest["images"].as_array().unwrap().iter().map(|row| row["alt"].as_str().unwrap()).collect();
    for (page, _, read) in formats {
        let read_back = read(&repo.read(page));
        read_back.iter().zip(&written).for_each(|(read, written)| assert_eq!(read, written, "{page}"));
        assert_eq!(read_back.len(), images.len(), "{page}");
    }
    // Every link is still understood, so a second run finds nothing, and an undo every byte.
    assert_eq!(repo.namer("audit --json").exits(0).json()["unused"], json!([]));
    repo.namer("check --all --alt").exits(0).says("0 model calls");
    repo.namer("undo").exits(0);
    assert_eq!(repo.git(&["diff", "--name-only", "HEAD", "--", ":!.image_namer"]), "");
}
