//! Settings: flags, then the environment, then `.image-namer.toml`, then defaults.

mod command;
mod file;
mod globs;
mod names;
mod parse_errors;
mod read_file;

use std::path::Path;
use std::time::Duration;

use clap::ValueEnum;
use serde::Deserialize;

pub(crate) use command::CommandLine;
pub(crate) use file::FILE_NAME;
pub(crate) use globs::Globs;

use crate::agent::{CompletionConfig, OpenAiGateway};
use crate::base::{Error, Result};
use crate::naming::convention::Convention;
use crate::naming::{Policy, Shape, rubric};

const MOST_JOBS: usize = 1024;

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Provider {
    /// A running Ollama with a vision model, else builtin; never a cloud
    #[default]
    Auto,
    /// No server: the page around the image, its metadata and its text
    Builtin,
    /// Ollama at OLLAMA_HOST
    Ollama,
    /// OpenAI, or a compatible server at OPENAI_BASE_URL
    Openai,
    /// The program in IMAGE_NAMER_COMMAND
    Command,
}

/// What a vision model is asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ModelRole {
    /// A witness if its server reports fewer than 3 billion parameters, else a writer
    #[default]
    Auto,
    /// It judges the present name and writes the new one
    Writer,
    /// It says what it sees, and the builtin namer ranks its words with the page's
    Witness,
}

/// What the command line can say about naming.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Naming")]
pub(crate) struct Flags {
    /// Who names the images [env: LLM_PROVIDER] [default: auto]
    #[arg(long, global = true, value_enum, ignore_case = true)]
    pub(crate) provider: Option<Provider>,
    /// The provider's model [env: LLM_MODEL]
    #[arg(long, global = true)]
    pub(crate) model: Option<String>,
    /// What the model is asked for [default: auto]
    #[arg(long, global = true, value_enum, value_name = "ROLE")]
    pub(crate) model_role: Option<ModelRole>,
    /// Which names to replace [default: descriptive; rubric for `file` and `folder`; generic for --all with --alt]
    #[arg(long, global = true, value_enum)]
    pub(crate) policy: Option<Policy>,
    /// Write alt text where an image has none, or only a placeholder
    #[arg(long, global = true, overrides_with = "no_alt")]
    pub(crate) alt: bool,
    /// Write no alt text, whatever the configuration says
    #[arg(long, global = true, overrides_with = "alt")]
    pub(crate) no_alt: bool,
    /// Images to name at once [default: as many as the server can take]
    #[arg(long, short, global = true, value_name = "N")]
    pub(crate) jobs: Option<usize>,
    /// Only images that match; may be repeated
    #[arg(long, global = true, value_name = "GLOB")]
    pub(crate) include: Vec<String>,
    /// No images that match; may be repeated
    #[arg(long, global = true, value_name = "GLOB")]
    pub(crate) exclude: Vec<String>,
    /// Use the cache only
    #[arg(long, global = true, conflicts_with = "refresh")]
    pub(crate) offline: bool,
    /// Ask again instead of using cached answers
    #[arg(long, global = true)]
    pub(crate) refresh: bool,
    /// Ask a model about the images that the builtin namer named, alone or with a witness
    #[arg(long, global = true)]
    pub(crate) upgrade: bool,
    /// Let the model read pages and consult specialists; costs several calls an image
    #[arg(long, global = true)]
    pub(crate) thorough: bool,
    /// Make at most this many model calls
    #[arg(long, global = true, value_name = "N")]
    pub(crate) max_calls: Option<u64>,
    /// Send no page text to the model
    #[arg(long, global = true)]
    pub(crate) no_context: bool,
    /// Rename held images too, though references may break
    #[arg(long, global = true)]
    pub(crate) force: bool,
}

