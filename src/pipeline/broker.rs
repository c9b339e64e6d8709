//! Makes the broker for a backend: its gateway, and how many requests that gets at once.

use std::sync::Arc;
use std::time::Duration;

use super::backend::Backend;
use super::command::CommandGateway;
use super::gateways::{ollama, openai};
use crate::agent::{Broker, Gateway, Limits, LlmError, Tracer};
use crate::config::{Provider, Settings};

/// What a hosted service takes at once without fail.
const SEVERAL: usize = 4;
/// A witness gets more pictures at once only if they would be done within this time. A slower one runs on the
/// processor, where pictures that take turns are all late.
const WITNESS_TRIAL: Duration = Duration::from_secs(10);

/// What a run has left for a backend.
#[derive(Clone, Copy, Default)]
pub(super) struct Budget {
    /// The calls that have gone to other models.
    pub(super) spent_calls: u64,
    /// Whether there is a deadline, and so no time to find out what the server can take.
    pub(super) is_hurried: bool,
}

impl Backend {
    /// `None` where no model is to be asked.
    pub(super) fn broker(
        &self,
        settings: &Settings,
        tracer: &Tracer,
        budget: Budget,
    ) -> Option<Result<Broker, LlmError>> {
        if settings.offline {
            return None;
        }
        let timeout = settings.servers.timeout;
        // Each gateway comes with whether its model runs on this machine.
        let gateway: Result<(bool, Arc<dyn Gateway>), LlmError> = match self.kind {
            Provider::Auto | Provider::Builtin => return None,
            Provider::Ollama => ollama(settings, timeout).map(|gateway| (gateway.is_local(), Arc::new(gateway) as _)),
            Provider::Openai => openai(settings, timeout).map(|gateway| (gateway.is_local(), Arc::new(gateway) as _)),
            Provider::Command => match settings.servers.command.clone() {
                Ok(line) => Ok((true, Arc::new(CommandGateway { line, timeout }))),
                Err(error) => Err(LlmError::Unavailable(error.one_line())),
            },
        };
        let mut config = settings.completion.clone();
        if self.is_witness() {
            // The weights were fitted to its likeliest answers.
            config.temperature.get_or_insert(0.0);
        }
        if let Some(trouble) = &self.trouble {
            return Some(Err(trouble.clone()));
        }
        Some(gateway.map(|(is_local, gateway)| {
            let limits = limits(self, is_local, settings, budget);
            Broker::new(gateway, &self.model.name, limits, tracer.clone()).with_config(config)
        }))
    }
}

/// How many requests the backend gets at once to begin with, and whether the broker may try more.
fn limits(backend: &Backend, is_local: bool, settings: &Settings, budget: Budget) -> Limits {
    let (timeout, is_witness) = (settings.servers.timeout, backend.is_witness());
    // Of the compatible servers only llama.cpp reports a size, and it shares its time among all requests.
    let shares_time = backend.kind == Provider::Openai && backend.model.parameters.is_some();
    let (concurrency, adapts_within) = match settings.jobs {
        // Pictures that share the last calls would each get half their answers, and none a name.
        _ if is_witness && settings.max_calls.is_some() => (1, None),
        Some(jobs) => (jobs, None),
        // Each call is a process, which may take much memory or load a model of its own.
        None if backend.kind == Provider::Command => (1, None),
        None if is_witness => (1, (!budget.is_hurried).then(|| timeout.min(WITNESS_TRIAL))),
        None if shares_time || (is_local && !budget.is_hurried) => (1, Some(timeout)),
        None => (SEVERAL, Some(timeout)),
    };
    let max_calls = settings.max_calls.map(|most| most.saturating_sub(budget.spent_calls));
    Limits { concurrency, adapts_within, max_calls, ..Limits::default() }
}
