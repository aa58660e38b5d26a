//! Animations, on a clock that the test moves.

use std::time::Instant;

use super::*;

/// What a viewer saw.
struct Still {
    at: Duration,
    caption: String,
    /// The first line of the first term pane.
    line: String,
    lit: String,
}

impl Screen {
    /// Draws each frame when it is due, as the loop does, while a frame has this many bytes.
    fn film(&mut self, length: Duration, bytes: usize) -> Vec<Still> {
        let start: Instant = self.app.player.now();
        let mut stills = Vec::new();
        while let Some(now) =
            self.app.next_frame().map(|due| due.max(start)).filter(|&due| due < start + length)
        {
            self.app.tick(now);
            while self.app.workspace.editor.job().is_some() {
                self.app.catch_up(Duration::from_secs(1));
            }
            self.redraw().app.player.note_frame(bytes);
            stills.push(Still {
                at: now - start,
                caption: self.app.player.caption().unwrap_or_default().to_owned(),
                line: self.text().lines().nth(1).unwrap().split('┃').nth(1).unwrap().trim_end().to_owned(),
                lit: self.runs(Ink::Focus, 0..20),
            });
        }
        stills
    }

    fn wait(&mut self, millis: u64) -> &mut Self {
        self.film(Duration::from_millis(millis), 0);
        self
    }
}

#[test]
fn a_beta_step_plays_in_phases() {
    let stills = open(r"(\x y. x y x) (g y)").press("w").film(Duration::from_secs(9), 0);
    let last_of_each = stills.chunk_by(|a, b| a.caption == b.caption).map(|phase| phase.last().unwrap());
    assert_eq!(
        last_of_each.map(|still| [still.caption.as_str(), still.line.trim(), &still.lit]).collect::<Vec<_>>(),
        [
            ["The redex", "(λx y. x y x) (g y)", "(λx y. x y x) (g y)"],
            ["The argument, and the places of x", "(λx y. x y x) (g y)", "g y"],
            ["y is renamed, or it would capture", "(λx y'. x y' x) (g y)", "y'. x y' x"],
            ["A copy goes to each place", "(λx y'. g y y' (g y)) (g y)", "g y|g y"],
            ["The lambda falls away", "λy'. g y y' (g y)", ""],
            ["The result", "λy'. g y y' (g y)", "λy'. g y y' (g y)"],
            ["", "λy'. g y y' (g y)", "λy'. g y y' (g y)"],
        ]
    );
}

#[test]
fn a_copy_travels_from_the_argument_to_its_place() {
    let stills = open(r"(\x. x a b c d e f) Q").press("w").film(Duration::from_secs(9), 0);
    let travelling = stills.iter().filter(|still| still.caption.starts_with("A copy"));
    let mut columns: Vec<_> =
        travelling.map(|still| still.line.chars().position(|letter| letter == 'Q').unwrap()).collect();
    columns.dedup();
    assert!(columns.len() > 8 && columns.is_sorted_by(|a, b| a > b), "{columns:?}");
    assert_eq!((columns[0], columns[columns.len() - 1]), (21, 6));
}

#[test]
fn frames_keep_to_the_rate_of_a_slow_link() {
    for bytes in [10, 1_700, 20_000] {
        let stills = open(r"(\x. x x) (\x. x x)").press("Space } } } }").film(Duration::from_secs(10), bytes);
        let seconds = stills.last().unwrap().at.as_secs_f64();
        let frames = (stills.len() - 1) as f64 / seconds;
        assert!(seconds > 9.0 && frames <= 30.0 && frames * bytes as f64 <= 50_000.0, "{frames} of {bytes}");
    }
}

#[test]
fn a_key_cuts_an_animation_short_and_is_not_lost() {
    open(r"(\x. f x x) a")
        .press("w")
        .wait(100)
        .shows("(λx. f x x) a")
        .press("j")
        .focuses("f a")
        .holds("f a a");
}

#[test]
fn the_buttons_are_instant_unless_animation_is_on() {
    let mut screen = open(r"(\x. x) ((\y. y) a)");
    assert!(screen.press("b").app.next_frame().is_none());
    screen.press("A b").shows("The redex").shows("(λy. y) a").wait(9_000).focuses("a");
}

#[test]
fn play_goes_on_to_the_end_and_can_pause_and_go_back() {
    let mut screen = open(r"(let (i: \x. x)) i (i a)");
    screen.press("Space").wait(300).press("Space").holds("(λx. x) (i a)").wait(9_000).holds("(λx. x) (i a)");
    screen.press("w").holds("i a").press("W").holds("(λx. x) (i a)");
    screen.press("Space } }").shows("4×").wait(2_000).holds("a");
    assert!(screen.app.next_frame().is_none());
}

#[test]
fn every_language_is_animated() {
    for (name, text) in [
        ("a.lc", r"conf a : (\x -> x) b"),
        ("a.lci", r"(\x.x+1) 2"),
        ("a.delta", r"(\x. x + 1) 2"),
        ("a.alce", r"@ \x. + x 1 2"),
    ] {
        open_as(name, usual(), text).press("w").wait(1_200).shows("A copy goes to each place");
    }
}

#[test]
fn a_race_shows_two_strategies_with_their_counts() {
    let mut screen = open_as("a.delta", usual(), r"(\x. x * x) (1 + 2)");
    screen.press("V").shows("call-by-name").shows("call-by-value").shows("0 so far · 4 steps in all");
    screen.shows("3 steps in all").press("w").wait(9_000).shows("(1 + 2) * (1 + 2)").shows("(λx. x * x) 3");
    screen.press("Space").wait(60_000).shows("4 so far").shows("3 so far");
    screen.press("W").shows("3 so far · 4 steps").shows("3 so far · 3 steps");
    open(r"(\x. a) ((\x. x x) (\x. x x))").press("V").shows("1 step in all").shows("never ends");
}

#[test]
fn a_race_shows_its_totals_only_while_they_hold() {
    let mut screen = open(r"(let (two: \f x. f (f x))) two two");
    screen.press("V").shows("6 steps in all").shows("5 steps in all").press("H").shows("Derivation of 2");
    screen
        .press("H c")
        .enter("a")
        .lacks("6 steps in all")
        .shows("5 steps in all")
        .press("u")
        .shows("6 steps");
    screen.press("o").enter("two: \\a. a").lacks("in all").shows("0 so far");
}
