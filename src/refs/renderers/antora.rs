//! Antora. A page names a file by a resource id, which counts from one of its module's folders.

use super::github::GITHUB;
use super::{Project, Renderer};
use crate::base::paths;
use crate::base::pattern::patterns;

patterns! {
    /// `version@component:module:family$path`
    RESOURCE = r"^(?:[^@:$/]+@)?(?:([^:$/]+):)??(?:([^:$/]*):)?(?:([a-z]+)\$)?([^:$]+)$";
}

pub(super) const ANTORA: Renderer = Renderer {
    name: "Antora",
    project: Project::Site,
    is_root: |folder| folder.has("antora.yml"),
    publishes: |_, link| !paths::is_within(link.page, "modules") || is_in_a_family(link.image),
    ..GITHUB
};

fn is_in_a_family(image: &str) -> bool {
    let names: Vec<&str> = image.split('/').collect();
    matches!(names[..], ["modules", _, "images" | "attachments" | "assets", ..])
        && !names.iter().any(|name| name.starts_with(['_', '.']))
}

/// The path in a macro's `target` and the folder that it counts from, if the page is in a module. An id without a family
/// is of the `implied_family`.
pub(in crate::refs) fn resource<'t>(
    page: &str,
    target: &'t str,
    implied_family: Option<&str>,
) -> Option<(&'t str, String)> {
    let module = paths::ancestors(page).find(|folder| {
        ["pages", "partials", "examples"].contains(&paths::name(folder))
            && paths::name(paths::folder(paths::folder(folder))) == "modules"
    });
    let module = paths::folder(module?);
    let id = RESOURCE.captures(target)?;
    let family = id.get(3).map(|family| family.as_str()).or(implied_family)?;
    let named = id.get(2).map(|name| if name.is_empty() { "ROOT" } else { name.as_str() });
    let (path, module) =
        (id.get(4)?.as_str(), named.map_or_else(|| module.to_owned(), |name| paths::join(paths::folder(module), name)));
    // Another component may be anywhere, in this repository or not.
    let is_here = id.get(1).is_none() && !id[0].contains('@');
    is_here.then(|| (path, format!("{module}/{family}s")))
}
