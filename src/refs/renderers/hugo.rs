//! Hugo, and Zola, which lays a site out in the same way. A page's folder is published with it if the page is its `index.md`.

use super::github::GITHUB;
use super::{FolderContents, Layout, Listing, ListingScope, Project, Renderer, ResolvedLink, settings};
use crate::base::paths;
use crate::base::pattern::patterns;
use crate::refs::format::{is_index_page, is_template};

patterns! {
    /// A template asks for many of a bundle's files, or of the site's. Zola calls them assets.
    RESOURCES = r#"resources\.ByType|\.Resources\.(?:ByType|Match) *[^ )}]*(?:\)\.GetMatch)?|range[^}]*\.Resources *-?\}\}|(?:page|section)\.assets"#;
    /// A page asks its theme for them.
    GALLERY = r#"(?m)(?:\{\{[<%] *|^(?:layout|type) *[:=] *["']?)[A-Za-z/_-]*(?:[Gg]aller|album|carousel|slide|photos)[a-z]*"#;
}

const SETTINGS: &[&str] = &["hugo.toml", "hugo.yaml", "hugo.yml", "hugo.json", "config.toml", "config/_default/"];

pub(super) const HUGO: Renderer = Renderer {
    name: "Hugo",
    project: Project::Site,
    is_root,
    settings: SETTINGS,
    address_keys: &["baseurl", "base_url"],
    layout,
    publishes,
    is_extended,
    listing,
    renames_folders: true,
    keeps_markdown_links: true,
    prefers_page_folder: true,
    swaps_translations: true,
    meaning,
    folder_settings: &["staticdir", "contentdir", "assetdir"],
    ..GITHUB
};

fn is_root(folder: FolderContents<'_>) -> bool {
    // Many programs have a `config.yaml`.
    let has_older_settings = folder.has_any(&["config.yaml", "config.yml"])
        && folder.has("content/")
        && folder.has_any(&["layouts/", "themes/", "archetypes/"]);
    has_older_settings || (folder.has_any(SETTINGS) && !folder.path.ends_with("config/_default"))
}

fn layout(text: &str) -> Layout {
    let source = settings::folder(text, "contentDir", "content");
    // Each language may have a folder of its own, such as `content/en`.
    let has_language_folders = source.starts_with("content/");
    let source = if has_language_folders { "content".to_owned() } else { source };
    let mut copied = settings::values(text, "staticDir");
    if copied.is_empty() {
        copied.push("static");
    }
    let own = [copied, vec![source.as_str(), "assets"]].concat();
    let of_themes = settings::values(text, "theme").into_iter().map(|theme| format!("themes/{theme}/static"));
    let served: Vec<String> = own.into_iter().map(str::to_owned).chain(of_themes).collect();
    let has_directory_urls = !settings::is_set_to(text, "uglyURLs", "true");
    let has_address_patterns = has_language_folders
        || text.to_ascii_lowercase().contains("permalinks")
        || settings::is_set_to(text, "defaultContentLanguageInSubdir", "true");
    Layout { has_directory_urls, has_address_patterns, source: source.clone(), ..Layout::serving(served) }
}

/// A theme or a render hook may read a link from the page's file, and a site in several languages has such a hook built in.
fn is_extended(folder: FolderContents<'_>, text: &str) -> bool {
    settings::mentions(text, &["theme", "module", "imports", "languages", "uglyurls", "renderhooks", "permalinks"])
        || folder.has_any(&["layouts/_default/_markup/", "layouts/_markup/", "themes/", "go.mod"])
}

fn listing(page: &str, text: &str) -> Option<Listing> {
    let is_template = is_template(page);
    let found = if is_template {
        // `(.Resources.ByType "image").GetMatch` picks one file by its name.
        RESOURCES.find_iter(text).find(|found| !found.as_str().ends_with("GetMatch"))
    } else if is_index_page(page) {
        GALLERY.find(text)
    } else {
        None
    };
    let found = found?;
    let of = match found.as_str() {
        "resources.ByType" => ListingScope::Site,
        _ if is_template => ListingScope::Pages,
        _ => ListingScope::OwnFolder,
    };
    Some(Listing { range: found.range(), of, is_narrowed_by_folder: false })
}

/// `a.md` is published as the folder `a/`, so only a bundle's page finds what lies beside it. A file in `assets/` is published
/// only if a template asks for it.
fn publishes(layout: &Layout, link: ResolvedLink<'_>) -> bool {
    if !layout.has(link.page) || (link.is_value && !link.is_from_folder) {
        return true;
    }
    // A path from a root or from the page's address needs a picture among the pages to be published where it lies.
    if !link.is_from_folder && layout.has(link.image) {
        return lies_at_its_address(layout, link, &layout.source);
    }
    if !link.is_from_folder {
        let is_asset = |path: &str| paths::is_within(path, "assets");
        return !is_asset(link.image) || link.proven.is_some_and(is_asset);
    }
    let is_bundle = is_index_page(link.page);
    let is_in_own_bundle = paths::is_within(link.image, paths::folder(link.page));
    let may_leave = || {
        let page = (link.text_of)(link.page).unwrap_or_default();
        settings::value(&page, "url").is_none() && lies_at_its_address(layout, link, link.page)
    };
    is_bundle && layout.has(link.image) && (is_in_own_bundle || may_leave())
}

/// Whether the folders that the link enters on its way `from` a place are published under their names. `../b/a.png` is dead
/// if `b` has a slug or is a draft, and `../My Trip/a.png` because that is published as `my-trip`.
fn lies_at_its_address(layout: &Layout, link: ResolvedLink<'_>, from: &str) -> bool {
    let is_published_as_it_lies = |folder: &str| {
        let index = (link.text_of)(&paths::join(folder, "index.md")).unwrap_or_default();
        !paths::name(folder).contains(|character: char| character.is_uppercase() || character == ' ')
            && settings::value(&index, "slug").or(settings::value(&index, "url")).is_none()
            && !settings::is_set_to(&index, "draft", "true")
    };
    let mut entered = paths::ancestors(link.image).take_while(|folder| !paths::is_within(from, folder));
    let is_proven = link.proven.is_some_and(|proven| paths::folder(proven) == paths::folder(link.image));
    is_proven || (!layout.has_address_patterns && entered.all(is_published_as_it_lies))
}

fn meaning(folder: FolderContents<'_>, stem: &str) -> Option<&'static str> {
    let is_bundle = || {
        folder.has_any(&["index.", "_index."])
            && folder.path.split('/').any(|name| name.eq_ignore_ascii_case("content"))
            // Astro keeps its pages there.
            && (!folder.path.contains("src/content") || folder.lies_under(SETTINGS))
    };
    let is_picked = ["feature", "cover", "thumb", "background"].iter().any(|word| stem.contains(word));
    (is_picked && is_bundle()).then_some("Hugo's themes take a bundle's image with such a name for the page's cover")
}
