//! Tells this repository's and its site's URLs from foreign ones.

use std::borrow::Cow;

use super::Resolution;
use super::namesakes::Namesakes;
use super::tree::Tree;
use crate::base::key::Key;
use crate::base::paths;
use crate::refs::fold::Folded;

/// Hosts that serve many repositories, each under `owner/name`.
const FORGES: [&str; 7] =
    ["github.com", "githubusercontent.com", "gitlab.com", "gitee.com", "bitbucket.org", "codeberg.org", "jsdelivr.net"];
const SETTINGS: [&str; 7] =
    ["CNAME", "mkdocs.", "hugo.", "config.toml", "_config.yml", "docusaurus.config.", "conf.py"];
const ADDRESS_KEYS: [&str; 5] = ["url", "site_url", "baseurl", "base_url", "html_baseurl"];

/// The names that a project goes by on the web.
pub(super) struct Site {
    /// The repository names of the remotes.
    repositories: Vec<Key>,
    hosts: Vec<String>,
    /// What the settings' lines about an address end in.
    addresses: Vec<Key>,
    /// Whether they publish `a.md` as `a.html`.
    pub(super) has_ugly_urls: bool,
}

impl Site {
    /// Whether the file may state the site's address.
    pub(super) fn is_settings(path: &str) -> bool {
        SETTINGS.iter().any(|start| paths::name(path).starts_with(start))
    }

    /// `settings` are the paths and texts of the files for which [`Site::is_settings`] holds.
    pub(super) fn new(remotes: &[String], settings: &[(&str, String)]) -> Self {
        let hosted = remotes.iter().filter(|url| url.contains(':'));
        let repositories =
            hosted.map(|url| Key::of(paths::name(url.trim_end_matches('/').trim_end_matches(".git")))).collect();
        let (mut hosts, mut addresses) = (vec!["localhost".to_owned(), "127.0.0.1".to_owned()], Vec::new());
        for (path, text) in settings {
            for line in text.lines().map(|line| line.trim().to_lowercase()) {
                let name = line.split([':', '=', ' ']).next().unwrap_or_default();
                if ADDRESS_KEYS.contains(&name) {
                    let value =
                        line.split(" #").next().unwrap_or_default().trim_end_matches([' ', ',', '"', '\'', '/']);
                    addresses.push(Key::of(value));
                }
                match line.split_once("://") {
                    Some((_, address)) if ADDRESS_KEYS.contains(&name) => hosts.push(host(address).to_owned()),
                    None if paths::name(path) == "CNAME" => hosts.push(host(&line).to_owned()),
                    _ => {}
                }
            }
        }
        let is_ugly = |line: &str| {
            ["use_directory_urls:false", "uglyurls=true", "uglyurls:true"]
                .contains(&line.replace(' ', "").to_lowercase().as_str())
        };
        let has_ugly_urls = settings.iter().any(|(_, text)| text.lines().any(is_ugly));
        Self { repositories, hosts, addresses, has_ugly_urls }
    }

    /// Whether the settings put the site below these folders of its host.
    pub(super) fn has_base_path(&self, folders: &Key) -> bool {
        self.addresses.iter().any(|address| address.ends_in(folders))
    }
}

impl<'a> Tree<'a> {
    /// Which of the `namesakes` a URL, written up to their name, may serve from this repository.
    pub(super) fn published<'t>(&self, url: &str, namesakes: &'t Namesakes<'a>) -> Resolution<'t, 'a> {
        let (site, url) = (self.site(), Folded::new(url).text);
        let address = url.split_once("//").map_or(url.as_str(), |(_, address)| address);
        let (host, route): (&str, Vec<Key>) = (host(address), Key::of(address).parts().skip(1).collect());
        let is_known =
            |part: &Key| site.repositories.iter().any(|name| part.as_str().split('@').next() == Some(name.as_str()));
        let files: Cow<'t, [&'a str]> = if FORGES.iter().any(|forge| host.ends_with(forge)) {
            // A commit id pins the old name for good.
            let is_commit = |part: &str| part.len() == 40 && part.bytes().all(|digit| digit.is_ascii_hexdigit());
            let is_pinned = route.iter().filter_map(|part| part.as_str().rsplit('@').next()).any(is_commit);
            let is_upload =
                host.contains("user-images") || route.first().is_some_and(|first| first.as_str() == "user-attachments");
            // A fork or a mirror has another name, so a whole matching path counts whoever owns it.
            let least_folders = if route.iter().any(is_known) || site.repositories.is_empty() { 0 } else { 2 };
            let endings = (least_folders..=route.len()).filter(|_| !is_pinned && !is_upload);
            endings
                .flat_map(|length| namesakes.inside(&route[route.len() - length..].iter().cloned().collect()))
                .copied()
                .collect()
        } else if site.hosts.iter().any(|own| own == host)
            || (host.ends_with(".io") && route.first().is_some_and(is_known))
        {
            namesakes.all().into()
        } else if let Some(folder) = route.last() {
            namesakes.ending_in(folder).into()
        } else {
            ["static", "public"].iter().flat_map(|served| namesakes.ending_in(&Key::of(served))).copied().collect()
        };
        if files.is_empty() { Resolution::External } else { Resolution::Published(files) }
    }
}

fn host(address: &str) -> &str {
    address.split(['/', ':', '"', '\'', ' ']).next().unwrap_or_default().trim_start_matches("www.")
}
