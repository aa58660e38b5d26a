//! Other people's spellings of `.lam` text, folded into ours: comments, signs and LaTeX.
//! `docs/notations.md` has the table.

use std::ops::Range;

use super::source::Fold;
use super::tokens::{Kind, Token, Tokens, blanks};
use crate::syntax::Diagnostic;

/// What follows `#` in other tools' commands and constants, which a comment would swallow.
const HASH_WORDS: [&str; 14] = [
    "t", "f", "true", "false", "import", "include", "define", "load", "use", "eval", "reduce", "print",
    "check", "lang",
];

/// LaTeX's commands that only set their argument in another font.
const FONTS: [&str; 13] = [
    "mathrm",
    "mathit",
    "mathsf",
    "mathtt",
    "mathbf",
    "text",
    "textrm",
    "textit",
    "textsf",
    "texttt",
    "textbf",
    "textsc",
    "operatorname",
];

const GREEK: &str = "alpha α beta β gamma γ delta δ epsilon ε zeta ζ eta η theta θ iota ι kappa κ mu μ nu ν xi ξ pi π rho ρ \
    sigma σ tau τ phi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Pi Π Sigma Σ Phi Φ Psi Ψ Omega Ω";

fn sign(written: char) -> Option<&'static str> {
    Some(match written {
        '·' | '⋅' | '∙' | '•' | '．' => ".",
        '≡' | '≔' | '≜' | '≝' | '＝' => "=",
        '（' => "(",
        '）' => ")",
        '：' => ":",
        '；' => ";",
        '＼' => "\\",
        _ => return None,
    })
}

fn latex_command(name: &str) -> Option<&'static str> {
    Some(match name {
        "lambda" => "\\",
        "cdot" | "ldotp" | "centerdot" => ".",
        "to" | "rightarrow" | "mapsto" => "->",
        "equiv" | "coloneqq" | "coloneq" | "triangleq" => "=",
        "quad" | "qquad" | "enspace" | "thinspace" | "space" => " ",
        "left" | "right" | "big" | "Big" | "bigg" | "Bigg" | "bigl" | "bigr" | "Bigl" | "Bigr"
        | "displaystyle" => "",
        _ => return GREEK.split_whitespace().skip_while(|&own| own != name).nth(1),
    })
}

/// `\left. x` and `\ x. x` are lambdas, so LaTeX's words count only on a line that shows LaTeX in some other way.
fn shows_latex(line: &str) -> bool {
    let is_command = |(at, _): (usize, &str)| {
        let rest = &line[at + 1..];
        let after = rest.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        match &rest[..rest.len() - after.len()] {
            "lambda" => true,
            "" => after.starts_with([',', ';', ':', '!']),
            _ => after.starts_with('{') && !after.starts_with("{-"),
        }
    };
    line.contains("_{") || line.match_indices('\\').any(is_command)
}

pub(super) fn folds(text: &str) -> Result<Vec<Fold>, Diagnostic> {
    let mut folder = Folder {
        text,
        tokens: Tokens::of(text),
        folds: Vec::new(),
        line: 0,
        is_line_empty: true,
        is_latex: None,
        formula: None,
        groups: 0,
    };
    while let Some(token) = folder.tokens.next() {
        folder.take(&token)?;
    }
    match folder.formula {
        Some((at, "$" | "$$")) => Err(stray_dollar(at)),
        _ => Ok(folder.folds),
    }
}

fn stray_dollar(at: usize) -> Diagnostic {
    Diagnostic::error(at..at + 1, "\"$\" is no operator here, and this one is not around a formula")
        .with_help("write f (g x) for f $ g x")
}

struct Folder<'a> {
    text: &'a str,
    tokens: Tokens<'a>,
    folds: Vec<Fold>,
    /// Where the line starts.
    line: usize,
    /// Whether all of the line so far has been dropped.
    is_line_empty: bool,
    /// What [`shows_latex`] says of the line, once it has been asked.
    is_latex: Option<bool>,
    /// Where the open formula starts, and the sign that will end it.
    formula: Option<(usize, &'static str)>,
    /// How many of LaTeX's braces are open.
    groups: usize,
}

