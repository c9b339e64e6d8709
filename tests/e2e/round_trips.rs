//! For any run on any generated repository, an `undo` straight after restores every byte, and redoing it brings them all
//! back. `ROUND_TRIPS=1000 cargo test round_trips` tries more repositories.

use std::collections::BTreeMap;
use std::os::unix::fs::{PermissionsExt, symlink};

use fastrand::Rng;

use crate::support::BINARY;
use crate::*;

/// What the model calls every picture.
const NEW: &str = "billing--overview";
const FOLDERS: [&str; 4] = ["", "img/", "docs/", "docs/my img/"];
const NAMES: [&str; 12] = [
    "IMG_0001.png",
    "IMG_0001@2x.png",
    "{51A98B52-6175-4001-B8D3-AE127D5AC4B6}.png",
    "image.png",
    "Image.PNG",
    "image (1).png",
    "image%20(2).png",
    "Bob's shot & more, 100%.png",
    "Bildschirmfoto 2026-01-14 um 10.17.40 ü.png",
    "截图 20260114.png",
    "favicon.png",
    "untitled.svg",
];
/// A page's extension, and a line in which `@@` stands for a path.
const LINKS: [(&str, &str); 16] = [
    ("md", "![](@@)"),
    ("md", "![a](<@@> \"title\") and [b](@@#top)"),
    ("md", "![[@@]]"),
    ("md", "| ![[@@\\|300]] | **shop/bi** |"),
    ("md", "[shot]: @@"),
    ("md", "{% asset_img @@ %}"),
    ("html", "<img src=\"@@\" srcset=\"@@ 2x\">"),
    ("rst", ".. image:: @@"),
    ("adoc", "image::@@[]"),
    ("org", "[[file:@@]]"),
    ("tex", "\\includegraphics{@@}"),
    ("css", "a { background: url(\"@@\") }"),
    ("yaml", "cover: \"@@\""),
    ("js", "load(\"@@\");"),
    ("sh", "cp \"@@\" out/"),
    ("svg", "<svg><image href=\"@@\"/></svg>"),
];
/// Lines and files that fit the new names by chance.
const CHANCE_LINES: [&str; 6] = [
    "- **shop/bi**",
    "cp billing-*.png out/",
    "icon: billing--overview",
    "![](billing--overview.png) ![[billing--overview-2.png]]",
    "![](img/billing--overview.png)",
    "load(`billing--overview-${n}.png`)",
];
const CHANCE_FILES: [&str; 5] = ["-dark.png", ".svg", "@2x.png", ".png.meta", ".webp"];

struct Generator {
    random: Rng,
    repo: Repo,
    is_in_git: bool,
    images: Vec<String>,
}

impl Generator {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    fn git(&self, args: &[&str]) {
        if self.is_in_git {
            self.repo.git(&[&["--literal-pathspecs"], args].concat());
        }
    }

    /// Leaves a file untracked, only intended, or staged.
    fn track(&mut self, path: &str) {
        match self.random.u8(..8) {
            0 => {}
            1 => self.git(&["add", "-f", "-N", "--", path]),
            _ => self.git(&["add", "-f", "--", path]),
        }
    }

    fn add_image(&mut self) {
        let path = format!("{}{}", self.pick(&FOLDERS), self.pick(&NAMES));
        let drawing = format!("<svg><title>Billing overview</title><image href=\"{}\"/></svg>", self.pick(&NAMES[..4]));
        self.repo.write(&path, if path.ends_with(".svg") { drawing.into() } else { png(self.random.u64(..)) });
        self.track(&path);
        self.images.push(path);
    }

    /// One of the ways in which a page in `folder` may write the path of an image.
    fn spelling(&mut self, folder: &str) -> String {
        let image = self.pick(&self.images.clone());
        let relative = format!("{}{image}", "../".repeat(folder.matches('/').count()));
        let name = image.rsplit('/').next().unwrap().to_owned();
        let path = self.pick(&[relative.clone(), relative.clone(), format!("./{relative}"), format!("/{image}"), name]);
        match self.random.u8(..6) {
            0 | 1 => path.replace('%', "%25").replace(' ', "%20"),
            2 => path.to_lowercase().replace('_', "%5F"),
            _ => path,
        }
    }

    /// Writes a page anew, which may give it other bytes on disk than in the index or the last commit.
    fn write_page(&mut self) {
        let (folder, extension) = (self.pick(&FOLDERS), self.pick(&LINKS).0);
        let forms: Vec<&str> = LINKS.iter().filter(|(own, _)| *own == extension).map(|(_, form)| *form).collect();
        let mut text = "Café\n\n".to_owned();
        for _ in 0..self.random.usize(1..4) {
            let line = self.pick(&forms).replace("@@", &self.spelling(folder));
            text += &format!("{line}\n\n");
        }
        if self.random.bool() {
            text += self.pick(&CHANCE_LINES);
        }
        let bytes: Vec<u8> = match self.random.u8(..8) {
            0 => text.replace('\n', "\r\n").into(),
            1 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            2 => encoding_rs::WINDOWS_1252.encode(&text).0.into(),
            _ => text.into(),
        };
        let path = format!("{folder}page.{extension}");
        self.repo.write(&path, bytes);
        self.track(&path);
    }

