//! A run as a person at a terminal reads it: within the width, by folder, with what repeats summed up.

use std::collections::BTreeMap;

use console::{Style, measure_text_width, style};

use crate::base::{count, paths};
use crate::manifest::{AltText, Image, Link, Manifest, Status};

/// How many reasons a group shows, and how many images a reason.
const EXAMPLES: usize = 3;

struct Screen {
    width: usize,
    lines: Vec<String>,
}

/// The lines for the images that are `shown`, the mended links and the alt texts. Failures come last, where they are seen.
pub(super) fn lines(manifest: &Manifest, width: usize, shown: impl Fn(&Image) -> bool) -> Vec<String> {
    let mut screen = Screen { width: width.max(30), lines: Vec::new() };
    let with = |status: Status| manifest.with_status(status).filter(|image| shown(image));
    for (folder, images) in grouped(with(Status::Renamed), |image| paths::folder(&image.path)) {
        screen.heading(
            if manifest.dry_run { "rename in" } else { "renamed in" },
            Style::new().green(),
            &format!("{}/", if folder.is_empty() { "." } else { folder }),
        );
        let change = |image: &&Image| {
            let caveat = image.caveat().map(|caveat| format!(" ({caveat})")).unwrap_or_default();
            (paths::name(&image.path).to_owned(), format!("{}{caveat}", image.destination().unwrap_or_default()))
        };
        screen.changes(&images.iter().map(change).collect::<Vec<_>>());
    }
    for (page, links) in grouped(manifest.mended(), |link| &link.file) {
        screen.heading(if manifest.dry_run { "mend in" } else { "mended in" }, Style::new().green(), page);
        screen.changes(&links.iter().map(|link: &&Link| (link.old.clone(), link.new.clone())).collect::<Vec<_>>());
    }
    for (page, alt_texts) in grouped(manifest.alt_texts.iter(), |alt| &alt.file) {
        screen.heading("alt text in", Style::new().green(), page);
        let change = |alt: &&AltText| (paths::name(&alt.image).to_owned(), alt.shown().to_owned());
        screen.changes(&alt_texts.iter().map(change).collect::<Vec<_>>());
    }
    screen.reasons("kept", &Style::new().dim(), with(Status::Kept).collect(), usize::MAX);
    for (remedy, images) in grouped(with(Status::Held), |image| image.remedy.as_deref().unwrap_or_default()) {
        screen.reasons("held", &Style::new().yellow(), images, EXAMPLES);
        if !remedy.is_empty() {
            screen.text(2, &format!("To rename: {remedy}."), &Style::new());
        }
    }
    screen.reasons("failed", &Style::new().red(), with(Status::Failed).collect(), usize::MAX);
    screen.lines
}

fn grouped<'a, T>(items: impl Iterator<Item = &'a T>, key: impl Fn(&'a T) -> &'a str) -> BTreeMap<&'a str, Vec<&'a T>> {
    let mut groups: BTreeMap<&str, Vec<&T>> = BTreeMap::new();
    for item in items {
        groups.entry(key(item)).or_default().push(item);
    }
    groups
}

/// `text` broken at spaces, and inside a word only where that is longer than a line.
pub(super) fn wrapped(text: &str, width: usize) -> Vec<String> {
    let options = textwrap::Options::new(width).word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(text, options).into_iter().map(String::from).collect()
}

impl Screen {
    fn text(&mut self, indent: usize, text: &str, tone: &Style) {
        let lines = wrapped(&paths::printable(text), self.width - indent);
        self.lines.extend(lines.iter().map(|line| format!("{:indent$}{}", "", tone.apply_to(line))));
    }

    fn heading(&mut self, word: &str, tone: Style, rest: &str) {
        let indent = word.len() + 1;
        for (number, line) in wrapped(&paths::printable(rest), self.width - indent).into_iter().enumerate() {
            self.lines.push(if number == 0 {
                format!("{} {line}", tone.apply_to(word))
            } else {
                format!("{:indent$}{line}", "")
            });
        }
    }

