//! Actions as layouts write them: `lm-red(expand(focus, definitions))`.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use std::sync::Arc;

use super::action::{Action, Node, Using};
use super::generated::{Generated, ModuleAction};
use super::{Function, Language, Parameter, function_names};
use crate::syntax::{Diagnostic, Origin, suggestion};
use crate::term::Name;

impl fmt::Display for Action {
    /// Read backwards, postfix order has each function before its arguments, so the text is built from its end.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut pieces, mut open) = (Vec::new(), Vec::<(Name, usize)>::new());
        for node in self.0.iter().rev() {
            pieces.push(match *node {
                Node::Call(name, count) => {
                    open.push((name, count));
                    pieces.push(")");
                    continue;
                }
                Node::Module(ref action) => return formatter.write_str(&action.text_in(None)),
                Node::Focus => "focus",
                Node::Definitions(Using::All) => "definitions",
                Node::Definitions(Using::Focused) => "definitions.focus",
            });
            while let Some((name, _)) = open.pop_if(|(_, missing)| *missing == 1) {
                pieces.extend(["(", name.as_str()]);
            }
            if let Some((_, missing)) = open.last_mut() {
                *missing -= 1;
                pieces.push(", ");
            }
        }
        pieces.iter().rev().try_for_each(|piece| formatter.write_str(piece))
    }
}

impl Action {
    /// Either form: the language's own functions, or `TERM with MODULE`, whose path starts at `origin`.
    pub fn parse(text: &str, origin: &Origin) -> Result<Self, Diagnostic> {
        ModuleAction::parse(text, origin).map_or_else(|| text.parse(), |action| action.map(Self::from))
    }
}

/// A layout is read before its file, so a name is accepted if any language has it.
impl FromStr for Action {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        let (mut words, mut languages) = (Words { text, span: 0..0 }, super::all());
        languages.push(Generated::blank());
        // The calls whose bracket is open, each with the number of arguments that it has so far.
        let (mut nodes, mut open) = (Vec::new(), Vec::<(Name, Arc<dyn Function>, usize)>::new());
        loop {
            if words.next() != "focus" || open.is_empty() {
                open.push((Name::new(words.current()), words.function(&languages)?, 0));
                words.expect("(")?;
                continue;
            }
            nodes.push(Node::Focus);
            while let Some((name, function, given)) = open.last_mut() {
                *given += 1;
                match function.parameters().get(*given) {
                    Some(Parameter::Term) => {
                        words.expect(",")?;
                        break;
                    }
                    Some(Parameter::Definitions) => nodes.push(Node::Definitions(words.definitions()?)),
                    None => {
                        words.expect(")")?;
                        nodes.push(Node::Call(*name, *given));
                        open.pop();
                    }
                }
            }
            if open.is_empty() {
                return if words.next().is_empty() {
                    Ok(Self(nodes))
                } else {
                    Err(words.expected("the end of the action"))
                };
            }
        }
    }
}

struct Words<'a> {
    text: &'a str,
    /// The word that was read last.
    span: Range<usize>,
}

impl<'a> Words<'a> {
    fn next(&mut self) -> &'a str {
        let rest = self.text[self.span.end..].trim_start();
        let word = rest.find(|c: char| !c.is_alphanumeric() && !"-_.".contains(c)).unwrap_or(rest.len());
        let start = self.text.len() - rest.len();
        self.span = start..start + word.max(rest.chars().next().map_or(0, char::len_utf8));
        self.current()
    }

    fn current(&self) -> &'a str {
        &self.text[self.span.clone()]
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let message = match self.current() {
            "" => format!("expected {what}, but the action ends"),
            found => format!("expected {what}, found \"{found}\""),
        };
        Diagnostic::error(self.span.clone(), message)
            .with_help("an action looks like lm-red(expand(focus, definitions))")
    }

    fn expect(&mut self, sign: &str) -> Result<(), Diagnostic> {
        if self.next() == sign { Ok(()) } else { Err(self.expected(&format!("\"{sign}\""))) }
    }

    fn function(&self, languages: &[Arc<dyn Language>]) -> Result<Arc<dyn Function>, Diagnostic> {
        let name = self.current();
        if name == "focus" || !name.starts_with(char::is_alphabetic) {
            return Err(self.expected("a function"));
        }
        languages.iter().find_map(|language| language.function(name)).ok_or_else(|| {
            let help = match suggestion(name, function_names().chain(["focus"]))
            {
                Some(near) => format!("did you mean {near}?"),
                None => "the functions are alpha, beta, eta, delta, eta-expand, advance, lm-step, lm-red, expand, fold, \
                         and a strategy's own, such as head-step and call-by-value-red"
                    .to_owned(),
            };
            Diagnostic::error(self.span.clone(), format!("unknown function \"{name}\"")).with_help(help)
        })
    }

    fn definitions(&mut self) -> Result<Using, Diagnostic> {
        if self.next() != "," {
            return Err(self.expected("\", definitions\" or \", definitions.focus\""));
        }
        match self.next() {
            "definitions" => Ok(Using::All),
            "definitions.focus" => Ok(Using::Focused),
            _ => Err(self.expected("definitions or definitions.focus")),
        }
    }
}
