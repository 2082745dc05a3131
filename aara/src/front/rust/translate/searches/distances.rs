//! Distances that serve as marks, as in `if dist[v] == -1 { dist[v] = dist[u] + 1; .. }`.
//!
//! Such a store never gives the *sentinel* again, if the vector starts full of that, and its only
//! other stores are of small literals. For `-1`, no element is ever below it. For the greatest value
//! of a `usize` or a `u64`, each round of the store marks an element, and there are too few of those
//! to count that high.

use super::claims::{Entry, Tag};
use crate::front::rust::translate::outline::Outline;
use crate::front::rust::tree::{Arithmetic, ExprId, ExprKind, Literal};
use crate::front::rust::types::Int;

impl Outline<'_> {
    /// The mark that `store` puts in `entry`, if it is one more than another distance.
    pub(super) fn next_distance(&self, store: ExprId, entry: &Entry) -> Option<Tag> {
        let ExprKind::Assign(place, value) = self.body[store].kind else { return None };
        let ExprKind::Arithmetic(Arithmetic::Add, before, step) = self.body[value].kind else {
            return None;
        };
        let before =
            self.variable(before).and_then(|local| self.first_value(local)).unwrap_or(before);
        let is_step = self.flag(before)?.path == entry.path
            && self.tag(step)? == Tag::Literal(Literal::Int(1));
        let mut filling =
            self.first_value(entry.path.root).filter(|_| entry.path.fields.is_empty())?;
        for _ in &entry.keys {
            filling =
                *self.operation(filling).filter(|(name, _)| name == "from_elem")?.1.first()?;
        }
        let (Tag::Literal(sentinel), int) = (self.tag(filling)?, self.body[place].ty.int()?) else {
            return None;
        };
        let is_sentinel = match sentinel {
            Literal::Int(number) => number == -1 || number == u64::MAX.into(),
            other => other == Literal::Greatest && int == Int::USIZE,
        };
        let is_small = |&(change, _): &(ExprId, ExprId)| match self.body[change].kind {
            ExprKind::Assign(_, value) => {
                change == store
                    || matches!(self.tag(value), Some(Tag::Literal(Literal::Int(0..1_000))))
            }
            _ => false,
        };
        let changes = self.changes(self.within(self.body.value()), &entry.path);
        (is_step && is_sentinel && changes.iter().all(is_small)).then_some(Tag::Besides(sentinel))
    }
}
