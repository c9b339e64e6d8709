//! Times each case beside its floor, in repositories that it generates or is given. `docs/performance.md` has the results.
//!
//!     cargo bench --bench speed [-- CASE-NUMBER... CLONE...]

#[cfg(unix)]
mod real;
#[path = "../../tests/support/mod.rs"]
#[expect(dead_code, reason = "the tests use the rest")]
mod support;

use std::time::{Duration, Instant};

use support::server::Response;
use support::{BINARY, Repo, noise, png};

/// About 2 kB of made-up prose. Pages that were all alike would pack into almost nothing, as no real ones do.
fn prose(seed: u64) -> String {
    let word = |number: u64| {
        let mut letters = fastrand::Rng::with_seed(number);
        (0..letters.usize(2..9)).map(|_| letters.lowercase()).collect::<String>()
    };
    let mut random = fastrand::Rng::with_seed(seed);
    let mut sentence = || (0..14).map(|_| word(random.u64(..60) * random.u64(..60))).collect::<Vec<_>>().join(" ");
    (0..24).map(|_| format!("{}.\n", sentence())).collect()
}

fn time(action: impl FnOnce()) -> f64 {
    let started = Instant::now();
    action();
    started.elapsed().as_secs_f64() * 1000.0
}

/// The median of each of two times, taken in turns.
fn medians(rounds: usize, mut round: impl FnMut() -> [f64; 2]) -> [f64; 2] {
    let rounds: Vec<[f64; 2]> = (0..rounds).map(|_| round()).collect();
    [0, 1].map(|side| {
        let mut times: Vec<f64> = rounds.iter().map(|round| round[side]).collect();
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    })
}

fn report(case: &str, [measured, floor]: [f64; 2], target: &str) {
    println!("{case:58} {measured:8.1} ms  floor {floor:7.1} ms  {:5.2}×  (target {target})", measured / floor);
}

/// A packed repository with pages of 2 kB, a hundred to a folder, of which the first link to the images.
fn project(pages: u64, images: u64, image_side: u32, prose: fn(u64) -> String) -> Repo {
    let repo = Repo::new();
    for page in 0..pages {
        let image = format!("img/IMG_{page:05}.png");
        let link = if page < images { format!("![]({image})\n") } else { String::new() };
        repo.write(&format!("docs/{}/page-{page}.md", page / 100), format!("# Page {page}\n\n{link}\n{}", prose(page)));
        if page < images {
            repo.write(&format!("docs/{}/{image}", page / 100), noise(page, image_side));
        }
    }
    settle(&repo);
    repo
}

/// Commits and packs everything.
fn settle(repo: &Repo) {
    commit_all(repo);
    repo.git(&["gc", "-q"]);
}

/// Also lets file times grow old enough for Git to trust them.
fn commit_all(repo: &Repo) {
    repo.git(&["add", "-A"]);
    repo.commit_staged();
    std::thread::sleep(Duration::from_millis(1100));
    repo.git(&["update-index", "-q", "--really-refresh", "--force-write-index"]);
}

fn idle_hook() {
    let repo = project(10_000, 1, 16, prose);
    let cases = [
        ("no page or image", "main.rs", "fn main() {}\n", "2×"),
        ("a page without images", "README.md", "# Changed\n", "4×"),
        ("a page with a sound link", "README.md", "# Changed\n\n![](docs/0/img/IMG_00000.png)\n", "4×"),
        ("a page with a link by name", "README.md", "# Changed\n\n![[IMG_00000.png]]\n", "4×"),
    ];
    for (case, path, text, target) in cases {
        repo.stage(path, text);
        let floor = || drop(repo.git(&["diff", "--cached", "--name-only"]));
        let round = || [time(|| drop(repo.namer("hook").exits(0))), time(floor)];
        report(&format!("hook, {case} staged, 10,000 files"), medians(51, round), target);
    }
}

fn hook_with_one_image(case: &str, target: &str, cache_entries: u64, prose: fn(u64) -> String) {
    let repo = project(10_000, 0, 0, prose);
    for entry in 0..cache_entries {
        let tier = ["analysis", "names"][entry as usize % 2];
        repo.write(
            &format!(".image_namer/cache/{tier}/{:064x}__ollama__gemma3_27b__v1.json", entry / 2),
            "{\"suitable\":false,\"stem\":\"a--b\"}\n",
        );
    }
    let stage = || repo.stage("docs/IMG_1.png", png(1)).stage("docs/new.md", "![](IMG_1.png)\n");
    stage().namer("cache warm").exits(0);
    repo.git(&["rm", "-qf", "docs/IMG_1.png", "docs/new.md"]);
    settle(&repo);
    let timed = |action: &dyn Fn()| {
        stage();
        let elapsed = time(action);
        repo.git(&["reset", "-q", "--hard"]);
        elapsed
    };
    let floor = || {
        drop((
            repo.git(&["grep", "--cached", "-F", "IMG_1.png"]),
            repo.git(&["mv", "docs/IMG_1.png", "docs/named.png"]),
        ))
    };
    let times = medians(11, || [timed(&|| drop(repo.namer("hook").exits(0).says("renamed"))), timed(&floor)]);
    assert_eq!(repo.model.chats().len(), 1);
    report(case, times, target);
}

