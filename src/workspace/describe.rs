//! What the status line says of the focus when there is no message.

use super::action::{Function, Site, Using};
use super::explain::counted;
use super::{Cursor, PaneId, Verb, Workspace};
use crate::calculus::expand::may_expand;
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
            (Some(site), ..) => self.describe_term(&site),
        }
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
                    "Built in · {} expands it",
                    self.layout.shortcut_to(Function::Expand(Using::Focused))
                );
            }
            Kind::Variable(_) => return "Free variable".to_owned(),
            Kind::Lambda(..) if focus.has(Facts::IS_ETA) => "η-redex",
            Kind::Lambda(..) => "Lambda",
            Kind::Application(..) if focus.is_beta_redex() => "β-redex",
            Kind::Application(..) => "Application",
        };
        let state = match () {
            () if site.strategy.can_step(focus) || focus.has(Facts::HOLE) => String::new(),
            () if may_expand(&site.zipper, &site.definitions) => " · has names to expand".to_owned(),
            () => format!(" · {}", site.strategy.goal()),
        };
        format!("{kind} · {}{state}", counted(focus.size().into(), "node"))
    }
}
