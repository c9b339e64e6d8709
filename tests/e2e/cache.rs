//! The committed cache.

use serde_json::json;
use sha2::{Digest, Sha256};

use crate::*;

pub(crate) fn entry(tier: &str, rest: &str) -> String {
    let hash: String = Sha256::digest(png(1)).iter().map(|byte| format!("{byte:02x}")).collect();
    format!(".image_namer/cache/{tier}/{hash}__{rest}__v1.json")
}

const KEY: &str = "ollama__gemma3_27b";

#[test]
fn entries_are_one_portable_line_and_are_staged() {
    let repo = Repo::staged();
    repo.always_names(STEM);
    repo.namer("sync").exits(0);
    assert_eq!(
        repo.blob(&format!(":{}", entry("names", KEY))),
        format!("{}\n", json!({"stem": STEM, "extension": ".png"})).as_bytes()
    );
    assert_eq!(repo.read(&entry("analysis", KEY)), "{\"suitable\":false,\"name\":\"IMG_0001.png\"}\n");
    assert_eq!(
        (repo.blob(":.image_namer/version"), repo.git(&["ls-files", ".image_namer/runs"])),
        (b"1\n".to_vec(), String::new())
    );
}

#[test]
fn only_an_ignore_rule_about_the_store_keeps_the_answers_out_and_doctor_names_it() {
    for (rules, opt_out) in [
        (&[(".gitignore", "cache/\n*.json\nversion\n")][..], None),
        (&[(".git/info/exclude", "names\n"), (".gitignore", "# .image_namer\n.image_namer/runs\n")], None),
        (&[(".gitignore", "/*\n!docs\n!.image_namer\n")], None),
        (&[(".gitignore", ".image_namer")], Some("`.image_namer` at .gitignore:1")),
        (&[(".gitignore", "*.json\n.*\n")], Some("`.*` at .gitignore:2")),
        (&[(".image_namer/.gitignore", "cache/\n")], Some("`cache/` at .image_namer/.gitignore:1")),
        (&[(".gitignore", ".image_namer/cache/\r\ncache/\r\n")], Some("`.image_namer/cache/` at .gitignore:1")),
        (
            &[(".gitignore", "cache/\n"), (".image_namer/.gitignore", "/runs\n*.json")],
            Some(".image_namer/.gitignore:2"),
        ),
        (&[(".gitignore", "cache/\n"), (".image_namer/cache/.gitignore", "*")], Some("cache/.gitignore:1")),
        (&[(".gitignore", "cache/\n"), (".image_namer/.gitignore", "/*.json\nruns/")], None),
        (&[(".gitignore", ".image_namer/*\n!.image_namer/cache/\n*.json\n")], None),
        (&[(".gitignore", "cache/\n"), ("../.config/git/ignore", "**/.image_namer/cache")], Some("git/ignore:1")),
    ] {
        let repo = Repo::staged();
        rules.iter().for_each(|(file, text)| _ = repo.write(file, text));
        repo.namer("sync").exits(0);
        assert!(repo.root.join(entry("names", KEY)).exists());
        let staged = repo.git(&["ls-files", ".image_namer/cache"]).lines().count();
        assert_eq!(staged, if opt_out.is_some() { 0 } else { 2 }, "{rules:?}");
        repo.namer("doctor").says(opt_out.unwrap_or("2 entry files"));
    }
}

#[test]
fn answers_that_an_ignore_rule_hides_are_found_and_staged() {
    let repo = Repo::staged();
    repo.stage(".gitignore", "*.json\n").namer("sync").exits(0);
    repo.git(&["rm", "-rq", "--cached", ".image_namer/cache"]);
    repo.commit_staged().namer("doctor").says("no answer is in Git").says("sync --all");
    repo.namer("sync --all").exits(0);
    assert_eq!(repo.git(&["ls-files", ".image_namer/cache"]).lines().count(), 2);
}

#[test]
fn the_python_tools_layouts_hit() {
    let name = json!({"stem": STEM, "extension": "png"});
    let layouts = [
        vec![
            (entry("names", KEY), json!({"proposed_name": name})),
            (entry("analysis", &format!("my__dog.png__{KEY}")), json!({"assessment": {"suitable": false}})),
        ],
        vec![(
            entry("unified", &format!("my__dog.png__{KEY}")),
            json!({"analysis": {"current_name_suitable": false, "proposed_name": name}}),
        )],
        #[cfg(unix)]
        vec![
            (entry("names", "ollama__gemma3:27b"), name),
            (entry("analysis", "ollama__gemma3:27b"), json!({"suitable": false, "name": "my__dog.png"})),
        ],
    ];
    for layout in layouts {
        let repo = Repo::new();
        layout.iter().for_each(|(path, content)| _ = repo.write(path, format!("{content:#}")));
        repo.stage("my__dog.png", png(1)).stage("a.md", "![](my__dog.png)").namer("sync").exits(0);
        assert_eq!((repo.path_of(&png(1)), repo.model.requests().len()), (format!("{STEM}.png"), 0));
    }
}

