//! A term on one line, written as it is walked.

use std::hash::BuildHasher;
use std::io::{self, Write};

use rustc_hash::FxBuildHasher;

use super::pieces::{self, Leaf, Node, Piece};
use crate::syntax::Notation;
use crate::term::{Index, Label, Name, Term, Token};

pub fn to_string(term: &Term, notation: Notation) -> String {
    collect(|text| write_named(text, term.labels(), notation))
}

/// The text that `write` produces. It must write UTF-8, and have no errors but those of its output.
pub fn collect(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("writing to a vector can't fail");
    String::from_utf8(bytes).expect("callers write only text")
}

pub fn write_named<'a>(
    out: &mut impl Write,
    labels: impl Iterator<Item = Label<'a>>,
    notation: Notation,
) -> io::Result<()> {
    write_nodes(out, labels.map(Node::from), notation)
}

pub fn write_de_bruijn<'a>(out: &mut impl Write, tokens: impl Iterator<Item = Token<'a>>) -> io::Result<()> {
    write_nodes(out, tokens.map(Node::from), Notation::Unicode)
}

fn write_nodes(
    out: &mut impl Write,
    nodes: impl Iterator<Item = Node>,
    notation: Notation,
) -> io::Result<()> {
    // The names that were met last, which spares the lock on the table of names.
    let mut spellings: [Option<(Name, &str)>; 32] = [None; 32];
    pieces::write(notation, nodes.map(|node| (node, ())), |piece, ()| match piece {
        Piece::Begin | Piece::End | Piece::Nothing => Ok(()),
        Piece::Open => out.write_all(b"("),
        Piece::Close => out.write_all(b")"),
        Piece::Gap(_) => out.write_all(b" "),
        Piece::Lambda => out.write_all(notation.lambda().as_bytes()),
        Piece::Dot => out.write_all(notation.dot().as_bytes()),
        Piece::Binder(name) | Piece::Leaf(Leaf::Variable(name) | Leaf::Literal(name)) => {
            let slot = &mut spellings[FxBuildHasher.hash_one(name) as usize % 32];
            *slot = slot.filter(|&(known, _)| known == name);
            out.write_all(slot.get_or_insert_with(|| (name, name.as_str())).1.as_bytes())
        }
        Piece::Sign(text) | Piece::Spelled(_, text) | Piece::Word(text, _) => out.write_all(text.as_bytes()),
        Piece::Leaf(Leaf::Primitive(primitive)) => out.write_all(primitive.sign().as_bytes()),
        Piece::Leaf(Leaf::Index(Index(index))) => write!(out, "{index}"),
        Piece::Leaf(Leaf::Hole | Leaf::Ellipsis) => out.write_all(b"?"),
    })
}

/// Binary λ-calculus, which has no way to write a free variable or a hole: check for them first.
pub fn write_blc<'a>(out: &mut impl Write, tokens: impl Iterator<Item = Token<'a>>) -> io::Result<()> {
    const ONES: &[u8] = &[b'1'; 64];
    for token in tokens {
        match token {
            Token::Lambda(_) => out.write_all(b"00")?,
            Token::Application(_) => out.write_all(b"01")?,
            Token::Bound(Index(0)) => out.write_all(b"10")?,
            Token::Bound(Index(1)) => out.write_all(b"110")?,
            Token::Bound(Index(index)) => {
                for written in (0..index as usize).step_by(ONES.len()) {
                    out.write_all(&ONES[..ONES.len().min(index as usize - written)])?;
                }
                out.write_all(b"10")?;
            }
            Token::Free(_) | Token::Constant(_) | Token::Hole | Token::Node(..) => {
                return Err(io::Error::other("blc can't write an open term"));
            }
        }
    }
    Ok(())
}
