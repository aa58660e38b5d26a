//! Words that are read and written with no check of their bounds. The hot loops of the machine and of the rewriter use them.
//!
//! Those touch a word every two or three instructions, and `docs/performance.md` has what the checks
//! would cost. A debug build keeps them, so every test checks the rules that [`Window::new`] relies on.

#![allow(unsafe_code)]

use std::marker::PhantomData;

pub struct Window<'a> {
    origin: *mut u32,
    #[cfg(debug_assertions)]
    bounds: std::ops::Range<isize>,
    words: PhantomData<&'a mut [u32]>,
}

impl<'a> Window<'a> {
    /// Positions count from `origin`, and may be negative.
    ///
    /// # Safety
    /// Every position that the window is then given must lie within `words`.
    #[inline(always)]
    pub unsafe fn new(words: &'a mut [u32], origin: usize) -> Self {
        Self {
            #[cfg(debug_assertions)]
            bounds: -(origin as isize)..(words.len() - origin) as isize,
            origin: words.as_mut_ptr().wrapping_add(origin),
            words: PhantomData,
        }
    }

    #[inline(always)]
    fn place(&self, position: isize) -> *mut u32 {
        #[cfg(debug_assertions)]
        assert!(self.bounds.start <= position && position < self.bounds.end);
        self.origin.wrapping_offset(position)
    }

    #[inline(always)]
    pub fn get(&self, position: usize) -> u32 {
        // SAFETY: whoever made the window has vouched for the position.
        unsafe { *self.place(position as isize) }
    }

    /// As [`Self::get`], but the compiler never merges it with another read. One wide read of two words that
    /// were just written makes the processor wait until both have reached its cache.
    #[inline(always)]
    pub fn get_singly(&self, position: usize) -> u32 {
        // SAFETY: as for `get`.
        unsafe { self.place(position as isize).read_volatile() }
    }

    #[inline(always)]
    pub fn set(&mut self, position: usize, word: u32) {
        // SAFETY: as for `get`.
        unsafe { *self.place(position as isize) = word }
    }
}

/// Copies `count` words. That is nearly always a few, so each of the first gets a branch, which the
/// processor learns to predict.
#[inline(always)]
pub fn copy(count: usize, read: impl Fn(usize) -> u32, mut write: impl FnMut(usize, u32)) {
    const UNROLLED: usize = 3;
    for index in 0..UNROLLED {
        if index == count {
            return;
        }
        write(index, read(index));
    }
    // `black_box` keeps the compiler from vectorising this loop.
    let mut index = UNROLLED;
    while index < count {
        write(index, read(index));
        index = std::hint::black_box(index + 1);
    }
}
