//! `template` and `folder` in the `[names]` table.

use crate::support::{BINARY, Output, encode};
use crate::*;

const SETTINGS: &str = ".image-namer.toml";
const DATED: &str = "template = \"{date}-{name}\"";
const BY_PAGE: &str = "folder = \"img/{page}\"";
const PASTE: &str = "paste-20240114101502.png";
const RESHAPE: &str = "sync --all --policy rubric --offline";

/// A repository with these lines in its `[names]`, whose model calls every picture `fox--asleep`.
fn project(names: &[&str]) -> Repo {
    let repo = Repo::new();
    repo.always_names("fox--asleep");
    repo.choose(names);
    repo
}

impl Repo {
    fn choose(&self, names: &[&str]) -> &Self {
        self.stage(SETTINGS, format!("ocr = false\n[names]\n{}\n", names.join("\n")))
    }

    fn stage_paste(&self) -> &Self {
        self.stage(PASTE, png(1)).stage("docs/billing.md", format!("![Overdue invoice list](../{PASTE})\n"))
    }

    fn commit_on(&self, day: &str) -> &Self {
        self.with("GIT_AUTHOR_DATE", &format!("{day}T23:30:00-08:00")).commit_staged();
        self
    }

    /// Checks that no run would change anything, and that no link is dead.
    #[track_caller]
    fn assert_settled(&self) {
        for flags in ["--all", "--all --offline", "--all --policy rubric --offline"] {
            self.namer(&format!("check {flags}")).exits(0);
        }
        assert_eq!(self.namer("audit --json").json()["broken"], serde_json::json!([]));
    }
}

fn png_with_text(seed: u8, keyword: &str, text: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = ::png::Encoder::new(&mut bytes, 4, 4);
    encoder.add_itxt_chunk(keyword.to_owned(), text.to_owned()).unwrap();
    encoder.write_header().unwrap().write_image_data(&[seed; 16]).unwrap();
    bytes
}

/// A JPEG whose EXIF says that it was taken at this `time`.
fn photo(time: &str) -> Vec<u8> {
    let value = exif::Value::Ascii(vec![time.into()]);
    let field = exif::Field { tag: exif::Tag::DateTimeOriginal, ifd_num: exif::In::PRIMARY, value };
    let (mut writer, mut tiff) = (exif::experimental::Writer::new(), std::io::Cursor::new(Vec::new()));
    writer.push_field(&field);
    writer.write(&mut tiff, false).unwrap();
    let (jpeg, tiff) =
        (encode(&image::load_from_memory(&png(7)).unwrap(), image::ImageFormat::Jpeg), tiff.into_inner());
    [&jpeg[..2], &[0xff, 0xe1], &(tiff.len() as u16 + 8).to_be_bytes(), b"Exif\0\0", &tiff, &jpeg[2..]].concat()
}

#[test]
fn the_hook_names_and_places_an_image_and_every_clone_agrees() {
    for provider in ["ollama", "builtin"] {
        let repo = project(&[DATED, BY_PAGE]).with("LLM_PROVIDER", provider);
        repo.namer("install").exits(0);
        repo.stage_paste().git(&["commit", "-q", "-m", "work"]);
        let new = repo.path_of(&png(1));
        assert!(new.starts_with("docs/img/billing/2024-01-14-"), "{new}");
        assert_eq!(repo.blob("HEAD:docs/billing.md"), format!("![Overdue invoice list]({})\n", &new[5..]).as_bytes());
        assert_eq!(repo.status(), "");
        let clone = repo.at("clone");
        clone.git(&["clone", "-q", "../repo", "."]);
        clone.assert_settled();
        clone.namer("cache verify").exits(0);
    }
}

#[test]
fn a_family_moves_along_a_clash_is_numbered_in_the_new_folder_and_undo_restores_all() {
    let repo = project(&[BY_PAGE]);
    let page = "![](a/IMG_0001.png) ![](a/IMG_0001@2x.png) ![](b/IMG_0002.png)\n";
    repo.stage("a/IMG_0001.png", png(1)).stage("a/IMG_0001@2x.png", png(2)).stage("b/IMG_0002.png", png(3));
    repo.stage("My Trip.md", page).write("img/my-trip/fox--asleep.png", png(4)).commit_staged();
    repo.namer("sync --all").exits(0);
    let moved = ["-2", "-2@2x", "-3"].map(|ending| format!("img/my-trip/fox--asleep{ending}.png"));
    assert_eq!([1, 2, 3].map(|seed| repo.path_of(&png(seed))), moved);
    std::fs::remove_file(repo.root.join("img/my-trip/fox--asleep.png")).unwrap();
    repo.assert_settled();
    repo.namer("undo").exits(0);
    assert_eq!(repo.read("My Trip.md"), page);
    assert_eq!(
        [1, 2, 3].map(|seed| repo.path_of(&png(seed))),
        ["a/IMG_0001.png", "a/IMG_0001@2x.png", "b/IMG_0002.png"]
    );
}