    /// Old and new side by side where they fit, and else one below the other.
    fn changes(&mut self, changes: &[(String, String)]) {
        let printable: Vec<[String; 2]> =
            changes.iter().map(|(old, new)| [old, new].map(|text| paths::printable(text))).collect();
        let widest = |side: usize| printable.iter().map(|change| measure_text_width(&change[side])).max().unwrap_or(0);
        let column = if widest(0) + widest(1) + 5 <= self.width { widest(0) } else { 0 };
        for ([old, new], change) in printable.iter().zip(changes) {
            let old = console::pad_str(old, column, console::Alignment::Left, None);
            if measure_text_width(&old) + measure_text_width(new) + 5 <= self.width {
                self.lines.push(format!("  {} → {}", style(old).dim(), style(new).bold()));
            } else {
                self.text(2, &change.0, &Style::new().dim());
                self.text(4, &format!("→ {}", change.1), &Style::new().bold());
            }
        }
    }

    /// The `most` commonest reasons, each once, with some of its images.
    fn reasons(&mut self, word: &str, tone: &Style, images: Vec<&Image>, most: usize) {
        let mut groups: Vec<(&str, Vec<&Image>)> =
            grouped(images.into_iter(), |image| &image.reason).into_iter().collect();
        groups.sort_by_key(|(_, images)| std::cmp::Reverse(images.len()));
        for (reason, images) in groups.iter().take(most) {
            if let [only] = images[..] {
                self.heading(word, tone.clone(), &format!("{}: {reason}", only.path));
                continue;
            }
            self.heading(word, tone.clone(), &format!("{}: {reason}", count(images.len(), "image")));
            // A name that stays because it is fine needs no example.
            let is_news = |image: &&&Image| {
                image.status != Status::Kept || crate::naming::Generic::of_file(&image.path).is_some()
            };
            let examples: Vec<&&Image> = images.iter().filter(is_news).take(EXAMPLES).collect();
            for image in &examples {
                self.text(2, &image.path, &Style::new().dim());
            }
            if !examples.is_empty() && images.len() > examples.len() {
                self.text(
                    2,
                    &format!("and {} more; -v lists them", images.len() - examples.len()),
                    &Style::new().dim(),
                );
            }
        }
        let rest: usize = groups.iter().skip(most).map(|(_, images)| images.len()).sum();
        if rest > 0 {
            self.heading(word, tone.clone(), &format!("{rest} more for such reasons; -v lists them"));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_fits_sums_up_and_ends_with_failures() {
        console::set_colors_enabled(false);
        let row = |path: &str, status: Status, reason: &str| Image {
            path: path.to_owned(),
            status,
            reason: reason.to_owned(),
            ..Image::default()
        };
        let renamed = |path: &str, name: &str| Image {
            new_path: Some(paths::with_stem(path, name)),
            ..row(path, Status::Renamed, "")
        };
        let held = |number: usize| Image {
            remedy: Some("link it".to_owned()),
            ..row(&format!("art/{number}.png"), Status::Held, "nothing references it")
        };
        let mut images = vec![
            row("a/cut.png", Status::Failed, "it is cut off, so that none of its pixels can be read"),
            renamed("img/IMG_1.png", "login-form"),
            renamed("img/Screenshot 2026-03-02 at 09.41.07.png", "节点状态--password-reset-form"),
            row("logo.png", Status::Kept, "already named"),
            row("map.png", Status::Kept, "already named"),
        ];
        images.extend((0..76).map(held));
        let manifest = Manifest { dry_run: true, ..Manifest::new("", Default::default(), images, Vec::new()) };
        insta::assert_snapshot!(lines(&manifest, 50, |_| true).join("\n"), @r"
        rename in img/
          IMG_1.png → login-form.png
          Screenshot 2026-03-02 at 09.41.07.png
            → 节点状态--password-reset-form.png
        kept 2 images: already named
        held 76 images: nothing references it
          art/0.png
          art/1.png
          art/2.png
          and 73 more; -v lists them
          To rename: link it.
        failed a/cut.png: it is cut off, so that none of
               its pixels can be read
        ");
    }
}
