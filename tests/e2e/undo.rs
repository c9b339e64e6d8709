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
    repo.commit_staged().namer("check --all").exits(0).says("settled this name");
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

#[test]
fn forget_leaves_the_index_as_it_was_and_the_images_open() {
    let repo = Repo::new();
    repo.stage("IMG_2.png", png(2)).namer("sync").exits(0);
    let before = repo.stage_image().git(&["ls-files", "--stage"]);
    repo.namer("sync").exits(0);
    repo.namer("undo --forget").exits(0).says("names them again");
    assert_eq!(repo.git(&["ls-files", "--stage"]), before);
    repo.namer("sync --offline").exits(0).says("1 renamed");
    repo.commit_staged().namer("undo --forget").exits(0);
    repo.namer("sync --offline").exits(0).says("1 renamed");
}

#[test]
fn an_undo_can_be_redone_or_forgotten() {
    let repo = Repo::staged();
    repo.commit_staged().namer("sync --all").exits(0);
    let redo =
        repo.commit_staged().namer("undo").exits(0).stdout.split('`').nth(1).unwrap().replace("image-namer ", "");
    repo.namer(&redo).exits(0);
    repo.assert_renamed_in("");
    repo.namer(&format!("mv {} IMG_0001", repo.path_of(&png(1)))).exits(0);
    repo.commit_staged().namer("check --all").exits(0).says("cache forget");
    repo.namer("cache forget docs/none.png").exits(2).says("no image");
    repo.namer("cache forget docs").exits(0);
    repo.namer("sync --all").exits(0).says("1 renamed");
}

#[test]
fn undo_passes_the_same_gate_as_a_run() {
    let repo = Repo::new();
    repo.commit("img/my shot.png", png(1));
    repo.run(env!("CARGO_BIN_EXE_image-namer"), &["mv", "img/my shot.png", "login"]).exits(0);
    repo.write("a.md", "{% asset_img img/login.png %}\n")
        .namer("undo")
        .exits(2)
        .says("cannot be written in this kind of link");
    repo.write("a.md", "![[my shot.png]]\n").write("other/my shot.png", png(2));
    repo.namer("undo").exits(2).says("another picture");
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("img/login.png", repo.root.join("latest.png")).unwrap();
        repo.write("a.md", "").namer("undo").exits(2).says("latest.png");
    }
    assert_eq!(repo.path_of(&png(1)), "img/login.png");
}

#[test]
fn a_change_of_case_alone_is_refused_for_its_true_reason() {
    let repo = Repo::new();
    repo.commit("Logo.png", png(1)).namer("mv Logo.png logo").exits(1).says("differ only in case");
}

#[cfg(target_os = "linux")]
#[test]
fn names_that_differed_only_in_case_come_back_but_none_comes_to_differ_so() {
    for settings in ["", "protect = ['Image.png']"] {
        let (repo, page) = (Repo::new(), "![](Image.png) ![](image.png)\n");
        repo.stage("Image.png", png(1)).stage("image.png", png(2)).stage("a.md", page);
        repo.stage(".image-namer.toml", settings).namer("sync").exits(0);
        assert_ne!(repo.path_of(&png(2)), "image.png");
        repo.commit_staged().namer("undo").exits(0);
        assert_eq!(
            [repo.blob(":Image.png"), repo.blob(":image.png"), repo.blob(":a.md")],
            [png(1), png(2), page.into()]
        );
    }
    let repo = Repo::staged();
    repo.namer("sync").exits(0);
    repo.stage(&OLD.to_lowercase(), png(2)).namer("undo").exits(2).says("another file is now at");
}

