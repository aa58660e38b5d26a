//! The texts that a command reads: programs, layouts and the user's configuration.

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use etcetera::BaseStrategy;
use etcetera::base_strategy::Xdg;

use super::limits;
use super::output::{tell, tell_styled};
use super::problem::{Exit, Problem};
use crate::calculus::{Halt, Scope};
use crate::editor::Layout;
use crate::editor::layout::BUILT_IN;
use crate::editor::recovery::private;
use crate::lang;
use crate::lang::lambda::System;
use crate::lang::words::counted;
use crate::lang::{Language, Program, read_or_guess};
use crate::syntax::encoding::{self, Encoding, ReadError};
use crate::syntax::{Convention, Diagnostic, LineStarts, Origin, Remedy, suggestion};
use crate::tui::table;

use super::options::Options;

/// Past this many, warnings would hide the results.
const MOST_WARNINGS: usize = 20;
const MOST_EXTENSIONS: usize = 16;

#[derive(clap::Args)]
#[group(skip)]
pub struct LanguageOption {
    /// The language [default: by the file's extension, or else lambda]
    #[arg(long = "lang", value_name = "NAME", value_parser = PossibleValuesParser::new(lang::names()))]
    language: Option<String>,

    /// How variables are written: λfx.fx is letters, λ λ 1 0 is de-bruijn [default: names]
    #[arg(long = "read", value_name = "HOW", value_parser = PossibleValuesParser::new(Convention::ALL.map(Convention::name)).try_map(|name| name.parse::<Convention>()))]
    pub convention: Option<Convention>,
}

impl LanguageOption {
    pub fn of(&self, path: Option<&Path>) -> Result<Arc<dyn Language>, Problem> {
        let language = self
            .language
            .as_deref()
            .and_then(lang::named)
            .or(path.map(lang::of_path))
            .unwrap_or_else(lang::usual);
        self.convention.map_or(Ok(language.clone()), |convention| reading_as(&language, convention))
    }
}

pub fn reading_as(
    language: &Arc<dyn Language>,
    convention: Convention,
) -> Result<Arc<dyn Language>, Problem> {
    if !language.features().library {
        let message = format!("{} text is read in one way only", language.name());
        return Err(Problem::with_help(
            Exit::WrongCall,
            message,
            Some("--read is for .lam files, or --lang lambda"),
        ));
    }
    Ok(lang::adjusted(language, |setting| setting.read_as(convention)))
}

/// A text, and what messages call it.
#[derive(Default)]
pub struct Input {
    pub origin: String,
    pub text: String,
    /// If it is a file's.
    pub path: Option<PathBuf>,
    encoding: Encoding,
    starts: LineStarts,
    /// Whether an option has chosen the numeral system, so that no warning need advise one.
    pub has_system: bool,
}

impl Input {
    pub fn new(origin: &str, text: &str) -> Self {
        Self { origin: origin.to_owned(), text: text.to_owned(), ..Self::default() }
    }

    pub fn under(self, options: &Options) -> Self {
        Self { has_system: options.numerals.is_some(), ..self }
    }

    /// `-` is standard input.
    pub fn read(path: &Path) -> Result<Self, Problem> {
        let (origin, bytes) = Self::bytes_at(path)?;
        Self::of_bytes(origin, &bytes, path)
    }

    /// With what messages call them.
    pub fn bytes_at(path: &Path) -> Result<(String, Vec<u8>), Problem> {
        let (origin, bytes) = match path.to_str() {
            Some("-") => ("<stdin>".to_owned(), encoding::read_all(io::stdin().lock())),
            _ => (path.display().to_string(), encoding::read_file(path)),
        };
        let bytes = bytes.map_err(|error| Problem::unreadable(&origin, &error))?;
        Ok((origin, bytes))
    }

    pub fn of_bytes(origin: String, bytes: &[u8], path: &Path) -> Result<Self, Problem> {
        let (text, encoding) =
            encoding::decode_file(bytes, path).map_err(|error| Problem::unreadable(&origin, &error))?;
        Ok(Self { origin, text, path: (path != "-").then(|| path.to_owned()), encoding, ..Self::default() })
    }

    pub fn problem(&self, error: &Diagnostic) -> Problem {
        Problem::in_text(error, &self.origin, &self.starts.lines(&self.text))
    }

    /// A limit that the term at `span` has met.
    pub fn halted(&self, span: Range<usize>, halt: Halt) -> Problem {
        self.problem(&limits::diagnostic(span, halt))
    }

