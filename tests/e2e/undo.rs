//! `undo` and `runs`.

use crate::*;

#[test]
fn it_restores_names_and_spellings_and_keeps_later_edits() {
    let (repo, page) =
        (Repo::new(), "![](image%20%281%29.png) ![](<Image (1).PNG>) ![](image%20(1).png) ![[image (1).png]]\n");
    repo.stage("image (1).png", png(1)).stage("a.md", page).namer("sync").exits(0);
    let added = format!("![]({})", repo.path_of(&png(1)));
    repo.commit_staged().write("a.md", format!("{WORK}{}", repo.read("a.md"))).write("b.md", added);
    repo.namer("undo").exits(0);
    assert_eq!((repo.blob(":a.md"), repo.blob(":image (1).png")), (page.into(), png(1)));
    assert_eq!(
        [repo.read("a.md"), repo.read("b.md")],
        [format!("{WORK}{page}"), "![](image%20%281%29.png)".to_owned()]
    );
    repo.commit_staged().namer("check --all").exits(0).says("a person chose");
}

#[test]
fn runs_are_undone_newest_first_or_by_id() {
    let repo = Repo::staged();
    let first = repo.namer("sync --json").json()["run_id"].as_str().unwrap().to_owned();
    repo.stage("IMG_2.png", png(2)).namer("sync").exits(0);
    repo.stage("IMG_3.png", png(3)).namer("sync").exits(0);
    repo.namer("check").exits(0);
    repo.namer(&format!("undo {first}")).exits(0);
    repo.assert_untouched();
    repo.namer(&format!("undo {first}")).exits(2).says("already undone");
    repo.namer("undo").exits(0).says("IMG_3.png");
    repo.namer("undo").exits(0).says("IMG_2.png");
    repo.namer("undo").exits(2).says("no run to undo");
    assert_eq!(repo.namer("runs").says(&first).stdout.lines().count(), 7);
}

#[test]
fn it_refuses_where_something_would_be_lost() {
    let repo = Repo::staged();
    repo.namer("sync").exits(0);
    let new = repo.path_of(&png(1));
    repo.write("build.sh", format!("cp {new} out")).namer("undo").exits(2).says("build.sh:1");
    repo.write(OLD, png(2)).namer("undo --force").exits(2).says("another file is now at");
    assert_eq!((repo.path_of(&png(1)), repo.path_of(&png(2)).as_str()), (new.clone(), OLD));
    repo.git(&["rm", "-qf", &new]);
    repo.namer("undo").exits(2).says("is gone");
}

#[test]
fn a_committed_journal_is_not_obeyed() {
    let repo = Repo::staged();
    repo.namer("sync").exits(0);
    repo.git(&["add", "-f", ".image_namer/runs"]);
    repo.namer("undo").exits(2).says("no run to undo");
}

#[test]
fn the_newest_hundred_runs_are_kept_and_with_them_the_last_that_can_be_undone() {
    let repo = Repo::staged();
    repo.namer("sync").exits(0);
    (0..120).for_each(|number| _ = repo.write(&format!(".image_namer/runs/2999-{number:03}.json"), "{}"));
    repo.namer("check").exits(0);
    assert_eq!(repo.namer("runs --json").json().as_array().unwrap().len(), 100);
    repo.namer("undo").exits(0);
    repo.assert_untouched();
}
