//! βη normal order as lci takes it: an alias is replaced only when it is reached, and that is no step.

use super::display::{Options, display};
use super::names::without_primes;
use crate::calculus::expand::Unfoldings;
use crate::calculus::reduce::Stepper;
use crate::calculus::substitute::Renaming;
use crate::calculus::{Budget, Halt, Order, Scope, Strategy};
use crate::lang::interpreter::{self, Value};
use crate::machine::{NormalForm, Normalised, Reduction, without_eta};
use crate::term::{Index, Passing, Term, Token, Zipper};

const STRATEGY: Strategy = Strategy { order: Order::Normal, eta: true };

pub struct Evaluation {
    term: Term,
    scope: Scope,
    pub options: Options,
}

/// An evaluation that is taken a step at a time.
pub struct Trace {
    stepper: Stepper,
    options: Options,
}

impl Evaluation {
    pub(super) fn new(term: Term, scope: Scope, options: Options) -> Self {
        Self { term, scope, options }
    }

    fn stepper(&self, budget: &mut Budget) -> Result<Stepper, Halt> {
        let mut site = Zipper::new(self.term.clone());
        let unfoldings = Unfoldings::mark(&mut site, &self.scope, budget)?;
        Ok(Stepper::unfolding(site, STRATEGY, unfoldings).renaming(Renaming::ToLetters))
    }
}

impl interpreter::Evaluation for Evaluation {
    fn asks(&self) -> bool {
        self.options.trace
    }

    fn shows_steps(&self) -> bool {
        self.options.showexec
    }

    fn trace(&self, budget: &mut Budget) -> Result<Box<dyn interpreter::Trace>, Halt> {
        Ok(Box::new(Trace { stepper: self.stepper(budget)?, options: self.options }))
    }

    /// Step by step while that is cheap, which gives the same names as lci; past that, on the machine.
    fn value(&self, budget: &mut Budget) -> Result<Value, Halt> {
        let site = Zipper::new(self.term.clone());
        // The machine is asked for β only, so that a large numeral need not become a term for the η-steps.
        let reduction = Reduction { site: &site, scope: &self.scope, strategy: Strategy::NORMAL };
        let by_steps = |budget: &mut Budget| self.stepper(budget)?.run(&mut |_, _| Ok(()), budget);
        let form = match reduction.fastest_with(by_steps, budget)? {
            Normalised::Unnamed(form) => form,
            Normalised::Stepped(zipper) | Normalised::Shared(zipper) => {
                budget.admit_result(&zipper)?;
                return Ok(Value { text: display(&zipper.root(), self.options), is_shared: false });
            }
        };
        let text = match large_numeral(&form).filter(|_| self.options.readable) {
            Some(number) => number.to_string(),
            None => display(&without_primes(&without_eta(&form, budget)?), self.options),
        };
        Ok(Value { text, is_shared: true })
    }
}

/// A Church numeral above 1, which has no η-redex, and is printed without ever being a term.
fn large_numeral(form: &NormalForm) -> Option<u32> {
    let number = form.size().checked_sub(3).map(|nodes| nodes / 2).filter(|&number| number > 1)?;
    let units = (0..number).flat_map(|_| [Token::Application(Passing::Plain), Token::Bound(Index(1))]);
    let numeral = [Token::Lambda(Passing::Plain); 2].into_iter().chain(units).chain([Token::Bound(Index(0))]);
    form.tokens().eq(numeral).then_some(number)
}

impl interpreter::Trace for Trace {
    fn step(&mut self, budget: &mut Budget) -> Result<bool, Halt> {
        self.stepper.convert(budget)
    }

    fn text(&self, budget: &Budget) -> Result<String, Halt> {
        budget.admit_result(self.stepper.zipper())?;
        Ok(display(&self.stepper.zipper().root(), self.options))
    }
}
