//! The memo changes no result, spares the work that it is there to spare, and stays small.

use std::fs;
use std::path::PathBuf;

use fastrand::Rng;
use serde_json::Value;

use crate::*;

const MEMO: &str = ".git/image-namer/memo";

fn tables(repo: &Repo) -> Vec<PathBuf> {
    let found = walkdir::WalkDir::new(repo.root.join(MEMO)).sort_by_file_name().into_iter().flatten();
    found.filter(|entry| entry.file_type().is_file()).map(walkdir::DirEntry::into_path).collect()
}

/// All that a run says, but for what differs between any two.
fn result_of(repo: &Repo, program: &str, command: &str) -> (i32, Value, Vec<String>) {
    let output = repo.run(program, &command.split(' ').chain(["--json"]).collect::<Vec<_>>());
    let mut json = output.json();
    json["run_id"] = Value::Null;
    json["totals"]["duration_ms"] = Value::Null;
    for image in json["images"].as_array_mut().into_iter().flatten() {
        image["correlation_id"] = Value::Null;
    }
    let warnings = output.text[output.stdout.len()..].lines().map(str::to_owned).collect();
    (output.code, json, warnings)
}

/// The result with the memo put aside.
fn result_without_memo(repo: &Repo, command: &str) -> (i32, Value, Vec<String>) {
    let (memo, aside) = (repo.root.join(MEMO), repo.home.path().join("memo"));
    fs::create_dir_all(&memo).unwrap();
    fs::rename(&memo, &aside).unwrap();
    let result = result_of(repo, support::BINARY, command);
    let _ = fs::remove_dir_all(&memo);
    fs::rename(&aside, &memo).unwrap();
    result
}

/// A repository in which random things happen. It has few names, so that they meet.
struct Story {
    repo: Repo,
    random: Rng,
}

impl Story {
    fn any(&mut self, words: &str) -> String {
        self.random.choice(words.split('|').collect::<Vec<_>>()).unwrap().to_owned()
    }

    fn image(&mut self) -> String {
        self.any("docs/img/|docs/|static/|art/") + &self.any("IMG_1.png|IMG_2.png|IMG_2@2x.png|image.png|Shot 3.png")
    }

    fn page(&mut self) -> String {
        self.any("docs/a.md|docs/b.md|docs/sub/a.md|c.md|docs/app.js|docs/d.html")
    }

    fn line(&mut self) -> String {
        let (name, folder) =
            (self.any("IMG_1|IMG_2|image|Shot%203"), self.any("img/|../img/||/|../art/|docs/img/|../build/"));
        let lines = "![Invoice list](FOLDERNAME.png)|![Sales chart](FOLDERNAME.png)|![[NAME.png]]|<img src=\"FOLDERNAME.png\">|\
            load(\"NAME\")|glob(\"FOLDERIMG_*.png\")|show(`FOLDER${name}.png`)|--8<-- \"docs/b.md\"|See NAME.png.|\
            ![](https://raw.githubusercontent.com/acme/site/main/docs/img/NAME.png)";
        self.any(lines).replace("FOLDER", &folder).replace("NAME", &name) + "\n\n"
    }

    fn write_page(&mut self) {
        let (page, count) = (self.page(), self.random.usize(1..5));
        let text: String = (0..count).map(|_| self.line()).collect();
        self.repo.write(&page, text);
    }

    fn write_image(&mut self) {
        let image = self.image();
        self.repo.write(&image, png(self.random.u64(..4)));
    }

    fn commit(&self) {
        self.repo.git(&["add", "-A"]);
        self.repo.git(&["commit", "-q", "--allow-empty", "-m", "work"]);
    }

