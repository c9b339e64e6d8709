use super::*;
use crate::naming::page::Outline;
use crate::naming::witness::{QUESTIONS, Testimony};
use crate::picture::TextLine;

/// `picture` has a line's text with the size of its type.
fn ranked(markdown: &str, picture: &[(&str, f32)]) -> Ranking {
    ranked_with(markdown, picture, None)
}

fn ranked_with(markdown: &str, picture: &[(&str, f32)], testimony: Option<&Testimony>) -> Ranking {
    let start = markdown.rfind("IMG_1.png").unwrap();
    let passage = Outline::new("notes.md", markdown).passage(start..start + 9);
    let line = |(row, (text, size)): (usize, &(&str, f32))| TextLine {
        words: text.split(' ').map(|word| (word.to_owned(), 95.0)).collect(),
        size: *size,
        top: row as f32 / picture.len() as f32,
        centre: 0.5,
    };
    let lines: Vec<TextLine> = picture.iter().enumerate().map(line).collect();
    rank(&Evidence { path: "IMG_1.png", passage: &passage, titles: &[], lines: &lines, testimony })
}

fn named(markdown: &str, picture: &[(&str, f32)]) -> Option<String> {
    ranked(markdown, picture).stems().next().map(str::to_owned)
}

/// The `answers` are in the order of the questions.
fn witnessed(markdown: &str, picture: &[(&str, f32)], answers: [&str; 5]) -> Ranking {
    let mut testimony = Testimony::default();
    QUESTIONS.iter().zip(answers).for_each(|(question, answer)| testimony.add(question.name, answer, false));
    ranked_with(markdown, picture, Some(&testimony))
}

#[test]
fn the_authors_description_is_the_detail_and_the_heading_its_subject() {
    assert_eq!(
        named("# Billing\n\n![Screenshot of the overdue invoice list](IMG_1.png)", &[]).unwrap(),
        "billing--overdue-invoice-list"
    );
}

#[test]
fn an_instruction_gives_its_control_and_not_its_verb() {
    assert_eq!(
        named("# Billing\n\nThen click the **tax settings** tab:\n\n![](IMG_1.png)", &[]).unwrap(),
        "billing--tax-settings-tab"
    );
}

#[test]
fn a_title_stays_whole_and_in_order() {
    for (heading, name) in [
        ("Big O notation", "big-o-notation"),
        ("2.1 One-to-one model", "one-to-one-model"),
        ("Herzberg's Two-Factor Theory", "herzbergs-two-factor-theory"),
        ("Step 3: Time to live", "time-to-live"),
        ("Bagging vs Boosting", "bagging-vs-boosting"),
        ("Vitamin A", "vitamin-a"),
        ("Sign in form", "sign-in-form"),
    ] {
        assert_eq!(named(&format!("## {heading}\n\n![](IMG_1.png)"), &[]).unwrap(), name);
    }
}

#[test]
fn a_caption_in_the_picture_outranks_its_labels() {
    let picture = [("user space", 1.0), ("kernel threads", 1.0), ("Figure 4.8 One-to-one model", 1.0)];
    assert!(named("# Threads\n\n![](IMG_1.png)", &picture).unwrap().contains("one-to-one-model"));
}

#[test]
fn thin_evidence_gives_no_name() {
    assert_eq!(named("# Overview\n\n![alt text](IMG_1.png)", &[("|| ~ 3 tion", 1.0)]), None);
    assert_eq!(named("It looks like this:\n\n![](IMG_1.png)", &[]), None);
}

#[test]
fn neighbours_get_what_sets_them_apart() {
    let page = "# Printer setup wizard\n\n![](IMG_1.png)";
    let rankings =
        ["Paper tray", "Network address"].map(|step| ranked(page, &[("Printer setup wizard", 1.5), (step, 1.0)]));
    let stems = tell_apart(&rankings.each_ref(), |_| false);
    assert_eq!(
        stems,
        ["printer-setup-wizard--paper-tray", "printer-setup-wizard--network-address"].map(|stem| Some(stem.to_owned()))
    );
    let best = rankings[0].stems().next().unwrap();
    assert_ne!(tell_apart(&[&rankings[0]], |stem| stem == best)[0].as_deref(), Some(best));
}

