//! A moment of an animation. Each symbol slides from where it was in the term before.

use ratatui::layout::Rect;
use rustc_hash::FxHashMap;

use super::canvas::{Canvas, row_of};
use super::lighting::{Lighting, Partners};
use crate::calculus::Scope;
use crate::syntax::pretty::{Fragment, Role};
use crate::term::Zipper;
use crate::tui::animation::{Motion, Scene};
use crate::tui::sheet::{Setting, Sheet, scrolled_to};
use crate::tui::theme::Ink;

/// How many rows what is dropped falls before it is gone.
const FALL: f32 = 2.5;

/// A fragment, with its column and its row in the pane.
type Placed = (Fragment, [f32; 2]);

pub struct SceneView<'a> {
    pub area: Rect,
    pub setting: Setting,
    pub scope: &'a Scope,
    pub first_line: usize,
}

impl SceneView<'_> {
    /// Gives the first line that it shows, so that the next frame can stay there.
    pub fn draw(&self, canvas: &mut Canvas<'_>, scene: &Scene, progress: f32) -> usize {
        let (mut placed, first_line) = self.lay_out(&scene.term);
        if let Some((before, motion)) = &scene.motion {
            let (old, _) = self.lay_out(before);
            for (fragment, [column, row]) in
                old.iter().filter(|(fragment, _)| motion.drops(fragment.place.extent))
            {
                if progress < 0.8 && fragment.text != " " {
                    self.put(canvas, fragment, [*column, row + FALL * progress], canvas.theme[Ink::Dim]);
                }
            }
            // It starts and ends gently.
            slide(&mut placed, &old, motion, progress * progress * (3.0 - 2.0 * progress));
        }
        let is_plain = scene.lit.is_empty() && scene.motion.is_none();
        let lighting = Lighting {
            focus: is_plain.then_some((scene.term.extent(), Ink::Focus)),
            partners: scene.binder.map(Partners::BoundAt),
            ..Lighting::plain(self.scope)
        };
        let is_lit = |fragment: &Fragment| scene.lit.iter().any(|&lit| fragment.is_in(lit));
        // What is lit passes over the rest.
        placed.sort_by_key(|(fragment, _)| (is_lit(fragment), fragment.text != " "));
        for (fragment, position) in
            placed.iter().filter(|(fragment, _)| is_plain || is_lit(fragment) || fragment.text != " ")
        {
            let style = if is_lit(fragment) {
                canvas.theme[Ink::Focus]
            } else {
                lighting.style(fragment, canvas.theme)
            };
            self.put(canvas, fragment, *position, style);
        }
        first_line
    }

    fn lay_out(&self, term: &Zipper) -> (Vec<Placed>, usize) {
        let (sheet, height) = (Sheet::new(term.clone(), self.setting.clone()), self.setting.height);
        let first = self.first_line.min(sheet.lines.len().saturating_sub(height));
        let first = sheet.lines_of(term.extent()).map_or(first, |lines| scrolled_to(first, lines, height));
        let rows = sheet.lines.iter().enumerate().flat_map(|(row, line)| {
            line.iter().map(move |fragment| (*fragment, [fragment.column as f32, row as f32 - first as f32]))
        });
        (rows.collect(), first)
    }

    fn put(
        &self,
        canvas: &mut Canvas<'_>,
        fragment: &Fragment,
        [column, row]: [f32; 2],
        style: ratatui::style::Style,
    ) {
        if row > -0.5 {
            canvas.put(
                row_of(self.area, row.round() as usize),
                column.round() as usize,
                fragment.text,
                style,
            );
        }
    }
}

/// Names are matched with where they were. A bracket or a sign moves with the name beside it.
fn slide(placed: &mut [Placed], old: &[Placed], motion: &Motion, progress: f32) {
    let is_name = |fragment: &Fragment| !matches!(fragment.role, Role::Bracket | Role::Sign | Role::Ellipsis);
    let names = old.iter().rev().filter(|(fragment, _)| is_name(fragment));
    let was: FxHashMap<u32, [f32; 2]> =
        names.map(|(fragment, position)| (fragment.place.extent.start, *position)).collect();
    let mut shifts: Vec<Option<[f32; 2]>> = placed
        .iter()
        .map(|(fragment, [column, row])| {
            let from = was.get(&motion.origin(fragment.place.extent.start)).filter(|_| is_name(fragment))?;
            Some([from[0] - column, from[1] - row])
        })
        .collect();
    let closes = |fragment: &Fragment| fragment.text.starts_with([')', '.']);
    for index in 1..placed.len() {
        shifts[index] = shifts[index].or(shifts[index - 1].filter(|_| closes(&placed[index].0)));
    }
    let mut next = [0.0; 2];
    for ((_, position), shift) in placed.iter_mut().zip(shifts).rev() {
        next = shift.unwrap_or(next);
        *position = [0, 1].map(|axis| position[axis] + next[axis] * (1.0 - progress));
    }
}
