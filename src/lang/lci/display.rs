//! A term as lci prints it, with numerals and lists recognised.
//!
//! The common printers can't give this text. `pieces` has other rules for brackets. A `Shaper` sees
//! no free variables, which tell the list `\s.s (\s.s) []` from `\s.s s []`, which is none.

use rustc_hash::FxHashSet;

use super::names::{self, KNOWN};
use crate::syntax::Notation;
use crate::term::{Kind, Passing, Term};

/// What `Set` changes.
#[derive(Clone, Copy)]
pub struct Options {
    pub trace: bool,
    pub showexec: bool,
    pub showpar: bool,
    pub greeklambda: bool,
    pub readable: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { trace: false, showexec: false, showpar: false, greeklambda: false, readable: true }
    }
}

enum Task<'a> {
    Text(&'static str),
    /// A term, and whether nothing follows it, so that a lambda needs no brackets.
    Term(&'a Term, bool),
}

pub fn display(term: &Term, options: Options) -> String {
    let mut printer = Printer {
        options,
        text: String::new(),
        tasks: vec![Task::Term(term, true)],
        dead_ends: Default::default(),
    };
    while let Some(task) = printer.tasks.pop() {
        match task {
            Task::Text(text) => printer.text += text,
            Task::Term(term, _) if options.readable && printer.write_readable(term) => {}
            Task::Term(term, is_last) => printer.write(term, is_last),
        }
    }
    printer.text
}

struct Printer<'a> {
    options: Options,
    text: String,
    tasks: Vec<Task<'a>>,
    /// The links of chains that proved to be no numeral or list, so that no tail is followed twice.
    dead_ends: FxHashSet<usize>,
}

impl<'a> Printer<'a> {
    fn then(&mut self, tasks: impl IntoIterator<Item = Task<'a>, IntoIter: DoubleEndedIterator>) {
        self.tasks.extend(tasks.into_iter().rev());
    }

    fn write(&mut self, term: &'a Term, is_last: bool) {
        let brackets = |is_needed: bool| if is_needed { ["(", ")"] } else { ["", ""] }.map(Task::Text);
        let Options { showpar, greeklambda, .. } = self.options;
        match term.kind() {
            Kind::Constant(constant) => self.text += &constant.to_string(),
            Kind::Hole | Kind::Node(..) => self.text += "?",
            Kind::Variable(name) => {
                match names::digits(*name).and_then(|digits| digits.parse::<u16>().ok()) {
                    Some(times) if !self.options.readable => self.text += &succ_chain(times.into(), showpar),
                    _ => self.text += names::unquoted(names::unlisted(*name)),
                }
            }
            Kind::Lambda(param, body) => {
                let [open, close] = brackets(showpar || !is_last);
                let notation = if greeklambda { Notation::Unicode } else { Notation::Ascii };
                self.then([
                    open,
                    Task::Text(notation.lambda()),
                    Task::Text(param.as_str()),
                    Task::Text(notation.dot()),
                    Task::Term(body, true),
                    close,
                ]);
            }
            Kind::Application(function, argument) => {
                // To lci a number is an application, of Succ.
                let is_compound = argument.as_application().is_some()
                    || argument.as_variable().and_then(names::digits).is_some();
                let ([open, close], [before, after]) = (brackets(showpar), brackets(!showpar && is_compound));
                let joint = Task::Text(if term.passing() == Passing::ByValue { " ~ " } else { " " });
                self.then([
                    open,
                    Task::Term(function, false),
                    joint,
                    before,
                    Task::Term(argument, is_last),
                    after,
                    close,
                ]);
            }
        }
    }

    fn write_readable(&mut self, term: &'a Term) -> bool {
        if let Some(number) = church(term).or_else(|| self.scott(term)).or_else(|| self.successors(term)) {
            self.text += &number.to_string();
        } else if let Some((cells, _)) = self.chain(term, list_cell, |end| is_nil(end).then_some(0)) {
            let heads = cells
                .into_iter()
                .filter_map(|cell| Some(cell.as_lambda()?.1.as_application()?.0.as_application()?.1));
            let elements: Vec<Task<'_>> =
                heads.flat_map(|head| [Task::Text(", "), Task::Term(head, true)]).skip(1).collect();
            self.text += "[";
            self.then(elements.into_iter().chain([Task::Text("]")]));
        } else if term.as_lambda().is_some_and(|(param, body)| body.is_variable(param)) {
            self.text += "I";
        } else {
            return false;
        }
        true
    }

    /// The links that `next` passes, and what `end` makes of the term that they lead to.
    fn chain(
        &mut self,
        mut term: &'a Term,
        next: fn(&Term) -> Option<&Term>,
        end: fn(&Term) -> Option<u64>,
    ) -> Option<(Vec<&'a Term>, u64)> {
        let mut links = Vec::new();
        while let Some(rest) = next(term).filter(|_| !self.dead_ends.contains(&term.address())) {
            links.push(term);
            term = rest;
        }
        let value = end(term);
        if value.is_none() {
            self.dead_ends.extend(links.iter().map(|link| link.address()));
        }
        Some((links, value?))
    }

    /// `\s.\z.s n`, down to `\s.\z.z`.
    fn scott(&mut self, term: &'a Term) -> Option<u64> {
        fn predecessor(term: &Term) -> Option<&Term> {
            let (s, inner) = term.as_lambda()?;
            let (z, body) = inner.as_lambda()?;
            body.as_application()
                .filter(|(function, _)| function.is_variable(s) && s != z)
                .map(|(_, rest)| rest)
        }
        let zero = |term: &Term| church(term).filter(|&number| number == 0);
        self.chain(term, predecessor, zero).map(|(links, _)| links.len() as u64)
    }

    /// `Succ (Succ 3)`
    fn successors(&mut self, term: &'a Term) -> Option<u64> {
        fn predecessor(term: &Term) -> Option<&Term> {
            term.as_application()
                .filter(|(function, _)| function.is_variable(KNOWN.succ))
                .map(|(_, rest)| rest)
        }
        let (links, start) = self.chain(term, predecessor, |end| end.as_variable()?.as_str().parse().ok())?;
        start.checked_add(links.len() as u64)
    }
}

fn succ_chain(times: usize, showpar: bool) -> String {
    let chain = format!("{}0{}", "(Succ ".repeat(times), ")".repeat(times));
    if showpar { chain } else { chain[1..chain.len() - 1].to_owned() }
}

fn church(term: &Term) -> Option<u64> {
    let (f, inner) = term.as_lambda()?;
    let (x, mut body) = inner.as_lambda()?;
    let mut number = 0;
    while let Some((_, rest)) =
        body.as_application().filter(|(function, _)| function.is_variable(f) && f != x)
    {
        (number, body) = (number + 1, rest);
    }
    body.is_variable(x).then_some(number)
}

/// The tail of `\s.s head tail`.
fn list_cell(term: &Term) -> Option<&Term> {
    let (selector, body) = term.as_lambda()?;
    let (front, tail) = body.as_application()?;
    let (function, head) = front.as_application()?;
    (function.is_variable(selector) && !head.has_free(selector)).then_some(tail)
}

/// `\x.\x.\y.x`
fn is_nil(term: &Term) -> bool {
    let inner = || {
        let (x, inner) = term.as_lambda()?.1.as_lambda()?;
        let (y, body) = inner.as_lambda()?;
        Some(body.is_variable(x) && x != y)
    };
    inner().unwrap_or(false)
}
