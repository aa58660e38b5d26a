//! The syntax tree around the focus, drawn from the top down, as far as it fits.

use unicode_width::UnicodeWidthStr;

use super::pieces::{Leaf, Node};
use super::pretty::{Fragment, Line, Role};
use crate::syntax::Place;
use crate::syntax::printable;
use crate::term::{Extent, Form, Name, Part, Production, Side, Zipper};

const MOST_CAPTION: usize = 16;

struct Branch {
    zipper: Zipper,
    level: usize,
    /// Indices of its children. A branch that could have some and has none is cut.
    children: Vec<usize>,
    /// The widest text on the way down to it through lambdas and functions, which share a column.
    column_width: usize,
    left: usize,
    width: usize,
    centre: usize,
}

/// The whole tree if it fits, and else the focus with a little of what is above it.
pub fn lay_out(focus: &Zipper, width: usize, height: usize) -> Vec<Line> {
    let from = |levels: usize| {
        let mut top = focus.clone();
        top.up_to(focus.depth().saturating_sub(levels as u32));
        grow(top, focus.extent(), width, height)
    };
    let is_complete = |branch: &Branch| branch.children.len() == branch.zipper.focus().sides().count();
    let has_root = |branches: &[Branch]| branches[0].zipper.clone().outermost().depth() == 0;
    let whole = Some(from(height)).filter(|branches| has_root(branches) && branches.iter().all(is_complete));
    let mut branches = whole.unwrap_or_else(|| from((height / 3).min(width / 8)));
    place(&mut branches);
    let mut lines = vec![Line::new(); branches.iter().map(|branch| branch.level + 1).max().unwrap_or(0)];
    for branch in &branches {
        draw(branch, &branches, &mut lines[branch.level]);
    }
    lines
}

impl Branch {
    fn new(zipper: Zipper, level: usize, column_width: usize) -> Self {
        let mut branch = Self {
            zipper: zipper.innermost(),
            level,
            children: Vec::new(),
            column_width,
            left: 0,
            width: 0,
            centre: 0,
        };
        branch.column_width = column_width.max(branch.text_width());
        branch
    }

    fn node(&self) -> Node {
        self.zipper.focus().label().into()
    }

    fn text_width(&self) -> usize {
        match self.node() {
            Node::Lambda(param, _) => 1 + param.map_or(0, |param| param.as_str().width()),
            Node::Application(_) => 1,
            Node::Leaf(leaf) => leaf.text().width(),
            Node::Production(production, _) => caption(production).0.width(),
        }
    }
}

/// A module's node in a few characters: its literals, or its sort.
fn caption(production: Production) -> (&'static str, Role) {
    let literals = || production.parts().iter().filter_map(Part::text).collect::<Vec<_>>();
    let (text, role) = match (production.form(), &literals()[..]) {
        (Form::Token(_, text), _) => (text.to_string(), Role::Constant),
        (Form::List(list), _) => {
            (list.sort().map(|sort| format!("{sort}*")).unwrap_or_default(), Role::Ellipsis)
        }
        (Form::Function { sort, .. }, []) => (sort.to_string(), Role::Ellipsis),
        (Form::Function { .. }, [name, "(", .., ")"]) => ((*name).to_owned(), Role::Keyword),
        (Form::Function { .. }, words) => (words.join(" "), Role::Keyword),
        (Form::Char(_) | Form::Text(_), _) => ("text".to_owned(), Role::Hole),
    };
    (Name::new(&printable(&text).chars().take(MOST_CAPTION).collect::<String>()).as_str(), role)
}

