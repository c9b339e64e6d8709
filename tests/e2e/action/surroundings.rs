//! The Action on runners and remotes that are not the usual ones.

use std::sync::atomic::{AtomicBool, Ordering};

use sha2::{Digest, Sha256};

use super::*;

/// A runner that has the system's programs, but neither image-namer nor Rust.
fn bare_runner(github: &Server) -> Repo {
    on_a_runner(&Repo::new(), github).with("PATH", "/usr/bin:/bin")
}

#[test]
#[ignore = "needs curl"]
fn a_release_is_used_only_if_its_checksum_matches_and_it_starts() {
    const SOUND: &str = "#!/bin/sh\necho image-namer 0.1.0\n";
    const TOO_NEW: &str = "#!/bin/sh\necho GLIBC_2.39 not found >&2\nexit 1\n";
    let github = Server::start();
    let runner = bare_runner(&github);
    let with_release = |binary: &'static str, checksum_of: &'static str| {
        github.script(move |request, _| {
            let checksum: String = Sha256::digest(checksum_of).iter().map(|byte| format!("{byte:02x}")).collect();
            let body = if request.path.ends_with(".sha256") { format!("{checksum}  name") } else { binary.to_owned() };
            let response = format!("HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n{body}");
            Response { pieces: vec![response.into()], pause: Default::default() }
        });
        step(runner.write("../output", ""), "binary", &[])
    };
    github.script(|_, _| Response::new(404, "", json!({})));
    step(&runner, "binary", &[]).exits(0);
    assert!(
        runner.read("../output").contains("found=false\n") && runner.read("../output").contains("key=image-namer-")
    );
    with_release(SOUND, "something else").exits(1).says("checksum");
    with_release(TOO_NEW, TOO_NEW).exits(0).says("does not start on this system");
    assert!(runner.read("../output").contains("found=false"));
    assert!(!runner.root.join("../image-namer/bin/image-namer").exists());
    with_release(SOUND, SOUND).exits(0);
    assert_eq!([runner.read("../image-namer/bin/image-namer"), runner.read("../output")], [SOUND, "found=true\n"]);
}

#[test]
fn another_program_of_that_name_is_passed_over_and_a_runner_without_rust_is_told_what_to_do() {
    let github = Server::start();
    github.script(|_, _| Response::new(404, "", json!({})));
    let runner = bare_runner(&github).with_program("image-namer", "echo Usage: image-namer file, folder");
    step(&runner, "binary", &[]).exits(0);
    assert!(runner.read("../output").contains("found=false"));
    step(&runner, "run", &[]).exits(0).says("No image and no link");
    let build = [&format!("{PROJECT}/action/binary.sh"), "build"];
    if runner.run("sh", &["-c", "command -v cargo"]).code != 0 {
        runner.run("bash", &build).exits(1).says("install Rust or image-namer in an earlier step");
    }
    let runner = runner.with_program("image-namer", &format!("exec '{}' \"$@\"", crate::support::BINARY));
    step(runner.write("../output", ""), "binary", &[]).exits(0);
    assert_eq!(runner.read("../output"), "found=true\n");
}

#[test]
fn in_a_container_the_checkout_of_another_user_is_accepted_and_no_setting_changes() {
    let pull = PullRequest::open("topic");
    let (runner, origin) = (pull.checkout(), pull.author.at("origin"));
    // The remote is on this machine too, and only the user's own settings allow it.
    runner.git(&["config", "--global", "safe.directory", origin.root.to_str().unwrap()]);
    let settings = runner.at("").read(".gitconfig");
    let foreign = runner.with("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1").with("GITHUB_ACTIONS", "true");
    foreign.with("GITHUB_WORKSPACE", origin.root.to_str().unwrap()).namer("action").exits(2).says("dubious ownership");

    let container = foreign.with("GITHUB_WORKSPACE", runner.root.to_str().unwrap());
    // Root can also hand the files over for real, which libgit2 notices as well.
    runner.run("chown", &["-R", "1001", "."]);
    pull.job_in(&container, &[]).output.exits(1).says("::error file=docs/img/IMG_0001.png");
    pull.job_in(&container, &[("mode", "audit")]).output.exits(0);
    assert!(!pull.job_in(&container, &FIX).outputs["commit"].is_empty());
    assert_eq!(runner.at("").read(".gitconfig"), settings);
}