    /// Reads it as a file, and tells its warnings.
    pub fn program(&self, language: &dyn Language, path: &Path) -> Result<Program, Problem> {
        self.parse(|text| read_or_guess(language, text, &Origin::of(path)))
            .inspect(|program| self.warn(&program.document.warnings))
    }

    pub fn is_blank(&self) -> bool {
        self.text.trim_start_matches('\u{feff}').trim().is_empty()
    }

    pub fn warn(&self, warnings: &[Diagnostic]) {
        let is_moot = |own: &Diagnostic| self.has_system && matches!(own.remedy, Some(Remedy::Numerals(_)));
        let warnings: Vec<&Diagnostic> = warnings.iter().filter(|own| !is_moot(own)).collect();
        if !warnings.is_empty() {
            let lines = self.starts.lines(&self.text);
            warnings
                .iter()
                .take(MOST_WARNINGS)
                .for_each(|warning| tell_styled(&warning.render(&self.origin, &lines)));
        }
        if warnings.len() > MOST_WARNINGS {
            tell(&format!("and {}", counted((warnings.len() - MOST_WARNINGS) as u64, "more warning")));
        }
    }

    /// Words for a text in which none of what was wanted was found.
    pub fn lack(&self, wanted: &str) -> String {
        if self.is_blank() { "is empty".to_owned() } else { format!("has no {wanted}") }
    }

    pub fn parse<T>(&self, parser: impl FnOnce(&str) -> Result<T, Diagnostic>) -> Result<T, Problem> {
        parser(&self.text).map_err(|error| self.problem(&self.encoding.with_doubt(error, &self.text)))
    }
}

/// The numeral system that an option names.
pub fn system(name: &str, scope: &Scope) -> Result<System, Problem> {
    System::named(name, scope)
        .map_err(|error| Problem::with_help(Exit::WrongCall, error.message, error.help.as_deref()))
}

pub fn config_folder() -> Option<PathBuf> {
    Some(Xdg::new().ok()?.config_dir().join("lamenv"))
}

pub fn state_folder() -> Option<PathBuf> {
    Some(Xdg::new().ok()?.state_dir()?.join("lamenv")).inspect(|folder| private::mend(folder))
}

/// A built-in layout, a file, or `NAME.toml` among the user's own. A relative path starts at `base`.
pub fn layout(name: Option<&str>, base: &Path) -> Result<Layout, Problem> {
    let absent =
        |error: Diagnostic| Problem::with_help(Exit::WrongCall, error.message, error.help.as_deref());
    name.map_or_else(|| Ok(Layout::usual(table())), |name| layout_named(name, base, 0, absent))
}

/// `depth` is how many layouts extend it, one after the other.
fn layout_named(
    name: &str,
    base: &Path,
    depth: usize,
    absent: impl Fn(Diagnostic) -> Problem,
) -> Result<Layout, Problem> {
    if let Some(layout) = Layout::built_in(name, table()) {
        return Ok(layout);
    }
    let (path, own) =
        (base.join(name), config_folder().map(|folder| folder.join("layouts").join(format!("{name}.toml"))));
    match own.filter(|own| !path.is_file() && own.is_file()) {
        Some(own) => layout_file(&own, depth),
        None if path.exists() || name.contains(['.', '/']) => layout_file(&path, depth),
        None => {
            let names = BUILT_IN.map(|(name, _)| name);
            let help = suggestion(name, names).map_or_else(
                || format!("the built-in layouts are {}; or give a file", names.join(", ")),
                |near| format!("did you mean {near}?"),
            );
            Err(absent(Diagnostic::error(0..0, format!("there is no layout \"{name}\"")).with_help(help)))
        }
    }
}

fn layout_file(path: &Path, depth: usize) -> Result<Layout, Problem> {
    if depth > 0 && path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir()) {
        return Err(Problem::unreadable(&path.display().to_string(), &ReadError::Irregular));
    }
    let input = Input::read(path)?;
    if input.is_blank() {
        return Err(Problem::new(Exit::WrongInput, format!("the layout {} is empty", input.origin)));
    }
    let base = match input.parse(Layout::base_of)? {
        Some(name) if depth == MOST_EXTENSIONS => {
            let error = Diagnostic::error(
                name.span(),
                "the layouts extend each other in a cycle, or more than 16 deep",
            );
            return Err(input.problem(&error));
        }
        Some(name) => {
            let absent = |error: Diagnostic| input.problem(&Diagnostic { span: name.span(), ..error });
            Some(layout_named(name.get_ref(), path.parent().unwrap_or(Path::new("")), depth + 1, absent)?)
        }
        None => None,
    };
    input.parse(|text| Layout::parse_onto(text, base, table(), &Origin::of(path)))
}
