//! Why an image keeps its name, what can be done about it, and whether `--force` lifts it.

use std::fmt;

use crate::base::RepoPath;
use crate::config::FILE_NAME;
use crate::refs::{Doubt, FixedName, Mention};
use crate::workspace::{Page, Reach, Unreadable, Unsearched};

/// A line of a page.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PageLine(pub(super) RepoPath, pub(super) usize);

impl PageLine {
    pub(in crate::plan) fn of(page: &Page, mention: &Mention) -> Self {
        Self(page.path.clone(), mention.line)
    }

    pub(super) fn page(&self) -> &RepoPath {
        &self.0
    }
}

impl fmt::Display for PageLine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}", self.0, self.1)
    }
}

/// Why the gate refuses to move or remove a file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Hold {
    NotUtf8,
    Conflict,
    Symlink,
    ReadOnly,
    Gone,
    /// Its bytes are not those that were named.
    Changed,
    /// Another file is at this path.
    Taken(String),
    CaseOnly,
    /// The name that it would get is the one that it has.
    HasTheName,
    /// This part of the new path is a file, a symbolic link or another repository.
    NoFolder(String),
    /// The new path would get another filter, as when Git LFS tracks the image by its name.
    Filter,
    /// It would get another value of this attribute.
    Attribute(String),
    Ignored,
    Protected,
    FixedName(FixedName),
    /// The stem that it would get has this meaning.
    Meaning(String, &'static str),
    /// This file is of its family, and cannot come along.
    Family(String),
    /// It is a relative of this image, and moves only with that.
    NamedAfter(String),
    /// This relative would move along, and is held.
    OfRelative(String, Box<Hold>),
    /// It is a relative that the run has not selected.
    LeftOut,
    Unreferenced,
    Unsearched(Unsearched),
    Mention(PageLine, Doubt),
    /// This pattern would no longer match.
    Pattern(PageLine, String),
    OutsideRoot(PageLine),
    /// The link cannot spell this path.
    Unspellable(PageLine, String),
    /// The link finds its picture only by a guess, and would need a new route.
    Guessed(PageLine),
    /// The link would no longer lead to its picture.
    Misleads(PageLine),
    /// This renderer would build the link's page without the picture.
    Unpublished(PageLine, &'static str),
    /// This pattern or folder takes in all pictures of the old folder, and none of the new one.
    LeavesIndirectReference(PageLine, String),
    /// The file links this other one, which is no image, and such a link does not follow.
    Needs(PageLine, String),
    /// It cannot be removed, because the last commit does not have its bytes.
    Uncommitted,
    /// It cannot be removed, because it is outside the sparse checkout.
    NotCheckedOut,
    /// It cannot be removed, because more than links may reach it.
    Reached(Reach),
}

impl Hold {
    /// Whether `--force` and `allow` lift it. They lift none that would lose something.
    pub(crate) fn is_lifted_by_force(&self) -> bool {
        use Hold::{
            CaseOnly, Changed, Conflict, Filter, Gone, HasTheName, NoFolder, NotUtf8, ReadOnly, Symlink, Taken,
        };
        if let Self::OfRelative(_, hold) = self {
            return hold.is_lifted_by_force();
        }
        !matches!(
            self,
            NotUtf8
                | Conflict
                | Symlink
                | ReadOnly
                | Gone
                | Changed
                | Taken(_)
                | NoFolder(_)
                | CaseOnly
                | HasTheName
                | Filter
        )
    }

    /// The same for every hold of a kind, so that it can be said once.
    pub(crate) fn remedy(&self) -> &'static str {
        match self {
            Self::NotUtf8 | Self::Symlink => "rename it with `git mv`, and change its links yourself",
            Self::Conflict | Self::Mention(_, Doubt::Conflict) => "resolve the conflict first",
            Self::ReadOnly | Self::Mention(_, Doubt::ReadOnly) => "make the folder writable",
            Self::Gone => {
                "restore it, or first take back the run or the commit that has moved it; `image-namer runs` lists the runs made here"
            }
            Self::Changed => "run again",
            Self::Taken(_) => "choose another name, or move that file away first",
            Self::NoFolder(_) => "choose another folder",
            Self::CaseOnly => "rename it in two steps, through another name",
            Self::HasTheName => "nothing needs doing",
            Self::Filter => "make the rule in .gitattributes match both names, such as with *.png",
            Self::Attribute(_) => "make the rule in .gitattributes match both names, or use --force",
            Self::Ignored => "make the rule in .gitignore match both names, or use --force",
            Self::Protected => "take it out of `protect`, or use --force",
            Self::FixedName(FixedName::Symlink(_)) => "use --force, and then correct that link",
            Self::FixedName(_) => "use --force if nothing relies on the name",
            Self::Meaning(..) => "choose a name with `image-namer mv`, or use --force",
            Self::Family(_) => {
                "rename these files together with `git mv` and let `image-namer sync` fix the links, or use --force if they are unrelated"
            }
            Self::NamedAfter(_) => "move that image, and this file follows; --force moves it alone",
            Self::OfRelative(_, hold) => hold.remedy(),
            Self::LeftOut => {
                "`image-namer sync --all PATH` renames them together, unless `include` or `exclude` leaves one out"
            }
            Self::Unreferenced => "link it from a page, or use --force if no script uses it",
            Self::Unsearched(Unsearched { why, .. }) => match why {
                Unreadable::LfsPointer => "fetch that file with `git lfs install` and `git lfs pull`, or use --force",
                Unreadable::Encrypted => "unlock that file, or use --force",
                Unreadable::NoAccess => "close that file in other programs and check its permissions, or use --force",
            },
            Self::OutsideRoot(_) => "widen --refs-root, or use --force",
            Self::Unpublished(..) => "choose a folder near the page, or use --force and check the built page",
            Self::LeavesIndirectReference(..) | Self::Needs(..) => "use --force, and change that line",
            Self::Uncommitted | Self::NotCheckedOut | Self::Reached(_) => "delete it yourself, if you are sure",
            Self::Pattern(..) => "widen the pattern, or use --force",
            Self::Unspellable(..) => {
                "keep to its folder and to letters, digits and single hyphens, or use --force and change that line yourself"
            }
            Self::Mention(..) | Self::Guessed(_) | Self::Misleads(_) => "use --force, and check that line afterwards",
        }
    }
}

