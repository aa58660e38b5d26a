//! What each module sees: its own declarations, and those that its imports export.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::imports::Module;
use super::text::{Declarations, Rank};
use crate::spec::parser::{Atom, Syntax};
use crate::spec::{Associativity, FunctionId, Part, Priorities, Signature, Sort, Sources};
use crate::syntax::{Diagnostic, suggestion};

/// A module's productions and priorities, as functions of the signature.
#[derive(Default)]
struct Declared {
    exported: Vec<FunctionId>,
    hidden: Vec<FunctionId>,
    ranks: Vec<[FunctionId; 2]>,
    associations: Vec<([FunctionId; 2], Associativity)>,
}

pub struct Visibility<'a> {
    modules: &'a [Module],
    declared: Vec<Declared>,
}

impl<'a> Visibility<'a> {
    /// Adds every module's productions to the signature.
    pub fn new(modules: &'a [Module], signature: &mut Signature, sources: &mut Sources) -> Self {
        let mut visibility = Self { modules, declared: Vec::new() };
        for index in 0..modules.len() {
            visibility.declare(index, signature);
            visibility.rank(index, signature, sources);
            visibility.check_sorts(index, sources);
        }
        visibility
    }

    fn declare(&mut self, index: usize, signature: &mut Signature) {
        let text = &self.modules[index].text;
        self.declared.push(Declared::default());
        for (declarations, is_hidden) in [(&text.exports, false), (&text.hiddens, true)] {
            let seen: FxHashSet<FunctionId> = self.functions(index).collect();
            for (function, side) in &declarations.productions {
                let known = signature.exported(function).filter(|known| seen.contains(known));
                let id =
                    known.unwrap_or_else(|| signature.declare(function.clone(), is_hidden.then_some(index)));
                let own = &mut self.declared[index];
                if is_hidden { &mut own.hidden } else { &mut own.exported }.push(id);
                own.associations.extend(side.map(|side| ([id, id], side)));
            }
        }
    }

