//! The names of entry files: `<sha256>__<provider>__<model>__v<rubric>.json`.

use crate::base::paths;
use crate::naming::rubric;

/// The folders of entries: verdicts and alt text, names, and the Python tool's own layout, which is only read.
pub(super) const TIERS: [&str; 3] = ["cache/analysis", "cache/names", "cache/unified"];
const PROVIDERS: [&str; 5] = ["ollama", "openai", "command", "builtin", "user"];

/// After a model's name, it marks the names that the builtin namer gave with that model as its witness.
const WITNESS: &str = "+witness";

/// Who gave an answer, spelled as in a file name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Author {
    pub(crate) provider: String,
    pub(crate) model: String,
}

impl Author {
    pub(crate) fn new(provider: &str, model: &str) -> Self {
        Self { provider: provider.to_owned(), model: portable(&model[..model.floor_char_boundary(150)]) }
    }

    pub(crate) fn builtin() -> Self {
        Self::new("builtin", "builtin")
    }

    /// A person's own choices.
    pub(crate) fn user() -> Self {
        Self::new("user", "choice")
    }

    /// `cache forget`, which rejects the name that an image bears so that it gets another.
    pub(super) fn forget() -> Self {
        Self::new("user", "forget")
    }

    /// The builtin namer with this model as its witness.
    pub(crate) fn as_witness(&self) -> Self {
        Self { provider: self.provider.clone(), model: format!("{}{WITNESS}", self.model) }
    }

    pub(crate) fn is_witness(&self) -> bool {
        self.model.ends_with(WITNESS)
    }

    /// Whether the builtin namer ranked its names, so that a large model can improve them.
    pub(crate) fn is_upgradable(&self) -> bool {
        *self == Self::builtin() || self.is_witness()
    }

    pub(crate) fn is_model(&self) -> bool {
        self.provider != "builtin" && !self.is_person()
    }

    pub(super) fn is_person(&self) -> bool {
        self.provider == "user"
    }
}

/// `text` as Windows can have it in a file name.
pub(super) fn portable(text: &str) -> String {
    text.replace(paths::is_forbidden, "_")
}

/// What the name of an entry file tells.
pub(crate) struct EntryName {
    pub(crate) sha256: String,
    /// The Python tool puts the judged file name after the hash.
    pub(super) judged_name: Option<String>,
    pub(crate) author: Author,
    /// Whether it is for today's rubric.
    pub(super) is_current: bool,
}

impl EntryName {
    /// The path, relative to the store, of what `author` has said of these bytes. `tier` is `analysis` or `names`.
    pub(super) fn file(tier: &str, sha256: &str, author: &Author) -> String {
        format!("cache/{tier}/{sha256}{}", Self::ending(author))
    }

    /// Whether `file`, which has this name, is where this program would write the entry.
    pub(super) fn is_own_layout(&self, file: &str) -> bool {
        ["analysis", "names"].iter().any(|tier| file == Self::file(tier, &self.sha256, &self.author))
    }

    /// What the names of all of an author's files end with.
    pub(super) fn ending(author: &Author) -> String {
        format!("__{}__{}__{}.json", author.provider, author.model, rubric::VERSION)
    }

    pub(super) fn parse(file: &str) -> Option<Self> {
        let (rest, version) = paths::stem(file).rsplit_once("__")?;
        let (sha256, rest) =
            rest.split_at_checked(64).filter(|(hash, _)| hash.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
        // File names and model names may hold `__` themselves.
        let known = PROVIDERS.iter().filter_map(|provider| rest.rfind(&format!("__{provider}__"))).max();
        let (name, author) = rest.split_at(known.or_else(|| rest.rsplit_once("__")?.0.rfind("__"))?);
        let (provider, model) = author.strip_prefix("__")?.split_once("__")?;
        let judged_name = name.strip_prefix("__").map(str::to_owned);
        Some(Self {
            sha256: sha256.to_owned(),
            judged_name,
            author: Author::new(provider, model),
            is_current: version == rubric::VERSION,
        })
    }
}
