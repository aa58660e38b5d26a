//! δ: the `.lam` language with integers and booleans. `docs/delta.md` describes it.

#[cfg(test)]
mod tests;
mod written;

use std::sync::Arc;

use written::notation;

use super::doubts::Doubts;

use super::{Content, Features, Language, Program, Role, SaveError, Setting, Written, stuck};
use crate::calculus::fixed_point::{without_letrec, z_combinator};
use crate::calculus::{Block, Budget, Definition, Definitions, Halt, Order, Scope, Strategy};
use crate::syntax::{Convention, Diagnostic, Dialect, Flavour, Notation, Origin, rewrite, suggestion};
use crate::term::{Facts, Name, Term};

#[derive(Default)]
pub struct Delta(Setting);

impl Language for Delta {
    fn name(&self) -> &'static str {
        "delta"
    }

    fn features(&self) -> Features {
        Features { primitives: true, ..Features::default() }
    }

    fn setting(&self) -> Option<&Setting> {
        Some(&self.0)
    }

    fn with_setting(&self, setting: Setting) -> Option<Arc<dyn Language>> {
        Some(Arc::new(Self(setting)))
    }

    fn read(&self, text: &str, _: &Origin) -> Result<Program, Diagnostic> {
        let mut document = Dialect { is_known: &|name| self.0.knows(name), ..Flavour::Applied.dialect() }
            .parse_file(text)?;
        Doubts::new(text, Flavour::Applied, Convention::Names, document.definitions.all(), &self.0)
            .add_to(&mut document)?;
        Ok(Program::new(Self::default(), document))
    }

    fn write(&self, content: &Content, original: &str, _: &mut Budget) -> Result<Written, SaveError> {
        let Content { definitions, notation: plain, .. } = content;
        Ok(rewrite(
            (original, Flavour::Applied.dialect()),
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
                bodies.chain(read.terms.iter()).any(|term| term.has(Facts::CONSTANT))
            })
    }

    fn parse_term(&self, text: &str) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
        self.0.parse_term(Flavour::Applied, text)
    }

    fn parse_name(&self, text: &str, role: Role) -> Result<Name, &'static str> {
        Flavour::Applied.parse_name(text, role != Role::Any).ok_or("a name has letters, digits, _ and primes")
    }

    fn parse_definitions(
        &self,
        text: &str,
        loose: Block,
        first_block: u32,
    ) -> Result<(Vec<Definition>, Vec<Diagnostic>), Diagnostic> {
        self.0.parse_definitions(Flavour::Applied, text, loose, first_block)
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
