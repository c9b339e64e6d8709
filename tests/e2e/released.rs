//! What the releases stored still opens. The first wrote `fixtures/release-0.1/store` in one `sync --all`, and the second
//! wrote `fixtures/second-release` for the same picture and page. Only the journals' `root` has been changed since.

use crate::*;

const FIXTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/release-0.1");
const RUN: &str = "2026-12-20T09-39-06-8d45";
const BEFORE: &str = "# Billing\n\n![Overdue invoice list](img/image%20%281%29.png)\n";
const AFTER: &str = "# Billing\n\n![Overdue invoice list](img/billing--overdue-invoice-list.png)\n";
const MOVE: [&str; 3] = ["mv", "img/image (1).png", "img/billing--overdue-invoice-list.png"];

/// The repository before that run, with the store after it.
fn restored() -> Repo {
    let (repo, store) = (Repo::new().with("LLM_PROVIDER", "builtin"), format!("{FIXTURE}/store"));
    repo.stage(MOVE[1], picture()).commit("a.md", BEFORE);
    for file in walkdir::WalkDir::new(&store).into_iter().flatten().filter(|entry| entry.file_type().is_file()) {
        let below = file.path().strip_prefix(&store).unwrap().to_str().unwrap();
        repo.write(&format!(".image_namer/{below}"), std::fs::read(file.path()).unwrap());
    }
    repo
}

#[test]
fn its_cache_answers_and_its_manifest_and_trace_are_shown() {
    let repo = restored();
    repo.namer("cache verify").exits(0).says("2 entry files");
    repo.namer(&format!("runs {RUN}")).exits(0).says("1 renamed, 1 link updated");
    repo.namer(&format!("trace {RUN} -v")).exits(0).says("to hasher");
    repo.namer("sync --all --offline").exits(0).says("1 from the cache");
    assert_eq!(repo.read("a.md"), AFTER);
}

#[test]
fn its_run_is_undone() {
    let repo = restored();
    repo.git(&MOVE);
    repo.commit("a.md", AFTER).namer("undo").exits(0);
    assert!(repo.read("a.md") == BEFORE && repo.root.join(MOVE[1]).exists());
}

#[test]
fn its_run_is_finished_after_a_kill() {
    let repo = restored();
    repo.git(&MOVE);
    repo.write(&format!(".git/image-namer/{RUN}.unfinished"), repo.read(&format!(".image_namer/runs/{RUN}.journal")));
    repo.namer("hook").exits(0).says("finished the run");
    assert_eq!(repo.blob(":a.md"), AFTER.as_bytes());
}

/// A run that mended the page after a person had moved the picture.
const MENDING_RUN: &str = "2026-12-24T11-31-47-692b";

fn second_release(file: &str) -> String {
    std::fs::read_to_string(format!("{FIXTURE}/../second-release/{file}")).unwrap()
}

fn picture() -> Vec<u8> {
    std::fs::read(format!("{FIXTURE}/picture.png")).unwrap()
}

#[test]
fn the_second_releases_mend_is_undone() {
    let (repo, journal) = (Repo::new(), format!("{MENDING_RUN}.journal"));
    repo.stage(&MOVE[2].replace("img/", "shots/"), picture()).commit("a.md", AFTER.replace("img/", "shots/"));
    repo.write(&format!(".image_namer/runs/{journal}"), second_release(&journal)).namer("undo").exits(0);
    assert_eq!(repo.read("a.md"), AFTER);
}

#[test]
fn an_audit_has_every_field_that_the_second_release_printed() {
    let repo = Repo::new();
    repo.stage(MOVE[2], picture()).stage("copy.png", picture()).stage("a.md", AFTER);
    let now = repo.stage("b.md", "![](img/image%20%281%29.png)\n").namer("audit --json").exits(1).json();
    let released: serde_json::Value = serde_json::from_str(&second_release("audit.json")).unwrap();
    for (field, value) in released.as_object().unwrap() {
        assert_eq!(&now[field], value, "{field}");
    }
}

#[cfg(unix)]
#[test]
fn the_second_releases_script_works_and_is_known_as_ours() {
    let repo = Repo::staged();
    repo.script(".git/hooks/pre-commit", &second_release("pre-commit"));
    repo.try_commit(&[]).exits(0);
    repo.assert_renamed_in("HEAD");
    repo.namer("uninstall").exits(0);
}
