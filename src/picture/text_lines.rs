//! From Tesseract's table of words to the lines that a reader sees.

/// The lines that are kept of a picture, the most prominent first.
const MOST_LINES: usize = 80;

/// A line of text in a picture, or a title that runs over a few lines.
#[derive(Clone, Debug)]
pub(crate) struct TextLine {
    /// Each with the confidence, from 0 to 100, that it was read right.
    pub(crate) words: Vec<(String, f32)>,
    /// The size of its type, where the picture's usual size is 1.
    pub(crate) size: f32,
    /// Where it starts from the top, and where its middle is from the left, from 0 to 1.
    pub(crate) top: f32,
    pub(crate) centre: f32,
}

impl TextLine {
    pub(crate) fn text(&self) -> String {
        self.words.iter().map(|(word, _)| word.as_str()).collect::<Vec<_>>().join(" ")
    }
}

/// Words and the box around them, in pixels.
struct TextBox {
    words: Vec<(String, f32)>,
    left: f32,
    top: f32,
    right: f32,
    bottom: f32,
    /// The height of one row of it.
    height: f32,
    /// The width of a letter.
    letter: f32,
    rows: usize,
}

impl TextBox {
    /// `None` unless the `row` is of level 5, which is that of a word.
    fn word(row: &[&str]) -> Option<Self> {
        let ["5", _, _, _, _, _, left, top, width, height, confidence, text] = *row else { return None };
        let [left, top, width, height, confidence] =
            [left, top, width, height, confidence].map(|cell| cell.parse::<f32>().ok());
        let (left, top, width, height) = (left?, top?, width?, height?);
        let letter = width / text.chars().count().max(1) as f32;
        let words = vec![(text.to_owned(), confidence?)];
        (!text.trim().is_empty()).then_some(Self {
            words,
            left,
            top,
            right: left + width,
            bottom: top + height,
            height,
            letter,
            rows: 1,
        })
    }

    fn size(&self) -> f32 {
        (self.height * self.letter).sqrt()
    }

    fn letters(&self) -> f32 {
        self.words.iter().map(|(word, _)| word.chars().count() as f32).sum()
    }

    fn absorb(&mut self, other: Self) {
        let share = other.letters() / (self.letters() + other.letters());
        self.letter += share * (other.letter - self.letter);
        self.height += share * (other.height - self.height);
        (self.left, self.top) = (self.left.min(other.left), self.top.min(other.top));
        (self.right, self.bottom) = (self.right.max(other.right), self.bottom.max(other.bottom));
        self.words.extend(other.words);
    }

    /// Whether `next` goes on in the same row. A figure's number is often set far apart from its caption.
    fn is_continued_by(&self, next: &Self) -> bool {
        let is_number = self.words.len() == 2 && self.words[0].0.starts_with("Fig");
        let widest_gap = self.letter.max(next.letter) * if is_number { 8.0 } else { 1.8 };
        let overlap = self.bottom.min(next.bottom) - self.top.max(next.top);
        overlap > 0.5 * self.height.min(next.height) && (-self.letter..widest_gap).contains(&(next.left - self.right))
    }

    /// Whether `next` is the next row of the same short title or label.
    fn wraps_to(&self, next: &Self) -> bool {
        let is_aligned =
            (self.left - next.left).abs().min((self.left + self.right - next.left - next.right).abs() / 2.0)
                < self.letter;
        let is_alike = (0.8..1.25).contains(&(self.letter / next.letter));
        // Rows of a menu are as close as those of a title, but do not start in lower case.
        let widest_gap = if next.words[0].0.starts_with(char::is_lowercase) { 1.2 } else { 0.65 };
        let is_close = (0.0..widest_gap * self.height.max(next.height)).contains(&(next.top - self.bottom));
        is_aligned && is_alike && is_close && self.rows < 4 && self.words.len() + next.words.len() <= 10
    }
}

/// The lines in Tesseract's `table`, the most prominent first.
pub(crate) fn lines(table: &str) -> Vec<TextLine> {
    let rows: Vec<Vec<&str>> = table.lines().map(|row| row.split('\t').collect()).collect();
    // The row of level 1 is the whole picture, with its width in column 8 and its height in column 9.
    let page = rows.iter().find(|row| row[0] == "1");
    let side = |column: usize| page.and_then(|page| page.get(column)?.parse::<f32>().ok()).unwrap_or(1.0);
    let boxes = join(rows.iter().filter_map(|row| TextBox::word(row)), TextBox::is_continued_by, 0);
    let is_text = |row: &TextBox| {
        row.words
            .iter()
            .any(|(word, confidence)| *confidence > 50.0 && word.chars().filter(|one| one.is_alphabetic()).count() > 2)
    };
    let boxes = join(boxes.into_iter().filter(is_text), TextBox::wraps_to, 1);
    let mut sizes: Vec<f32> = boxes.iter().map(TextBox::size).collect();
    sizes.sort_by(f32::total_cmp);
    let usual = sizes.get(sizes.len().saturating_sub(1) / 2).map_or(1.0, |size| size.max(1.0));
    let line = |text_box: TextBox| TextLine {
        size: text_box.size() / usual,
        top: text_box.top / side(9),
        centre: (text_box.left + text_box.right) / 2.0 / side(8),
        words: text_box.words,
    };
    let mut lines: Vec<TextLine> = boxes.into_iter().map(line).collect();
    let prominence = |line: &TextLine| line.size * (1.0 - 0.4 * line.top);
    lines.sort_by(|a, b| prominence(b).total_cmp(&prominence(a)));
    lines.truncate(MOST_LINES);
    lines
}

/// Adds each box to one of the last few that it `belongs` to, which then has `new_rows` more rows.
fn join(
    boxes: impl Iterator<Item = TextBox>,
    belongs: fn(&TextBox, &TextBox) -> bool,
    new_rows: usize,
) -> Vec<TextBox> {
    let mut joined: Vec<TextBox> = Vec::new();
    for next in boxes {
        match joined.iter_mut().rev().take(8).find(|earlier| belongs(earlier, &next)) {
            Some(earlier) => {
                earlier.rows += new_rows;
                earlier.absorb(next);
            }
            None => joined.push(next),
        }
    }
    joined
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_wrapped_title_and_a_caption_with_its_number_are_one_line_each() {
        let words = [
            ("Shared", 100, 10, 20),
            ("memory", 100, 50, 20),
            ("left", 0, 200, 10),
            ("right", 400, 200, 10),
            ("Figure", 0, 400, 10),
            ("4.8", 68, 400, 10),
            ("Threads", 150, 400, 10),
        ];
        let row = |(text, left, top, letter): (&str, usize, usize, usize)| {
            format!("5\t1\t1\t1\t1\t1\t{left}\t{top}\t{}\t{}\t95\t{text}\n", letter * text.len(), letter * 3 / 2)
        };
        let table = format!("1\t1\t0\t0\t0\t0\t0\t0\t500\t500\t-1\t\n{}", words.map(row).concat());
        assert_eq!(
            super::lines(&table).iter().map(super::TextLine::text).collect::<Vec<_>>(),
            ["Shared memory", "left", "right", "Figure 4.8 Threads"]
        );
    }
}
