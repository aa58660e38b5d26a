//! What a term can be read as: a number in some system, a boolean, a list, a pair, a definition's name.

use std::sync::{Arc, LazyLock};

use super::{Operation, System};
use crate::calculus::expand::{expand, may_expand};
use crate::calculus::fixed_point::y_combinator;
use crate::calculus::fold::Patterns;
use crate::calculus::reduce::Stepper;
use crate::calculus::{Budget, Halt, Limits, Scope, Strategy};
use crate::machine::{NormalForm, normal_form_within, normalises_to, without_eta};
use crate::syntax::{Notation, pretty};
use crate::term::{Facts, Index, Name, Term, Token, Zipper};

/// A system's first numerals are kept, up to this many or this many nodes in all.
const TABLE_LENGTH: usize = 128;
const TABLE_NODES: usize = 100_000;
/// The work for a table, for the definitions' patterns, and for one count down.
const WORK: u64 = 1_000_000;
/// How many of the literals are compared up to η.
const FIRST_NUMERALS: usize = 4;
const MOST_SYSTEMS: usize = 64;
const MOST_ITEMS: usize = 16;
const MOST_NESTING: usize = 3;

static BUILT_IN: LazyLock<Vec<Arc<Table>>> =
    LazyLock::new(|| System::built_in().map(|system| Arc::new(Table::new(system, u32::MAX))).collect());

pub struct Reader {
    pub scope: Scope,
    /// A table for each numeral system. The system that literals use comes first.
    tables: Vec<Arc<Table>>,
    patterns: Patterns,
}

struct Table {
    system: System,
    numerals: Vec<NormalForm>,
}

impl Reader {
    pub fn new(scope: Scope) -> Self {
        Self::for_terms_up_to(u32::MAX, scope)
    }

    /// Quicker to make, if it need read no term of more than `size` nodes.
    pub fn for_terms_up_to(size: u32, scope: Scope) -> Self {
        let own = System::all_in(&scope).into_iter().take(MOST_SYSTEMS);
        let mut tables: Vec<Arc<Table>> = own.map(|system| Arc::new(Table::new(system, size))).collect();
        let is_hidden = |other: &Table| tables.iter().any(|own| own.system.prefix == other.system.prefix);
        tables.extend(BUILT_IN.iter().filter(|table| !is_hidden(table)).cloned().collect::<Vec<_>>());
        let chosen = scope.system().and_then(|name| System::named(name.as_str(), &scope).ok());
        tables.sort_by_key(|table| chosen.as_ref().is_none_or(|chosen| chosen.prefix != table.system.prefix));
        let patterns = Budget::new(Limits::default())
            .attempt(WORK, |budget| Patterns::new(&scope, &scope, u32::MAX, budget));
        // If the definitions take too much work or memory to expand, no term is read as a name.
        Self { patterns: patterns.ok().flatten().unwrap_or_default(), scope, tables }
    }

    /// Drops the built-in systems that neither the scope nor its literals use. In a lesson they distract.
    pub fn narrowed(mut self) -> Self {
        let mut is_first = true;
        self.tables.retain(|table| std::mem::take(&mut is_first) || table.system.scope.is(&self.scope));
        self
    }

    /// Every reading of the focus as it stands. Names are expanded, but nothing is reduced.
    pub fn read(&self, site: &Zipper, budget: &mut Budget) -> Result<Vec<String>, Halt> {
        let mut readings = Vec::new();
        if !site.focus().has(Facts::BETA | Facts::HOLE)
            && !site.focus().free_names().into_iter().any(|name| site.binds(name))
        {
            let expanded = match may_expand(site, &self.scope) {
                true => budget.attempt(WORK, |budget| expand(site.focus(), &self.scope, budget))?,
                false => Some(site.focus().clone()),
            };
            if let Some(term) =
                expanded.filter(|term| !term.has(Facts::BETA) && budget.admit_nodes(term.size()).is_ok())
            {
                readings = self.exactly(&term, budget)?;
                let up_to_eta = self.up_to_eta(&term, readings.is_empty(), budget)?;
                readings.extend(up_to_eta.into_iter().map(|reading| reading + " up to η"));
            }
        }
        for name in self.patterns.names_for(site).take(MOST_ITEMS).map(|name| name.to_string()) {
            if !readings.contains(&name) {
                readings.push(name);
            }
        }
        Ok(readings)
    }

    fn exactly(&self, term: &Term, budget: &mut Budget) -> Result<Vec<String>, Halt> {
        let mut readings = Vec::new();
        for table in &self.tables {
            readings.extend(
                table.number(term, budget)?.map(|number| format!("{number} in {}", table.system.prefix)),
            );
        }
        readings.extend(boolean(term).map(str::to_owned));
        readings.extend(self.collection(term, MOST_NESTING, budget)?);
        Ok(readings)
    }