#[test]
fn the_history_that_the_checkout_has_fetched_stays() {
    let pull = PullRequest::open("topic");
    for branch in ["main", "topic"] {
        pull.author.git(&["checkout", "-q", branch]);
        (0..8).for_each(|_| _ = pull.author.git(&["commit", "-q", "--allow-empty", "-m", branch]));
    }
    pull.author.git(&["push", "-q", "origin", "main", "topic"]);
    for (depth, mode) in [("6", "check"), ("6", "audit"), ("13", "check"), ("13", "fix")] {
        let runner = pull.checkout();
        runner.git(&["fetch", "-q", "--depth", depth, "origin", "refs/pull/7/merge", "main:refs/remotes/origin/main"]);
        let history = || ["HEAD", "origin/main"].map(|tip| runner.git(&["rev-list", tip]));
        let before = history();
        pull.job_in(&runner, &[("mode", mode)]);
        for (before, after) in before.iter().zip(history()) {
            assert!(before.lines().all(|commit| after.contains(commit)), "{depth} {mode}");
        }
        runner.git(&["fsck", "--connectivity-only"]);
    }
}

#[test]
fn a_later_step_can_check_out_what_was_pushed() {
    let pull = PullRequest::open("topic");
    let runner = pull.checkout();
    let commit = &pull.job_in(&runner, &FIX).outputs["commit"];
    runner.git(&["checkout", "-q", commit]);
    runner.assert_renamed_in("HEAD");
}

#[test]
fn a_branch_that_is_deleted_is_checked_and_not_brought_back() {
    let pull = PullRequest::open("topic");
    let (runners, origin) = ([pull.checkout(), pull.checkout()], pull.author.at("origin"));
    let deleter = origin.clone();
    // It goes while the model is at work, and is gone from the start of the second job.
    pull.author.model.on_chat(move |request, _| {
        deleter.run("git", &["update-ref", "-d", "refs/heads/topic"]);
        request.usual()
    });
    for runner in &runners {
        pull.job_in(runner, &FIX).output.exits(1).says("topic has been deleted").says("::error file=");
        assert_eq!(origin.git(&["branch", "--list", "topic"]), "");
    }
    origin.git(&["branch", "-m", "main", "trunk"]);
    runners[0].git(&["update-ref", "-d", "refs/remotes/origin/main"]);
    pull.job_in(&runners[0], &[]).output.exits(1).says("1 to rename");
}

#[test]
fn a_comment_outlasts_passing_errors_and_is_not_posted_twice() {
    let pull = PullRequest::open("topic");
    // The comment is posted although GitHub answers 502.
    let is_posted = AtomicBool::new(false);
    pull.github.script(move |request, _| {
        if request.method == "POST" {
            is_posted.store(true, Ordering::SeqCst);
            return Response::new(502, "", json!({}));
        }
        let comment = json!({"id": 5, "body": "<!-- image-namer -->", "user": {"type": "Bot"}});
        Response::ok(if is_posted.load(Ordering::SeqCst) { json!([comment]) } else { json!([]) })
    });
    assert!(!pull.job(&[("comment", "true")]).output.exits(1).text.contains("no comment"));
    let methods: Vec<String> = pull.github.requests().into_iter().map(|request| request.method).collect();
    assert_eq!(methods, ["GET", "POST", "GET", "PATCH"]);
    for (status, hint) in [(503, "run the job again later"), (403, "pull-requests: write"), (401, "the input `token`")]
    {
        pull.github.script(move |_, _| Response::new(status, "", json!({})));
        pull.job(&[("comment", "true")]).output.exits(1).says(hint);
    }
}

#[test]
fn the_command_in_the_summary_does_what_the_job_has_asked_for() {
    let pull = PullRequest::open("topic");
    pull.author.commit("docs/Harbour.png", png(7)).commit("docs/b.md", "![](Harbour.png)");
    pull.author.git(&["push", "-q", "origin", "topic"]);
    let job = pull.job(&[("policy", "rubric")]);
    let command = job.summary.lines().find_map(|line| line.strip_prefix("    ")).unwrap();
    pull.author.run("sh", &["-c", &format!("{command} && git commit -qm names && git push -q origin topic")]).exits(0);
    pull.job(&[("policy", "rubric")]).output.exits(0).says("2 kept");
}

#[test]
fn on_a_push_fix_mode_only_checks_and_does_not_warn() {
    let pull = PullRequest::open("topic");
    let event = json!({"before": pull.author.git(&["rev-parse", "main"]).trim(), "ref": "refs/heads/main"});
    let runner = on_a_runner(pull.checkout().write("../event", event.to_string()), &pull.github);
    assert!(!runner.namer("action --mode fix").exits(1).says("1 to rename").text.contains("::warning"));
}
