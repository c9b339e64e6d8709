//! The cases for a real repository, in a clone of it.

use super::support::{Repo, png};
use super::{commit_all, medians, report, time};

/// With fewer pictures to read, the start of the program is what would be measured.
const LEAST_READ: usize = 50;
const MEMO: &str = ".git/image-namer/memo";
const TESSERACT: &str = "OMP_THREAD_LIMIT=1 tesseract stdin stdout --psm 11 -c tessedit_create_tsv=1";

pub(super) fn cases(path: &str) {
    let repo = Repo::new().at("clone").with("LLM_PROVIDER", "builtin");
    repo.git(&["clone", "-q", std::fs::canonicalize(path).unwrap().to_str().unwrap(), "."]);
    println!("{path}");
    first_preview(&repo);
    repo.write(".image-namer.toml", "ocr = false\n").namer("sync --all");
    commit_all(&repo);
    look_at_all(&repo, "check --all", "0 to rename", "3×");
    look_at_all(&repo, "audit --json", "unused_bytes", "4×");
    hook(&repo);
    let size = repo.run("du", &["-sk", MEMO]).stdout;
    println!("  the memo after all of these: {} kB", size.split_whitespace().next().unwrap());
    commit(&repo);
}

fn grep(repo: &Repo) {
    repo.run("git", &["grep", "-lF", "IMG_4242.png"]);
}

/// The floor is given the pictures as Tesseract got them: decoded, grey and enlarged.
fn first_preview(repo: &Repo) {
    let preview = |repo: &Repo| {
        let elapsed = time(|| drop(repo.namer("sync --all --dry-run").says("to rename")));
        repo.git(&["clean", "-qfdx"]);
        // Otherwise the next round would find the names among the previews, and read few pictures.
        repo.run("rm", &["-rf", ".git/image-namer"]).exits(0);
        elapsed
    };
    let pictures = repo.at("pictures");
    let keep = format!("[ \"$1\" = stdin ] && cat >\"$(mktemp -p '{}')\" || echo tesseract", pictures.root.display());
    preview(&repo.with_program("tesseract", &keep));
    let count = std::fs::read_dir(&pictures.root).unwrap().count();
    if count >= LEAST_READ {
        let all = format!("ls | xargs -P \"$(nproc)\" -I@ sh -c '{TESSERACT} <@'");
        let round = || [preview(repo), time(|| drop(pictures.run("sh", &["-c", &all]).exits(0)))];
        report(&format!("  sync --all --dry-run, {count} pictures read"), medians(3, round), "1.15×");
    }
}

fn hook(repo: &Repo) {
    let timed = |action: &dyn Fn()| {
        repo.stage("IMG_4242.png", png(1)).stage("new.md", "![Overdue invoice list](IMG_4242.png)\n");
        let elapsed = time(action);
        repo.git(&["reset", "-q", "--hard"]);
        elapsed
    };
    let floor = || {
        grep(repo);
        repo.git(&["mv", "IMG_4242.png", "named.png"]);
    };
    let hook = || drop(repo.namer("hook").exits(0).says("renamed"));
    report("  hook, one new image with alt text", medians(21, || [timed(&hook), timed(&floor)]), "1.5×");
}

/// Times a `command` that changes nothing: again and again, after a change, and with no memo.
fn look_at_all(repo: &Repo, command: &str, expected: &str, target: &str) {
    let case = |when: &str, rounds: usize, target: &str, before: &dyn Fn()| {
        let round = || {
            before();
            [time(|| drop(repo.namer(command).says(expected))), time(|| grep(repo))]
        };
        report(&format!("  {command}, {when}"), medians(rounds, round), target);
    };
    case("in a fresh clone", 3, "none", &|| drop(repo.run("rm", &["-rf", MEMO]).exits(0)));
    case("after a file is added", 3, "none", &|| _ = repo.stage(&format!("new-{}.md", fastrand::u32(..)), "New.\n"));
    repo.git(&["reset", "-q", "--hard"]);
    case("run again", 11, target, &|| {});
    let readme = repo.read("README.md");
    case("after a page is edited", 5, "none", &|| {
        repo.write("README.md", format!("{readme}\n{}\n", fastrand::u32(..)));
    });
    repo.git(&["reset", "-q", "--hard"]);
}

/// The floor is the same commit without the hook.
fn commit(repo: &Repo) {
    let sample = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/sample/img")).unwrap().flatten();
    let screenshot = sample.map(|file| file.path()).find(|path| path.to_string_lossy().contains("Screenshot 2"));
    let screenshot = std::fs::read(screenshot.unwrap()).unwrap();
    repo.commit(".image-namer.toml", "").namer("install").exits(0);
    let timed = |flag: &str, expected: &str| {
        repo.stage("IMG_4242.png", &screenshot).stage("new.md", "![](IMG_4242.png)\n");
        let elapsed = time(|| drop(repo.run("git", &["commit", "-m", "Add", flag]).exits(0).says(expected)));
        repo.git(&["reset", "-q", "--hard", "HEAD^"]);
        elapsed
    };
    let round = || [timed("--verify", "password"), timed("--no-verify", "IMG_4242")];
    report("  git commit, one screenshot that only its text names", medians(11, round), "2 s");
}