impl fmt::Display for Hold {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotUtf8 => write!(out, "its name is not valid UTF-8, so references to it cannot be found"),
            Self::Conflict => write!(out, "it has an unresolved conflict"),
            Self::Symlink => write!(out, "it is a symbolic link, or lies behind one"),
            Self::ReadOnly => write!(out, "its folder is read-only"),
            Self::Gone => write!(out, "it is gone"),
            Self::Changed => write!(out, "it has changed since it was named"),
            Self::Taken(path) => write!(out, "another file is now at {path}"),
            Self::NoFolder(path) => {
                write!(out, "{path} is a file, a symbolic link or another repository, and not a folder")
            }
            Self::CaseOnly => write!(out, "the names differ only in case, which macOS and Windows cannot tell apart"),
            Self::HasTheName => write!(out, "already named"),
            Self::Filter => {
                write!(out, "Git would store it differently under the new name, as when LFS tracks it by name")
            }
            Self::Attribute(name) => write!(out, "Git's attribute `{name}` depends on its name"),
            Self::Ignored => write!(out, "whether Git ignores it depends on its name"),
            Self::Protected => write!(out, "protected by {FILE_NAME}"),
            Self::FixedName(FixedName::Convention(reason)) => write!(out, "{reason}"),
            Self::FixedName(FixedName::Symlink(link)) => write!(out, "the symbolic link {link} points at it"),
            Self::Meaning(stem, meaning) => write!(out, "it would be called {stem}, but {meaning}"),
            Self::Family(other) => {
                write!(out, "going by its name, {other} belongs with it, and cannot be changed along with it")
            }
            Self::NamedAfter(original) => write!(out, "it is named after {original}"),
            Self::OfRelative(relative, hold) => {
                write!(out, "{relative} is named after it and would be renamed too, but {hold}")
            }
            Self::LeftOut => write!(out, "this run does not include that file"),
            Self::Unreferenced => write!(out, "nothing references it, so a script may be putting its name together"),
            Self::Unsearched(Unsearched { path, why }) => write!(out, "{path} could not be searched: {why}"),
            Self::Mention(place, doubt) => write!(out, "{place}: {}", doubt.reason()),
            Self::Pattern(place, glob) => {
                write!(out, "{place}: the pattern {glob} matches its name, and would not match the new one")
            }
            Self::OutsideRoot(place) => write!(out, "{place}: a link from outside --refs-root"),
            Self::Unspellable(place, path) => {
                write!(out, "{place}: the path {path} cannot be written in this kind of link")
            }
            Self::Unpublished(place, renderer) => {
                write!(out, "{place}: {renderer} would not publish the picture where this link would lead")
            }
            Self::LeavesIndirectReference(place, written) => {
                write!(out, "{place}: `{written}` takes in the pictures of its old folder, but not of the new one")
            }
            Self::Needs(place, path) => write!(out, "{place}: its own link to {path} would break"),
            Self::Uncommitted => write!(out, "it is not committed as it is, so Git could not bring it back"),
            Self::NotCheckedOut => write!(out, "it is outside the sparse checkout"),
            Self::Reached(reach) => write!(out, "{reach}"),
            Self::Guessed(place) => write!(out, "{place}: cannot tell from which folder this path is read"),
            Self::Misleads(place) => write!(out, "{place}: this link would lead to another picture, or to none"),
        }
    }
}
