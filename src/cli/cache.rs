//! `cache`.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use clap::Subcommand;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::sync::{ReviewArgs, SelectionArgs, execute};
use super::{Invocation, Outcome, output};
use crate::base::description::Description;
use crate::base::{Error, RepoPath, Result, STORE, count, paths};
use crate::cache::upkeep::Stored;
use crate::cache::{Author, Cache, Opinion, Silence};
use crate::workflow::{self, Mode, RunRequest, Shard, image_hashes};
use crate::workspace::{Location, RunLock, Snapshot, Workspace, hash};

#[derive(Subcommand)]
pub(super) enum CacheCommand {
    /// Count entries and their size, per provider and model
    Stats,
    /// Show what is known about an image
    Show {
        /// The image
        image: PathBuf,
    },
    /// Check every entry; exits with 1 if one is invalid
    Verify,
    /// Remove the entries of images that are gone, or else those that --provider, --model and --older-than select
    Prune {
        /// Entries last committed more than this many days ago
        #[arg(long, value_name = "DAYS", value_parser = parse_days)]
        older_than: Option<u32>,
        /// Only list them
        #[arg(long, short = 'n')]
        dry_run: bool,
    },
    /// Forget all that is known about images, so that they are named again
    #[command(after_help = "Example:\n  image-namer cache forget docs/img/IMG_0042.png")]
    Forget {
        /// Images, or folders of them
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// Only list the entries
        #[arg(long, short = 'n')]
        dry_run: bool,
    },
    /// Remove every entry
    Clear {
        /// Only list them
        #[arg(long, short = 'n')]
        dry_run: bool,
    },
    /// Name images into the cache, and move nothing
    #[command(after_help = "Example:\n  image-namer cache warm --all --shard 2/4")]
    Warm {
        #[command(flatten)]
        selection: SelectionArgs,
        /// Only part I of N, counted from 1 and split by content
        #[arg(long, value_name = "I/N", value_parser = parse_shard)]
        shard: Option<Shard>,
    },
}

fn parse_days(text: &str) -> std::result::Result<u32, &'static str> {
    text.trim_end_matches('d').parse().map_err(|_| "give a number of days, such as 90")
}

fn parse_shard(text: &str) -> std::result::Result<Shard, &'static str> {
    let shard = text
        .split_once('/')
        .and_then(|(number, of)| Some(Shard { number: number.parse().ok()?, of: of.parse().ok()? }));
    shard.filter(|shard| (1..=shard.of).contains(&shard.number)).ok_or("give a part from 1/N to N/N, such as 2/4")
}

pub(super) fn run(invocation: &Invocation, command: &CacheCommand) -> Result<Outcome> {
    let open = || {
        let workspace = Workspace::around(&invocation.cwd)?;
        Cache::open_alone(&workspace).map(|cache| (workspace, cache))
    };
    match command {
        CacheCommand::Warm { selection, shard } => {
            let (workspace, request) = selection.request(invocation, Mode::Preview)?;
            let run = execute(
                invocation,
                &workspace,
                &RunRequest { shard: *shard, warms_cache: true, ..request },
                &ReviewArgs::default(),
            )?;
            return Ok(output::finish(invocation, run, "The names are cached, and nothing was moved."));
        }
        CacheCommand::Verify => return Ok(verify(invocation, &open()?.1)),
        CacheCommand::Stats => stats(invocation, &open()?.1),
        CacheCommand::Show { image } => show(invocation, image)?,
        CacheCommand::Forget { paths, dry_run } => forget(invocation, paths, Mode::of_flag(*dry_run))?,
        CacheCommand::Clear { dry_run } => {
            let (workspace, cache) = open()?;
            remove(invocation, &workspace, &cache, &cache.list(), Mode::of_flag(*dry_run))?;
        }
        CacheCommand::Prune { older_than, dry_run } => {
            let (workspace, cache) = open()?;
            let entries = prunable(invocation, &workspace, &cache, *older_than)?;
            remove(invocation, &workspace, &cache, &entries, Mode::of_flag(*dry_run))?;
            if !dry_run {
                cache.mend();
            }
        }
    }
    Ok(Outcome::DONE)
}

