//! The next steps that ordinary runs end with.

use super::*;

const PASTE: &str = "# Teams\n\n## Create a team\n\n![alt text](image.png)\n";

fn described(alt: &str) -> String {
    PASTE.replace("alt text", alt)
}

#[test]
fn an_empty_selection_points_at_the_backlog() {
    for command in ["sync --since main --dry-run", "sync"] {
        let repo = without_model();
        repo.stage("image.png", png(1)).commit("a.md", PASTE);
        let said = repo.namer(command).exits(0).says("No images to name").says("has 1 image with a name that says");
        repo.follow(&said, "--all").exits(0).says("1 to rename");
        repo.namer("sync --all").exits(0);
        assert!(!repo.commit_staged().namer(command).text.contains("says nothing"));
    }
}

#[test]
fn the_command_of_a_failed_check_does_the_same_work() {
    let repo = Repo::new();
    repo.stage("my docs/Holiday.png", png(1)).stage("my docs/IMG_2.png", png(2)).stage("IMG_3.png", png(3));
    repo.commit("my docs/a.md", "![Harbour at dusk](Holiday.png)\n\n![Overdue invoice list](IMG_2.png)\n");
    let (above, check) = (repo.at(""), "image-namer -C repo check --all --provider builtin --policy rubric");
    let check = format!("{check} --exclude '**/IMG_2*' 'my docs'");
    let said = above.shell(&check).exits(1).says("1 to rename");
    let said = above.follow(&said, "sync").exits(0).says("1 renamed");
    above.shell(&check).exits(0);
    assert!(repo.path_of(&png(1)).contains("harbour") && repo.model.chats().is_empty());
    above.follow(&said, "undo").exits(0);
    assert_eq!(repo.path_of(&png(1)), "my docs/Holiday.png");
}

#[test]
fn a_forgotten_image_is_named_anew_whoever_chose_its_name() {
    for settings in ["", "policy = 'generic'", "[names]\ntemplate = '{page}-{name}'"] {
        for (provider, naming) in [
            ("builtin", "image-namer sync"),
            ("builtin", "image-namer sync && git commit -qm named && image-namer undo"),
            ("builtin", "image-namer mv image.png my-own-choice"),
            ("builtin", "git commit -qm paste && git mv image.png my-own-choice.png && image-namer sync"),
            ("ollama", "image-namer mv image.png my-own-choice"),
        ] {
            let repo = Repo::new().with("LLM_PROVIDER", provider);
            repo.always_names("teams--member-invitation-dialog");
            repo.commit(".image-namer.toml", format!("ocr = false\n{settings}"));
            repo.stage("image.png", png(1)).stage("a.md", PASTE).shell(naming).exits(0);
            let old = repo.commit_staged().path_of(&png(1));
            repo.commit("a.md", repo.read("a.md").replace("alt text", "Member invitation dialog"));
            let said = repo.namer(&format!("cache forget {old}")).exits(0);
            repo.follow(&said, "sync").exits(0).says("1 renamed");
            let new = repo.path_of(&png(1));
            assert!(new.contains("invitation") && !new.contains("choice"), "{settings} {naming}: {new}");
            assert!(!repo.status().contains("??") && repo.read("a.md").contains(&new));
            repo.commit_staged().namer("check --all").exits(0);
        }
    }
}

#[test]
fn a_forgotten_name_stays_until_the_page_gives_a_better_one() {
    let repo = without_model();
    repo.stage("docs/image.png", png(1)).stage("docs/team-logo.png", png(2));
    repo.stage("docs/a.md", PASTE).stage("docs/b.md", "![Our mascot, a heron](team-logo.png)").namer("sync").exits(0);
    let old = repo.commit_staged().path_of(&png(1));
    repo.namer("cache forget docs").exits(0);
    repo.namer("sync --all").exits(0).says("0 renamed").says("no better name");
    repo.stage("docs/a.md", repo.read("docs/a.md").replace("alt text", "Member invitation dialog"));
    repo.namer("sync --all").exits(0).says("1 renamed");
    assert!(repo.path_of(&png(1)) != old && repo.path_of(&png(2)) == "docs/team-logo.png");
}

