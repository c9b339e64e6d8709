//! The recipes of the README, and of the pages on installation, settings, providers, naming and the cache.

use super::table::follow_all_after_paste;
use super::*;

#[test]
fn the_readmes_commands_work_one_after_the_other() {
    let recipe = include_str!("../../../README.md").split_once("your repository:\n\n```sh\n").unwrap().1;
    let repo = without_model();
    repo.commit("IMG_2.png", png(2)).git(&["checkout", "-qb", "topic"]);
    repo.stage("img/IMG_1.png", png(1)).commit("setup.md", "![Overdue invoice list](img/IMG_1.png)\n");
    let mut results =
        ["1 to rename", "1 renamed", "IMG_1.png", "docs/", "unused  IMG_2.png", "--apply", "Installed"].into_iter();
    // A review waits for a browser, and has tests of its own.
    for command in recipe.split_once("```").unwrap().0.lines().filter(|line| !line.contains("--review")) {
        let done = repo.shell(command);
        assert!(done.code == 0 && done.text.contains(results.next().unwrap()), "{command}: {}", done.text);
    }
    repo.try_commit(&[]).exits(0);
    repo.namer("audit").exits(0);
}

#[test]
fn the_example_of_the_settings_names_an_image_as_its_page_says() {
    let page = include_str!("../../../docs/configuration.md");
    let example = page.split_once("```toml\n").unwrap().1.split_once("```").unwrap().0;
    let repo = Repo::new().with("LLM_PROVIDER", "ollama");
    repo.always_names("invoices--overdue-list");
    repo.stage(".image-namer.toml", example).stage("docs/Pasted image 20260114093000.png", png(1));
    repo.stage("docs/billing.md", "![](<Pasted image 20260114093000.png>)").namer("sync").exits(0);
    assert!(page.contains(&format!("`{}`", repo.path_of(&png(1)))), "{}", repo.path_of(&png(1)));
}

#[test]
fn a_model_is_set_up_as_the_manual_says() {
    follow_all_after_paste(
        r#"
        given  : >~/models; export LLM_PROVIDER=auto
        run    cat "$PROJECT/README.md"
        hint   and the next run uses it
        do     `ollama pull`
        then   image-namer sync; named_as red-circle.png

        given  : >~/models; export LLM_PROVIDER=auto
        run    sed -n '/^ollama pull/,/^image-namer/p' "$PROJECT/docs/providers.md"
        hint   shows it a picture
        do     eval "$(again)"
        then   true
        says   auto: using ollama with gemma3:4b

        run    sed -n '/^export IMAGE_NAMER_COMMAND/,/ sync /p' "$PROJECT/docs/providers.md"
        hint   doctor --provider command
        do     eval "$(again)"
        then   named_as red-circle.png

        given  for name in codex claude copilot gemini; do ln -s llm ~/programs/$name; done
        run    sed -n 's/^| [A-Za-z ]* | `\([^`]*{image}[^`]*\)`.*/\1/p' "$PROJECT/docs/providers.md"
        hint   gemini -p
        do     export IMAGE_NAMER_COMMAND="$(again | grep codex)"
        do     export IMAGE_NAMER_COMMAND="$(again | grep claude)"
        do     export IMAGE_NAMER_COMMAND="$(again | grep copilot)"
        do     export IMAGE_NAMER_COMMAND="$(again | grep gemini)"
        then   image-namer sync --provider command; named_as red-circle.png

        given  undescribed; export IMAGE_NAMER_COMMAND="sh -c 'echo A red circle.' {image}"
        run    cat "$PROJECT/docs/providers.md"
        hint   so add `--model-role witness` for a small one
        do     image-namer sync --provider command `--model-role witness`
        then   named_as red-circle.png
        says   5 model calls

        given  IMAGE_NAMER_COMMAND='llm {image}' image-namer cache warm --provider command --model ours
        run    cat "$PROJECT/docs/providers.md"
        hint   a team whose lines differ can share answers through it
        hint   Where the variable is not set, as in CI, the answers of any program count.
        do     IMAGE_NAMER_COMMAND='false {image}' image-namer sync --provider command --model ours
        do     image-namer sync --provider command
        then   named_as red-circle.png

        given  ollama pull MODEL
        run    grep '^OPENAI_BASE_URL=http://pool' "$PROJECT/docs/providers.md"
        hint   --jobs 64
        do     eval "OPENAI_BASE_URL=$SERVER/v1 $(again | cut -d ' ' -f 2-)"
        then   image-namer sync --provider openai --model MODEL --offline; named_as red-circle.png
        "#,
    );
}

#[test]
fn names_are_improved_as_the_manual_says() {
    follow_all_after_paste(
        r#"
        given  image-namer sync; save; export LLM_PROVIDER=auto
        run    grep '^image-namer sync --all --upgrade' "$PROJECT/docs/naming.md"
        hint   people's names and a large model's stay
        do     eval "$(again)"
        then   named_as red-circle.png

        given  image-namer sync; git rm -qf a.md; save; export LLM_PROVIDER=auto
        given  image-namer sync --all --upgrade | grep held
        run    cat "$PROJECT/docs/naming.md"
        hint   until you add `--force`
        do     image-namer sync --all --upgrade --force
        then   test -e red-circle.png

        given  image-namer sync --provider ollama; save
        run    tr '\n' ' ' <"$PROJECT/docs/providers.md"
        hint   removes them. To replace a name that an image bears already, use `image-namer mv`.
        do     image-namer $(echo '`cache prune`' | sed s/MODEL/gemma3:27b/)
        then   image-namer cache stats; image-namer mv red-circle.png bills; named_as bills.png
        says   The cache is empty.

        given  setting 'names.template = "shot-{name}"'; image-namer sync; save
        given  named_as shot-overdue-invoice-list.png
        run    cat "$PROJECT/docs/configuration.md"
        hint   a template off again, set `template = "{name}"` for that run
        do     setting [names] '`template = "{name}"`'; image-namer `sync --all --policy rubric`
        then   setting; image-namer sync --all --policy rubric; named_as overdue-invoice-list.png

        given  export LLM_PROVIDER=ollama; image-namer sync -n; setting 'names.script = "native"'
        given  echo '200 {"suitable": false, "stem": "красный-круг"}' >~/trouble; image-namer sync -n | grep red-circle
        run    cat "$PROJECT/docs/configuration.md"
        hint   answer that was cached in ASCII stays so until `--refresh`
        do     image-namer sync --refresh
        then   named_as красный-круг.png

        given  image-namer sync -n
        run    cat "$PROJECT/docs/cache.md"
        hint   `.git/image-namer/previews/`
        do     rm -r `previews`
        then   image-namer sync; named
        "#,
    );
}

#[test]
fn completions_are_installed_as_the_manual_says() {
    if Repo::new().shell("bash -c 'type complete'").code != 0 {
        return skipped("there is no Bash with completion");
    }
    follow_all_after_paste(
        r#"
        run    cat "$PROJECT/docs/install.md"
        hint   Make the folder first if it is missing.
        do     mkdir -p ~/.local/share/bash-completion/completions; eval "$(again | grep '^image-namer completions')"
        then   bash -c '. ~/.local/share/bash-completion/completions/image-namer; complete -p image-namer'

        run    cat "$PROJECT/docs/install.md"
        hint   The other shells are `zsh`, `fish`, `elvish` and `powershell`.
        do     for shell in zsh fish elvish powershell; do image-namer completions $shell >~/$shell; done
        then   for shell in zsh fish elvish powershell; do grep -c prune ~/$shell; done
        "#,
    );
}
