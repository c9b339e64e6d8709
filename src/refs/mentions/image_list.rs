//! The images that one mention is about.

use std::hash::Hash;
use std::ops::Deref;
use std::sync::Arc;

use serde::{Deserialize, Serialize, Serializer};

use crate::memo::Digest;

/// Images by their positions in the scanner's list.
///
/// A thousand pages may each mention the same thousand files called `image.png`. So the mentions of one name, stem or
/// pattern share one list, which is serialized as its id alone.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize)]
pub(crate) struct ImageList {
    shared_id: Option<Digest>,
    numbers: Arc<[usize]>,
}

impl ImageList {
    /// The list of one mention.
    pub(super) fn own(numbers: Vec<usize>) -> Self {
        Self { shared_id: None, numbers: numbers.into() }
    }

    /// The list of all mentions of `what`, which has to be unique in its scan.
    pub(super) fn shared(what: impl Hash, numbers: Vec<usize>) -> Self {
        Self { shared_id: Some(Digest::of(what)), numbers: numbers.into() }
    }

    pub(crate) fn shared_id(&self) -> Option<Digest> {
        self.shared_id
    }

    /// Gives a shared list its `numbers` back, after it has been deserialized.
    pub(crate) fn restore(&mut self, numbers: Arc<[usize]>) {
        self.numbers = numbers;
    }
}

impl Deref for ImageList {
    type Target = [usize];

    fn deref(&self) -> &[usize] {
        &self.numbers
    }
}

impl Serialize for ImageList {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let numbers: &[usize] = if self.shared_id.is_some() { &[] } else { &self.numbers };
        (self.shared_id, numbers).serialize(serializer)
    }
}
