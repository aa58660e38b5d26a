//! Carries out commands in order, and says what each leaves to do. It evaluates and prints nothing itself.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::vec;

use super::aliases::Aliases;
use super::display::{Options, display};
use super::evaluate::Evaluation;
use super::group::group;
use super::names::{self, unquoted};
use super::operators::{Associativity, Operators};
use super::parse::{Command, Item, parse_commands};
use super::system::{self, HELP, System};
use super::{Lci, screen};
use crate::calculus::{Budget, Definition, Library, Limits, Scope};
use crate::lang::guess::with_guess;
use crate::lang::interpreter::{self, Event, Mistake, Text};
use crate::syntax::encoding::{self, ReadError};
use crate::syntax::{Access, Diagnostic, Origin, Severity, suggestion};
use crate::term::{Name, NameMap, Term};

const PRELUDE: &str = include_str!("../../../preludes/prelude.lci");
const ANY_NUMERALS: &str = include_str!("../../../preludes/any-numerals.lci");

#[derive(Default)]
pub struct Interpreter {
    pub(super) aliases: Arc<Aliases>,
    pub(super) operators: Operators,
    pub options: Options,
    /// The texts that are being run, each consulted by the one before it.
    running: Vec<(Arc<Text>, vec::IntoIter<Command>)>,
    /// The command that was carried out last.
    current: Option<(Arc<Text>, Command)>,
    /// For each alias, the latest definition that mentions it.
    mentions: NameMap<(Arc<Text>, Range<usize>)>,
    last_term: Option<Term>,
    consulted: Consulted,
    /// How long the files that one text consults may take to read.
    pub time_limit: Option<Duration>,
}

/// What one text has consulted so far, directly or not. Forty files that each consult the next
/// twice would be read a million million times, so there are limits.
#[derive(Default)]
struct Consulted {
    files: usize,
    bytes: usize,
    time: Duration,
}

impl Consulted {
    const MOST_FILES: usize = 1_000;

    fn limit_passed(&self, time_limit: Option<Duration>) -> Option<String> {
        match time_limit {
            _ if self.files >= Self::MOST_FILES => Some("1,000 files".to_owned()),
            _ if self.bytes >= encoding::MOST_BYTES => Some("64 MiB".to_owned()),
            limit => {
                limit.filter(|&limit| self.time > limit).map(|limit| format!("{} s", limit.as_secs_f64()))
            }
        }
    }
}

impl Interpreter {
    pub fn with_prelude() -> Self {
        let mut interpreter = Self::default();
        let mut run = |text: &str| {
            let _ = interpreter.load(Text::new("the prelude".to_owned(), text.to_owned(), Origin::default()));
            interpreter.by_ref().for_each(drop);
            Arc::unwrap_or_clone(std::mem::take(&mut interpreter.aliases))
        };
        let (mut aliases, other) = (run(PRELUDE), run(ANY_NUMERALS));
        aliases.for_any_numerals =
            other.definitions().into_iter().map(|Definition { name, body, .. }| (name, body)).collect();
        aliases.seal();
        Self { aliases: Arc::new(aliases), operators: interpreter.operators, ..Self::default() }
    }

    /// `~/.lcirc` and `./.lcirc`, as far as they exist. The second may have come with someone else's
    /// text, so it gets no more `access` than that has.
    pub fn startup_files(access: &Access) -> Vec<(PathBuf, Access)> {
        let own = etcetera::home_dir().ok().map(|home| (home.join(".lcirc"), Access::Anywhere));
        let local = Some((PathBuf::from(".lcirc"), access.clone())).filter(|(file, _)| access.covers(file));
        let mut files: Vec<_> = own.into_iter().chain(local).filter(|(file, _)| file.is_file()).collect();
        files.dedup_by_key(|(file, _)| file.canonicalize().ok());
        files
    }

    /// The text's commands come next. With a syntax error, none does.
    pub fn load(&mut self, text: Text) -> Result<Arc<Text>, Box<Mistake>> {
        if self.running.is_empty() {
            self.consulted = Consulted::default();
        }
        let text = Arc::new(text);
        let commands = parse_commands(&text.text).map_err(|error| Mistake {
            text: text.clone(),
            error: with_guess(&Lci::default(), error, &text.text),
            cause: None,
        })?;
        self.running.push((text.clone(), commands.into_iter()));
        Ok(text)
    }

    pub fn names(&self) -> Vec<Name> {
        self.aliases.names()
    }

    pub(super) fn next_command(&mut self) -> Option<(Arc<Text>, Command)> {
        loop {
            let (text, commands) = self.running.last_mut()?;
            match commands.next() {
                Some(command) => return Some((text.clone(), command)),
                None => self.running.pop(),
            };
        }
    }

