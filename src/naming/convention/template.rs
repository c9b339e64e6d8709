//! `template`: what stands around an image's name.

use super::framed_stem::{FramedStem, cut};
use super::parts::{self, Part};
use super::{Values, dates};
use crate::base::{Error, Result, paths};
use crate::naming::{Shape, rubric};
use crate::picture::is_image_path;

const SEPARATORS: [char; 4] = ['-', '_', '.', ' '];
const DATE_BYTES: usize = "YYYY-MM-DD".len();
/// What a long page name has to leave for the image's own name, its number and its extension.
const RESERVED_BYTES: usize = 28;
/// The most that a template's text and date may take.
const MOST_FIXED_BYTES: usize = 40;

#[derive(Clone, Debug)]
pub(crate) struct Template {
    before: Vec<Part>,
    after: Vec<Part>,
}

impl Template {
    /// An error's message has no subject, as in "has a slash", since the caller puts the key before it.
    pub(crate) fn parse(written: &str) -> Result<Self> {
        let refusal = |problem: &str, hint: &str| Err(Error::new(problem).hint(hint));
        let parts: Vec<Part> = parts::parse(written)?;
        let is_repeated = |placeholder: &Part| parts.iter().filter(|part| *part == placeholder).count() > 1;
        let is_allowed = |sign: &char| sign.is_alphanumeric() || SEPARATORS.contains(sign) || "{}".contains(*sign);
        let Some(name) = parts.iter().position(|part| *part == Part::Name) else {
            return refusal("has no {name}", "add it, as in \"{date}-{name}\"");
        };
        let template = Self { before: parts[..name].to_vec(), after: parts[name + 1..].to_vec() };
        if written.contains(['/', '\\']) {
            refusal("has a slash", "it gives only the file's name; choose the folder with `folder`")
        } else if let Some(sign) = written.chars().find(|sign| !is_allowed(sign)) {
            refusal(&format!("has the character {sign:?}"), "use letters, digits, spaces and - _ .")
        } else if [Part::Name, Part::Page, Part::Date].iter().any(is_repeated) {
            refusal("has a placeholder twice", "use each once")
        } else if is_image_path(written) {
            refusal("ends with an extension", "leave that out, since an image keeps its own")
        } else if written.starts_with(['.', ' ', '-']) || written.ends_with(['.', ' ']) {
            refusal("starts with a dot, a space or a hyphen, or ends with a dot or a space", "leave that out")
        } else if template.fixed_bytes() > MOST_FIXED_BYTES {
            refusal(
                "leaves too little room for the name",
                &format!("keep its text and date to {MOST_FIXED_BYTES} bytes"),
            )
        } else {
            Ok(template)
        }
    }

    fn parts(&self) -> impl Iterator<Item = &Part> {
        self.before.iter().chain(&self.after)
    }

    pub(super) fn uses_date(&self) -> bool {
        self.parts().any(|part| *part == Part::Date)
    }

    fn fixed_bytes(&self) -> usize {
        let bytes = |part: &Part| match part {
            Part::Text(text) => text.len(),
            Part::Date => DATE_BYTES,
            Part::Name | Part::Page => 0,
        };
        self.parts().map(bytes).sum()
    }

    /// The template without `{page}` and the separator that faces the name: `{page}-{name}` becomes `{name}`.
    fn without_page(&self) -> Self {
        let Self { mut before, mut after } = self.clone();
        if let Some(page) = before.iter().position(|part| *part == Part::Page) {
            if let Some(Part::Text(text)) = before.get_mut(page + 1) {
                *text = text.trim_start_matches(SEPARATORS).to_owned();
            }
            before.remove(page);
        }
        if let Some(page) = after.iter().position(|part| *part == Part::Page) {
            if let Some(Part::Text(text)) = after[..page].last_mut() {
                *text = text.trim_end_matches(SEPARATORS).to_owned();
            }
            after.remove(page);
        }
        Self { before, after }
    }

    pub(super) fn fill(&self, name: &str, values: &Values) -> FramedStem {
        // The page's name is left out where it would stand twice: a daily note is named after its day, and an image may
        // have no other name than its page's title.
        let repeats_date =
            |page: &str| self.uses_date() && values.date.is_some_and(|date| dates::is_written(date, page));
        let room = rubric::MOST_BYTES - RESERVED_BYTES - self.fixed_bytes();
        let page = values.page.as_deref().filter(|page| !repeats_date(page) && *page != name);
        let page = page.map(|page| cut(page, room).to_owned());
        let template = if page.is_some() { self } else { &self.without_page() };
        let values = Values { page, date: values.date };
        FramedStem {
            before: parts::fill(&template.before, &values),
            name: template.without_repeats(name, &values),
            after: parts::fill(&template.after, &values),
        }
    }