impl Folder<'_> {
    fn take(&mut self, token: &Token<'_>) -> Result<(), Diagnostic> {
        let (start, rest) = (token.start, &self.text[token.start..]);
        let folded = match token.kind {
            Kind::LineEnd => {
                (self.line, self.is_line_empty, self.is_latex) = (token.end(), true, None);
                if self.formula.is_none() {
                    self.tokens.skip_plain_line();
                }
                return Ok(());
            }
            Kind::Comment => self.comment(token)?,
            Kind::Sign('$') => Some(self.dollar(start)?),
            Kind::Sign('\\') => {
                // `\alpha\beta` is two variables.
                let is_letter = |(_, plain): &Fold| plain.ends_with(char::is_alphabetic);
                if self.folds.last().is_some_and(|last| last.0.end == start && is_letter(last)) {
                    self.folds.push((start..start, " ".into()));
                }
                self.backslash(start)?
            }
            Kind::Sign(':') if rest.starts_with(":=") => Some((2, "=")),
            Kind::Sign('^') => ["^{\\prime}", "^\\prime"]
                .into_iter()
                .find(|own| rest.starts_with(own))
                .map(|own| (own.len(), "'")),
            Kind::Sign('{') if self.is_in_latex() => {
                self.groups += 1;
                Some((1, ""))
            }
            Kind::Sign('}') if self.groups > 0 => {
                self.groups -= 1;
                // Two words in a row stay two words.
                Some((
                    1,
                    if rest[1..].starts_with(|next: char| next.is_alphanumeric() || next == '\\') {
                        " "
                    } else {
                        ""
                    },
                ))
            }
            Kind::Sign('~') if self.is_in_latex() => Some((1, " ")),
            Kind::Sign('&')
                if self.is_in_latex() && !rest.starts_with("&&") && !self.text[..start].ends_with('&') =>
            {
                Some((1, ""))
            }
            Kind::Sign(written) => sign(written).map(|plain| (token.text.len(), plain)),
            Kind::Word | Kind::Blank | Kind::Verbatim => None,
        };
        let is_dropped = folded.is_some_and(|(_, plain)| plain.is_empty());
        if let Some((mut length, plain)) = folded {
            // Space that is left at the start of a line would join it to the line before.
            if is_dropped && self.is_line_empty {
                length += blanks(&rest[length..]);
            }
            self.folds.push((start..start + length, plain.into()));
            self.tokens.at = token.end().max(start + length);
        }
        self.is_line_empty &= is_dropped;
        Ok(())
    }

    fn is_in_latex(&mut self) -> bool {
        let line = || {
            let mut tokens = Tokens::of(&self.text[self.line..]);
            let end = tokens.find(|token| matches!(token.kind, Kind::LineEnd | Kind::Comment));
            &self.text[self.line..end.map_or(self.text.len(), |token| self.line + token.start)]
        };
        self.formula.is_some() || *self.is_latex.get_or_insert_with(|| shows_latex(line()))
    }

    /// Each of the next methods gives how many bytes to replace, and by what.
    fn comment(&self, token: &Token<'_>) -> Result<Option<(usize, &'static str)>, Diagnostic> {
        let (text, start) = (token.text, token.start);
        Ok(match &text.as_bytes()[..text.len().min(2)] {
            [b'#', ..] => {
                let (before, word) = (
                    &self.text[self.line..start],
                    Tokens::of(&text[1..]).next().map_or("", |next| next.text),
                );
                let is_constant = !before.trim().is_empty() && word.starts_with(|c: char| c.is_ascii_digit());
                if HASH_WORDS.contains(&word)
                    || is_constant
                    || before.ends_with(|c: char| c.is_alphanumeric())
                {
                    return Err(foreign_hash(start..start + 1 + word.trim().len(), self.text));
                }
                Some((1, "%%"))
            }
            b"//" => Some((2, "%%")),
            b"/*" | b"{-" => {
                let closer = if text.starts_with('/') { "*/" } else { "-}" };
                if !text[2..].ends_with(closer) {
                    let error = Diagnostic::error(start..start + 2, "this comment is never closed");
                    return Err(error.with_help(format!("add a \"{closer}\"")).unfinished());
                }
                let after = &self.text[token.end()..];
                let ends_line = matches!(after.as_bytes().get(blanks(after)), None | Some(b'\n'));
                Some((
                    text.len(),
                    if ends_line {
                        "%%"
                    } else if self.is_line_empty {
                        ""
                    } else {
                        " "
                    },
                ))
            }
            _ => None,
        })
    }

    /// As in Markdown, a formula's `$` touches the formula. So Haskell's `f $ x` is not taken for one.
    fn dollar(&mut self, start: usize) -> Result<(usize, &'static str), Diagnostic> {
        let sign = if self.text[start..].starts_with("$$") && self.formula.is_none_or(|(_, own)| own == "$$")
        {
            "$$"
        } else {
            "$"
        };
        let (before, after) = (&self.text[self.line..start], &self.text[start + sign.len()..]);
        let is_in_place = match self.formula.take() {
            Some((_, closer)) => closer == sign && !after.starts_with(char::is_alphanumeric),
            None => {
                self.formula = Some((start, sign));
                before.trim().is_empty() || before.ends_with(' ') && !after.starts_with(char::is_whitespace)
            }
        };
        if is_in_place { Ok((sign.len(), "")) } else { Err(stray_dollar(start)) }
    }

    fn backslash(&mut self, start: usize) -> Result<Option<(usize, &'static str)>, Diagnostic> {
        let rest = &self.text[start + 1..];
        let name = &rest[..rest.bytes().take_while(u8::is_ascii_alphabetic).count()];
        let (after, length) = (&rest[name.len()..], 1 + name.len());
        if let Some((_, closer)) = self.formula.take_if(|(_, closer)| self.text[start..].starts_with(*closer))
        {
            return Ok(Some((closer.len(), "")));
        }
        // With no closing sign, `\(` is a nameless lambda and a bracket.
        let closer = [('(', "\\)"), ('[', "\\]")].into_iter().find(|&(opener, _)| rest.starts_with(opener));
        if let Some((_, closer)) =
            closer.filter(|(_, closer)| rest.split("\n\n").next().is_some_and(|own| own.contains(closer)))
        {
            self.formula = Some((start, closer));
            return Ok(Some((2, "")));
        }
        if !self.is_in_latex() {
            return Ok(None);
        }
        Ok(match name {
            "" if after.starts_with([',', ';', ':', ' ']) => Some((2, " ")),
            "" if after.starts_with(['!', '\\']) => Some((2, "")),
            "begin" | "end" if after.starts_with('{') => {
                after.find(['}', '\n']).map(|end| (length + end + 1, ""))
            }
            _ if FONTS.contains(&name) && after.starts_with('{') => {
                Some((length, if self.text[..start].ends_with(char::is_alphanumeric) { " " } else { "" }))
            }
            // `\xs. M` is a lambda, even on such a line.
            _ if latex_command(name).is_none()
                && (after.starts_with('{')
                    || name.len() > 1 && !after.trim_start().starts_with(['.', '-'])) =>
            {
                let error = Diagnostic::error(
                    start..start + length,
                    format!("LaTeX's \\{name} means nothing in a term"),
                );
                return Err(error.with_help("write a plain name in its place, or \\lambda for a lambda"));
            }
            _ => latex_command(name).map(|plain| (length, plain)),
        })
    }
}

fn foreign_hash(span: Range<usize>, text: &str) -> Diagnostic {
    Diagnostic::error(
        span.clone(),
        format!("\"{}\" looks like another tool's command or constant", &text[span]),
    )
    .with_help("a name has no #; for a comment, put a space before and after the #")
}