    /// The command's term, which for a definition must be closed.
    pub(super) fn term_of(command: &Command, operators: &Operators) -> Result<Term, Diagnostic> {
        let term = group(&command.items, operators)?;
        let Some((alias, _)) = command.alias else { return Ok(term) };
        let free = term.free_names();
        let is_stray = |item: &Item| matches!(*item, Item::Name(name) if names::is_variable(name) && free.contains(&name));
        match command.items.iter().rfind(|(item, _)| is_stray(item)) {
            Some((Item::Name(name), span)) => Err(not_closed(span.clone(), *name, alias)),
            _ => Ok(term),
        }
    }

    pub(super) fn execute(
        &mut self,
        text: &Arc<Text>,
        command: &Command,
    ) -> Result<Option<Event>, Box<Mistake>> {
        let mistake = |error: Diagnostic| Box::new(Mistake { text: text.clone(), error, cause: None });
        let term = Self::term_of(command, &self.operators).map_err(mistake)?;
        if let Some((alias, _)) = command.alias {
            self.mentions.extend(mentions(command).map(|(name, span)| (name, (text.clone(), span))));
            Arc::make_mut(&mut self.aliases).define(alias, term);
            return Ok(None);
        }
        let Some(system) = system::recognise(&term) else {
            self.last_term = Some(term.clone());
            let scope = Scope::default().with_library(Some(self.aliases.clone()));
            return Ok(Some(Event::Evaluate(Box::new(Evaluation::new(term, scope, self.options)))));
        };
        let misuse = |usage| {
            mistake(
                Diagnostic::error(command.term.clone(), "this command has the wrong arguments")
                    .with_help(usage),
            )
        };
        let shown = |Definition { name, body, .. }: &Definition| {
            format!("{} = {}", unquoted(*name), display(body, self.options))
        };
        Ok(match system.map_err(misuse)? {
            System::Help => Some(Event::Output(HELP.to_owned())),
            System::Quit => {
                self.running.clear();
                Some(Event::Quit)
            }
            System::Print(term) => Some(Event::Output(display(term, self.options))),
            System::ShowAlias(wanted) => {
                let all = self.aliases.definitions();
                let lines: Vec<_> = all
                    .iter()
                    .filter(|alias| wanted.is_none_or(|name| name == alias.name))
                    .map(shown)
                    .collect();
                match wanted.filter(|_| lines.is_empty()) {
                    Some(name) => return Err(mistake(self.unknown(name, command.term.clone()))),
                    None => Some(Event::Output(lines.join("\n"))),
                }
            }
            System::FixedPoint => {
                let knots =
                    Arc::make_mut(&mut self.aliases).remove_recursion(&mut Budget::new(Limits::default()));
                let too_large = |_| {
                    mistake(Diagnostic::error(
                        command.term.clone(),
                        "the aliases are too large for FixedPoint",
                    ))
                };
                Some(Event::Notice(match knots.map_err(too_large)? {
                    0 => "No alias is recursive.".to_owned(),
                    knots => format!("Recursion now goes through Y. Cycles removed: {knots}."),
                }))
            }
            System::DefOp(name, fixity) => self.operators.0.insert(name, fixity).and(None),
            System::Set(option, value) => {
                *option(&mut self.options) = value;
                None
            }
            System::Consult(file) => {
                self.consult(Path::new(file), text, command.term.clone()).map(|()| None)?
            }
        })
    }

    fn consult(&mut self, file: &Path, from: &Arc<Text>, span: Range<usize>) -> Result<(), Box<Mistake>> {
        let mistake = |error, cause| Box::new(Mistake { text: from.clone(), error, cause });
        let unreadable = |path: &Path, cause: ReadError| {
            let message = format!("can't read {}: {cause}", path.display());
            mistake(Diagnostic::error(span.clone(), message), Some(cause))
        };
        if let Some(limit) = self.consulted.limit_passed(self.time_limit) {
            self.running.truncate(1);
            let error = Diagnostic::limit(span, format!("consulting passes the limit of {limit} in all"));
            return Err(mistake(error.with_help("a file counts each time that it is consulted"), None));
        }
        let (started, path) =
            (Instant::now(), from.origin.locate(file).map_err(|cause| unreadable(file, cause))?);
        self.consulted.files += 1;
        let real = path.canonicalize().ok();
        let is_same = |text: &Text| {
            real.is_some() && text.origin.path.as_deref().and_then(|path| path.canonicalize().ok()) == real
        };
        if let Some(first) = self.running.iter().position(|(text, _)| is_same(text)) {
            let files: Vec<&str> = self.running[first..].iter().map(|(text, _)| text.name.as_str()).collect();
            let message = format!("files consult each other in a cycle: {}, {}", files.join(", "), files[0]);
            return Err(mistake(Diagnostic::error(span, message), None));
        }
        let text = encoding::read_text(&path).map_err(|cause| unreadable(&path, cause))?;
        self.consulted.bytes += text.len();
        let name = path.display().to_string();
        let loaded = self.load(Text::new(name, text, Origin { path: Some(path), ..from.origin.clone() }));
        self.consulted.time += started.elapsed();
        loaded.map(drop)
    }

