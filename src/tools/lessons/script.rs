//! Reads a demo or a set of exercises. `docs/demos.md` describes the format.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::condition::Condition;
use crate::editor::{Command, Layout, OpenFile, Trait, Verb};
use crate::lang;
use crate::lang::generated::{Generated, Location};
use crate::lang::lambda::Module;
use crate::lang::{Language, Program};
use crate::syntax::{Access, Diagnostic, Lines, Origin, Source, printable, suggestion};
use crate::term::{Name, Term};

pub const VERSION: u32 = 2;
/// Each slide keeps its own copy of the panes' histories.
pub const MOST_SLIDES: usize = 2_000;

const WORDS: [&str; 13] = [
    "version", "title", "language", "term", "expect", "exercise", "goal", "hint", "solution", "then", "bar",
    "steps", "defines",
];
const BLOCKS: [&str; 4] = ["(let", "(letrec", "(import", "(numerals"];

pub struct Script {
    pub title: String,
    pub version: u32,
    /// The definitions, as a file of their own.
    pub file: OpenFile,
    pub program: Program,
    pub paragraphs: Vec<Paragraph>,
}

/// What one press of the space bar does.
#[derive(Default)]
pub struct Paragraph {
    pub caption: String,
    pub cues: Vec<Placed<Cue>>,
    pub exercise: Option<Exercise>,
}

pub enum Cue {
    Term(Term),
    Command(Command),
    Expect(Condition),
}

#[derive(Clone, Default)]
pub struct Exercise {
    pub name: String,
    pub span: Range<usize>,
    pub goals: Vec<Placed<Condition>>,
    pub hints: Vec<String>,
    pub solution: Vec<Placed<Command>>,
    /// What to say once it is solved.
    pub afterword: String,
    pub barred: Vec<Command>,
    /// Whether the answer must show every single step from the start.
    pub needs_steps: bool,
    /// The names that the answer is to define, besides those that the solution does.
    pub defines: Vec<Name>,
}

/// With where it stands in the script.
pub type Placed<T> = (T, Range<usize>);

/// Lines taken from the script, and the way back from a place in them.
#[derive(Default)]
struct Cutting {
    text: String,
    /// Where each line starts, here and in the script.
    starts: Vec<(usize, usize)>,
}

impl Cutting {
    fn push(&mut self, line: &str, offset: usize) {
        self.text.extend((!self.starts.is_empty()).then_some('\n'));
        self.starts.push((self.text.len(), offset));
        self.text += line;
    }

    fn locate(&self, span: Range<usize>) -> Range<usize> {
        let in_script = |offset: usize| {
            let passed = &self.starts[..self.starts.partition_point(|&(start, _)| start <= offset)];
            passed.last().map_or(0, |&(start, origin)| origin + offset - start)
        };
        in_script(span.start.min(self.text.len()))..in_script(span.end.min(self.text.len()))
    }

    fn span(&self) -> Range<usize> {
        self.locate(0..self.text.len())
    }

    fn parse<T>(&self, parser: impl FnOnce(&str) -> Result<T, Diagnostic>) -> Result<Placed<T>, Diagnostic> {
        let source = Source::new(&self.text);
        let in_script =
            |error: Diagnostic| Diagnostic { span: self.locate(source.locate(error.span.clone())), ..error };
        let parsed = parser(source.plain()).map_err(in_script)?;
        Ok((parsed, self.span()))
    }

    fn words(&self) -> String {
        printable(&self.text).split(is_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
    }
}

/// A line's first word or sign, and the rest of it with the indented lines that follow.
struct Item<'a> {
    word: &'a str,
    rest: Cutting,
    starts_paragraph: bool,
}

