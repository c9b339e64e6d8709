//! The hook under the real hook managers, which hide unstaged edits while it runs.

use crate::*;

const PRE_COMMIT: &str = "repos:\n- repo: local\n  hooks:\n  - {id: n, name: n, entry: image-namer hook, language: system, always_run: true}\n";
const LEFTHOOK: &str = "pre-commit:\n  commands:\n    image-namer:\n      run: image-namer hook\n";

#[derive(Clone, Copy, Debug)]
enum Checkout {
    Main,
    Linked,
    Submodule,
}

/// A checkout in which `manager` is installed with these settings.
fn managed(manager: &str, settings_file: &str, settings: &str, checkout: Checkout) -> Repo {
    let origin = Repo::new();
    origin.commit(settings_file, settings).run(manager, &["install"]).exits(0);
    match checkout {
        Checkout::Main => origin,
        Checkout::Linked => {
            origin.git(&["worktree", "add", "-q", "../my linked.tree", "-b", "topic"]);
            origin.at("my linked.tree")
        }
        Checkout::Submodule => {
            let outer = origin.at("outer");
            outer.git(&["init", "-q"]);
            outer.git(&["-c", "protocol.file.allow=always", "submodule", "add", "-q", "../repo", "inner"]);
            let inner = origin.at("outer/inner");
            inner.run(manager, &["install"]).exits(0);
            inner
        }
    }
}

fn fixes_only_when_no_hidden_edit_is_at_stake(manager: &str, settings_file: &str, settings: &str) {
    let edits = [("README.md", WORK, true), (GUIDE, WORK, false), ("README.md", "![](docs/img/IMG%5F0001.png)", false)];
    for checkout in [Checkout::Main, Checkout::Linked, Checkout::Submodule] {
        for (edited, edit, is_safe) in edits {
            let repo = managed(manager, settings_file, settings, checkout);
            // lefthook hides the edits of partly staged files only.
            let content = repo.stage_image().stage("README.md", "# Staged\n").read(edited) + edit;
            let output = repo.write(edited, &content).try_commit(&[]);
            assert_eq!(repo.read(edited), content, "{checkout:?}: {}", output.text);
            if !is_safe {
                output.exits(1).says("image-namer sync");
                repo.namer("sync").exits(0);
                repo.try_commit(&[]).exits(0);
            }
            repo.assert_renamed_in("HEAD");
            assert_eq!(repo.status(), format!(" M {edited}\n"), "{checkout:?}");
        }
    }
}

#[test]
#[ignore = "needs pre-commit"]
fn under_pre_commit_no_hidden_edit_is_lost() {
    fixes_only_when_no_hidden_edit_is_at_stake("pre-commit", ".pre-commit-config.yaml", PRE_COMMIT);
}

#[test]
#[ignore = "needs prek"]
fn under_prek_no_hidden_edit_is_lost() {
    fixes_only_when_no_hidden_edit_is_at_stake("prek", ".pre-commit-config.yaml", PRE_COMMIT);
}

#[test]
#[ignore = "needs pre-commit and prek"]
fn half_a_rename_is_not_committed_while_the_manager_has_put_the_old_file_back() {
    for manager in ["pre-commit", "prek"] {
        for (between, flags) in [(&["status"][..], &["--only", GUIDE][..]), (&["reset", "-q", "docs/img"], &[])] {
            let repo = managed(manager, ".pre-commit-config.yaml", PRE_COMMIT, Checkout::Main);
            repo.stage_image().commit_staged().namer("sync --all").exits(0);
            repo.git(between);
            repo.try_commit(flags).exits(1).says("image-namer sync");
            repo.namer("sync").exits(0);
            repo.commits_cleanly(&[]);
        }
        // Here the patch holds only the link, which was committed before its picture.
        let repo = managed(manager, ".pre-commit-config.yaml", PRE_COMMIT, Checkout::Main);
        repo.commit(GUIDE, PAGE).stage(OLD, png(1)).namer("sync").exits(0);
        repo.git(&["reset", "-q", GUIDE]);
        repo.try_commit(&[]).exits(1).says("image-namer sync");
        // The same, with the next paste at the old path.
        repo.write(OLD, png(2)).try_commit(&[]).exits(1).says("image-namer sync");
        repo.namer("sync").exits(0);
        repo.try_commit(&[]).exits(0);
        repo.assert_renamed_in("HEAD");
    }
}

#[test]
#[ignore = "needs lefthook"]
fn under_lefthook_no_hidden_edit_is_lost() {
    fixes_only_when_no_hidden_edit_is_at_stake("lefthook", "lefthook.yml", LEFTHOOK);
}

#[test]
#[ignore = "needs lefthook"]
fn when_another_job_of_lefthook_conflicts_all_unstaged_edits_come_back() {
    let settings = format!("{LEFTHOOK}    reformat:\n      run: echo reformatted > README.md\n");
    let repo = managed("lefthook", "lefthook.yml", &settings, Checkout::Linked);
    repo.commit(GUIDE, PAGE).write(GUIDE, format!("{PAGE}{WORK}")).stage(OLD, png(1));
    repo.stage("README.md", "# Staged\n").write("README.md", format!("# Staged\n{WORK}")).try_commit(&[]).exits(1);
    assert!(repo.read(GUIDE).ends_with(WORK) && repo.read("README.md").ends_with(WORK));
}

