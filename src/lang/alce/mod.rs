//! ALCE: a calculus in prefix notation, with numbers, pairs and effects. `docs/alce.md` describes it.

mod parse;
mod rewrite;
#[cfg(test)]
mod tests;
mod written;

use self::parse::{COMMENTS, parse_file};
use self::written::NOTATION;
use super::{Content, DefinitionStyle, Features, Hints, Language, Program, Role, SaveError, Written, stuck};
use crate::calculus::{Block, Budget, Definition, Order, Strategy};
use crate::syntax::{Comments, Diagnostic, Notation, Origin};
use crate::term::{Name, Term};

pub struct Alce;

impl Language for Alce {
    fn name(&self) -> &'static str {
        "alce"
    }

    fn features(&self) -> Features {
        Features {
            definitions: DefinitionStyle::None,
            primitives: true,
            console: true,
            ..Features::default()
        }
    }

    fn hints(&self) -> Hints {
        Hints {
            term: "a term, such as @ \\x. + x 1 2",
            definition: "ALCE has no definitions: write let name term in the program.",
            prompt: "A term is run.\n",
            openers: &[],
        }
    }

    fn read(&self, text: &str, _: &Origin) -> Result<Program, Diagnostic> {
        Ok(Program::new(Self, parse_file(text)?))
    }

    fn write(&self, content: &Content, original: &str, _: &mut Budget) -> Result<Written, SaveError> {
        Ok(rewrite::rewrite(original, &content.terms())?.into())
    }

    fn is_evident_in(&self, text: &str) -> bool {
        text.contains(['@', '!', '$', '+', '*', ':']) && parse_file(text).is_ok()
    }

    fn parse_term(&self, text: &str) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
        let document = parse_file(text)?;
        match &document.outline.terms[..] {
            [] => Err(Diagnostic::error(0..text.len(), "a term is needed")),
            [_] => Ok((document.terms[0].clone(), document.warnings)),
            [_, second, ..] => Err(Diagnostic::error(second.clone(), "there is room for only one term here")),
        }
    }

    fn parse_name(&self, text: &str, _: Role) -> Result<Name, &'static str> {
        parse::parse_name(text).ok_or("a name has small letters, and is no word of the language")
    }

    fn parse_definitions(
        &self,
        _: &str,
        _: Block,
        _: u32,
    ) -> Result<(Vec<Definition>, Vec<Diagnostic>), Diagnostic> {
        Err(Diagnostic::error(0..0, "ALCE has no definitions"))
    }

    fn notation(&self, _: Notation) -> Notation {
        NOTATION
    }

    fn comments(&self) -> Comments {
        COMMENTS
    }

    fn usual_strategy(&self) -> Strategy {
        Strategy { order: Order::CallByValue, eta: false }
    }

    fn meaning_of(&self, strategy: Strategy) -> Result<Strategy, &'static str> {
        match (strategy.order, strategy.eta) {
            (Order::CallByValue, false) => Ok(strategy),
            (Order::CallByName | Order::WeakNormal, false) => {
                Ok(Strategy { order: Order::WeakNormal, eta: false })
            }
            _ => Err("ALCE has effects, so its strategies are only call-by-value and call-by-name"),
        }
    }

    fn why_stuck(&self, term: &Term, notation: Notation) -> Option<String> {
        stuck::explain(term, ["a number"; 2], notation)
    }
}
