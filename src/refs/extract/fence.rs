//! Fenced blocks and code spans. Only what every renderer shows as code is an example.

use std::ops::Range;

use super::{Document, Zone, code, data};
use crate::base::pattern::patterns;
use crate::refs::format::Format;

/// Labels that only choose a highlighter. Any other may be a plugin's.
const LANGUAGES: &[&str] = &[
    "",
    "adoc",
    "apache",
    "asciidoc",
    "asm",
    "astro",
    "awk",
    "bash",
    "bat",
    "batch",
    "c",
    "c#",
    "c++",
    "cfg",
    "clj",
    "clojure",
    "cmake",
    "cmd",
    "coffee",
    "conf",
    "console",
    "cpp",
    "cs",
    "csharp",
    "css",
    "csv",
    "dart",
    "diff",
    "django",
    "docker",
    "dockerfile",
    "dotenv",
    "edn",
    "elisp",
    "elixir",
    "elm",
    "emacs-lisp",
    "env",
    "erb",
    "erlang",
    "fish",
    "fortran",
    "fsharp",
    "gdscript",
    "git",
    "gitignore",
    "glsl",
    "go",
    "go-html-template",
    "golang",
    "gradle",
    "graphql",
    "groovy",
    "haml",
    "handlebars",
    "haskell",
    "hbs",
    "hcl",
    "htm",
    "html",
    "http",
    "ini",
    "java",
    "javascript",
    "jinja",
    "jinja2",
    "js",
    "json",
    "json5",
    "jsonc",
    "jsx",
    "julia",
    "kotlin",
    "kt",
    "latex",
    "less",
    "liquid",
    "lisp",
    "log",
    "lua",
    "make",
    "makefile",
    "markdown",
    "matlab",
    "md",
    "mdx",
    "mysql",
    "nginx",
    "nim",
    "nix",
    "njk",
    "none",
    "objc",
    "objective-c",
    "ocaml",
    "org",
    "output",
    "patch",
    "perl",
    "php",
    "plain",
    "plaintext",
    "powershell",
    "properties",
    "proto",
    "ps1",
    "pug",
    "py",
    "pycon",
    "python",
    "python3",
    "r",
    "rb",
    "rs",
    "rst",
    "ruby",
    "rust",
    "sass",
    "scala",
    "scheme",
    "scss",
    "sh",
    "shell",
    "shell-session",
    "sql",
    "svelte",
    "svg",
    "swift",
    "terminal",
    "terraform",
    "tex",
    "text",
    "toml",
    "tree",
    "ts",
    "tsx",
    "twig",
    "txt",
    "typescript",
    "vb",
    "vim",
    "vue",
    "xml",
    "yaml",
    "yml",
    "zig",
    "zsh",
];
/// Drawn from a language of their own, in which no path is rewritten.
const DIAGRAMS: &[&str] =
    &["mermaid", "plantuml", "puml", "d2", "dot", "graphviz", "tikz", "dataview", "dataviewjs", "base"];
/// Words after the label that make a tool run or render the block.
const LIVE: &[&str] =
    &["live", "exec", "eval", "render", "preview", "demo", "editable", "runnable", "cmd", "interactive"];

patterns! {
    /// Jekyll and MkDocs act on these before they see the fence.
    INCLUSION = r"\{%-? *(?:link|include_relative) [^%]*%\}|--8<--.*";
    INLINE_CALL = r"^`+ ?(?:r |\{[a-z]+\} |\$?= )";
}

#[derive(Clone, Copy, PartialEq)]
enum BlockKind {
    Example,
    Diagram,
    /// It is run.
    Program,
    /// It holds Markdown.
    Content,
    Unknown,
}

