//! The format of unsaved work. `docs/files.md` describes it; a change needs a new version.

mod read;
mod write;

use crate::calculus::basis::Basis;
use crate::editor::workbook::Remark;
use crate::editor::workbook::history::Moment;
use crate::editor::workbook::liveness::Stop;
use serde::{Deserialize, Serialize};

use crate::calculus::Strategy;
use crate::editor::workbook::definitions_pane::Position;
use crate::editor::workbook::source_pane::{Retyping, SourcePane};
use crate::editor::{Draft, Exchange, OpenFile, PaneId, StepId, Workbook};
use crate::lang;
use crate::lang::Rules;
use crate::lang::proof::{Claim, Operator};
use crate::syntax::encoding::Encoding;
use crate::term::{Constant, Extent, Float, Form, Passing};

/// What version 2 added has a default, which is how version 1 is read.
const VERSION: u32 = 2;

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
    saved: StoredMark,
    draft: Option<Draft>,
    /// The text that is on disk, if that is known and is not `text`.
    seen: Option<String>,
    held: Option<Vec<PaneId>>,
    /// Each as it is written between braces, with no path.
    #[serde(default)]
    recipes: Vec<String>,
    #[serde(default)]
    clock: Moment,
    /// Those of a module's nodes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    productions: Vec<Form>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    source: Option<SourcePane>,
}

#[derive(Serialize, Deserialize)]
struct StoredMark {
    definitions: Option<StepId>,
    panes: Vec<(PaneId, StepId)>,
    #[serde(default)]
    systems: Vec<(PaneId, Index)>,
}

#[derive(Serialize, Deserialize)]
struct StoredLine {
    operator: Operator,
    computation: Option<String>,
    term: Option<Index>,
}

/// A position in `names`, `nodes` or `recipes`. A node refers only to earlier ones.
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
    /// A position in `productions`, and the children.
    #[serde(rename = "n")]
    Production(Index, Vec<Index>),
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
    position: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    stop: Option<Stop>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    unreached: Option<(StepId, Vec<StoredLine>)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    remarks: Vec<Remark>,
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
    #[serde(default)]
    moment: Moment,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    recipe: Option<Index>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    basis: Option<Basis>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    computed: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredDefinitions {
    list: Vec<StoredDefinition>,
    focus: Position,
    steps: Vec<StoredSplice>,
    current: StepId,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    remarks: Vec<Remark>,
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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    system: Option<(PaneId, [Option<Index>; 2])>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    source: Option<Retyping>,
    #[serde(default)]
    moment: Moment,
}

impl Snapshot {
    /// `file` gives the path, which is not stored: its hash is in the name of the state's own file.
    pub fn from_json(bytes: &[u8], file: &OpenFile) -> Result<Self, Unreadable> {
        match serde_json::from_slice::<State>(bytes) {
            Ok(state)
                if (1..=VERSION).contains(&state.version)
                    && state.language.as_deref().unwrap_or(lang::usual().name()) != file.language.name() =>
            {
                Err(Unreadable::OtherLanguage)
            }
            Ok(state) if (1..=VERSION).contains(&state.version) => {
                read::restore(state, file).ok_or(Unreadable::Damaged)
            }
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
