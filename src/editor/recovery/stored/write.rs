//! A workbook as a state.

use super::{
    Index, Node, Snapshot, State, StoredDefinition, StoredDefinitions, StoredLine, StoredMark, StoredPane,
    StoredRewrite, StoredSplice, VERSION,
};
use crate::editor::workbook::history::Moment;
use crate::lang::proof::Line;
use crate::lang::{Computation, Recipe};
use rustc_hash::FxHashMap;
use std::sync::Arc;

use crate::calculus::Definition;
use crate::editor::workbook::Mark;
use crate::editor::{DefinitionsPane, PaneIndex, StepId, TermPane};
use crate::term::{Form, Kind, Name, NameMap, Passing, Production, Term};

impl Snapshot {
    pub fn to_json(&self) -> serde_json::Result<Vec<u8>> {
        let (Self { file, workbook }, mut writer) =
            (self, Writer { clock: self.workbook.clock, ..Writer::default() });
        let definitions = writer.definitions(&workbook.definitions);
        let [panes, closed] = [&workbook.panes, &workbook.closed]
            .map(|panes| panes.iter().map(|pane| writer.pane(pane)).collect());
        let Mark { definitions: saved_definitions, panes: marks } = &workbook.saved;
        let saved = StoredMark {
            definitions: *saved_definitions,
            panes: marks.iter().map(|mark| (mark.id, mark.step)).collect(),
            systems: marks.iter().filter_map(|mark| Some((mark.id, writer.name(mark.system?)))).collect(),
        };
        serde_json::to_vec(&State {
            version: VERSION,
            language: Some(file.language.name().to_owned()),
            text: file.text.to_string(),
            encoding: file.encoding,
            fingerprint: file.fingerprint,
            names: writer.names,
            nodes: writer.nodes,
            definitions,
            panes,
            closed,
            active: if let PaneIndex::Term(index) = workbook.active { index + 1 } else { 0 },
            slots: workbook.slots,
            saved,
            seen: file.seen.as_deref().filter(|seen| **seen != *file.text).map(str::to_owned),
            held: Some(workbook.held.clone()),
            recipes: writer.recipes,
            productions: writer.productions,
            source: file.language.generated().map(|_| workbook.source.clone()),
            clock: workbook.clock,
            draft: workbook.draft.clone(),
        })
    }
}

#[derive(Default)]
struct Writer {
    /// The moment for a step that has none yet.
    clock: Moment,
    names: Vec<String>,
    nodes: Vec<Node>,
    recipes: Vec<String>,
    productions: Vec<Form>,
    production_indices: FxHashMap<Production, Index>,
    name_indices: NameMap<Index>,
    recipe_indices: FxHashMap<String, Index>,
    /// By address. Each term is held, so that its address is not used again.
    shared: FxHashMap<usize, (Index, Term)>,
}

impl Writer {
    fn name(&mut self, name: Name) -> Index {
        *self.name_indices.entry(name).or_insert_with(|| {
            self.names.push(name.to_string());
            self.names.len() as Index - 1
        })
    }

    fn recipe(&mut self, recipe: &Arc<Recipe>) -> Index {
        let text = Computation { recipe: recipe.clone(), path: String::new() }.text_in(None);
        *self.recipe_indices.entry(text).or_insert_with_key(|text| {
            self.recipes.push(text.clone());
            self.recipes.len() as Index - 1
        })
    }

    fn line(&mut self, Line { operator, computation, term }: &Line) -> StoredLine {
        let computation = computation.as_ref().map(|own| own.text_in(None));
        StoredLine { operator: *operator, computation, term: term.as_ref().map(|term| self.term(term)) }
    }

