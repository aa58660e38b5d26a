//! The system commands: terms that are carried out instead of reduced.

use super::display::Options;
use super::names;
use super::operators::{Associativity, Fixity};
use crate::term::{Name, Term};

pub const COMMANDS: [&str; 8] =
    ["FixedPoint", "DefOp", "ShowAlias", "Print", "Consult", "Set", "Help", "Quit"];

pub const HELP: &str = "\
A term is reduced to its normal form. \";\" stands between commands.

  Name = term              Define an alias
  DefOp 'op' 0..255 assoc  Declare an operator: yfx groups to the left, xfy to the right, xfx not at all
  ShowAlias [Name]         Show one alias, or all
  Print term               Show a term without reducing it
  FixedPoint               Replace the aliases' recursion by the combinator Y
  Consult 'file'           Run a file
  Set option on|off        The options are trace, showexec, showpar, greeklambda and readable
  Help, Quit";

pub(super) enum System<'a> {
    FixedPoint,
    DefOp(Name, Fixity),
    ShowAlias(Option<Name>),
    Print(&'a Term),
    Consult(&'static str),
    Set(fn(&mut Options) -> &mut bool, bool),
    Help,
    Quit,
}

/// `None` if the term is no command. The error says how the command is written.
pub(super) fn recognise(term: &Term) -> Option<Result<System<'_>, &'static str>> {
    let spine = term.spine();
    let (head, arguments) = (spine[0].as_variable()?, &spine[1..]);
    let words: Option<Vec<Name>> = arguments.iter().map(|argument| argument.as_variable()).collect();
    let (command, usage) = match (head.as_str(), words.as_deref()) {
        ("FixedPoint", _) => {
            (arguments.is_empty().then_some(System::FixedPoint), "FixedPoint takes no argument")
        }
        ("Quit", _) => (arguments.is_empty().then_some(System::Quit), "Quit takes no argument"),
        ("Help", _) => return Some(Ok(System::Help)),
        ("Print", _) => {
            (<[_; 1]>::try_from(arguments).ok().map(|[term]| System::Print(term)), "write Print (term)")
        }
        ("DefOp", words) => {
            (words.and_then(operator), "write DefOp 'op' 50 yfx, with 0 to 255, and yfx, xfy or xfx")
        }
        ("Set", words) => (
            words.and_then(setting),
            "write Set trace on; or showexec, showpar, greeklambda or readable, and on or off",
        ),
        ("ShowAlias", Some([])) => return Some(Ok(System::ShowAlias(None))),
        ("ShowAlias", Some(&[name])) => return Some(Ok(System::ShowAlias(Some(name)))),
        ("ShowAlias", _) => (None, "write ShowAlias, or ShowAlias Name"),
        ("Consult", Some(&[file])) => return Some(Ok(System::Consult(names::unquoted(file)))),
        ("Consult", _) => (None, "write Consult 'file', with the quotes"),
        _ => return None,
    };
    Some(command.ok_or(usage))
}

fn operator(words: &[Name]) -> Option<System<'static>> {
    let [name, precedence, associativity] = *<&[Name; 3]>::try_from(words).ok()?;
    let (_, associativity) =
        Associativity::NAMED.into_iter().find(|&(word, _)| word == names::unquoted(associativity))?;
    let fixity = Fixity { precedence: precedence.as_str().parse().ok()?, associativity };
    (!names::is_variable(name)).then_some(System::DefOp(name, fixity))
}

fn setting(words: &[Name]) -> Option<System<'static>> {
    let [option, value] = <&[Name; 2]>::try_from(words).ok()?.map(Name::as_str);
    let field: fn(&mut Options) -> &mut bool = match option {
        "trace" => |options| &mut options.trace,
        "showexec" => |options| &mut options.showexec,
        "showpar" => |options| &mut options.showpar,
        "greeklambda" => |options| &mut options.greeklambda,
        "readable" => |options| &mut options.readable,
        _ => return None,
    };
    ["on", "off"].contains(&value).then_some(System::Set(field, value == "on"))
}