    /// The module's imports, and then itself.
    fn seen_by(&self, index: usize) -> impl Iterator<Item = usize> + Clone + use<'a> {
        self.modules[index].imported.iter().copied().chain([index])
    }

    fn functions(&self, index: usize) -> impl Iterator<Item = FunctionId> {
        let mut seen = FxHashSet::default();
        let exported = self.seen_by(index).flat_map(|module| &self.declared[module].exported);
        exported.chain(&self.declared[index].hidden).copied().filter(move |&id| seen.insert(id))
    }

    fn declarations(&self, index: usize) -> impl Iterator<Item = &'a Declarations> + Clone + use<'a> {
        let modules = self.modules;
        self.seen_by(index)
            .map(move |module| &modules[module].text.exports)
            .chain([&modules[index].text.hiddens])
    }

    fn rank(&mut self, index: usize, signature: &Signature, sources: &mut Sources) {
        let (module, visible) = (&self.modules[index], self.functions(index).collect::<Vec<_>>());
        let associations = self.seen_by(index).flat_map(|module| &self.declared[module].associations);
        let has_side: FxHashSet<FunctionId> =
            associations.filter(|([a, b], _)| a == b).map(|&([own, _], _)| own).collect();
        let own = &mut self.declared[index];
        for chain in &module.text.chains {
            let mut previous: Vec<FunctionId> = Vec::new();
            for Rank { is_higher, associativity, members } in chain {
                let mut group = Vec::new();
                for ((parts, sort), span) in members {
                    let named = named_by(parts, *sort, &visible, signature);
                    if named.is_empty() {
                        let warning = Diagnostic::warning(
                            span.clone(),
                            "this priority names no production, and is skipped",
                        );
                        sources.report(
                            module.file,
                            warning.with_help("write the production as it is declared, or just its literals"),
                        );
                    }
                    group.extend(named);
                }
                for &member in &group {
                    own.ranks.extend(
                        previous
                            .iter()
                            .map(|&other| if *is_higher { [member, other] } else { [other, member] }),
                    );
                    let partners =
                        group.iter().filter(|&&other| other != member || !has_side.contains(&member));
                    own.associations
                        .extend(partners.filter_map(|&other| Some(([member, other], (*associativity)?))));
                }
                if !group.is_empty() {
                    previous = group;
                }
            }
        }
    }

    /// A sort that is not declared is tolerated. It is likely a slip unless it has both terms and uses.
    fn check_sorts(&self, index: usize, sources: &mut Sources) {
        let (all, module) = (self.declarations(index), &self.modules[index]);
        let declared: FxHashSet<Sort> = all
            .clone()
            .flat_map(|own| own.sorts.iter().copied())
            .chain([Sort::char(), Sort::layout()])
            .collect();
        let productions = all.clone().flat_map(|own| &own.productions).map(|(function, _)| function);
        let lexical = all.flat_map(|own| &own.lexical).map(|(rule, _)| rule);
        let made: FxHashSet<Sort> =
            productions.clone().map(|own| own.sort).chain(lexical.clone().map(|(_, sort)| *sort)).collect();
        let in_patterns = lexical
            .flat_map(|(pattern, _)| pattern)
            .filter_map(|(atom, _)| if let Atom::Sort(sort) = atom { Some(*sort) } else { None });
        let used: FxHashSet<Sort> =
            productions.flat_map(|own| own.parts.iter().filter_map(Part::sort)).chain(in_patterns).collect();
        let mut told = FxHashSet::default();
        for (sort, span) in &module.text.mentions {
            let is_evident = made.contains(sort) && used.contains(sort);
            if !declared.contains(sort) && !is_evident && told.insert(sort) {
                sources.tolerate(module.file, unknown_sort(*sort, span.clone(), &declared));
            }
        }
    }

    /// What the module's terms may be written with.
    pub fn syntax(&self, index: usize) -> Syntax {
        let declared = || self.seen_by(index).map(|module| &self.declared[module]);
        let ranks: Vec<_> = declared().flat_map(|own| own.ranks.iter().copied()).collect();
        let associations: Vec<_> = declared().flat_map(|own| own.associations.iter().copied()).collect();
        let (mut lexical, mut lexical_sorts) = (FxHashMap::<Sort, Vec<_>>::default(), Vec::new());
        for ((pattern, sort), _) in self.declarations(index).flat_map(|own| &own.lexical) {
            lexical
                .entry(*sort)
                .or_insert_with(|| {
                    lexical_sorts.push(*sort);
                    Vec::new()
                })
                .push(pattern.clone());
        }
        let declared_sorts = self.declarations(index).flat_map(|own| own.sorts.iter().copied());
        let productions =
            self.declarations(index).flat_map(|own| &own.productions).map(|(function, _)| function);
        let in_productions =
            productions.flat_map(|own| own.parts.iter().filter_map(Part::sort).chain([own.sort]));
        let variables: Vec<_> = self.declarations(index).flat_map(|own| own.variables.clone()).collect();
        let mut seen = FxHashSet::from_iter([Sort::layout()]);
        let all_sorts =
            declared_sorts.chain(in_productions).chain(variables.iter().filter_map(|(_, part)| part.sort()));
        let sorts: Vec<Sort> = all_sorts.filter(|&sort| seen.insert(sort)).collect();
        // Any other lexical sort only helps to define these.
        lexical_sorts.retain(|sort| seen.contains(sort) && *sort != Sort::layout());
        let (functions, priorities) =
            (self.functions(index).collect(), Priorities::new(&ranks, &associations));
        Syntax { sorts, functions, priorities, lexical, token_sorts: lexical_sorts, variables }
    }

    /// The file and the span of a lexical rule for this sort.
    pub fn place_of_rule(&self, index: usize, sort: Sort) -> (usize, Range<usize>) {
        let modules = self.seen_by(index).map(|module| &self.modules[module]);
        let mut rules = modules.flat_map(|module| {
            module
                .text
                .exports
                .lexical
                .iter()
                .chain(&module.text.hiddens.lexical)
                .map(|rule| (module.file, rule))
        });
        let is_compound =
            |pattern: &[(Atom, _)]| pattern.iter().any(|(atom, _)| matches!(atom, Atom::Sort(_)));
        let rule = rules.find(|(_, ((pattern, own), _))| *own == sort && is_compound(pattern));
        rule.map_or((self.modules[index].file, 0..0), |(file, (_, span))| (file, span.clone()))
    }
}

/// The productions that an element of a priority stands for. An abbreviation may leave out `(`, `,` and `)`.
fn named_by(
    parts: &[Part],
    sort: Option<Sort>,
    visible: &[FunctionId],
    signature: &Signature,
) -> Vec<FunctionId> {
    let fits = |id: FunctionId, left_out: &[&str]| match sort {
        Some(sort) => signature[id].parts == parts && signature[id].sort == sort,
        None => {
            let literals =
                signature[id].parts.iter().filter_map(Part::text).filter(|text| !left_out.contains(text));
            literals.eq(parts.iter().filter_map(Part::text))
        }
    };
    let named =
        |left_out: &[&str]| visible.iter().copied().filter(|&id| fits(id, left_out)).collect::<Vec<_>>();
    Some(named(&[])).filter(|exact| !exact.is_empty()).unwrap_or_else(|| named(&["(", ",", ")"]))
}

fn unknown_sort(sort: Sort, span: Range<usize>, declared: &FxHashSet<Sort>) -> Diagnostic {
    let mut names: Vec<&str> = declared.iter().map(|own| own.0.as_str()).collect();
    names.sort_unstable();
    let help = suggestion(sort.0.as_str(), names).map_or_else(
        || format!("declare it with \"sorts {sort}\", or import the module that does"),
        |near| format!("did you mean {near}?"),
    );
    Diagnostic::error(span, format!("unknown sort {sort}")).with_help(help)
}
