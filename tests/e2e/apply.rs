//! `apply`.

use serde_json::{Value, json};

use crate::support::{BINARY, Output};
use crate::*;

fn preview(repo: &Repo) -> Value {
    repo.namer("sync --dry-run --json").exits(0).json()
}

#[test]
fn edited_rows_are_a_persons_choices_and_a_bad_row_fails_alone() {
    let repo = Repo::new();
    let mut manifest = preview(repo.stage_many(8));
    let edits = [
        json!("img/my-name.png"),
        json!("bare"),
        Value::Null,
        json!("../out.png"),
        json!(7),
        json!("img/MY-NAME.png"),
        json!("img/a.jpg"),
    ];
    for (row, new_path) in edits.into_iter().enumerate() {
        manifest["images"][row]["new_path"] = new_path;
    }
    repo.stage("img/IMG_107.png", png(1));
    let utf16: Vec<u8> = format!("\u{feff}{manifest:#}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let result = repo.write("../names.json", utf16).namer("apply ../names.json --json").exits(1).json();
    let statuses: Vec<&str> =
        result["images"].as_array().unwrap().iter().map(|row| row["status"].as_str().unwrap()).collect();
    assert_eq!(statuses, ["renamed", "renamed", "kept", "failed", "failed", "held", "failed", "failed"]);
    assert!(repo.read("all.md").starts_with("![](img/my-name.png)\n![](img/bare.png)\n![](img/IMG_102.png)\n"));
    repo.namer("apply ../names.json").says("has its new name already").says("do not match");
    repo.namer("check --offline img/my-name.png img/bare.png img/IMG_102.png").exits(0).says("3 kept");
}

#[test]
fn a_preview_has_the_context_and_is_read_from_stdin() {
    let repo = Repo::staged();
    let manifest = preview(repo.stage(GUIDE, PAGE.replace("![]", "Sign in first.\n\n![The form]")));
    let context = &manifest["images"][0]["context"];
    assert_eq!([&context["page"], &context["alt"], &context["title"]], [GUIDE, "The form", "Guide"]);
    let file = std::fs::File::open(repo.write("../m.json", manifest.to_string()).root.join("../m.json")).unwrap();
    Output::of(repo.command(BINARY, &["apply", "-"]).stdin(file)).exits(0);
    assert_eq!(repo.path_of(&png(1)), manifest["images"][0]["new_path"]);
}

#[test]
fn a_file_that_is_no_preview_changes_nothing() {
    let repo = Repo::staged();
    for (text, problem) in [
        ("", "holds no manifest"),
        ("{\"images\": [,]}", "line 1"),
        ("/* two\nlines */ {\"images\": [\"img\\shot.png\"]}", "line 2"),
        (&"[".repeat(100_000), "not valid JSON"),
        ("[]", "no list"),
        ("{\"dry_run\": false, \"images\": []}", "was applied"),
    ] {
        repo.write("../m.json", text).namer("apply ../m.json").exits(2).says(problem);
    }
    repo.write("../m.json", b"{\"images\": [\"caf\xe9\"]}").namer("apply ../m.json").exits(2).says("UTF-8");
    repo.assert_untouched();
}

#[test]
fn comments_and_trailing_commas_are_taken_and_text_that_looks_like_them_stays() {
    let repo = Repo::new();
    let edited = r#"// The names for the guide.
        {"images": [
            {"path": "img/IMG_100.png", "new_path": "a,]b.png", "alt": "See http://example.test, too",}, /* checked */
            // {"path": "img/IMG_101.png", "new_path": "later.png"},
        ],}"#;
    repo.stage_many(2).write("../names.json", edited).namer("apply ../names.json").exits(0);
    assert_eq!([repo.path_of(&png(100)), repo.path_of(&png(101))], ["img/a,]b.png", "img/IMG_101.png"]);
    assert!(repo.read("all.md").contains("example.test, too]"), "{}", repo.read("all.md"));
}
