//! Where paths meet.
//!
//! Paths stay apart while they differ in a *mark*: a flag, a variant that was just built, or what a
//! `&mut` borrows. So the code after them is copied, up to a limit. Past that, marks are given up.

use super::values::{Sequence, Value};
use super::{Arrival, Memory, Specialiser};
use crate::front::rust::translate::flow::{BlockId, BlockKind, Place, Slot};
use crate::front::rust::translate::routine::{Exit, Operand, Var};
use crate::front::rust::translate::shapes::{DataKind, Shape, ShapeId};

use std::collections::{BTreeMap, BTreeSet};

const MOST_COPIES: usize = 4;
const MOST_COPIES_OF_AN_ARM: usize = 64;

/// Which flags and variants are marks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    None,
    /// Those in the state of an iterator.
    OfIterators,
    /// Those that were built here.
    Built,
    /// Those too that a test has revealed.
    Tested,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Present,
    Truth(bool),
    Variant(usize),
    Borrow(Place),
}

/// Each mark with its slot, and the variants and fields that lead to it.
pub type Marks = BTreeSet<(Slot, Vec<usize>, Mark)>;

impl Specialiser<'_, '_> {
    pub(super) fn join(&mut self, mut arrivals: Vec<Arrival>, kind: BlockKind) -> Vec<Arrival> {
        if arrivals.len() == 1 {
            return arrivals;
        }
        let attempts = [
            (Detail::Tested, MOST_COPIES_OF_AN_ARM),
            (Detail::Built, MOST_COPIES),
            (Detail::None, MOST_COPIES),
        ];
        let mut marks: Vec<Marks> = Vec::new();
        let is_few =
            attempts[usize::from(kind != BlockKind::NextArm)..].iter().any(|&(detail, most)| {
                marks =
                    arrivals.iter().map(|arrival| self.marks(&arrival.memory, detail)).collect();
                marks.iter().collect::<BTreeSet<_>>().len() <= most
            });
        while !is_few && marks.iter().any(|own| *own != marks[0]) {
            let common = marks.iter().fold(marks[0].clone(), |common, own| &common & own);
            arrivals = arrivals.into_iter().map(|arrival| self.blunt(arrival, &common)).collect();
            marks =
                arrivals.iter().map(|arrival| self.marks(&arrival.memory, Detail::None)).collect();
        }
        let mut groups: BTreeMap<Marks, Vec<Arrival>> = BTreeMap::new();
        for (marks, arrival) in marks.into_iter().zip(arrivals) {
            groups.entry(marks).or_default().push(arrival);
        }
        groups.into_values().map(|group| self.merge_paths(group)).collect()
    }

    pub(super) fn marks(&mut self, memory: &Memory, detail: Detail) -> Marks {
        let mut marks = Marks::new();
        for (&slot, value) in memory {
            self.add_marks(value, detail, &mut Vec::new(), &mut |path, mark| {
                _ = marks.insert((slot, path.to_vec(), mark))
            });
        }
        marks
    }

    fn add_marks(
        &mut self,
        value: &Value,
        detail: Detail,
        path: &mut Vec<usize>,
        add: &mut dyn FnMut(&[usize], Mark),
    ) {
        match value {
            Value::Leaf(Operand::Truth(truth))
                if matches!(detail, Detail::Built | Detail::Tested) =>
            {
                add(path, Mark::Truth(*truth))
            }
            Value::Ref(Some(place)) => add(path, Mark::Borrow((**place).clone())),
            Value::Data(data) => {
                let Some(inner) = self.detail_inside(value, detail) else { return };
                if detail != Detail::None && self.shapes.product(data.shape).is_none() {
                    add(path, Mark::Variant(data.variant));
                }
                for (position, field) in data.fields.iter().enumerate() {
                    path.extend([data.variant, position]);
                    self.add_marks(field, inner, path, add);
                    path.truncate(path.len() - 2);
                }
            }
            _ => {}
        }
    }

    /// The detail for the fields of a value that is kept apart, or `None` if it is taken as a whole.
    pub(super) fn detail_inside(&mut self, value: &Value, detail: Detail) -> Option<Detail> {
        let Value::Data(data) = value else { return None };
        let Shape::Data(kind, _) = self.shapes[data.shape] else { return None };
        if self.shapes.product(data.shape).is_some() {
            return Some(if (kind, detail) == (DataKind::State, Detail::OfIterators) {
                Detail::Built
            } else {
                detail
            });
        }
        let is_standard =
            matches!(kind, DataKind::Named(id) if self.shapes.view().data(id).is_standard());
        let is_marked = match detail {
            Detail::Tested => true,
            Detail::Built => is_standard && data.origin.is_none(),
            Detail::OfIterators | Detail::None => false,
        };
        (is_marked || !value.borrows().is_empty()).then_some(detail)
    }

