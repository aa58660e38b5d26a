//! The nodes of a language that is defined at run time. A node says by itself how it is written, so a
//! term outlives the grammar that it was parsed with.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::{Kind, Name, Side, Term, Zipper};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Sort(pub Name);

/// One symbol of a production.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Part {
    Literal(Arc<str>),
    Sort(Sort),
    List { element: Sort, separator: Option<Arc<str>>, may_be_empty: bool },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Form {
    /// It has a child for each part that is no literal. A hidden one has the number of its module.
    Function {
        parts: Vec<Part>,
        sort: Sort,
        hidden_in: Option<usize>,
    },
    /// Its children are the elements.
    List(Part),
    Token(Sort, Name),
    /// One character of a token, while an equation takes that apart.
    Char(char),
    /// A text that doesn't parse.
    Text(Name),
}

/// An interned [`Form`].
#[derive(Clone, Copy)]
pub struct Production(&'static Form);

/// A node's children, each with how far into the node it starts.
pub type Children = Box<[(Term, u32)]>;

impl Part {
    pub fn literal(text: &str) -> Self {
        Self::Literal(text.into())
    }

    /// That of the argument, or of its elements.
    pub fn sort(&self) -> Option<Sort> {
        match *self {
            Self::Literal(_) => None,
            Self::Sort(sort) | Self::List { element: sort, .. } => Some(sort),
        }
    }

    pub fn text(&self) -> Option<&str> {
        if let Self::Literal(text) = self { Some(text) } else { None }
    }
}

impl Production {
    pub fn of(form: Form) -> Self {
        static ALL: LazyLock<Mutex<FxHashSet<&'static Form>>> = LazyLock::new(Mutex::default);
        let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
        Self(all.get(&form).copied().unwrap_or_else(|| {
            let form = Box::leak(Box::new(form));
            all.insert(form);
            form
        }))
    }

    pub fn form(self) -> &'static Form {
        self.0
    }

    pub fn sort(self) -> Option<Sort> {
        if let Form::Function { sort, .. } | Form::Token(sort, _) = self.0 { Some(*sort) } else { None }
    }

    pub fn parts(self) -> &'static [Part] {
        if let Form::Function { parts, .. } = self.0 { parts } else { &[] }
    }

    /// What its child at this position must be.
    pub fn slot(self, index: usize) -> Option<Part> {
        match self.0 {
            Form::List(list) => list.sort().map(Part::Sort),
            _ => self.parts().iter().filter(|part| part.text().is_none()).nth(index).cloned(),
        }
    }

    /// Whether it is `A -> B`, which has no text of its own.
    pub fn is_injection(self) -> bool {
        matches!(self.parts(), [Part::Sort(_)])
    }

    pub fn is_list(self) -> bool {
        matches!(self.0, Form::List(_))
    }

    /// Whether its text starts with a child. It is then numbered after that child, as an application is.
    pub fn starts_with_child(self) -> bool {
        self.parts().first().is_some_and(|part| part.text().is_none())
    }

    /// Whether these can be its children.
    pub fn accepts(self, children: &[Term]) -> bool {
        let fits = |(index, child): (usize, &Term)| self.slot(index).is_some_and(|slot| child.fits(&slot));
        children.iter().enumerate().all(fits) && (self.is_list() || self.slot(children.len()).is_none())
    }
}

impl Term {
    pub fn production(&self) -> Option<Production> {
        if let Kind::Node(production, _) = self.kind() { Some(*production) } else { None }
    }

    /// Whether it can stand in this slot as it is.
    pub fn fits(&self, slot: &Part) -> bool {
        match (slot, self.production()) {
            (Part::Sort(_), None) => self.is_hole(),
            (Part::Sort(sort), Some(own)) => own.sort() == Some(*sort),
            (_, own) => own.is_some_and(|own| matches!(own.form(), Form::List(list) if list == slot)),
        }
    }

    /// The term, and those that it is injected from. All have the same text.
    pub fn through_injections(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |term| term.children().next().filter(|_| term.is_injection()))
    }

    /// The term without the injections around it.
    pub fn core(&self) -> &Self {
        self.through_injections().last().unwrap_or(self)
    }

    pub fn is_injection(&self) -> bool {
        self.production().is_some_and(Production::is_injection)
    }
}

impl Zipper {
    /// What may stand at the focus. `None` at the root, where any sort may, and in a λ-term.
    pub fn slot(&self) -> Option<Part> {
        let Side::Child(index) = self.side()? else { return None };
        self.parent_production()?.slot(index as usize)
    }

    /// The same text in focus, with all the injections around it.
    pub fn outermost(mut self) -> Self {
        while self.parent_production().is_some_and(Production::is_injection) {
            self.up();
        }
        self
    }

    /// The same text in focus, with no injection around it.
    pub fn innermost(mut self) -> Self {
        while self.focus().is_injection() && self.down_first() {}
        self
    }
}

impl PartialEq for Production {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Production {}

impl Hash for Production {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        std::ptr::hash(self.0, hasher)
    }
}

impl fmt::Debug for Production {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// As a module declares it.
impl fmt::Display for Part {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal(text) => write!(formatter, "\"{text}\""),
            Self::Sort(sort) => sort.fmt(formatter),
            Self::List { element, separator, may_be_empty } => {
                let sign = if *may_be_empty { '*' } else { '+' };
                match separator {
                    Some(separator) => write!(formatter, "{{{element} \"{separator}\"}}{sign}"),
                    None => write!(formatter, "{element}{sign}"),
                }
            }
        }
    }
}
