//! Auto-reduce and the animations' clock. The time is handed in, so that tests can make it up.

use std::time::{Duration, Instant};

use super::animation::{Animation, Scene};
use crate::editor::{PaneIndex, Workbook};

const SPEEDS: [f32; 7] = [0.25, 0.5, 1.0, 2.0, 4.0, 16.0, 64.0];
const USUAL_SPEED: usize = 2;
/// What suits a slow link: under 30 frames and 50 KB a second.
const FRAME: Duration = Duration::from_millis(34);
const BYTE: Duration = Duration::from_nanos(20_500);

pub struct Player {
    pub is_playing: bool,
    /// Whether the plain buttons' steps are shown too.
    pub animates_buttons: bool,
    speed: usize,
    /// By the pane's index.
    animations: Vec<(usize, Animation)>,
    /// How far the animations have got, in their own time.
    elapsed: Duration,
    now: Instant,
    next_frame: Instant,
}

impl Player {
    pub fn new(now: Instant) -> Self {
        Self {
            is_playing: false,
            animates_buttons: false,
            speed: USUAL_SPEED,
            animations: Vec::new(),
            elapsed: Duration::ZERO,
            now,
            next_frame: now,
        }
    }

    /// Shows the steps that the last command took, as far as each is one contraction.
    pub fn show_steps(&mut self, workbook: &Workbook, stepped: &[PaneIndex]) {
        let animation = |pane: &PaneIndex| {
            let &PaneIndex::Term(index) = pane else { return None };
            let [before, after] = workbook.panes[index].last_contraction()?;
            Some((index, Animation::of(&before, &after)))
        };
        (self.animations, self.elapsed) = (stepped.iter().filter_map(animation).collect(), Duration::ZERO);
    }

    pub fn cut_short(&mut self) {
        self.animations.clear();
    }

    pub fn change_speed(&mut self, by: isize) {
        self.speed = self.speed.saturating_add_signed(by).min(SPEEDS.len() - 1);
    }

    pub fn speed(&self) -> f32 {
        SPEEDS[self.speed]
    }

    pub fn is_animating(&self) -> bool {
        !self.animations.is_empty()
    }

    pub fn scene(&self, pane: usize) -> Option<(&Scene, f32)> {
        self.animations.iter().find(|(index, _)| *index == pane)?.1.at(self.elapsed)
    }

    pub fn caption(&self) -> Option<&str> {
        self.animations.iter().find_map(|(_, animation)| Some(animation.at(self.elapsed)?.0.caption.as_str()))
    }

    /// When there is next something to do, if there ever is.
    pub fn next_frame(&self) -> Option<Instant> {
        (self.is_playing || self.is_animating()).then_some(self.next_frame)
    }

    pub fn now(&self) -> Instant {
        self.now
    }

    pub fn set_time(&mut self, now: Instant) {
        self.elapsed +=
            now.saturating_duration_since(std::mem::replace(&mut self.now, now)).mul_f32(self.speed());
        self.animations.retain(|(_, animation)| animation.at(self.elapsed).is_some());
    }

    /// The next frame waits until the link has had time for this one.
    pub fn note_frame(&mut self, bytes: usize) {
        self.next_frame = self.now + FRAME.max(BYTE * bytes as u32);
    }
}
