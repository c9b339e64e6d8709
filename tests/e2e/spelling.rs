//! Names that a page cannot carry, or that mean something to a renderer.

use crate::STEM;
use crate::families::{committed, places};
use crate::support::png;

const SINGLE: &str = "red-fox-running-in-deep-snow";

#[test]
fn a_page_that_cannot_carry_two_hyphens_gets_one() {
    for (page, text, stem) in [
        ("a.adoc", "Press image:IMG_1.png[] now\n", SINGLE),
        ("a.adoc", ":logo: IMG_1.png\n", SINGLE),
        ("a.adoc", "image::IMG_1.png[]\n", STEM),
        ("a.xml", "<a><!-- <image href=\"IMG_1.png\"/> --></a>\n", SINGLE),
        ("a.md", "---\nlogo: IMG_1.png\n---\n", SINGLE),
        ("metadata.yaml", "logo: IMG_1.png\n", SINGLE),
        ("site/a.md", "---\nlogo: ../IMG_1.png\n---\n", STEM),
    ] {
        let others =
            [("b.md", "![](IMG_1.png)\n"), ("site/mkdocs.yml", ""), (".image-namer.toml", "[names]\nmax_words = 7\n")];
        let repo = committed(&["IMG_1.png"], &[&others[..], &[(page, text)]].concat());
        for _ in 0..2 {
            repo.namer("sync --all --policy rubric").exits(0);
            assert_eq!((repo.read(page), repo.model.chats().len()), (text.replace("IMG_1", stem), 1));
            assert_eq!(repo.path_of(&png(1)), format!("{stem}.png"));
        }
    }
}

#[test]
fn a_persons_name_that_a_page_cannot_carry_is_held() {
    let repo = committed(&["a.png"], &[("a.adoc", "Press image:a.png[] now\n")]);
    assert_ne!(repo.namer("mv a.png b--c").says("a.adoc:1: the path b--c.png cannot be written").code, 0);
}

#[test]
fn a_name_that_means_something_loses_that_word_or_is_held() {
    for (stem, name) in [
        ("release--feature-flag-list", "release--flag-list.png"),
        ("banner-ad--on-home-page", "banner--on-home-page.png"),
        ("azure-ad--login-form", "azure-ad--login-form.png"),
        ("favicon-settings--upload-form", "favicon-settings--upload-form.png"),
        ("book-cover", "IMG_1.png"),
    ] {
        let repo =
            committed(&["content/a/IMG_1.png"], &[("hugo.toml", ""), ("content/a/index.md", "![](IMG_1.png)\n")]);
        repo.always_names(stem);
        for _ in 0..2 {
            repo.namer("sync --all").exits(0);
            assert_eq!(repo.path_of(&png(1)), format!("content/a/{name}"));
        }
        repo.namer(&format!("mv content/a/{name} cover")).exits(0).says("warning: content/a/cover.png: Hugo");
    }
}

#[test]
fn a_figure_without_its_extension_stays_so_and_takes_its_pdf_along() {
    let page = "\\graphicspath{{figs/}}\n\\includegraphics[width=5cm]{IMG_1}\n";
    let repo = committed(&["figs/IMG_1.png", "figs/IMG_1.pdf", &format!("figs/{STEM}.jpg")], &[("a.tex", page)]);
    repo.namer("sync --all figs/IMG_1.png").exits(0);
    assert_eq!(places(&repo, 3), ["figs/@-2.png", "figs/@-2.pdf", "figs/@.jpg"]);
    assert_eq!(repo.read("a.tex"), page.replace("IMG_1", &format!("{STEM}-2")));
    repo.write("a.tex", repo.read("a.tex") + "More\n").namer("undo").exits(0);
    assert_eq!(repo.read("a.tex"), format!("{page}More\n"));
}

