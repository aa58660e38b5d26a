//! One step as a short film: which scenes it has, and which of them is on at a given time.
//!
//! The step itself has been taken already. This only shows it, so cutting it short loses nothing.

use std::time::Duration;

use crate::calculus::rename::{capturer, clear_the_way};
use crate::calculus::{Budget, Limits};
use crate::term::{Extent, Name, Side, Term, Zipper};

/// The symbols of a larger redex or result would not fit on any screen.
const MOST_NODES: u32 = 4_000;

pub struct Animation {
    scenes: Vec<Scene>,
}

pub struct Scene {
    pub caption: String,
    pub length: Duration,
    /// The term as this scene leaves it. The focus is what lights up.
    pub term: Zipper,
    pub lit: Vec<Extent>,
    /// The lambda that starts here lights up with its variables.
    pub binder: Option<u32>,
    /// The term that its symbols move from.
    pub motion: Option<(Zipper, Motion)>,
}

/// Where the nodes of a term were in the one before it.
pub enum Motion {
    /// The argument was copied to each of these places, which were single nodes.
    Copies { argument: Extent, places: Vec<u32> },
    /// The redex became its lambda's body.
    Fall { redex: Extent, body_size: u32 },
}

impl Motion {
    /// Where the node that starts here started before.
    pub fn origin(&self, start: u32) -> u32 {
        match *self {
            Self::Copies { argument, ref places } => {
                let growth = argument.size - 1;
                let copy_start = |index: usize| places[index] + index as u32 * growth;
                let copies = (0..places.len()).take_while(|&index| copy_start(index) <= start).count();
                match copies.checked_sub(1).map(|last| start - copy_start(last)) {
                    Some(offset) if offset < argument.size => argument.start + offset,
                    _ => start - copies as u32 * growth,
                }
            }
            Self::Fall { redex, .. } if start < redex.start => start,
            Self::Fall { redex, body_size } if start < redex.start + body_size => start + 1,
            Self::Fall { redex, body_size } => start + redex.size - body_size,
        }
    }

    /// Whether what stood at this place is gone afterwards.
    pub fn drops(&self, place: Extent) -> bool {
        let Self::Fall { redex, body_size } = *self else { return false };
        redex.contains(place) && !Extent { start: redex.start + 1, size: body_size }.contains(place)
    }
}

impl Scene {
    fn new(caption: impl Into<String>, millis: u64, term: &Zipper) -> Self {
        Self {
            caption: caption.into(),
            length: Duration::from_millis(millis),
            term: term.clone(),
            lit: Vec::new(),
            binder: None,
            motion: None,
        }
    }
}

impl Animation {
    /// `before` has the redex in focus, and `after` what it became.
    pub fn of(before: &Zipper, after: &Zipper) -> Self {
        let redex = before.focus();
        let caption = match () {
            () if redex.as_variable().is_some() => "The name is replaced by its definition",
            () => "The redex",
        };
        let mut scenes = vec![Scene::new(caption, 400, before)];
        if redex.size().max(after.focus().size()) <= MOST_NODES {
            scenes.extend(beta_scenes(before, after).into_iter().flatten());
        }
        scenes.push(Scene::new("The result", 250, after));
        Self { scenes }
    }

    /// The scene, and how far it has got, from 0 to 1. `None` once the film is over.
    pub fn at(&self, mut time: Duration) -> Option<(&Scene, f32)> {
        self.scenes.iter().find_map(|scene| match time.checked_sub(scene.length) {
            Some(later) => {
                time = later;
                None
            }
            None => Some((scene, time.div_duration_f32(scene.length))),
        })
    }
}

fn beta_scenes(before: &Zipper, after: &Zipper) -> Option<Vec<Scene>> {
    let (redex, place) = (before.focus(), before.extent());
    let (param, body, argument) = redex.as_beta_redex()?;
    let source = Extent { start: place.end() - argument.size(), size: argument.size() };
    let places = occurrences(body, param, place.start + 1);
    let pointing = |caption: String, term: &Zipper| Scene {
        lit: vec![source],
        binder: Some(place.start),
        ..Scene::new(caption, 500, term)
    };
    let mut scenes = vec![match places.len() {
        0 => pointing(format!("The argument, for which {param} has no place"), before),
        _ => pointing(format!("The argument, and the places of {param}"), before),
    }];

    let renamed = before.replaced(clear_the_way(redex, &mut Budget::new(Limits::default())).ok()?);
    if renamed.focus() != redex {
        let caption = capturer(redex).map_or("A binder is renamed".to_owned(), |name| {
            format!("{name} is renamed, or it would capture")
        });
        let binders = renamed.focus().differences(redex, place.start, usize::MAX);
        scenes.push(Scene { lit: binders, ..Scene::new(caption, 600, &renamed) });
    }

    let lambda = redex.as_application()?.0.clone().or_lambda(param, after.focus().clone());
    let spread = before.replaced(redex.clone().or_application(lambda, argument.clone()));
    if !places.is_empty() {
        let copies = (0..)
            .zip(&places)
            .map(|(index, start)| Extent { start: start + index * (source.size - 1), ..source })
            .collect();
        let motion = Some((renamed, Motion::Copies { argument: source, places }));
        scenes.push(Scene { lit: copies, motion, ..Scene::new("A copy goes to each place", 700, &spread) });
    }
    let fall = Motion::Fall { redex: spread.extent(), body_size: after.focus().size() };
    scenes.push(Scene { motion: Some((spread, fall)), ..Scene::new("The lambda falls away", 500, after) });
    Some(scenes)
}

/// Where `name` is free in a term that starts at `start`, in order.
fn occurrences(term: &Term, name: Name, start: u32) -> Vec<u32> {
    let (mut found, mut pending) = (Vec::new(), vec![(term, start)]);
    while let Some((term, start)) = pending.pop() {
        found.extend(term.is_variable(name).then_some(start));
        if term.may_have_free(name) && term.as_lambda().is_none_or(|(param, _)| param != name) {
            let children =
                [Side::Argument, Side::Function, Side::Body].into_iter().filter_map(|side| term.child(side));
            pending.extend(children.map(|(child, offset)| (child, start + offset)));
        }
    }
    found
}
