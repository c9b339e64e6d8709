//! Diagnostics on stderr.

use std::fmt;

use console::style;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::layer::SubscriberExt as _;
use tracing_subscriber::registry::LookupSpan;

use super::args::{Command, Global, LogFormat};
use crate::base::paths;

pub(super) fn start(global: &Global, command: &Command) {
    let level = match global.verbose {
        0 if global.quiet || matches!(command, Command::Hook(_)) => Level::WARN,
        0 => Level::INFO,
        1 => Level::DEBUG,
        _ => Level::TRACE,
    };
    // Only this crate: an HTTP library's log could show the key.
    let base = tracing_subscriber::registry().with(Targets::new().with_target("image_namer", level));
    let layer = tracing_subscriber::fmt::layer().with_writer(std::io::stderr).log_internal_errors(false);
    // A program that embeds this one may have a subscriber already, which then stays.
    let _ = match global.log_format {
        LogFormat::Text => tracing::subscriber::set_global_default(base.with(layer.event_format(Plain))),
        LogFormat::Json => tracing::subscriber::set_global_default(base.with(layer.json().flatten_event(true))),
    };
}

/// `image-namer: warning: text`
struct Plain;

impl<S: Subscriber + for<'a> LookupSpan<'a>, N: for<'a> FormatFields<'a> + 'static> FormatEvent<S, N> for Plain {
    fn format_event(&self, context: &FmtContext<'_, S, N>, mut writer: Writer<'_>, event: &Event<'_>) -> fmt::Result {
        let mut text = String::new();
        context.format_fields(Writer::new(&mut text), event)?;
        let label = match *event.metadata().level() {
            Level::ERROR => style("error: ").red().bold(),
            Level::WARN => style("warning: ").yellow(),
            Level::INFO => style(""),
            _ => style("debug: ").dim(),
        };
        writeln!(writer, "image-namer: {}{}", label.for_stderr(), paths::printable(&text))
    }
}
