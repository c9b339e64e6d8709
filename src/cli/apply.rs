//! `apply`.

use std::collections::HashSet;
use std::io::Read as _;
use std::path::{Path, PathBuf};

use jsonc_parser::ParseOptions;
use serde_json::Value;

use super::{Invocation, Outcome, output};
use crate::base::text::Encoding;
use crate::base::{Error, IoContext, RepoPath, Result, paths, text};
use crate::plan::Runs;
use crate::workflow::{self, Chosen, Mode, Naming};
use crate::workspace::Workspace;

const RECIPE: &str = "make one with `image-namer sync --all --dry-run --json > names.json`, or outside Git with `image-namer folder PATH --json > names.json`";
/// Commenting a row out, or deleting the last one, leaves a file that still has one meaning. Looser forms could change a
/// name unseen: a backslash in `"img\shot.png"` would simply be dropped.
const HAND_EDITED: ParseOptions = ParseOptions {
    allow_comments: true,
    allow_trailing_commas: true,
    allow_loose_object_property_names: false,
    allow_missing_commas: false,
    allow_single_quoted_strings: false,
    allow_hexadecimal_numbers: false,
    allow_unary_plus_numbers: false,
    allow_bare_decimal_point_numbers: false,
    allow_non_finite_numbers: false,
    allow_extended_string_escapes: false,
};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A dry run's manifest with your names in `new_path` and alt text in `alt`, or - for stdin
    file: PathBuf,
    /// Show what would happen
    #[arg(long, short = 'n')]
    dry_run: bool,
}

pub(super) fn run(invocation: &Invocation, args: &Args) -> Result<Outcome> {
    let manifest: Value = read(invocation, &args.file)?;
    let mut chosen: Vec<Chosen> = rows(&manifest)?;
    let images: Vec<RepoPath> = chosen.iter().filter_map(|row| RepoPath::new(&row.path)).collect();
    let workspace = Workspace::around(&invocation.cwd)?.with_ignored(&images, &[])?;
    // A manifest from another folder is refused outright. Its paths may lead to copies of the same pictures here, and then
    // no later check would notice.
    if let Some(root) = manifest["root"].as_str().filter(|root| paths::to_os(root) != workspace.root) {
        return Err(Error::new(format!("the paths of this dry run start at {root}, and not here"))
            .hint("change into the folder that you want to name, and run both the dry run and `apply` there"));
    }
    mark_moves_to_root(&workspace, &manifest, &mut chosen);
    let mode = Mode::of_flag(args.dry_run);
    let run = workflow::apply(&workspace, &invocation.settings(&workspace)?, &chosen, mode)?;
    let is_held = run.manifest.totals.held > 0;
    let next = if args.dry_run { "Nothing was moved.".to_owned() } else { invocation.how_to_undo(&workspace) };
    Ok(output::finish(invocation, run, &next).failing_if(is_held))
}

/// A bare name in a row stays in its folder. But where the dry run itself wrote it, it is a path in the root.
fn mark_moves_to_root(workspace: &Workspace, manifest: &Value, chosen: &mut [Chosen]) {
    let (runs, Some(id)) = (Runs::new(workspace), manifest["run_id"].as_str()) else { return };
    let Ok(saved) = runs.resolve(Some(id)).and_then(|id| runs.manifest(&id)) else { return };
    let proposed = saved.images.iter().filter_map(|image| Some((image.path.as_str(), image.new_path.as_deref()?)));
    let to_root: HashSet<(&str, &str)> =
        proposed.filter(|(from, to)| from.contains('/') && !to.contains('/')).collect();
    for row in chosen {
        if let Ok(Naming::NewPath(to)) = &mut row.naming
            && to_root.contains(&(row.path.as_str(), to.as_str()))
        {
            to.insert_str(0, "./");
        }
    }
}

fn read(invocation: &Invocation, file: &Path) -> Result<Value> {
    let mut bytes = Vec::new();
    if file == Path::new("-") {
        std::io::stdin().read_to_end(&mut bytes).doing("read", file)?;
    } else {
        bytes = std::fs::read(invocation.cwd.join(file)).doing("read", file)?;
    }
    // A code page can only be guessed, and a wrong guess would end up in a name.
    if matches!(Encoding::candidates(&bytes).first(), Some(Encoding::Legacy(_))) {
        return Err(Error::new(format!("{} is in an unknown code page", file.display())).hint("save it as UTF-8"));
    }
    let text = text::read(&bytes).filter(|text| !text.trim().is_empty());
    let text = text.ok_or_else(|| Error::new(format!("{} holds no manifest", file.display())).hint(RECIPE))?;
    // Assistants put a fence around JSON, and DOS tools end a file with Ctrl-Z.
    let text = text.trim_start_matches("```jsonc").trim_start_matches("```json");
    jsonc_parser::parse_to_serde_value(text.trim_end_matches(['\u{1a}', '\r', '\n', '`']), &HAND_EDITED).map_err(
        |error| {
            Error::new(format!("{} is not valid JSON: {error}", file.display()))
                .hint("correct that place; nothing was renamed")
        },
    )
}

/// The rows that have a new path or had one, and those with alt text.
fn rows(manifest: &Value) -> Result<Vec<Chosen>> {
    let images =
        manifest["images"].as_array().ok_or_else(|| Error::new("the file has no list of `images`").hint(RECIPE))?;
    if manifest["schema"].as_u64().is_some_and(|schema| schema > 1) {
        return Err(Error::new("the manifest is from a newer image-namer").hint("upgrade image-namer"));
    } else if manifest["dry_run"] == false {
        return Err(Error::new("this is the manifest of a run that was applied").hint(RECIPE));
    }
    let row = |(position, row): (usize, &Value)| {
        let path = row["path"].as_str().filter(|path| RepoPath::new(path).as_deref() == Some(path));
        let wrong = |what: &str| Err(Error::new(what.to_owned()).hint("correct this row"));
        let is_text_or_null = |field: &str| row[field].is_string() || row[field].is_null();
        let is_about_name = !row["new_path"].is_null() || row["status"] == "renamed";
        let naming = if path.is_none() {
            wrong("its `path` is missing, or is not a path from the repository's root")
        } else if !is_about_name && row["alt"].is_null() {
            return None;
        } else if is_about_name && row.get("new_path").is_none() {
            wrong("its `new_path` is missing")
        } else if !["new_path", "sha256", "alt"].into_iter().all(is_text_or_null) {
            wrong("its `new_path`, `sha256` and `alt` must be text or null")
        } else if is_about_name {
            Ok(row["new_path"].as_str().map_or(Naming::KeepForGood, |path| Naming::NewPath(path.to_owned())))
        } else {
            Ok(Naming::Nothing)
        };
        let path = path.map_or_else(|| format!("row {}", position + 1), str::to_owned);
        let [sha256, alt] = ["sha256", "alt"].map(|field| row[field].as_str().map(str::to_owned));
        Some(Chosen { path, sha256, naming, alt })
    };
    Ok(images.iter().enumerate().filter_map(row).collect())
}