/// Each page as it is, and once `a.png` is called `longer.png`.
const TABLES: [(&str, &str, &str); 7] = [
    (
        "a.md",
        "
1. +------------+---+
   | ![](a.png) | x |
   +------------+---+
",
        "
1. +-----------------+---+
   | ![](longer.png) | x |
   +-----------------+---+
",
    ),
    (
        "a.rst",
        "
- ================ ====
  .. image:: a.png Hot
  ================ ====
",
        "
- ===================== ====
  .. image:: longer.png Hot
  ===================== ====
",
    ),
    (
        "a.md",
        "
+---------------+-----:+
| 图 ![](a.png) | Cell |
+===============+======+
| One cell for both    |
+---------------+------+
",
        "
+--------------------+-----:+
| 图 ![](longer.png) | Cell |
+====================+======+
| One cell for both         |
+--------------------+------+
",
    ),
    (
        "a.md",
        "
       Right  Left                Last
  ----------  ------------------  ----
  ![](a.png)  ![](a.png)          x
",
        "
            Right  Left                Last
  ---------------  ------------------  ----
  ![](longer.png)  ![](longer.png)     x
",
    ),
    (
        "a.md",
        "
----------------
Lamp        Says
----------- ----
Red         Hot

Blue        Cold
![](a.png)
----------------
",
        "
--------------------
Lamp            Says
--------------- ----
Red             Hot

Blue            Cold
![](longer.png)
--------------------
",
    ),
    (
        "a.rst",
        "
+-------------------+------------------+
| .. image:: a.png  | .. image:: a.png |
|    :target: a.png |                  |
+-------------------+------------------+
",
        "
+------------------------+-----------------------+
| .. image:: longer.png  | .. image:: longer.png |
|    :target: longer.png |                       |
+------------------------+-----------------------+
",
    ),
    (
        "a.rst",
        "
================ ====
Lamp             Says
================ ====
.. image:: a.png Hot
================ ====
",
        "
===================== ====
Lamp                  Says
===================== ====
.. image:: longer.png Hot
===================== ====
",
    ),
];

#[test]
fn a_table_that_is_read_by_column_stays_in_line() {
    for ((page, before, after), line_end) in TABLES.into_iter().zip(["\n", "\r\n"].into_iter().cycle()) {
        let [before, after] = [before, after].map(|table| format!("Text\n{table}\nText\n").replace('\n', line_end));
        let repo = committed(&["a.png"], &[(page, &before)]);
        repo.namer("mv a.png longer").exits(0);
        assert_eq!(repo.read(page), after);
        repo.namer("undo").exits(0);
        assert_eq!(repo.read(page), before);
        repo.git(&["mv", "a.png", "longer.png"]);
        repo.namer("sync").exits(0);
        assert_eq!(repo.read(page), after);
        repo.namer("mv longer.png b").exits(0);
        let lengths = |text: &str| text.lines().filter(|line| !line.ends_with(')')).map(str::len).collect::<Vec<_>>();
        assert_eq!(lengths(&repo.read(page)), lengths(&after));
    }
}

#[test]
fn a_table_that_cannot_be_kept_in_line_holds() {
    for table in [
        "+----+------------+\n| \u{2714}\u{fe0f} | ![](a.png) |\n+----+------------+\n",
        "Lamp        Says\n----------\t----\n![](a.png)  Hot\n",
        "+------------------+\n| Lamp        Says |\n| ----------  ---- |\n| ![](a.png)  Hot  |\n+------------------+\n",
    ] {
        let repo = committed(&["a.png"], &[("a.md", table)]);
        assert_ne!(repo.namer("mv a.png longer").says("cannot be kept in line").code, 0);
    }
}

#[test]
fn a_figure_never_comes_to_show_another_file() {
    let page = ("a.tex", "\\graphicspath{{vec/}{img/}}\n\\includegraphics{IMG_1}\n");
    let repo = committed(&["img/IMG_1.png", &format!("vec/{STEM}.pdf")], &[page]);
    repo.namer("sync --all").exits(0);
    assert_eq!(places(&repo, 2), ["img/@-2.png", "vec/@.pdf"]);
    for (others, page) in [
        (&["vec/IMG_1.pdf", "img/IMG_1.pdf"][..], page),
        (&["img/IMG_1.eps"], page),
        (&[], ("a.tex", "\\includegraphics{{img/IMG_1}.png}\n")),
        (&[], ("a.tex", "\\includegraphics{\\figures/IMG_1}\n")),
    ] {
        let repo = committed(&[&["img/IMG_1.png"], others].concat(), &[page, (".gitignore", "*.eps\n")]);
        repo.namer("sync --all").exits(0).says("without the extension");
        assert_eq!(places(&repo, 1), ["img/IMG_1.png"]);
    }
}

#[test]
fn a_rule_in_a_listing_opens_no_table() {
    for listing in ["Results\n-------\n```\nName   Age\n----   ---\nweb\t3d\n```", "    -----  -----\n    web    3d"] {
        let page = format!("{listing}\n\n![](a.png)\n\nThe next section\n----------------\n");
        let repo = committed(&["a.png"], &[("a.md", &page)]);
        repo.namer("mv a.png much-longer").exits(0);
        assert_eq!(repo.read("a.md"), page.replace("a.png", "much-longer.png"));
    }
}
