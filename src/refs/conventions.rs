//! Names that a platform or another file fixes, though no text mentions them.

use super::renderers::RENDERERS;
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

/// Why an image's name is fixed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fixed {
    /// By a platform, for this reason.
    Convention(&'static str),
    /// This symbolic link points at it.
    Symlink(String),
    /// It forms a `@2x` set with this file.
    Scaled(String),
    /// This file describes it.
    Sidecar(String),
}

/// What the conventions look at.
struct Place<'p, 't> {
    tree: &'p Tree<'t>,
    folder: &'p str,
    /// In lower case, like the next.
    stem: String,
    folders: Vec<String>,
}

impl Place<'_, '_> {
    fn is_below(&self, test: impl Fn(&str) -> bool) -> bool {
        self.folders.iter().any(|folder| test(folder))
    }

    fn is_beside(&self, start: &str) -> bool {
        !starting_with(self.tree.files, &paths::join(self.folder, start)).is_empty()
    }

    /// Whether a file of this name is `levels` folders above.
    fn is_under(&self, levels: usize, name: &str) -> bool {
        paths::ancestors(self.folder).nth(levels - 1).is_some_and(|above| self.tree.has(&paths::join(above, name)))
    }
}

/// A reason, and where it applies.
type Convention = (&'static str, fn(&Place<'_, '_>) -> bool);

const CONVENTIONS: &[Convention] = &[
    ("browsers ask for favicons and touch icons by name", |place| {
        WEB_ICONS.iter().any(|icon| place.stem.starts_with(icon))
    }),
    ("Android resources are reached by name", |place| {
        let is_resource = |pair: &[String]| {
            pair[0].starts_with("res") && matches!(pair[1].split('-').next(), Some("drawable" | "mipmap" | "raw"))
        };
        place.folders.windows(2).any(is_resource) || place.stem.ends_with(".9")
    }),
    ("Xcode asset catalogues fix their names", |place| {
        place.is_below(|folder| paths::has_extension(folder, "xcassets imageset appiconset iconset docc"))
    }),
    ("test snapshots are reached by name", |place| {
        place.is_below(|folder| SNAPSHOT_FOLDERS.contains(&folder) || folder.ends_with("-snapshots"))
    }),
    ("store listings fix their names", |place| {
        place.is_below(|folder| matches!(folder, "fastlane" | ".wordpress-org"))
    }),
    ("Next.js finds route images by name", |place| {
        ROUTE_IMAGES.contains(&place.stem.trim_end_matches(|character: char| character.is_ascii_digit()))
            && place.is_below(|folder| folder == "app")
    }),
    ("a theme's preview has a fixed name", |place| {
        ["screenshot", "tn"].contains(&place.stem.as_str())
            && (place.is_beside("style.css") || place.is_under(1, "theme.toml"))
    }),
    ("pkgdown finds a package's logo by name", |place| {
        place.stem == "logo"
            && (place.is_beside("DESCRIPTION")
                || (place.folder.ends_with("man/figures") && place.is_under(2, "DESCRIPTION")))
    }),
    ("@2x images are reached through their base name", |place| {
        // Screenshot tools add the scale to a dated name, and such a file belongs to no set.
        let base = without_scale(&place.stem);
        (base != place.stem && base.bytes().filter(u8::is_ascii_digit).count() < 8) || place.folder.ends_with(".0x")
    }),
];

impl Fixed {
    /// The other file that depends on the name.
    pub(crate) fn companion(&self) -> Option<&str> {
        match self {
            Self::Convention(_) => None,
            Self::Symlink(file) | Self::Scaled(file) | Self::Sidecar(file) => Some(file),
        }
    }
}

/// What fixes the image's name, if anything does.
pub(crate) fn fixed_name(image: &str, tree: &Tree<'_>) -> Option<Fixed> {
    let folder = paths::folder(image);
    let place = Place {
        tree,
        folder,
        stem: paths::stem(image).to_lowercase(),
        folders: folder.split('/').map(str::to_lowercase).collect(),
    };
    let convention =
        || CONVENTIONS.iter().find(|(_, applies)| applies(&place)).map(|(reason, _)| Fixed::Convention(reason));
    let by_renderer =
        || tree.look_at(folder, |folder| RENDERERS.iter().find_map(|renderer| (renderer.meaning)(folder, &place.stem)));
    companion(image, tree).or_else(convention).or_else(|| by_renderer().map(Fixed::Convention))
}

/// Another file that depends on the image's name, whether or not anything references it.
fn companion(image: &str, tree: &Tree<'_>) -> Option<Fixed> {
    let (folder, name, stem) = (paths::folder(image), paths::name(image), paths::stem(image));
    if let Some(link) = tree.symlinks.leading_to(image).first() {
        return Some(Fixed::Symlink((*link).to_owned()));
    }
    let beside = |start: String| {
        starting_with(tree.files, &paths::join(folder, &start)).iter().filter(|path| path.as_str() != image)
    };
    let base = without_scale(stem);
    let scaled = beside(format!("{base}@")).find(|path| without_scale(paths::stem(path)) == base);
    let unscaled = beside(format!("{base}.")).find(|_| base != stem);
    let flutter = || ["2.0x", "3.0x"].iter().find_map(|scale| beside(format!("{scale}/{name}")).next());
    let is_sidecar = |path: &&RepoPath| {
        paths::stem(path) == name || (paths::stem(path) == stem && paths::has_extension(path, "xmp aae"))
    };
    let set = scaled.or(unscaled).or_else(flutter).map(|other| Fixed::Scaled(other.to_string()));
    set.or_else(|| beside(format!("{stem}.")).find(is_sidecar).map(|other| Fixed::Sidecar(other.to_string())))
}

/// `icon` for `icon@2x`.
fn without_scale(stem: &str) -> &str {
    let is_scale = |scale: &str| scale.split_once('x').is_some_and(|(factor, _)| factor.parse::<f32>().is_ok());
    stem.rsplit_once('@').filter(|(_, scale)| is_scale(scale)).map_or(stem, |(base, _)| base)
}
