//! Working memory that a run's agents share.

use std::sync::{Arc, Mutex};

use serde_json::Value;

use crate::base::lock;

/// A thread-safe JSON value. Clones share it.
#[derive(Clone, Debug)]
pub struct Memory(Arc<Mutex<Value>>);

impl Memory {
    /// A memory that starts as `initial`.
    pub fn new(initial: Value) -> Self {
        Self(Arc::new(Mutex::new(initial)))
    }

    /// A copy that later changes do not reach.
    pub fn snapshot(&self) -> Value {
        lock(&self.0).clone()
    }

    /// Merges objects key by key, at every depth. Any other value replaces the old one.
    pub fn merge(&self, patch: Value) {
        self.merge_with(|_| patch);
    }

    /// Like [`merge`](Self::merge), with the patch worked out from the current value in the same atomic step.
    pub fn merge_with(&self, patch: impl FnOnce(&Value) -> Value) {
        let mut value = lock(&self.0);
        let patch = patch(&value);
        deep_merge(&mut value, patch);
    }
}

fn deep_merge(target: &mut Value, patch: Value) {
    match (target, patch) {
        (Value::Object(target), Value::Object(patch)) => {
            for (key, value) in patch {
                deep_merge(target.entry(key).or_insert(Value::Null), value);
            }
        }
        (target, patch) => *target = patch,
    }
}