#[test]
fn a_name_that_undo_gave_back_says_so_and_can_be_forgotten_outside_git_too() {
    let repo = without_model();
    for folder in [".", "../desk"] {
        repo.write(&format!("{folder}/image.png"), png(1)).write(&format!("{folder}/a.md"), PASTE);
        let run = format!("folder {folder} --apply --update-refs");
        repo.follow(&repo.namer(&run).exits(0), "undo").exits(0);
        let forget = repo.namer(&run).exits(0).says("`undo` settled this name").advised("cache forget");
        repo.shell(&forget.replace("PATH", &format!("{folder}/image.png"))).exits(0);
        repo.namer(&run).exits(0).says("1 renamed");
    }
}

#[test]
fn alt_text_is_advised_where_a_page_shows_the_image_and_audit_where_none_does() {
    let repo = without_model();
    repo.stage("IMG_1.png", png(1)).stage("image.png", png(2)).stage("a.md", "![](image.png)");
    let said = repo.namer("sync IMG_1.png").exits(0);
    assert!(!said.text.contains("alt text"), "{}", said.text);
    repo.follow(&said, "audit").exits(0).says("unused  IMG_1.png");
    repo.shell(&format!("{} IMG_1.png red-fox", said.advised("mv"))).exits(0).says("1 renamed");
    repo.namer("sync").exits(0).says("add alt text");
    repo.stage("a.md", "![It is](image.png)").namer("sync").exits(0).says("say more in its alt text");
    repo.stage("a.md", described("Member invitation dialog")).namer("sync").exits(0).says("1 renamed");
}

#[test]
fn undo_outside_git_says_from_where_it_works() {
    let home = without_model().at("my home");
    let (desk, elsewhere) = (home.at("my home/desk"), home.at("elsewhere"));
    desk.write("image.png", png(1)).write("a.md", PASTE);
    let said = home.namer("folder desk --apply --update-refs").exits(0);
    elsewhere.namer("undo").exits(2).says("the directory where the run was started");
    let redo = elsewhere.follow(&said, "undo").exits(0);
    assert_eq!(desk.path_of(&png(1)), "image.png");
    elsewhere.follow(&redo, "undo").exits(0);
    assert_ne!(desk.path_of(&png(1)), "image.png");

    // A later run on another folder is not the one that is meant.
    home.write("other/IMG_2.png", png(2)).namer("mv other/IMG_2.png red-fox").exits(0);
    desk.follow(&desk.namer("undo").exits(2), "-C").exits(0);
    assert_eq!([home.path_of(&png(1)), home.path_of(&png(2))], ["desk/image.png", "other/red-fox.png"]);
}

#[test]
fn a_run_in_another_repository_is_undone_there() {
    let repo = without_model();
    repo.stage("image.png", png(1)).stage("a.md", PASTE).namer("sync").exits(0);
    let other = repo.at("other");
    other.git(&["init", "-q"]);
    other.stage("image.png", png(2)).commit("a.md", PASTE);
    repo.follow(&repo.namer("folder ../other --apply --update-refs").exits(0), "undo").exits(0);
    assert!(other.path_of(&png(2)) == "image.png" && repo.path_of(&png(1)) != "image.png");
}

#[test]
fn a_models_answers_that_stop_a_pull_are_committed_and_merge() {
    let repo = Repo::staged();
    let mate = repo.commit_staged().at("mate");
    mate.git(&["clone", "-q", "../repo", "."]);
    mate.namer("sync --all").exits(0);
    mate.commit_staged();
    repo.always_names(STEM);
    let said = repo.namer("sync --all -n").exits(0);
    let pull = "git pull -q --no-rebase --no-edit ../mate main";
    assert_ne!(repo.shell(pull).code, 0);
    repo.follow(&said, "git add").exits(0);
    repo.commit_staged().shell(pull).exits(0);
    repo.namer("check --all").exits(0);
}