    /// `name` without what the template says already. A namer may have read that in the page's title or the old name.
    fn without_repeats(&self, name: &str, values: &Values) -> String {
        let undated = match values.date {
            Some(date) if self.uses_date() => dates::without(date, name),
            _ => name.to_owned(),
        };
        let words = |part: &Part| part.text(values).trim_matches(SEPARATORS).to_lowercase();
        let mut rest = undated.as_str();
        for part in &self.before {
            let shorter = rest.strip_prefix(&words(part)).and_then(|rest| rest.strip_prefix(SEPARATORS));
            rest = shorter.unwrap_or(rest).trim_start_matches(SEPARATORS);
        }
        for part in self.after.iter().rev() {
            let shorter = rest.strip_suffix(&words(part)).and_then(|rest| rest.strip_suffix(SEPARATORS));
            rest = shorter.unwrap_or(rest).trim_end_matches(SEPARATORS);
        }
        if rest.is_empty() { name } else { rest }.to_owned()
    }

    /// Whether the template could have given the `file_name`, for some page and date, around a name in this `shape`.
    pub(crate) fn is_in_form(&self, file_name: &str, shape: Shape) -> bool {
        let stem = paths::stem(file_name);
        let fits = |template: &Self| {
            let parts: Vec<Part> = [&template.before[..], &[Part::Name], &template.after].concat();
            [stem, rubric::without_number(stem).0].iter().any(|stem| reads_as(stem, &parts, shape))
        };
        file_name.len() <= rubric::MOST_BYTES && (fits(self) || fits(&self.without_page()))
    }
}

/// Whether `text` can be split into the `parts`.
fn reads_as(text: &str, parts: &[Part], shape: Shape) -> bool {
    let Some((first, others)) = parts.split_first() else { return text.is_empty() };
    let is_first = |start: &str| match first {
        Part::Text(written) => start == written,
        Part::Name => shape.is_in_form(&format!("{start}.png")),
        Part::Page => !start.is_empty() && !start.contains(|sign: char| sign.is_uppercase() || " .".contains(sign)),
        Part::Date => start.len() == DATE_BYTES && start.parse::<jiff::civil::Date>().is_ok(),
    };
    let mut splits = (0..=text.len()).filter_map(|end| text.split_at_checked(end));
    splits.any(|(start, rest)| is_first(start) && reads_as(rest, others, shape))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file_name(template: &str, name: &str, page: Option<&str>, number: usize) -> String {
        let values = Values { page: page.map(str::to_owned), date: Some(jiff::civil::date(2026, 1, 14)) };
        Template::parse(template).unwrap().fill(name, &values).file_name(number, ".png")
    }

    #[test]
    fn nothing_stands_twice_and_no_separator_is_left_over() {
        for (template, name, page, expected) in [
            ("{page}-{name}", "fox--asleep", None, "fox--asleep.png"),
            ("{date}_{page}--{name}", "fox", None, "2026-01-14_fox.png"),
            ("{name}.{page}-{date}", "fox", None, "fox-2026-01-14.png"),
            ("{page}-{name}", "billing--overdue-list", Some("billing"), "billing-overdue-list.png"),
            ("{page}-{name}", "billings", Some("billing"), "billing-billings.png"),
            ("fig-{date}-{name}", "fig-2026-01-14-fox", None, "fig-2026-01-14-fox.png"),
            ("{date}-{name}", "report--2026-01-14-final", None, "2026-01-14-report--final.png"),
            ("{date}-{name}", "report--due-2026-03-02", None, "2026-01-14-report--due-2026-03-02.png"),
            ("{date}-{page}-{name}", "fox", Some("2026-01-14"), "2026-01-14-fox.png"),
        ] {
            assert_eq!(file_name(template, name, page, 1), expected);
        }
    }

    #[test]
    fn the_name_gives_way_to_the_date_and_the_number() {
        let long = ["extraordinarily"; 4].join("-") + "-of-wonderful";
        let kept = ["extraordinarily"; 4].join("-");
        assert_eq!(file_name("{name}_{date}", &long, None, 2), format!("{kept}_2026-01-14-2.png"));
        let unspaced = file_name("{date}-{page}-{name}", &"节点".repeat(12), Some(&"状态".repeat(30)), 100);
        assert!(
            unspaced.len() <= 80 && unspaced.starts_with("2026-01-14-状态") && unspaced.contains("-节点"),
            "{unspaced}"
        );
    }

    #[test]
    fn a_name_is_in_form_with_the_frame_and_not_without() {
        let template = Template::parse("{page}_{name}-{date}").unwrap();
        let is_in_form = |name: &str| template.is_in_form(name, Shape { max_words: 2, ..Shape::default() });
        assert!(["my-page_fox--asleep-2026-01-14.png", "fox--asleep-2026-01-14-2.png"].into_iter().all(is_in_form));
        assert!(!["fox--asleep.png", "fox--asleep-2026-13-14.png", "Fox-2026-01-14.png"].into_iter().any(is_in_form));
    }
}
