//! Writes definitions and terms back into the text that they came from.
//! Whatever didn't change stays byte for byte, and no comment is dropped.

use std::borrow::Cow;
use std::ops::Range;

use super::changes::{BlockChange, Change, Plan};
use super::patch::Patch;
use super::questions::Questions;
use super::respell::respelled;
use crate::calculus::Definition;
use crate::syntax::pretty::{self, Page};
use crate::syntax::read::document::BlockSpan;
use crate::syntax::{
    Comments, Convention, Diagnostic, Dialect, Document, Flavour, Notation, Placed, Severity,
};
use crate::term::{Name, Term};

/// The new text. It is an error if that can't be read back, as when a term is too deep.
/// New terms follow the text's own lambdas, or else those of `notation`; `adapt` gives the language's notation with those.
/// `old` is the text as it was read, if that is at hand.
pub fn rewrite(
    (text, dialect): (&str, Dialect<'_>),
    old: Option<&Document>,
    definitions: &[Definition],
    terms: &[Placed],
    notation: Notation,
    adapt: impl Fn(Notation) -> Notation,
) -> Result<String, Diagnostic> {
    let old = match old {
        Some(old) => Cow::Borrowed(old),
        None => Cow::Owned(dialect.parse_file(text)?),
    };
    let notation = adapt(notation_of(text, &old).unwrap_or(notation));
    let checked = |text: String| check(dialect.parse_file(&text)?, definitions, terms).map(|()| text);
    let convention = old.directives.convention.as_ref().map_or(dialect.convention, |&(own, _)| own);
    checked(Rewriter::new((text, Dialect { convention, ..dialect }), &old, definitions, notation).run(terms))
        .or_else(|_| {
            // Odd indentation can join what should stay apart, and letters can't spell a long name.
            // Then only comments and directives are kept.
            let patch = Patch::new(text, Comments::LAM);
            let mut kept = patch.comments_in(0..text.len()) + &old.directives.to_lines(patch.line_end());
            if dialect.convention != Convention::Names {
                kept += &format!("(read {}){}", Convention::Names, patch.line_end());
            }
            checked(Rewriter::new((&kept, dialect), &Document::default(), definitions, notation).run(terms))
        })
}

/// Definitions in their blocks, as a new file would have them.
pub fn blocks_to_string(definitions: &[Definition], notation: Notation) -> String {
    Rewriter::new(("", Flavour::Pure.dialect()), &Document::default(), definitions, notation)
        .run(&[])
        .trim_end()
        .to_owned()
}

fn check(read: Document, definitions: &[Definition], terms: &[Placed]) -> Result<(), Diagnostic> {
    fn meaning(definition: &Definition) -> (Name, &Term, bool) {
        (definition.name, &definition.body, definition.block.is_recursive())
    }
    let is_read_back = |(position, placed): (usize, &Placed)| {
        (&read.terms[position], read.system_of(position)) == (&placed.term, placed.system)
            && read.steps_of(position).iter().map(|(step, _)| step).eq(&placed.steps)
    };
    if read.terms.len() == terms.len()
        && terms.iter().enumerate().all(is_read_back)
        && read.definitions.iter().map(meaning).eq(definitions.iter().map(meaning))
    {
        Ok(())
    } else if let Some(name) = read.split_words.iter().find(|name| name.as_str().ends_with('?')) {
        let message = format!("\"{name}\" is not defined, so it would read back as a name and a hole");
        Err(Diagnostic::error(0..0, message).with_help("define it, or replace it"))
    } else {
        Err(unfaithful(None))
    }
}

/// Why a new text can't be saved: it reads back with this error, or as something else.
pub fn unfaithful(error: Option<Diagnostic>) -> Diagnostic {
    let limit = error.filter(|error| error.severity == Severity::Limit);
    let fault = Diagnostic::error(0..0, "the text would not read back as it is on screen");
    limit.unwrap_or(Diagnostic { severity: Severity::Fault, ..fault })
}

fn notation_of(text: &str, document: &Document) -> Option<Notation> {
    let outline = &document.outline;
    let bodies = outline.definitions.iter().map(|spans| &spans.body).chain(&outline.terms);
    bodies.map(|span| &text[span.clone()]).find_map(|term| {
        let signs = [
            ("lambda ", Notation::Paper),
            ("λ", Notation::Unicode),
            ("->", Notation::Elsa),
            ("\\", Notation::Ascii),
        ];
        signs.into_iter().find(|(sign, _)| term.contains(sign)).map(|(_, notation)| notation)
    })
}

/// How a text writes a definition outside any block, as in `let name := term;`.
#[derive(Clone, Copy)]
struct PlainStyle<'a> {
    keyword: &'static str,
    sign: &'a str,
    terminator: &'static str,
}

