//! Random weeks of work with the hook installed. A model knows which picture each link was written for, and after every
//! commit each link has to show that one as GitHub reads it. `LINK_STORIES=500 cargo test link_stories` tells more.

use std::collections::BTreeMap;

use fastrand::Rng;
use regex::Regex;

use crate::support::BINARY;
use crate::*;

/// Few folders and names, so that a path which is read from the wrong place often finds a namesake.
const FOLDERS: [&str; 7] = ["", "img/", "docs/", "docs/img/", "docs/how to/", "docs/how to/img/", "blog/"];
const IMAGES: [&str; 5] = ["image.png", "IMG_0042.png", "overview.png", "sales-chart.png", "login form.png"];
const PAGES: [&str; 3] = ["README.md", "index.md", "setup.md"];

struct Story {
    repo: Repo,
    random: Rng,
    /// The bytes of each picture, by its number.
    pictures: BTreeMap<u64, Vec<u8>>,
    /// The number of the picture that each link is for, by the link's own number.
    meant: BTreeMap<u64, u64>,
    count: u64,
    log: Vec<String>,
    /// A line with a link: its number, and the path in one of three forms.
    link: Regex,
}

fn folder(path: &str) -> &str {
    &path[..path.rfind('/').map_or(0, |slash| slash + 1)]
}

fn name(path: &str) -> &str {
    &path[folder(path).len()..]
}

impl Story {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    fn next(&mut self) -> u64 {
        self.count += 1;
        self.count
    }

    fn tracked(&self, ending: &str) -> Vec<String> {
        let files = self.repo.git(&["ls-files", "-z", ":!.image*"]);
        files.split_terminator('\0').filter(|file| file.ends_with(ending)).map(str::to_owned).collect()
    }

    fn free(&mut self, name: &str) -> String {
        let path = format!("{}{name}", self.pick(&FOLDERS));
        if self.repo.root.join(&path).exists() { format!("{}n{}-{name}", folder(&path), self.next()) } else { path }
    }

    fn some_page(&mut self) -> String {
        self.pick(&self.tracked(".md"))
    }

    fn some_picture(&mut self) -> (u64, String) {
        let picture = self.pick(&Vec::from_iter(self.pictures.keys().copied()));
        (picture, self.repo.path_of(&self.pictures[&picture]))
    }

    fn run(&mut self, program: &str, args: &[&str]) -> support::Output {
        let output = self.repo.run(program, args);
        self.log.push(format!("$ {} {}\n{}", name(program), args.join(" "), output.text));
        output
    }

    fn commit(&mut self) -> String {
        self.run("git", &["commit", "-q", "--allow-empty", "-m", "work"]).exits(0).text
    }

    fn git_mv(&mut self, old: &str, new: &str) {
        std::fs::create_dir_all(self.repo.root.join(folder(new))).unwrap();
        self.run("git", &["mv", old, new]).exits(0);
    }

    fn add_link(&mut self, page: &str, picture: u64, image: &str) {
        let shared =
            std::iter::zip(folder(page).split_inclusive('/'), image.split_inclusive('/')).take_while(|(a, b)| a == b);
        let shared: usize = shared.map(|(name, _)| name.len()).sum();
        let relative = "../".repeat(page[shared..].matches('/').count()) + &image[shared..];
        let path = self.pick(&[relative.clone(), relative.clone(), format!("./{relative}"), format!("/{image}")]);
        let encoded = path.replace(' ', "%20");
        let link = self.pick(&[
            format!("![Team settings]({encoded})"),
            format!("![](<{path}>)"),
            format!("<img src=\"{encoded}\">"),
        ]);
        let number = self.next();
        let prose = || (1..5).map(|line| format!("Sentence {line} of the page that link {number} began.\n")).collect();
        let before = std::fs::read_to_string(self.repo.root.join(page)).unwrap_or_else(|_| prose());
        self.repo.stage(page, format!("{before}\nLink {number}: {link}\n"));
        self.meant.insert(number, picture);
        self.log.push(format!("link {number} in {page}: {link}"));
    }

