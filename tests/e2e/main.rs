//! The binary against real Git repositories, and real HTTP on loopback.

#[cfg(unix)]
mod action;
#[cfg(unix)]
mod advice;
mod alt_markup;
mod alt_text;
mod apply;
mod audit;
mod browser;
mod builtin;
mod cache;
#[cfg(unix)]
mod command;
#[cfg(unix)]
mod commit_stories;
mod config;
mod convention;
mod copies;
mod dead_links;
mod docs;
mod fallback;
mod families;
mod files;
mod following;
mod hook;
#[cfg(unix)]
mod install;
#[cfg(unix)]
mod link_stories;
mod managers;
#[cfg(unix)]
mod memo;
mod mend;
mod models;
mod moving;
mod names;
mod output;
mod pictures;
mod preview;
mod reading;
mod released;
mod renderers;
mod review;
#[cfg(target_os = "linux")]
mod round_trips;
mod safety;
mod servers;
mod services;
mod spelling;
mod split_renames;
#[path = "../support/mod.rs"]
mod support;
mod sync;
mod thorough;
mod tidy;
mod undo;
mod witness;

use support::{Repo, png};

const OLD: &str = "docs/img/IMG_0001.png";
const GUIDE: &str = "docs/guide.md";
const PAGE: &str = "# Guide\n\n![](img/IMG_0001.png)\n";
const STEM: &str = "red-fox--running-in-deep-snow";
/// An edit that must survive.
const WORK: &str = "Unstaged sentence.\n";

/// Says that this machine cannot run a test. It goes past the test runner, which hides what a passing test prints.
fn skipped(why: &str) {
    let _ = std::io::Write::write_all(&mut std::io::stderr(), format!("skipped: {why}\n").as_bytes());
}

/// The usual case: one image with a camera's name, and one page that shows it.
impl Repo {
    fn staged() -> Self {
        let repo = Self::new();
        repo.stage_image();
        repo
    }

    fn stage_image(&self) -> &Self {
        self.stage(OLD, png(1)).stage(GUIDE, PAGE)
    }

    /// The page as it has to be for the image's present name.
    #[track_caller]
    fn page_now(&self) -> String {
        PAGE.replace("IMG_0001.png", self.path_of(&png(1)).rsplit('/').next().unwrap())
    }

    /// Checks that `revision`, or with "" the index, has the image under a new name and the page pointing at it.
    #[track_caller]
    fn assert_renamed_in(&self, revision: &str) -> String {
        let new = self.path_of(&png(1));
        assert_ne!(new, OLD);
        assert_eq!(self.blob(&format!("{revision}:{new}")), png(1));
        assert_eq!(self.blob(&format!("{revision}:{GUIDE}")), self.page_now().as_bytes());
        assert_ne!(self.run("git", &["cat-file", "-e", &format!("{revision}:{OLD}")]).code, 0);
        new
    }

    #[track_caller]
    fn assert_untouched(&self) {
        assert_eq!((self.path_of(&png(1)).as_str(), self.read(GUIDE).as_str()), (OLD, PAGE));
        assert_eq!((self.blob(&format!(":{OLD}")), self.blob(&format!(":{GUIDE}"))), (png(1), PAGE.into()));
    }

    fn stage_many(&self, count: u64) -> &Self {
        for number in 100..100 + count {
            self.write(&format!("img/IMG_{number}.png"), png(number));
        }
        self.write(
            "all.md",
            (100..100 + count).map(|number| format!("![](img/IMG_{number}.png)\n")).collect::<String>(),
        );
        self.git(&["add", "-A"]);
        self
    }

    fn always_names(&self, stem: &'static str) {
        self.model.on_chat(move |request, _| request.name(stem));
    }
}
