//! Antora. A page names a file by a resource id, which counts from one of its module's folders.

use super::github::GITHUB;
use super::{Project, Renderer};
use crate::base::paths;
use crate::base::pattern::patterns;
use crate::refs::syntax::ImageBase;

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
) -> Option<(&'t str, ImageBase)> {
    module_of(page)?;
    let id = RESOURCE.captures(target)?;
    let family = id.get(3).map(|family| family.as_str()).or(implied_family)?.to_owned();
    let module = id.get(2).map(|name| if name.is_empty() { "ROOT" } else { name.as_str() }.to_owned());
    // Another component may be anywhere, in this repository or not.
    let is_here = id.get(1).is_none() && !id[0].contains('@');
    is_here.then_some((id.get(4)?.as_str(), ImageBase::InModule { module, family }))
}

/// The folder that the paths of `page` count from, if its `bases` are a module's.
pub(in crate::refs) fn folder(page: &str, bases: &[ImageBase]) -> Option<String> {
    let [ImageBase::InModule { module, family }] = bases else { return None };
    let own = module_of(page)?;
    let module = module.as_ref().map_or_else(|| own.to_owned(), |name| paths::join(paths::folder(own), name));
    Some(format!("{module}/{family}s"))
}

fn module_of(page: &str) -> Option<&str> {
    let is_family = |folder: &&str| {
        ["pages", "partials", "examples"].contains(&paths::name(folder))
            && paths::name(paths::folder(paths::folder(folder))) == "modules"
    };
    paths::ancestors(page).find(is_family).map(paths::folder)
}
