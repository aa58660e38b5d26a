//! The format of unsaved work. `docs/files.md` describes it; a change needs a new version.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::calculus::{Block, Budget, Definition, Definitions, Limits, Strategy};
use crate::editor::workbook::Mark;
use crate::editor::workbook::definitions_pane::{Position, Splice};
use crate::editor::workbook::history::History;
use crate::editor::workbook::proof::ProofState;
use crate::editor::workbook::step::Rewrite;
use crate::editor::{
    DefinitionsPane, Draft, Exchange, OpenFile, PaneId, PaneIndex, StepId, TermPane, Workbook,
};
use crate::lang;
use crate::lang::proof::{Claim, Heading, Operator};
use crate::lang::{Program, Rules};
use crate::syntax::encoding::Encoding;
use crate::term::{Constant, Extent, Float, Kind, Name, NameMap, Passing, Term};

const VERSION: u32 = 1;

#[derive(Clone)]
pub struct Snapshot {
    pub file: OpenFile,
    pub workbook: Workbook,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Unreadable {
    Damaged,
    Newer,
    OtherLanguage,
}

#[derive(Serialize, Deserialize)]
struct State {
    version: u32,
    language: Option<String>,
    text: String,
    encoding: Encoding,
    fingerprint: Option<u64>,
    names: Vec<String>,
    nodes: Vec<Node>,
    definitions: StoredDefinitions,
    panes: Vec<StoredPane>,
    closed: Vec<StoredPane>,
    /// 0 is Definitions.
    active: usize,
    slots: usize,
    saved: Mark,
    draft: Option<Draft>,
}

/// A position in `names` or in `nodes`. A node refers only to earlier ones.
type Index = u32;

#[derive(Serialize, Deserialize)]
enum Node {
    #[serde(rename = "v")]
    Variable(Index),
    #[serde(rename = "l")]
    Lambda(Index, Index),
    #[serde(rename = "a")]
    Application(Index, Index),
    #[serde(rename = "c")]
    Constant(Constant),
    /// An earlier lambda or application, with a mark.
    #[serde(rename = "m")]
    Marked(Index, Passing),
    #[serde(rename = "?")]
    Hole,
}

#[derive(Serialize, Deserialize)]
struct StoredPane {
    id: PaneId,
    term: Index,
    focus: Extent,
    strategy: Strategy,
    collapsed: Vec<Extent>,
    steps: Vec<StoredRewrite>,
    current: StepId,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    proof: Option<(Claim, Index)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    input: Vec<Float>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    system: Option<Index>,
}

#[derive(Serialize, Deserialize)]
struct StoredRewrite {
    parent: StepId,
    rules: Rules,
    redex: Extent,
    start: u32,
    terms: [Index; 2],
    foci: [Extent; 2],
    #[serde(default, skip_serializing_if = "Option::is_none")]
    written: Option<Operator>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    exchanges: Vec<Exchange>,
}

#[derive(Serialize, Deserialize)]
struct StoredDefinitions {
    list: Vec<StoredDefinition>,
    focus: Position,
    steps: Vec<StoredSplice>,
    current: StepId,
}

#[derive(Serialize, Deserialize)]
struct StoredDefinition {
    name: Index,
    body: Index,
    block: u32,
    recursive: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredSplice {
    parent: StepId,
    rules: Rules,
    at: usize,
    lists: [Vec<StoredDefinition>; 2],
    foci: [Position; 2],
}

impl Snapshot {
    pub fn to_json(&self) -> serde_json::Result<Vec<u8>> {
        let (Self { file, workbook }, mut writer) = (self, Writer::default());
        let definitions = writer.definitions(&workbook.definitions);
        let [panes, closed] = [&workbook.panes, &workbook.closed]
            .map(|panes| panes.iter().map(|pane| writer.pane(pane)).collect());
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
            saved: workbook.saved.clone(),
            draft: workbook.draft.clone(),
        })
    }

    /// `file` gives the path, which is not stored: its hash is in the name of the state's own file.
    pub fn from_json(bytes: &[u8], file: &OpenFile) -> Result<Self, Unreadable> {
        match serde_json::from_slice::<State>(bytes) {
            Ok(state)
                if state.version == VERSION
                    && state.language.as_deref().unwrap_or(lang::usual().name()) != file.language.name() =>
            {
                Err(Unreadable::OtherLanguage)
            }
            Ok(state) if state.version == VERSION => restore(state, file).ok_or(Unreadable::Damaged),
            _ if is_newer(bytes, VERSION) => Err(Unreadable::Newer),
            _ => Err(Unreadable::Damaged),
        }
    }
}

