//! Notices that a server refuses everything, whatever words it has for that.

use std::collections::{BTreeMap, HashSet};

use super::LlmError;
use crate::agent::CorrelationId;

/// After so many pieces of work in a row have ended with the same error, it is not about any one of them.
const LONGEST: usize = 4;

/// "In a row" goes by the order in which the slots were taken. A refusal comes back sooner than an answer, so by the
/// order of their ends a few bad pictures among many good ones would look like a row.
#[derive(Default)]
pub(super) struct Streaks {
    /// By the number of the request's slot, the error's text without what differs from one request to the next.
    failures: BTreeMap<u64, (String, CorrelationId)>,
}

impl Streaks {
    /// Takes in that a request has failed after its retries. Returns the error to halt with, once there is one.
    pub(super) fn fail(&mut self, number: u64, work: &CorrelationId, error: &LlmError) -> Option<LlmError> {
        let advice = match error {
            LlmError::Timeout(_) => "check the server, or give it more time with OLLAMA_TIMEOUT",
            LlmError::Http { .. } | LlmError::Gateway(_) | LlmError::Program(_) if !error.is_about_the_input() => {
                "fix that and run again, or leave out the pictures that it is about with --exclude"
            }
            _ => return None,
        };
        // A request's id, or the time in "try again in 2m41s", has a digit in it.
        let pattern: String = error.to_string().split(' ').filter(|word| !word.contains(char::is_numeric)).collect();
        self.failures.insert(number, (pattern.clone(), work.clone()));
        let alike =
            |number: u64| self.failures.get(&number).filter(|(other, _)| *other == pattern).map(|(_, work)| work);
        let row: HashSet<&CorrelationId> =
            (0..number).rev().map_while(alike).chain((number..).map_while(alike)).collect();
        if row.len() < LONGEST {
            return None;
        }
        Some(LlmError::Unavailable(format!("{LONGEST} requests in a row have failed alike ({error}); {advice}")))
    }
}
