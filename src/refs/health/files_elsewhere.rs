//! Whether a file elsewhere, with the name that a link writes, may be its picture after all.

use super::link_check::{LinkCheck, MOST_NAMESAKES};
use super::path_reader::PathReader;
use crate::base::key::Key;
use crate::base::{RepoPath, paths};
use crate::refs::format::{Format, address_of};
use crate::refs::renderers::RENDERERS;
use crate::refs::resolve::{ExpectedFiles, Resolution};

impl<'a> LinkCheck<'_, 'a> {
    /// The files with the link's name that are worth a look, the likeliest first. A thousand pages may each have an `image.png`.
    pub(super) fn namesakes<'s>(
        &'s self,
        found: &'s Resolution<'_, 'a>,
        expected: &ExpectedFiles,
    ) -> impl Iterator<Item = &'a str> + 's {
        let namesakes = self.tree.namesakes_of(self.link);
        let served = self.tree.served(self.page).into_iter().map(|root| Key::of(&root).join(&expected.ending));
        let served: Vec<&'a str> = served.flat_map(|folder| namesakes.inside(&folder).to_vec()).collect();
        let lists = [found.files(), namesakes.ending_in(&expected.ending), namesakes.all()];
        served.into_iter().chain(lists.into_iter().flat_map(|files| files.iter().copied().take(MOST_NAMESAKES)))
    }

    /// Whether something that is not known here may lead the link to `file`, which has its name.
    pub(super) fn may_mean(&self, file: &str, expected: &ExpectedFiles) -> bool {
        let Self { link, page, tree, .. } = *self;
        let fits = expected.ending.is_empty() || Key::of(paths::folder(file)).ends_in(&expected.ending);
        if expected.is_from_root && !expected.has_unknown_root {
            return self.may_be_served(file, fits, expected);
        }
        let leads_from = |folder: &str| RepoPath::resolve(folder, &link.decoded()).is_some_and(|place| *place == *file);
        let is_loose_fit = fits && tree.site_of(file) == tree.site_of(page) && !self.is_of_another_page(file);
        // If the folder that the link names is there, the link is for that one and not for another of the same name.
        let has_folder = !expected.ending.is_empty() && self.has_own_folder(expected);
        let is_served_so =
            tree.served(page).iter().any(|root| Key::of(root).join(&expected.ending) == Key::of(paths::folder(file)));
        match self.reader {
            PathReader::Renderer => {
                // Front matter is the sign of a site whose settings may be in another repository.
                let is_in_unknown_site = tree.is_on_github(page) && self.has_front_matter();
                // A page with wiki links is in a vault, even if that is not marked.
                let is_in_unknown_vault = link.prefix.is_empty() && tree.is_on_github(page) && self.text.contains("[[");
                paths::ancestors(page).any(|folder| leads_from(folder) && tree.may_read_from(page, folder))
                    || (is_in_unknown_site && leads_from(address_of(page)))
                    || is_in_unknown_vault
                    || (is_loose_fit && expected.has_unknown_root)
                    || (is_loose_fit && Format::of(page) == Format::Markdown && tree.finds_by_name(page))
            }
            PathReader::Browser => {
                let leaves_folder = link.prefix.starts_with("..") && !self.has_own_folder(expected);
                let is_gathered = RENDERERS.iter().any(|renderer| {
                    renderer.gathers_into == expected.ending.names().next_back() && renderer.gathers_into.is_some()
                });
                (is_loose_fit && (!has_folder || tree.may_be_readdressed(file)))
                    || is_served_so
                    || is_gathered
                    || (leaves_folder && tree.may_be_readdressed(file))
            }
            PathReader::Typesetter => is_loose_fit && !has_folder,
            // Whoever writes `./a.png` in a page means no file in some other page's folder.
            PathReader::Template if link.prefix.starts_with("./") && link.counts_from_file => {
                is_served_so || paths::ancestors(page).any(leads_from)
            }
            PathReader::Template | PathReader::Program => fits && !self.is_of_another_page(file),
        }
    }

    /// Whether a site may serve `file` for a path with a leading `/`. `fits` says whether its folders end as the path's do.
    fn may_be_served(&self, file: &str, fits: bool, expected: &ExpectedFiles) -> bool {
        let Self { page, tree, .. } = *self;
        if self.is_surely_on_github() {
            return false;
        }
        // A folder that is served as it lies has the file at another address.
        let is_in_root = |(root, _): &(String, RepoPath)| paths::is_within(file, root);
        let has_known_address =
            tree.site_of(page).is_some() && expected.places.iter().any(is_in_root) && !tree.may_be_readdressed(file);
        !has_known_address && (!self.has_own_folder(expected) || (fits && !expected.ending.is_empty()))
    }

    /// Whether `file` lies in the bundle of another page. One of the same name may be this page's translation.
    fn is_of_another_page(&self, file: &str) -> bool {
        let bundle = paths::ancestors(file).take(2).find(|folder| self.tree.is_bundle(folder));
        Format::of(self.page).is_prose()
            && self.link.counts_from_file
            && !self.link.prefix.starts_with("..")
            && bundle.is_some_and(|bundle| {
                !paths::is_within(self.page, bundle) && paths::name(bundle) != paths::name(address_of(self.page))
            })
    }
}