/// Whether this JSON gives a later version, whatever else it holds.
pub fn is_newer(bytes: &[u8], known: u32) -> bool {
    #[derive(Deserialize)]
    struct Versioned {
        version: f64,
    }
    serde_json::from_slice(bytes).is_ok_and(|Versioned { version }| version > known.into())
}

#[derive(Default)]
struct Writer {
    names: Vec<String>,
    nodes: Vec<Node>,
    name_indices: NameMap<Index>,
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
        let steps = pane.history.steps().map(|(parent, rewrite)| StoredRewrite {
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
        let steps = pane.history.steps().map(|(parent, splice)| StoredSplice {
            parent,
            rules: splice.rules.clone(),
            at: splice.at,
            lists: [&splice.before, &splice.after].map(|list| self.list(list)),
            foci: [splice.focus_before, splice.focus_after],
        });
        StoredDefinitions {
            steps: steps.collect(),
            list: self.list(&pane.list),
            focus: pane.cursor.position(),
            current: pane.history.current(),
        }
    }
}

fn restore(state: State, opened: &OpenFile) -> Option<Snapshot> {
    // A file that the text names may have changed, which is no reason to lose the panes.
    let read = |text: &str| opened.language.read(text, &opened.origin());
    let Program { language, library, .. } = read(&state.text).or_else(|_| read("")).ok()?;
    let reader = Reader::new(&state)?;
    let [panes, closed] = [state.panes, state.closed]
        .map(|panes| panes.into_iter().map(|pane| reader.pane(pane)).collect::<Option<Vec<_>>>());
    let panes = panes.filter(|panes| panes.len() >= state.active.max(1))?;
    let mut workbook = Workbook {
        definitions: DefinitionsPane { library, ..reader.definitions(state.definitions)? },
        closed: closed?,
        active: state.active.checked_sub(1).map_or(PaneIndex::Definitions, PaneIndex::Term),
        recent: state.active.saturating_sub(1),
        slots: state.slots.clamp(1, panes.len()),
        panes,
        usual_strategy: language.usual_strategy(),
        saved: Mark::default(),
        draft: state.draft,
    };
    workbook.note_saved(state.saved);
    let file = OpenFile {
        language,
        text: state.text.into(),
        encoding: state.encoding,
        fingerprint: state.fingerprint,
        fault: None,
        ..opened.clone()
    };
    Some(Snapshot { file, workbook })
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
}

impl Reader {
    fn new(state: &State) -> Option<Self> {
        let names = state
            .names
            .iter()
            .map(|name| (!name.is_empty()).then(|| Name::new(name)))
            .collect::<Option<_>>()?;
        let mut reader = Self { names, terms: Vec::with_capacity(state.nodes.len()) };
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

    fn pane(&self, stored: StoredPane) -> Option<TermPane> {
        let steps = stored.steps.into_iter().map(
            |StoredRewrite { parent, rules, redex, start, terms, foci, written, exchanges }| {
                let (before, after) = (self.term(terms[0])?, self.term(terms[1])?);
                Some((
                    parent,
                    Rewrite {
                        rules,
                        redex,
                        start,
                        before,
                        after,
                        focus_before: foci[0],
                        focus_after: foci[1],
                        written,
                        exchanges,
                    },
                ))
            },
        );
        let mut pane = TermPane::new(stored.id, self.term(stored.term)?);
        pane.history = History::from_steps(steps, stored.current)?;
        (pane.strategy, pane.input) = (stored.strategy, stored.input);
        if let Some(prefix) = stored.system {
            pane.system = Some(self.name(prefix)?);
        }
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
        let steps = stored.steps.into_iter().map(|StoredSplice { parent, rules, at, lists, foci }| {
            let (before, after) = (self.list(&lists[0])?, self.list(&lists[1])?);
            Some((parent, Splice { rules, at, before, after, focus_before: foci[0], focus_after: foci[1] }))
        });
        let mut pane = DefinitionsPane::new(Definitions::new(self.list(&stored.list)?));
        pane.history = History::from_steps(steps, stored.current)?;
        pane.go_to(stored.focus);
        Some(pane)
    }
}
