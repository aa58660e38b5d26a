//! Facts about the focus, each found within a fixed amount of work.

use crate::calculus::expand::{expanded, may_expand};
use crate::calculus::types::{Typing, principal_type};
use crate::calculus::{Budget, Halt, Limits, Order, Strategy};
use crate::editor::Editor;
use crate::lang::Context;
use crate::lang::words::{counted, thousands};
use crate::syntax::pretty;
use crate::term::{Facts, Name, Term};

/// About a millisecond's worth.
pub const WORK: u64 = 30_000;
const MOST_COUNTED: usize = 1_000;

/// What `task` makes of the focus with its names expanded. `None` if that is too much work.
pub fn of_expanded<T>(
    context: &Context,
    task: impl FnOnce(&Term, &mut Budget) -> Result<T, Halt>,
) -> Option<T> {
    let attempt = Budget::new(Limits::default()).attempt(WORK, |budget| {
        budget.spend(context.zipper.reach())?;
        task(expanded(&context.zipper, &context.definitions, budget)?.focus(), budget)
    });
    attempt.ok().flatten()
}

/// Facts about the focus, each with its heading.
pub fn inspect(editor: &Editor, context: &Context) -> Vec<(&'static str, String)> {
    let focus = context.zipper.focus();
    let mut facts = vec![("Size", counted(focus.size().into(), "node"))];
    facts.push(("Free", free_names(context)));
    facts.push(("Redexes", redexes(focus)));
    facts.push(("In", forms(focus)));
    if may_expand(&context.zipper, &context.definitions) {
        let expanded = of_expanded(context, |term, _| {
            let is_open = may_expand(&context.zipper.replaced(term.clone()), &context.definitions);
            let state =
                if is_open { "with names left to expand".to_owned() } else { format!("in {}", forms(term)) };
            Ok(format!("{}, {state}", counted(term.size().into(), "node")))
        });
        facts.extend(expanded.map(|words| ("Expanded", words)));
    }
    let at = |term: &Term| pretty::abridged(term, editor.display.notation, 24);
    match of_expanded(context, principal_type) {
        Some(Typing::Typed { own, assumed }) => {
            facts.push(("Type", own));
            facts.extend(assumed.into_iter().map(|(name, own)| ("if", format!("{name} : {own}"))));
        }
        Some(Typing::Circular { at: term, types: [inner, outer] }) => facts.push((
            "Type",
            format!("none: in {}, the type {inner} would have to be {outer}, which contains it", at(&term)),
        )),
        Some(Typing::Clash { at: term, types: [left, right] }) => {
            facts.push(("Type", format!("none: in {}, {left} would have to be {right}", at(&term))))
        }
        Some(Typing::Beyond(constant)) => {
            facts.push(("Type", format!("none: simple types don't describe {constant}")))
        }
        None => facts.push(("Type", "the focus is too large to type".to_owned())),
    }
    facts
}

fn free_names(Context { zipper, definitions, .. }: &Context) -> String {
    let focus = zipper.focus();
    if focus.listed_free().is_none() && u64::from(focus.size()) > WORK {
        return "too many to list".to_owned();
    }
    let mut free = focus.free_names();
    free.sort_by_key(|name| name.as_str());
    let (above, rest): (Vec<_>, Vec<_>) =
        free.into_iter().take(MOST_COUNTED).partition(|&name| zipper.binds(name));
    let (defined, free): (Vec<_>, Vec<_>) = rest.into_iter().partition(|&name| definitions.defines(name));
    let listed = |names: Vec<Name>| names.iter().map(|name| name.as_str()).collect::<Vec<_>>().join(", ");
    let mut parts = vec![listed(free), listed(above), listed(defined)];
    for (part, kind) in
        parts[1..].iter_mut().zip([" (bound above)", " (defined)"]).filter(|(part, _)| !part.is_empty())
    {
        part.push_str(kind);
    }
    parts.retain(|part| !part.is_empty());
    if parts.is_empty() { "none: it is closed".to_owned() } else { parts.join("; ") }
}

fn redexes(focus: &Term) -> String {
    let (mut pending, mut counts) = (vec![focus], [0_u64; 3]);
    for _ in 0..WORK {
        let Some(term) = pending.pop() else { break };
        let kinds = [term.is_beta_redex(), term.has(Facts::IS_ETA), term.has(Facts::IS_DELTA)];
        counts.iter_mut().zip(kinds).for_each(|(count, is_one)| *count += u64::from(is_one));
        pending.extend(term.children().filter(|child| child.has(Facts::BETA | Facts::ETA)));
    }
    let found = counts.into_iter().zip(["β", "η", "δ"]).filter(|&(count, _)| count > 0);
    let found =
        found.map(|(count, sign)| format!("{} {sign}", thousands(count))).collect::<Vec<_>>().join(", ");
    match (found.is_empty(), pending.is_empty()) {
        (true, true) => "none".to_owned(),
        (true, false) => "some, far down".to_owned(),
        (false, true) => found,
        (false, false) => format!("at least {found}"),
    }
}

fn forms(term: &Term) -> String {
    let is_reached = |order: Order, eta: bool| !Strategy { order, eta }.can_step(term);
    if is_reached(Order::Normal, true) {
        return "βη-normal form, and so in all the others".to_owned();
    }
    if is_reached(Order::Normal, false) {
        return "β-normal form, but not βη-normal form".to_owned();
    }
    let weaker = [Order::Head, Order::CallByValue, Order::CallByName].into_iter();
    let reached: Vec<&str> = weaker
        .filter(|&order| is_reached(order, false))
        .map(|order| Strategy { order, eta: false }.goal())
        .collect();
    if reached.is_empty() { "no kind of normal form".to_owned() } else { reached.join(", ") }
}