    fn change_files(&mut self) {
        let repo = self.repo.clone();
        match self.random.usize(..12) {
            0..=2 => self.write_page(),
            3 => self.write_image(),
            4 => _ = fs::rename(repo.root.join(self.image()), repo.root.join(self.image())),
            5 => _ = fs::rename(repo.root.join(self.page()), repo.root.join(self.page())),
            6 => _ = fs::remove_file(repo.root.join(self.image())),
            7 => _ = repo.write("mkdocs.yml", self.any("docs_dir: docs\n|docs_dir: art\n|use_directory_urls: false\n")),
            // Git lists none of these, and each changes what a link means.
            8 => _ = repo.write(&format!("build/{}", self.any("IMG_1.png|IMG_2.png|image.png")), png(9)),
            9 => _ = repo.write("docs/.obsidian/app.json", "{}"),
            10 => _ = repo.run("rm", &["-rf", &self.any("build|docs/.obsidian")]),
            _ => {
                _ = repo.git(&["config", "remote.origin.url", &self.any("git@github.com:acme/site|git@github.com:x/y")])
            }
        }
        match self.random.usize(..8) {
            0 => {}
            1 => _ = repo.git(&["add", "-A"]),
            2 => _ = repo.namer("sync --all"),
            _ => self.commit(),
        }
    }

    fn harm_memo(&mut self, other_build: &str, command: &str) {
        let all = tables(&self.repo);
        let Some(table) = self.random.choice(&all) else { return };
        let mut bytes = fs::read(table).unwrap();
        let at = self.random.usize(..bytes.len().max(1));
        match self.random.usize(..12) {
            0 => fs::remove_file(table).unwrap(),
            1 => fs::write(table, &bytes[..at]).unwrap(),
            2 => {
                bytes.iter_mut().skip(at).take(1).for_each(|byte| *byte ^= 1);
                fs::write(table, bytes).unwrap();
            }
            3 => fs::write(self.random.choice(&all).unwrap(), bytes).unwrap(),
            4 => _ = result_of(&self.repo, other_build, command),
            _ => {}
        }
    }
}

/// `MEMO_STORIES=200` tells more.
#[test]
fn no_result_depends_on_the_memo() {
    let count: u64 = std::env::var("MEMO_STORIES").map_or(3, |count| count.parse().unwrap());
    for seed in 0..count {
        let mut story = Story { repo: Repo::new().with("LLM_PROVIDER", "builtin"), random: Rng::with_seed(seed) };
        let repo = story.repo.clone();
        let other_build = repo.home.path().join("image-namer").display().to_string();
        repo.run("cp", &[support::BINARY, &other_build]).exits(0);
        repo.write(".gitignore", "build/\n.obsidian/\n").write(".image-namer.toml", "ocr = false\n");
        for _ in 0..6 {
            story.write_page();
            story.write_image();
        }
        story.commit();
        let command = ["audit", "check --all", "tidy"][seed as usize % 3];
        for step in 0..10 {
            story.change_files();
            story.harm_memo(&other_build, command);
            // The first run leaves its previews in the cache, which the next ones count.
            let first = result_of(&repo, support::BINARY, command);
            let expected = result_without_memo(&repo, command);
            assert_eq!(result_of(&repo, support::BINARY, command), expected, "seed {seed}, step {step}");
            assert!(command == "check --all" || first == expected, "seed {seed}, step {step}");
        }
    }
}

/// Changes a file so that Git takes it for unchanged. A result that shows the old content proves that it was not read.
fn write_unseen(repo: &Repo, path: &str, content: impl AsRef<[u8]>) {
    let file = repo.root.join(path);
    let time = file.metadata().unwrap().modified().unwrap();
    repo.write(path, content);
    fs::File::options().write(true).open(file).unwrap().set_modified(time).unwrap();
}

/// Commits a file that is old enough for Git to go by its size and time alone.
fn commit_old(repo: &Repo, path: &str, content: impl AsRef<[u8]>) {
    repo.git(&["config", "core.trustctime", "false"]);
    repo.write(path, content).run("touch", &["-t", "202001010000", path]).exits(0);
    repo.git(&["add", path]);
    repo.commit_staged();
}

