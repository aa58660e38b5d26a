//! What the status line says of the focus when there is no message.

use super::commands::{source, structure};
use super::{Cursor, Editor, PaneIndex, Verb};
use crate::calculus::Order;
use crate::calculus::expand::may_expand;
use crate::lang::words::counted;
use crate::lang::{Action, Context, Using};
use crate::term::{Facts, Kind};

pub fn describe_focus(editor: &Editor) -> String {
    let (pane, key) = (&editor.workbook.definitions, |verb: Verb| editor.layout.shortcut(verb));
    match (editor.workbook.context(), editor.workbook.active, &pane.cursor) {
        (None, ..) if editor.layout.is_generated => source::describe(editor),
        (Some(context), ..) if editor.layout.is_generated => structure::describe(editor, &context.zipper),
        (None, ..) if pane.list.is_empty() => format!("No definitions yet · {} adds one", key(Verb::ADD)),
        (None, ..) => {
            format!(
                "{} · {} goes to one · {} adds one",
                counted(pane.list.len() as u64, "definition"),
                key(Verb::CHILD),
                key(Verb::ADD)
            )
        }
        (_, PaneIndex::Definitions, Cursor::On(_)) => format!(
            "{} {} other definitions · {} into it · {} all · {} edits · {} deletes",
            key(Verb::PREVIOUS),
            key(Verb::NEXT),
            key(Verb::CHILD),
            key(Verb::PARENT),
            key(Verb::EDIT),
            key(Verb::DELETE)
        ),
        (Some(context), ..) => stuck_focus(editor).unwrap_or_else(|| describe_term(editor, &context)),
    }
}

/// Why the focus can't go on, if it is stuck.
pub fn stuck_focus(editor: &Editor) -> Option<String> {
    let Context { zipper, definitions, strategy, .. } = editor.workbook.context()?;
    let is_open =
        || zipper.focus().listed_free().is_none_or(|names| names.iter().any(|&name| zipper.binds(name)));
    let may_go_on = strategy.can_step(zipper.focus())
        || zipper.focus().has(Facts::HOLE)
        || may_expand(&zipper, &definitions);
    (!may_go_on && !is_open())
        .then(|| editor.file.language.why_stuck(zipper.focus(), editor.display.notation))?
        .map(|cause| cause + ".")
}

fn describe_term(editor: &Editor, context: &Context) -> String {
    let (focus, key) = (context.zipper.focus(), |verb: Verb| editor.layout.shortcut(verb));
    let kind = match focus.kind() {
        Kind::Hole => {
            let [text, variable, lambda, application] =
                [Verb::EDIT, Verb::VARIABLE, Verb::LAMBDA, Verb::APPLY].map(key);
            return format!(
                "Hole · {text} types a term · {variable} variable · {lambda} lambda · {application} application"
            );
        }
        Kind::Variable(name) if context.zipper.binds(*name) => {
            return format!("Bound variable · {} goes to its lambda", key(Verb::BINDER));
        }
        Kind::Variable(name) if context.definitions.resolve(*name).is_some() => {
            let expand = editor.layout.shortcut_to(&Action::of("expand", Some(Using::Focused)));
            return format!(
                "Defined name · {expand} expands it · {} goes to its definition",
                key(Verb::BINDER)
            );
        }
        Kind::Variable(name) if context.definitions.defines(*name) => {
            return format!(
                "{} · {} expands it",
                match context
                    .definitions
                    .system()
                    .filter(|_| name.as_str().starts_with(|c: char| c.is_ascii_digit()))
                {
                    Some(system) => format!("Literal in {system}"),
                    None => "From the library".to_owned(),
                },
                editor.layout.shortcut_to(&Action::of("expand", Some(Using::Focused)))
            );
        }
        Kind::Variable(_) => return "Free variable".to_owned(),
        _ if focus.has(Facts::IS_DELTA) => "δ-redex",
        Kind::Constant(_) => return if focus.is_literal() { "Value" } else { "Primitive" }.to_owned(),
        Kind::Application(..) if focus.has(Facts::IS_PAIR) => "Pair",
        Kind::Lambda(..) if focus.has(Facts::IS_ETA) => "η-redex",
        Kind::Lambda(..) => "Lambda",
        Kind::Application(..) if focus.is_beta_redex() => "β-redex",
        Kind::Application(..) => "Application",
        Kind::Node(..) => return structure::describe(editor, &context.zipper),
    };
    let state = match () {
        () if context.strategy.can_step(focus) || focus.has(Facts::HOLE) => String::new(),
        () if may_expand(&context.zipper, &context.definitions) => editor
            .layout
            .step_key()
            .map_or(" · has names to expand".to_owned(), |key| format!(" · {key} unfolds a name")),
        () if focus.has(Facts::ETA)
            && matches!(context.strategy.order, Order::Normal | Order::Applicative)
            && !context.strategy.eta =>
        {
            " · β-normal form".to_owned()
        }
        () => format!(" · {}", context.strategy.goal()),
    };
    format!("{kind} · {}{state}", counted(focus.size().into(), "node"))
}
