//! The page of `--review`.

use super::html_parts::escape;
use super::saved_edits::{CardFields, SavedEdits};
use crate::base::description::Description;
use crate::base::paths;
use crate::workflow::{AltProposal, Proposal, Review};

pub(super) fn html(review: &Review, edits: &SavedEdits) -> String {
    let cards: String = review.proposals.iter().enumerate().map(card).collect();
    let edited: Vec<Option<CardFields>> = review.proposals.iter().map(|proposal| edits.of(proposal)).collect();
    format!(
        r#"<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>image-namer review</title><link rel="icon" href="data:,"><link rel="stylesheet" href="style.css">
<script src="review.js" type="module"></script>
<body class="review" data-taken="{}" data-edits="{}"><header>
<div class="title"><h1>image-namer review</h1><p id="tally" role="status"></p><button id="apply">Apply</button></div>
<div class="finder"><input id="search" type="search" aria-label="Search the names and pages" placeholder="Search" autocomplete="off">
<select id="kind" aria-label="Which images to show" autocomplete="off"></select>
<button id="order" aria-pressed="false">Least certain first</button></div>
<p class="keys"><kbd>Enter</kbd> next · <kbd>↑</kbd> <kbd>↓</kbd> other names · <kbd data-letter>Alt+S</kbd> skip · <kbd data-letter>Alt+Z</kbd> zoom · <kbd>Ctrl+Enter</kbd> apply</p>
</header><p id="notice" role="alert" hidden></p>
<p id="restored" hidden>Your earlier edits are back. <button id="discard">Discard all edits</button></p>
<main>{cards}</main><p id="nothing" hidden>No image matches.</p><dialog><img alt="The picture, large"></dialog></html>
"#,
        escape_json(&review.taken_paths()),
        escape_json(&edited),
    )
}

fn escape_json(value: &impl serde::Serialize) -> String {
    html_escape::encode_quoted_attribute(&serde_json::to_string(value).unwrap_or_default()).into_owned()
}

fn card((number, proposal): (usize, &Proposal)) -> String {
    let (path, context) = (&proposal.image.path, &proposal.context);
    let (destination, old) = (&proposal.destination, escape(path));
    // The field holds the bare name, and what the project's convention adds stands on either side of it.
    let start = escape(&paths::join(destination.folder.as_deref().unwrap_or_default(), &destination.stem.before));
    let start = if start.is_empty() { start } else { format!("<span>{start}</span>") };
    let extension = escape(&[&destination.stem.after, paths::extension(path)].concat());
    let names = proposal.stem.iter().chain(&proposal.others);
    let names: String =
        names.map(|stem| format!(r#"<button class="other" tabindex="-1">{}</button>"#, escape(stem))).collect();
    let place: Vec<&str> =
        [&context.page].into_iter().chain(context.headings.iter().take(2).rev()).map(String::as_str).collect();
    let own: Vec<&str> =
        [&context.alt, &context.caption].into_iter().map(String::as_str).filter(|text| !text.is_empty()).collect();
    let passage = if context.page.is_empty() {
        "<cite>No page shows it.</cite>".to_owned()
    } else {
        let own = if own.is_empty() { "picture".to_owned() } else { escape(&own.join(" · ")) };
        format!(
            "<cite>{}</cite>{} <mark>{own}</mark> {}",
            escape(&place.join(" › ")),
            escape(&context.before),
            escape(&context.after)
        )
    };
    let alt_texts: String = proposal.alt_texts.iter().map(alt_field).collect();
    let Proposal { certainty, is_numbered, .. } = proposal;
    let hidden = if proposal.needs_name { "" } else { " hidden" };
    format!(
        r#"<article data-folder="{}" data-extension="{extension}" data-certainty="{certainty}" data-numbered="{is_numbered}"><figure><button class="zoom" tabindex="-1" title="Show it large">
<img alt="No preview" loading="lazy" src="small/{number}"></button></figure><div><p class="old" title="{}">{old}</p>
<p class="name"{hidden}>{start}<input type="text" aria-label="New name for {old}" value="{}" placeholder="Type a name, or leave it for later" spellcheck="false" autocomplete="off">
<span>{extension}</span><label><input type="checkbox" autocomplete="off"> Skip for good</label></p><p class="problem" aria-live="polite"></p>
<p class="others">{names}</p>{alt_texts}<blockquote>{passage}</blockquote></div></article>
"#,
        escape(&paths::join(destination.folder_for(path), &destination.stem.before)),
        escape(&proposal.reason),
        escape(proposal.stem.as_deref().unwrap_or_default()),
    )
}

/// A small model's sentence is a button beside an empty field, so that it is never written unread.
fn alt_field(proposal: &AltProposal) -> String {
    let (page, text) = (escape(&proposal.page), escape(proposal.text.as_ref().map_or("", Description::as_str)));
    let offer = proposal.doubtful.as_ref().map(|sentence| {
        format!(
            r#"<p>A small model says, perhaps wrongly: <button class="offer" tabindex="-1">{}</button></p>"#,
            escape(sentence.as_str())
        )
    });
    format!(
        r#"<div class="alt"><label>Alt text in {page}<input type="text" value="{text}" placeholder="Type what the picture shows" autocomplete="off"></label>
<p class="note" aria-live="polite"></p>{}</div>"#,
        offer.unwrap_or_default()
    )
}
