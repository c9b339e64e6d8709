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

/// The run of the second release's hook in a `git commit -a` that was refused.
const REFUSED_RUN: &str = "2026-12-24T11-31-32-0c58";

/// The repository as that hook left it: the work tree has the rename, and the index has not.
fn refused() -> Repo {
    let (repo, journal) =
        (Repo::new().with("LLM_PROVIDER", "builtin"), second_release(&format!("{REFUSED_RUN}.unconfirmed")));
    repo.stage(MOVE[1], picture()).stage("a.md", BEFORE).write("a.md", AFTER).namer("install").exits(0);
    std::fs::rename(repo.root.join(MOVE[1]), repo.root.join(MOVE[2])).unwrap();
    repo.write(&format!(".git/image-namer/{REFUSED_RUN}.unconfirmed"), &journal).write(".git/image-namer/lock", "");
    repo.write(&format!(".image_namer/runs/{REFUSED_RUN}.journal"), &journal)
        .write(".image_namer/runs/.gitignore", "*");
    repo
}

#[track_caller]
fn assert_whole_in(repo: &Repo, revision: &str) {
    assert_eq!(repo.blob(&format!("{revision}:{}", MOVE[2])), picture());
    assert_eq!(repo.blob(&format!("{revision}:a.md")), AFTER.as_bytes());
    assert_eq!(repo.git(&["ls-files", "img"]), format!("{}\n", MOVE[2]));
}

#[test]
fn after_a_commit_that_was_refused_under_the_second_release_the_next_is_whole() {
    for flags in [&[][..], &["-a"], &["--only", "a.md", "img"], &["--only", "a.md", MOVE[1]], &["--include", "a.md"]] {
        for between in [&["status"][..], &["add", "a.md"]] {
            let repo = refused();
            repo.git(between);
            repo.try_commit(flags).exits(0).says("finished the run");
            assert_whole_in(&repo, "HEAD");
        }
    }
    let repo = refused();
    repo.write("README.md", WORK).try_commit(&["--only", "README.md"]).exits(0);
    assert_whole_in(&repo, "");
    assert!(!repo.git(&["ls-tree", "-r", "HEAD"]).contains(".png"));
}

#[test]
fn a_picture_that_the_second_release_took_out_of_the_index_or_of_git_comes_back_once() {
    for (has_journal, is_deletion_committed) in [(true, false), (false, false), (false, true)] {
        for (flags, is_commit_of_all) in [(&["-a"][..], true), (&["--only", "README.md"], false)] {
            let repo = refused();
            repo.git(&["add", "-A"]);
            repo.commit_staged().git(&["rm", "-q", "--cached", MOVE[2]]);
            if is_deletion_committed {
                repo.commit_staged();
            }
            if !has_journal {
                std::fs::remove_file(repo.root.join(format!(".git/image-namer/{REFUSED_RUN}.unconfirmed"))).unwrap();
            }
            repo.write("README.md", WORK).try_commit(flags).exits(0).says("image-namer: warning");
            assert_whole_in(&repo, "");
            let is_committed = repo.git(&["ls-tree", "-r", "HEAD"]).contains(MOVE[2]);
            assert_eq!(is_committed, is_commit_of_all || !is_deletion_committed);
            repo.git(&["rm", "-q", "--cached", MOVE[2]]);
            repo.try_commit(&["--allow-empty"]).exits(0);
            assert_eq!(repo.git(&["ls-files", "img"]), "");
        }
    }
}

/// The repository once the second release's hook has lost the picture and forgotten the refused commit.
fn with_lost_picture() -> Repo {
    let repo = refused();
    std::fs::remove_file(repo.root.join(format!(".git/image-namer/{REFUSED_RUN}.unconfirmed"))).unwrap();
    repo.git(&["add", "-u"]);
    repo
}

#[test]
fn a_lost_picture_comes_back_though_no_commit_has_had_it_and_its_link_is_unstaged() {
    let repo = with_lost_picture();
    repo.stage("a.md", WORK).write("a.md", AFTER).try_commit(&[]).exits(0).says("again");
    assert_eq!(repo.blob(&format!("HEAD:{}", MOVE[2])), picture());
}

#[test]
fn a_lost_picture_that_no_page_shows_is_told_of_and_a_sync_of_all_looks_again() {
    let repo = with_lost_picture();
    repo.stage("a.md", WORK).try_commit(&[]).exits(0).says("no page shows it here");
    assert_eq!(repo.git(&["ls-files", "img"]), "");
    repo.stage("a.md", AFTER).namer("sync --all").exits(0).says("again");
    assert_whole_in(&repo, "");
}

#[test]
fn a_picture_that_the_second_release_named_again_in_the_index_is_committed_once() {
    for is_second_name_committed in [false, true] {
        let repo = with_lost_picture();
        let again = |text: &str| text.replace(&MOVE[2][4..], "again.png").replace(REFUSED_RUN, MENDING_RUN);
        let journal = again(&second_release(&format!("{REFUSED_RUN}.unconfirmed")));
        repo.write(&format!(".image_namer/runs/{MENDING_RUN}.journal"), journal);
        repo.stage("img/again.png", picture()).stage("a.md", again(AFTER));
        if is_second_name_committed {
            repo.commit_staged();
        }
        repo.write("a.md", AFTER).run("rm", &["img/again.png"]).exits(0);
        repo.stage("README.md", WORK).try_commit(&[]).exits(0);
        assert_whole_in(&repo, "HEAD");
    }
}

#[test]
fn a_picture_comes_back_though_the_next_paste_has_its_old_name() {
    for (repo, flags) in [(refused(), &[][..]), (refused(), &["-a"]), (with_lost_picture(), &["-a"])] {
        repo.stage(MOVE[1], png(2)).try_commit(flags).exits(0);
        assert_eq!(repo.blob(&format!("HEAD:{}", MOVE[2])), picture());
        assert_eq!(repo.blob("HEAD:a.md"), AFTER.as_bytes());
        assert_eq!(repo.blob(&format!("HEAD:{}", repo.path_of(&png(2)))), png(2));
    }
}

#[test]
fn a_refused_run_is_finished_though_a_stash_has_written_the_old_file_back() {
    let repo = refused();
    repo.git(&["stash"]);
    repo.git(&["stash", "pop"]);
    repo.try_commit(&[]).exits(0);
    assert_whole_in(&repo, "HEAD");
}

#[test]
fn a_picture_that_the_second_release_staged_as_an_empty_file_gets_its_bytes() {
    let repo = with_lost_picture();
    repo.stage(MOVE[2], "").write(MOVE[2], picture()).try_commit(&[]).exits(0).says("as an empty file");
    assert_whole_in(&repo, "HEAD");
}
