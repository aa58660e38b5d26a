//! Numbers and limits in words, for messages.

use crate::calculus::{Halt, Order, Scope};
use crate::syntax::suggestion;
use crate::term::Name;

pub fn thousands(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `1 step`, `1,000 steps`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", thousands(number), if number == 1 { "" } else { "s" })
}

pub fn bytes(count: u64) -> String {
    let mut units = [(30, "GiB"), (20, "MiB"), (10, "KiB")].into_iter();
    match units.find(|(shift, _)| count.trailing_zeros() >= *shift) {
        Some((shift, unit)) => format!("{} {unit}", count >> shift),
        None => counted(count, "byte"),
    }
}

/// Why work ended early, as a sentence.
pub fn cause(halt: Halt) -> String {
    match halt {
        Halt::Stopped | Halt::Allowance => "Stopped.".to_owned(),
        Halt::Steps(limit) => format!("That passes the limit of {}.", counted(limit, "step")),
        Halt::Time(limit) => format!("That passes the limit of {} s.", limit.as_secs_f64()),
        Halt::Memory(limit) => {
            format!("That passes the memory limit of {}; --max-memory raises it.", bytes(limit))
        }
        Halt::Undefined(name) => format!("{name} is not defined."),
        Halt::HugeInteger => "An integer would pass the limit of 2^22 bits.".to_owned(),
        Halt::Impure => "That can't be decided for terms with numbers or primitives.".to_owned(),
        Halt::Console | Halt::Paused => "That would have to use the console.".to_owned(),
        Halt::OutOfMemory => "There is not enough memory for that.".to_owned(),
        Halt::Endless(strategy) if strategy.order == Order::Normal => {
            "No normal form: the reduction comes back to itself.".to_owned()
        }
        Halt::Endless(strategy) => {
            format!("The {strategy} reduction comes back to itself, and never ends.")
        }
    }
}

pub fn undefined(name: Name, scope: &Scope) -> String {
    let near = suggestion(name.as_str(), scope.names().into_iter().map(Name::as_str));
    cause(Halt::Undefined(name)) + &near.map(|near| format!(" Did you mean {near}?")).unwrap_or_default()
}