/// What a block is, by the `info` after its opening fence: `python` is an example, and `{python}` a program.
fn kind(info: &str) -> BlockKind {
    let info = info.to_ascii_lowercase();
    let mut words = info.split(|character: char| " \t,:={}.\"".contains(character)).filter(|word| !word.is_empty());
    let (label, is_directive) =
        (words.next().unwrap_or_default(), info.starts_with('{') && !info[1..].trim_start().starts_with('.'));
    let is_language = LANGUAGES.contains(&label);
    if ["code", "code-block", "sourcecode"].contains(&label) {
        BlockKind::Example
    } else if DIAGRAMS.contains(&label) {
        BlockKind::Diagram
    } else if is_language && info.starts_with("{=") {
        BlockKind::Content
    } else if label == "code-cell" || (is_language && (is_directive || words.any(|word| LIVE.contains(&word)))) {
        BlockKind::Program
    } else if is_language {
        BlockKind::Example
    } else if is_directive || label.starts_with("ad-") || ["mdx-code-block", "eval_rst"].contains(&label) {
        BlockKind::Content
    } else {
        BlockKind::Unknown
    }
}

/// Reads the `content` of a block with this label.
pub(super) fn read_block(document: &mut Document<'_>, info: &str, content: Range<usize>) {
    match kind(info.trim()) {
        BlockKind::Example => {
            let inclusions = document.matches(&INCLUSION, content.clone());
            document.paint(content, Zone::Inert);
            for parts in inclusions {
                document.paint(parts.get_match().range(), Zone::Sealed);
            }
        }
        BlockKind::Diagram => document.paint(content, Zone::Sealed),
        BlockKind::Program => {
            document.obscure(content.clone());
            code::read(document, content);
        }
        BlockKind::Content => read_lines(document, content),
        BlockKind::Unknown => data::read(document, content),
    }
}

/// Reads a code span, backticks included.
pub(super) fn read_span(document: &mut Document<'_>, span: Range<usize>) {
    let text = document.text;
    let before = &text[text.ceil_char_boundary(span.start.saturating_sub(400))..span.start];
    let paragraph = before.rsplit("\n\n").next().unwrap_or_default();
    let is_in_braces = paragraph.matches('{').count() > paragraph.matches('}').count();
    let is_template = before.ends_with("={") || (document.format == Format::Mdx && is_in_braces);
    // MyST's {download}`path`.
    let is_role = before.ends_with("{download}");
    if INLINE_CALL.is_match(&text[span.clone()]) {
        let inside = text[span].trim_matches('`');
        document.obscure(document.span(inside));
        code::read(document, document.span(inside));
    } else if is_role {
        document.obscure(span);
    } else if !is_template && document.zone(span.start) == Zone::Prose && !text[span.clone()].contains('\n') {
        document.paint(span, Zone::Inert);
    }
}

/// A block whose closing `fence` is yet to come.
struct FencedBlock<'t> {
    content_start: usize,
    fence: &'t str,
    info: &'t str,
}

/// Finds fences and code spans line by line, in Markdown that the parser does not enter.
pub(super) fn read_lines(document: &mut Document<'_>, range: Range<usize>) {
    let mut open: Option<FencedBlock<'_>> = None;
    for (at, line) in document.lines(range) {
        // A notebook keeps each line in a JSON string, and an outline in a list item.
        let content = line
            .trim()
            .trim_start_matches(['"', '-', '>', ' ', '\t'])
            .trim_end_matches([',', '"'])
            .trim_end_matches("\\n");
        let (fence, info) = content.split_at(content.len() - content.trim_start_matches(['`', '~']).len());
        match &open {
            Some(block) if fence.starts_with(block.fence) && info.is_empty() => {
                read_block(document, block.info, block.content_start..at);
                open = None;
            }
            Some(_) => {}
            None if fence.len() >= 3 && !info.contains('`') => {
                open = Some(FencedBlock { content_start: at + line.len(), fence, info })
            }
            None => {
                let mut marks = line.match_indices('`').map(|(offset, _)| at + offset);
                while let (Some(start), Some(end)) = (marks.next(), marks.next()) {
                    read_span(document, start..end + 1);
                }
            }
        }
    }
}