    fn add_obstacle(&mut self) {
        let (folder, image) = (self.pick(&FOLDERS), self.pick(&self.images.clone()));
        match self.random.u8(..8) {
            0 => _ = self.repo.write(".gitignore", "IMG_*\n"),
            1 => _ = self.repo.write(".gitattributes", "image* export-ignore\n*.md text eol=crlf\n"),
            2 => _ = symlink(self.pick(&[image, format!("img/{NEW}.png")]), self.repo.root.join("latest.png")),
            3 => _ = self.repo.write(".obsidian/app.json", "{}"),
            // A person moves an image, and leaves its links stale.
            4 if self.is_in_git => _ = self.repo.run("git", &["mv", &image, "moved-by-hand.png"]),
            _ => {
                let path = format!("{folder}{NEW}{}", self.pick(&CHANCE_FILES));
                self.repo.write(&path, png(self.random.u64(..)));
                self.track(&path);
            }
        }
    }

    fn fill(&mut self) {
        for is_committed in [true, false] {
            (0..self.random.usize(1..4)).for_each(|_| self.add_image());
            (0..self.random.usize(1..5)).for_each(|_| self.write_page());
            (0..self.random.usize(..3)).for_each(|_| self.add_obstacle());
            if is_committed {
                self.git(&["commit", "-q", "--allow-empty", "-m", "work"]);
            }
        }
    }

    /// Runs image-namer in some way, and returns its output.
    fn run(&mut self) -> String {
        let (image, target) =
            (self.pick(&self.images.clone()), format!("./{}{NEW}", self.pick(&["", "img/", "new/place/"])));
        let folder = ["folder", ".", "--recursive", "--apply"];
        let in_git = [vec!["sync"], vec!["sync", "--all"], vec!["sync", "--all", "--policy", "rubric"]];
        let anywhere = [vec!["mv", &image, &target], folder.to_vec(), [&folder[..], &["--update-refs"]].concat()];
        let mut args = self.pick(&[&anywhere[..], if self.is_in_git { &in_git } else { &[] }].concat());
        args.extend(self.random.bool().then_some("--force"));
        format!("{args:?}\n{}", self.repo.run(BINARY, &args).text)
    }
}

/// Every file's mode and bytes, and the index, outside the store.
fn everything(repo: &Repo) -> BTreeMap<String, String> {
    let is_ours = |entry: &walkdir::DirEntry| entry.file_name() == ".git" || entry.file_name() == ".image_namer";
    let files = walkdir::WalkDir::new(&repo.root).into_iter().filter_entry(|entry| !is_ours(entry)).flatten();
    let describe = |file: walkdir::DirEntry| {
        let (mode, bytes) = (file.path().metadata().unwrap().permissions().mode(), std::fs::read(file.path()).unwrap());
        (file.path().display().to_string(), format!("{mode:o} {}", bytes.escape_ascii()))
    };
    let mut all: BTreeMap<String, String> = files.filter(|file| file.file_type().is_file()).map(describe).collect();
    for listing in [&["ls-files", "--stage", "-v"][..], &["diff", "--cached", "--name-status", "--no-renames"]] {
        let lines = repo.run("git", &[listing, &["--", ":!.image_namer"]].concat()).stdout;
        all.extend(lines.lines().map(|line| (line.to_owned(), String::new())));
    }
    all
}

/// Whether the run changed anything.
fn round_trip(seed: u64) -> bool {
    let (mut random, repo) = (Rng::with_seed(seed), Repo::new());
    let is_in_git = random.u8(..5) > 0;
    let repo = if is_in_git { repo } else { repo.at("plain") };
    repo.write(".image-namer.toml", "ocr = false\n").always_names(NEW);
    let mut generator = Generator { random, repo: repo.clone(), is_in_git, images: Vec::new() };
    generator.fill();
    let before = everything(&repo);
    let mut said = format!("seed {seed}: {}", generator.run());
    let after = everything(&repo);
    if before == after {
        return false;
    }
    let mut command = "undo --json".to_owned();
    for expected in [&before, &after, &before] {
        let output = repo.namer(&command);
        said += &format!("\n{command}\n{}", &output.text[output.stdout.len()..]);
        let now = everything(&repo);
        let differing = |key: &&String| now.get(*key) != expected.get(*key);
        let differences: Vec<_> = now
            .keys()
            .chain(expected.keys())
            .filter(differing)
            .map(|key| (key, expected.get(key), now.get(key)))
            .collect();
        assert!(output.code == 0 && differences.is_empty(), "{said}\n{differences:#?}");
        command = format!("undo --json {}", output.json()["run_id"].as_str().unwrap());
    }
    true
}

#[test]
fn an_undo_straight_after_any_run_restores_every_byte() {
    let count: u64 = std::env::var("ROUND_TRIPS").map_or(40, |count| count.parse().unwrap());
    let results: Vec<_> =
        (0..count).map(|seed| std::panic::catch_unwind(|| round_trip(seed)).map_err(|_| seed)).collect();
    let failed: Vec<&u64> = results.iter().filter_map(|result| result.as_ref().err()).collect();
    assert!(failed.is_empty(), "the repositories with these seeds failed: {failed:?}");
    let changed = results.iter().filter(|result| **result == Ok(true)).count();
    assert!(changed * 2 > results.len(), "only {changed} runs changed anything");
}
