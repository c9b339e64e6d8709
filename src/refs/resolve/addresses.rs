//! Reads this repository's and its site's addresses from the remotes and the settings.

use super::files::Disk;
use crate::base::key::Key;
use crate::base::{RepoPath, paths};
use crate::refs::renderers::RENDERERS;

/// The names that a project goes by on the web.
pub(super) struct Addresses {
    /// The repository names of the remotes.
    pub(super) repositories: Vec<Key>,
    pub(super) hosts: Vec<String>,
    /// What the settings' lines about an address end in.
    stated: Vec<Key>,
}

impl Addresses {
    pub(super) fn read(files: &[RepoPath], disk: &dyn Disk) -> Self {
        let hosted = disk.remote_urls().into_iter().filter(|url| url.contains(':'));
        let repositories =
            hosted.map(|url| Key::of(paths::name(url.trim_end_matches('/').trim_end_matches(".git")))).collect();
        let (mut hosts, mut stated) = (vec!["localhost".to_owned(), "127.0.0.1".to_owned()], Vec::new());
        for file in files {
            let (keys, is_domain_file) = (address_keys(file), paths::name(file) == "CNAME");
            if keys.is_empty() && !is_domain_file {
                continue;
            }
            for line in disk.text(file).unwrap_or_default().lines().map(|line| line.trim().to_lowercase()) {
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
    let renderers = RENDERERS.iter().filter(|renderer| renderer.has_settings_in(file));
    renderers.flat_map(|renderer| renderer.address_keys).copied().collect()
}

pub(super) fn host(address: &str) -> &str {
    address.split(['/', ':', '"', '\'', ' ']).next().unwrap_or_default().trim_start_matches("www.")
}
