//! Finds every mention of many images in one pass over a text, and judges each.

use std::cell::LazyCell;
use std::collections::HashMap;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::OnceLock;

use aho_corasick::AhoCorasick;

use super::fold::Folded;
use super::format::is_own_output;
use super::surroundings::Surroundings;
use super::target::{Form, Reading, Target};
use super::tree::Resolution;
use super::zones::{Zones, with_line_feeds};
use super::{Link, Meaning, Mention, Site, Tree, continues_name, stems};
use crate::base::key::key;
use crate::base::limits::PAGE_MENTIONS;
use crate::base::text::{self, Encoding};
use crate::base::{Error, Result, paths};

const UNPLACED: &str = "cannot tell whether this is a reference";

/// What a pattern stands for.
#[derive(Default)]
struct Pattern {
    /// The images whose stem it is.
    stem_of: Vec<usize>,
    /// The images whose stem it is once a trailing number is cut off.
    series_of: Vec<usize>,
}

pub(crate) struct Scanner<'a> {
    tree: &'a Tree<'a>,
    images: &'a [&'a str],
    by_path: HashMap<&'a str, usize>,
    /// From each image's name as a folded text spells it, to the key of that name.
    names: HashMap<String, String>,
    matcher: AhoCorasick,
    patterns: Vec<Pattern>,
    /// Few repositories link to themselves by URL, so their addresses are looked up on demand.
    site: OnceLock<Site>,
    find_site: &'a (dyn Fn() -> Site + Sync),
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(
        tree: &'a Tree<'a>,
        images: &'a [&'a str],
        find_site: &'a (dyn Fn() -> Site + Sync),
    ) -> Result<Self> {
        let mut patterns: HashMap<String, Pattern> = HashMap::new();
        let mut names = HashMap::new();
        for (number, image) in images.iter().enumerate() {
            // A name that itself holds `%20` may be written as it is, or encoded once more.
            let mut stems = vec![key(paths::stem(image)), Folded::new(paths::stem(image)).text];
            stems.dedup();
            for stem in stems {
                names.insert(format!("{stem}{}", key(paths::extension(image))), key(paths::name(image)));
                let series = stem.trim_end_matches(|character: char| character.is_ascii_digit());
                if (2..stem.len()).contains(&series.len()) {
                    patterns.entry(series.to_owned()).or_default().series_of.push(number);
                }
                patterns.entry(stem).or_default().stem_of.push(number);
            }
        }
        let (texts, patterns): (Vec<String>, Vec<Pattern>) = patterns.into_iter().unzip();
        let matcher = AhoCorasick::new(texts).map_err(|cause| {
            Error::new(format!("too many names to search for: {cause}")).hint("select fewer images")
        })?;
        let by_path = images.iter().enumerate().map(|(number, image)| (*image, number)).collect();
        Ok(Self { tree, images, by_path, names, matcher, patterns, site: OnceLock::new(), find_site })
    }

    /// The mentions in a file, with the encoding that their ranges are in. `None` if there are none.
    pub(crate) fn scan(&self, page: &str, bytes: &[u8]) -> Option<(Encoding, Vec<Mention>)> {
        let encodings = Encoding::candidates(bytes);
        let mut best: Option<((usize, bool), Encoding, Vec<Mention>)> = None;
        for encoding in encodings {
            let text = encoding.decode(bytes);
            let mentions = if is_own_output(&text) { Vec::new() } else { self.mentions(page, &with_line_feeds(&text)) };
            let is_lossless = !mentions.is_empty() && encoding.encode(&text).is_some_and(|again| again == bytes);
            // A legacy code page is not marked. The one in which the most names show is right.
            let merit = (mentions.len(), is_lossless);
            if !mentions.is_empty() && best.as_ref().is_none_or(|(best, ..)| merit > *best) {
                best = Some((merit, encoding, mentions));
            }
        }
        let ((_, is_lossless), encoding, mut mentions) = best?;
        if !is_lossless {
            mentions.iter_mut().for_each(|mention| mention.meaning = Meaning::Unclear("its encoding is damaged"));
        }
        Some((encoding, mentions))
    }

    /// Searches a file that is too large to parse, piece by piece. Every name in it is unclear.
    pub(crate) fn skim(&self, stream: &mut dyn Read) -> io::Result<Vec<Mention>> {
        const OVERLAP: usize = 4096;
        let (mut piece, mut line, mut encoding) = (Vec::new(), 1, None);
        let mut first_lines: HashMap<usize, usize> = HashMap::new();
        while stream.take(4 << 20).read_to_end(&mut piece)? > 0 {
            if encoding.is_none() && text::is_binary(&piece) {
                break;
            }
            let encoding = *encoding.get_or_insert_with(|| {
                Encoding::candidates(&piece).into_iter().find(|e| !matches!(e, Encoding::Legacy(_)))
            });
            let folded = Folded::new(&encoding.unwrap_or(Encoding::Utf8).decode(&piece)).text;
            for found in self
                .matcher
                .find_overlapping_iter(&folded)
                .filter(|found| !folded[..found.start()].ends_with(continues_name))
            {
                let namesakes =
                    self.full_name(&folded, found.range()).map_or(&[][..], |(name, _)| self.tree.namesakes(name));
                for image in namesakes.iter().filter_map(|path| self.by_path.get(path)) {
                    first_lines.entry(*image).or_insert_with(|| line + newlines(&folded.as_bytes()[..found.start()]));
                }
            }
            line += newlines(piece.drain(..piece.len().saturating_sub(OVERLAP)).as_slice());
        }
        let meaning = Meaning::Unclear("the file is too large to parse");
        Ok(first_lines
            .into_iter()
            .map(|(image, line)| Mention { image, range: 0..0, line, meaning: meaning.clone() })
            .collect())
    }

    /// If an image's extension follows the stem at `stem`, the key of the name and where it ends.
    fn full_name(&self, folded: &str, stem: Range<usize>) -> Option<(&str, usize)> {
        let after_extension = |at: usize| {
            let rest = folded[at..].strip_prefix('.')?;
            Some(at + 1 + rest.bytes().take(12).take_while(u8::is_ascii_alphanumeric).count())
        };
        // An extension may have two parts.
        std::iter::successors(after_extension(stem.end), |end| after_extension(*end)).take(2).find_map(|end| {
            let after = &folded[end..];
            let goes_on = after
                .strip_prefix(['.', '-', '_'])
                .unwrap_or(after)
                .starts_with(|next: char| next.is_ascii_alphanumeric());
            self.names.get(&folded[stem.start..end]).filter(|_| !goes_on).map(|name| (name.as_str(), end))
        })
    }

    fn mentions(&self, page: &str, text: &str) -> Vec<Mention> {
        let (folded, format) = (Folded::new(text), self.tree.format_of(page));
        let zones = LazyCell::new(|| Zones::new(text, format));
        let in_source = |offset: usize| text.floor_char_boundary(folded.source(offset));
        let mut mentions = Vec::new();
        for found in self.matcher.find_overlapping_iter(&folded.text) {
            let before = &folded.text[..found.start()];
            let mut start = in_source(found.start());
            if before.strip_suffix('.').unwrap_or(before).ends_with(continues_name) {
                // Part of a longer name, unless a Windows separator was taken for an escape, or `\n` for a letter.
                if text[start..].starts_with('\\') {
                    start += 1;
                } else if !text[..start].ends_with("\\n") {
                    continue;
                }
            }
            let pattern = &self.patterns[found.pattern().as_usize()];
            let full_name = self.full_name(&folded.text, found.range());
            if full_name.is_none() && !stems::may_end_here(&folded.text[found.end()..]) {
                continue;
            }
            let range = start..in_source(full_name.map_or(found.end(), |(_, end)| end)).max(start);
            let around = Surroundings::new(text, &range, zones.at(start), format);
            if around.reading == Reading::Words {
                continue;
            }
            let written = &text[range.clone()];
            let judged = match full_name {
                Some((name, _)) => self.judge(page, &around, written, name),
                None => {
                    let reached = |numbers: &[usize], judge: stems::Judge| {
                        let reason = |number: &usize| {
                            Some((
                                *number,
                                Meaning::Unclear(judge(self.tree, page, &around, written, self.images[*number])?),
                            ))
                        };
                        numbers.iter().filter_map(reason).collect::<Vec<_>>()
                    };
                    let series = if stems::is_placeholder(around.right) { pattern.series_of.as_slice() } else { &[] };
                    [reached(&pattern.stem_of, stems::without_extension), reached(series, stems::computed)].concat()
                }
            };
            mentions.extend(judged.into_iter().map(|(image, meaning)| Mention {
                image,
                range: range.clone(),
                line: 0,
                meaning,
            }));
            if mentions.len() > PAGE_MENTIONS {
                return self.skim(&mut text.as_bytes()).unwrap_or_default();
            }
        }
        mentions.sort_by_key(|mention| (mention.range.start, mention.image));
        // `1.png` inside a link to `Frame 1.png` belongs to the longer name.
        mentions.dedup_by(|later, earlier| {
            matches!(earlier.meaning, Meaning::Link(_)) && later.range.start < earlier.range.end
        });
        let (mut line, mut counted) = (1, 0);
        for mention in &mut mentions {
            line += newlines(&text.as_bytes()[counted..mention.range.start]);
            (mention.line, counted) = (line, mention.range.start);
        }
        mentions
    }

    /// What a whole name means for each image that it may be a reference to.
    fn judge(&self, page: &str, around: &Surroundings<'_>, written: &str, name: &str) -> Vec<(usize, Meaning)> {
        let namesakes = self.tree.namesakes(name);
        let all = |paths: &[&str], meaning: Meaning| {
            paths.iter().filter_map(|path| Some((*self.by_path.get(path)?, meaning.clone()))).collect()
        };
        let unclear = |paths: &[&str], reason: &'static str| all(paths, Meaning::Unclear(reason));
        let loose = || {
            let word = around.word();
            match self.tree.resolve(page, word, name, Form::Literal) {
                _ if is_foreign(word) || self.ends_longer_name(around.left, written) => Vec::new(),
                Resolution::One(path, _) if word.contains('/') => unclear(&[path], UNPLACED),
                Resolution::Elsewhere => Vec::new(),
                _ => unclear(namesakes, UNPLACED),
            }
        };
        let Target { prefix, form, style, .. } = match around.reading {
            Reading::Words => return Vec::new(),
            Reading::Loose => return loose(),
            Reading::Path(target) => target,
        };
        let scheme = prefix.split_once(':').map(|(scheme, _)| scheme.to_ascii_lowercase());
        if prefix.starts_with("//") || matches!(scheme.as_deref(), Some("http" | "https")) {
            let site = self.site.get_or_init(self.find_site);
            let is_whole = prefix.ends_with(['/', '=']) || prefix.to_ascii_lowercase().ends_with("%2f");
            let served: Vec<&str> =
                namesakes.iter().copied().filter(|image| is_whole && site.may_serve(prefix, image)).collect();
            return unclear(&served, "an absolute URL may point at it");
        }
        if is_foreign(prefix) {
            return Vec::new();
        }
        if !(prefix.is_empty() || prefix.ends_with(['/', '\\', '}', '>'])) {
            let is_another_name =
                matches!(form, Form::Link | Form::Wiki) && !prefix.contains(['?', '=', ':', '%', '$']);
            return if is_another_name { Vec::new() } else { loose() };
        }
        let resolution = match self.tree.resolve(page, prefix.trim_start_matches("pathname://"), name, form) {
            // Files that differ only in case or spacing: the spelling picks one.
            Resolution::Several(files) if files.iter().all(|file| key(file) == key(files[0])) => {
                let spelled = percent_encoding::percent_decode_str(written).decode_utf8_lossy();
                files
                    .iter()
                    .find(|file| paths::name(file) == spelled)
                    .map_or(Resolution::Several(files.clone()), |file| Resolution::One(file, None))
            }
            other => other,
        };
        match resolution {
            // A program may put any folder before a bare name.
            Resolution::One(_, scope)
                if form == Form::Literal && prefix.len() <= 1 && (scope.is_some() || namesakes.len() > 1) =>
            {
                unclear(namesakes, UNPLACED)
            }
            Resolution::One(path, scope) => all(
                &[path],
                Meaning::Link(Link { prefix: prefix.to_owned(), spelling: written.to_owned(), style, scope }),
            ),
            Resolution::Several(files) => unclear(&files, "cannot tell which file of this name is meant"),
            Resolution::Unknown => unclear(namesakes, "the path leads to no file, so a build may map it to this one"),
            Resolution::Elsewhere => Vec::new(),
        }
    }

    /// Whether the words before a name make it another file's name, as in `Frame 1.png`.
    fn ends_longer_name(&self, left: &str, written: &str) -> bool {
        let starts =
            left.char_indices().rev().take(120).map(|(at, _)| at).filter(|at| !left[..*at].ends_with(continues_name));
        starts
            .into_iter()
            .any(|at| !self.tree.namesakes(&Folded::new(&format!("{}{written}", &left[at..])).text).is_empty())
    }
}

/// A path on somebody's disk, or an address that is no web address.
fn is_foreign(prefix: &str) -> bool {
    let has_drive = matches!(prefix.trim_start_matches('/').as_bytes(), [letter, b':', b'/' | b'\\' | b'%', ..] if letter.is_ascii_alphabetic());
    let schemes = [
        "file:",
        "attachment:",
        "cid:",
        "data:",
        "ftp:",
        "s3:",
        "gs:",
        "app:",
        "\\\\",
        "~/Desktop",
        "~/Downloads",
        "~/Pictures",
        "~/Library",
    ];
    has_drive || schemes.iter().any(|scheme| prefix.starts_with(scheme))
}

fn newlines(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', bytes).count()
}
