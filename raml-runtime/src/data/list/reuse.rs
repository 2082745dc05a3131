//! How generated code takes a list apart and builds another from the same cells.
//!
//! A *shell* is what [`uncons`] leaves behind: an emptied cell if the list was the only owner of
//! its first, and otherwise the empty list. It is good only for [`recons`] and [`link`].

use super::{Cell, List, Pointer};
use crate::data::shared::{fill, filled};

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
    match shell.0 {
        Some(cell) => {
            let cell = filled(Pointer::get_mut(fill(&mut hole.0, cell)));
            fill(&mut cell.head, head);
            &mut cell.tail
        }
        None => {
            let cell = Pointer::new(Cell { head: Some(head), tail: List::new() });
            &mut filled(Pointer::get_mut(fill(&mut hole.0, cell))).tail
        }
    }
}

/// The tail of a list that has one. The first cell is copied first if it has another owner.
#[inline(always)]
pub fn tail_mut<T: Clone>(list: &mut List<T>) -> &mut List<T> {
    &mut Pointer::make_mut(filled(list.0.as_mut())).tail
}
