//! Tells this repository's and its site's URLs from foreign ones.

use std::borrow::Cow;

use super::Resolution;
use super::namesakes::Namesakes;
use super::projects::SERVED;
use super::tree::Tree;
use crate::base::key::Key;
use crate::base::paths;
use crate::refs::folded_text::Folded;
use crate::refs::renderers::{RENDERERS, github};

/// The names that a project goes by on the web.
pub(super) struct Addresses {
    /// The repository names of the remotes.
    repositories: Vec<Key>,
    hosts: Vec<String>,
    /// What the settings' lines about an address end in.
    stated: Vec<Key>,
}

impl Addresses {
    fn read(tree: &Tree<'_>) -> Self {
        let hosted = tree.disk.remote_urls().into_iter().filter(|url| url.contains(':'));
        let repositories =
            hosted.map(|url| Key::of(paths::name(url.trim_end_matches('/').trim_end_matches(".git")))).collect();
        let (mut hosts, mut stated) = (vec!["localhost".to_owned(), "127.0.0.1".to_owned()], Vec::new());
        for file in tree.files {
            let (keys, is_domain_file) = (address_keys(file), paths::name(file) == "CNAME");
            if keys.is_empty() && !is_domain_file {
                continue;
            }
            for line in tree.disk.text(file).unwrap_or_default().lines().map(|line| line.trim().to_lowercase()) {
                if is_domain_file {
                    hosts.push(host(&line).to_owned());
                } else if keys.contains(&line.split([':', '=', ' ']).next().unwrap_or_default()) {
                    let value =
                        line.split(" #").next().unwrap_or_default().trim_end_matches([' ', ',', '"', '\'', '/']);
                    stated.push(Key::of(value));
                    hosts.extend(line.split_once("://").map(|(_, address)| host(address).to_owned()));
                }
            }
        }
        Self { repositories, hosts, stated }
    }

    /// Whether a remote has a repository of this name.
    pub(super) fn is_repository(&self, name: &Key) -> bool {
        self.repositories.contains(name)
    }

    /// Whether the settings put the site below these folders of its host.
    pub(super) fn has_base_path(&self, folders: &Key) -> bool {
        self.stated.iter().any(|address| address.ends_in(folders))
    }
}

/// The keys under which `file` may state a site's address. Several renderers have a `_config.yml`, each with its own keys.
fn address_keys(file: &str) -> Vec<&'static str> {
    let readers = RENDERERS.iter().filter(|renderer| renderer.has_settings_in(file));
    readers.flat_map(|renderer| renderer.address_keys).copied().collect()
}

impl<'a> Tree<'a> {
    /// Few repositories link to themselves by URL, so their addresses are looked up on demand.
    pub(super) fn addresses(&self) -> &Addresses {
        self.addresses.get_or_init(|| Addresses::read(self))
    }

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

fn host(address: &str) -> &str {
    address.split(['/', ':', '"', '\'', ' ']).next().unwrap_or_default().trim_start_matches("www.")
}
