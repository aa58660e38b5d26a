//! Two ways to number a bound variable. In `λx y z. x`, the `x` has index 2 and level 0.

/// A de Bruijn index: how many binders lie between a variable and its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Index(pub u32);

/// A de Bruijn level: how many binders lie outside a variable's own.
/// The *depth* of a place is the level that a binder there would get.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(pub u32);

impl Index {
    #[inline]
    pub fn to_level(self, depth: Level) -> Level {
        Level(depth.0 - 1 - self.0)
    }
}

impl Level {
    pub const OUTERMOST: Self = Self(0);

    /// The depth under these binders.
    #[inline]
    pub fn under<T>(binders: &[T]) -> Self {
        Self(binders.len() as u32)
    }

    /// The depth under one more binder.
    #[inline]
    pub const fn next(self) -> Self {
        Self(self.0 + 1)
    }

    #[inline]
    pub fn to_index(self, depth: Self) -> Index {
        Index(depth.0 - 1 - self.0)
    }

    /// The position in a list of binders that has the outermost first.
    #[inline]
    pub fn position(self) -> usize {
        self.0 as usize
    }
}
