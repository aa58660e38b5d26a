//! A program runs from top to bottom, but on screen and in `eval` each term knows all the aliases.

use std::collections::hash_map::Entry;

use crate::syntax::{Diagnostic, Document};
use crate::term::{Name, NameMap};

/// A warning at the first term for which that may make a difference.
pub(super) fn late_alias(Document { definitions, terms, outline, .. }: &Document) -> Option<Diagnostic> {
    let all = definitions.all();
    let is_in_force = |&index: &usize| all.resolve(definitions[index].name) == Some(index);
    // For each alias, the last definition that it depends on.
    let mut latest: NameMap<usize> = NameMap::default();
    for index in (0..definitions.len()).rev().filter(is_in_force) {
        let mut pending: Vec<Name> = vec![definitions[index].name];
        while let Some(name) = pending.pop() {
            if let Entry::Vacant(unknown) = latest.entry(name) {
                unknown.insert(index);
                pending.extend(all.users(name).filter(is_in_force).map(|user| definitions[user].name));
            }
        }
    }
    terms.iter().zip(&outline.terms).find_map(|(term, span)| {
        let index = *term.free_names().iter().filter_map(|name| latest.get(name)).max()?;
        let name = definitions[index].name;
        let message =
            format!("this term uses the {name} that is defined after it, but won't when the file is run");
        let warning = Diagnostic::warning(span.clone(), message);
        (outline.definitions[index].whole.start > span.start).then_some(warning)
    })
}