#[test]
fn what_fits_a_new_name_by_chance_refuses_no_undo_unless_it_was_written_since() {
    let repo = Repo::new();
    repo.commit("package.json", r#"{"files": ["test-*"], "icon": "test-run"}"#);
    repo.stage("IMG_1.png", png(1)).namer("mv IMG_1.png test-run").exits(0);
    repo.commit_staged().write("run.sh", "cp test-*.png out").namer("undo").exits(2).says("run.sh:1");
    repo.write("run.sh", "").namer("undo").exits(0);
    assert_eq!(repo.path_of(&png(1)), "IMG_1.png");
}

#[test]
fn in_a_page_that_was_edited_since_a_link_gets_back_a_name_that_we_would_not_write() {
    let (repo, name) = (Repo::new(), "{51A98B52-6175-4001-B8D3-AE127D5AC4B6}.png");
    let page = format!("- **shop/bi**\n\n![[{name}]]\n");
    repo.stage(name, png(1)).stage("a.md", &page).namer(&format!("mv {name} billing")).exits(0);
    repo.commit_staged().stage("a.md", repo.read("a.md") + WORK).write("b.md", "![[billing.png]]\n");
    repo.namer("undo").exits(0).says("2 links");
    assert_eq!([repo.read("a.md"), repo.read("b.md")], [page + WORK, format!("![[{name}]]\n")]);
}

#[test]
fn a_run_is_undone_after_reset_and_after_stash_pop() {
    for commands in [&[&["reset", "-q"][..]][..], &[&["stash"], &["stash", "pop"]]] {
        let repo = Repo::staged();
        repo.commit_staged().namer("sync --all").exits(0);
        commands.iter().for_each(|command| _ = repo.git(command));
        repo.namer("undo").exits(0).says("1 link");
        assert_eq!(repo.git(&["status", "--porcelain", ":!.image_namer"]), "");
    }
}

#[test]
fn a_namesake_or_a_relative_that_has_come_since_holds_an_undo() {
    for (newcomer, reason) in [("other/IMG_1.png", "another picture"), ("img/login-dark.png", "belongs with it")] {
        let repo = Repo::new();
        repo.stage("img/IMG_1.png", png(1)).commit("a.md", "![[IMG_1.png]]\n").namer("mv img/IMG_1.png login").exits(0);
        repo.write(newcomer, png(2)).namer("undo").exits(2).says(reason);
    }
}

#[test]
fn a_rule_of_git_holds_an_undo_only_if_it_was_written_since() {
    for (file, rule) in [(".gitignore", "IMG_*\n"), ("img/.gitattributes", "login.png export-ignore\n")] {
        let repo = Repo::new();
        repo.commit("img/IMG_1.png", png(1)).namer("mv img/IMG_1.png login").exits(0);
        repo.write(file, rule).namer("undo").exits(2).says(file.trim_start_matches("img/"));
        repo.namer("undo --force").exits(0);
        repo.namer("mv img/IMG_1.png login --force").exits(0);
        repo.namer("undo").exits(0);
    }
}

#[test]
fn a_run_is_undone_though_git_has_pruned_the_commit_that_it_started_from() {
    let repo = Repo::staged();
    repo.commit_staged().namer("sync --all").exits(0);
    repo.try_commit(&["--amend"]).exits(0);
    repo.git(&["reflog", "expire", "--expire=now", "--all"]);
    repo.git(&["gc", "-q", "--prune=now"]);
    repo.namer("undo").exits(0);
    assert_eq!((repo.read(GUIDE).as_str(), repo.path_of(&png(1)).as_str()), (PAGE, OLD));
}

#[test]
fn the_advice_for_an_old_name_that_is_taken_works() {
    let repo = Repo::staged();
    repo.namer("sync").exits(0);
    repo.commit_staged().write(OLD, png(2)).write("b.md", format!("![]({OLD})"));
    let advice = repo.namer("undo").exits(2).text;
    for command in advice.split('`').filter_map(|quoted| quoted.strip_prefix("image-namer ")) {
        repo.namer(&command.replace("NAME", "owl")).exits(0);
    }
    assert_eq!((repo.path_of(&png(1)).as_str(), repo.read("b.md").as_str()), (OLD, "![](docs/img/owl.png)"));
}
