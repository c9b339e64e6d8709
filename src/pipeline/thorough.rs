//! What `--thorough` adds: read-only tools, two specialists, and terms that the whole batch shares.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::job::{Job, Services, Showing};
use super::prepare::{self, Context, Picture, Viewer};
use crate::agent::{
    Broker, Caller, Delegate, Image, LlmError, Memory, Message, Tool, ToolDescriptor, ToolError, async_trait,
    parse_arguments,
};
use crate::base::{RepoPath, lock, paths};
use crate::naming::{prompts, rubric};
use crate::picture::is_image_path;
use crate::workspace::{Location, Origin, SelectedImage, Workspace};

const MOST_TERMS: usize = 200;
const TERMS_AN_IMAGE: usize = 3;
/// The bytes of a page that are shown on each side of the image.
const EXCERPT: usize = 2000;
const MOST_NEIGHBOURS: usize = 60;

/// The glossary as a patch for the memory. A term is kept under its letters, so that it has one spelling.
pub(super) fn glossary(terms: &[String]) -> Value {
    json!({"terms": terms.iter().take(MOST_TERMS).map(|term| (letters(term), json!(term))).collect::<Map<_, _>>()})
}

pub(super) fn terms(memory: &Memory) -> Vec<String> {
    memory.snapshot()["terms"]
        .as_object()
        .into_iter()
        .flat_map(Map::values)
        .filter_map(|term| Some(term.as_str()?.to_owned()))
        .collect()
}

fn letters(term: &str) -> String {
    term.to_lowercase().replace(|character: char| !character.is_alphanumeric(), "")
}

pub(super) struct Thorough {
    services: Arc<Services>,
    memory: Memory,
    tracked: Arc<[RepoPath]>,
    lacks_tools: AtomicBool,
    /// The image that first got each stem, by folder and stem.
    claimed: Mutex<HashMap<(String, String), SelectedImage>>,
}

impl Thorough {
    pub(super) fn new(services: Arc<Services>, memory: Memory, tracked: Arc<[RepoPath]>) -> Self {
        Self { services, memory, tracked, lacks_tools: AtomicBool::new(false), claimed: Mutex::default() }
    }

    /// Lets the model use the tools. `false` if it cannot, or does not finish.
    pub(super) async fn research(
        &self,
        broker: &Broker,
        context: &Context,
        image: &Image,
        conversation: &mut Vec<Message>,
        caller: &Caller,
    ) -> Result<bool, LlmError> {
        let has_tools = !self.lacks_tools.load(Ordering::Relaxed)
            && !broker.capabilities().await.is_ok_and(|can| can.tools == Some(false));
        let result = if has_tools {
            broker.generate(conversation, &self.tools(broker, context, image), caller).await
        } else {
            Err(LlmError::ToolsUnsupported)
        };
        match result {
            Ok(_) => Ok(true),
            Err(LlmError::ToolsUnsupported) => {
                if !self.lacks_tools.swap(true, Ordering::Relaxed) {
                    tracing::info!(
                        "this model does not support tools, so --thorough only shares terms and tells look-alikes apart"
                    );
                }
                Ok(false)
            }
            Err(LlmError::Tool(_) | LlmError::InvalidResponse(_)) => Ok(false),
            Err(error) => Err(error),
        }
    }

    fn tools(&self, broker: &Broker, context: &Context, image: &Image) -> Vec<Arc<dyn Tool>> {
        let folder = paths::folder(&context.job.image.path);
        let beside = self
            .tracked
            .iter()
            .filter(|path| paths::folder(path) == folder && is_image_path(path))
            .map(|path| paths::name(path).to_owned());
        let given: Vec<String> = lock(&self.claimed)
            .keys()
            .filter(|(claimed_in, _)| claimed_in == folder)
            .map(|(_, stem)| stem.clone())
            .collect();
        let neighbours = Arc::new(ListNeighbours(given.into_iter().chain(beside).take(MOST_NEIGHBOURS).collect()));
        let reader = Delegate::new(
            "read_text",
            "Has a specialist read the text in the picture.",
            prompts::READER,
            self.specialist(broker),
        );
        let mut tools: Vec<Arc<dyn Tool>> =
            vec![neighbours, Arc::new(reader.with_image(image.clone())), Arc::new(self.comparer(broker, image))];
        if self.services.settings.send_context {
            let showings = context.showings.iter().filter(|showing| showing.is_tracked).cloned().collect();
            tools.push(Arc::new(ReadPage { workspace: self.services.workspace.clone(), showings }));
        }
        tools
    }

    fn specialist(&self, broker: &Broker) -> Broker {
        self.services
            .settings
            .specialist_model
            .as_ref()
            .map_or_else(|| broker.clone(), |model| broker.clone().with_model(model))
    }

