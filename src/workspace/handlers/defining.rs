//! Changing the list of definitions.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::calculus::fixed_point::{without_letrec, y_combinator, z_combinator};
use crate::calculus::{Block, Definition, Definitions};
use crate::lang::lambda::System;
use crate::lang::{Language, elsa, lci};
use crate::syntax::early_use_warning;
use crate::term::{Direction, NameSet, Term};
use crate::workspace::definitions_pane::Position;
use crate::workspace::explain::counted;
use crate::workspace::job::SMALL;
use crate::workspace::step::{Rule, Rules};
use crate::workspace::{Outcome, Question, Refusal, Tone, Verb, Workspace};

/// How many users of a lost name a warning lists.
const MOST_USERS: usize = 5;

impl Workspace {
    /// Makes a step of a new list, and says `report`, unless there is something to warn of.
    pub(super) fn set_definitions(
        &mut self,
        list: Vec<Definition>,
        focus: Position,
        report: String,
    ) -> Outcome {
        self.expect_definitions()?;
        if let Some(block) = self.file.dialect.only_block() {
            let list = list.into_iter().map(|definition| Definition { block, ..definition }).collect();
            return self.set_flat_definitions(Definitions::new(list), focus, report);
        }
        let list = Definitions::new(list);
        if let Some((_, second)) = list.ambiguous_letrec() {
            let name = list[second].name;
            return Err(Refusal::new(format!(
                "\"{name}\" would be defined twice. A letrec name must be the only one of its spelling."
            )));
        }
        let old = &self.work.definitions.list;
        let known: FxHashSet<_> = old.early_uses().map(|(index, used)| (old[index].name, used)).collect();
        let early = list
            .early_uses()
            .map(|(index, used)| (list[index].name, used))
            .find(|early| !known.contains(early));
        let old = old.clone();
        self.work.definitions.record(list, Rules::one(Rule::Edit), focus);
        match early {
            Some((user, used)) => {
                let warning = early_use_warning(0..0, user, used).sentence();
                self.say(
                    Tone::Warning,
                    format!("{warning} {} switches a definition over.", self.layout.shortcut(Verb::Letrec)),
                )
            }
            None => self.report_change_from(&old, report),
        }
    }

    /// It warns if a name that is still in use has lost its definition.
    pub(super) fn report_change_from(&mut self, old: &Definitions, report: String) -> Outcome {
        let (list, scope) = (&self.work.definitions.list, self.work.definitions.all());
        let gone: NameSet = old.iter().map(|old| old.name).filter(|&name| !scope.defines(name)).collect();
        let used_in = |term: &Term| term.free_names().into_iter().find(|name| gone.contains(name));
        let bodies =
            list.iter().filter_map(|user| Some((used_in(&user.body)?, format!("\"{}\"", user.name))));
        let panes = (1..).zip(&self.work.panes).filter(|(_, pane)| pane.zipper.whole_size() <= SMALL);
        let terms = panes
            .filter_map(|(number, pane)| Some((used_in(&pane.zipper.root())?, format!("pane {number}"))));
        let uses = (!gone.is_empty()).then(|| bodies.chain(terms).take(MOST_USERS + 1).collect::<Vec<_>>());
        let Some(uses @ [(name, _), ..]) = uses.as_deref() else { return self.say(Tone::Plain, report) };
        let users =
            uses.iter().take(MOST_USERS).filter(|(used, _)| used == name).map(|(_, user)| user.as_str());
        let users: Vec<&str> = users.chain((uses.len() > MOST_USERS).then_some("…")).collect();
        self.say(
            Tone::Warning,
            format!("{report} Now \"{name}\" is not defined, but is used in {}.", users.join(", ")),
        )
    }

    fn set_flat_definitions(&mut self, list: Definitions, focus: Position, report: String) -> Outcome {
        let fault =
            (self.file.language() == Language::Elsa).then(|| elsa::definition_fault(&list, 0)).flatten();
        let old = self.work.definitions.list.clone();
        self.work.definitions.record(list, Rules::one(Rule::Edit), focus);
        match fault {
            Some((_, fault, advice)) => self.say(Tone::Warning, format!("{fault}. {advice}")),
            None => self.report_change_from(&old, report),
        }
    }

