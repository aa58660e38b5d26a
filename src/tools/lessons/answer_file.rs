//! An answers file: a workbook in which each answer follows a comment `%% exercise: NAME`.
//!
//! Each answer is read by itself, so that a mistake in one spoils no other.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;

use super::task::{Answer, Task, additions};
use crate::calculus::{Budget, Definition, Definitions, Scope};
use crate::editor::workbook::question::Entry;
use crate::lang::proof::Derivation;
use crate::lang::{self, Content, Item, Language, Program, SaveError};
use crate::syntax::{Comments, Diagnostic, Directives, Lines, Notation, Origin, Source};
use crate::term::Term;

pub struct AnswerFile<'a> {
    text: &'a str,
    origin: Origin,
    language: Arc<dyn Language>,
    /// The sheet's own definitions, which the file may repeat.
    given: Scope,
    /// The first has no name: it is what comes before the first answer.
    parts: Vec<Part>,
}

struct Part {
    name: String,
    /// What follows the comment's line.
    body: Range<usize>,
    program: OnceCell<Result<Program, Diagnostic>>,
}

/// The language of a sheet's answers. A proof has no place for an answer that is only a term.
pub fn language_for(sheet: &Arc<dyn Language>) -> Arc<dyn Language> {
    if sheet.features().proofs { lang::usual() } else { sheet.clone() }
}

/// What follows `key:` in a line that is a comment.
fn value_of(key: &str, line: &str, comments: Comments) -> Option<String> {
    let source = Source::new(line);
    let comment = comments.line.iter().find_map(|mark| source.plain().trim_start().strip_prefix(mark))?;
    let (own, value) = comment.split_once(':')?;
    own.trim_matches(|c: char| !c.is_alphanumeric())
        .eq_ignore_ascii_case(key)
        .then(|| value.split_whitespace().collect::<Vec<_>>().join(" "))
}

fn is_same_name(a: &str, b: &str) -> bool {
    let letters = |name: &str| Source::new(name).plain().to_lowercase().replace(['“', '”'], "\"");
    letters(a) == letters(b)
}

impl<'a> AnswerFile<'a> {
    pub fn new(text: &'a str, origin: Origin, sheet: &Arc<dyn Language>, given: &Scope) -> Self {
        let language = lang::adjusted(&language_for(sheet), |setting| setting.scope = given.clone());
        let mut parts = vec![Part { name: String::new(), body: 0..text.len(), program: OnceCell::new() }];
        let lines = Lines::of(text);
        let mut lines = lines.iter().peekable();
        while let Some((start, line)) = lines.next() {
            if let Some(name) =
                line.contains(':').then(|| value_of("exercise", line, language.comments())).flatten()
            {
                parts.last_mut().into_iter().for_each(|last| last.body.end = start);
                parts.push(Part {
                    name,
                    body: lines.peek().map_or(text.len(), |&(next, _)| next)..text.len(),
                    program: OnceCell::new(),
                });
            }
        }
        Self { text, origin, language, given: given.clone(), parts }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.parts[1..].iter().map(|part| &*part.name)
    }

    pub fn unknown_names(&self, tasks: &[Arc<Task>]) -> Vec<&str> {
        self.names().filter(|name| !tasks.iter().any(|task| is_same_name(name, &task.name))).collect()
    }

    /// Of two answers to one exercise, the later counts.
    fn position(&self, name: &str) -> Option<usize> {
        self.parts.iter().rposition(|part| is_same_name(&part.name, name))
    }