    fn comparer(&self, broker: &Broker, image: &Image) -> Delegate {
        let purpose = "Has a specialist say what sets the picture apart from similar ones. Give it their names.";
        Delegate::new("tell_apart", purpose, prompts::COMPARER, self.specialist(broker)).with_image(image.clone())
    }

    /// Takes `stem` for the job's image, or returns the image in its folder that has it.
    pub(super) fn claim(&self, job: &Job, stem: &str) -> Option<SelectedImage> {
        let key = (paths::folder(&job.image.path).to_owned(), stem.to_owned());
        let named = RepoPath::listed(paths::with_stem(&job.image.path, &self.services.settings.shape.apply(stem)));
        let committed = self.tracked.binary_search(&named).is_ok().then_some(SelectedImage {
            path: named,
            location: Location::Disk,
            origin: Origin::Ordinary,
        });
        let first =
            lock(&self.claimed).entry(key).or_insert_with(|| committed.unwrap_or_else(|| job.image.clone())).clone();
        (first.path != job.image.path).then_some(first)
    }

    /// If a look-alike already has `stem`, shows both to the specialist, and returns what to tell the namer.
    pub(super) async fn tell_apart(
        &self,
        broker: &Broker,
        job: &Job,
        image: &Image,
        stem: &str,
        caller: &Caller,
    ) -> Option<String> {
        let (twin, services) = (self.claim(job, stem)?, Arc::clone(&self.services));
        let prepared = tokio::task::spawn_blocking(move || prepare::picture(&services, &twin, Viewer::Model)).await;
        let Ok(Ok(Picture::Upload(twin))) = prepared else { return None };
        match self.comparer(broker, image).with_image(twin.image).ask(&prompts::tell_apart(stem), caller).await {
            Ok(difference) => Some(prompts::name_is_taken(stem, &difference)),
            Err(error) => {
                tracing::debug!("look-alikes were not told apart: {error}");
                None
            }
        }
    }

    /// Adds short, harmless terms to the memory. The first spelling of a term stays.
    pub(super) fn learn(&self, job: &Job, proposed: &[String]) {
        let valid = proposed
            .iter()
            .filter(|term| term.len() <= 40 && term.split([' ', '-']).count() <= 3)
            .filter_map(|term| rubric::repair(term).ok());
        for term in valid.take(TERMS_AN_IMAGE) {
            let mut is_new = false;
            self.memory.merge_with(|memory| {
                is_new = memory["terms"]
                    .as_object()
                    .is_some_and(|known| known.len() < MOST_TERMS && !known.contains_key(&letters(&term)));
                if is_new { glossary(std::slice::from_ref(&term)) } else { json!({}) }
            });
            if is_new {
                self.services.note("namer", job, "memory", &format!("learned the term {term}"));
            }
        }
    }
}

#[derive(Deserialize, JsonSchema)]
struct NoArguments {}

struct ListNeighbours(Vec<String>);

#[async_trait]
impl Tool for ListNeighbours {
    fn descriptor(&self) -> ToolDescriptor {
        ToolDescriptor::new::<NoArguments>("list_neighbours", "Lists the names of the images in the picture's folder.")
    }

    async fn run(&self, _arguments: Value, _caller: &Caller) -> Result<String, ToolError> {
        Ok(self.0.join("\n"))
    }
}

#[derive(Deserialize, JsonSchema)]
struct PageArguments {
    /// The page's path, from the list in this tool's description.
    page: String,
}

/// Reads only the tracked pages that show the image, so no path from a model reaches the file system.
struct ReadPage {
    workspace: Workspace,
    showings: Vec<Showing>,
}

#[async_trait]
impl Tool for ReadPage {
    fn descriptor(&self) -> ToolDescriptor {
        let pages: Vec<&str> = self.showings.iter().map(|showing| showing.page.as_str()).take(10).collect();
        ToolDescriptor::new::<PageArguments>(
            "read_page",
            &format!("Reads the text around the picture in a page that shows it. The pages: {pages:?}"),
        )
    }

    async fn run(&self, arguments: Value, _caller: &Caller) -> Result<String, ToolError> {
        let PageArguments { page } = parse_arguments(arguments)?;
        let refusal = || ToolError::Failed("that is not a tracked page which shows the picture".to_owned());
        let showing = self.showings.iter().find(|showing| showing.page == page).cloned().ok_or_else(refusal)?;
        let (workspace, range) = (self.workspace.clone(), showing.range.clone());
        let read = tokio::task::spawn_blocking(move || prepare::page_text(&workspace, &showing)).await;
        let Ok(Some(text)) = read else { return Err(refusal()) };
        let start = text.floor_char_boundary(range.start.saturating_sub(EXCERPT));
        Ok(text[start..text.floor_char_boundary(range.end + EXCERPT)].to_owned())
    }
}