fn stats(invocation: &Invocation, cache: &Cache) {
    #[derive(Default)]
    struct Sum<'a> {
        images: HashSet<&'a String>,
        files: usize,
        bytes: u64,
    }
    let entries = cache.list();
    let mut sums: BTreeMap<&Author, Sum<'_>> = BTreeMap::new();
    for (stored, key) in entries.iter().filter_map(|stored| Some((stored, stored.key.as_ref()?))) {
        let sum = sums.entry(&key.author).or_default();
        sum.images.insert(&key.sha256);
        sum.files += 1;
        sum.bytes += stored.bytes;
    }
    let columns = ["provider", "model", "images", "entries", "bytes"];
    let rows = sums.iter().map(|(author, sum)| {
        [json!(author.provider), json!(author.model), json!(sum.images.len()), json!(sum.files), json!(sum.bytes)]
    });
    print(invocation, &columns, rows.map(Vec::from).collect(), "The cache is empty.");
}

/// The workspace in which a run on the `named` images and folders has kept its answers, and their paths in it.
fn workspace_of(invocation: &Invocation, named: &[PathBuf]) -> Result<(Workspace, Vec<RepoPath>)> {
    let absolute: Vec<PathBuf> = named.iter().map(|path| invocation.absolute(path)).collect();
    let mut workspace = Workspace::around(&invocation.cwd)?;
    if let Some(outside) = absolute.iter().find(|path| !path.starts_with(&workspace.root)) {
        let folder = outside.ancestors().find(|above| above.is_dir()).unwrap_or(outside);
        workspace = Workspace::for_folder(&invocation.cwd, folder, None)?;
    }
    let paths: Vec<RepoPath> = absolute.iter().map(|path| workspace.relative(path)).collect::<Result<_>>()?;
    Ok((workspace.with_ignored(&paths, &paths)?, paths))
}

fn forget(invocation: &Invocation, named: &[PathBuf], mode: Mode) -> Result<()> {
    let (workspace, paths) = workspace_of(invocation, named)?;
    let forgotten = workflow::forget(&workspace, &paths, mode)?;
    print_removed(invocation, &forgotten.entries, mode);
    if mode == Mode::Apply && forgotten.are_tracked {
        let mut arguments: Vec<String> = vec!["sync".to_owned(), "--all".to_owned()];
        arguments.extend(named.iter().map(paths::from_os_str));
        output::remark(invocation, &format!("To get new names, run `{}`.", invocation.command(&arguments)));
    } else if mode == Mode::Apply {
        output::remark(invocation, "The next run of `image-namer file` or `image-namer folder` gives new names.");
    }
    Ok(())
}

fn show(invocation: &Invocation, image: &Path) -> Result<()> {
    let (workspace, paths) = workspace_of(invocation, &[image.to_owned()])?;
    let (cache, path) = (Cache::open_alone(&workspace)?, &paths[0]);
    let sha256 = hash(&workspace, path, &Location::Disk)
        .map_err(|_| Error::new(format!("cannot read {path}")).hint("check the path"))?;
    cache.meet(path, &sha256, &Snapshot::take(&workspace)?);
    let mut rows = Vec::new();
    for entry in cache.known(&sha256).entries() {
        let verdicts = entry.verdicts.iter().map(|verdict| match verdict.opinion {
            Opinion::Accepts => ("accepts", &verdict.name),
            _ if Silence::is_stored_as(&verdict.name) => ("finds", &verdict.name),
            _ => ("rejects", &verdict.name),
        });
        let names = entry.stem.iter().map(|stem| ("names it", stem)).chain(verdicts);
        let descriptions = entry
            .descriptions
            .iter()
            .map(|described| ("describes it", described.text.as_ref().map_or("(no alt text)", Description::as_str)));
        for (says, text) in names.map(|(says, name)| (says, name.as_str())).chain(descriptions) {
            rows.push(vec![json!(entry.author.provider), json!(entry.author.model), json!(says), json!(text)]);
        }
    }
    print(invocation, &["provider", "model", "says", "name"], rows, "Nothing is cached for this image.");
    Ok(())
}

fn verify(invocation: &Invocation, cache: &Cache) -> Outcome {
    let entries = cache.list();
    let rows: Vec<Vec<Value>> =
        entries.iter().filter_map(|stored| Some(vec![json!(stored.path()), json!(cache.problem(stored)?)])).collect();
    let is_sound = rows.is_empty();
    print(
        invocation,
        &["file", "problem"],
        rows,
        &format!("{} checked, all valid.", count(entries.len(), "entry file")),
    );
    if !is_sound {
        // A plain `prune` refuses a shared cache.
        let step =
            if cache.is_shared() { "you can delete these files" } else { "`image-namer cache prune` removes it" };
        tracing::info!("runs ignore what is damaged; {step}");
    }
    Outcome::code(u8::from(!is_sound))
}