    fn paste(&mut self) {
        let (image, page) = (self.pick(&IMAGES), self.pick(&PAGES));
        let (picture, image) = (self.next(), self.free(image));
        let page = if self.random.bool() { self.some_page() } else { self.free(page) };
        self.pictures.insert(picture, png(picture));
        self.repo.stage(&image, png(picture));
        self.add_link(&page, picture, &image);
    }

    fn link_again(&mut self) {
        let ((picture, image), page) = (self.some_picture(), self.some_page());
        self.add_link(&page, picture, &image);
    }

    /// An image, a page or a folder, and a free place for it.
    fn some_move(&mut self) -> (String, String) {
        let (image, page) = (self.some_picture().1, self.some_page());
        let around = folder(&self.pick(&[image.clone(), page.clone()])).trim_end_matches('/').to_owned();
        let renamed = format!("moved-{}.{}", self.next(), image.rsplit('.').next().unwrap());
        let (old, new_name) = match self.random.u8(..6) {
            0 => (image.clone(), renamed),
            1 => (image.clone(), name(&image).to_owned()),
            2 | 3 if !around.is_empty() => (around.clone(), name(&around).to_owned()),
            _ => (page.clone(), name(&page).to_owned()),
        };
        let new = self.free(&new_name);
        if new.starts_with(&format!("{old}/")) { self.some_move() } else { (old, new) }
    }

    fn move_with_git(&mut self) {
        let (old, new) = self.some_move();
        self.git_mv(&old, &new);
    }

    fn move_twice(&mut self) {
        let before = self.tracked("");
        self.move_with_git();
        let (between, (old, new)) = (self.tracked(""), self.some_move());
        // A file at a path that another has just left would look like a new version of that one.
        if !before.iter().any(|file| !between.contains(file) && (*file == new || file.starts_with(&format!("{new}/"))))
        {
            self.git_mv(&old, &new);
        }
    }

    fn move_and_edit(&mut self) {
        let (page, new) = (self.some_page(), format!("renamed-{}.md", self.next()));
        let new = self.free(&new);
        self.git_mv(&page, &new);
        self.repo.stage(&new, format!("# Title {}\n\n{}", self.count, self.repo.read(&new)));
    }

    fn convert(&mut self) {
        let ((picture, image), bytes) = (self.some_picture(), png(self.next()));
        let (stem, extension) = image.rsplit_once('.').unwrap();
        let new = format!("{stem}.{}", if extension == "png" { "webp" } else { "png" });
        if !self.repo.root.join(&new).exists() {
            self.run("git", &["rm", "-q", &image]).exits(0);
            self.repo.stage(&new, &bytes);
            self.pictures.insert(picture, bytes);
        }
    }

    fn update(&mut self) {
        let ((picture, image), bytes) = (self.some_picture(), png(self.next()));
        self.repo.stage(&image, &bytes);
        self.pictures.insert(picture, bytes);
    }

    /// Whether anything has moved. The gate may hold a move, which must then change nothing.
    fn try_mv(&mut self) -> bool {
        let (old, new) = self.some_move();
        let output = self.run(BINARY, &["mv", &old, &format!("./{new}")]);
        self.demand(output.code < 2, "mv has failed");
        output.code == 0
    }

    fn mv(&mut self) {
        self.try_mv();
    }

    fn mv_and_undo(&mut self) {
        let before = self.tracked("");
        if self.try_mv() {
            if self.random.bool() {
                self.commit();
                self.check();
            }
            self.run(BINARY, &["undo"]).exits(0);
            self.demand(self.tracked("") == before, "undo has not brought the files back");
        }
    }

    /// In a release build nothing is killed.
    fn kill(&mut self) {
        let ((old, new), point) = (self.some_move(), self.random.u8(1..9));
        let (new, doomed) = (format!("./{new}"), self.repo.with("IMAGE_NAMER_FAULT", &format!("kill:{point}")));
        let args: &[&str] = if self.random.bool() {
            &["mv", &old, &new]
        } else {
            self.git_mv(&old, &new);
            &["sync"]
        };
        self.log.push(format!("{args:?}, killed at {point}: {}", doomed.run(BINARY, args).text));
    }

