//! Reduction graphs for Graphviz.

use std::fmt::Write;

use crate::calculus::graph::{Graph, Node};
use crate::lang::Rules;
use crate::syntax::pretty::{self, Page};
use crate::syntax::{Excerpt, Notation, printable};
use crate::term::Zipper;

/// Of a larger term, the start is shown.
const SHOWN_NODES: u32 = 400;
const SHOWN_BYTES: usize = 20_000;
const WIDTH: usize = 48;

/// A normal form has a double border, a node on a cycle is red, and one with steps that are left out is dashed.
pub fn document(graphs: &[Graph], notation: Notation) -> String {
    let mut text = "digraph reductions {\n  node [shape=box, fontname=\"monospace\"];\n".to_owned();
    for (number, graph) in (1..).zip(graphs) {
        for (index, node) in graph.nodes.iter().enumerate() {
            let marks = [
                (index == 0, ", penwidth=2"),
                (node.is_normal(), ", peripheries=2"),
                (node.is_on_cycle, ", color=red"),
                (node.is_open, ", style=dashed"),
            ];
            let marks: String = marks.into_iter().filter(|&(holds, _)| holds).map(|(_, mark)| mark).collect();
            let _ = writeln!(text, "  t{number}_{index} [label=\"{}\"{marks}];", label(node, notation));
            for edge in &node.edges {
                let rule = Rules::one(edge.contraction.into());
                let _ = writeln!(text, "  t{number}_{index} -> t{number}_{} [label=\" {rule}\"];", edge.to);
            }
        }
    }
    text + "}\n"
}

fn label(node: &Node, notation: Notation) -> String {
    let excerpt = Excerpt::around(&Zipper::new(node.zipper.focus().clone()), SHOWN_NODES, &[])
        .with_names_within(SHOWN_BYTES);
    let page = Page { notation, width: WIDTH, first_column: 0, indent: 2, cuts_words: true };
    let lines = pretty::lay_out(&excerpt, page).into_iter().map(|line| {
        let text = pretty::text_of(&line, line.first().map_or(0, |first| first.column));
        printable(&text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;") + "\\l"
    });
    lines.collect()
}