    fn term(&mut self, term: &Term) -> Index {
        let (mut tasks, mut written) = (vec![(term, false)], Vec::new());
        while let Some((term, has_children)) = tasks.pop() {
            if !has_children {
                match term.is_shared().then(|| self.shared.get(&term.address())).flatten() {
                    Some(&(index, _)) => written.push(index),
                    None => tasks.extend(
                        [(term, true)].into_iter().chain(term.children().map(|child| (child, false))),
                    ),
                }
                continue;
            }
            let mut child = || written.pop().expect("children are written before their parent");
            let node = match term.kind() {
                Kind::Variable(name) => Node::Variable(self.name(*name)),
                Kind::Lambda(param, _) => Node::Lambda(self.name(*param), child()),
                Kind::Application(..) => Node::Application(child(), child()),
                Kind::Constant(constant) => Node::Constant(constant.clone()),
                Kind::Hole => Node::Hole,
                Kind::Node(production, children) => {
                    let index = *self.production_indices.entry(*production).or_insert_with(|| {
                        self.productions.push(production.form().clone());
                        self.productions.len() as Index - 1
                    });
                    Node::Production(index, children.iter().map(|_| child()).collect())
                }
            };
            let node = match term.passing() {
                Passing::Plain => node,
                passing => {
                    self.nodes.push(node);
                    Node::Marked(self.nodes.len() as Index - 1, passing)
                }
            };
            if term.is_shared() {
                self.shared.insert(term.address(), (self.nodes.len() as Index, term.clone()));
            }
            written.push(self.nodes.len() as Index);
            self.nodes.push(node);
        }
        written.pop().expect("the term itself is written last")
    }

    fn pane(&mut self, pane: &TermPane) -> StoredPane {
        let ids = pane.history.newer_than(StepId::START);
        let steps = pane.history.steps().zip(ids).map(|((parent, rewrite), id)| StoredRewrite {
            moment: pane.history.moment(id).unwrap_or(self.clock),
            recipe: rewrite.recipe.as_ref().map(|recipe| self.recipe(recipe)),
            basis: pane.liveness.bases.get(&id).copied(),
            computed: rewrite.is_computed,
            parent,
            rules: rewrite.rules.clone(),
            redex: rewrite.redex,
            start: rewrite.start,
            terms: [&rewrite.before, &rewrite.after].map(|term| self.term(term)),
            foci: [rewrite.focus_before, rewrite.focus_after],
            written: rewrite.written,
            exchanges: rewrite.exchanges.clone(),
        });
        StoredPane {
            id: pane.id,
            steps: steps.collect(),
            term: self.term(&pane.zipper.root()),
            focus: pane.zipper.extent(),
            strategy: pane.strategy,
            collapsed: pane.collapsed.clone(),
            input: pane.input.clone(),
            system: pane.system.map(|prefix| self.name(prefix)),
            proof: pane.proof.as_ref().map(|proof| (proof.heading.claim, self.name(proof.heading.name))),
            current: pane.history.current(),
            position: pane.position,
            stop: pane.liveness.stop,
            unreached: pane
                .unreached
                .as_ref()
                .map(|(last, lines)| (*last, lines.iter().map(|line| self.line(line)).collect())),
            remarks: pane.remarks.clone(),
        }
    }

    fn list(&mut self, list: &[Definition]) -> Vec<StoredDefinition> {
        let stored = |Definition { name, body, block }: &Definition| StoredDefinition {
            name: self.name(*name),
            body: self.term(body),
            block: block.number(),
            recursive: block.is_recursive(),
        };
        list.iter().map(stored).collect()
    }

    fn definitions(&mut self, pane: &DefinitionsPane) -> StoredDefinitions {
        let ids = pane.history.newer_than(StepId::START);
        let steps = pane.history.steps().zip(ids).map(|((parent, splice), id)| StoredSplice {
            moment: pane.history.moment(id).unwrap_or(self.clock),
            parent,
            rules: splice.rules.clone(),
            at: splice.at,
            lists: [&splice.before, &splice.after].map(|list| self.list(list)),
            foci: [splice.focus_before, splice.focus_after],
            source: splice.source.clone(),
            system: splice.system.map(|(id, both)| (id, both.map(|prefix| Some(self.name(prefix?))))),
        });
        StoredDefinitions {
            steps: steps.collect(),
            list: self.list(&pane.list),
            focus: pane.cursor.position(),
            remarks: pane.remarks.clone(),
            current: pane.history.current(),
        }
    }
}
