//! `install` and `uninstall` beside other hooks.

use std::os::unix::fs::symlink;

use crate::*;

const HOOK: &str = ".git/hooks/pre-commit";
/// Refuses if it is called `pre-commit` and finds what it expects around itself.
const PICKY: &str = "#!/usr/bin/env perl\nuse File::Basename;\n$here = dirname($0);\n\
    exit(basename($0) eq 'pre-commit' && -e \"$here/helper\" && -e \"$here/../../README.md\" ? 1 : 0);\n";

#[test]
fn an_earlier_hook_keeps_its_name_its_depth_and_its_neighbours() {
    let repo = Repo::new();
    repo.script(HOOK, PICKY);
    repo.namer("install").exits(0).says("runs first");
    repo.try_commit(&["--allow-empty"]).exits(0);
    repo.write(".git/hooks/helper", "").try_commit(&["--allow-empty"]).exits(1);
    repo.namer("uninstall").exits(0);
    assert!(repo.read(HOOK) == PICKY && !repo.root.join(".git/hooks.before-image-namer").exists());
}

#[test]
fn an_earlier_hook_that_is_a_link_still_leads_to_its_script() {
    let repo = Repo::new();
    repo.script("scripts/check", "#!/bin/sh\nbasename \"$(dirname \"$(readlink -f \"$0\")\")\"\n");
    symlink("../../scripts/check", repo.root.join(HOOK)).unwrap();
    repo.namer("install").exits(0);
    repo.try_commit(&["--allow-empty"]).exits(0).says("scripts");
}

#[test]
fn a_hook_that_cannot_be_moved_is_left_with_advice() {
    let repo = Repo::new();
    repo.script(HOOK, PICKY);
    symlink("pre-commit", repo.root.join(".git/hooks/pre-push")).unwrap();
    repo.namer("install").exits(2).says("other hooks are links to it").says("image-namer hook");
    repo.commit("team/pre-commit", PICKY).git(&["config", "core.hooksPath", "team"]);
    repo.namer("install").exits(2).says("shared with others");
    assert_eq!((repo.read(HOOK).as_str(), repo.status().as_str()), (PICKY, ""));
}

#[test]
fn lines_that_a_person_added_stay() {
    let repo = Repo::new();
    repo.namer("install").exits(0);
    let edited = repo.read(HOOK).replace("case $IMAGE_NAMER_SKIP", "./scan || exit\ncase $IMAGE_NAMER_SKIP");
    repo.write(HOOK, &edited).namer("install").exits(0).says("changes of your own");
    repo.namer("uninstall").exits(2).says("changes of your own");
    assert_eq!(repo.read(HOOK), edited);
}

#[test]
fn the_first_releases_hook_works_and_is_upgraded() {
    let (repo, released) = (Repo::new(), include_str!("../fixtures/pre-commit-0.1"));
    repo.script(HOOK, released);
    repo.script(".git/hooks/pre-commit.before-image-namer", "#!/bin/sh\necho earlier\n");
    repo.stage_image().try_commit(&[]).exits(0).says("earlier");
    repo.assert_renamed_in("HEAD");
    repo.namer("install").exits(0).says("runs first");
    assert_ne!(repo.read(HOOK), released);
    repo.try_commit(&["--allow-empty"]).exits(0).says("earlier");
}
