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
        let (site, url) = (self.addresses(), Folded::new(url).text);
        let address = url.split_once("//").map_or(url.as_str(), |(_, address)| address);
        let (host, route): (&str, Vec<Key>) = (host(address), Key::of(address).parts().skip(1).collect());
        let is_known =
            |part: &Key| site.repositories.iter().any(|name| part.as_str().split('@').next() == Some(name.as_str()));
        let files: Cow<'t, [&'a str]> = if github::is_forge(host) {
            // A fork or a mirror has another name, so a whole matching path counts whoever owns it.
            let least_folders = if route.iter().any(is_known) || site.repositories.is_empty() { 0 } else { 2 };
            let endings = (least_folders..=route.len()).filter(|_| !github::is_permanent(host, &route));
            endings
                .flat_map(|length| namesakes.inside(&route[route.len() - length..].iter().cloned().collect()))
                .copied()
                .collect()
        } else if site.hosts.iter().any(|own| own == host)
            || (host.ends_with(".io") && route.first().is_some_and(is_known))
        {
            namesakes.all().into()
        } else if let Some(folder) = route.last() {
            let is_gathered =
                |file: &&str| self.site_has(file, |renderer| renderer.gathers_into == Some(folder.as_str()));
            if RENDERERS.iter().any(|renderer| renderer.gathers_into == Some(folder.as_str())) {
                let gathered = namesakes.all().iter().copied().filter(is_gathered);
                gathered.chain(namesakes.ending_in(folder).iter().copied()).collect()
            } else {
                namesakes.ending_in(folder).into()
            }
        } else {
            SERVED.iter().flat_map(|served| namesakes.ending_in(&Key::of(served))).copied().collect()
        };
        if files.is_empty() { Resolution::External } else { Resolution::Published(files) }
    }
}
