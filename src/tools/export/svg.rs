//! Tromp diagrams as SVG, one under another, each with its term as a caption.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use crate::syntax::diagram::Diagram;
use crate::syntax::{Excerpt, Notation, pretty, xml_text};
use crate::term::Term;

/// In pixels: from one wire to the next, from one row to the next, a line's thickness and a character's width.
const PITCH: usize = 32;
const ROW: usize = 20;
const STROKE: usize = 6;
const CHARACTER: usize = 8;
const MARGIN: usize = 16;
const CAPTION_NODES: u32 = 60;

pub fn document(terms: &[Term], notation: Notation) -> String {
    let (mut body, mut width, mut top) = (String::new(), 0, MARGIN);
    for term in terms {
        let (diagram, caption) =
            (Diagram::of(&Excerpt::whole(term)), pretty::abridged(term, notation, CAPTION_NODES));
        let _ = writeln!(body, r#"<g transform="translate({MARGIN} {top})">"#);
        text(&mut body, (0, ROW / 2), &caption, "black");
        width = width.max(draw(&mut body, &diagram)).max(caption.width() * CHARACTER);
        body += "</g>\n";
        top += (diagram.height + 3) * ROW;
    }
    let width = width + 2 * MARGIN;
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{top}" viewBox="0 0 {width} {top}" font-family="monospace" font-size="13">
<rect width="100%" height="100%" fill="white"/>
{body}</svg>
"#
    )
}

/// Gives its width.
fn draw(body: &mut String, diagram: &Diagram) -> usize {
    let offsets = diagram.offsets(PITCH, |label| PITCH / 2 + label.width() * CHARACTER);
    let (x, y) = (|column: usize| offsets[column] + PITCH / 2, |row: usize| (row + 2) * ROW);
    let mut path = String::new();
    for bar in &diagram.bars {
        let (left, right) = (x(bar.columns.start) - 2 * STROKE + 2, x(bar.columns.end - 1) + 2 * STROKE - 2);
        let _ = write!(path, "M{left} {}H{right}", y(bar.row));
        bar.param.into_iter().for_each(|param| {
            text(body, (x(bar.columns.start) + STROKE, y(bar.row) - STROKE), param.as_str(), "#05a")
        });
    }
    for (column, wire) in diagram.wires.iter().enumerate() {
        let top = y(wire.top) + if wire.label.is_some() { ROW / 2 } else { 0 };
        let _ = write!(path, "M{} {top}V{}", x(column), y(wire.bottom));
        wire.label
            .into_iter()
            .for_each(|(label, _)| text(body, (x(column) - CHARACTER / 2, y(wire.top) + 2), label, "#a05"));
    }
    for link in &diagram.links {
        let _ = write!(path, "M{} {}H{}", x(link.function), y(link.row), x(link.argument));
    }
    let _ = writeln!(
        body,
        r#"<path fill="none" stroke="black" stroke-width="{STROKE}" stroke-linecap="square" d="{path}"/>"#
    );
    offsets.last().copied().unwrap_or(0)
}

fn text(body: &mut String, (x, y): (usize, usize), words: &str, colour: &str) {
    let words = xml_text(words);
    let _ = writeln!(body, r#"<text x="{x}" y="{y}" fill="{colour}">{words}</text>"#);
}