impl Flags {
    /// The arguments that make another run change the same images as this one.
    pub(crate) fn arguments_for_same_work(&self) -> Vec<String> {
        let switches =
            [(self.upgrade, "--upgrade"), (self.alt, "--alt"), (self.no_alt, "--no-alt"), (self.force, "--force")];
        let mut arguments: Vec<String> =
            switches.into_iter().filter(|(is_on, _)| *is_on).map(|(_, flag)| flag.to_owned()).collect();
        if let Some(policy) = self.policy.and_then(|policy| policy.to_possible_value()) {
            arguments.push(format!("--policy={}", policy.get_name()));
        }
        arguments.extend(self.include.iter().map(|glob| format!("--include={glob}")));
        arguments.extend(self.exclude.iter().map(|glob| format!("--exclude={glob}")));
        arguments
    }

    /// The arguments that make another run ask the same model as this one.
    pub(crate) fn arguments_for_same_namer(&self) -> Vec<String> {
        let provider = self.provider.and_then(|provider| provider.to_possible_value());
        let role = self.model_role.and_then(|role| role.to_possible_value());
        let arguments = [
            provider.map(|provider| format!("--provider={}", provider.get_name())),
            self.model.as_ref().map(|model| format!("--model={model}")),
            role.map(|role| format!("--model-role={}", role.get_name())),
        ];
        arguments.into_iter().flatten().collect()
    }
}

/// Where the model servers are. Only the environment says so, because a pull request can edit the file.
#[derive(Clone)]
pub(crate) struct Servers {
    pub(crate) ollama_host: String,
    pub(crate) ollama_key: Option<String>,
    pub(crate) openai_url: String,
    pub(crate) openai_key: Option<String>,
    /// That it is not set matters only once its program is to be asked.
    pub(crate) command: Result<CommandLine>,
    pub(crate) timeout: Duration,
}

impl Servers {
    pub(crate) fn is_openai_itself(&self) -> bool {
        self.openai_url.trim_end_matches('/') == OpenAiGateway::OPENAI_URL
    }

    /// OpenAI itself always wants a key; compatible servers may not.
    pub(crate) fn lacks_key(&self) -> bool {
        self.openai_key.is_none() && self.is_openai_itself()
    }
}

/// What people have said about holds.
#[derive(Clone, Default)]
pub(crate) struct Overrides {
    pub(crate) force: bool,
    pub(crate) allow: Globs,
    pub(crate) protect: Globs,
}

/// Everything that steers a run, validated.
#[derive(Clone)]
pub(crate) struct Settings {
    pub(crate) provider: Provider,
    pub(crate) model: Option<String>,
    pub(crate) model_role: ModelRole,
    pub(crate) specialist_model: Option<String>,
    pub(crate) policy: Option<Policy>,
    pub(crate) shape: Shape,
    pub(crate) convention: Convention,
    pub(crate) alt: bool,
    /// `None` where the run is to find out how many requests the server can take.
    pub(crate) jobs: Option<usize>,
    pub(crate) include: Globs,
    pub(crate) exclude: Globs,
    pub(crate) overrides: Overrides,
    pub(crate) offline: bool,
    pub(crate) refresh: bool,
    pub(crate) upgrade: bool,
    pub(crate) thorough: bool,
    pub(crate) max_calls: Option<u64>,
    pub(crate) send_context: bool,
    pub(crate) ocr: bool,
    pub(crate) glossary: Vec<String>,
    pub(crate) completion: CompletionConfig,
    pub(crate) servers: Servers,
    pub(crate) hook_budget: Duration,
    pub(crate) hook_blocks: bool,
}

impl Settings {
    /// Whether `include` and `exclude` leave the image in.
    pub(crate) fn selects(&self, path: &str) -> bool {
        (self.include.is_empty() || self.include.matches(path)) && !self.exclude.matches(path)
    }