fn cached_preview() {
    let repo = project(400, 200, 258, prose);
    repo.namer("cache warm --all").exits(0);
    settle(&repo);
    let floor = ["-c", "cat docs/*/*.md docs/*/img/*.png | openssl dgst -sha256"];
    let round = || {
        [
            time(|| drop(repo.namer("sync --all --dry-run").says("200 from the cache"))),
            time(|| drop(repo.run("sh", &floor).exits(0))),
        ]
    };
    report("sync --all --dry-run, cached, 200 images, 400 pages", medians(21, round), "0.5×");
}

fn slow_model() {
    let repo = project(64, 64, 258, prose);
    repo.model.on_chat(|request, _| Response { pause: Duration::from_millis(500), ..request.usual() });
    report(
        "sync --all --jobs 8, 64 new images, 0.5 s a reply",
        [time(|| drop(repo.namer("sync --all --jobs 8").says("64 renamed"))), 4000.0],
        "1.15×",
    );
}

/// Times `args` in a repository of `size` pages and images, against one of a tenth. `prepare` sets each up once, and the
/// `script` runs before each round. The output has to say `done`, in which `N` stands for that number.
fn growth(case: &str, size: u64, prepare: fn(&Repo), script: &str, args: &[&str], done: &str) {
    let repos = [size, size / 10].map(|count| {
        let repo = project(count, count, 16, prose);
        prepare(&repo);
        (repo, count)
    });
    let mut peak: f64 = 0.0;
    let mut round = |(repo, count): &(Repo, u64)| {
        repo.run("sh", &["-c", script]).exits(0);
        let command = [&["-f", "%M", "-o", "../peak", BINARY], args].concat();
        let expected = done.replace("N", &count.to_string());
        let elapsed = time(|| drop(repo.run("/usr/bin/time", &command).says(&expected)));
        peak = peak.max(repo.read("../peak").trim().parse::<f64>().unwrap() / 1000.0);
        repo.git(&["reset", "-q", "--hard"]);
        repo.git(&["prune"]);
        repo.run("sync", &[]);
        elapsed
    };
    report(case, medians(3, || [round(&repos[0]), round(&repos[1])]), "12×");
    println!("{:58} {peak:8.0} MB  (target 300 MB)", "  its peak of memory");
}

fn large_batch() {
    let warm = |repo: &Repo| {
        repo.namer("cache warm --all --jobs 8").exits(0);
        settle(repo);
    };
    growth(
        "sync --all, cached, 10,000 images and pages against 1,000",
        10_000,
        warm,
        ":",
        &["sync", "--all"],
        "N renamed",
    );
}

/// Each page moves away from its image, and so has a link to mend.
const MOVE_PAGES: &str =
    "for folder in docs/*; do mkdir $folder/moved; mv $folder/*.md $folder/moved; done; git add -A";

fn moved_pages() {
    growth("sync, 10,000 moved pages against 1,000", 10_000, |_| {}, MOVE_PAGES, &["sync"], "N links updated");
}

fn commit_of_moved_pages() {
    growth("hook, 1,000 moved pages against 100", 1000, |_| {}, MOVE_PAGES, &["hook"], "mended");
}

fn tidy_unused_images() {
    let unlink = |repo: &Repo| {
        repo.run("sh", &["-c", "sed -i '/^!/d' docs/*/*.md"]).exits(0);
        settle(repo);
    };
    growth(
        "tidy --apply, 1,000 unused images against 100",
        1000,
        unlink,
        ":",
        &["tidy", "--apply"],
        "N unused images removed",
    );
}

fn main() {
    let chosen: Vec<usize> = std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    let clones: Vec<String> =
        std::env::args().skip(1).filter(|argument| std::path::Path::new(argument).is_dir()).collect();
    #[cfg(unix)]
    clones.iter().for_each(|clone| real::cases(clone));
    let cases: [fn(); 10] = [
        idle_hook,
        || hook_with_one_image("hook, one cached image, 10,000 pages", "2×", 0, prose),
        cached_preview,
        slow_model,
        large_batch,
        || hook_with_one_image("the second case, with 100,000 cache entries", "none", 100_000, prose),
        || hook_with_one_image("the second case, with pages that are all alike", "none", 0, |_| prose(0)),
        moved_pages,
        commit_of_moved_pages,
        tidy_unused_images,
    ];
    cases
        .iter()
        .zip(1..)
        .filter(|(_, number)| (chosen.is_empty() && clones.is_empty()) || chosen.contains(number))
        .for_each(|(case, _)| case());
}
