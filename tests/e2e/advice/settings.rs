//! Mistakes in `.image-namer.toml`, the environment and the flags.

use super::table::follow_all_after_paste;
use super::*;

/// A row has the mistake, a part of the hint, the setting as the hint has it, and how the image's new path starts.
fn correct_each(table: &str, rows: &[[&str; 4]]) {
    let repo = Repo::new().with("LLM_PROVIDER", "builtin");
    // The date is the old name's.
    repo.stage("docs/IMG_20260114_101502.png", png(1));
    repo.stage("docs/a.md", "![Overdue invoice list](IMG_20260114_101502.png)");
    let preview = |line: &str| repo.write(".image-namer.toml", format!("{table}\n{line}")).namer("sync -n --json");
    for [mistake, hint, corrected, start] in rows {
        let said = preview(mistake);
        assert!(said.code == 2 && said.text.contains(hint), "{mistake}: {}", said.text);
        let result = preview(corrected);
        assert!(result.stdout.contains(&format!("\"new_path\": \"{start}")), "{mistake}: {}", result.text);
    }
}

#[test]
fn a_corrected_line_is_taken() {
    correct_each(
        "",
        &[
            ["polcy = 'rubric'", "did you mean `policy`?", "policy = 'rubric'", "docs/overdue"],
            ["names.style = 'snak'", "did you mean `snake`?", "names.style = 'snake'", "docs/overdue_invoice"],
            ["names.style = 'Title'", "use one of rubric, kebab, snake", "names.style = 'kebab'", "docs/overdue-"],
            ["subdirectories = ['docs']", "use one of provider, model,", "include = ['docs']", "docs/overdue"],
            ["model = “gemma3”", "text takes straight quotes", "model = \"gemma3:27b\"", "docs/overdue"],
            ["jobs = \"4\"", "numbers take none", "jobs = 4", "docs/overdue"],
            ["style = 'snake'", "move it under a line `[names]`", "[names]\nstyle = 'snake'", "docs/overdue_invoice"],
            ["max_tokens = 900", "under a line `[completion]`", "[completion]\nmax_tokens = 900", "docs/overdue"],
            ["[names]\njobs = 4", "move it above the first line in brackets", "jobs = 4\n[names]", "docs/overdue"],
            ["keywords = ['list']", "use one of provider, model,", "glossary = ['list']", "docs/overdue"],
            ["exclude = 'vendor/**'", "a list takes brackets", "exclude = [\"vendor/**\"]", "docs/overdue"],
            ["ocr = 'no'", "write true or false", "ocr = false", "docs/overdue"],
            ["jobs = 0", "from 1 to 1024", "jobs = 1", "docs/overdue"],
            ["jobs = 1025", "from 1 to 1024", "jobs = 1024", "docs/overdue"],
            ["names.max_words = 1", "from 2 to 8", "names.max_words = 2", "docs/overdue-invoice.png"],
            ["names.max_words = 9", "from 2 to 8", "names.max_words = 8", "docs/overdue-invoice-list.png"],
            ["include = ['docs/[']", "such as docs/**/*.png", "include = ['docs/**/*.png']", "docs/overdue"],
        ],
    );
}

#[test]
fn a_corrected_template_shapes_the_name() {
    let [too_long, longest] = [30, 29].map(|bytes| format!("template = '{{date}}{}-{{name}}'", "x".repeat(bytes)));
    correct_each(
        "[names]",
        &[
            ["template = '{page-{name}'", "as in {page}", "template = '{page}-{name}'", "docs/a-overdue"],
            ["template = '{day}-{name}'", "use {page} or {date}", "template = '{date}-{name}'", "docs/2026-01-14-over"],
            ["template = '{title}'", "in `template` also {name}", "template = '{name}'", "docs/overdue"],
            ["template = '{date}'", "as in \"{date}-{name}\"", "template = \"{date}-{name}\"", "docs/2026-01-14-over"],
            ["template = 'img/{name}'", "choose the folder with `folder`", "folder = 'img'", "docs/img/overdue"],
            ["template = 'a+{name}'", "digits, spaces and - _ .", "template = 'a 1_b.c-{name}'", "docs/a 1_b.c-over"],
            ["template = '{page}-{name}-{page}'", "use each once", "template = '{page}-{name}'", "docs/a-overdue"],
            ["template = '{name}.png'", "leave that out", "template = '{name}'", "docs/overdue-invoice-list.png"],
            ["template = '-{name}.'", "leave that out", "template = '{name}'", "docs/overdue"],
            [&too_long, "its text and date to 40 bytes", &longest, "docs/2026-01-14xxx"],
        ],
    );
}

