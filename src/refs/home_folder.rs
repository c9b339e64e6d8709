//! The part of a repository that an image belongs to: a site, a version, a language, a package or a page's bundle.
//!
//! Each such part may be published, copied or deleted alone, so it has to keep its own copy of a picture.

use super::resolve::Tree;
use super::version_marks;
use crate::base::paths;
use crate::base::pattern::patterns;

/// Files that make their folder a package, a theme or a site of its own.
const MANIFESTS: [&str; 23] = [
    "package.json",
    "Cargo.toml",
    "pyproject.toml",
    "setup.py",
    "__init__.py",
    "go.mod",
    "pom.xml",
    "build.gradle",
    "build.gradle.kts",
    "composer.json",
    "pubspec.yaml",
    "DESCRIPTION",
    "Chart.yaml",
    "manifest.json",
    "theme.toml",
    "Package.swift",
    "CMakeLists.txt",
    "Gemfile",
    "index.html",
    "CNAME",
    ".nojekyll",
    "mint.json",
    "docs.json",
];
/// Each folder directly in one of these is a part of its own.
const COLLECTIONS: [&str; 16] = [
    "packages",
    "apps",
    "crates",
    "libs",
    "services",
    "plugins",
    "extensions",
    "themes",
    "modules",
    "examples",
    "samples",
    "templates",
    "vendor",
    "third_party",
    "versions",
    "versioned_docs",
];

patterns! {
    /// A year is no version.
    VERSION = concat!(
        r"^(?i-u:(?:v|version|release)[-_ ]?[0-9][-_.a-z0-9]*|[0-9]+(?:\.(?:[0-9]+|x))+",
        r"|latest|stable|next|dev|main|master|current|nightly|legacy|archived?|tests?|fixtures|static|public)$"
    );
}

/// The folder of the innermost such part around `image`.
pub(crate) fn home_of<'p>(image: &'p str, tree: &Tree<'_>) -> &'p str {
    let is_home = |folder: &&str| {
        let name = paths::name(folder);
        let is_package = MANIFESTS.iter().any(|manifest| tree.has(&paths::join(folder, manifest)))
            || paths::starting_with(tree.files, &format!("{folder}/{name}."))
                .iter()
                .any(|file| paths::has_extension(file, "csproj gemspec"));
        let is_bundle = tree.is_bundle(folder) && tree.may_be_readdressed(image);
        // Hexo publishes `_posts/trip/` wherever its settings put `_posts/trip.md`, so no path leads from one to another.
        let is_of_a_post = paths::ancestors(folder).any(|above| ["_posts", "_drafts"].contains(&paths::name(above)))
            && ["md", "markdown", "html"].iter().any(|extension| tree.has(&format!("{folder}.{extension}")));
        VERSION.is_match(name)
            || version_marks::is_version(name)
            || COLLECTIONS.contains(&paths::name(paths::folder(folder)))
            || (name.starts_with(['.', '_']) && name != ".gitbook")
            || is_package
            || is_bundle
            || is_of_a_post
            || tree.is_root_of_a_part(folder)
    };
    paths::ancestors(image).find(is_home).unwrap_or_default()
}