impl<'a> PlainStyle<'a> {
    fn of(text: &'a str, document: &Document) -> Self {
        let is_model = |block: &&BlockSpan| block.is_plain && !block.block.is_recursive();
        let Some(first) = document.outline.blocks.iter().find(is_model).map(|block| block.members.start)
        else {
            return Self { keyword: "", sign: " = ", terminator: "" };
        };
        let spans = &document.outline.definitions[first];
        let sign = &text[document.outline.arguments.get(&first).map_or(spans.name.end, |&(_, end)| end)
            ..spans.body.start];
        let is_bare = sign.trim_matches(' ').chars().all(|c| ":=≡≔≜≝".contains(c));
        Self {
            keyword: if text[spans.whole.start..spans.name.start].starts_with("let") { "let " } else { "" },
            sign: if is_bare { sign } else { " = " },
            terminator: if text[spans.whole.clone()].ends_with(';') { ";" } else { "" },
        }
    }
}

/// The body under lambdas with just these variables.
fn under<'t>(arguments: &[Name], body: &'t Term) -> Option<&'t Term> {
    arguments.iter().try_fold(body, |body, &name| {
        body.as_lambda().filter(|&(param, _)| param == name).map(|(_, inner)| inner)
    })
}

struct Rewriter<'a> {
    patch: Patch<'a>,
    old: &'a Document,
    new: &'a [Definition],
    plan: Plan<'a>,
    style: PlainStyle<'a>,
    dialect: Dialect<'a>,
    notation: Notation,
}

impl<'a> Rewriter<'a> {
    fn new(
        (text, dialect): (&'a str, Dialect<'a>),
        old: &'a Document,
        new: &'a [Definition],
        notation: Notation,
    ) -> Self {
        Self {
            patch: Patch::new(text, Comments::LAM),
            old,
            new,
            plan: Plan::new(old, new),
            dialect,
            style: PlainStyle::of(text, old),
            notation,
        }
    }

    fn run(mut self, terms: &[Placed]) -> String {
        for block in std::mem::take(&mut self.plan.blocks) {
            match block {
                BlockChange::Keep { span, first_new, changes } => {
                    self.rewrite_members(span, first_new, &changes)
                }
                BlockChange::Delete(span) => {
                    let moved: Vec<_> = span.members.clone().filter_map(|old| self.moved_span(old)).collect();
                    let last = span.members.end - 1;
                    let late = self.late_comment(last).filter(|_| self.plan.moved.contains(&last));
                    let whole = span.whole.start..late.as_ref().map_or(span.whole.end, |late| late.end);
                    self.patch.delete(whole, &[moved, Vec::from_iter(late)].concat());
                }
                BlockChange::Insert { members, after } => self.insert_block(members, after),
            }
        }
        let (old, dialect, notation, line_end) =
            (self.old, self.dialect, self.notation, self.patch.line_end());
        Questions { old, dialect, notation, line_end }.rewrite(&mut self.patch, terms);
        self.patch.apply()
    }

    /// The text that moves with this old definition, if it moves.
    fn moved_span(&self, old: usize) -> Option<Range<usize>> {
        self.plan
            .moved
            .contains(&old)
            .then(|| self.patch.with_comments(self.old.outline.definitions[old].whole.clone()))
    }

    /// The comment of a block's last definition, where that stands after the block's closing bracket.
    fn late_comment(&self, old: usize) -> Option<Range<usize>> {
        let end = Some(self.old.outline.block_of(old)).filter(|block| !block.is_plain)?.whole.end;
        let is_last =
            self.patch.text(self.old.outline.definitions[old].whole.end..end).trim_start_matches(' ') == ")";
        Some(end..self.patch.past_comment(end)).filter(|comment| is_last && !comment.is_empty())
    }

    /// It has no brackets if the text's first block has none, and its members don't need them.
    fn block_text(&self, members: Range<usize>) -> String {
        let block = self.new[members.start].block;
        let is_plain = self.old.outline.blocks.first().is_some_and(|first| first.is_plain)
            && (members.len() == 1 || !block.is_recursive());
        let opening = if is_plain { String::new() } else { format!("({} ", block.keyword()) };
        let indent = " ".repeat(opening.len());
        let members: Vec<String> = members.map(|index| self.member_text(index, &indent, is_plain)).collect();
        let line_break = format!("{}{indent}", self.patch.line_end());
        match members.join(&line_break) {
            members if is_plain => members,
            members if Comments::LAM.ends(&members) => format!("{opening}{members}{line_break})"),
            members => format!("{opening}{members})"),
        }
    }

