//! How generated code takes a list apart and builds another from the same cells.
//!
//! A *shell* is what [`uncons`] leaves behind: an emptied cell if the list was the only owner of
//! its first, and otherwise the empty list. It is good only for [`recons`] and [`link`].

use super::{Cell, List, Pointer};
use crate::scalars::impossible;

/// The head and the tail, moved out if they can be. Leaves a shell in `list`.
#[inline(always)]
pub fn uncons<T: Clone>(list: &mut List<T>) -> Option<(T, List<T>)> {
    if let Some(cell) = Pointer::get_mut(list.0.as_mut()?) {
        return Some((cell.head.take()?, List(cell.tail.0.take())));
    }
    let shared = list.0.take()?;
    Some((shared.head.clone()?, shared.tail.clone()))
}

/// `head :: tail`, in the shell's cell if it has one.
#[inline(always)]
pub fn recons<T>(mut shell: List<T>, head: T, tail: List<T>) -> List<T> {
    let Some(cell) = shell.0.as_mut().and_then(Pointer::get_mut) else {
        return List::cons(head, tail);
    };
    fill(&mut cell.head, head);
    core::mem::forget(core::mem::replace(&mut cell.tail, tail));
    shell
}

/// Puts a cell in `hole`, which is empty, and gives that cell's tail as the next hole.
#[inline(always)]
pub fn link<T>(hole: &mut List<T>, shell: List<T>, head: T) -> &mut List<T> {
    let cell = shell.0.unwrap_or_else(|| Pointer::new(Cell { head: None, tail: List::new() }));
    let Some(cell) = Pointer::get_mut(fill(&mut hole.0, cell)) else { impossible() };
    fill(&mut cell.head, head);
    &mut cell.tail
}

/// `Option::insert` on a slot known to be empty, which spares the code to drop its contents.
#[inline(always)]
fn fill<T>(slot: &mut Option<T>, value: T) -> &mut T {
    core::mem::forget(slot.replace(value));
    slot.as_mut().unwrap_or_else(|| impossible())
}
