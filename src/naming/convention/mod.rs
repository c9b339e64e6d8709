//! A project's own convention: what stands around a name, and which folder the image belongs in.
//!
//! Namers and the cache know only the bare name. The convention is applied on the way to the gate.

pub(crate) mod dates;
mod folder;
mod framed_stem;
mod page_name;
mod parts;
mod template;

use jiff::civil::Date;

pub(crate) use folder::FolderTemplate;
pub(crate) use framed_stem::FramedStem;
pub(crate) use page_name::page_name;
pub(crate) use template::Template;

/// The `template` and the `folder` of the `[names]` table. Each is `None` where the project has not set it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Convention {
    pub(crate) template: Option<Template>,
    pub(crate) folder: Option<FolderTemplate>,
}

/// What the placeholders stand for, for one image.
#[derive(Clone, Debug, Default)]
pub(crate) struct Values {
    /// `None` if no page shows the image, or pages of different names do.
    pub(crate) page: Option<String>,
    /// `None` if the convention has no use for it.
    pub(crate) date: Option<Date>,
}

impl Convention {
    pub(crate) fn is_set(&self) -> bool {
        self.template.is_some() || self.folder.is_some()
    }

    pub(crate) fn uses_date(&self) -> bool {
        self.template.as_ref().is_some_and(Template::uses_date)
            || self.folder.as_ref().is_some_and(FolderTemplate::uses_date)
    }

    /// The bare `name` with what the template puts around it.
    pub(crate) fn frame(&self, name: &str, values: &Values) -> FramedStem {
        self.template.as_ref().map_or_else(|| FramedStem::bare(name), |template| template.fill(name, values))
    }
}
