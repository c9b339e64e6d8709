//! Names that a platform or another file fixes, though no text mentions them.

use super::Tree;
use crate::base::paths;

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
const BUNDLE_IMAGES: [&str; 4] = ["feature", "cover", "thumb", "background"];
const ROUTE_IMAGES: [&str; 3] = ["icon", "opengraph-image", "twitter-image"];

/// The convention that fixes the image's name, if one does.
pub(crate) fn fixed_name(image: &str, tree: &Tree<'_>) -> Option<String> {
    let (folder, stem) = (paths::folder(image), paths::stem(image).to_lowercase());
    let folders: Vec<String> = folder.split('/').map(str::to_lowercase).collect();
    let is_below = |test: &dyn Fn(&str) -> bool| folders.iter().any(|folder| test(folder));
    let is_beside = |name: &str| starting_with(tree, &paths::join(folder, name)).next().is_some();
    let is_android = folders.windows(2).any(|pair| {
        pair[0].starts_with("res")
            && ["drawable", "mipmap", "raw"].iter().any(|kind| pair[1].split('-').next() == Some(kind))
    });
    let is_bundle = || (is_beside("index.") || is_beside("_index.")) && is_below(&|folder| folder == "content");
    let convention = match stem.as_str() {
        _ if WEB_ICONS.iter().any(|icon| stem.starts_with(icon)) => "browsers ask for favicons and touch icons by name",
        _ if is_android || stem.ends_with(".9") => "Android resources are reached by name",
        _ if is_below(&|folder| paths::has_extension(folder, "xcassets imageset appiconset iconset docc")) => {
            "Xcode asset catalogues fix their names"
        }
        _ if is_below(&|folder| SNAPSHOT_FOLDERS.contains(&folder) || folder.ends_with("-snapshots")) => {
            "test snapshots are reached by name"
        }
        _ if is_below(&|folder| matches!(folder, "fastlane" | ".wordpress-org")) => "store listings fix their names",
        _ if BUNDLE_IMAGES.iter().any(|word| stem.contains(word)) && is_bundle() => {
            "Hugo themes find bundle images by name"
        }
        _ if ROUTE_IMAGES.contains(&stem.trim_end_matches(|c: char| c.is_ascii_digit()))
            && is_below(&|folder| folder == "app") =>
        {
            "Next.js finds route images by name"
        }
        "screenshot" | "tn" if is_beside("style.css") || is_beside("../theme.toml") => {
            "a theme's preview has a fixed name"
        }
        _ => return companion(image, tree),
    };
    Some(convention.to_owned())
}

/// Another file that depends on the image's name.
fn companion(image: &str, tree: &Tree<'_>) -> Option<String> {
    let (folder, name, stem) = (paths::folder(image), paths::name(image), paths::stem(image));
    let leads_here = |(link, target): &(&String, &String)| {
        paths::name(target) == name
            && tree.follow(paths::folder(link), std::iter::once(paths::name(link))).is_some_and(|path| path == image)
    };
    if let Some((link, _)) = tree.symlinks.iter().filter(leads_here).min() {
        return Some(format!("the symbolic link {link} points at it"));
    }
    let beside = |start: String| {
        starting_with(tree, &paths::join(folder, &start)).filter(|path| *path != image).collect::<Vec<_>>()
    };
    let base = without_scale(stem);
    let scaled = beside(format!("{base}@")).into_iter().find(|path| without_scale(paths::stem(path)) == base);
    let unscaled = (base != stem).then(|| beside(format!("{base}.")).into_iter().next()).flatten();
    let flutter = || ["2.0x", "3.0x"].iter().find_map(|scale| beside(format!("{scale}/{name}")).into_iter().next());
    if let Some(other) = scaled.or(unscaled).or_else(flutter) {
        return Some(format!("it forms a @2x set with {other}"));
    }
    // Screenshot tools add the scale to a dated name, and such a file belongs to no set.
    if (base != stem && base.bytes().filter(u8::is_ascii_digit).count() < 8) || paths::name(folder).ends_with(".0x") {
        return Some("@2x images are reached through their base name".to_owned());
    }
    let is_sidecar = |path: &&str| paths::stem(path) == name || paths::has_extension(path, "xmp aae");
    beside(format!("{stem}.")).into_iter().find(is_sidecar).map(|sidecar| format!("{sidecar} belongs to it by name"))
}

/// `icon` for `icon@2x`.
fn without_scale(stem: &str) -> &str {
    let is_scale = |scale: &str| scale.split_once('x').is_some_and(|(factor, _)| factor.parse::<f32>().is_ok());
    stem.rsplit_once('@').filter(|(_, scale)| is_scale(scale)).map_or(stem, |(base, _)| base)
}

fn starting_with<'t>(tree: &Tree<'t>, start: &str) -> impl Iterator<Item = &'t str> + use<'t> {
    let start = tree.follow("", start.split('/')).filter(|_| start.contains("../")).unwrap_or_else(|| start.to_owned());
    let first = tree.files.partition_point(|path| *path < start);
    tree.files[first..].iter().map(String::as_str).take_while(move |path| path.starts_with(&start))
}
