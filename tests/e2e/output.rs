//! What the main commands print, whole.

use insta::assert_snapshot;
use regex::Regex;

use crate::*;

/// The exit code, stdout and stderr, with what differs from run to run blanked.
fn said(repo: &Repo, command: &str) -> String {
    let output = repo.namer(command);
    let varying = Regex::new(r"\d{4}-\d\d-\d\dT[\w-]+|\d\d:\d\d:[\d.]+  \w+|[\d.]+ m?s\b").unwrap();
    format!("$ {command} → {}\n{}", output.code, varying.replace_all(&output.text, "…"))
}

#[test]
fn check_sync_trace_and_undo() {
    let repo = Repo::staged();
    repo.stage("favicon.png", png(2)).stage("docs/img/IMG_0002.png", png(3)).always_names(STEM);
    assert_snapshot!(
        ["sync --jobs 1", "trace --image IMG_0002", "check", "undo --forget", "check"]
            .map(|command| said(&repo, command))
            .join("\n")
    );
}

#[test]
fn mend_mv_and_audit() {
    let repo = Repo::staged();
    repo.commit("copy.png", png(1)).commit("gone.md", "![](gone.png)\n");
    let moved = said(&repo, "mv docs/img/IMG_0001.png art/fox.png");
    repo.commit_staged().stage(GUIDE, PAGE);
    assert_snapshot!([moved, said(&repo, "audit"), said(&repo, "check"), said(&repo, "sync")].join("\n"));
}

#[test]
fn what_was_not_taken_says_why() {
    let repo = Repo::new();
    repo.commit("a.png", png(1)).write("b.png", png(2)).write("c.png", png(3)).stage("d.png", png(4));
    repo.write(".gitignore", "c.png\n").git(&["branch", "-m", "master"]);
    assert_snapshot!(
        ["sync a.png b.png c.png d.png --exclude d.png", "sync --since main"]
            .map(|command| said(&repo, command))
            .join("\n")
    );
}

#[cfg(unix)]
#[test]
fn an_interrupt_says_that_the_answers_are_saved() {
    let repo = Repo::staged();
    let (asked, is_asked) = std::sync::mpsc::channel();
    repo.model.on_chat(move |request, _| {
        asked.send(()).unwrap();
        support::server::Response { pause: std::time::Duration::from_secs(60), ..request.usual() }
    });
    // A background job ignores this signal, and its children inherit that. One that is caught, they get as usual.
    ctrlc::set_handler(|| std::process::exit(130)).unwrap();
    let child = repo.command(support::BINARY, &["sync"]).stderr(std::process::Stdio::piped()).spawn().unwrap();
    is_asked.recv().unwrap();
    repo.run("sh", &["-c", &format!("kill -INT {}", child.id())]).exits(0);
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.code() == Some(130)
            && String::from_utf8_lossy(&output.stderr).contains("answers so far are saved")
    );
    repo.assert_untouched();
}
