//! Where paths meet.
//!
//! Paths stay apart while they differ in a *mark*: a flag, a variant that was just built, or what a
//! `&mut` borrows. So the code after them is copied, up to a limit. Past that, marks are given up.

use super::values::{Sequence, Value};
use super::{Arrival, Memory, Specialiser};
use crate::front::rust::translate::flow::{BlockId, BlockKind, Place, Slot};
use crate::front::rust::translate::routine::{Exit, Operand, Var};
use crate::front::rust::translate::shapes::{DataKind, Shape, ShapeId};
use crate::front::rust::translate::sites::SiteId;
use std::collections::{BTreeMap, BTreeSet};

const MOST_COPIES: usize = 4;
const MOST_COPIES_OF_A_LOOP: usize = 6;
const MOST_COPIES_OF_AN_ARM: usize = 64;

/// Which flags and variants are marks.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    None,
    /// Those in the state of an iterator.
    OfIterators,
    /// Those that were built here.
    Built,
    /// Those too that a test has revealed.
    Tested,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Present,
    Truth(bool),
    Variant(usize),
    Borrow(Place),
}

/// Each mark with its slot, and the variants and fields that lead to it.
type Marks = BTreeSet<(Slot, Vec<usize>, Mark)>;

/// A copy of a loop. Each scalar and list in memory is a parameter of it.
pub struct Version {
    detail: Detail,
    marks: Marks,
    block: BlockId,
}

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

    fn marks(&mut self, memory: &Memory, detail: Detail) -> Marks {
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
    fn detail_inside(&mut self, value: &Value, detail: Detail) -> Option<Detail> {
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

/// Paths that are being merged: where each ends and what it passes, and what they are passed as.
struct Meeting {
    ends: Vec<(BlockId, Vec<Operand>)>,
    parameters: Vec<Var>,
}

/// Whether a `&mut` has gone on to a part of what it borrowed at first.
fn descends(first: &Marks, now: &Marks) -> bool {
    now.iter().any(|(slot, path, mark)| {
        first.iter().filter(|own| own.0 == *slot && own.1 == *path).any(|own| {
            matches!((&own.2, mark), (Mark::Borrow(outer), Mark::Borrow(inner)) if outer.overlaps(inner) && outer.path.len() < inner.path.len())
        })
    })
}