    fn insert_block(&mut self, members: Range<usize>, after: Option<&BlockSpan>) {
        let text = self.block_text(members);
        let first_block = self.old.outline.blocks.first().map(|span| span.whole.start);
        let first_term = self.old.terms.first().map(|_| self.old.whole_span(0).start);
        match (after, first_block.into_iter().chain(first_term).min()) {
            (Some(span), _) => self.patch.insert_paragraph_after(span.whole.end, &text),
            (None, Some(top)) => self.patch.insert_paragraph_before(top, &text),
            (None, None) => self.patch.append(&text, true),
        }
    }

    fn rewrite_members(&mut self, block: &BlockSpan, first_new: usize, changes: &[Change]) {
        let spans = &self.old.outline.definitions[block.members.clone()];
        let indent = match block.is_plain {
            true => String::new(),
            false => self.patch.indent_at(spans[spans.len() - 1].whole.start),
        };
        let (last, mut end) = (spans.len() - 1, spans[spans.len() - 1].whole.end);
        let ends_otherwise = |change: &Change| match *change {
            Change::Delete(old) => old == last,
            Change::Insert { after, .. } => after == spans.len(),
            Change::Replace { .. } => false,
        };
        // The bracket goes to the new end, and the comment stays with its definition.
        let late = self.late_comment(block.members.end - 1).filter(|_| changes.iter().any(ends_otherwise));
        if let Some(comment) = late.clone() {
            let stays = !self.plan.moved.contains(&(block.members.end - 1));
            self.patch.overwrite(end..comment.end, if stays { self.patch.text(comment.clone()) } else { "" });
            end = comment.end;
        }
        for change in changes {
            match *change {
                Change::Replace { old, new } => {
                    let (was, definition, spans) = (
                        &self.old.definitions[block.members.start + old],
                        &self.new[first_new + new],
                        &spans[old],
                    );
                    if was.name != definition.name {
                        self.patch.replace(spans.name.clone(), definition.name.as_str());
                    }
                    if was.body != definition.body {
                        self.replace_body(block.members.start + old, &definition.body, indent.len() + 3);
                    }
                }
                Change::Delete(old) => match self.moved_span(block.members.start + old) {
                    Some(span) => self.patch.take(span),
                    None => self.patch.delete(spans[old].whole.clone(), &[]),
                },
                Change::Insert { after, new } => {
                    let text = self.member_text(first_new + new, &indent, block.is_plain);
                    match after.checked_sub(1) {
                        Some(previous) if previous == last => {
                            self.patch.insert_line_after(end, &indent, &text)
                        }
                        Some(previous) => {
                            self.patch.insert_line_after(spans[previous].whole.end, &indent, &text)
                        }
                        None => self.patch.insert_line_before(spans[0].whole.start, &indent, &text),
                    }
                }
            }
        }
        if late.is_some() {
            self.patch.overwrite(end..end, ")");
        }
    }

    /// Arguments on the left stay there, if the new body starts with the same lambdas.
    fn replace_body(&mut self, old: usize, new: &Term, indent: usize) {
        let (spans, was) = (&self.old.outline.definitions[old], &self.old.definitions[old].body);
        let (was, new) = match self.old.outline.arguments.get(&old) {
            Some((names, end)) => under(names, was).zip(under(names, new)).unwrap_or_else(|| {
                self.patch.overwrite(spans.name.end..*end, "");
                (was, new)
            }),
            None => (was, new),
        };
        let text = respelled(self.patch.text(spans.body.clone()), was, new, self.dialect);
        let text =
            text.unwrap_or_else(|| self.term_text(new, self.patch.column_at(spans.body.start), indent));
        self.patch.replace(spans.body.clone(), &text);
    }

    fn member_text(&self, index: usize, indent: &str, is_plain: bool) -> String {
        let Definition { name, body, block } = &self.new[index];
        let mut comments = String::new();
        if let Some(&old) = self.plan.origins.get(&index) {
            let spans = self.moved_span(old).into_iter().chain(self.late_comment(old));
            let home = self.old.outline.block_of(old);
            if home.is_plain == is_plain
                && (!is_plain || home.block.is_recursive() == block.is_recursive())
                && self.old.definitions[old].body == *body
            {
                return spans.map(|span| self.patch.text(span)).collect();
            }
            comments = spans.map(|span| self.patch.comments_in(span)).collect();
        }
        let PlainStyle { keyword, sign, terminator } = self.style;
        let (opening, closing) = match (is_plain, block.is_recursive()) {
            (true, true) => (format!("letrec {name}{sign}"), terminator),
            (true, false) => (format!("{keyword}{name}{sign}"), terminator),
            (false, _) => (format!("({name}: "), ")"),
        };
        let body = self.term_text(body, indent.len() + opening.len(), indent.len() + 3);
        format!("{comments}{opening}{body}{closing}")
    }

    fn term_text(&self, term: &Term, first_column: usize, indent: usize) -> String {
        pretty::to_string(term, Page::of_file(self.notation, first_column, indent), self.patch.line_end())
    }
}
