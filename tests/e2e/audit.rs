//! `audit`.

use serde_json::json;

use crate::families::committed;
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

const HUGO: (&str, &str) = ("hugo.toml", "");

#[test]
fn what_may_reach_a_folder_keeps_its_images_from_the_list_and_from_moving_out() {
    let listing = "{{ range .Resources.ByType \"image\" }}{{ end }}";
    for (image, texts) in [
        ("content/trip/day/a.png", &[HUGO, ("layouts/single.html", listing), ("content/trip/index.md", "")][..]),
        ("content/trip/a.png", &[HUGO, ("themes/t/hugo.toml", ""), ("themes/t/layouts/a.html", listing)]),
        ("content/trip/a.png", &[HUGO, ("content/trip/index.md", "{{< gallery >}}")]),
        ("photos/Summer Trip/a.png", &[("a.md", "---\ngallery: \"photos/Summer Trip\"\n---\n")]),
        ("shots/a.png", &[("a.py", "for name in os.listdir('shots'):")]),
        ("flags/a.png", &[("a.js", "show(`flags/${code}`)")]),
        ("shots/a.png", &[("a.js", "const output = cache(import.meta.glob('./shots/*.png'))")]),
        ("shots/a.png", &[("a.html", "<a href=\"{{ p.permalink }}\"><img src=\"/blog/shots/{{ p.file }}\">")]),
        ("shots/a.png", &[(".eleventy.js", "fg.sync('shots/*')")]),
        ("shots/a.png", &[("a.js", "`https://cdn.example.com/a/shots/${name}.png`")]),
        ("assets/shots/a.png", &[HUGO, ("layouts/a.html", "{{ range resources.Match \"shots/*.png\" }}")]),
        ("site/assets/a.png", &[("site/hugo.toml", ""), ("site/layouts/a.html", "{{ resources.ByType \"image\" }}")]),
        ("shots/a.png", &[("a.php", "glob(public_path('shots/*.png'))")]),
        ("shots/a.png", &[("Makefile", "\tmkdir -p out /* && cp shots/*.png out/ */")]),
        ("art/a.png", &[("art/sub/a.py", "glob('../*.png')")]),
        ("seq/step1.png", &[("a.tex", "\\includegraphics{seq/step\\n}")]),
        ("seq/frame-1.png", &[("a.tex", "\\animategraphics{12}{seq/frame-}{0}{9}")]),
        ("cards/a.png", &[("a.go", "//go:embed cards\n")]),
        ("art/cards/a.png", &[("a.cs", "GetFiles(@\"art\\cards\")")]),
        ("cards/a.png", &[("a.tex", "\\newcommand{\\card}[1]{\\includegraphics{cards/#1}}")]),
        (
            "cards/a.png",
            &[("a.ipynb", "{\n\"cell_type\": \"code\",\n\"source\": [\n\"glob(\\\"cards/*.png\\\")\"\n]}")],
        ),
        ("icons/32x32.png", &[("a.js", "show(`icons/${size}x${size}.png`)")]),
        ("img/a.png", &[("a.bat", "start img/%NAME%.png")]),
        ("img/a.png", &[("manifest.js", "//= link img/*.png")]),
        ("shots/a.png", &[("docs/conf.py", "html_extra_path = glob.glob('../shots/*.png')")]),
        ("static/trip/a.png", &[HUGO, ("content/a.md", "{{< gallery img_path=\"/trip\" >}}")]),
        ("tests/a.png", &[("tests/a.py", "for file in Path(__file__).parent.iterdir():")]),
        ("shots/a.png", &[(".github/workflows/a.yml", "files: shots/*.png\n")]),
    ] {
        let repo = committed(&[image], texts);
        let found = repo.namer("audit --json").json();
        assert_eq!((&found["unused"], &found["maybe_used"][0]["path"]), (&json!([]), &json!(image)), "{texts:?}");
        repo.run(support::BINARY, &["mv", image, "elsewhere/"]).exits(1);
        repo.namer("tidy").says("Nothing to tidy");
    }
}

#[test]
fn a_folders_name_alone_keeps_its_images_from_the_list_but_lets_them_move() {
    let cases: &[(&str, &[(&str, &str)])] = &[
        ("shots/a.png", &[("a.md", "All [screenshots](shots/).")]),
        ("art/icons/a.png", &[("pubspec.yaml", "assets:\n  - art/icons/\n")]),
        ("shots/a.png", &[("a.js", "const destinations = 'shots'")]),
        ("cards/a.png", &[("a.py", "ROOT=r'cards'")]),
        ("cards/a.png", &[("a.sh", "DIR=cards")]),
        ("cards/a.png", &[("A.java", "new File(\"cards\").listFiles()")]),
        ("cards/a.png", &[("a.js", "dest = 'cards/' + n")]),
        ("shots/a.png", &[("_layouts/a.html", "<img src=\"{{ '/shots/' | append: page.n | append: '.png' }}\">")]),
        (
            "shots/a.png",
            &[("_config.yml", ""), ("a.html", "{% for f in site.static_files %}{% if f.path contains 'shots' %}")],
        ),
        ("data/samples/a.png", &[("src/config.toml", "img_path = \"data/samples\"")]),
    ];
    for (image, texts) in cases {
        let repo = committed(&[image], texts);
        assert_eq!(repo.namer("audit --json").json()["maybe_used"][0]["path"], json!(image), "{texts:?}");
        repo.run(support::BINARY, &["mv", image, "elsewhere/"]).exits(0);
    }
}