/// The items, and the text of the definitions.
fn split(text: &str) -> Result<(Vec<Item<'_>>, Cutting), Diagnostic> {
    let (mut items, mut source) = (Vec::<Item<'_>>::new(), Cutting::default());
    let (mut follows_blank, mut is_in_source, mut margin) = (true, false, 0);
    for (offset, line) in Lines::of(text).iter() {
        let content = line.trim_start_matches(is_space);
        let is_sign = content.starts_with(['>', ':', '|']);
        let (word, rest) =
            content.split_at(if is_sign { 1 } else { content.find(is_space).unwrap_or(content.len()) });
        let start_of = |end: &str| offset + line.len() - end.len();
        let indent = line.chars().take_while(|c| c.is_whitespace()).count();
        let goes_on = indent > margin;
        match (word, items.last_mut()) {
            ("", _) => follows_blank = true,
            _ if content.starts_with("%%") => {}
            _ if goes_on && is_in_source && !is_sign => source.push(line, offset),
            (_, Some(last)) if goes_on && !follows_blank => {
                // Without its own indent, so that a command can have several definitions.
                let own =
                    line.char_indices().nth(indent.min(margin + 2)).map_or(line, |(start, _)| &line[start..]);
                last.rest.push(own, start_of(own))
            }
            _ if word == "|" || BLOCKS.iter().any(|block| content.starts_with(block)) => {
                let own = if word == "|" { rest.strip_prefix(' ').unwrap_or(rest) } else { content };
                source.push(own, start_of(own));
                (is_in_source, margin) = (true, indent);
            }
            _ if is_sign || WORDS.contains(&word) => {
                let (mut cutting, rest) = (Cutting::default(), rest.trim_start_matches(is_space));
                cutting.push(rest, start_of(rest));
                items.push(Item {
                    word,
                    rest: cutting,
                    starts_paragraph: std::mem::take(&mut follows_blank),
                });
                (is_in_source, margin) = (false, indent);
            }
            _ => {
                let help = suggestion(word, WORDS).filter(|_| word.len() > 2).map_or_else(
                    || "write \"> caption\", \"term M\", \":command\" or \"expect M\"".to_owned(),
                    |near| format!("did you mean {near}?"),
                );
                let span = start_of(content)..start_of(rest);
                return Err(Diagnostic::error(span, "no line of a demo starts with this").with_help(help));
            }
        }
    }
    Ok((items, source))
}

/// Each item's first word, and the whole lines that it takes.
pub fn items_of(text: &str) -> Result<Vec<(&str, Range<usize>)>, Diagnostic> {
    let lines = |Range { start, end }: Range<usize>| {
        text[..start].rfind(['\n', '\r']).map_or(0, |before| before + 1)
            ..text[end..].find('\n').map_or(text.len(), |length| end + length + 1)
    };
    Ok(split(text)?.0.into_iter().map(|item| (item.word, lines(item.rest.span()))).collect())
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
}

impl Script {
    /// `name` is its title if it gives none.
    pub fn parse(text: &str, name: &str, access: Access, layout: &Layout) -> Result<Self, Diagnostic> {
        // A newer script may have lines that this reader doesn't know.
        for (offset, line) in Lines::of(text).iter() {
            if line.strip_prefix("version ").is_some_and(|number| {
                number.trim_matches(is_space).parse().ok().is_none_or(|version: u32| version > VERSION)
            }) {
                let error = Diagnostic::error(
                    offset..offset + line.len(),
                    format!("this lamenv reads demos of version {VERSION}"),
                );
                return Err(error.with_help("upgrade lamenv"));
            }
        }
        let (items, source) = split(text)?;
        let setting = |word: &str| items.iter().find(|item| item.word == word).map(|item| &item.rest);
        let language =
            setting("language").map(|name| name.parse(|name| parse_language(name, &access))).transpose()?;
        let language = language.map_or_else(lang::usual, |(own, _)| own);
        let ((file, program), _) =
            source.parse(|text| OpenFile::of_text(text, Origin::new(None, access), &*language))?;
        let version = setting("version").and_then(|number| number.words().parse().ok()).unwrap_or(1);
        let title = setting("title").map_or_else(|| printable(name).into_owned(), Cutting::words);

        let (mut paragraphs, mut is_new) = (Vec::<Paragraph>::new(), true);
        let (layout, mut language) = (&layout.for_language(&*file.language), file.language.clone());
        for item in &items {
            is_new |= item.starts_paragraph;
            if matches!(item.word, "version" | "title" | "language") {
                continue;
            }
            if std::mem::take(&mut is_new) {
                paragraphs.push(Paragraph::default());
            }
            if paragraphs.len() > MOST_SLIDES {
                return Err(Diagnostic::limit(item.rest.span(), "the demo passes the limit of 2,000 slides"));
            }
            paragraphs
                .last_mut()
                .map_or(Ok(()), |paragraph| paragraph.add(item, &*language, layout, version))?;
            // The terms after a new text of the module are read by that.
            let command = (item.word == ":").then(|| layout.parse_command(&item.rest.text).ok()).flatten();
            if let (Some(Command::Run(verb, Some(text))), Some(own)) = (command, language.generated())
                && verb == Verb::SOURCE
            {
                language = Arc::new(own.rewritten(&text));
            }
        }
        let mut names = FxHashSet::default();
        for exercise in paragraphs.iter().filter_map(|paragraph| paragraph.exercise.as_ref()) {
            exercise.check(names.insert(&exercise.name))?;
        }
        if paragraphs.is_empty() {
            let lack = if text.trim_matches(is_space).is_empty() {
                "the demo is empty"
            } else {
                "the demo has no slide"
            };
            return Err(
                Diagnostic::error(0..0, lack).with_help("write a line \"> caption\", and a line \"term M\"")
            );
        }
        Ok(Self { title, version, file, program, paragraphs })
    }
}

/// `module NAME` is that module's language, and `module` alone that of one with no text yet.
fn parse_language(name: &str, access: &Access) -> Result<Arc<dyn Language>, Diagnostic> {
    if let Some(module) =
        name.trim().strip_prefix("module").filter(|rest| rest.is_empty() || rest.starts_with(' '))
    {
        let language =
            Generated::open(Location::named_in(module.trim(), &Origin::new(None, access.clone()))?);
        let complaint =
            language.loaded.complaint().filter(|_| language.loaded.is_broken() && !module.is_empty());
        return complaint.map_or(Ok(Arc::new(language)), |own| {
            Err(Diagnostic::error(0..name.len(), format!("in {own}")))
        });
    }
    lang::named(name.trim()).ok_or_else(|| {
        Diagnostic::error(0..name.len(), format!("the languages are {}", lang::names().join(", ")))
    })
}

fn parse_command(line: &str, layout: &Layout) -> Result<Command, Diagnostic> {
    let command = layout.parse_command(line)?;
    let refusal = || {
        Diagnostic::error(0..line.len(), "a demo can't have this command")
            .with_help("it may change the panes, but not files, the terminal or the demo itself")
    };
    let is_allowed = match &command {
        Command::Press(_) => true,
        Command::Run(verb, part) if *verb == Verb::IMPORT => {
            part.as_deref().and_then(|part| Module::named(part.trim())).is_some()
        }
        other => other.has(Trait::Demo),
    };
    is_allowed.then_some(command).ok_or_else(refusal)
}

/// Buttons and commands by their names; `buttons` stands for all of those.
fn parse_barred(text: &str, layout: &Layout) -> Result<Vec<Command>, Diagnostic> {
    let mut barred = Vec::new();
    for name in text.split([' ', ',', '\n']).filter(|name| !name.is_empty()) {
        match name {
            "buttons" => barred.extend((0..layout.buttons.len()).map(Command::Press)),
            _ => barred.push(
                layout.parse_command(name).map_err(|error| Diagnostic { span: 0..text.len(), ..error })?,
            ),
        }
    }
    if barred.is_empty() {
        Err(Diagnostic::error(0..0, "write the names of buttons or commands, or \"buttons\""))
    } else {
        Ok(barred)
    }
}

impl Paragraph {
    fn add(
        &mut self,
        Item { word, rest, .. }: &Item<'_>,
        language: &dyn Language,
        layout: &Layout,
        version: u32,
    ) -> Result<(), Diagnostic> {
        let extend = |text: &mut String| {
            text.extend((!text.is_empty()).then_some(' '));
            *text += &rest.words();
        };
        match (*word, &mut self.exercise) {
            (">", _) => extend(&mut self.caption),
            ("term", _) => self.cues.push(rest.parse(|text| Ok(Cue::Term(language.parse_term(text)?.0)))?),
            (":", _) => self.cues.push(rest.parse(|text| parse_command(text, layout).map(Cue::Command))?),
            ("expect", _) => {
                self.cues.push(rest.parse(|text| Condition::parse(text, language, version).map(Cue::Expect))?)
            }
            ("exercise", None) => {
                self.exercise =
                    Some(Exercise { name: rest.words(), span: rest.span(), ..Exercise::default() })
            }
            ("goal", Some(exercise)) => {
                exercise.goals.push(rest.parse(|text| Condition::parse(text, language, version))?)
            }
            ("bar", Some(exercise)) => {
                exercise.barred.extend(rest.parse(|text| parse_barred(text, layout))?.0)
            }
            ("steps", Some(_)) if !language.features().derivations => {
                return Err(Diagnostic::error(rest.span(), "only λ-terms have steps that can be asked for"));
            }
            ("steps", Some(exercise)) => exercise.needs_steps = true,
            ("defines", Some(exercise)) => {
                exercise.defines.extend(rest.words().split_whitespace().map(Name::new))
            }
            ("hint", Some(exercise)) => exercise.hints.push(rest.words()),
            ("then", Some(exercise)) => extend(&mut exercise.afterword),
            ("solution", Some(exercise)) => exercise.solution.push(rest.parse(|text| {
                parse_command(&text.replacen(':', " ", usize::from(text.starts_with(':'))), layout)
            })?),
            _ => {
                let error = Diagnostic::error(rest.span(), format!("this \"{word}\" is out of place"));
                return Err(
                    error.with_help("an exercise is one paragraph, which starts with \"exercise NAME\"")
                );
            }
        }
        Ok(())
    }
}

impl Exercise {
    /// A barred button takes along every other way to its function.
    pub fn bars(&self, command: &Command, layout: &Layout) -> bool {
        let function = |command: &Command| {
            if let Command::Press(button) = command {
                layout.buttons[*button].action.last_function()
            } else {
                None
            }
        };
        let takes_any_step =
            command.verb().is_some_and(|verb| verb.entry().traits.contains(&Trait::TakesAnyStep));
        self.barred.iter().any(|barred| match barred {
            Command::Press(_) => {
                takes_any_step
                    || layout.does(command, barred)
                    || function(barred).is_some() && function(barred) == function(command)
            }
            _ => barred.verb() == command.verb(),
        })
    }

    fn check(&self, is_name_new: bool) -> Result<(), Diagnostic> {
        let needs = [
            (self.name.is_empty() || !is_name_new, "a name of its own"),
            (self.goals.is_empty(), "a line \"goal …\""),
        ];
        let lack = needs.into_iter().find(|&(lacks, _)| lacks);
        lack.map_or(Ok(()), |(_, part)| {
            Err(Diagnostic::error(self.span.clone(), format!("this exercise needs {part}")))
        })
    }
}
