//! δ: the `.lam` language with integers and booleans. `docs/delta.md` describes it.

#[cfg(test)]
mod tests;
mod written;

use written::notation;

use super::{Content, Features, Language, Program, Role, SaveError, Written, stuck};
use crate::calculus::fixed_point::{without_letrec, z_combinator};
use crate::calculus::{Block, Budget, Definition, Definitions, Halt, Order, Scope, Strategy};
use crate::syntax::{Diagnostic, Flavour, Notation, Origin, rewrite, suggestion};
use crate::term::{Facts, Name, Term};

pub struct Delta;

impl Language for Delta {
    fn name(&self) -> &'static str {
        "delta"
    }

    fn features(&self) -> Features {
        Features { primitives: true, ..Features::default() }
    }

    fn read(&self, text: &str, _: &Origin) -> Result<Program, Diagnostic> {
        Ok(Program::new(Self, Flavour::Applied.parse_file(text)?))
    }

    fn write(&self, content: &Content, original: &str, _: &mut Budget) -> Result<Written, SaveError> {
        let Content { definitions, notation: plain, .. } = content;
        Ok(rewrite(
            (original, Flavour::Applied),
            content.opened.as_deref(),
            definitions,
            &content.terms(),
            *plain,
            notation,
        )?
        .into())
    }

    fn is_evident_in(&self, text: &str) -> bool {
        let has_directive = text.contains("(numerals ") || text.contains("(import ");
        !has_directive
            && Flavour::Applied.parse_file(text).is_ok_and(|read| {
                let bodies = read.definitions.iter().map(|definition| &definition.body);
                bodies.chain(&read.terms).any(|term| term.has(Facts::CONSTANT))
            })
    }

    fn parse_term(&self, text: &str) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
        Flavour::Applied.parse_term(text)
    }

    fn parse_name(&self, text: &str, _: Role) -> Result<Name, &'static str> {
        Flavour::Applied.parse_name(text).ok_or("a name has letters, digits, _ and primes")
    }

    fn parse_definitions(
        &self,
        text: &str,
        loose: Block,
        first_block: u32,
    ) -> Result<Vec<Definition>, Diagnostic> {
        Ok(Flavour::Applied.parse_entries(text, loose, first_block)?.definitions.to_vec())
    }

    fn notation(&self, plain: Notation) -> Notation {
        notation(plain)
    }

    fn usual_strategy(&self) -> Strategy {
        Strategy { order: Order::WeakNormal, eta: false }
    }

    /// Call-by-name goes on to evaluate the operands of a primitive.
    fn meaning_of(&self, strategy: Strategy) -> Result<Strategy, &'static str> {
        Ok(if strategy.order == Order::CallByName {
            Strategy { order: Order::WeakNormal, ..strategy }
        } else {
            strategy
        })
    }

    fn why_stuck(&self, term: &Term, notation: Notation) -> Option<String> {
        stuck::explain(term, ["an integer", "true or false"], notation)
    }

    /// A free variable is a value, but one that is called is likely a slip.
    fn doubt(&self, result: &Term, scope: &Scope) -> Option<Diagnostic> {
        let name =
            result.as_application()?.0.spine()[0].as_variable().filter(|&name| !scope.defines(name))?;
        let near = suggestion(name.as_str(), scope.names().into_iter().map(Name::as_str));
        let warning = Diagnostic::warning(0..0, format!("\"{name}\" is not defined, so its call stays"));
        Some(Diagnostic { help: near.map(|near| format!("did you mean {near}?")), ..warning })
    }

    fn without_recursion(
        &self,
        definitions: &Definitions,
        budget: &mut Budget,
    ) -> Result<Vec<Definition>, Halt> {
        Ok(without_letrec(definitions, &z_combinator(), budget)?.to_vec())
    }
}