    /// The small literal with the same η-normal form, as 1 in church has for `λf. f`.
    /// Or else, if the term `is_unread`, the readings of its η-normal form.
    fn up_to_eta(&self, term: &Term, is_unread: bool, budget: &mut Budget) -> Result<Vec<String>, Halt> {
        let stepper = Stepper::new(Zipper::new(term.clone()), Strategy { eta: true, ..Strategy::NORMAL });
        let short = budget.renewed().attempt(WORK, |budget| stepper.run(&mut |_, _| Ok(()), budget))?;
        let Some((short, table)) = short.map(|zipper| zipper.root()).zip(self.tables.first()) else {
            return Ok(Vec::new());
        };
        for (number, numeral) in table.numerals.iter().enumerate().take(FIRST_NUMERALS) {
            if numeral.size() != term.size() && without_eta(numeral, &mut budget.renewed())?.alpha_eq(&short)
            {
                return Ok(vec![format!("{number} in {}", table.system.prefix)]);
            }
        }
        if is_unread && term.has(Facts::ETA) { self.exactly(&short, budget) } else { Ok(Vec::new()) }
    }

    fn collection(&self, term: &Term, nesting: usize, budget: &mut Budget) -> Result<Option<String>, Halt> {
        let (brackets, items) = match (folded_list(term).or_else(|| linked_list(term)), pair(term)) {
            (Some(items), _) => (["[", "]"], items),
            (None, Some(parts)) => (["(", ")"], parts.to_vec()),
            (None, None) => return Ok(None),
        };
        let mut texts = items
            .iter()
            .take(MOST_ITEMS)
            .map(|item| self.item(item, nesting, budget))
            .collect::<Result<Vec<_>, _>>()?;
        texts.extend((items.len() > MOST_ITEMS).then(|| "…".to_owned()));
        Ok(Some(format!("{}{}{}", brackets[0], texts.join(", "), brackets[1])))
    }

    /// One reading only, and a number in the literals' system before any other.
    fn item(&self, term: &Term, nesting: usize, budget: &mut Budget) -> Result<String, Halt> {
        for (position, table) in self.tables.iter().enumerate() {
            match (position, table.number(term, budget)?, boolean(term)) {
                (0, Some(number), _) => return Ok(number.to_string()),
                (_, _, Some(truth)) => return Ok(truth.to_owned()),
                (_, Some(number), _) => return Ok(format!("{number} in {}", table.system.prefix)),
                _ => {}
            }
        }
        let inner = if nesting > 0 { self.collection(term, nesting - 1, budget)? } else { None };
        Ok(inner.unwrap_or_else(|| pretty::abridged(term, Notation::Unicode, 8)))
    }
}

impl Table {
    /// It ends early, once the numerals have more than `size` nodes.
    fn new(system: System, size: u32) -> Self {
        let is_enough = |numerals: &[NormalForm]| {
            numerals.len() > FIRST_NUMERALS
                && numerals.iter().rev().take(FIRST_NUMERALS).all(|own| own.size() > size)
        };
        let (mut numerals, mut nodes, mut next) = (Vec::new(), 0, system.numeral(0));
        let _ = Budget::new(Limits::default()).attempt(WORK, |budget| {
            while numerals.len() < TABLE_LENGTH
                && !is_enough(&numerals)
                && let Some(form) = normal_form_within(&next, &system.scope, TABLE_NODES - nodes, budget)?
            {
                next = system.call(Operation::Succ, [form.to_term(budget)?]);
                nodes += form.size() as usize;
                numerals.push(form);
            }
            Ok(())
        });
        Self { system, numerals }
    }

    fn number(&self, term: &Term, budget: &mut Budget) -> Result<Option<u64>, Halt> {
        let is_it = |form: &NormalForm| {
            form.size() == term.size() && form.tokens().zip(term.tokens()).all(|(a, b)| a == b)
        };
        if let Some(number) = self.numerals.iter().position(is_it) {
            return Ok(Some(number as u64));
        }
        let Some(guess) = self.guess(term, budget)? else { return Ok(None) };
        let work = WORK + u64::from(term.size()) * 8;
        match budget.attempt(work, |budget| {
            normalises_to(&self.system.numeral(guess), &self.system.scope, term, budget)
        }) {
            Err(Halt::Stopped) => Err(Halt::Stopped),
            result => Ok((result == Ok(Some(true))).then_some(guess)),
        }
    }

