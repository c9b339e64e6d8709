//! How each syntax writes a description so that it reads back the same.
//!
//! A description has no sign that could end its place, so most take it as it is.

#[derive(Clone, Copy, Debug)]
pub(super) enum Spelling {
    Plain,
    /// For HTML that does not say which encoding it has.
    Ascii,
    /// A value in a macro's list. Within a line, Asciidoctor formats that before it sees the macro.
    AsciiDoc,
    /// MyST reads a directive's options as YAML.
    Yaml,
}

impl Spelling {
    pub(super) fn spell(self, text: &str) -> String {
        let mut spelled = String::new();
        for (at, character) in text.char_indices() {
            if !self.escapes(character, &text[at + character.len_utf8()..]) {
                spelled.push(character);
            } else {
                spelled.push_str(&format!("&#{};", u32::from(character)));
            }
        }
        let starts_plainly = text.starts_with(char::is_alphabetic);
        let needs_quotes = match self {
            Self::AsciiDoc => !starts_plainly || spelled.contains([',', '=']),
            Self::Yaml => !starts_plainly || text.contains([':', '#']),
            _ => false,
        };
        if needs_quotes { format!("\"{spelled}\"") } else { spelled }
    }

    /// Whether a `character` with this text `after` it is written as a character reference.
    fn escapes(self, character: char, after: &str) -> bool {
        match (self, character) {
            (Self::AsciiDoc, '#' | '+' | '@') => true,
            (Self::Ascii, _) => !character.is_ascii(),
            (Self::AsciiDoc, '(') => ["C)", "R)", "TM)"].iter().any(|symbol| after.starts_with(symbol)),
            _ => false,
        }
    }
}