#[test]
fn a_changed_convention_costs_no_call_and_neither_stacks_nor_loses_the_date() {
    let repo = project(&[]);
    repo.stage_paste().namer("sync").exits(0);
    for (names, path) in [
        (&[DATED][..], "2024-01-14-fox--asleep.png"),
        (&["template = \"{name}_{date}\"", BY_PAGE], "docs/img/billing/fox--asleep_2024-01-14.png"),
        (&["template = \"{name}\""], "docs/img/billing/fox--asleep.png"),
        (&["folder = \"/media/{date}\""], "media/2024-01-14/fox--asleep.png"),
        (
            &["template = \"{page}-{date}-{name}\"", "max_words = 2", "folder = \"..\""],
            "billing-2024-01-14-fox--asleep.png",
        ),
    ] {
        repo.commit_staged().choose(names).namer("check --all --offline").exits(0).says("already named");
        repo.namer(RESHAPE).exits(0);
        assert_eq!(repo.path_of(&png(1)), path);
        repo.assert_settled();
    }
    assert_eq!(repo.model.chats().len(), 1);
}

#[test]
fn an_updated_picture_keeps_its_bare_name_and_its_date() {
    let repo = project(&["template = \"{date}-fig-{name}\""]).with("LLM_PROVIDER", "builtin");
    repo.stage_paste().namer("sync").exits(0);
    let (first, update) = (repo.path_of(&png(1)), png_with_text(1, "Creation Time", "2025-05-05"));
    repo.commit_staged().stage(&first, &update).namer("sync").exits(0);
    repo.commit_staged().assert_settled();
    repo.choose(&[DATED]).namer(RESHAPE).exits(0);
    assert_eq!(repo.path_of(&update), first.replace("fig-", ""));
}

#[test]
fn an_upgrade_changes_the_name_and_keeps_the_date() {
    let repo = project(&[DATED, BY_PAGE]);
    repo.stage_paste().namer("sync --provider builtin").exits(0);
    repo.always_names("2024-01-14-fox--asleep");
    repo.commit_staged().namer("sync --all --upgrade").exits(0);
    assert_eq!(repo.path_of(&png(1)), "docs/img/billing/2024-01-14-fox--asleep.png");
    repo.namer("check --all --upgrade").exits(0);
    repo.assert_settled();
}

#[test]
fn the_date_is_from_metadata_else_the_old_name_else_the_history_else_today() {
    let repo = project(&[DATED]);
    let images = [
        ("IMG_20240114_101502.jpg", photo("2019:03:04 10:00:00"), "2019-03-04"),
        ("IMG_20240115_101502.jpg", photo("1970:01:01 00:00:00"), "2024-01-15"),
        ("IMG_3.png", png_with_text(3, "Creation Time", "Tue, 7 Jul 2020 10:00:00 GMT"), "2020-07-07"),
        ("IMG_4.png", png_with_text(4, "XML:com.adobe.xmp", "<a xmp:CreateDate=\"2021-08-09T10:00\"/>"), "2021-08-09"),
        (
            "IMG_5.png",
            png_with_text(5, "XML:com.adobe.xmp", "<xmp:CreateDate>2021-08-10</xmp:CreateDate>"),
            "2021-08-10",
        ),
        ("old/IMG_12345678.png", png(6), "2022-02-02"),
        ("old/image.png", png(7), "2022-02-02"),
    ];
    for (path, bytes, _) in &images {
        repo.stage(path, bytes);
    }
    repo.commit_on("2022-02-02").git(&["mv", "old", "new"]);
    repo.commit_on("2023-03-03").git(&["mv", "new/image.png", "image.png"]);
    // Another picture has had this path before.
    repo.stage("old/image.png", png(8));
    let today = || jiff::Timestamp::now().strftime("%F").to_string();
    let before = today();
    repo.with("TZ", "UTC").namer("sync --all").exits(0);
    let date_of = |bytes: &[u8]| repo.path_of(bytes).rsplit('/').next().unwrap()[..10].to_owned();
    for (path, bytes, date) in &images {
        assert_eq!(date_of(bytes), *date, "{path}");
    }
    assert!([before, today()].contains(&date_of(&png(8))));
    repo.commit_on("2024-04-04").assert_settled();
}