    pub fn body(&self, name: &str) -> Option<&'a str> {
        Some(&self.text[self.parts[self.position(name)?].body.clone()])
    }

    fn program(&self, position: usize) -> Result<&Program, Diagnostic> {
        let Part { body, program, .. } = &self.parts[position];
        let read = || {
            let opening = (position > 0).then(|| self.program(0).ok()).flatten();
            let language = lang::adjusted(opening.map_or(&self.language, |own| &own.language), |setting| {
                setting.read_as(setting.of_typing);
                setting.scope = self.given.clone();
                setting.names.extend(opening.iter().flat_map(|own| own.scope().names()));
            });
            language.read(&self.text[body.clone()], &self.origin)
        };
        let placed = |error: &Diagnostic| Diagnostic {
            span: body.start + error.span.start..body.start + error.span.end,
            ..error.clone()
        };
        program.get_or_init(read).as_ref().map_err(placed)
    }

    /// An error in what comes before the first answer concerns them all.
    pub fn check_opening(&self) -> Result<(), Diagnostic> {
        self.program(0).map(drop)
    }

    /// A part's definitions, after those that it imports for them, for its terms or for the exercise.
    fn definitions_of(&self, program: &Program, task: &Task, terms: &[&Term]) -> Vec<Definition> {
        let (own, asked) = (
            &program.document.definitions,
            task.defines.iter().flatten().copied().map(Term::variable).collect::<Vec<_>>(),
        );
        let mut imported = program
            .scope()
            .taken_from_library(own.iter().map(|own| &own.body).chain(terms.iter().copied()).chain(&asked));
        imported.retain(|taken| {
            !task.start.definitions.defines(taken.name)
                || task.defines.iter().any(|names| names.contains(&taken.name))
        });
        let all = [imported, own.to_vec()].concat();
        let new: Vec<Definition> = additions(&all, &self.given).cloned().collect();
        additions(&new, &task.start.definitions).cloned().collect()
    }

    /// What other answers define, as far as this exercise leaves those names free.
    pub fn shared_with(&self, task: &Task, positions: Range<usize>) -> Vec<Definition> {
        let programs =
            positions.filter(|&position| position > 0).filter_map(|position| self.program(position).ok());
        let mut shared: Vec<Definition> =
            programs.flat_map(|program| self.definitions_of(program, task, &[])).collect();
        shared.retain(|own| task.admits(own.name) && !task.start.definitions.defines(own.name));
        shared
    }

    /// The definitions that the learner brings to an exercise that has no answer yet.
    pub fn brought_to(&self, task: &Task) -> Vec<Definition> {
        let opening =
            self.program(0).map(|program| self.definitions_of(program, task, &[])).unwrap_or_default();
        let others = self.shared_with(task, 0..self.position(&task.name).unwrap_or(self.parts.len()));
        opening.into_iter().filter(|own| task.admits(own.name)).chain(others).collect()
    }

    /// `None` if there is none. An answer with no term leaves the exercise's own, and of several terms the last counts.
    pub fn answer(&self, task: &Task) -> Option<Result<Answer, Diagnostic>> {
        let position = self.position(&task.name)?;
        let (opening, program) =
            match self.program(0).and_then(|opening| Ok((opening, self.program(position)?))) {
                Ok((_, own)) if own.document.terms.is_empty() && own.document.definitions.is_empty() => {
                    return None;
                }
                Ok(both) => both,
                Err(error) => return Some(Err(error)),
            };
        let mut entry = Entry::all_in(program).last().unwrap_or_else(|| Entry {
            heading: None,
            question: task.start.zipper.root(),
            system: None,
            lines: Vec::new(),
        });
        entry.system = entry
            .system
            .or([program, opening].iter().find_map(|own| Some(own.document.directives.system.as_ref()?.0)));
        let bodies = program.document.definitions.iter().map(|own| &own.body);
        let terms: Vec<&Term> = [&entry.question]
            .into_iter()
            .chain(entry.lines.iter().filter_map(|line| line.term.as_ref()))
            .chain(bodies)
            .collect();
        let mut definitions = [
            self.definitions_of(opening, task, &terms),
            self.shared_with(task, 0..position),
            self.definitions_of(program, task, &terms),
        ]
        .concat();
        let later = self.shared_with(task, position + 1..self.parts.len());
        definitions.extend(
            later
                .into_iter()
                .filter(|new| definitions.iter().all(|own| own.name != new.name))
                .collect::<Vec<_>>(),
        );
        let body = &self.text[self.parts[position].body.clone()];
        let focus = body
            .lines()
            .rev()
            .find_map(|line| value_of("focus", line, self.language.comments()))
            .unwrap_or_default();
        Some(Ok(Answer { definitions, entry, focus }))
    }

    /// The start of a new file, with the sheet's definitions, so that it opens and is checked without the sheet.
    pub fn opening(&self, title: &str, directives: &Directives) -> String {
        let list: Vec<Definition> = self.given.indices().map(|index| self.given.get(index).clone()).collect();
        let imports = Directives { files: Vec::new(), ..directives.clone() }.to_lines("\n");
        let definitions = if list.is_empty() {
            String::new()
        } else {
            self.language.definitions_text(&list, Notation::Unicode) + "\n"
        };
        format!("{} Answers to: {title}\n{imports}{definitions}", self.language.comments().line[0])
    }

    /// The file's text with this answer. An old one that `is_foreign`, or that doesn't read, stays as a comment.
    pub fn with_answer(
        &self,
        task: &Task,
        answer: Answer,
        is_foreign: bool,
        budget: &mut Budget,
    ) -> Result<String, SaveError> {
        let (position, comments) = (self.position(&task.name), self.language.comments());
        let (mark, old) = (comments.line[0], self.body(&task.name).unwrap_or(""));
        let is_kept = |line: &&str| value_of("focus", line, comments).is_none();
        let old = match position.map(|position| self.program(position)) {
            Some(Ok(_)) if !is_foreign => {
                old.trim_end().lines().filter(is_kept).map(|line| format!("{line}\n")).collect()
            }
            _ => old.trim().lines().map(|line| format!("{mark} was: {line}\n")).collect::<String>(),
        };
        let Answer { definitions, entry: Entry { question, system, lines, .. }, focus } = answer;
        SaveError::admit([&question].into_iter().chain(definitions.iter().map(|own| &own.body)))?;
        let elsewhere = Definitions::new(
            [
                self.brought_to(task),
                self.shared_with(task, position.map_or(0..0, |own| own + 1..self.parts.len())),
            ]
            .concat(),
        );
        let definitions = Definitions::new(additions(&definitions, &elsewhere.all()).cloned().collect());
        let language = lang::adjusted(&self.language, |setting| {
            setting.scope = task.start.definitions.with_definitions(&elsewhere)
        });
        let language =
            lang::adjusted(&language, |setting| setting.names.extend(task.start.definitions.names()));
        let last = language.read(&old, &self.origin)?.document.terms.len().checked_sub(1);
        let items = vec![Item {
            position: last,
            heading: None,
            derivation: Derivation::new(question),
            lines,
            system,
        }];
        let content = Content {
            definitions,
            items,
            notation: Notation::Unicode,
            origin: self.origin.clone(),
            destination: self.origin.clone(),
            opened: None,
        };
        let focus = if focus.is_empty() { focus } else { format!("{mark} focus: {focus}\n") };
        let body = format!("{}\n{focus}", language.write(&content, &old, budget)?.text.trim());
        Ok(match position.map(|position| self.parts[position].body.clone()) {
            Some(Range { start, end }) => {
                let (before, after) = (self.text[..start].trim_end(), &self.text[end..]);
                format!("{before}\n{body}{}{after}", if after.is_empty() { "" } else { "\n" })
            }
            None => format!("{}\n\n{mark} exercise: {}\n{body}", self.text.trim_end(), task.name),
        })
    }
}