#[test]
fn other_scripts_are_transliterated() {
    assert_eq!(named("# Réglages\n\n![Окно входа](IMG_1.png)", &[]).unwrap(), "reglages--okno-vkhoda");
    assert_eq!(named("# 集群\n\n![节点的状态](IMG_1.png)", &[]).unwrap(), "jiqun--jiedian-de-zhuangtai");
}

#[test]
fn a_thought_stays_whole() {
    for (page, thought) in [
        ("# Wi-Fi\n\n## Banda 2.4 GHz\n\n![](IMG_1.png)", "banda-2-4-ghz"),
        ("# Redis\n\n## Caching: write-through\n\n![](IMG_1.png)", "caching--write-through"),
        ("# Economics\n\n## Supply and demand\n\n![](IMG_1.png)", "supply-and-demand"),
        ("# Faults\n\n![The printer is not responding](IMG_1.png)", "printer-not-responding"),
        ("# Faults\n\n![The production database cluster backup job is not running](IMG_1.png)", "job-not-running"),
        ("# Réseau\n\n![Le serveur ne répond plus](IMG_1.png)", "serveur-ne-repond-plus"),
        ("# Сеть\n\n![Подключение к серверу базы данных не работает](IMG_1.png)", "ne-rabotaet"),
        ("# 設定\n\nサーバーが起動しません。\n\n![](IMG_1.png)", "起動しません"),
        ("## C++ vs C#\n\n![](IMG_1.png)", "cpp-vs-csharp"),
        (
            "# Doc\n\n![The server does not respond to the nightly database backup job requests](IMG_1.png)",
            "server-does-not-respond",
        ),
        ("# Doc\n\n![El usuario no puede acceder a la carpeta compartida](IMG_1.png)", "no-puede-acceder"),
        ("# Doc\n\n![サーバーに接続できない場合の画面](IMG_1.png)", "接続できない"),
        ("# Doc\n\n![Water at -5 degrees](IMG_1.png)", "minus-5-degrees"),
        ("# Phone\n\n![Do not disturb mode](IMG_1.png)", "do-not-disturb-mode"),
        ("---\ntitle: >-\n  Copper watering can\n---\n\n![](IMG_1.png)", "copper-watering-can"),
        ("# Scans\n\n![Tax return 2025, page 2](IMG_1.png)", "tax-return-2025-page-2"),
        ("---\ntitle: Walnut desk organiser\n---\n\n![](IMG_1.png)", "walnut-desk-organiser"),
        ("---\ntitle: Walnut desk organiser\ncover: IMG_1.png\n---\n\n## Sanding\n", "walnut-desk-organiser"),
    ] {
        let name = named(page, &[]).unwrap_or_default();
        assert!(name.contains(thought), "{name} lacks {thought}");
    }
}

#[test]
fn chatter_is_no_name() {
    assert_eq!(named("# Tilesets\n\n![this is really bad oh god](IMG_1.png)", &[]).unwrap(), "tilesets");
    assert_eq!(named("Wow, that looks pretty cool!\n\n![](IMG_1.png)", &[]), None);
}

#[test]
fn a_phrase_neither_starts_nor_ends_with_a_small_word() {
    for (page, small_words) in [
        ("# Rete\n\nVerificare che viene mostrato il pannello di controllo.\n\n![](IMG_1.png)", "che viene il di"),
        ("# Netz\n\nDanach öffnen wir die Einstellungen für den Drucker.\n\n![](IMG_1.png)", "danach wir die fuer den"),
        ("# Réseau\n\nOn ouvre ensuite la table de routage du serveur.\n\n![](IMG_1.png)", "on ensuite la de du"),
        ("# Red\n\nAhora se muestra la tabla de rutas del servidor.\n\n![](IMG_1.png)", "ahora se la de del"),
    ] {
        let ranking = ranked(page, &[]);
        assert!(ranking.stems().next().is_some(), "{page}");
        for phrase in ranking.stems().flat_map(|stem| stem.split("--")) {
            let ends = [phrase.split('-').next(), phrase.rsplit('-').next()];
            assert!(small_words.split(' ').all(|word| !ends.contains(&Some(word))), "{phrase}");
        }
    }
}

