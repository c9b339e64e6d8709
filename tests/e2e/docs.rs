//! The manual against the program.

use regex::Regex;

use crate::*;

const README: &str = include_str!("../../README.md");
const COMMANDS: &str = include_str!("../../docs/commands.md");
const PAGES: [&str; 8] = [
    COMMANDS,
    include_str!("../../docs/alt-text.md"),
    include_str!("../../docs/audit.md"),
    include_str!("../../docs/cache.md"),
    include_str!("../../docs/guide.md"),
    include_str!("../../docs/providers.md"),
    include_str!("../../docs/review.md"),
    include_str!("../../docs/stale-links.md"),
];

fn listed(help: &str) -> Vec<String> {
    let commands = help.split_once("Commands:\n").unwrap().1.split("\n\n").next().unwrap();
    let names = Regex::new(r"(?m)^  (\w+)").unwrap();
    names.captures_iter(commands).map(|found| found[1].to_owned()).filter(|name| name != "help").collect()
}

#[test]
fn every_command_is_in_the_manual_and_every_flag_in_the_manual_exists() {
    let (repo, manual) = (Repo::new(), PAGES.concat());
    let mut commands = listed(&repo.namer("-h").stdout);
    commands.extend(listed(&repo.namer("cache -h").stdout).iter().map(|name| format!("cache {name}")));
    let mut help = String::new();
    for command in commands {
        assert!(if command.contains(' ') { &manual } else { COMMANDS }.contains(&format!("`{command}")), "{command}");
        help += &repo.namer(&format!("{command} -h")).exits(0).stdout;
    }
    let other_programs = Regex::new(r".*\{image\}.*").unwrap();
    for flag in Regex::new(r"[ `\[](--[a-z][a-z-]+)").unwrap().captures_iter(&other_programs.replace_all(&manual, "")) {
        assert!(help.contains(&flag[1]), "{}", &flag[1]);
    }
}

/// What the README's first command prints in a clone that has these settings.
fn first_command(settings: &str) -> String {
    let (repo, project) = (Repo::new().with("LLM_PROVIDER", "builtin"), env!("CARGO_MANIFEST_DIR"));
    // The rest of the project mentions images too, which could hold those of the sample.
    let parts = ["README.md", "benches", "checks", "docs", "examples", "src", "tests"];
    let folders = parts.map(|part| walkdir::WalkDir::new(format!("{project}/{part}")));
    let walk = folders.into_iter().flatten().flatten();
    for file in walk.filter(|entry| entry.file_type().is_file()) {
        let path = file.path().strip_prefix(project).unwrap().to_str().unwrap();
        repo.write(path, std::fs::read(file.path()).unwrap());
    }
    repo.git(&["add", "--all"]);
    let arguments = &Regex::new(r"cargo run -- (.+?) +#").unwrap().captures(README).unwrap()[1];
    repo.commit(".image-namer.toml", settings).namer(arguments).exits(0).stdout
}

fn new_names(output: &str) -> Vec<&str> {
    Regex::new(r"→ (\S+)").unwrap().captures_iter(output).map(|found| found.get(1).unwrap().as_str()).collect()
}

#[test]
fn the_readme_shows_the_names_that_a_fresh_machine_gives() {
    let shown = README.split_once("```text\n").unwrap().1.split_once("```").unwrap().0;
    let printed = first_command("ocr = false");
    assert_eq!(new_names(&printed), new_names(shown));
    let counts = |output: &str| output.lines().last().unwrap().split(" (").next().unwrap().to_owned();
    assert_eq!(counts(&printed), counts(shown));
}

#[test]
#[ignore = "needs tesseract"]
fn the_readme_says_what_tesseract_changes() {
    assert!(README.contains(&format!("the second name is `{}`", new_names(&first_command(""))[1])));
}

#[test]
fn help_lists_the_options_that_a_command_uses_and_the_others_stay_accepted() {
    let repo = Repo::new();
    for (command, used, unused) in [
        ("install", "--quiet", "--thorough"),
        ("audit", "--exclude", "--provider=builtin"),
        ("undo", "--force", "--alt"),
        ("doctor", "--model-role", "--refresh"),
        ("cache prune", "--model", "--jobs=2"),
        ("cache stats", "--json", "--provider=builtin"),
        ("completions bash", "SHELL", "--json"),
    ] {
        let help = repo.namer(&format!("{command} --help")).exits(0).says(used).text;
        assert!(!help.contains(unused.split('=').next().unwrap()), "{help}");
        assert!(!repo.namer(&format!("{command} {unused}")).text.contains("unexpected argument"), "{command}");
    }
    repo.namer("help cache warm").exits(0).says("--thorough");
}