#[test]
fn a_gallery_may_not_look_into_the_folders_below_its_own() {
    let repo = committed(&["static/trip/a.png"], &[HUGO, ("content/a.md", "{{< gallery dir=\"/trip\" >}}")]);
    repo.namer("mv static/trip/a.png static/trip/day/a.png").exits(1).says("held");
}

#[test]
fn a_faint_sign_of_use_keeps_an_image_from_the_list() {
    for (pictures, text) in [
        (&["icons/my-brand.png"][..], ("a.astro", "<Icon name=\"my-brand\" />")),
        (&["icons/user-add.png"], ("a.vue", "import Add from \"~icons/my/user-add\"")),
        (&["art/de.png", "art/fr.png"], ("a.js", "[\"de\", \"fr\"].map(flag)")),
        (&["art/check.ios.png", "art/check.android.png"], ("a.js", "require('./art/check.png')")),
        (&[".obsidian/themes/t/paper.png"], (".obsidian/themes/t/theme.css", "a { background: url(paper.png) }")),
        (&["assets/cards/ace.png"], ("a.py", "working_dir = 'assets/cards'\nos.listdir(working_dir)")),
        (&["assets/cards/ace.png"], ("app/settings.yml", "watch_dir: assets/cards")),
        (&["img/player/walk/0.png"], ("a.cs", "Directory.EnumerateFiles($\"{Game.prefix}img/{name}/{state}\")")),
        (&["img/player/walk/0.png"], ("a.js", "fs.readdirSync(`${base}img/${name}`)")),
        (&["data/samples/cat.png"], ("a.js", "const imagesDir = 'data/samples'; fs.readdirSync(imagesDir)")),
        (&["data/samples/cat.png"], ("CMakeLists.txt", "file(GLOB ICONS data/samples/*.png)")),
        (&["data/samples/cat.png"], ("a.py", "glob('data/samples/*.pn*')")),
        (&["data/samples/cat.png"], ("a.py", "'data/samples/%-2d.png' % d")),
        (&["enwiki/images/cat.png"], ("a.py", "os.listdir(f'{lang}wiki/images')")),
        (&["images/1player.png"], ("a.py", "hero.image = str(n) + \"player.png\"")),
        (&["game/KS.png"], ("game/a.py", "load(card.rank + card.suit + '.png')")),
        (&["public/01d.png"], ("src/a.js", "fetch(`${process.env.PUBLIC_URL}/${code}.png`)")),
        (&["src/main/resources/1.png"], ("src/main/java/A.java", "getResource(\"/\" + n + \".png\")")),
        (&["images/hero_1.png"], ("a.py", "Actor(f\"hero_{n}\")")),
        (&["images/backdrop.png"], ("a.py", "screen.blit(images.backdrop, (0, 0))")),
        (&["images/1player.png"], ("a.py", "load(f\"{n}player.png\")")),
        (&["images/1player.png"], ("a.lua", "load(n ..\n  \"player.png\")")),
        (&["addon/icon.png", "addon/logo.png"], ("addon/config.yaml", "")),
        (
            &["static/img/a.png", "assets/img/a.png", "static/b.png"],
            ("hugo.toml", "logo = '/img/a.png'\nicon = '/b.png'"),
        ),
        (&["docs/flow.png"], ("src/lib.rs", "//! ![](https://raw.githubusercontent.com/a/b/main/docs/flow.png)")),
        (&["man/figures/flow.png"], ("R/a.R", "#' ![](flow.png)")),
        (
            &["set/add.png", "set/cut.png", "set/copy.png", "set/find.png", "set/save.png", "set/0.png"],
            ("a.yml", "- icon: add\n- icon: cut\n- icon: copy\n- icon: find\n- icon: save\n"),
        ),
    ] {
        assert_eq!(committed(pictures, &[text]).namer("audit --json").exits(0).json()["unused"], json!([]), "{text:?}");
    }
    let repo = committed(&["a.png"], &[("a.md", "![](a.png)")]);
    repo.write("a.md", "").namer("audit -v").says("a.png  (the staged copy of a.md links it)");
}