#[test]
fn an_unchanged_page_is_not_read_again_unless_the_build_is_another() {
    let repo = Repo::new();
    commit_old(&repo, "a.md", "![](one.png)\n");
    repo.commit("b.md", "Text.\n").namer("audit").says("one.png");
    write_unseen(&repo, "a.md", "![](two.png)\n");
    repo.commit("b.md", "Other text.\n").namer("audit").says("one.png");
    repo.run("cp", &[support::BINARY, "../image-namer"]).exits(0);
    repo.run(repo.home.path().join("image-namer").to_str().unwrap(), &["audit"]).says("two.png");
}

#[test]
fn an_unchanged_image_is_not_hashed_again() {
    let repo = Repo::new();
    commit_old(&repo, "one.png", "first");
    commit_old(&repo, "two.png", "other");
    repo.namer("audit").says("0 sets of copies");
    write_unseen(&repo, "two.png", "first");
    repo.namer("audit").says("0 sets of copies");
    repo.run("rm", &["-r", MEMO]).exits(0);
    repo.namer("audit").says("1 set of copies");
}

#[test]
fn the_search_for_a_new_image_reads_only_the_pages_that_may_name_it() {
    let repo = Repo::new();
    commit_old(&repo, "a.md", "![](IMG_7.png)\n");
    commit_old(&repo, "b.md", "Nothing here.\n\n");
    // The first run in a clone makes no summaries.
    for number in [1, 2] {
        repo.stage(&format!("IMG_{number}.png"), png(number)).namer("sync").exits(0);
        repo.commit_staged();
    }
    write_unseen(&repo, "b.md", "![](IMG_7.png)\n");
    let manifest = repo.stage("IMG_7.png", png(7)).namer("sync --dry-run --json").json();
    assert_eq!(manifest["links"].as_array().unwrap().iter().map(|link| &link["file"]).collect::<Vec<_>>(), ["a.md"]);
}

#[test]
fn a_run_that_changes_files_sees_a_link_that_is_saved_after_git_has_looked() {
    let save =
        "PATH=${PATH#*:}; git \"$@\"; code=$?; case $* in *diff-files*) echo '![](one.png)' >b.md;; esac; exit $code";
    let repo = Repo::new();
    repo.commit("one.png", png(1));
    commit_old(&repo, "b.md", "Nothing here.\n");
    for _ in 0..3 {
        repo.namer("mv one.png two.png --dry-run").exits(0);
    }
    repo.with_program("git", save).namer("mv one.png two.png").exits(0);
    assert_eq!(repo.read("b.md"), "![](two.png)\n");
}

#[cfg(target_os = "linux")]
fn is_root(repo: &Repo) -> bool {
    repo.run("id", &["-u"]).stdout.trim() == "0"
}

