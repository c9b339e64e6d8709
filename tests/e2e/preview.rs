//! What is previewed is applied.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::cache::entry;
use crate::*;

fn moves(manifest: &Value) -> Value {
    json!([
        manifest["images"].as_array().unwrap().iter().map(|image| &image["new_path"]).collect::<Vec<_>>(),
        manifest["links"]
    ])
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn whatever_the_model_says_and_the_cache_holds(
        stem in "(SK |sk-|Café |4111 |of |-- |图 |logo ){0,5}red fox( 555| of| -- 2026| x2){0,5}",
        cached in prop::collection::vec((
            prop::sample::select(vec!["ollama__gemma3:27b", "ollama__gemma3_27b", "openai__other", "user__choice"]),
            prop::sample::select(vec![("names", json!({"stem": "old-name--from-before"})), ("analysis", json!({"suitable": true, "name": "holiday.png"}))]),
        ), 0..3),
        flags in prop::sample::select(vec!["", " --refresh"]),
        provider in prop::sample::select(vec!["ollama", "ollama", "builtin"]),
    ) {
        let repo = Repo::new().with("LLM_PROVIDER", provider);
        repo.model.on_chat(move |request, _| request.name(&stem));
        for (author, (tier, line)) in cached.iter().filter(|(author, _)| cfg!(unix) || !author.contains(':')) {
            repo.write(&entry(tier, author), line.to_string());
        }
        repo.write("holiday.png", png(1)).write("IMG_2.png", png(2)).write("IMG_3.png", png(3));
        repo.write("a.md", "# Harbour\n![](holiday.png) ![](IMG_2.png) ![](IMG_3.png)").git(&["add", "*.png", "a.md"]);
        let previewed = moves(&repo.namer(&format!("sync -n --json{flags}")).json());
        prop_assert_eq!(moves(&repo.namer("sync --json").json()), previewed);
    }
}
