//! Proves a provider by showing it a small picture.

use std::time::{Duration, Instant};

use image::{ImageFormat, Rgb, RgbImage};

use super::advice::advice;
use super::auto::{self, PROBE};
use super::backend::{Backend, BackendRole};
use super::broker::Budget;
use super::gateways::openai;
use super::witness;
use crate::agent::{Broker, Caller, CorrelationId, Image, LlmError, Message, Tracer};
use crate::base::{Error, Result};
use crate::config::{ModelRole, Provider, Settings};
use crate::naming::prompts::{self, Answer};
use crate::naming::{rubric, words};

/// A model that sees a red disc on white has one of the first words for it, or calls one of the others red.
const DISCS: [&str; 8] = ["circle", "circles", "circular", "disc", "disk", "dot", "japan", "japanese"];
const RED_THINGS: [&str; 9] = ["ball", "sphere", "round", "oval", "sun", "spot", "shape", "button", "flag"];

/// What `doctor` finds.
pub(crate) struct Diagnosis {
    pub(crate) message: String,
    /// What makes names worse, or will stop working.
    pub(crate) warning: Option<Error>,
}

/// `waiting` is told what each long wait is for, and what it returns is dropped after the wait.
pub(crate) async fn diagnose<Sign>(settings: &Settings, waiting: impl Fn(&str) -> Sign) -> Result<Diagnosis> {
    let (mut backend, mut choice) = match Backend::configured(settings) {
        Some(backend) => {
            let backend = backend.meet(settings, Duration::MAX).await;
            (backend.clone(), backend.to_string())
        }
        None => {
            let (backend, why) = auto::probe(settings).await;
            (backend, format!("auto: {why}"))
        }
    };
    let mut warning = None;
    let proof = loop {
        let Some(broker) = backend.broker(settings, &Tracer::null(), Budget::default()) else {
            break if backend.is_model() { ", not contacted because of --offline" } else { "" }.to_owned();
        };
        let _sign =
            waiting(&format!("showing {} a picture; without a GPU that can take minutes", backend.model_name()));
        let started = Instant::now();
        match async { name_disc(&broker?, backend.role).await }.await {
            Ok(answer) => {
                let (role, seconds) = (role(&backend, settings), started.elapsed().as_secs_f32());
                let proof = format!(" ({role}), which called a red disc {answer} in {seconds:.1} s");
                if !shows_sight(&answer) {
                    let problem = Error::new(format!("{choice}{proof}, so it does not seem to see"));
                    warning = Some(problem.hint("choose another model, or use --provider builtin"));
                }
                break proof + "; --offline skips that test";
            }
            Err(error) => {
                let next = backend.successor(Some(&error), settings).ok_or_else(|| Error::new(advice(&error)))?;
                warning = Some(Error::new(format!(
                    "auto: using {next}, since {} fails: {}",
                    backend.model_name(),
                    advice(&error)
                )));
                (choice, backend) = (format!("auto: using {next}"), next);
            }
        }
    };
    let shutdown = shutdown_date(settings, &backend).await.map(|date| {
        Error::new(format!("{} works, but the server will shut it down on {date}", backend.model_name()))
            .hint("choose another model")
    });
    Ok(Diagnosis { message: choice + &proof, warning: shutdown.or(warning) })
}

/// What the model is asked for, and why.
fn role(backend: &Backend, settings: &Settings) -> String {
    let why = match backend.model.parameters {
        _ if settings.model_role != ModelRole::Auto => "as set".to_owned(),
        Some(count) => format!("{:.1} billion parameters", count as f64 / 1e9),
        None => "size unknown".to_owned(),
    };
    let task = if backend.is_witness() { "its words are ranked with the page's" } else { "it writes the names" };
    format!("{why}: {task}")
}

/// What the model makes of a red disc, asked as a run would ask it.
async fn name_disc(broker: &Broker, role: BackendRole) -> std::result::Result<String, LlmError> {
    let paint = |x: u32, y: u32| {
        Rgb(if x.abs_diff(128).pow(2) + y.abs_diff(128).pow(2) < 90 * 90 { [220, 20, 20] } else { [255; 3] })
    };
    let mut png = std::io::Cursor::new(Vec::new());
    RgbImage::from_fn(256, 256, paint)
        .write_to(&mut png, ImageFormat::Png)
        .map_err(|error| LlmError::Gateway(error.to_string()))?;
    let (image, caller) = (Image::new("image/png", png.into_inner()), Caller::new("doctor", CorrelationId::random()));
    if role == BackendRole::Witness {
        let testimony = witness::hear(broker, &image, &caller).await?;
        let telling = testimony.answers().find(|answer| shows_sight(answer)).or(testimony.answers().next());
        return Ok(format!("{:?}", telling.unwrap_or_default()));
    }
    let question = format!("{}\n\n{}", prompts::facts("IMG_0001.png", None, &[], &[]), prompts::ANSWER);
    let conversation = [Message::system(prompts::NAMER), Message::user(&question).with_image(image)];
    let answer: Answer = broker.generate_object(&conversation, &caller).await?;
    rubric::repair(&answer.stem)
        .map_err(|problem| LlmError::InvalidResponse(format!("the model's answer is not a usable name: {problem}")))
}

fn shows_sight(answer: &str) -> bool {
    let words = words::split(answer);
    let has_any = |wanted: &[&str]| words.iter().any(|word| wanted.contains(&word.as_str()));
    has_any(&DISCS) || (has_any(&["red"]) && has_any(&RED_THINGS))
}

/// The day on which an OpenAI server will retire the model, if it has announced one.
async fn shutdown_date(settings: &Settings, backend: &Backend) -> Option<String> {
    if backend.kind != Provider::Openai || settings.offline {
        return None;
    }
    let gateway = openai(settings, PROBE).ok()?;
    gateway.listed().await.ok()?.into_iter().find(|model| model.id == backend.model.name)?.shutdown_date
}
