//! A tree as one line of text, with just the brackets that it needs.

use super::Parser;
use super::brackets::{Bracketing, Need, Needs};
use crate::calculus::{Budget, Halt};
use crate::spec::{Kind, NodeId, Part, Signature, Sort, Symbol, Tree};

/// A text up to this long is parsed again, to be sure that its brackets are enough.
const MOST_CHECKED_BYTES: usize = 20_000;
const MOST_ABRIDGED_BYTES: usize = 300;
const CHECK_WORK: u64 = 5_000_000;
/// Of the brackets that a text gets beyond the evident ones, this many are tried for whether they can go.
const MOST_TRIED: usize = 64;

pub struct Printer<'a> {
    signature: &'a Signature,
    parser: Option<&'a Parser>,
    bracketing: Bracketing<'a>,
}

#[derive(Clone, Default)]
struct Style {
    /// For each compound argument in the order of the text, whether it gets brackets that it may not need.
    extra: Vec<bool>,
    /// What holds for those after them.
    has_all_brackets: bool,
    /// Whether it is for a message, and need not parse.
    is_free: bool,
    shows_sorts: bool,
    has_all_spaces: bool,
    most_bytes: Option<usize>,
}

enum Task<'a> {
    /// A node, and the sort at which its brackets go, if it has any.
    Node(NodeId, Option<Sort>),
    List(NodeId, usize, Option<&'a str>),
    /// A word, and whether a space may go before and after it.
    Word(&'a str, [bool; 2]),
    /// An argument whose brackets are still to be decided.
    Argument(NodeId, Need),
}

struct Line {
    text: String,
    wants_space: bool,
    has_all_spaces: bool,
    /// How many arguments might have had extra brackets.
    compounds: usize,
}

impl Line {
    fn add(&mut self, word: &str, [before, after]: [bool; 2]) {
        if (self.wants_space && before || self.has_all_spaces) && !self.text.is_empty() {
            self.text.push(' ');
        }
        self.text += word;
        self.wants_space = after;
    }
}

/// Whether a space goes before and after the literal at this position of a production.
pub fn spacing(parts: &[Part], index: usize) -> [bool; 2] {
    let is_angled = parts[0].text() == Some("<") && parts[parts.len() - 1].text() == Some(">");
    let follows_name = || {
        index > 0
            && parts[index - 1].text().is_none_or(|_| index == 1 || parts[index - 1].text() == Some("?"))
    };
    match parts[index].text() {
        Some("(" | "[") => [!follows_name(), false],
        Some("{") => [true, false],
        Some("<") if is_angled && index == 0 => [true, false],
        Some(">") if is_angled && index == parts.len() - 1 => [false, true],
        Some(")" | "]" | "}" | "," | ";") => [false, true],
        _ => [true; 2],
    }
}

impl<'a> Printer<'a> {
    /// With no parser there are no priorities, and so no brackets.
    pub fn new(signature: &'a Signature, parser: Option<&'a Parser>) -> Self {
        Self {
            signature,
            parser,
            bracketing: Bracketing::new(signature, parser.map(|parser| &parser.priorities)),
        }
    }

    /// The brackets that priorities and open ends call for. That is enough for all but odd grammars.
    pub fn quickly(&self, tree: &Tree, root: NodeId, budget: &mut Budget) -> Result<String, Halt> {
        Ok(self.line(tree, root, &self.bracketing.needs(tree), &Style::default(), budget)?.text)
    }

    /// The same for a message, which ends in `…` where it gets long.
    pub fn abridged(&self, tree: &Tree, root: NodeId, budget: &mut Budget) -> Result<String, Halt> {
        let style = Style { most_bytes: Some(MOST_ABRIDGED_BYTES), ..Style::default() };
        Ok(self.line(tree, root, &self.bracketing.needs(tree), &style, budget)?.text)
    }

    /// The same, with more brackets or spaces if the text turns out to need those.
    pub fn print(&self, tree: &Tree, budget: &mut Budget) -> Result<String, Halt> {
        let needs = self.bracketing.needs(tree);
        let usual = self.line(tree, tree.root(), &needs, &Style::default(), budget)?;
        let Some(parser) = self.parser.filter(|_| usual.text.len() <= MOST_CHECKED_BYTES) else {
            return Ok(usual.text);
        };
        let core =
            |tree: &Tree| self.bracketing.through_injections(tree, tree.root()).last().unwrap_or(tree.root());
        let slot = tree.function(tree.root()).map(|own| Part::Sort(self.signature[own].sort));
        let slot = slot.filter(|own| !parser.grammar.start_rules(Some(own)).is_empty());
        let mut faithful = |style: &Style| -> Result<Option<String>, Halt> {
            let text = self.line(tree, tree.root(), &needs, style, budget)?.text;
            let read = budget.renewed().attempt(CHECK_WORK, |budget| {
                Ok(parser.parse(&text, slot.as_ref(), self.signature, budget).ok())
            });
            Ok(read?
                .flatten()
                .is_some_and(|read| read.is_same(core(&read), tree, core(tree)))
                .then_some(text))
        };
        for has_all_spaces in [false, true] {
            let mut style = Style { has_all_spaces, ..Style::default() };
            if let Some(text) = faithful(&style)? {
                return Ok(text);
            }
            style.has_all_brackets = true;
            let Some(mut best) = faithful(&style)? else { continue };
            for _ in 0..usual.compounds.min(MOST_TRIED) {
                style.extra.push(false);
                match faithful(&style)? {
                    Some(text) => best = text,
                    None => *style.extra.last_mut().expect("one was just added") = true,
                }
            }
            return Ok(best);
        }
        // No text parses as it, as when it has a hidden function.
        Ok(usual.text)
    }

    /// For a message that must show a tree's shape.
    pub fn with_all_brackets(
        &self,
        tree: &Tree,
        shows_sorts: bool,
        budget: &mut Budget,
    ) -> Result<String, Halt> {
        let style = Style { has_all_brackets: true, is_free: true, shows_sorts, ..Style::default() };
        Ok(self.line(tree, tree.root(), &self.bracketing.needs(tree), &style, budget)?.text)
    }

    fn line(
        &self,
        tree: &Tree,
        root: NodeId,
        needs: &Needs,
        style: &Style,
        budget: &mut Budget,
    ) -> Result<Line, Halt> {
        let mut line = Line {
            text: String::new(),
            wants_space: false,
            has_all_spaces: style.has_all_spaces,
            compounds: 0,
        };
        let (mut tasks, mut next_poll) = (vec![Task::Node(root, None)], 0);
        while let Some(task) = tasks.pop() {
            budget.spend(1)?;
            if style.most_bytes.is_some_and(|most| line.text.len() > most) {
                line.add("…", [true; 2]);
                break;
            }
            if line.text.len() > next_poll {
                next_poll = line.text.len() + (1 << 16);
                budget.poll(2 * line.text.len() + tree.bytes())?;
            }
            match task {
                Task::Word(word, spaces) => line.add(word, spaces),
                Task::List(list, index, separator) => {
                    let elements = tree.children(list);
                    let Some(&element) = elements.get(index) else { continue };
                    separator
                        .filter(|_| index > 0)
                        .into_iter()
                        .for_each(|own| line.add(own, [!matches!(own, "," | ";"), true]));
                    tasks.extend([
                        Task::List(list, index + 1, separator),
                        Task::Argument(element, Need::None),
                    ]);
                }
                Task::Argument(node, need) => {
                    self.push_argument(tree, (node, need), style, &mut line, &mut tasks)
                }
                Task::Node(node, brackets) => {
                    self.push_node(tree, (node, brackets), (needs, style), &mut line, &mut tasks)
                }
            }
        }
        Ok(line)
    }

    fn push_argument(
        &self,
        tree: &Tree,
        (node, need): (NodeId, Need),
        style: &Style,
        line: &mut Line,
        tasks: &mut Vec<Task<'a>>,
    ) {
        let is_compound = need == Need::None
            && self.parser.is_some() | style.is_free
            && self.bracketing.is_compound(tree, node);
        let is_extra =
            is_compound && style.extra.get(line.compounds).copied().unwrap_or(style.has_all_brackets);
        line.compounds += usize::from(is_compound);
        if need == Need::None && !is_extra {
            return tasks.push(Task::Node(node, None));
        }
        let sorts = self
            .bracketing
            .through_injections(tree, node)
            .filter_map(|node| Some(self.signature[tree.function(node)?].sort));
        match sorts.into_iter().find(|sort| !style.is_free && self.bracketing.brackets.contains_key(sort)) {
            // With no bracket in the module, round ones at least show what the term is.
            None if need == Need::Priority || style.is_free => tasks.extend([
                Task::Word(")", [false, true]),
                Task::Node(node, None),
                Task::Word("(", [true, false]),
            ]),
            sort => tasks.push(Task::Node(node, sort)),
        }
    }

    fn push_node(
        &self,
        tree: &Tree,
        (node, brackets): (NodeId, Option<Sort>),
        (needs, style): (&Needs, &Style),
        line: &mut Line,
        tasks: &mut Vec<Task<'a>>,
    ) {
        let (own, children) = match tree.symbol(node) {
            Symbol::Function(function) => (&self.signature[function], tree.children(node)),
            Symbol::List => return tasks.push(Task::List(node, 0, None)),
            Symbol::Char(character) => return line.add(&format!("\"{character}\""), [true; 2]),
            Symbol::Variable(own) if style.shows_sorts => {
                return line.add(&format!("{}:{}", own.name, own.sort), [true; 2]);
            }
            Symbol::Variable(own) => return line.add(own.name.as_str(), [true; 2]),
        };
        let bracket = brackets
            .filter(|&sort| sort == own.sort)
            .map(|sort| &self.signature[self.bracketing.brackets[&sort]]);
        if style.shows_sorts && own.kind != Kind::Notation {
            let closing =
                if matches!(own.parts[..], [Part::List { .. }]) { ", as a list⟩:" } else { "⟩:" };
            tasks.extend([Task::Word(own.sort.0.as_str(), [false, true]), Task::Word(closing, [false; 2])]);
            line.add("⟨", [true, false]);
        }
        if let Some(text) =
            (own.kind == Kind::Token && bracket.is_none()).then(|| tree.token_text(node)).flatten()
        {
            return line.add(&text, [true; 2]);
        }
        let (parts, mut index) = (&bracket.unwrap_or(own).parts, children.len());
        for (position, part) in parts.iter().enumerate().rev() {
            index = index.saturating_sub(usize::from(part.text().is_none()));
            tasks.push(match part {
                Part::Literal(text) => Task::Word(text, spacing(parts, position)),
                _ if bracket.is_some() => Task::Node(node, None),
                Part::List { separator, .. } => Task::List(children[index], 0, separator.as_deref()),
                Part::Sort(_) if parts.len() == 1 => Task::Node(children[index], brackets),
                Part::Sort(_) => {
                    Task::Argument(children[index], self.bracketing.need(tree, needs, node, index))
                }
            });
        }
    }
}