    /// `home` is the folder of the configuration file.
    pub(crate) fn load(flags: &Flags, home: &Path) -> Result<Self> {
        let mut file = read_file::read(home)?;
        let from_environment = variable("LLM_PROVIDER").map(|name| {
            Provider::from_str(&name, true).map_err(|_| {
                Error::new(format!("LLM_PROVIDER is {name}")).hint("use auto, builtin, ollama, openai or command")
            })
        });
        // The flag wins over the environment, and that over the file. So a wrong LLM_PROVIDER is no error beside the flag.
        let provider = match (flags.provider, from_environment.clone()) {
            (Some(provider), _) => provider,
            (None, Some(provider)) => provider?,
            (None, None) => file.provider.unwrap_or_default(),
        };
        // A model that was set together with another provider is not meant for this one: with `--provider openai`, the
        // `model` in a file that says `provider = "ollama"` is dropped.
        let fits =
            |beside: Option<Provider>| beside.is_none_or(|beside| beside == provider || beside == Provider::Auto);
        let model_variable = if fits(from_environment.and_then(Result::ok)) { variable("LLM_MODEL") } else { None };
        if !fits(file.provider) {
            file.model = None;
            file.model_role = None;
            file.specialist_model = None;
        }
        let jobs = flags.jobs.or(file.jobs);
        if let Some(jobs) = jobs.filter(|jobs| !(1..=MOST_JOBS).contains(jobs)) {
            return Err(Error::new(format!("jobs is {jobs}")).hint(format!("give a number from 1 to {MOST_JOBS}")));
        }
        let shape = file.names.shape();
        if !(2..=rubric::MOST_WORDS).contains(&shape.max_words) {
            return Err(Error::new(format!("{FILE_NAME}: max_words is {}", shape.max_words))
                .hint(format!("give a number from 2 to {}", rubric::MOST_WORDS)));
        }
        if flags.upgrade && provider == Provider::Builtin {
            return Err(Error::new("--upgrade needs a model")
                .hint("choose one with --provider auto, ollama, openai or command"));
        }
        let servers = servers(home)?;
        // Without IMAGE_NAMER_COMMAND the cache can still answer, but a command line that is set and wrong is an error.
        if provider == Provider::Command
            && CommandLine::is_set()
            && let Err(error) = &servers.command
        {
            return Err(error.clone());
        }
        Ok(Self {
            provider,
            model: flags.model.clone().or(model_variable).or(file.model),
            model_role: flags.model_role.or(file.model_role).unwrap_or_default(),
            specialist_model: file.specialist_model,
            policy: flags.policy.or(file.policy),
            shape,
            convention: file.convention,
            alt: flags.alt || (file.alt && !flags.no_alt),
            jobs,
            include: Globs::new(if flags.include.is_empty() { &file.include } else { &flags.include })?,
            exclude: Globs::new(&[file.exclude, flags.exclude.clone()].concat())?,
            overrides: Overrides {
                force: flags.force,
                allow: Globs::new(&file.allow)?,
                protect: Globs::new(&file.protect)?,
            },
            offline: flags.offline,
            refresh: flags.refresh,
            upgrade: flags.upgrade,
            thorough: flags.thorough || file.thorough,
            max_calls: flags.max_calls.or(file.max_calls),
            send_context: !flags.no_context && file.context.unwrap_or(true),
            ocr: file.ocr.unwrap_or(true),
            glossary: file.glossary,
            completion: file.completion,
            servers,
            hook_budget: Duration::from_secs(file.hook.timeout.unwrap_or(60).into()),
            hook_blocks: file.hook.on_failure == file::OnFailure::Block,
        })
    }
}

/// An environment variable. Empty counts as unset, as CI systems pass them.
pub(crate) fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().map(|value| value.trim().to_owned()).filter(|value| !value.is_empty())
}

fn servers(home: &Path) -> Result<Servers> {
    let timeout = variable("OLLAMA_TIMEOUT").map(|text| {
        let refusal =
            || Error::new(format!("OLLAMA_TIMEOUT is {text}")).hint("give a number of milliseconds, such as 300000");
        text.parse::<u32>().ok().filter(|milliseconds| *milliseconds > 0).ok_or_else(refusal)
    });
    Ok(Servers {
        ollama_host: variable("OLLAMA_HOST").unwrap_or_default(),
        ollama_key: variable("OLLAMA_API_KEY"),
        openai_url: variable("OPENAI_BASE_URL").unwrap_or_else(|| OpenAiGateway::OPENAI_URL.to_owned()),
        openai_key: variable("OPENAI_API_KEY"),
        command: CommandLine::read(home),
        timeout: Duration::from_millis(timeout.transpose()?.unwrap_or(300_000).into()),
    })
}
