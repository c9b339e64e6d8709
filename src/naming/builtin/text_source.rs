//! The places that the words of a name can come from.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum TextSource {
    /// Alt text, a link's label, a title in the metadata.
    Alt,
    /// The name that a person has given the file.
    OwnName,
    Caption,
    Heading,
    /// The heading above that.
    Parent,
    Ancestor,
    Title,
    PageName,
    Folder,
    /// The bold line or the list item that the image stands under.
    Lead,
    /// The sentence before the image.
    Before,
    /// The sentence before the image, where other images lie between the two.
    Distant,
    /// The two sentences before that one.
    Earlier,
    /// The sentence after the image.
    After,
    /// This and the next three come from the listing before the image.
    ChartTitle,
    ChartKind,
    Comment,
    Command,
    /// A line in the picture that starts with "Figure".
    PictureCaption,
    /// The picture's most prominent line.
    PictureTitle,
    Picture,
    /// A small model's answer to the question of this name.
    Witness(&'static str),
}

impl TextSource {
    /// What `weights.tsv` calls it.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Alt | Self::OwnName => "alt",
            Self::Caption => "caption",
            Self::Heading => "heading",
            Self::Parent => "parent",
            Self::Ancestor => "ancestor",
            Self::Title => "title",
            Self::PageName => "page-name",
            Self::Folder => "folder",
            Self::Lead => "lead",
            Self::Before => "before",
            Self::Distant => "distant",
            Self::Earlier => "earlier",
            Self::After => "after",
            Self::ChartTitle => "chart-title",
            Self::ChartKind => "chart-kind",
            Self::Comment => "comment",
            Self::Command => "command",
            Self::PictureCaption => "picture-caption",
            Self::PictureTitle => "picture-title",
            Self::Picture => "picture",
            Self::Witness(question) => question,
        }
    }

    pub(super) fn is_picture(self) -> bool {
        matches!(self, Self::PictureCaption | Self::PictureTitle | Self::Picture)
    }

    pub(super) fn is_witness(self) -> bool {
        matches!(self, Self::Witness(_))
    }

    /// Whether it comes from the page or from the file's name or metadata.
    pub(super) fn is_written(self) -> bool {
        !self.is_picture() && !self.is_witness()
    }

    pub(super) fn is_prose(self) -> bool {
        matches!(self, Self::Before | Self::Distant | Self::Earlier | Self::After | Self::Lead | Self::Comment)
    }

    /// Whether the author wrote it about this very image.
    pub(super) fn is_description(self) -> bool {
        matches!(self, Self::Alt | Self::OwnName | Self::Caption | Self::ChartTitle | Self::PictureCaption)
    }

    /// Whether it may be the title that the image stands under or bears.
    pub(super) fn is_title_of_the_image(self) -> bool {
        self.is_description() || matches!(self, Self::Heading | Self::PictureTitle)
    }

    /// Whether it says only where the page is filed, and so holds for every image on it.
    pub(super) fn is_filing(self) -> bool {
        matches!(self, Self::PageName | Self::Folder)
    }

    /// From the site down to the picture. A name goes from the general to the particular.
    pub(super) fn depth(self) -> u8 {
        match self {
            Self::Folder => 0,
            Self::PageName | Self::Title | Self::Ancestor => 1,
            Self::Parent => 2,
            Self::Heading => 3,
            Self::Lead => 4,
            _ => 5,
        }
    }
}