    fn unknown(&self, name: Name, span: Range<usize>) -> Diagnostic {
        let is_operator =
            |name: Name| !unquoted(name).starts_with(|first: char| first.is_alphanumeric() || first == '_');
        let kind = if is_operator(name) { "operator" } else { "alias" };
        let mut known: Vec<&str> = self
            .names()
            .into_iter()
            .filter(|&other| is_operator(other) == is_operator(name))
            .map(unquoted)
            .collect();
        known.sort_unstable();
        known.extend(system::COMMANDS);
        let help = suggestion(unquoted(name), known)
            .map_or_else(|| format!("define it: {name} = term"), |near| format!("did you mean {near}?"));
        Diagnostic::error(span, format!("the {kind} {} is not defined", unquoted(name))).with_help(help)
    }
}

impl interpreter::Interpreter for Interpreter {
    fn startup_files(&self) -> Vec<PathBuf> {
        Self::startup_files(&Access::Anywhere).into_iter().map(|(path, _)| path).collect()
    }

    fn enter(&mut self, text: Text) -> Result<(), Box<Mistake>> {
        self.load(text).map(drop)
    }

    fn show_steps(&mut self) {
        self.options.showexec = true;
    }

    fn is_unfinished(&self, text: &str) -> bool {
        parse_commands(text).is_err_and(|error| error.severity == Severity::Unfinished)
    }

    fn words(&self) -> Vec<&'static str> {
        let aliases = self.names().into_iter().map(Name::as_str);
        aliases.filter(|name| name.starts_with(char::is_alphabetic)).chain(system::COMMANDS).collect()
    }

    fn place(&self) -> Option<(Arc<Text>, Range<usize>)> {
        self.current.as_ref().map(|(text, command)| (text.clone(), command.term.clone()))
    }

    fn undefined(&self, name: Name) -> Option<Mistake> {
        let (text, command) = self.current.as_ref()?;
        let own = mentions(command).find(|&(other, _)| other == name).map(|(_, span)| (text.clone(), span));
        let (text, span) = own.or_else(|| self.mentions.get(&name).cloned()).or_else(|| self.place())?;
        Some(Mistake { text, error: self.unknown(name, span), cause: None })
    }

    /// With the operators and aliases that differ from the prelude's.
    fn last_as_program(&self) -> Option<String> {
        let (term, prelude) = (self.last_term.as_ref()?, Self::with_prelude());
        let operators =
            self.operators.0.iter().filter(|&(name, fixity)| prelude.operators.0.get(name) != Some(fixity));
        let mut lines: Vec<String> = operators
            .flat_map(|(name, fixity)| {
                let named = Associativity::NAMED.into_iter().find(|&(_, own)| own == fixity.associativity);
                named.map(|(word, _)| format!("DefOp {name} {} {word};", fixity.precedence))
            })
            .collect();
        lines.sort();
        let operators = screen::keep(self.operators.clone());
        let own = self.aliases.definitions().into_iter().filter(|alias| self.aliases.is_own(alias.name));
        lines.extend(own.map(|alias| screen::definition_text(&alias, operators, "\n")));
        lines.push(screen::query_text(term, operators, "\n") + "\n");
        Some(lines.join("\n"))
    }
}

pub(super) fn not_closed(span: Range<usize>, variable: Name, alias: Name) -> Diagnostic {
    Diagnostic::error(span, format!("\"{variable}\" is free in the alias {alias}"))
        .with_help("an alias must be closed: bind it with a lambda")
}

fn mentions(command: &Command) -> impl Iterator<Item = (Name, Range<usize>)> {
    command.items.iter().filter_map(|(item, span)| match *item {
        Item::Name(name) | Item::Operator(name) if !names::is_variable(name) => Some((name, span.clone())),
        _ => None,
    })
}

impl Iterator for Interpreter {
    type Item = Result<Event, Box<Mistake>>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (text, command) = self.next_command()?;
            let event = self.execute(&text, &command).transpose();
            self.current = Some((text, command));
            if event.is_some() {
                return event;
            }
        }
    }
}
