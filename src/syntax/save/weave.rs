//! Carries the comments of one text into another that has much the same words.

use std::ops::Range;
use std::time::{Duration, Instant};

use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

use super::patch::Patch;
use crate::syntax::Comments;

/// A text as words and the gaps around them. A bracket is a word, and a comment is part of a gap.
struct Words<'a> {
    words: Vec<&'a str>,
    /// One more than there are words.
    gaps: Vec<&'a str>,
}

impl<'a> Words<'a> {
    fn of(text: &'a str, comments: Comments) -> Self {
        let (mut words, mut gaps, mut gap_start, mut at) = (Vec::new(), Vec::new(), 0, 0);
        while let Some(first) = text[at..].chars().next() {
            let rest = &text[at..];
            if let Some(length) = comments.length_at(rest).or(first.is_whitespace().then(|| first.len_utf8()))
            {
                at += length;
                continue;
            }
            let is_bracket = |character: char| "()[]".contains(character);
            let ends = |&(offset, next): &(usize, char)| {
                is_bracket(first)
                    || is_bracket(next)
                    || next.is_whitespace()
                    || comments.length_at(&rest[offset..]).is_some()
            };
            let length = rest.char_indices().skip(1).find(ends).map_or(rest.len(), |(offset, _)| offset);
            gaps.push(&text[gap_start..at]);
            words.push(&rest[..length]);
            at += length;
            gap_start = at;
        }
        gaps.push(&text[gap_start..]);
        Self { words, gaps }
    }

    /// For each of its gaps, the other text's gap that is between the same words, or near them.
    fn places_in(&self, other: &Self) -> Vec<usize> {
        let deadline = Instant::now() + Duration::from_secs(1);
        let mut places = vec![other.words.len(); self.gaps.len()];
        for operation in
            capture_diff_slices_deadline(Algorithm::Myers, &self.words, &other.words, Some(deadline))
        {
            let (tag, own, others) = operation.as_tag_tuple();
            for (offset, gap) in own.enumerate() {
                let is_paired = tag == DiffTag::Equal || offset < others.len();
                places[gap] = if is_paired { others.start + offset } else { others.end };
            }
        }
        places[0] = 0;
        places
    }
}

/// The comments that come before a text, the text with those that go inside it, and those that come after it.
pub struct Woven<'a> {
    pub above: Vec<&'a str>,
    pub text: String,
    pub after: Vec<&'a str>,
}

impl Patch<'_> {
    /// `target` with the comments of `source` that are `wanted`.
    pub(super) fn woven<'a>(
        &self,
        source: &'a str,
        target: &str,
        mut wanted: impl FnMut(&str) -> bool,
    ) -> Woven<'a> {
        let (from, into) = (Words::of(source, self.comments), Words::of(target, self.comments));
        let mut arrivals: Vec<Vec<(&str, &str)>> = vec![Vec::new(); into.gaps.len()];
        for (gap, place) in from.gaps.iter().zip(from.places_in(&into)) {
            arrivals[place].extend(
                self.comments.all_in(gap).filter(|comment| wanted(comment)).map(|comment| (*gap, comment)),
            );
        }
        let mut comments_at = |place: usize| arrivals[place].drain(..).map(|(_, comment)| comment).collect();
        let (above, after) = (comments_at(0), comments_at(into.words.len()));
        let mut text = String::new();
        for (index, (gap, arrived)) in into.gaps.iter().zip(&arrivals).enumerate() {
            let mut indent = None;
            for (old_gap, comment) in arrived {
                let before = &old_gap[..comment.as_ptr().addr() - old_gap.as_ptr().addr()];
                let space = &before[before.trim_end().len()..];
                let lines = space.lines().count() + usize::from(space.ends_with('\n'));
                match lines > 1 || indent.is_some() {
                    true => {
                        text.extend([self.line_end(), space.rsplit(['\n', '\r']).next().unwrap_or(space)])
                    }
                    false => text += if space.is_empty() { " " } else { space },
                }
                text += comment;
                indent = Some(
                    old_gap
                        .rsplit_once(['\n', '\r'])
                        .map(|(_, indent)| indent)
                        .filter(|indent| indent.trim().is_empty()),
                );
            }
            let needs_line_end = arrived.last().is_some_and(|(_, comment)| self.comments.starts(comment));
            match indent {
                // A term goes on only on an indented line.
                Some(indent) if needs_line_end && !gap.contains(['\n', '\r']) => text.extend([
                    self.line_end(),
                    indent.filter(|own| !own.is_empty()).unwrap_or("  "),
                    gap.trim_start(),
                ]),
                _ => text += gap,
            }
            text.extend(into.words.get(index).copied());
        }
        Woven { above, text, after }
    }

    /// Adds the comments of a typed text to the span that it has become, but for those that are there.
    pub fn weave_in(&mut self, span: Range<usize>, typed: &str) {
        let line_end = span.end + self.after(span.end).len();
        let near = self.text(self.with_comments(span.clone()).start..line_end);
        let Woven { above, text, after } = self.woven(typed, self.text(span.clone()), |comment| {
            self.comments.all_in(near).all(|own| own != comment)
        });
        let line_start = span.start - self.before(span.start).trim_start().len();
        let indent = self.indent_at(line_start);
        above.iter().for_each(|comment| {
            self.overwrite(line_start..line_start, &format!("{comment}{}{indent}", self.line_end()))
        });
        let span_end = span.end;
        self.overwrite(span, &text);
        // On a line of its own, a comment would seem to be about the next item.
        let last = self.text(span_end..line_end).to_owned()
            + &after.iter().flat_map(|comment| ["  ", comment]).collect::<String>();
        self.overwrite(span_end..line_end, &last);
    }
}