#[test]
fn chinese_is_cut_into_words() {
    assert_eq!(named("## 广度优先搜索\n\n![](IMG_1.png)", &[]).unwrap(), "guangdu-youxian-sousuo");
}

#[test]
fn japanese_is_never_read_as_chinese() {
    let mut ranking = ranked("## 設定画面\n\n次のように表示されます。\n\n![](IMG_1.png)", &[]);
    assert_eq!(ranking.native(ranking.stems().next().unwrap()).unwrap(), "設定画面");
    assert!(ranking.keep_latin() && ranking.stems().next().is_none());

    let mut ranking = ranked("# 設定画面\n\n![Red fox asleep](IMG_1.png)", &[]);
    assert!(!ranking.keep_latin() && ranking.stems().eq(["red-fox-asleep"]));
}

#[test]
fn the_date_in_a_posts_name_leaves_no_day_behind() {
    let passage = Outline::new("_posts/2025-03-27-moving-house.md", "![New sofa](x.png)").passage(12..17);
    let path = "2026-01-14-green-velvet.png";
    let ranking = rank(&Evidence { path, passage: &passage, titles: &[], lines: &[], testimony: None });
    let stems: Vec<&str> = ranking.stems().collect();
    assert!(stems.len() > 1 && !stems.concat().contains(char::is_numeric), "{stems:?}");
}

#[test]
fn private_data_never_reaches_a_name() {
    let secrets = [
        "ann.lee@example.org",
        "ann.lee @ example.org",
        "ghp_abcdefghijklmnopqrstuv",
        "4111 1111 1111 1111",
        "Password: hunter",
        "AKIAIOSFODNNEXAMPLE",
        "MacBook-Pro:demo annlee$",
        "/Users/annlee/notes",
        "C:\\Users\\annlee\\notes",
    ];
    for secret in secrets {
        let line = format!("Account profile {secret}");
        for ranking in [ranked("![](IMG_1.png)", &[(&line, 1.0)]), ranked(&format!("![{line}](IMG_1.png)"), &[])] {
            let words: Vec<&str> = ranking.stems().flat_map(|stem| stem.split('-')).collect();
            assert!(
                words.contains(&"profile")
                    && words.iter().all(|word| ["account", "profile", "password", ""].contains(word)),
                "{words:?}"
            );
        }
    }
}

#[test]
fn a_witness_adds_to_a_thin_page_instead_of_ousting_it() {
    let answers = [
        "A narrow canyon with towering walls.",
        "We can see a narrow path, and on either side of it there are huge stones.",
        "",
        "A narrow canyon with two very tall walls of rock, one on each side.",
        "Giant rock wall, sunlight, shadows, walkway, rocks.",
    ];
    let page = "---\ntitle: 2011.04.13\n---\n# Buckskin Gulch\n\n".to_owned()
        + &"![](other.png)\n\n".repeat(12)
        + "![](IMG_1.png)";
    let (alone, helped) = (named(&page, &[]).unwrap(), witnessed(&page, &[], answers));
    let (subject, detail) = helped.stems().next().unwrap().split_once("--").unwrap();
    let is_seen = detail.split('-').all(|word| answers.concat().to_lowercase().contains(word));
    assert!(alone.contains(subject) && is_seen, "{alone}, {subject}, {detail}");
}

#[test]
fn a_misread_title_gives_way_to_the_right_one() {
    let (title, misread) = ("Mean Squared Error by Feature", "Mean Steady Error by Feature.");
    let answers = [misread, "A line graph.", misread, "A line graph.", "Training, Mean Steady Error"];
    let ranking = witnessed("# Linear regression\n\n![](IMG_1.png)", &[(title, 1.2), ("Training", 1.0)], answers);
    let stems: Vec<&str> = ranking.stems().collect();
    assert!(stems[0].contains("mean-squared-error") && stems.iter().all(|stem| !stem.contains("steady")), "{stems:?}");
}
