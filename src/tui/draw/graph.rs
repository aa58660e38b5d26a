//! The reduction graph as a list: each node's term, and the nodes that one step leads to.

use ratatui::layout::Rect;

use super::canvas::Canvas;
use crate::calculus::graph::{Graph, Node};
use crate::editor::Command;
use crate::lang::words::counted;
use crate::syntax::{Notation, pretty};
use crate::tools::views::Views;
use crate::tui::theme::Ink;

const MOST_TARGETS: usize = 6;

pub fn summary(graph: &Graph) -> String {
    let mark =
        |is_it: fn(&Node) -> bool, words: &str| graph.nodes.iter().any(is_it).then(|| words.to_owned());
    let count = counted(graph.nodes.len() as u64, "term");
    let parts = [
        Some(if graph.is_complete() { count } else { format!("{count}, and more") }),
        mark(Node::is_normal, "✓ normal form"),
        mark(|node| node.is_on_cycle, "↻ on a cycle"),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

fn targets(node: &Node) -> String {
    let mut targets: Vec<usize> = node.edges.iter().map(|edge| edge.to).collect();
    targets.sort_unstable();
    targets.dedup();
    let listed: String = targets.iter().take(MOST_TARGETS).map(|to| format!(" {to}")).collect();
    let more = if node.is_open || targets.len() > MOST_TARGETS { " …" } else { "" };
    if node.is_normal() { "normal form".to_owned() } else { format!("to{listed}{more}") }
}

/// The nodes that the picked one leads to are lit.
pub fn draw(
    canvas: &mut Canvas<'_>,
    graph: &Graph,
    (first, picked): (usize, Option<usize>),
    notation: Notation,
    area: Rect,
) {
    let margin = graph.nodes.iter().map(|node| canvas.width(&targets(node))).max().unwrap_or(0);
    for ((index, node), mut row) in graph.nodes.iter().enumerate().skip(first).zip(area.rows()) {
        canvas.on_click(row, Command::Run(Views::GRAPH, Some(index.to_string())));
        let is_next =
            picked.is_some_and(|picked| graph.nodes[picked].edges.iter().any(|edge| edge.to == index));
        canvas.write(&mut row, &format!("{index:>2}"), if is_next { Ink::Partner } else { Ink::Dim });
        let (mark, ink) = match () {
            () if node.is_normal() => (" ✓ ", Ink::Success),
            () if node.is_on_cycle => (" ↻ ", Ink::Warning),
            () => ("   ", Ink::Dim),
        };
        canvas.write(&mut row, mark, ink);
        let targets = targets(node);
        let padding = " ".repeat((margin - canvas.width(&targets) + 2).into());
        canvas.write(&mut row, &(targets + &padding), ink);
        let term = pretty::abridged(node.zipper.focus(), notation, row.width.max(1).into());
        canvas.write(&mut row, &term, if picked == Some(index) { Ink::Focus } else { Ink::Text });
    }
}