#[test]
fn an_image_with_no_page_or_with_pages_that_disagree_stays_in_its_folder() {
    let repo = project(&["template = \"{page}-{name}\"", BY_PAGE]);
    repo.stage("a/IMG_0001.png", png(1)).stage("b/IMG_0002.png", png(2)).stage("c/IMG_0003.png", png(3));
    repo.stage("one.md", "![](b/IMG_0002.png)\n").stage("two.md", "![](b/IMG_0002.png)\n");
    for page in ["README.md", "README-ja.md"] {
        repo.stage(page, "![](c/IMG_0003.png)\n");
    }
    repo.write("draft.md", "![](c/IMG_0003.png)\n");
    repo.namer("sync").exits(0).says("no page shows it").says("one.md and two.md ask for different ones");
    let expected = ["a/fox--asleep.png", "b/fox--asleep.png", "img/readme/readme-fox--asleep.png"];
    assert_eq!([1, 2, 3].map(|seed| repo.path_of(&png(seed))), expected);
    repo.assert_settled();
}

#[test]
fn a_link_in_a_comment_has_no_say_in_the_folder_and_follows() {
    let repo = project(&[BY_PAGE]);
    repo.stage_paste().stage("old.md", format!("<!-- ![]({PASTE}) -->\n")).namer("sync").exits(0);
    assert_eq!(repo.read("old.md"), "<!-- ![](docs/img/billing/fox-asleep.png) -->\n");
}

#[test]
fn a_page_whose_name_cannot_be_spelled_gives_no_folder() {
    let repo = project(&["folder = \"{page}.assets\""]);
    repo.stage(PASTE, png(1)).stage("ログイン.md", format!("![]({PASTE})\n"));
    repo.namer("sync").exits(0).says("has no name in the project's script");
    assert_eq!(repo.read("ログイン.md"), "![](fox--asleep.png)\n");
}

#[test]
fn numbered_images_keep_their_numbers_and_a_folder_its_case() {
    let repo = project(&[]);
    (1..=3).for_each(|number| _ = repo.stage(&format!("IMG_000{number}.png"), png(number)));
    repo.stage("a.md", "![](IMG_0001.png) ![](IMG_0002.png) ![](IMG_0003.png)").namer("sync").exits(0);
    repo.commit("Img/notes.txt", "").choose(&[BY_PAGE]).namer(RESHAPE).exits(0);
    assert_eq!(
        repo.read("a.md"),
        "![](Img/a/fox--asleep.png) ![](Img/a/fox--asleep-2.png) ![](Img/a/fox--asleep-3.png)"
    );
    repo.assert_settled();
}

#[test]
#[cfg(target_os = "linux")]
fn an_image_stays_below_its_page_where_two_folders_differ_in_case() {
    let repo = project(&["folder = \"img\""]);
    repo.stage("docs/img/notes.txt", "").stage("Docs/IMG_0001.png", png(1)).stage("Docs/a.md", "![](IMG_0001.png)");
    repo.namer("sync").exits(0);
    assert_eq!(repo.read("Docs/a.md"), "![](img/fox--asleep.png)");
}

#[test]
fn an_image_that_may_not_change_its_folder_is_named_where_it_lies() {
    for (folder, file, text, reason) in [
        ("img/{page}", ".gitignore", "img/\n", "it cannot move to docs/img/billing/: whether Git ignores"),
        ("img/{page}", "docs/img", "a file\n", "docs/img is a file"),
        ("/art", "mkdocs.yml", "site_name: Site\n", "would not publish"),
        ("img", "build.py", "glob('docs/shots/*.png')\n", "build.py:1"),
        ("../../art", "other.txt", "", "leads out of the project"),
    ] {
        let repo = project(&[DATED, &format!("folder = \"{folder}\"")]);
        repo.stage(&format!("docs/shots/{PASTE}"), png(1)).stage("docs/billing.md", format!("![](shots/{PASTE})\n"));
        repo.stage(file, text).namer("sync").exits(0).says(reason);
        assert_eq!(repo.path_of(&png(1)), "docs/shots/2024-01-14-fox--asleep.png");
        assert_eq!(repo.read("docs/billing.md"), "![](shots/2024-01-14-fox--asleep.png)\n");
        repo.assert_settled();
    }
}

#[test]
fn an_image_in_a_vault_changes_its_folder_without_getting_a_number() {
    let repo = project(&[]);
    repo.stage(".obsidian/app.json", "{}").stage(PASTE, png(1)).stage("note.md", format!("![[{PASTE}]]\n"));
    repo.namer("sync").exits(0);
    repo.choose(&[BY_PAGE]).namer(RESHAPE).exits(0);
    assert_eq!(repo.path_of(&png(1)), "img/note/fox--asleep.png");
    assert_eq!(repo.read("note.md"), "![[fox--asleep.png]]\n");
}