#[test]
fn a_name_that_the_python_tool_accepted_is_kept() {
    let repo = Repo::new();
    let analysis = json!({"analysis": {"current_name_suitable": true, "proposed_name": {"stem": STEM}}});
    repo.write(&entry("unified", &format!("red-fox.png__{KEY}")), analysis.to_string());
    repo.write("red-fox.png", png(1)).namer("file red-fox.png").exits(0).says("1 kept");
    assert!(repo.model.requests().is_empty());
}

#[test]
fn identical_bytes_cost_one_call_but_another_name_is_judged_afresh() {
    let repo = Repo::new();
    repo.stage("a/IMG_1.png", png(1))
        .stage("b/IMG_2.png", png(1))
        .stage("c/IMG_3.png", png(1))
        .namer("sync")
        .says("3 renamed");
    assert_eq!(repo.model.chats().len(), 1);
    repo.always_names(STEM);
    repo.commit_staged()
        .stage("d/holiday.png", png(1))
        .stage("a.md", "![](d/holiday.png)")
        .namer("sync")
        .says("1 renamed");
    let paths = repo.paths_of(&png(1));
    assert!(paths.iter().all(|path| path[1..] == paths[0][1..]), "{paths:?}");
    assert_eq!(repo.model.chats().len(), 2);
}

#[test]
fn branches_merge_and_providers_do_not_fight() {
    let repo = Repo::new();
    for (branch, stem) in [("one", STEM), ("two", "yellow-dog--on-green-grass")] {
        repo.git(&["checkout", "-qb", branch, "main"]);
        repo.always_names(stem);
        repo.stage(&format!("{branch}/IMG_{}.png", stem.len()), png(1)).namer("sync").exits(0);
        repo.commit_staged();
    }
    repo.git(&["merge", "-q", "--no-edit", "one"]);
    repo.namer("sync --all --provider openai --refresh").exits(0).says("2 kept");
    assert_eq!((repo.status().as_str(), repo.model.chats().len()), ("", 2));
    repo.stage("IMG_5.png", png(1)).namer("check").says(STEM);
}

#[test]
fn refresh_asks_again_and_offline_never_asks() {
    let repo = Repo::staged();
    repo.namer("sync --offline").exits(1).says("not in the cache");
    assert!(repo.model.requests().is_empty());
    repo.namer("cache warm").exits(0);
    repo.always_names("zebra--at-a-waterhole");
    repo.namer("sync -n --refresh").says("zebra");
    repo.namer("sync --offline").exits(0).says("zebra");
}

#[test]
fn an_invalid_entry_is_a_miss_with_a_warning() {
    for content in ["{\"stem\": \"gol", "{\"stem\":\"../../x\",\"extension\":\".yml\"}", "[]", "\0\0\0"] {
        let repo = Repo::staged();
        repo.write(&entry("names", KEY), content).namer("cache verify").exits(1).says("cache/names");
        repo.namer("sync").exits(0).says("warning: ignoring");
        assert!(repo.assert_renamed_in("").starts_with("docs/img/"));
        repo.namer("cache verify").exits(0);
    }
}

#[test]
fn a_newer_version_is_refused() {
    let repo = Repo::staged();
    repo.write(".image_namer/version", "99\n").namer("sync").exits(2).says("99").says("upgrade");
    repo.namer("doctor").exits(1).says("99");
    repo.assert_untouched();
}

#[cfg(unix)]
#[test]
fn a_linked_cache_is_followed_unless_the_link_is_committed() {
    let repo = Repo::staged();
    std::os::unix::fs::symlink(repo.at("shared").root, repo.root.join(".image_namer")).unwrap();
    repo.namer("sync").exits(0);
    assert!(repo.at("shared").root.join("cache/names").is_dir() && repo.git(&["ls-files", ".image_namer"]).is_empty());
    repo.git(&["add", ".image_namer"]);
    repo.namer("sync").exits(2).says("committed symbolic link");
}

#[test]
fn four_shards_give_the_same_tree_as_one_run() {
    let repo = Repo::new();
    repo.stage_many(24).stage("copy/IMG_1.png", png(100)).commit_staged();
    let [whole, joined, shards @ ..] = ["whole", "joined", "1", "2", "3", "4"].map(|name| {
        repo.git(&["clone", "-q", ".", &format!("../{name}")]);
        repo.at(name)
    });
    for (shard, number) in shards.iter().zip(1..) {
        shard.namer(&format!("cache warm --all --shard {number}/4")).exits(0);
        assert_eq!(shard.status(), "?? .image_namer/\n");
        shard
            .git(&["ls-files", "--others", ".image_namer/cache"])
            .lines()
            .for_each(|file| _ = joined.write(file, shard.read(file)));
    }
    assert_eq!(repo.model.chats().len(), 24);
    joined.namer("sync --all --offline").exits(0).says("25 renamed");
    whole.namer("sync --all").exits(0);
    assert_eq!(joined.git(&["write-tree"]), whole.git(&["write-tree"]));
    repo.namer("cache warm --all --shard 0/4").exits(2);
}