/// Expands the branches that lead to the focus, and then one level after another while the tree fits.
fn grow(top: Zipper, focus: Extent, width: usize, height: usize) -> Vec<Branch> {
    let mut branches = vec![Branch::new(top, 0, 0)];
    let mut used = branches[0].column_width;
    let mut closed = std::collections::VecDeque::from([0]);
    while let Some(index) = closed.pop_front() {
        let Branch { zipper, level, column_width, .. } = &branches[index];
        let child = |side: Side| {
            let mut child = zipper.clone();
            let inherited = if side.position() > 0 { 0 } else { *column_width };
            child.down(side).then(|| Branch::new(child, level + 1, inherited))
        };
        let children: Vec<Branch> = zipper.focus().sides().take(width).filter_map(child).collect();
        let needed: usize = children.iter().map(|child| child.column_width + 1).sum();
        let more = needed.saturating_sub(column_width + 1);
        if level + 1 >= height || used + more > width {
            continue;
        }
        used += more;
        for child in children {
            let new = branches.len();
            if child.zipper.clone().outermost().extent().contains(focus) {
                closed.push_front(new)
            } else {
                closed.push_back(new)
            }
            branches[index].children.push(new);
            branches.push(child);
        }
    }
    branches
}

/// Children come after their parents, so widths go from the last to the first, and places the other way.
fn place(branches: &mut [Branch]) {
    for index in (0..branches.len()).rev() {
        let below: usize = branches[index].children.iter().map(|&child| branches[child].width + 1).sum();
        branches[index].width = if below == 0 { branches[index].column_width } else { below - 1 };
    }
    for index in 0..branches.len() {
        let mut left = branches[index].left;
        for child in branches[index].children.clone() {
            branches[child].left = left;
            left += branches[child].width + 1;
        }
    }
    for index in (0..branches.len()).rev() {
        let Branch { children, left, width, .. } = &branches[index];
        branches[index].centre = match children.iter().map(|&child| branches[child].centre).sum::<usize>() {
            _ if children.is_empty() => left + width.saturating_sub(1) / 2,
            sum => sum / children.len(),
        };
    }
}

fn draw(branch: &Branch, branches: &[Branch], line: &mut Line) {
    let (zipper, extent) = (&branch.zipper, branch.zipper.extent());
    let binder = match zipper.focus().as_variable() {
        Some(name) => zipper.binder_of(name).map(|lambda| lambda.start),
        None => zipper.focus().is_lambda().then_some(extent.start),
    };
    let mut put =
        |column, text, role| line.push(Fragment { text, role, place: Place { extent, binder }, column });
    let width = branch.text_width();
    let start = branch.centre.saturating_sub(width.saturating_sub(1) / 2);
    let start = start.min((branch.left + branch.width).saturating_sub(width)).max(branch.left);
    match (branch.node(), &branch.children[..]) {
        (Node::Leaf(leaf), _) => put(start, leaf.text(), leaf.role()),
        (Node::Application(_), &[function, argument]) => {
            let (from, to) = (branches[function].centre, branches[argument].centre);
            for column in from..=to {
                let sign = [(branch.centre, "@"), (from, "╭"), (to, "╮")]
                    .into_iter()
                    .find(|&(own, _)| own == column);
                put(column, sign.map_or("─", |(_, sign)| sign), Role::Sign);
            }
        }
        (Node::Lambda(Some(param), _), [_]) => {
            put(start, "λ", Role::Sign);
            put(start + 1, param.as_str(), Role::Binder);
        }
        (Node::Production(production, count), children) if children.is_empty() == (count == 0) => {
            let centres: Vec<usize> = children.iter().map(|&child| branches[child].centre).collect();
            let (from, to) = (centres.first().copied().unwrap_or(1), centres.last().copied().unwrap_or(0));
            for column in (from..=to).filter(|column| from < to && !(start..start + width).contains(column)) {
                let is_fork = centres.contains(&column);
                put(
                    column,
                    if column == from {
                        "╭"
                    } else if column == to {
                        "╮"
                    } else if is_fork {
                        "┬"
                    } else {
                        "─"
                    },
                    Role::Sign,
                );
            }
            let (text, role) = caption(production);
            put(start, text, role);
        }
        _ => put(branch.centre, Leaf::Ellipsis.text(), Role::Ellipsis),
    }
}