#[test]
#[ignore = "needs pre-commit"]
fn the_check_of_pre_commit_also_sees_all_files() {
    let hook = include_str!("../../.pre-commit-hooks.yaml").replace("language: rust", "language: system");
    let repo = Repo::new();
    repo.commit(
        ".pre-commit-config.yaml",
        format!("repos:\n- repo: local\n  hooks:\n  {}", hook.replace('\n', "\n  ")),
    );
    repo.stage_image().run("pre-commit", &["run", "image-namer-check"]).exits(1).says("`image-namer sync`");
    repo.commit_staged().run("pre-commit", &["run", "image-namer-check", "--all-files"]).exits(1).says("sync --all");
}

#[test]
#[ignore = "needs pre-commit"]
fn the_check_of_pre_commit_takes_args_and_any_file_name() {
    let hook = include_str!("../../.pre-commit-hooks.yaml").replace("language: rust", "language: system");
    let (repo, hook) = (Repo::new(), format!("{hook}  args: [--provider, builtin]\n").replace('\n', "\n  "));
    repo.commit(".pre-commit-config.yaml", format!("repos:\n- repo: local\n  hooks:\n  {hook}"));
    repo.stage("--all.md", "![Overdue invoice list](-1.png)").stage("-1.png", png(1));
    repo.run("pre-commit", &["run", "image-namer-check"]).exits(1).says("overdue-invoice").says("--provider=builtin");
    assert!(repo.model.chats().is_empty());
}

#[test]
fn only_the_patch_of_a_pre_commit_that_is_still_running_stops_a_commit() {
    let repo = Repo::staged().with("PRE_COMMIT", "1");
    let patch = repo.write(GUIDE, format!("{PAGE}{WORK}")).git(&["diff"]);
    let mut manager = repo
        .command("git", &["hash-object", "--stdin"])
        .stdin(std::process::Stdio::piped())
        .stdout(std::process::Stdio::null())
        .spawn()
        .unwrap();
    repo.write(GUIDE, PAGE).write(&format!("../.cache/pre-commit/patch1-{}", manager.id()), patch);
    repo.namer("hook").exits(1).says("image-namer sync");
    manager.wait().unwrap();
    repo.namer("hook").exits(0);
    repo.assert_renamed_in("");
}

#[test]
fn doctor_knows_whether_git_runs_a_hook_from_its_settings() {
    let repo = Repo::new();
    repo.git(&["config", "hook.names.command", "image-namer hook"]);
    repo.git(&["config", "hook.names.event", "pre-commit"]);
    let state = || repo.namer("doctor --offline --json").json()[1]["message"].as_str().unwrap().to_owned();
    let said = state();
    repo.stage_image().git(&["commit", "-qm", "picture"]);
    if repo.path_of(&png(1)) == OLD {
        assert!(said.contains("needs Git 2.54; upgrade Git, or run `image-namer install`"), "{said}");
    } else {
        assert_eq!(said, "installed");
        repo.git(&["config", "hook.names.enabled", "false"]);
        assert!(state().starts_with("not installed"));
    }
    repo.namer("install").exits(0);
    assert_eq!(state(), "installed");
}

#[test]
fn another_repositorys_hidden_edits_stop_no_commit() {
    let (repo, other) = (Repo::staged(), Repo::new());
    let patch = other.commit(GUIDE, "Other words.\n").write(GUIDE, WORK).git(&["diff"]);
    repo.write(&format!("../.cache/pre-commit/patch1-{}", std::process::id()), patch);
    repo.with("PRE_COMMIT", "1").namer("hook").exits(0);
    repo.assert_renamed_in("");
}

#[test]
fn a_patch_that_an_earlier_commit_has_left_behind_stops_no_commit() {
    for file in [".git/info/lefthook-unstaged-all.patch", ".git/lint-staged_unstaged.patch"] {
        let repo = Repo::staged();
        let patch = repo.write(GUIDE, format!("{PAGE}{WORK}")).git(&["diff", "--unified=0"]);
        repo.write(GUIDE, PAGE).write(file, patch).namer("hook").exits(1).says("image-namer sync");
        let file = std::fs::File::options().write(true).open(repo.root.join(file)).unwrap();
        file.set_modified(std::time::UNIX_EPOCH).unwrap();
        repo.namer("hook").exits(0);
        repo.assert_renamed_in("");
    }
}

#[test]
fn the_patch_of_lint_staged_counts_until_its_edits_are_back() {
    let whole = format!("{PAGE}{WORK}");
    for (staged, edited) in [(PAGE, whole.as_str()), (whole.as_str(), PAGE)] {
        let repo = Repo::staged();
        let patch = repo.stage(GUIDE, staged).write(GUIDE, edited).git(&["diff", "--unified=0"]);
        repo.write(".git/lint-staged_unstaged.patch", patch).write(GUIDE, staged);
        let page = std::fs::File::options().write(true).open(repo.root.join(GUIDE)).unwrap();
        page.set_modified(std::time::UNIX_EPOCH).unwrap();
        repo.namer("hook").exits(1);
        repo.write(GUIDE, edited).namer("hook").exits(0).says("renamed");
    }
}