    pub(super) fn remove_recursion(&mut self) -> Outcome {
        let (old, language) = (self.work.definitions.list.clone(), self.file.language());
        self.in_background(
            "FixedPoint",
            move |budget| match language {
                Language::Lci => lci::without_recursion(&old, budget).map(|(list, _)| list),
                Language::Delta => without_letrec(&old, &z_combinator(), budget).map(|list| list.to_vec()),
                _ => without_letrec(&old, &y_combinator(), budget).map(|list| list.to_vec()),
            },
            |workspace, list| match list? {
                list if list[..] == workspace.work.definitions.list[..] => {
                    Err(Refusal::new("No definition is recursive."))
                }
                list => workspace.set_definitions(list, None, "Recursion now goes through Y.".to_owned()),
            },
        )
    }

    pub(super) fn entry_hint(&self) -> &'static str {
        match self.file.language() {
            Language::Elsa => "name = term",
            Language::Lci => "Name = term",
            _ => "name: term, or letrec name: term",
        }
    }

    /// The block for a new `let` definition after the first `count`.
    pub(super) fn let_block_after(&self, count: usize) -> Block {
        let pane = &self.work.definitions;
        let previous = pane.list[..count].last().map(|definition| definition.block);
        previous.filter(|block| !block.is_recursive()).unwrap_or(Block::Let(pane.new_block_number()))
    }

    /// Where new definitions go: after the one in focus and into its block, or else last.
    fn insertion(&self) -> (usize, Block) {
        let list = &self.work.definitions.list;
        match self.cursor().and_then(|cursor| cursor.index()) {
            Some(index) => (index + 1, list[index].block),
            None => (list.len(), self.let_block_after(list.len())),
        }
    }

    fn splice_definitions(&mut self, range: Range<usize>, new: Vec<Definition>, verb: &str) -> Outcome {
        let pane = &self.work.definitions;
        let focus = match (self.cursor(), pane.cursor.position()) {
            (Some(_), Some(_)) => Some((range.start, None)),
            (_, position) => position,
        };
        let report = match &new[..] {
            [only] if range.is_empty() && pane.list.all().resolve(only.name).is_some() => {
                format!("{verb} \"{}\" again: what follows uses the later definition.", only.name)
            }
            [only] => format!("{verb} \"{}\".", only.name),
            _ => format!("{verb} {}.", counted(new.len() as u64, "definition")),
        };
        let mut list = pane.list.to_vec();
        let (names, known) = (new.iter().map(|new| new.name.as_str()).collect::<Vec<_>>(), pane.all());
        list.splice(range, new);
        let scope = Definitions::new(list.clone()).all();
        let mut prefixes =
            names.iter().filter_map(|name| name.strip_suffix("-zero").or(name.strip_suffix("-succ")));
        let new_system = prefixes
            .find(|prefix| System::of(prefix, &scope).is_some() && System::of(prefix, &known).is_none());
        let news = new_system.map(|prefix| {
            format!(
                " Now {prefix} is a numeral system: {} charts and tests it.",
                self.layout.shortcut(Verb::Numerals)
            )
        });
        self.set_definitions(list, focus, report + &news.unwrap_or_default())
    }

    fn splice_text(&mut self, range: Range<usize>, block: Block, text: &str, verb: &str) -> Outcome {
        let first_block = self.work.definitions.new_block_number().saturating_add(1);
        let mut new = self.file.dialect.parse_entries(text, block, first_block)?;
        if new.is_empty() {
            return Err(Refusal {
                text: format!("Write a definition as {}.", self.entry_hint()),
                span: Some(0..text.len()),
            });
        }
        keep_blocks(&self.work.definitions.list[range.clone()], &mut new, first_block);
        self.splice_definitions(range, new, verb)?;
        self.warn_of_comments(text)
    }

    fn expect_definitions(&self) -> Result<(), Refusal> {
        let refusal = || Refusal::new("ALCE has no definitions: write let name term in the program.");
        (self.file.language() != Language::Alce).then_some(()).ok_or_else(refusal)
    }

    pub(super) fn add_definitions(&mut self, text: Option<&str>) -> Outcome {
        self.expect_definitions()?;
        let Some(text) = text else {
            return Question::new(Verb::Add, "New definition", self.entry_hint()).ask();
        };
        let (at, block) = self.insertion();
        self.splice_text(at..at, block, text, "Defined")
    }

    pub(super) fn replace_definitions(&mut self, range: Range<usize>, text: &str) -> Outcome {
        let block = match &self.work.definitions.list[range.clone()] {
            [only] => only.block,
            _ => self.let_block_after(0),
        };
        self.splice_text(range, block, text, "Wrote")
    }

    pub(super) fn insert_definitions(&mut self, mut new: Vec<Definition>) -> Outcome {
        let (at, block) = self.insertion();
        renumber(&mut new, self.work.definitions.new_block_number().saturating_add(1));
        if let [only] = &mut new[..]
            && only.block.is_recursive() == block.is_recursive()
        {
            only.block = block;
        }
        self.splice_definitions(at..at, new, "Defined")
    }

    pub(super) fn remove_definition(&mut self, index: usize) -> Outcome {
        let mut list = self.work.definitions.list.to_vec();
        let report = format!(
            "Removed \"{}\". {} brings it back.",
            list.remove(index).name,
            self.layout.shortcut(Verb::Undo)
        );
        self.set_definitions(list, Some((index, None)), report)
    }

    fn definition_in_focus(&self) -> Result<(usize, Position), Refusal> {
        let position = self.cursor().and_then(|cursor| cursor.position());
        let (index, _) = position
            .ok_or_else(|| Refusal::new("That needs one definition in focus, in the Definitions pane."))?;
        Ok((index, position))
    }

    /// A definition passes a `letrec` block as a whole, and keeps its own kind.
    pub(super) fn move_definition(&mut self, direction: Direction) -> Outcome {
        let (index, position) = self.definition_in_focus()?;
        let pane = &self.work.definitions;
        let neighbour = if direction == Direction::Forward { Some(index + 1) } else { index.checked_sub(1) };
        let neighbour = neighbour
            .filter(|&neighbour| neighbour < pane.list.len())
            .ok_or_else(|| Refusal::new("It can't go further."))?;
        let mut list = pane.list.to_vec();
        let (other, mut moved) = (list[neighbour].block, list.remove(index));
        let target = if moved.block == other || !moved.block.is_recursive() && !other.is_recursive() {
            moved.block = other;
            neighbour
        } else {
            moved.block = moved.block.numbered(pane.new_block_number());
            let passed = pane.list.group(neighbour);
            if direction == Direction::Forward { passed.end - 1 } else { passed.start }
        };
        let report = format!("Moved \"{}\".", moved.name);
        list.insert(target, moved);
        self.set_definitions(list, position.map(|(_, place)| (target, place)), report)
    }

    /// It joins a neighbouring block of its new kind, which is how definitions become mutually recursive.
    pub(super) fn toggle_letrec(&mut self) -> Outcome {
        if self.file.dialect.only_block().is_some() {
            return Err(Refusal::new(format!(
                "In {} there is only one kind of definition.",
                self.file.language().name()
            )));
        }
        let (index, position) = self.definition_in_focus()?;
        let mut list = self.work.definitions.list.to_vec();
        let (was_recursive, number) =
            (list[index].block.is_recursive(), self.work.definitions.new_block_number());
        let neighbours = [index.checked_sub(1), Some(index + 1)]
            .into_iter()
            .filter_map(|index| Some(list.get(index?)?.block));
        let own = if was_recursive { Block::Let(number) } else { Block::Letrec(number) };
        list[index].block =
            neighbours.into_iter().find(|block| block.is_recursive() != was_recursive).unwrap_or(own);
        let report = format!("\"{}\" is now a {} definition.", list[index].name, own.keyword());
        self.set_definitions(list, position, report)
    }
}

pub(super) fn renumber(definitions: &mut [Definition], first: u32) {
    for (number, block) in (first..=u32::MAX).zip(definitions.chunk_by_mut(|a, b| a.block == b.block)) {
        block.iter_mut().for_each(|definition| definition.block = definition.block.numbered(number));
    }
}

/// Gives retyped blocks their old numbers, so that saving finds them again in the file.
fn keep_blocks(old: &[Definition], new: &mut [Definition], first_new: u32) {
    let mut old_blocks = old.chunk_by(|a, b| a.block == b.block);
    for members in
        new.chunk_by_mut(|a, b| a.block == b.block).filter(|members| members[0].block.number() >= first_new)
    {
        let mut later = old_blocks.clone();
        let is_same = |old: &&[Definition]| {
            old[0].block.is_recursive() == members[0].block.is_recursive()
                && members.iter().any(|new| old.iter().any(|old| old.name == new.name))
        };
        if let Some(old) = later.find(is_same) {
            members.iter_mut().for_each(|definition| definition.block = old[0].block);
            old_blocks = later;
        }
    }
}
