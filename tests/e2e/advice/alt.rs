//! The advice for images that are left without alt text.

use super::table::{follow_all, follow_all_in};
use super::*;

/// A repository whose stand-in model describes every picture.
fn with_writer() -> Repo {
    let repo = without_model().with("LLM_PROVIDER", "ollama");
    repo.always_describes();
    repo
}

#[test]
fn a_model_writes_it_once_it_may_be_asked() {
    follow_all_in(
        with_writer,
        r"
        given  pic 1 fox.png; put a.md '![](fox.png)'; save
        run    image-namer sync --all --alt --offline
        hint   none is cached; run it without --offline
        do     image-namer sync --all --alt
        then   has a.md '![A red fox in deep snow]'

        given  pic 1 fox.png; put a.md '![](fox.png)'; save
        run    LLM_PROVIDER=builtin image-namer sync --all --alt
        hint   choose one with --provider
        do     again --provider ollama
        then   has a.md '![A red fox in deep snow]'

        given  pic 1 fox.png; pic 2 owl.png; put a.md '![](fox.png)\n\n![](owl.png)'; save
        run    image-namer sync --all --alt --max-calls 1
        hint   run again, or raise --max-calls
        do     again
        do     image-namer sync --all --alt --max-calls 2
        then   fails has a.md '![]'

        given  pic 1 fox.png; put a.md '![](fox.png)'; save; image-namer sync --all --alt; image-namer undo
        run    image-namer sync --all --alt
        hint   `image-namer cache forget PATH` lifts that
        do     path=fox.png; `cache forget`; again
        then   has a.md '![A red fox in deep snow]'

        given  put fox.heic picture; put a.md '![](fox.heic)'; save
        run    image-namer sync --all --alt
        hint   it cannot be drawn for a model, and has no caption; write one
        do     put a.md '![](fox.heic)\n*Figure 1: A fox in its den*'; git add a.md; again
        then   has a.md '![A fox in its den]'
        ",
    );
}

#[test]
fn a_caption_or_a_persons_text_is_written_as_advised() {
    follow_all(
        r#"
        given  pic 1 fox.png; put a.md '![](fox.png "A fox in its den")'; save
        run    image-namer file fox.png --alt
        hint   alt text is written only with --update-refs
        do     again --update-refs --apply
        then   has a.md '![A fox in its den]'

        given  pic 1 fox.png; put a.md 'Un caf\0351 ![](fox.png)'; save
        given  put ../names.json '{"images": [{"path": "fox.png", "alt": "Лиса в снегу, 狐"}]}'
        run    image-namer apply ../names.json
        hint   does not fit the encoding of a.md; save that as UTF-8
        do     put a.md 'Un café ![](fox.png)'; again
        do     put a.md 'Un café ![](fox.png)'; save; image-namer sync --all --alt
        then   has a.md 'Un café ![Лиса в снегу, 狐]'

        given  pic 1 fox.png; put a.md '![](fox.png)'; put ../names.json '{"images": [{"path": "fox.png", "alt": "A 狐"}]}'
        given  image-namer apply ../names.json; put b.md 'Un caf\0351 ![](fox.png)'; save
        run    image-namer sync --all --alt
        hint   its encoding lacks the letters; save it as UTF-8
        do     put b.md 'Un café ![](fox.png)'; git add b.md; again
        then   has b.md '![A 狐]'

        given  pic 1 fox.png; put a.md '![](fox.png)'; put ../names.json '{"images": [{"path": "fox.png", "alt": "[]"}]}'
        run    image-namer apply ../names.json
        hint   its `alt` cannot be used
        hint   correct this row
        do     edit ../names.json 's/"\[]"/"A fox"/'; again
        then   has a.md '![A fox]'
        "#,
    );
}
