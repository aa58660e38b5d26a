//! Edits to a text that keep its lines and comments intact.

use std::ops::Range;

use super::weave::Woven;

use crate::syntax::Comments;
use crate::syntax::diagnostic::{first_line, last_line};

const LINE_ENDS: [char; 2] = ['\n', '\r'];

pub struct Patch<'a> {
    text: &'a str,
    pub(super) comments: Comments,
    line_end: &'static str,
    edits: Vec<(Range<usize>, String)>,
    appended: Vec<(String, bool)>,
}

fn is_blank(text: &str) -> bool {
    text.trim().is_empty()
}

impl<'a> Patch<'a> {
    pub fn new(text: &'a str, comments: Comments) -> Self {
        let line_end = match text.find(LINE_ENDS).map(|at| &text.as_bytes()[at..]) {
            Some([b'\r', b'\n', ..]) => "\r\n",
            Some([b'\r', ..]) => "\r",
            _ => "\n",
        };
        Self { text, comments, line_end, edits: Vec::new(), appended: Vec::new() }
    }

    pub fn text(&self, span: Range<usize>) -> &'a str {
        &self.text[span]
    }

    pub fn line_end(&self) -> &'static str {
        self.line_end
    }

    pub(super) fn before(&self, offset: usize) -> &'a str {
        last_line(&self.text[..offset]).trim_start_matches('\u{feff}')
    }

    pub(super) fn after(&self, offset: usize) -> &'a str {
        first_line(&self.text[offset..])
    }

    /// Where the line before the one that holds `offset` ends.
    fn previous_line(&self, offset: usize) -> Option<usize> {
        let earlier = &self.text[..offset - self.before(offset).len()];
        earlier.strip_suffix("\r\n").or_else(|| earlier.strip_suffix(LINE_ENDS)).map(str::len)
    }

    pub fn column_at(&self, offset: usize) -> usize {
        self.before(offset).chars().count()
    }

    /// The indentation that puts a new line's text under `offset`, or near it.
    pub fn indent_at(&self, offset: usize) -> String {
        let before = self.before(offset);
        if is_blank(before) { before.to_owned() } else { " ".repeat(self.column_at(offset).min(8)) }
    }

    /// The comments in a span, each on a line of its own.
    pub fn comments_in(&self, span: Range<usize>) -> String {
        self.comments.all_in(&self.text[span]).flat_map(|comment| [comment, self.line_end]).collect()
    }

    /// The span with the comment lines just above it and the comment that ends its line.
    pub fn with_comments(&self, span: Range<usize>) -> Range<usize> {
        let mut start = span.start;
        while is_blank(self.before(start))
            && let Some(end) = self.previous_line(start).filter(|&end| self.comments.starts(self.before(end)))
        {
            start = end - self.before(end).trim_start().len();
        }
        start..self.past_comment(span.end)
    }

    /// Where the comment ends that comes next on the line, if one does.
    pub fn past_comment(&self, offset: usize) -> usize {
        let rest = self.after(offset);
        if self.comments.starts(rest) { offset + rest.len() } else { offset }
    }

    /// Replaces a span. Each comment inside it stays beside the same words, or else goes before the new text.
    pub fn replace(&mut self, span: Range<usize>, text: &str) {
        let old = &self.text[span.clone()];
        if self.comments.all_in(old).eq(self.comments.all_in(text)) {
            return self.overwrite(span, text);
        }
        let Woven { above, text, after } = self.woven(old, text, |_| true);
        let line = |comment: &str| format!("{comment}{}{}", self.line_end, self.indent_at(span.start));
        let comments: String = above.into_iter().chain(after).map(line).collect();
        self.edits.push((span, comments + &text));
    }

    /// Puts text in a span's place, with no regard for comments.
    pub fn overwrite(&mut self, span: Range<usize>, text: &str) {
        self.edits.push((span, text.to_owned()));
    }

    /// Deletes a span, but not the comments inside it, unless they are in parts that have `moved` elsewhere.
    pub fn delete(&mut self, span: Range<usize>, moved: &[Range<usize>]) {
        let starts = [span.start].into_iter().chain(moved.iter().map(|part| part.end));
        let ends = moved.iter().map(|part| part.start).chain([span.end]);
        let comments: String =
            starts.zip(ends).map(|(start, end)| self.comments_in(start..end.max(start))).collect();
        if comments.is_empty() { self.take(span) } else { self.edits.push((span, comments)) }
    }

    /// Removes a span, its `;`, and the line or the space that would be left empty.
    pub fn take(&mut self, mut span: Range<usize>) {
        if let Some((neighbour, _)) =
            self.edits.pop_if(|(earlier, text)| earlier.end == span.start && text.is_empty())
        {
            span.start = neighbour.start;
        }
        let rest = self.after(span.end);
        let after = rest.trim_start().strip_prefix(';').unwrap_or(rest).trim_start();
        span.end += rest.len() - after.len();
        let before = self.before(span.start);
        let previous = self.previous_line(span.start).filter(|_| is_blank(before));
        match previous {
            Some(end)
                if is_blank(after)
                    || !self.comments.ends(self.before(end)) && after.trim().starts_with(')') =>
            {
                span.start = end;
            }
            None if is_blank(after) && is_blank(before) => {
                span.end = self.text.len() - self.text[span.end..].trim_start().len()
            }
            _ => {}
        }
        match before.trim_end().chars().next_back().filter(|_| is_blank(after)) {
            // The next definition takes its place beside the block's keyword.
            Some(last)
                if last.is_alphabetic()
                    && self.text[span.clone()].starts_with('(')
                    && before.trim_start().starts_with("(let") =>
            {
                span.end = self.text.len() - self.text[span.end..].trim_start().len()
            }
            Some(_) => span.start -= before.len() - before.trim_end().len(),
            None => {}
        }
        self.edits.push((span, String::new()));
    }

    pub fn insert_line_after(&mut self, offset: usize, indent: &str, text: &str) {
        let (offset, line_end) = (self.past_comment(offset), self.line_end);
        let mut line = format!("{line_end}{indent}{text}");
        // Whatever followed on the old line must not end up inside a comment.
        if self.comments.ends(text) && !is_blank(self.after(offset)) {
            line = format!("{line}{line_end}{indent}");
        }
        self.edits.push((offset..offset, line));
    }

    pub fn insert_line_before(&mut self, offset: usize, indent: &str, text: &str) {
        let offset = self.with_comments(offset..offset).start;
        self.edits.push((offset..offset, format!("{text}{}{indent}", self.line_end)));
    }

    pub fn insert_paragraph_after(&mut self, offset: usize, text: &str) {
        self.insert_line_after(offset, "", &format!("{}{text}", self.line_end));
    }

    pub fn insert_paragraph_before(&mut self, offset: usize, text: &str) {
        self.edits.push((offset..offset, format!("{text}{0}{0}", self.line_end)));
    }

    /// Adds a line at the very end, after an empty one if it starts a paragraph.
    pub fn append(&mut self, text: &str, starts_paragraph: bool) {
        self.appended.push((text.to_owned(), starts_paragraph));
    }

    pub fn apply(mut self) -> String {
        self.edits.sort_by_key(|(span, _)| (span.start, span.end));
        let mut result = String::with_capacity(self.text.len());
        let mut copied = 0;
        let mut join = |text: &str| {
            // Two edits together may have removed the line end that closed a comment.
            if !text.is_empty() && !text.starts_with(LINE_ENDS) && self.comments.ends(&result) {
                result += self.line_end;
            }
            result += text;
        };
        for (span, text) in &self.edits {
            join(&self.text[copied..span.start.max(copied)]);
            join(text);
            copied = copied.max(span.end);
        }
        join(&self.text[copied..]);
        for (line, starts_paragraph) in &self.appended {
            let has_text = !is_blank(result.trim_start_matches('\u{feff}'));
            let wanted = if has_text { 1 + usize::from(*starts_paragraph) } else { 0 };
            let present =
                (0..wanted).take_while(|&count| result.ends_with(&self.line_end.repeat(count + 1))).count();
            result += &self.line_end.repeat(wanted - present);
            result += line;
            result += self.line_end;
        }
        result
    }
}
