//! How a column's rows are shared among the term panes. Only the active pane's term changes
//! with a step, and that pane gets all that the others leave, so no pane moves.

/// A pane with one line.
pub const LEAST: u16 = 3;
/// With fewer rows, the active pane has no derivation under it.
const FOR_DERIVATION: u16 = 11;

/// How many panes fit, if the active one keeps half of the rows.
pub fn most_panes(height: u16) -> usize {
    1 + usize::from(height / 2 / LEAST)
}

/// The height of each pane, given what each would like.
pub fn heights(wanted: &[u16], active: usize, height: u16) -> Vec<u16> {
    let others = || (0..wanted.len()).filter(|&index| index != active);
    let taken = |most: u16| others().map(|index| u32::from(wanted[index].min(most))).sum::<u32>();
    let most = (LEAST..=height / 2).rfind(|&most| taken(most) <= u32::from(height / 2)).unwrap_or(LEAST);
    let rest = height.saturating_sub(taken(most) as u16);
    (0..wanted.len()).map(|index| if index == active { rest } else { wanted[index].min(most) }).collect()
}

/// The rows that the derivation gets of the active pane's. The term has a third, and more if it wants them.
pub fn for_derivation(wanted: u16, height: u16) -> u16 {
    let rest = height.saturating_sub(wanted.max(height / 3).max(LEAST + 2));
    if height >= FOR_DERIVATION && rest > LEAST { rest } else { 0 }
}
