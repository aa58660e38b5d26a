//! A state as a workbook, whichever version wrote it.

use super::{
    Index, Node, Snapshot, State, StoredDefinition, StoredDefinitions, StoredLine, StoredPane, StoredRewrite,
    StoredSplice,
};
use crate::calculus::basis::{Basis, fingerprint};
use crate::editor::workbook::PaneMark;
use crate::editor::workbook::history::Moment;
use crate::lang::proof::Line;
use crate::lang::{Computation, Recipe};
use rustc_hash::FxHashMap;
use std::sync::Arc;

use crate::calculus::{Block, Budget, Definition, Definitions, Limits};
use crate::editor::workbook::Mark;
use crate::editor::workbook::definitions_pane::Splice;
use crate::editor::workbook::history::History;
use crate::editor::workbook::proof::ProofState;
use crate::editor::workbook::step::Rewrite;
use crate::editor::{DefinitionsPane, OpenFile, PaneId, PaneIndex, StepId, TermPane, Workbook};
use crate::lang::Program;
use crate::lang::proof::Heading;
use crate::syntax::Origin;
use crate::term::{Name, Production, Term};

use crate::syntax::upright;

pub(super) fn restore(state: State, opened: &OpenFile) -> Option<Snapshot> {
    // A file that the text names may have changed, which is no reason to lose the panes.
    let (language, origin) = (&opened.language, opened.origin());
    let program = language.read(&state.text, &origin).or_else(|_| language.read_alone(&state.text, &origin));
    let Program { language, library, .. } = program.or_else(|_| language.read("", &origin)).ok()?;
    let is_foreign = |node: &Node| {
        !matches!(node, Node::Hole) && matches!(node, Node::Production(..)) != language.generated().is_some()
    };
    let reader = Reader::new(&state).filter(|_| !state.nodes.iter().any(is_foreign))?;
    let [panes, closed] = [state.panes, state.closed]
        .map(|panes| panes.into_iter().map(|pane| reader.pane(pane)).collect::<Option<Vec<_>>>());
    let panes = panes.filter(|panes| panes.len() >= state.active.max(1))?;
    let definitions = DefinitionsPane { library, ..reader.definitions(state.definitions)? };
    let mut workbook = Workbook::of_panes(definitions, panes, &*language);
    workbook.activate(state.active.checked_sub(1).map_or(PaneIndex::Definitions, PaneIndex::Term));
    (workbook.closed, workbook.draft, workbook.clock) = (closed?, state.draft, state.clock);
    workbook.has_travelled = true;
    workbook.source = state.source.unwrap_or_default();
    workbook.slots = state.slots.clamp(1, workbook.panes.len());
    workbook.held = state.held.unwrap_or_else(|| state.saved.panes.iter().map(|&(id, _)| id).collect());
    let systems: FxHashMap<PaneId, Index> = state.saved.systems.into_iter().collect();
    let mark = |&(id, step): &(PaneId, StepId)| {
        Some(PaneMark { id, step, system: optional(systems.get(&id), |&index| reader.name(index))? })
    };
    let panes = state.saved.panes.iter().map(mark).collect::<Option<_>>()?;
    workbook.note_saved(Mark { definitions: state.saved.definitions, panes });
    let text: Arc<str> = state.text.into();
    let on_disk = state.encoding.encode(&text).map(|bytes| fingerprint(&bytes));
    let is_on_disk = state.fingerprint.is_none() || state.fingerprint == on_disk;
    let file = OpenFile {
        language,
        seen: state.seen.map(Arc::from).or_else(|| is_on_disk.then(|| text.clone())),
        document: opened.document.clone().filter(|_| opened.text == text),
        text,
        encoding: state.encoding,
        fingerprint: state.fingerprint,
        // They are looked for again as soon as the file differs from this text.
        sources: if state.fingerprint == opened.fingerprint { opened.sources.clone() } else { Vec::new() },
        fault: None,
        ..opened.clone()
    };
    Some(Snapshot { file, workbook })
}

/// Reads a part that may be absent. The outer `None` is damage.
fn optional<S, T>(stored: Option<S>, read: impl FnOnce(S) -> Option<T>) -> Option<Option<T>> {
    stored.map_or(Some(None), |stored| read(stored).map(Some))
}

/// Whether every step was made for the term that it would be taken from.
fn has_sound_history(pane: &TermPane) -> bool {
    let (mut zipper, mut at) = (pane.zipper.clone(), pane.history.current());
    pane.history.tour().into_iter().all(|next| {
        let route = pane.history.route_from(std::mem::replace(&mut at, next), next);
        route.iter().all(|(way, step)| step.take_if_it_fits(*way, &mut zipper))
    })
}

/// Every `None` here is damage.
struct Reader {
    names: Vec<Name>,
    terms: Vec<Term>,
    recipes: Vec<Arc<Recipe>>,
    version: u32,
}

