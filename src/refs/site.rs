//! Tells this repository's and its site's URLs from foreign ones.

use super::fold::Folded;
use crate::base::key::key;
use crate::base::paths;

/// Hosts that serve many repositories, each under `owner/name`.
const FORGES: [&str; 7] =
    ["github.com", "githubusercontent.com", "gitlab.com", "gitee.com", "bitbucket.org", "codeberg.org", "jsdelivr.net"];
const SETTINGS: [&str; 7] =
    ["CNAME", "mkdocs.", "hugo.", "config.toml", "_config.yml", "docusaurus.config.", "conf.py"];
const ADDRESS_KEYS: [&str; 5] = ["url", "site_url", "baseurl", "base_url", "html_baseurl"];

/// The names that a project goes by on the web.
pub(crate) struct Site {
    /// The repository names of the remotes.
    repositories: Vec<String>,
    hosts: Vec<String>,
}

impl Site {
    /// Whether the file may state the site's address.
    pub(crate) fn is_settings(path: &str) -> bool {
        SETTINGS.iter().any(|start| paths::name(path).starts_with(start))
    }

    /// `settings` are the paths and texts of the files for which [`Site::is_settings`] holds.
    pub(crate) fn new(remotes: &[String], settings: &[(String, String)]) -> Self {
        let hosted = remotes.iter().filter(|url| url.contains(':'));
        let repositories =
            hosted.map(|url| key(paths::name(url.trim_end_matches('/').trim_end_matches(".git")))).collect();
        let mut hosts = vec!["localhost".to_owned(), "127.0.0.1".to_owned()];
        for (path, text) in settings {
            for line in text.lines().map(|line| line.trim().to_lowercase()) {
                let name = line.split([':', '=', ' ']).next().unwrap_or_default();
                match line.split_once("://") {
                    Some((_, address)) if ADDRESS_KEYS.contains(&name) => hosts.push(host(address).to_owned()),
                    None if paths::name(path) == "CNAME" => hosts.push(host(&line).to_owned()),
                    _ => {}
                }
            }
        }
        Self { repositories, hosts }
    }

    /// Whether the URL, written up to the image's name, may serve `image` from this repository.
    pub(super) fn may_serve(&self, url: &str, image: &str) -> bool {
        let url = Folded::new(url).text;
        let address = url.split_once("//").map_or(url.as_str(), |(_, address)| address);
        let (host, route) =
            (host(address), address.split('/').skip(1).filter(|part| !part.is_empty()).collect::<Vec<_>>());
        let folder = key(paths::folder(image));
        let is_known = |part: &&str| self.repositories.iter().any(|name| part.split('@').next() == Some(name));
        if FORGES.iter().any(|forge| host.ends_with(forge)) {
            // A commit id pins the old name for good.
            let is_pinned = route
                .iter()
                .filter_map(|part| part.rsplit('@').next())
                .any(|part| part.len() == 40 && part.bytes().all(|digit| digit.is_ascii_hexdigit()));
            let is_upload = host.contains("user-images") || route.first() == Some(&"user-attachments");
            let ends_so = format!("/{}", route.join("/")).ends_with(&format!("/{folder}")) || folder.is_empty();
            // A fork or a mirror has another name, so a whole matching path counts whoever owns it.
            let is_ours = route.iter().any(is_known) || self.repositories.is_empty() || folder.contains('/');
            return ends_so && is_ours && !is_pinned && !is_upload;
        }
        let is_own_host =
            self.hosts.iter().any(|own| own == host) || (host.ends_with(".io") && route.first().is_some_and(is_known));
        let last_folder = paths::name(&folder);
        is_own_host || route.last().map_or(["static", "public"].contains(&last_folder), |last| *last == last_folder)
    }
}

fn host(address: &str) -> &str {
    address.split(['/', ':', '"', '\'', ' ']).next().unwrap_or_default().trim_start_matches("www.")
}
