//! Derivations as a LaTeX document that needs no package, and compiles whatever the names.

use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;

use super::{Item, Label};
use crate::calculus::Definition;
use crate::syntax::pretty::{self, Fragment, Page, Role};
use crate::syntax::{Excerpt, Notation};
use crate::term::{Extent, Term};

const WIDTH: usize = 76;
/// What a longer name becomes is counted against the memory limit, at so many bytes for each of its own.
pub const USUAL_NAME: usize = 20;
pub const LONGEST_ESCAPE: u64 = 64;
const PREAMBLE: &str = r"\documentclass{article}
\setlength{\textwidth}{16cm}\setlength{\oddsidemargin}{0cm}\setlength{\parindent}{0cm}
\linespread{1.3}
% A line of a term: what led to it, its indent, and its text.
\newcommand{\termline}[3]{\makebox[4em][l]{#1}\hspace*{#2ex}\mbox{#3}\par}
\newcommand{\by}[1]{$=_{\mbox{\scriptsize #1}}$}
\newcommand{\name}[1]{\textit{#1}}
\newcommand{\redex}[1]{\underline{#1}}
\begin{document}
";
/// From α on. The letters that TeX has no name for look like Latin ones.
const GREEK: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma \
    sigma tau upsilon varphi chi psi omega";
const CAPITALS: &str =
    "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P S Sigma T Upsilon Phi X Psi Omega";

pub fn document(definitions: &[Definition], items: &[Item], notation: Notation) -> String {
    let mut text = PREAMBLE.to_owned();
    if !definitions.is_empty() {
        text += "\n\\section*{Definitions}\n";
    }
    for Definition { name, body, .. } in definitions {
        let opening = format!("\\name{{{}}} $=$ ", escaped(name.as_str()));
        write_term(&mut text, ["", &opening], body, None, notation);
    }
    for item in items {
        let _ = writeln!(text, "\n\\section*{{{}}}", escaped(item.title()));
        for row in item.rows() {
            let label = match row.label {
                Some(Label::Claimed(operator)) => format!("\\texttt{{{}}}", escaped(&operator.to_string())),
                Some(Label::Used(rules)) => format!("\\by{{{}}}", escaped(&rules.to_string())),
                None => String::new(),
            };
            write_term(&mut text, [&label, ""], row.term, row.redex, notation);
        }
    }
    text + "\n\\end{document}\n"
}

fn write_term(
    text: &mut String,
    mut first: [&str; 2],
    term: &Term,
    redex: Option<Extent>,
    notation: Notation,
) {
    let page = Page { notation, width: WIDTH, first_column: 0, indent: 2, cuts_words: true };
    let is_in_redex = |fragment: &Fragment| redex.is_some_and(|redex| fragment.is_in(redex));
    for line in pretty::lay_out(&Excerpt::whole(term), page) {
        let [label, opening] = std::mem::take(&mut first);
        let _ = write!(
            text,
            "\\termline{{{label}}}{{{}}}{{{opening}",
            line.first().map_or(0, |first| first.column)
        );
        for run in line.chunk_by(|a, b| is_in_redex(a) == is_in_redex(b)) {
            let words = run.iter().map(|fragment| match fragment.role {
                Role::Binder | Role::Variable(_) => format!("\\name{{{}}}", escaped(fragment.text)),
                _ => escaped(fragment.text),
            });
            let words: String = words.collect();
            *text += &if is_in_redex(&run[0]) { format!("\\redex{{{words}}}") } else { words };
        }
        *text += "}\n";
    }
}

/// Pure ASCII. A character that plain LaTeX can't set is shown by its code point.
fn escaped(text: &str) -> String {
    let character = |c: char| match c {
        ' ' => "\\ ".to_owned(),
        '\'' => "$'$".to_owned(),
        '-' => "-{}".to_owned(),
        _ if c.is_ascii_alphanumeric() || ".,:;()[]=+*/@".contains(c) => c.to_string(),
        _ if c.is_ascii_graphic() => format!("{{\\upshape\\ttfamily\\symbol{{{}}}}}", u32::from(c)),
        'α'..='ω' => greek(GREEK, c as usize - 'α' as usize),
        'Α'..='Ω' => greek(CAPITALS, c as usize - 'Α' as usize),
        'ß' => "\\ss{}".to_owned(),
        _ => accented(c).unwrap_or_else(|| format!("{{\\upshape\\ttfamily[U+{:04X}]}}", u32::from(c))),
    };
    text.chars().map(character).collect()
}

fn greek(names: &str, position: usize) -> String {
    let name = names.split_whitespace().nth(position).unwrap_or("?");
    format!("${}{name}$", if name.len() > 1 { "\\" } else { "" })
}

fn accented(c: char) -> Option<String> {
    const ACCENTS: &str =
        "\u{300}`\u{301}'\u{302}^\u{303}~\u{304}=\u{306}u\u{307}.\u{308}\"\u{30a}r\u{30b}H\u{30c}v\u{327}c";
    let [letter, mark] = c.nfd().collect::<Vec<_>>()[..] else { return None };
    let command = ACCENTS.split_once(mark)?.1.chars().next()?;
    let is_known = letter.is_ascii_alphabetic() || ('Α'..='ω').contains(&letter);
    is_known.then(|| format!("\\{command}{{{}}}", escaped(&letter.to_string())))
}