#[test]
fn upkeep_counts_shows_prunes_and_clears() {
    let repo = Repo::staged();
    repo.stage("IMG_2.png", png(2)).namer("sync").exits(0);
    repo.with("GIT_COMMITTER_DATE", "2020-01-01T00:00:00Z").commit_staged();
    repo.stage("IMG_3.png", png(3)).namer("sync --provider openai").exits(0);
    let images = || {
        repo.namer("cache stats --json")
            .json()
            .as_array()
            .unwrap()
            .iter()
            .map(|row| row["images"].as_u64().unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!(images(), [2, 1]);
    repo.namer(&format!("cache show {}", repo.path_of(&png(1)))).says("rejects").says("IMG_0001.png");
    repo.commit_staged().git(&["rm", "-q", &repo.path_of(&png(2))]);
    repo.namer("cache prune").exits(0).says("Removed 2");
    repo.namer("cache prune --provider openai --dry-run").says("Would remove 2");
    assert_eq!(images(), [1, 1]);
    repo.namer("cache prune --older-than 30").says("Removed 2");
    repo.namer("cache stats").says("gpt-6-luna");
    repo.namer("cache clear").says("Removed 2");
    assert!(images().is_empty() && repo.git(&["ls-files", ".image_namer/cache"]).is_empty());
}

#[test]
fn a_damaged_line_is_reported_and_pruned_without_its_neighbours() {
    let (repo, sound) = (Repo::staged(), "{\"suitable\":true,\"name\":\"IMG_0001.png\"}\n");
    repo.write(&entry("analysis", "user__choice"), format!("{sound}{{\"suitable\":true,}}\n"));
    repo.namer("cache verify").exits(1).says("line 2 is damaged");
    repo.namer("check").exits(0).says("damaged line").says("settled this name");
    repo.namer("cache prune").exits(0);
    assert_eq!(repo.read(&entry("analysis", "user__choice")), sound);
}

#[test]
fn a_note_reaches_the_terminal_escaped() {
    let repo = Repo::staged();
    repo.write(&entry("names", KEY), json!({"stem": STEM, "note": "\u{1b}[2Jhello"}).to_string());
    assert!(!repo.namer("sync --interactive").says("hello").text.contains('\u{1b}'));
}

#[cfg(unix)]
#[test]
fn prune_refuses_a_cache_that_is_shared_at_any_level() {
    for (number, link) in [".image_namer", ".image_namer/cache", ".image_namer/cache/names"].into_iter().enumerate() {
        let repo = Repo::new();
        std::fs::create_dir_all(repo.root.join(link).parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(repo.at(&format!("shared{number}")).root, repo.root.join(link)).unwrap();
        repo.write(&entry("names", KEY), json!({"stem": STEM}).to_string())
            .namer("cache prune")
            .exits(2)
            .says("shared");
        assert!(repo.root.join(entry("names", KEY)).exists());
    }
}

#[test]
fn a_name_that_was_given_stays_when_the_rule_for_accidental_names_catches_up_with_it() {
    for (author, setting, name, line) in [
        ("user__choice", "", "slide-3", json!({"stem": "slide-3"})),
        (KEY, "", "untitled-design", json!({"stem": "untitled-design"})),
        (KEY, "script = 'native'", "слайд-3", json!({"stem": "slaid-3", "native": "слайд-3"})),
        (KEY, "max_words = 2", "slide-3", json!({"stem": "slide-3--revenue-growth", "replaces": ["slide-3"]})),
        (
            KEY,
            "max_words = 3",
            "schema-reseau-avec",
            json!({"stem": "schema-reseau-avec-pare-feu", "replaces": ["schema-reseau-avec"]}),
        ),
    ] {
        let repo = Repo::new();
        repo.stage(".image-namer.toml", format!("[names]\n{setting}\n"));
        repo.stage(&format!("{name}.png"), png(1)).stage("a.md", format!("![Red fox asleep]({name}.png)\n"));
        repo.commit(&entry("names", author), format!("{line}\n"));
        repo.namer("check --all --policy rubric --provider builtin").exits(0);
        repo.namer("cache verify").exits(0);
        repo.namer("check --all --provider builtin").exits(0);
    }
}

#[test]
fn a_japanese_name_that_was_cached_with_its_chinese_reading_is_not_given() {
    let repo = Repo::new();
    repo.always_names(STEM);
    repo.stage("IMG_0001.png", png(1)).stage("a.md", "![](IMG_0001.png)\n");
    let line = json!({"stem": "sheding-huamian", "native": "設定画面", "extension": ".png"});
    repo.stage(&entry("names", KEY), format!("{line}\n")).namer("sync").exits(0);
    assert_eq!(repo.read("a.md"), format!("![]({STEM}.png)\n"));
}