/// Runs a `command` of the program so that the files' modes count. Root reads any file unless it gives up that right.
#[cfg(target_os = "linux")]
fn namer_bound_by_modes(repo: &Repo, command: &str) -> support::Output {
    let start = if is_root(repo) { "setpriv --bounding-set=-dac_override,-dac_read_search" } else { "" };
    repo.run("sh", &["-c", &format!("{start} \"$0\" {command}"), support::BINARY])
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_cannot_be_read_is_not_taken_for_empty() {
    let repo = Repo::new();
    repo.commit("pics/chart.png", png(1)).commit("book/chart.png", png(2)).commit("other.png", png(3));
    commit_old(&repo, "book/one.adoc", "image::chart.png[]\n");
    let words: String = (0..200).map(|number| format!("word{number}\n")).collect();
    commit_old(&repo, "book/main.adoc", format!("= Book\n:imagesdir: ../pics\n\ninclude::one.adoc[]\n\n{words}"));
    // Root can make the file another's, and then it is unreadable without having changed.
    let is_root = is_root(&repo);
    if is_root {
        repo.run("sh", &["-c", "chown 1234 book/main.adoc; chmod 600 book/main.adoc; git status"]).exits(0);
    }
    let without_access = |command: &str| {
        if is_root {
            return namer_bound_by_modes(&repo, command);
        }
        repo.run("chmod", &["000", "book/main.adoc"]).exits(0);
        let output = repo.namer(command);
        repo.run("chmod", &["644", "book/main.adoc"]).exits(0);
        output
    };
    repo.namer("audit");
    repo.namer("mv other.png x.png --dry-run").exits(0);

    let preview = "mv pics/chart.png pics/sales.png --dry-run";
    without_access(preview).exits(2).says("cannot read book/main.adoc");
    repo.namer(preview).says("book/one.adoc");
    // A run that applies stops before it changes anything, whether or not it needs that file.
    without_access("mv other.png x.png").exits(2).says("cannot read book/main.adoc");
    assert!(repo.root.join("other.png").exists());
}

/// The script becomes unreadable when Git is asked about the new path: after the scan, and before the search for patterns.
#[cfg(target_os = "linux")]
#[test]
fn nothing_moves_after_a_page_could_not_be_read() {
    let repo = Repo::new();
    repo.commit("gallery/a.png", png(1)).commit("build.py", "os.listdir('gallery')\n");
    let lock_out = "case $* in *check-ignore*) chmod 000 build.py;; esac; PATH=${PATH#*:} exec git \"$@\"";
    namer_bound_by_modes(&repo.with_program("git", lock_out), "mv gallery photos")
        .exits(2)
        .says("cannot read build.py");
    assert!(repo.root.join("gallery/a.png").exists());
}

#[test]
fn git_is_asked_for_the_changes_of_a_commit_once() {
    let repo = Repo::new();
    repo.commit("img/chart.png", png(1)).git(&["mv", "img", "art"]);
    repo.commit_staged().commit("a.md", "![](img/chart.png)\n");
    let asks_for = |what: &str| repo.namer("check --all -vvv").says("art/chart.png").text.contains(what);
    assert!(asks_for("--no-walk"));
    assert!(!asks_for("--no-walk") && !asks_for("\"blame\""));
    repo.commit("b.md", "Text.\n");
    assert!(asks_for("--no-walk") && !asks_for("--no-walk"));
}

#[test]
fn a_clone_that_is_deepened_learns_of_the_move_that_it_had_cut_off() {
    let origin = Repo::new();
    origin.commit("img/chart.png", png(1)).git(&["mv", "img/chart.png", "sales.png"]);
    origin.commit("a.md", "![](img/chart.png)\n");
    let clone = origin.at("clone");
    clone.git(&["clone", "-q", "--depth=1", &format!("file://{}", origin.root.display()), "."]);
    assert!(!clone.namer("check --all").text.contains("→ sales.png"));
    clone.git(&["fetch", "-q", "--unshallow"]);
    clone.namer("check --all").says("→ sales.png");
}

#[test]
fn neither_a_replaced_parent_nor_the_encoding_of_the_log_hides_a_move() {
    let repo = Repo::new();
    let empty = repo.commit("b.md", "Text.\n").git(&["rev-parse", "HEAD"]);
    let parent = repo.commit("img/chart.png", png(1)).git(&["rev-parse", "HEAD"]);
    repo.git(&["mv", "img/chart.png", "sales.png"]);
    repo.commit("a.md", "![](img/chart.png)\n").git(&["replace", parent.trim(), empty.trim()]);
    assert!(!repo.namer("check --all").text.contains("→ sales.png"));
    repo.git(&["replace", "-d", parent.trim()]);
    repo.git(&["config", "i18n.logOutputEncoding", "UTF-16"]);
    repo.namer("check --all").says("→ sales.png");
}

#[test]
fn the_memo_does_not_grow_with_the_runs() {
    let repo = Repo::new();
    repo.commit("unused.png", png(1));
    let counts = [0, 8].map(|first| {
        for number in first..first + 8 {
            repo.commit(&format!("{number}.md"), "![](gone.png)\n").namer("audit").exits(1);
        }
        tables(&repo).len()
    });
    // A run opens several tables at once, and each makes room only for itself.
    assert!(counts[1] <= counts[0] + 2 && counts[1] < 20, "{counts:?}");
}
