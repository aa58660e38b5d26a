//! What to say of a module text that doesn't fit: either it has a mistake, or it is in a dialect that lamenv lacks.

use std::ops::Range;

use crate::syntax::mistake::quoted;
use crate::syntax::{Diagnostic, suggestion};

const SDF2: &str = "lamenv reads the ASF+SDF of the 1990s; docs/specifications.md says what that has";
const PARAMETERS: &str = "copy the module, and write the actual names in the copy";
pub const KEYWORDS: [&str; 10] = [
    "module",
    "imports",
    "exports",
    "hiddens",
    "sorts",
    "lexical",
    "context-free",
    "priorities",
    "variables",
    "equations",
];

pub fn attribute(text: &str, span: Range<usize>) -> Diagnostic {
    let name = text.split('(').next().unwrap_or(text);
    match name {
        "reject" | "prefer" | "avoid" | "cons" | "memo" => {
            Diagnostic::error(span, format!("{{{name}}} belongs to the later SDF2, which is not supported"))
                .with_help(SDF2)
        }
        "traversal" => {
            Diagnostic::error(span, "traversal functions belong to the later ASF, which is not supported")
                .with_help(SDF2)
        }
        _ => Diagnostic::error(span, format!("unknown attribute {}", quoted(name)))
            .with_help("the attributes are left, right, assoc, non-assoc and bracket"),
    }
}

pub fn lisp(span: Range<usize>) -> Diagnostic {
    Diagnostic::error(span, "Lisp escapes are not supported").with_help("write those functions as equations")
}

/// The error for the declaration that starts at `offset`.
pub fn stray(text: &str, offset: usize) -> Diagnostic {
    let line = text[offset..].lines().next().unwrap_or("");
    let line = line.split("%%").next().unwrap_or(line).trim_end();
    let (span, words) = (offset..offset + line.len(), line.split_whitespace().collect::<Vec<_>>());
    let refusal = |what: &str, help: &str| {
        Diagnostic::error(span.clone(), format!("{what} not supported")).with_help(help)
    };
    let is_after_name = text[..offset].ends_with(char::is_alphanumeric);
    match words[..] {
        ["parameter" | "parameters" | "bound", ..] => refusal("parameters are", PARAMETERS),
        ["renamed", ..] => refusal("renaming is", PARAMETERS),
        _ if words.windows(2).any(|pair| pair == ["bound", "by"]) => refusal("parameters are", PARAMETERS),
        _ if words.windows(2).any(|pair| pair == ["renamed", "by"]) || words.contains(&"=>") => {
            refusal("parameters and renaming are", PARAMETERS)
        }
        [word @ ("restrictions" | "start-symbols" | "aliases"), ..]
        | ["lexical" | "context-free", word @ ("restrictions" | "start-symbols" | "variables"), ..] => {
            refusal(&format!("\"{word}\" belongs to the later SDF2, which is"), SDF2)
        }
        _ if is_after_name && line.starts_with('/') => {
            refusal("a path as a module's name belongs to the later SDF2, which is", SDF2)
        }
        _ if is_after_name && line.starts_with('[') => refusal("parameters and renaming are", PARAMETERS),
        _ if line.contains("<<") => lisp(span),
        _ => mistake(line, span),
    }
}

fn mistake(line: &str, span: Range<usize>) -> Diagnostic {
    let first = line.split_whitespace().next().unwrap_or("");
    let near = suggestion(first, KEYWORDS).filter(|_| !line.contains("->"));
    let help = match (near, line.split_once("->")) {
        (Some("lexical"), _) => "write \"lexical syntax\"".to_owned(),
        (Some("context-free"), _) => "write \"context-free syntax\"".to_owned(),
        (Some("module"), _) if first == "module" => "a module's name starts with a letter".to_owned(),
        (Some(near), _) if near != first => format!("did you mean {near}?"),
        _ if line.replace("\\\\", "").replace("\\\"", "").matches('"').count() % 2 == 1 => {
            "close the quotation".to_owned()
        }
        (_, Some((_, sort))) if !sort.trim_start().starts_with(char::is_uppercase) => {
            "a sort follows the arrow, and starts with a capital".to_owned()
        }
        (_, Some(_)) => {
            "it must stand in a section such as \"context-free syntax\", with signs such as \"+\" in quotes"
                .to_owned()
        }
        _ if line.starts_with('[') => "equations come after the word \"equations\"".to_owned(),
        _ => "a declaration is written symbols -> SORT".to_owned(),
    };
    Diagnostic::error(span, "this is no declaration").with_help(help)
}
