//! What the status line says of the focus when there is no message.

use super::action::{Function, Site, Using};
use super::explain::counted;
use super::{Cursor, PaneId, Verb, Workspace};
use crate::calculus::expand::may_expand;
use crate::lang::stuck;
use crate::term::{Facts, Kind};

impl Workspace {
    pub fn describe_focus(&self) -> String {
        let (pane, key) = (&self.work.definitions, |verb: Verb| self.layout.shortcut(verb));
        match (self.work.site(), self.work.active, &pane.cursor) {
            (None, ..) if pane.list.is_empty() => format!("No definitions yet · {} adds one", key(Verb::Add)),
            (None, ..) => {
                format!(
                    "{} · {} goes to one · {} adds one",
                    counted(pane.list.len() as u64, "definition"),
                    key(Verb::Child),
                    key(Verb::Add)
                )
            }
            (_, PaneId::Definitions, Cursor::On(_)) => format!(
                "{} {} other definitions · {} into it · {} all · {} edits · {} deletes",
                key(Verb::Previous),
                key(Verb::Next),
                key(Verb::Child),
                key(Verb::Parent),
                key(Verb::Edit),
                key(Verb::Delete)
            ),
            (Some(site), ..) => self.stuck_focus().unwrap_or_else(|| self.describe_term(&site)),
        }
    }

    /// Why the focus can't go on, if it is stuck.
    pub(super) fn stuck_focus(&self) -> Option<String> {
        let Site { zipper, definitions, strategy, .. } = self.work.site()?;
        let is_open =
            || zipper.focus().listed_free().is_none_or(|names| names.iter().any(|&name| zipper.binds(name)));
        let may_go_on = strategy.can_step(zipper.focus())
            || zipper.focus().has(Facts::HOLE)
            || may_expand(&zipper, &definitions);
        (!may_go_on && !is_open())
            .then(|| stuck::explain(zipper.focus(), self.file.language(), self.notation))?
            .map(|cause| cause + ".")
    }

    fn describe_term(&self, site: &Site) -> String {
        let (focus, key) = (site.zipper.focus(), |verb: Verb| self.layout.shortcut(verb));
        let kind = match focus.kind() {
            Kind::Hole => {
                let [text, variable, lambda, application] =
                    [Verb::Edit, Verb::Variable, Verb::Lambda, Verb::Apply].map(key);
                return format!(
                    "Hole · {text} types a term · {variable} variable · {lambda} lambda · {application} application"
                );
            }
            Kind::Variable(name) if site.zipper.binds(*name) => {
                return format!("Bound variable · {} goes to its lambda", key(Verb::Binder));
            }
            Kind::Variable(name) if site.definitions.resolve(*name).is_some() => {
                let expand = self.layout.shortcut_to(Function::Expand(Using::Focused));
                return format!(
                    "Defined name · {expand} expands it · {} goes to its definition",
                    key(Verb::Binder)
                );
            }
            Kind::Variable(name) if site.definitions.defines(*name) => {
                return format!(
                    "{} · {} expands it",
                    match site
                        .definitions
                        .system()
                        .filter(|_| name.as_str().starts_with(|c: char| c.is_ascii_digit()))
                    {
                        Some(system) => format!("Literal in {system}"),
                        None => "From the library".to_owned(),
                    },
                    self.layout.shortcut_to(Function::Expand(Using::Focused))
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
        };
        let state = match () {
            () if site.strategy.can_step(focus) || focus.has(Facts::HOLE) => String::new(),
            () if may_expand(&site.zipper, &site.definitions) => " · has names to expand".to_owned(),
            () if focus.has(Facts::ETA) && site.strategy.goal() == "normal form" => {
                " · β-normal form".to_owned()
            }
            () => format!(" · {}", site.strategy.goal()),
        };
        format!("{kind} · {}{state}", counted(focus.size().into(), "node"))
    }
}