/// The entries that `prune` removes: those that its options select, or without any, those of images that are gone.
fn prunable(
    invocation: &Invocation,
    workspace: &Workspace,
    cache: &Cache,
    older_than: Option<u32>,
) -> Result<Vec<Stored>> {
    let (flags, mut entries) = (&invocation.global.naming, cache.list());
    if flags.provider.is_none() && flags.model.is_none() && older_than.is_none() {
        if cache.is_shared() {
            return Err(Error::new("this cache is shared, so its images may be in another project")
                .hint("prune with --provider or --model"));
        }
        let snapshot = Snapshot::take(workspace)?;
        let present: HashSet<String> =
            snapshot.files.par_iter().flat_map_iter(|path| image_hashes(workspace, &snapshot, path)).collect();
        // The images of private entries are never among the repository's.
        entries.retain(|stored| !stored.is_private);
        entries.retain(|stored| {
            stored.key.as_ref().is_none_or(|key| !present.contains(&key.sha256)) || cache.is_useless(stored)
        });
        return Ok(entries);
    }
    let provider = flags.provider.as_ref().and_then(clap::ValueEnum::to_possible_value);
    let is_selected = |author: &Author| {
        let selected = flags.model.as_ref().map(|model| Author::new(&author.provider, model));
        let has_model = selected.is_none_or(|selected| selected == *author || selected.as_witness() == *author);
        // What people chose does not go stale, and cannot be asked for again.
        has_model
            && provider.as_ref().is_none_or(|provider| provider.get_name() == author.provider)
            && *author != Author::user()
    };
    entries.retain(|stored| stored.key.as_ref().is_some_and(|key| is_selected(&key.author)));
    if let Some(days) = older_than {
        let repo = workspace
            .repo
            .as_ref()
            .ok_or_else(|| Error::new("an entry's age comes from Git history").hint("run this in a repository"))?;
        let (changed, limit) =
            (repo.last_changed(STORE)?, jiff::Timestamp::now().as_second() - i64::from(days) * 86_400);
        entries.retain(|stored| changed.get(&stored.path()).is_some_and(|time| *time < limit));
    }
    Ok(entries)
}

fn remove(invocation: &Invocation, workspace: &Workspace, cache: &Cache, entries: &[Stored], mode: Mode) -> Result<()> {
    if mode == Mode::Apply && !entries.is_empty() {
        let _lock = RunLock::acquire(workspace, None)?;
        cache.remove(entries)?;
    }
    print_removed(invocation, entries, mode);
    Ok(())
}

fn print_removed(invocation: &Invocation, entries: &[Stored], mode: Mode) {
    let dry_run = mode == Mode::Preview;
    let files: Vec<String> = entries.iter().map(Stored::path).collect();
    if invocation.global.json {
        output::json(&json!({"dry_run": dry_run, "removed": files}));
    } else if !invocation.global.quiet {
        if dry_run || invocation.global.verbose > 0 {
            for file in &files {
                output::line(paths::printable(file));
            }
        }
        output::line(format!(
            "{} {}.",
            if dry_run { "Would remove" } else { "Removed" },
            count(files.len(), "entry file")
        ));
    }
}

/// Rows as a table, or as JSON objects with the columns as keys.
fn print(invocation: &Invocation, columns: &[&str], rows: Vec<Vec<Value>>, if_empty: &str) {
    if invocation.global.json {
        let object = |row: Vec<Value>| {
            columns.iter().map(|column| (*column).to_owned()).zip(row).collect::<serde_json::Map<_, _>>()
        };
        return output::json(&rows.into_iter().map(object).collect::<Vec<_>>());
    } else if rows.is_empty() {
        return output::line(if_empty);
    }
    let cell = |value: &Value| value.as_str().map_or_else(|| value.to_string(), paths::printable);
    let heading = columns.iter().map(|column| console::style(column).dim().to_string()).collect();
    output::print_table(
        &std::iter::once(heading).chain(rows.iter().map(|row| row.iter().map(cell).collect())).collect::<Vec<_>>(),
    );
}
