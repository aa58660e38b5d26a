//! A message about a place in a text.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use super::Convention;
use crate::term::Name;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Snippet};

use super::{Styled, printable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Warning,
    Error,
    /// An error that more text may mend.
    Unfinished,
    /// The text may be right, but it is past a limit.
    Limit,
    /// What lamenv wrote doesn't read back as it should, which is no fault of the user's.
    Fault,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// Bytes of the text as it was written.
    pub span: Range<usize>,
    /// What the user can do about it.
    pub help: Option<String>,
    /// A setting that would mend it, for which the screen has a key where the command line has an option.
    pub remedy: Option<Remedy>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    Read(Convention),
    /// The prefix of the numeral system that the literals were probably meant in.
    Numerals(Name),
}

impl Diagnostic {
    pub fn error(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, message: message.into(), span, help: None, remedy: None }
    }

    pub fn warning(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    pub fn limit(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Limit, ..Self::error(span, message) }
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn with_remedy(self, remedy: Remedy) -> Self {
        let help = match remedy {
            Remedy::Read(own) => format!(
                "to read terms such as {}, use --read {own}, or write (read {own}) above them",
                own.example()
            ),
            Remedy::Numerals(own) => format!("write (in {own}) before the term, or use --numerals {own}"),
        };
        Self { remedy: Some(remedy), ..self.with_help(help) }
    }

    pub fn unfinished(self) -> Self {
        Self { severity: Severity::Unfinished, ..self }
    }

    /// The message and the way out, as sentences on one line.
    pub fn sentence(&self) -> String {
        let sentences = [&self.message].into_iter().chain(&self.help).map(|text| sentence(text));
        sentences.collect::<Vec<_>>().join(" ")
    }

    pub fn position(&self, text: &str) -> (usize, usize) {
        Lines::of(text).position(self.span.start)
    }

    /// The message with its line and a caret, in colour.
    pub fn render(&self, origin: &str, lines: &Lines<'_>) -> Styled {
        let snippet = lines.snippet(self.span.clone()).path(printable(origin));
        let level = if self.severity == Severity::Warning { Level::WARNING } else { Level::ERROR };
        let help = self.help.iter().map(|help| Level::HELP.message(printable(help)));
        let report = level.primary_title(printable(&self.message)).element(snippet).elements(help);
        Styled::report(report)
    }
}

impl Styled {
    /// A message that is about no place in a text.
    pub fn message(severity: Severity, message: &str, help: Option<&str>) -> Self {
        let level = if severity == Severity::Warning { Level::WARNING } else { Level::ERROR };
        let help = help.map(|help| Level::HELP.message(printable(help)));
        Self::report(Group::with_title(level.primary_title(printable(message))).elements(help))
    }
}

/// A text, with where each of its lines starts.
pub struct Lines<'a> {
    text: &'a str,
    starts: Cow<'a, [usize]>,
}

/// Kept beside a text that may get many messages, so that its lines are found only once.
#[derive(Default)]
pub struct LineStarts(OnceLock<Vec<usize>>);

impl LineStarts {
    /// It must always be given the same text.
    pub fn lines<'a>(&'a self, text: &'a str) -> Lines<'a> {
        Lines { text, starts: self.0.get_or_init(|| Lines::of(text).starts.into_owned()).into() }
    }
}

impl<'a> Lines<'a> {
    pub fn of(text: &'a str) -> Self {
        let first = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
        let ends = text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
        Self { text, starts: [first].into_iter().chain(ends.map(|(at, _)| at + 1)).collect() }
    }

    /// Each line without its end, and where it starts.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &'a str)> {
        let text = self.text;
        self.starts.iter().map(move |&start| (start, first_line(&text[start..])))
    }

    /// The number of the line that holds `offset`, from 1, and where that starts.
    fn line(&self, offset: usize) -> (usize, usize) {
        let number = self.starts.partition_point(|&start| start <= offset).max(1);
        (number, self.starts[number - 1].min(offset))
    }

    /// The line and column, from 1. Columns count characters.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let (number, start) = self.line(offset);
        (number, 1 + self.text[start..offset].chars().count())
    }

    fn snippet<'s>(&self, span: Range<usize>) -> Snippet<'s, Annotation<'s>> {
        let (number, start) = self.line(span.start);
        let end = self.text[span.start..].find(['\n', '\r']).map_or(self.text.len(), |end| span.start + end);
        let marked_end = span.end.min(end);
        let [before, marked, after] = [start..span.start, span.start..marked_end, marked_end..end]
            .map(|part| printable(&self.text[part]));
        Snippet::source(format!("{before}{marked}{after}"))
            .line_start(number)
            .annotation(AnnotationKind::Primary.span(before.len()..before.len() + marked.trim_end().len()))
    }

    /// A span's first line with carets under it, in colour.
    pub fn quote(&self, span: Range<usize>) -> Styled {
        Styled::report(Group::with_level(Level::ERROR).element(self.snippet(span)))
    }
}

pub(super) fn first_line(text: &str) -> &str {
    text.split_once(['\n', '\r']).map_or(text, |(line, _)| line)
}

pub(super) fn last_line(text: &str) -> &str {
    text.rsplit_once(['\n', '\r']).map_or(text, |(_, line)| line)
}

/// A phrase with a capital and a full stop.
pub fn sentence(phrase: &str) -> String {
    let mut text = phrase.to_owned();
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    if text.ends_with(['.', '?']) { text } else { text + "." }
}

/// The known word that a mistyped one was most likely meant to be.
pub fn suggestion<T: AsRef<str>>(mistyped: &str, known: impl IntoIterator<Item = T>) -> Option<T> {
    let length = mistyped.chars().count();
    let scored =
        known.into_iter().filter(|word| word.as_ref().len().abs_diff(mistyped.len()) <= 8 && length < 64);
    scored
        .map(|word| (strsim::osa_distance(&mistyped.to_lowercase(), &word.as_ref().to_lowercase()), word))
        .filter(|&(distance, _)| distance <= 1 + length / 4)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, word)| word)
}