    /// A branch links a picture from a new page, while main moves something.
    fn merge(&mut self) {
        let ((picture, image), page) = (self.some_picture(), format!("topic-{}.md", self.next()));
        let page = self.free(&page);
        self.repo.git(&["checkout", "-qB", "topic"]);
        self.add_link(&page, picture, &image);
        self.commit();
        self.repo.git(&["checkout", "-q", "main"]);
        self.move_with_git();
        self.commit();
        self.run("git", &["-c", "merge.directoryRenames=false", "merge", "-q", "--no-edit", "topic"]).exits(0);
        self.run(BINARY, &["sync", "--all"]).exits(0);
    }

    /// The commit warns of each link and changes none. The author then takes them out.
    fn delete(&mut self) {
        let (picture, image) = self.some_picture();
        self.run("git", &["rm", "-q", &image]).exits(0);
        let said = self.commit();
        self.demand(self.repo.git(&["diff", "--name-only", "HEAD~"]).lines().count() == 1, "a page has changed");
        for page in self.tracked(".md") {
            let mut kept = String::new();
            for (line, number) in self.repo.read(&page).split_inclusive('\n').zip(1..) {
                if self.link.captures(line).is_some_and(|link| self.meant[&link[1].parse().unwrap()] == picture) {
                    self.demand(
                        said.contains(&format!(" {page}:{number}: ")),
                        &format!("no warning of {page}:{number}"),
                    );
                } else {
                    kept += line;
                }
            }
            self.repo.stage(&page, kept);
        }
        self.pictures.remove(&picture);
        self.meant.retain(|_, meant| *meant != picture);
    }

    fn check(&self) {
        let mut seen = Vec::new();
        for page in self.tracked(".md") {
            for link in self.link.captures_iter(&self.repo.read(&page)) {
                let number: u64 = link[1].parse().unwrap();
                let path = link.iter().skip(2).flatten().next().unwrap().as_str().replace("%20", " ");
                let file = path.strip_prefix('/').map_or_else(|| format!("{}{path}", folder(&page)), str::to_owned);
                let shown = std::fs::read(self.repo.root.join(file)).ok();
                self.demand(shown.is_some(), &format!("link {number} in {page} is dead: {path}"));
                self.demand(
                    shown.as_ref() == self.pictures.get(&self.meant[&number]),
                    &format!("link {number} shows another picture"),
                );
                seen.push(number);
            }
        }
        seen.sort_unstable();
        self.demand(seen.iter().eq(self.meant.keys()), "a link is lost");
        self.demand(
            self.repo.git(&["status", "--porcelain", ":!.image_namer"]).is_empty(),
            "something is not committed",
        );
    }

    #[track_caller]
    fn demand(&self, holds: bool, fault: &str) {
        assert!(holds, "{fault}, after:\n{}", self.log.join("\n"));
    }
}

fn tell(seed: u64) {
    let repo = Repo::new().with("LLM_PROVIDER", "builtin");
    repo.commit(".image-namer.toml", "ocr = false\n").namer("install").exits(0);
    let link = Regex::new(r#"Link (\d+): (?:!\[\]\(<(.*)>\)|!\[.+\]\((.*)\)|<img src="(.*)">)"#).unwrap();
    let (random, (pictures, meant, count, log)) = (Rng::with_seed(seed), Default::default());
    let mut story = Story { repo, random, pictures, meant, count, log, link };
    let steps: [fn(&mut Story); 14] = [
        Story::paste,
        Story::link_again,
        Story::link_again,
        Story::move_with_git,
        Story::move_with_git,
        Story::move_twice,
        Story::move_and_edit,
        Story::convert,
        Story::update,
        Story::mv,
        Story::mv_and_undo,
        Story::kill,
        Story::merge,
        Story::delete,
    ];
    for _ in 0..18 {
        let step = if story.pictures.len() < 4 { Story::paste } else { story.pick(&steps) };
        step(&mut story);
        story.commit();
        story.check();
    }
}

#[test]
fn every_link_goes_on_showing_its_picture_whatever_moves() {
    let count: u64 = std::env::var("LINK_STORIES").map_or(6, |count| count.parse().unwrap());
    let failed: Vec<u64> = (0..count).filter(|seed| std::panic::catch_unwind(|| tell(*seed)).is_err()).collect();
    assert!(failed.is_empty(), "the stories with these seeds failed: {failed:?}");
}
