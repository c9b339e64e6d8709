//! A coordinator that hands questions about dates to a specialist, which has a tool for "next Friday".
//!
//!     cargo run --example delegation -- qwen3 "Which date is next Friday?"
//!
//! It needs an Ollama at `OLLAMA_HOST` with a model that calls tools.

use std::error::Error;
use std::sync::Arc;
use std::time::Duration;

use image_namer::agent::{
    Broker, Caller, CorrelationId, Delegate, Limits, Message, OllamaGateway, Tool, ToolDescriptor, ToolError, Tracer,
    async_trait, parse_arguments,
};
use jiff::ToSpan as _;
use jiff::civil::Date;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

#[derive(Deserialize, JsonSchema)]
struct Arguments {
    /// "today", "tomorrow", "yesterday", or "next" or "last" with a weekday.
    phrase: String,
}

struct ResolveDate {
    today: Date,
}

impl ResolveDate {
    fn resolve(&self, phrase: &str) -> Option<Date> {
        let (step, weekday) = match phrase.split_once(' ').unwrap_or((phrase, "")) {
            ("today", _) => return Some(self.today),
            ("tomorrow", _) => return self.today.tomorrow().ok(),
            ("yesterday", _) => return self.today.yesterday().ok(),
            ("next", weekday) => (1.day(), weekday),
            ("last", weekday) => (-1.day(), weekday),
            _ => return None,
        };
        self.today
            .series(step)
            .skip(1)
            .take(7)
            .find(|date| date.strftime("%A").to_string().eq_ignore_ascii_case(weekday))
    }
}

#[async_trait]
impl Tool for ResolveDate {
    fn descriptor(&self) -> ToolDescriptor {
        ToolDescriptor::new::<Arguments>("resolve_date", "Turns a relative date into a calendar date.")
    }

    async fn run(&self, arguments: Value, _caller: &Caller) -> Result<String, ToolError> {
        let Arguments { phrase } = parse_arguments(arguments)?;
        let date = self.resolve(&phrase.trim().to_lowercase());
        date.map(|date| date.to_string()).ok_or_else(|| ToolError::BadArguments(format!("cannot read {phrase:?}")))
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let model = arguments.next().unwrap_or_else(|| "qwen3".to_owned());
    let question = arguments.next().unwrap_or_else(|| "Which date is next Friday?".to_owned());

    let tracer = Tracer::new(100);
    tracer.subscribe(|event| eprintln!("{:12} {}", event.source, event.summary));
    let gateway = OllamaGateway::new(&std::env::var("OLLAMA_HOST").unwrap_or_default(), Duration::from_secs(300))?;
    let broker = Broker::new(Arc::new(gateway), &model, Limits::default(), tracer);

    let behaviour = "You work out dates. Always use your tool.";
    let specialist = Delegate::new("calendar", "Answers questions about dates.", behaviour, broker.clone()).with_tool(
        Arc::new(ResolveDate { today: jiff::Timestamp::now().to_zoned_datetime(jiff::tz::TimeZone::system()).date() }),
    );
    let mut conversation =
        vec![Message::system("Hand every question about dates to the calendar."), Message::user(&question)];
    let caller = Caller::new("coordinator", CorrelationId::random());
    let reply = broker
        .generate(&mut conversation, &[Arc::new(specialist)], &caller)
        .await
        .map_err(|error| error.to_string())?;
    println!("{}", reply.content);
    Ok(())
}
