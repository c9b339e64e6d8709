//! Tells this repository's and its site's URLs from foreign ones.

use std::borrow::Cow;

use super::Resolution;
use super::addresses::host;
use super::namesakes::Namesakes;
use super::roots::SERVED;
use super::tree::Tree;
use crate::base::key::Key;
use crate::refs::folded_text::Folded;
use crate::refs::renderers::{RENDERERS, github};

impl<'a> Tree<'a> {
    /// Which of the `namesakes` a URL, written up to their name, may serve from this repository.
    pub(super) fn published<'t>(&self, url: &str, namesakes: &'t Namesakes<'a>) -> Resolution<'t, 'a> {
        let (own, url) = (self.addresses(), Folded::new(url).text);
        let address = url.split_once("//").map_or(url.as_str(), |(_, address)| address);
        let (host, folders): (&str, Vec<Key>) = (host(address), Key::of(address).parts().skip(1).collect());
        let is_own_repository =
            |part: &Key| own.repositories.iter().any(|name| part.as_str().split('@').next() == Some(name.as_str()));
        let files: Cow<'t, [&'a str]> = if github::is_forge(host) {
            if github::is_permanent(host, &folders) {
                return Resolution::External;
            }
            // A fork or a mirror has another name, so a whole matching path counts whoever owns it.
            let least_folders =
                if folders.iter().any(is_own_repository) || own.repositories.is_empty() { 0 } else { 2 };
            (least_folders..=folders.len())
                .flat_map(|length| namesakes.inside(&folders[folders.len() - length..].iter().cloned().collect()))
                .copied()
                .collect()
        } else if own.hosts.iter().any(|known| known == host)
            || (host.ends_with(".io") && folders.first().is_some_and(is_own_repository))
        {
            // The project's own site may publish any file at any address.
            namesakes.all().into()
        } else if let Some(folder) = folders.last() {
            // An unknown host may be the project's too, if the URL's last folder is the file's, or one like Sphinx's
            // `_images`.
            let is_gathered =
                |file: &&str| self.site_has(file, |renderer| renderer.gathers_into == Some(folder.as_str()));
            if RENDERERS.iter().any(|renderer| renderer.gathers_into == Some(folder.as_str())) {
                let gathered = namesakes.all().iter().copied().filter(is_gathered);
                gathered.chain(namesakes.ending_in(folder).iter().copied()).collect()
            } else {
                namesakes.ending_in(folder).into()
            }
        } else {
            // A URL without a folder may be of a file directly in `static/` or `public/`.
            SERVED.iter().flat_map(|served| namesakes.ending_in(&Key::of(served))).copied().collect()
        };
        if files.is_empty() { Resolution::External } else { Resolution::Published(files) }
    }
}
