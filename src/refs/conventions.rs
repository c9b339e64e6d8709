//! Names that a platform or a symbolic link fixes, though no text mentions them.

use super::ad_blockers;
use super::renderers::{FolderContents, RENDERERS};
use super::resolve::Tree;
use crate::base::paths::starting_with;
use crate::base::{RepoPath, paths};

const WEB_ICONS: [&str; 7] =
    ["favicon", "apple-touch-icon", "apple-icon", "android-chrome", "mstile", "safari-pinned-tab", "web-app-manifest"];
const SNAPSHOT_FOLDERS: [&str; 9] = [
    "snapshots",
    "__snapshots__",
    "__image_snapshots__",
    "__screenshots__",
    "goldens",
    "golden",
    "baseline",
    "baseline_images",
    "bitmaps_reference",
];
const ROUTE_IMAGES: [&str; 3] = ["icon", "opengraph-image", "twitter-image"];

/// What themes and stores call the pictures that a project may supply.
const USUAL_NAMES: &str = "logo icon avatar author profile banner header hero cover background bg default placeholder og \
    social share card touch 404 pluginicon splash pack";

/// Why an image's name is fixed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum FixedName {
    /// By a platform, for this reason.
    Convention(&'static str),
    /// This symbolic link points at it.
    Symlink(String),
}

/// An image's path in the parts that a [`PlatformRule`] looks at.
struct ImageLocation<'p> {
    /// All files of the workspace, sorted.
    files: &'p [RepoPath],
    folder: &'p str,
    /// In lower case.
    stem: String,
    /// The names in `folder`, in lower case.
    folders: Vec<String>,
}

impl ImageLocation<'_> {
    fn is_below(&self, test: impl Fn(&str) -> bool) -> bool {
        self.folders.iter().any(|folder| test(folder))
    }

    fn is_beside(&self, start: &str) -> bool {
        !starting_with(self.files, &paths::join(self.folder, start)).is_empty()
    }

    /// Whether a file of this name is `levels` folders above.
    fn is_under(&self, levels: usize, name: &str) -> bool {
        paths::ancestors(self.folder)
            .nth(levels - 1)
            .is_some_and(|above| paths::is_among(self.files, &paths::join(above, name)))
    }
}

/// Why a platform fixes a name, and the test for the images whose names it fixes.
type PlatformRule = (&'static str, fn(&ImageLocation<'_>) -> bool);

const CONVENTIONS: &[PlatformRule] = &[
    ("browsers ask for favicons and touch icons by name", |image| {
        // `favicon-settings-page` is a picture about one.
        let is_variant = |word: &str| {
            word.len() < 3 || word.contains(char::is_numeric) || ["precomposed", "dark", "light"].contains(&word)
        };
        WEB_ICONS
            .iter()
            .filter_map(|icon| image.stem.strip_prefix(icon))
            .any(|rest| rest.split(['-', '_']).all(is_variant))
    }),
    ("Android resources are reached by name", |image| {
        let is_resource = |pair: &[String]| {
            pair[0].starts_with("res") && matches!(pair[1].split('-').next(), Some("drawable" | "mipmap" | "raw"))
        };
        image.folders.windows(2).any(is_resource) || image.stem.ends_with(".9")
    }),
    ("Xcode asset catalogues fix their names", |image| {
        image.is_below(|folder| paths::has_extension(folder, "xcassets imageset appiconset iconset docc"))
    }),
    ("test snapshots are reached by name", |image| {
        image.is_below(|folder| SNAPSHOT_FOLDERS.contains(&folder) || folder.ends_with("-snapshots"))
    }),
    ("store listings fix their names", |image| {
        image.is_below(|folder| matches!(folder, "fastlane" | ".wordpress-org"))
    }),
    ("Next.js finds route images by name", |image| {
        ROUTE_IMAGES.contains(&image.stem.trim_end_matches(|character: char| character.is_ascii_digit()))
            && image.is_below(|folder| folder == "app")
    }),
    ("a theme's preview has a fixed name", |image| {
        ["screenshot", "tn"].contains(&image.stem.as_str())
            && (image.is_beside("style.css") || image.is_under(1, "theme.toml"))
    }),
    ("pkgdown finds a package's logo by name", |image| {
        image.stem == "logo"
            && (image.is_beside("DESCRIPTION")
                || (image.folder.ends_with("man/figures") && image.is_under(2, "DESCRIPTION")))
    }),
];

impl FixedName {
    /// The symbolic link that depends on the name.
    pub(crate) fn symlink(&self) -> Option<&str> {
        match self {
            Self::Convention(_) => None,
            Self::Symlink(file) => Some(file),
        }
    }
}

/// What fixes the image's name, if anything does.
pub(crate) fn fixed_name(image: &str, tree: &Tree<'_>) -> Option<FixedName> {
    let symlink = tree.symlinks.leading_to(image).first().map(|link| FixedName::Symlink((*link).to_owned()));
    symlink.or_else(|| convention(image, tree.files).map(FixedName::Convention))
}

/// Whether something outside the repository may show the image by its name alone. Many themes show `static/images/logo.png`
/// if there is one, and many stores the `icon.png` beside a manifest.
pub(crate) fn may_be_asked_for_by_name(image: &str, tree: &Tree<'_>) -> bool {
    let is_usual = |word: &str| {
        ["image", "site", "dark", "light"].contains(&word) || USUAL_NAMES.split_whitespace().any(|usual| usual == word)
    };
    let stem = paths::stem(image).to_lowercase();
    let folder = FolderContents::new(paths::folder(image), tree.files, &|_| false);
    let is_for_packaging = folder.has_any(&["config.", "manifest.", "package.json", "plugin.", "addon.", "pack."])
        || ["build", "META-INF", "description", "resources", ".github"].contains(&paths::name(folder.path));
    stem != "image" && stem.split(['-', '_', '.']).all(is_usual) && (is_for_packaging || tree.has_theme(image))
}

/// Why an image had better not be given this path among the sorted `files`: a platform would act on its name.
pub(crate) fn meaning_of_new_name(image: &str, files: &[RepoPath]) -> Option<&'static str> {
    let is_hidden = ad_blockers::hide(&paths::stem(image).to_lowercase());
    // A platform's rule wins, since it says more about this very file.
    convention(image, files).or(is_hidden.then_some("ad blockers hide pictures with such a name"))
}

/// Why a platform or a renderer finds `image` by its name, if one does.
fn convention(image: &str, files: &[RepoPath]) -> Option<&'static str> {
    let folder = paths::folder(image);
    let folders = folder.split('/').map(str::to_lowercase).collect();
    let location = ImageLocation { files, folder, stem: paths::stem(image).to_lowercase(), folders };
    let by_platform = CONVENTIONS.iter().find(|(_, applies)| applies(&location)).map(|(reason, _)| *reason);
    let folder = FolderContents::new(folder, files, &|_| false);
    by_platform.or_else(|| RENDERERS.iter().find_map(|renderer| (renderer.meaning)(folder, &location.stem)))
}