    /// Gives up each borrow that is not among `kept`.
    fn blunt(&mut self, arrival: Arrival, kept: &Marks) -> Arrival {
        let marks = self.marks(&arrival.memory, Detail::None);
        self.resume(arrival);
        for (slot, _, mark) in marks.difference(kept) {
            if let Mark::Borrow(place) = mark {
                self.forget(place);
                self.memory.entry(*slot).and_modify(|value| value.cut_borrows(&|own| own == place));
            }
        }
        self.suspend()
    }

    fn merge_paths(&mut self, mut group: Vec<Arrival>) -> Arrival {
        if group.len() == 1 {
            return group.swap_remove(0);
        }
        let mut meeting = Meeting {
            ends: group.iter().map(|arrival| (arrival.at, Vec::new())).collect(),
            parameters: Vec::new(),
        };
        let mut memory = Memory::new();
        for slot in
            group.iter().flat_map(|arrival| arrival.memory.keys().copied()).collect::<BTreeSet<_>>()
        {
            // A slot that only some paths have set holds no borrow, since that would be a mark.
            let values = group
                .iter()
                .map(|arrival| arrival.memory.get(&slot).cloned())
                .collect::<Option<Vec<_>>>();
            if let Some(values) = values {
                let merged = self.merge_values(&mut meeting, &values, self.shape_of(slot));
                self.name(&merged, slot);
                memory.insert(slot, merged);
            }
        }
        let block = self.new_block();
        self.routine.blocks[block.at()].parameters = meeting.parameters;
        for (end, arguments) in meeting.ends {
            self.routine.blocks[end.at()].exit = Exit::Goto(block, arguments);
        }
        Arrival { at: block, memory }
    }

    fn merge_values(&mut self, meeting: &mut Meeting, values: &[Value], shape: ShapeId) -> Value {
        let (first, origin) = (&values[0], values[0].origin());
        if values.iter().all(|value| value == first) {
            return first.clone();
        }
        let variant =
            |value: &Value| if let Value::Data(data) = value { Some(data.variant) } else { None };
        let shared =
            variant(first).filter(|_| values.iter().all(|value| variant(value) == variant(first)));
        if let Some(origin) = origin.filter(|_| values.iter().all(|value| value.origin() == origin))
        {
            return Value::Leaf(Operand::Var(origin));
        }
        if let Some(variant) = shared.or_else(|| self.shapes.product(shape).map(|_| 0))
            && let Some(all) = self
                .on_each_path(meeting, values, |own, value| own.open(value, shape, variant))
                .into_iter()
                .collect::<Option<Vec<_>>>()
        {
            let shapes = self.shapes.fields(shape, variant).to_vec().into_iter().enumerate();
            let column = |position: usize| {
                all.iter().map(|data| data.fields[position].clone()).collect::<Vec<_>>()
            };
            return Value::data(
                shape,
                variant,
                shapes
                    .map(|(position, field)| self.merge_values(meeting, &column(position), field))
                    .collect(),
            );
        }
        if let Some(all) = self
            .on_each_path(meeting, values, Self::open_sequence)
            .into_iter()
            .collect::<Option<Vec<_>>>()
        {
            let length = self.parameter(
                meeting,
                all.iter().map(|sequence| sequence.length).collect(),
                ShapeId::NAT,
            );
            let list = self.shapes.list(shape);
            let items = all
                .iter()
                .map(|sequence| sequence.items)
                .collect::<Option<_>>()
                .map(|items| self.parameter(meeting, items, list));
            return Value::Sequence(Sequence { shape, length, items });
        }
        let operands = self.on_each_path(meeting, values, |own, value| own.close(value, shape));
        Value::Leaf(self.parameter(meeting, operands, shape))
    }

    fn on_each_path<T>(
        &mut self,
        meeting: &mut Meeting,
        values: &[Value],
        mut work: impl FnMut(&mut Self, &Value) -> T,
    ) -> Vec<T> {
        let on_path = |((end, _), value): (&mut (BlockId, _), &Value)| {
            self.at = *end;
            let result = work(self, value);
            *end = self.at;
            result
        };
        meeting.ends.iter_mut().zip(values).map(on_path).collect()
    }

    fn parameter(
        &mut self,
        meeting: &mut Meeting,
        operands: Vec<Operand>,
        shape: ShapeId,
    ) -> Operand {
        if operands.iter().all(|&operand| operand == operands[0]) {
            return operands[0];
        }
        meeting
            .ends
            .iter_mut()
            .zip(operands)
            .for_each(|((_, arguments), operand)| arguments.push(operand));
        let var = self.var(shape);
        meeting.parameters.push(var);
        Operand::Var(var)
    }
}

/// Paths that are being merged: where each ends and what it passes, and what they are passed as.
struct Meeting {
    ends: Vec<(BlockId, Vec<Operand>)>,
    parameters: Vec<Var>,
}