    /// The number of a numeral past the table: from its size if that grows evenly, or by counting down to zero.
    fn guess(&self, term: &Term, budget: &mut Budget) -> Result<Option<u64>, Halt> {
        let [.., a, b, c] = &self.numerals[..] else { return Ok(None) };
        let Some(beyond) = term.size().checked_sub(c.size()).filter(|_| term.is_lambda()) else {
            return Ok(None);
        };
        match b.size().checked_sub(a.size()).filter(|&growth| growth > 0 && c.size() == b.size() + growth) {
            Some(growth) => {
                Ok((beyond % growth == 0)
                    .then(|| self.numerals.len() as u64 - 1 + u64::from(beyond / growth)))
            }
            None if self.system.has(Operation::Pred) && self.system.has(Operation::IsZero) => {
                self.count_down(term, budget)
            }
            None => Ok(None),
        }
    }

    /// `Y (λr n. is-zero n x (x (r (pred n)))) term` has two nodes for each step down.
    fn count_down(&self, term: &Term, budget: &mut Budget) -> Result<Option<u64>, Halt> {
        let [r, n, x] = ["r", "n", "x"].map(|name| Name::new(name).placeholder());
        let [again, number, mark] = [r, n, x].map(Term::variable);
        let rest = Term::apply(
            mark.clone(),
            Term::apply(again, self.system.call(Operation::Pred, [number.clone()])),
        );
        let step =
            Term::lambda(r, Term::lambda(n, self.system.call(Operation::IsZero, [number, mark, rest])));
        let counting = Term::apply(Term::apply(y_combinator(), step), term.clone());
        budget.spend(1)?;
        let count =
            |budget: &mut Budget| normal_form_within(&counting, &self.system.scope, WORK as usize, budget);
        match (term.size() as usize <= TABLE_NODES * 8).then(|| budget.attempt(2 * WORK, count)) {
            Some(Err(Halt::Stopped)) => Err(Halt::Stopped),
            Some(Ok(Some(Some(form)))) => Ok(Some(u64::from(form.size() / 2))),
            _ => Ok(None),
        }
    }
}

fn boolean(term: &Term) -> Option<&'static str> {
    match (term.size() == 3).then(|| term.tokens().collect::<Vec<_>>())?[..] {
        [Token::Lambda(_), Token::Lambda(_), Token::Bound(index)] => {
            Some(if index == Index(1) { "true" } else { "false" })
        }
        _ => None,
    }
}

/// The two arguments of the variable `head`.
fn arguments_of(head: Name, term: &Term) -> Option<[&Term; 2]> {
    let (function, second) = term.as_application()?;
    let (own, first) = function.as_application()?;
    (own.is_variable(head) && !first.has_free(head)).then_some([first, second])
}

/// `λs. s a b`
fn pair(term: &Term) -> Option<[&Term; 2]> {
    let (selector, body) = term.as_lambda()?;
    arguments_of(selector, body).filter(|[_, second]| !second.has_free(selector))
}

/// `λc n. c a (c b n)`
fn folded_list(term: &Term) -> Option<Vec<&Term>> {
    let (cons, inner) = term.as_lambda()?;
    let (nil, mut rest) = inner.as_lambda()?;
    let mut items = Vec::new();
    while let Some([item, later]) =
        arguments_of(cons, rest).filter(|[item, _]| cons != nil && !item.has_free(nil))
    {
        items.push(item);
        rest = later;
    }
    rest.is_variable(nil).then_some(items)
}

/// Pairs, or Scott's `λc n. c a rest` or `λn c. c a rest`, down to a boolean or to `λs. true`.
fn linked_list(term: &Term) -> Option<Vec<&Term>> {
    fn scott_cell(term: &Term) -> Option<[&Term; 2]> {
        let (first, inner) = term.as_lambda()?;
        let (second, body) = inner.as_lambda()?;
        let parts = arguments_of(first, body).or_else(|| arguments_of(second, body))?;
        parts.iter().all(|part| !part.has_free(first) && !part.has_free(second)).then_some(parts)
    }
    let (mut items, mut rest) = (Vec::new(), term);
    let ends = |rest: &Term| match pair(term) {
        Some(_) => {
            boolean(rest) == Some("false")
                || rest.as_lambda().is_some_and(|(_, body)| boolean(body) == Some("true"))
        }
        None => boolean(rest).is_some(),
    };
    let cell = if pair(term).is_some() { pair } else { scott_cell };
    while let Some([item, later]) = cell(rest) {
        items.push(item);
        rest = later;
    }
    // Two things in one pair are read as a pair.
    (ends(rest) && items.len() > usize::from(pair(term).is_some() && boolean(rest).is_some()))
        .then_some(items)
}