#[test]
fn a_setting_that_says_where_to_look_reaches_nothing() {
    for texts in [
        &[("a.adoc", ":imagesdir: docs/img\n")][..],
        &[("a.tex", "\\graphicspath{{docs/img/}}\n")],
        &[("conf.py", "html_static_path = ['docs/img']\n")],
        &[("mkdocs.yml", "docs_dir: docs\nwatch:\n  - docs/img\n")],
        &[(".obsidian/app.json", "{\"attachmentFolderPath\": \"docs/img\"}")],
        &[("a.md", "---\ntypora-copy-images-to: docs/img\ntags: [img]\n---\n[Guide](docs/)\n")],
        &[(".github/workflows/a.yml", "paths:\n  - 'docs/**'\n  - '**/*.png'\n")],
        &[("Makefile", "check:\n\tvale docs/**/*.md docs/**\n\tcp -r docs/img out/\n\trm *.png\n")],
        &[("tsconfig.json", "{\"include\": [\"docs/img/**/*\"]}"), ("a.d.ts", "declare module '*.png';")],
        &[("a.html", "<script>load()</script><img src=\"b.png\"></img>")],
        &[("a.js", "load('icons/' + name + '.png'); load(n + 'walk.png'); load('hero_' + n)")],
        &[("a.js", "const imgHeight = $(this).find('img'); // img/*.png\n")],
        &[HUGO, ("layouts/a.html", "{{ (.Resources.ByType \"image\").GetMatch .Params.cover }} {{ .Link }}hero.png")],
        &[("b.md", "![](docs/img/Chart%2001,%2002.png) ![](docs/img/%E5%9B%BE%281%29.png)")],
    ] {
        let repo = committed(&["docs/img/teapot.png"], &[texts, &[("docs/a.md", "")]].concat());
        assert_eq!(repo.namer("audit --json").json()["unused"], json!(["docs/img/teapot.png"]), "{texts:?}");
    }
}

#[test]
fn a_saved_audit_or_preview_makes_no_image_look_used() {
    let repo = committed(&["old.png"], &[]);
    repo.write("audit.json", repo.namer("audit --json").stdout).write("tidy.json", repo.namer("tidy --json").stdout);
    repo.namer("tidy --report tidy.html").exits(0);
    assert_eq!(repo.namer("audit --json").json()["unused"], json!(["old.png"]));
}

#[test]
fn since_lists_only_what_the_branch_has_caused() {
    let page = "![](old-dead.png)\n\n![](img/a.png)\n\n![](img/b.png)\n";
    let pictures = ["img/a.png", "img/b.png", "img/c.png", "img/spare.png", "icons/save.png"];
    let repo = committed(
        &pictures,
        &[("a.md", page), ("b.md", "![](img/c.png) ![](gone.png)"), ("a.yml", "icon: save.png\n")],
    );
    repo.commit("twin.png", png(4)).git(&["checkout", "-qb", "topic"]);
    let quiet = repo.namer("audit --since main --fail-on dead,unused,copies").exits(0);
    assert_eq!(quiet.stdout, "0 dead links, 0 unused images, 0 sets of copies.\n");

    repo.git(&["rm", "-q", "img/a.png", "icons/save.png"]);
    repo.git(&["mv", "img/spare.png", "spare.png"]);
    repo.at("repo/docs").git(&["mv", "../b.md", "."]);
    repo.commit("a.md", page.replace("![](img/b.png)", "![](old-dead.png)")).write("new.png", png(3));
    let found = repo.namer("audit --since main --json").exits(1).json();
    let dead: Vec<String> =
        found["broken"].as_array().unwrap().iter().map(|row| format!("{} {}", row["file"], row["link"])).collect();
    assert_eq!(
        dead,
        [r#""a.md" "img/a.png""#, r#""a.md" "old-dead.png""#, r#""a.yml" "save.png""#, r#""docs/b.md" "img/c.png""#]
    );
    assert_eq!(
        (&found["unused"], &found["duplicates"]),
        (&json!(["img/b.png", "new.png"]), &json!([["img/c.png", "new.png"]]))
    );
    repo.namer("audit --since nowhere").exits(2).says("there is no revision nowhere");
}

#[test]
fn fail_on_chooses_what_exits_with_one() {
    let repo = committed(&["old.png"], &[("a.md", "![](gone.png)")]);
    for (flags, code) in
        [("--fail-on copies", 0), ("--fail-on unused", 1), ("--fail-on copies,dead", 1), ("--fail-on all", 2)]
    {
        repo.namer(&format!("audit {flags}")).exits(code);
    }
    assert_eq!(repo.namer("audit -q --fail-on unused").stdout, "unused  old.png\n");
}

#[test]
fn sync_is_advised_only_where_it_mends() {
    let repo =
        committed(&["img/login-form.png"], &[("a.md", "![](gone.png)\n"), ("b.md", "![](img/login-form.png)\n")]);
    assert!(!repo.namer("audit").exits(1).text.contains("sync"));
    repo.git(&["mv", "img", "art"]);
    repo.commit_staged()
        .namer("audit")
        .says("(did you mean art/login-form.png?)")
        .says("`image-namer sync --all` mends 1 link");
    repo.namer("sync --all").exits(0);
    repo.namer("audit").says("1 dead link,");
}