#[test]
fn an_svg_that_moves_goes_on_showing_the_image_that_it_links() {
    let repo = project(&[BY_PAGE]);
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><rect width="4" height="4"/><image href="logo.png"/></svg>"#;
    repo.commit("logo.png", png(1)).stage("untitled.svg", svg).stage("a.md", "![Sleeping fox](untitled.svg)\n");
    repo.namer("sync").exits(0);
    assert_eq!(repo.read("img/a/fox--asleep.svg"), svg.replace("logo.png", "../../logo.png"));
}

#[test]
fn the_rubric_policy_asks_for_the_templates_form() {
    let repo = project(&[DATED]);
    repo.stage("fox--asleep.png", png(1)).stage("2020-05-06-owl--awake.png", png(2));
    repo.stage("a.md", "![](fox--asleep.png) ![](2020-05-06-owl--awake.png)\n").commit_on("2022-02-02");
    let output = repo.namer("check --all --policy rubric --provider builtin --json").json();
    assert_eq!(output["images"][0]["status"], "kept");
    repo.namer("file fox--asleep.png --apply --update-refs").exits(0);
    assert_eq!(repo.path_of(&png(1)), "2022-02-02-fox--asleep.png");
}

#[test]
fn a_review_shows_the_whole_path_and_takes_the_bare_name() {
    let repo = project(&[DATED]);
    let review = |answers: &str| {
        let typed = std::fs::File::open(repo.write("../answers", answers).root.join("../answers")).unwrap();
        Output::of(repo.command(BINARY, &["sync", "--all", "--policy", "rubric", "-i"]).stdin(typed)).exits(0)
    };
    repo.stage_paste();
    review("e\nMy own name\n").says("→ 2024-01-14-fox--asleep.png");
    assert_eq!(repo.path_of(&png(1)), "2024-01-14-my-own-name.png");
    repo.choose(&["template = \"{name}\""]).namer(RESHAPE).exits(0);
    repo.choose(&[BY_PAGE]);
    review("y\n").says("→ docs/img/billing/my-own-name.png");
    assert_eq!(repo.path_of(&png(1)), "docs/img/billing/my-own-name.png");
    repo.assert_settled();
}

#[test]
fn apply_follows_a_dry_run_even_to_the_root() {
    let repo = project(&[DATED, "folder = \"/\""]);
    repo.stage(&format!("docs/{PASTE}"), png(1)).stage("docs/a.md", format!("![]({PASTE})\n"));
    repo.write("../names.json", repo.namer("sync --dry-run --json").stdout).namer("apply ../names.json").exits(0);
    assert_eq!(repo.read("docs/a.md"), "![](../2024-01-14-fox--asleep.png)\n");
    repo.assert_settled();
}

#[test]
fn outside_git_the_root_is_the_folder_of_the_settings() {
    let plain = project(&[]).at("plain");
    plain.write(SETTINGS, format!("[names]\n{DATED}\nfolder = \"/img/{{page}}\"\n"));
    plain.write(&format!("notes/{PASTE}"), png(1)).write("notes/index.md", format!("![]({PASTE})\n"));
    plain.namer("folder notes --apply --update-refs").exits(0);
    assert_eq!(plain.read("notes/index.md"), "![](../img/notes/2024-01-14-fox--asleep.png)\n");
    plain.namer("folder . -r --update-refs").exits(0).says("already named");
    plain.namer("undo").exits(0);
    assert_eq!(plain.path_of(&png(1)), format!("notes/{PASTE}"));
    assert_eq!(plain.read("notes/index.md"), format!("![]({PASTE})\n"));
}

#[test]
fn a_bad_template_or_folder_is_refused_with_its_line() {
    let repo = project(&[]);
    for (line, problem) in [
        ("template = '{date}'", "has no {name}"),
        ("template = '{nmae}'", "unknown placeholder {nmae}"),
        ("template = '{date-{name}'", "brace"),
        ("template = '{name}}'", "brace"),
        ("template = '{page}/{name}'", "slash"),
        ("template = '{name}-{name}'", "twice"),
        ("template = '{name}.png'", "extension"),
        ("template = '{name}?'", "'?'"),
        ("folder = ''", "empty"),
        ("folder = 'img/{name}'", "{name}"),
        ("folder = 'img\\{page}'", "backslash"),
        ("folder = '/../img'", "out of the project"),
        ("folder = 'img/../..'", "has .."),
        ("folder = '../.GIT/img'", "is reserved"),
        ("folder = 'C:/img'", "Windows"),
    ] {
        repo.choose(&[line]).namer("sync").exits(2).says(".image-namer.toml:3: ").says(problem);
    }
}