#[test]
fn a_corrected_folder_takes_the_image() {
    correct_each(
        "[names]",
        &[
            ["folder = ''", "write \".\" for the page's own folder", "folder = \".\"", "docs/overdue"],
            ["folder = ''", "or take the line out", "", "docs/overdue"],
            ["folder = 'img/{name}'", "belongs in `template`", "folder = 'img/'\ntemplate = '{name}'", "docs/img/over"],
            ["folder = '{title}'", "use {page} or {date}", "folder = '{page}/{date}'", "docs/a/2026-01-14/overdue"],
            ["folder = 'img\\new'", "write / between folders", "folder = 'img/new'", "docs/img/new/overdue"],
            ["folder = '~/img'", "start it at the page's folder", "folder = 'img'", "docs/img/overdue"],
            ["folder = '/../img'", "with / at the project's root", "folder = '/img'", "img/overdue"],
            ["folder = 'a/../../img'", "as in \"../img\"", "folder = \"../img\"", "img/overdue"],
            ["folder = '/.git/img'", "choose another folder", "folder = '/img'", "img/overdue"],
            ["folder = 'con/img?.'", "and names such as CON", "folder = 'img'", "docs/img/overdue"],
        ],
    );
}

#[test]
fn a_file_that_is_saved_as_utf8_is_read() {
    follow_all_after_paste(
        r#"
        given  printf 'names.folder = "caf\351"' >.image-namer.toml
        run    image-namer sync
        hint   save the file as UTF-8
        do     setting 'names.folder = "café"'
        says   café/overdue

        given  cp ~/2.png .image-namer.toml
        run    image-namer sync
        hint   save it as UTF-8
        do     setting 'alt = false'

        given  setting nonsense
        run    image-namer doctor
        hint   correct the configuration first
        do     setting 'alt = false'
        then   healthy Provider
        "#,
    );
}

#[test]
fn the_environment_and_the_flags_take_what_they_are_said_to_take() {
    follow_all_after_paste(
        r#"
        given  export LLM_PROVIDER=claude LLM_MODEL=other IMAGE_NAMER_COMMAND='llm {image}'
        run    image-namer sync
        hint   use auto, builtin, ollama, openai or command
        do     export LLM_PROVIDER=auto
        do     export LLM_PROVIDER=builtin
        do     export LLM_PROVIDER=ollama
        do     export LLM_PROVIDER=openai
        do     export LLM_PROVIDER=command

        given  image-namer sync; echo other >~/models; export IMAGE_NAMER_COMMAND='llm {image}'
        run    image-namer sync --all --upgrade "$@"
        hint   choose one with --provider auto, ollama, openai or command
        do     again --provider auto
        do     ollama pull gemma3:27b; again --provider ollama
        do     again --provider openai
        do     again --provider command
        then   named_as red-circle.png

        given  setting "host = '$SERVER'"; echo other >~/models; echo secret >~/key
        run    image-namer sync "$@"
        hint   use OLLAMA_HOST, OPENAI_BASE_URL, OPENAI_API_KEY or IMAGE_NAMER_COMMAND
        do     setting; rm ~/key; export OLLAMA_HOST=$SERVER; again --provider ollama --model other
        do     setting; export OPENAI_BASE_URL=$SERVER/v1 OPENAI_API_KEY=secret; again --provider openai
        do     setting; export IMAGE_NAMER_COMMAND='llm {image}'; again --provider command
        then   named_as red-circle.png

        given  export LLM_PROVIDER=ollama OLLAMA_TIMEOUT=5m
        run    image-namer sync
        hint   give a number of milliseconds, such as 300000
        do     export OLLAMA_TIMEOUT=300000

        given  image-namer sync; git add -A; GIT_COMMITTER_DATE=2020-01-01T00:00:00 git commit -qm old
        run    image-namer cache prune --older-than 3months
        hint   give a number of days, such as 90
        do     image-namer cache prune --older-than 90
        then   image-namer cache stats
        says   The cache is empty.

        run    image-namer cache warm --shard 0/4
        hint   give a part from 1/N to N/N, such as 2/4
        do     for part in 1/4 2/4 3/4 4/4; do image-namer cache warm --shard $part; done
        then   image-namer sync --offline; named
        "#,
    );
}
