//! `--provider command`, with shell scripts as the model.

use std::time::Duration;

use crate::*;

/// The script is given the picture's path, and counts its calls.
fn with_script(repo: &Repo, script: &str) -> Repo {
    let repo = repo.with_program("my namer", &format!("echo >>\"$HOME/calls\"\n{script}"));
    repo.with("LLM_PROVIDER", "command").with("IMAGE_NAMER_COMMAND", "'my namer' {image}")
}

fn calls(repo: &Repo) -> usize {
    repo.read("../calls").len()
}

#[test]
fn it_gets_the_picture_and_the_prompt_in_an_empty_folder_and_is_asked_once() {
    let script = format!(
        r#"cd "$HOME"; cat >prompt; cp "${{1#--file=}}" picture; shift; printf '%s\n' "$@" >arguments
        cd - >/dev/null; (pwd; ls -A; env | grep ^GIT_) >"$HOME/place"
        printf '\033[1mSure:\033[0m {{"suitable": false, "stem": "{STEM}"}} Anything else?'"#
    );
    let repo = with_script(&Repo::staged(), &script);
    let inside = repo.at("repo/tmp").root;
    let repo = repo
        .with("IMAGE_NAMER_COMMAND", r#""my namer" --file={image} 'two words' $(id) ; *"#)
        .with("TMPDIR", inside.to_str().unwrap());
    let manifest = repo.namer("sync --dry-run --json").exits(0).json();
    assert!(manifest["provider"] == "command" && manifest["model"].as_str().unwrap().starts_with("mynamer-"));
    assert_eq!(repo.read("../arguments"), "two words\n$(id)\n;\n*\n");
    assert!(repo.read("../prompt").contains("IMG_0001.png") && repo.read("../prompt").contains("Guide"));
    image::load_from_memory(&std::fs::read(repo.root.join("../picture")).unwrap()).unwrap();
    let place = std::path::PathBuf::from(repo.read("../place").trim_end());
    assert!(place.ends_with("work") && !place.starts_with(&repo.root) && !place.parent().unwrap().exists());
    // A teammate has neither the program nor its command line.
    repo.with("IMAGE_NAMER_COMMAND", "").namer("check --offline").exits(1).says(STEM);
    repo.namer("sync").exits(0).says(STEM);
    assert_eq!(calls(&repo), 1);
}

#[test]
fn another_command_line_is_another_model() {
    let repo = with_script(&Repo::staged(), "echo \"red-fox--$2\"");
    for word in ["asleep", "awake"] {
        repo.with("IMAGE_NAMER_COMMAND", &format!("'my namer' {{image}} {word}")).namer("check").says(word);
    }
}

#[test]
fn the_answer_may_be_wrapped_or_bare_and_a_bare_one_overrules_no_person() {
    let wrapped = r#"printf %s '{"type": "result", "result": "{\"suitable\": false, \"stem\": \"red-fox\"}"}'"#;
    with_script(&Repo::staged(), wrapped).namer("sync").exits(0).says("red-fox.png");
    let repo = with_script(&Repo::staged(), "echo 'Red fox'");
    repo.stage("login.png", png(2)).stage("a.md", "![](login.png)").namer("sync").exits(0).says("red-fox.png");
    repo.namer("sync --all").exits(0).says("2 kept");
    assert_eq!((repo.path_of(&png(2)).as_str(), calls(&repo)), ("login.png", 2));
}

#[test]
fn a_failure_shows_the_last_words_without_a_key_and_is_not_cached() {
    let repo = with_script(&Repo::staged(), "seq 9 >&2; echo \"$MY_API_KEY has expired\" >&2; exit 3");
    let output = repo.with("MY_API_KEY", "abcdef123456").namer("sync").exits(1);
    output.says("my namer exited with 3: 8 9 [key] has expired");
    assert_eq!(calls(&repo), 1);
    with_script(&repo, "echo 'Please log in first'").namer("sync").exits(1).says("Please log in first");
    with_script(&repo, "yes").namer("sync").exits(1).says("more than 4 MiB");
    repo.assert_untouched();
    with_script(&repo, "echo red-fox").namer("sync").exits(0).says("1 renamed");
}

#[test]
fn a_batch_stops_when_all_fail_alike_and_at_max_calls() {
    let repo = with_script(&Repo::new(), "echo 'log in' >&2; exit 1");
    repo.stage_many(9).namer("sync").exits(2).says("log in");
    assert_eq!(calls(&repo), 4);
    with_script(&repo, "echo red-fox").namer("sync --max-calls 2").exits(1).says("2 renamed");
}

#[test]
fn a_program_ends_with_its_children_when_it_is_late_or_the_run_is_killed() {
    let repo = with_script(&Repo::staged(), "(while :; do echo >>\"$HOME/beats\"; sleep 0.05; done) & wait");
    repo.with("OLLAMA_TIMEOUT", "300").namer("sync").exits(1).says("no reply within");
    repo.write(".image-namer.toml", "[hook]\ntimeout = 1").namer("hook").exits(0).says("The commit goes on");
    let mut killed = repo.command(support::BINARY, &["sync"]).spawn().unwrap();
    while calls(&repo) < 3 {
        std::thread::sleep(Duration::from_millis(20));
    }
    std::thread::sleep(Duration::from_millis(200));
    killed.kill().unwrap();
    killed.wait().unwrap();
    let stays_still = |_| {
        let beats = repo.read("../beats");
        std::thread::sleep(Duration::from_millis(300));
        repo.read("../beats") == beats
    };
    assert!((0..20).any(stays_still));
}

#[test]
fn a_bad_command_line_is_refused_and_the_file_cannot_give_one() {
    let repo = with_script(&Repo::staged(), "");
    for (line, words) in [
        ("", "is not set"),
        ("'my namer {image}", "never closed"),
        ("'my namer'", "put {image} where"),
        ("~/namer {image}", "cannot start"),
    ] {
        repo.with("IMAGE_NAMER_COMMAND", line).namer("sync").exits(2).says(words);
    }
    repo.write(".image-namer.toml", "command = 'x'").namer("sync").exits(2).says("IMAGE_NAMER_COMMAND");
    repo.assert_untouched();
}

#[test]
fn doctor_shows_it_a_picture() {
    let repo = with_script(&Repo::new(), "case $1 in *.png) echo red-disc;; esac");
    repo.namer("doctor").exits(0).says("called a red disc red-disc");
}