impl Reader {
    fn new(state: &State) -> Option<Self> {
        let names = state
            .names
            .iter()
            .map(|name| (!name.is_empty()).then(|| Name::new(&upright(name))))
            .collect::<Option<_>>()?;
        let recipes = state
            .recipes
            .iter()
            .map(|text| Some(Computation::parse(text, &Origin::default()).ok()?.recipe))
            .collect::<Option<_>>()?;
        let mut reader =
            Self { names, recipes, version: state.version, terms: Vec::with_capacity(state.nodes.len()) };
        let productions: Vec<Production> = state.productions.iter().cloned().map(Production::of).collect();
        let budget = Budget::new(Limits { bytes: None, ..Limits::default() });
        for node in &state.nodes {
            let term = match *node {
                Node::Variable(name) => Term::variable(reader.name(name)?),
                Node::Lambda(param, body) => Term::lambda(reader.name(param)?, reader.term(body)?),
                Node::Application(function, argument) => {
                    Term::apply(reader.term(function)?, reader.term(argument)?)
                }
                Node::Marked(plain, passing) => reader.term(plain)?.passed(passing),
                Node::Constant(ref constant) => Term::constant(constant.clone()),
                Node::Hole => Term::hole(),
                Node::Production(index, ref children) => {
                    let children: Vec<Term> =
                        children.iter().map(|&child| reader.term(child)).collect::<Option<_>>()?;
                    Term::node(
                        *productions.get(index as usize).filter(|own| own.accepts(&children))?,
                        children,
                    )
                }
            };
            budget.admit_nodes(term.size()).ok()?;
            reader.terms.push(term);
        }
        Some(reader)
    }

    fn name(&self, index: Index) -> Option<Name> {
        self.names.get(index as usize).copied()
    }

    fn term(&self, index: Index) -> Option<Term> {
        self.terms.get(index as usize).cloned()
    }

    fn rewrite(&self, stored: StoredRewrite) -> Option<(StepId, Moment, Rewrite)> {
        let StoredRewrite { parent, rules, redex, start, terms, foci, written, exchanges, moment, .. } =
            stored;
        let rewrite = Rewrite {
            rules,
            redex,
            start,
            before: self.term(terms[0])?,
            after: self.term(terms[1])?,
            focus_before: foci[0],
            focus_after: foci[1],
            written,
            recipe: optional(stored.recipe, |index| self.recipes.get(index as usize).cloned())?,
            is_computed: stored.computed,
            exchanges,
        };
        (rewrite.recipe.is_some() || !rewrite.is_computed).then_some((parent, moment, rewrite))
    }

    fn line(&self, StoredLine { operator, computation, term }: StoredLine) -> Option<Line> {
        let computation = optional(computation, |text| Computation::parse(&text, &Origin::default()).ok())?;
        let term = optional(term, |index| self.term(index))?;
        (computation.is_some() || term.is_some()).then_some(Line { operator, computation, term })
    }

    fn pane(&self, stored: StoredPane) -> Option<TermPane> {
        let bases: Vec<Option<Basis>> = stored.steps.iter().map(|step| step.basis).collect();
        let steps = stored.steps.into_iter().map(|step| self.rewrite(step));
        let mut pane = TermPane::new(stored.id, self.term(stored.term)?);
        pane.history = History::from_steps(steps, stored.current)?;
        (pane.strategy, pane.input) = (stored.strategy, stored.input);
        pane.system = optional(stored.system, |prefix| self.name(prefix))?;
        // In version 1 a pane's id was its term's position.
        pane.position = if self.version == 1 { Some(stored.id.0 as usize) } else { stored.position };
        let ids = pane.history.newer_than(StepId::START);
        pane.liveness.bases = ids.zip(bases).filter_map(|(id, basis)| Some((id, basis?))).collect();
        (pane.liveness.stop, pane.remarks) = (stored.stop, stored.remarks);
        pane.unreached = optional(stored.unreached, |(last, lines)| {
            let lines: Vec<Line> = lines.into_iter().map(|line| self.line(line)).collect::<Option<_>>()?;
            lines.first()?.term.is_none().then_some((last, lines))
        })?;
        let mut named = pane.liveness.stop.iter().flat_map(|stop| [stop.at, stop.wanted, stop.end]);
        named.all(|id| pane.history.contains(id)).then_some(())?;
        if let Some((claim, name)) = stored.proof {
            pane.proof = Some(ProofState::new(Heading { claim, name: self.name(name)? }));
        }
        has_sound_history(&pane).then_some(())?;
        pane.collapsed = stored.collapsed;
        pane.collapsed.retain(|&hidden| pane.zipper.focus().subterm(0, hidden).is_some());
        pane.zipper.go_to(stored.focus);
        Some(pane)
    }

    fn list(&self, stored: &[StoredDefinition]) -> Option<Vec<Definition>> {
        let definition = |stored: &StoredDefinition| {
            let block = if stored.recursive { Block::Letrec(stored.block) } else { Block::Let(stored.block) };
            Some(Definition { name: self.name(stored.name)?, body: self.term(stored.body)?, block })
        };
        stored.iter().map(definition).collect()
    }

    fn definitions(&self, stored: StoredDefinitions) -> Option<DefinitionsPane> {
        let steps = stored.steps.into_iter().map(
            |StoredSplice { parent, rules, at, lists, foci, system, source, moment }| {
                let prefix = |index: Option<Index>| optional(index, |index| self.name(index));
                let system =
                    optional(system, |(id, [before, after])| Some((id, [prefix(before)?, prefix(after)?])))?;
                let (before, after) = (self.list(&lists[0])?, self.list(&lists[1])?);
                Some((
                    parent,
                    moment,
                    Splice {
                        rules,
                        at,
                        before,
                        after,
                        focus_before: foci[0],
                        focus_after: foci[1],
                        system,
                        source,
                    },
                ))
            },
        );
        let mut pane = DefinitionsPane::new(Definitions::new(self.list(&stored.list)?));
        pane.history = History::from_steps(steps, stored.current)?;
        pane.go_to(stored.focus);
        pane.remarks = stored.remarks;
        pane.remarks.iter().all(|remark| pane.history.contains(remark.step)).then_some(pane)
    }
}
