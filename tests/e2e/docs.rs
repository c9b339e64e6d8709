//! The command reference against the program's own help.

use regex::Regex;

use crate::*;

const COMMANDS: &str = include_str!("../../docs/commands.md");
const PAGES: [&str; 5] = [
    COMMANDS,
    include_str!("../../docs/cache.md"),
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
    for flag in Regex::new(r"[ `\[](--[a-z][a-z-]+)").unwrap().captures_iter(&manual) {
        assert!(help.contains(&flag[1]), "{}", &flag[1]);
    }
}
