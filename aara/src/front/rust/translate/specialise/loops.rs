//! The heads of loops. A loop has a copy for each set of marks that reaches it, up to a limit.

use super::joins::{Detail, Mark, Marks};
use super::values::{Sequence, Value};
use super::{Arrival, Memory, Specialiser};
use crate::front::rust::translate::flow::{BlockId, Place, Slot};
use crate::front::rust::translate::routine::{Exit, Operand, Var};
use crate::front::rust::translate::shapes::{Shape, ShapeId};
use crate::front::rust::translate::sites::SiteId;
use std::collections::BTreeSet;

const MOST_COPIES_OF_A_LOOP: usize = 6;

/// A copy of a loop. Each scalar and list in memory is a parameter of it.
pub struct Version {
    detail: Detail,
    marks: Marks,
    block: BlockId,
}

impl Specialiser<'_, '_> {
    /// Leads each path to a copy of the loop, and gives the starts of those that are new.
    pub(super) fn enter_loop(
        &mut self,
        head: BlockId,
        site: SiteId,
        arrivals: Vec<Arrival>,
    ) -> Vec<Arrival> {
        let mut starts = Vec::new();
        for mut arrival in arrivals {
            let known = self.versions.get(&head).map_or(&[][..], Vec::as_slice);
            let is_blunt = known.len() >= MOST_COPIES_OF_A_LOOP
                || known.iter().any(|own| own.detail == Detail::None);
            let kept = known.first().map(|first| first.marks.clone()).unwrap_or_default();
            let is_blunt = is_blunt || descends(&kept, &self.marks(&arrival.memory, Detail::None));
            let detail = if is_blunt { Detail::None } else { Detail::OfIterators };
            if is_blunt {
                arrival = self.detach_cursors(head, arrival, &kept);
            }
            let mut marks = self.marks(&arrival.memory, detail);
            marks.extend(arrival.memory.keys().map(|&slot| (slot, Vec::new(), Mark::Present)));
            let (memory, mut passed) = (arrival.memory, Vec::new());
            self.at = arrival.at;
            let memory: Memory = memory
                .iter()
                .map(|(&slot, value)| {
                    (slot, self.spread(value, self.shape_of(slot), detail, &mut passed))
                })
                .collect();
            let (parameters, arguments): (Vec<Var>, Vec<Operand>) = passed.into_iter().unzip();
            let same = self
                .versions
                .entry(head)
                .or_default()
                .iter()
                .find(|version| version.detail == detail && version.marks == marks);
            let block = same.map(|version| version.block).unwrap_or_else(|| {
                let block = self.new_block();
                (
                    self.routine.blocks[block.at()].parameters,
                    self.routine.blocks[block.at()].site,
                ) = (parameters, Some(site));
                memory.iter().for_each(|(&slot, value)| self.name(value, slot));
                self.versions.entry(head).or_default().push(Version { detail, marks, block });
                starts.push(Arrival { at: block, memory });
                block
            });
            self.finish(Exit::Goto(block, arguments));
        }
        starts
    }

    /// A `&mut` that moves on in each round takes what it borrows along, to a cell of its own. Its
    /// lender is unknown from then on, as it is for any other borrow that is not among `kept`.
    fn detach_cursors(&mut self, head: BlockId, arrival: Arrival, kept: &Marks) -> Arrival {
        let marks = self.marks(&arrival.memory, Detail::None);
        let borrow = |(slot, path, mark): &(Slot, Vec<usize>, Mark)| {
            if let Mark::Borrow(place) = mark {
                Some((*slot, path.clone(), place.clone()))
            } else {
                None
            }
        };
        let moving: Vec<_> = marks.difference(kept).filter_map(borrow).collect();
        self.resume(arrival);
        let mut cursors = Vec::new();
        for (slot, path, place) in &moving {
            if moving.iter().filter(|other| other.2.overlaps(place)).count() == 1
                && let Some(shape) = self.shape_at(place).filter(|_| self.is_there(place))
                && self.shapes.is_recursive(shape)
                && let Some(value) =
                    self.read_direct(place).filter(|value| value.borrows().is_empty())
            {
                cursors.push((*slot, path.clone(), place, shape, value));
            }
        }
        moving.iter().for_each(|(_, _, place)| self.forget(place));
        let mut cells = Vec::new();
        for (slot, path, place, shape, value) in cursors {
            let known = self.cursors.get(&(head, slot, path.clone())).copied();
            let cell = known.unwrap_or_else(|| self.cell(shape, Value::NOTHING));
            self.cursors.insert((head, slot, path), cell);
            self.memory.insert(cell, value);
            cells.push((place, cell));
        }
        for slot in moving.iter().map(|own| own.0).collect::<BTreeSet<_>>() {
            let moved = |place: &Place| match cells.iter().find(|(own, _)| *own == place) {
                Some(&(_, cell)) => Some(cell.into()),
                None => moving.iter().all(|own| own.2 != *place).then(|| place.clone()),
            };
            self.memory.entry(slot).and_modify(|value| value.change_borrows(&moved));
        }
        self.collect_garbage(head);
        self.suspend()
    }

    /// The value with a new variable for each part that is not a mark, and what that is to be given.
    fn spread(
        &mut self,
        value: &Value,
        shape: ShapeId,
        detail: Detail,
        passed: &mut Vec<(Var, Operand)>,
    ) -> Value {
        let mut pass = |own: &mut Self, operand, shape| {
            let var = own.var(shape);
            passed.push((var, operand));
            Operand::Var(var)
        };
        let value = match self.shapes.product(shape).and_then(|_| self.open(value, shape, 0)) {
            Some(data) => Value::Data(data),
            None => self.open_sequence(value).map_or_else(|| value.clone(), Value::Sequence),
        };
        match (&value, self.detail_inside(&value, detail)) {
            (Value::Data(data), Some(inner)) => {
                let shapes = self.shapes.fields(shape, data.variant).to_vec();
                Value::data(
                    shape,
                    data.variant,
                    data.fields
                        .iter()
                        .zip(shapes)
                        .map(|(field, shape)| self.spread(field, shape, inner, passed))
                        .collect(),
                )
            }
            (Value::Leaf(Operand::Truth(_)), _) if detail == Detail::Built => value,
            _ if matches!(self.shapes[shape], Shape::Opaque | Shape::Fixed(_) | Shape::Ref(_)) => {
                value
            }
            (Value::Sequence(sequence), _) => {
                let (length, list) =
                    (pass(self, sequence.length, ShapeId::NAT), self.shapes.list(shape));
                Value::Sequence(Sequence {
                    shape,
                    length,
                    items: sequence.items.map(|items| pass(self, items, list)),
                })
            }
            _ => {
                let whole = self.close(&value, shape);
                Value::Leaf(pass(self, whole, shape))
            }
        }
    }
}

/// Whether a `&mut` has gone on to a part of what it borrowed at first.
fn descends(first: &Marks, now: &Marks) -> bool {
    now.iter().any(|(slot, path, mark)| {
        first.iter().filter(|own| own.0 == *slot && own.1 == *path).any(|own| {
            matches!((&own.2, mark), (Mark::Borrow(outer), Mark::Borrow(inner)) if outer.overlaps(inner) && outer.path.len() < inner.path.len())
        })
    })
}
