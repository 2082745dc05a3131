//! What each instruction does to what is known.

use super::Specialiser;
use super::arithmetic::literal;
use super::values::{Sequence, Value};
use crate::front::rust::translate::flow::{Instruction, Place, Slot, Source};
use crate::front::rust::translate::routine::{Op, Operand, Step};
use crate::front::rust::translate::shapes::{DataKind, Shape, ShapeId};
use crate::ir::Operator;
use std::rc::Rc;

impl Specialiser<'_, '_> {
    pub(super) fn instruction(&mut self, instruction: &Instruction) -> Option<()> {
        match instruction {
            Instruction::Set(slot, source) => {
                let value = self.source(source, self.shape_of(*slot))?;
                let value = self.fit(value, self.shape_of(*slot))?;
                self.name(&value, *slot);
                self.memory.insert(*slot, value);
            }
            Instruction::Store(place, value) => {
                let value = self.get(*value);
                self.exchange(place, value)?;
            }
            Instruction::Put(place, element) => {
                let element = self.get(*element);
                self.give_up(&element);
                self.update_sequence(place, &mut |own, sequence| {
                    sequence.length = own.arithmetic(
                        Operator::Add,
                        sequence.length,
                        Operand::Number(1),
                        ShapeId::NAT,
                    )?;
                    own.add_item(sequence, element.clone())
                })?;
            }
            Instruction::Merge(place, others) => {
                let others = self.get(*others);
                self.update_sequence(place, &mut |own, sequence| {
                    own.merge(sequence, others.clone())
                })?;
            }
            Instruction::Forget(slot) => {
                let value = self.get(*slot);
                self.give_up(&value);
            }
            Instruction::ForgetElements(place) => {
                self.update_sequence(place, &mut |own, sequence| {
                    let list = own.shapes.list(sequence.shape);
                    sequence.items =
                        sequence.items.map(|_| own.compute(list, Op::Unknown, Vec::new()));
                    Some(())
                })?
            }
            Instruction::Redirect(from, to) => self.redirect(from, to)?,
            Instruction::Release(slot) => self.release(*slot),
            Instruction::Within(part, whole) => {
                let (part, whole) =
                    (self.number(*part, ShapeId::NAT)?, self.number(*whole, ShapeId::NAT)?);
                self.within(part, whole)?;
            }
            Instruction::Below(index, length) => {
                match (self.number(*index, ShapeId::NAT)?, self.number(*length, ShapeId::NAT)?) {
                    (Operand::Number(index), Operand::Number(length)) => {
                        (index < length).then_some(())?
                    }
                    (index, length) => self.emit(Step::Below(index, length)),
                }
            }
            Instruction::Tick(amount, site) => {
                let is_signed = self.shapes.is_signed(self.shape_of(*amount)) == Some(true);
                match self.number(*amount, if is_signed { ShapeId::INT } else { ShapeId::NAT })? {
                    Operand::Number(..=0) => {}
                    amount => self.emit(Step::Tick(amount, *site)),
                }
            }
            Instruction::Price(amount, site) => self.emit(Step::Price(amount.clone(), *site)),
        }
        Some(())
    }

    /// Lets the variables of a value be known by the name of the first Rust variable that holds it.
    pub(super) fn name(&mut self, value: &Value, slot: Slot) {
        if !self.slots[slot.at()].name.is_empty() {
            self.name_parts(value, &self.slots[slot.at()].name.clone());
        }
    }

    fn name_parts(&mut self, value: &Value, name: &str) {
        let mut give = |operand: Operand, suffix: &str| {
            if let Some(own) = operand
                .var()
                .map(|var| &mut self.routine.variables[var.at()].name)
                .filter(|own| own.is_empty())
            {
                *own = format!("{name}{suffix}");
            }
        };
        match value {
            Value::Leaf(operand) => give(*operand, ""),
            Value::Sequence(sequence) => {
                give(sequence.length, ".len()");
                give(sequence.items.unwrap_or(Operand::Nil), "");
            }
            Value::Data(data) => {
                let Shape::Data(DataKind::Named(id), _) = self.shapes[data.shape] else { return };
                let declared = self.shapes.view().data(id);
                for (position, field) in
                    data.fields.iter().enumerate().filter(|_| !declared.is_enum)
                {
                    self.name_parts(
                        field,
                        &format!("{name}.{}", declared.variants[0].field_name(position)),
                    );
                }
            }
            Value::Ref(Some(place))
                if place.path.is_empty() && self.slots[place.slot.at()].name.is_empty() =>
            {
                self.slots[place.slot.at()].name = name.to_owned();
                self.memory
                    .get(&place.slot)
                    .cloned()
                    .into_iter()
                    .for_each(|referent| self.name_parts(&referent, name));
            }
            Value::Ref(_) => {}
        }
    }

    fn redirect(&mut self, from: &Place, to: &Place) -> Option<()> {
        let (Some(from), to) = (self.resolve(from)?, self.resolve(to)?) else { return Some(()) };
        let moved = |place: &Place| match place
            .path
            .strip_prefix(&from.path[..])
            .filter(|_| place.slot == from.slot)
        {
            Some(further) => {
                to.clone().map(|to| Place { slot: to.slot, path: [&to.path[..], further].concat() })
            }
            None => Some(place.clone()),
        };
        self.memory.values_mut().for_each(|value| value.change_borrows(&moved));
        Some(())
    }

    fn release(&mut self, slot: Slot) {
        if let Some(old) = self.memory.remove(&slot)
            && self
                .memory
                .values()
                .any(|value| value.borrows().iter().any(|place| place.slot == slot))
        {
            self.give_up(&old);
            self.memory
                .values_mut()
                .for_each(|value| value.cut_borrows(&|place| place.slot == slot));
        }
    }

    fn source(&mut self, source: &Source, shape: ShapeId) -> Option<Value> {
        Some(match source {
            Source::Unknown => Value::NOTHING,
            Source::Number(number) => literal(*number)
                .filter(|_| *number >= 0 || self.shapes.is_signed(shape) == Some(true))
                .map_or(Value::NOTHING, Value::Leaf),
            Source::Truth(truth) => Value::Leaf(Operand::Truth(*truth)),
            Source::Copy(place) => self.read(place)?,
            Source::Borrow(place) => Value::Ref(self.resolve(place)?.map(Rc::new)),
            Source::Construct(variant, fields) => self.construct(shape, *variant, fields)?,
            Source::Arithmetic(operator, a, b) => {
                let is_shift = matches!(operator, Operator::ShiftLeft | Operator::ShiftRight);
                let (a, b) = (
                    self.number(*a, shape)?,
                    self.number(*b, if is_shift { ShapeId::INT } else { shape })?,
                );
                Value::Leaf(if is_shift {
                    self.shift(*operator, a, b, shape)?
                } else {
                    self.arithmetic(*operator, a, b, shape)?
                })
            }
            Source::Log(number) => Value::Leaf(match self.number(*number, ShapeId::NAT)? {
                Operand::Number(number) => {
                    Operand::Number((i128::BITS - number.leading_zeros()).into())
                }
                number => self.compute(ShapeId::NAT, Op::Helper("log"), vec![number]),
            }),
            Source::Call(callee, arguments, site) => self.call(*callee, arguments, *site)?,
            Source::Weigh(scale, place) => {
                let Some(direct) = self.resolve(place)? else { return Some(Value::NOTHING) };
                let value = self.read_direct(&direct)?;
                let whole = self.close(&value, self.shape_at(&direct)?);
                Value::Leaf(self.compute(ShapeId::NAT, Op::Weigh(*scale), vec![whole]))
            }
            Source::Exchange(place, value) => {
                let value = self.get(*value);
                self.exchange(place, value)?
            }
            Source::Empty => Value::Sequence(Sequence {
                shape: ShapeId::OPAQUE,
                length: Operand::Number(0),
                items: None,
            }),
            Source::Copies(element, count) => self.copies(*element, *count, shape)?,
            Source::Length(place) => {
                let value = self.read(place)?;
                self.open_sequence(&value)
                    .map_or(Value::NOTHING, |sequence| Value::Leaf(sequence.length))
            }
            Source::Pull(place) => self.remove(place, &mut |own, sequence| {
                sequence.length = own.arithmetic(
                    Operator::Subtract,
                    sequence.length,
                    Operand::Number(1),
                    ShapeId::NAT,
                )?;
                own.take_item(sequence)
            })?,
            Source::Pick(place) => {
                self.remove(place, &mut |own, sequence| own.take_item(sequence))?
            }
            Source::Detach(place, count) => {
                let count = self.number(*count, ShapeId::NAT)?;
                self.remove(place, &mut |own, sequence| {
                    sequence.length =
                        own.arithmetic(Operator::Subtract, sequence.length, count, ShapeId::NAT)?;
                    Some(own.divide(sequence, count))
                })?
            }
            Source::Part(place, count) => {
                let (value, count) = (self.read(place)?, self.number(*count, ShapeId::NAT)?);
                match self.open_sequence(&value) {
                    Some(whole) if whole.length == count => value,
                    Some(mut whole) => self.divide(&mut whole, count),
                    None => Value::Sequence(Sequence {
                        shape: ShapeId::OPAQUE,
                        length: count,
                        items: None,
                    }),
                }
            }
        })
    }

    fn construct(&mut self, shape: ShapeId, variant: usize, fields: &[Slot]) -> Option<Value> {
        let shapes = self.shapes.fields(shape, variant).to_vec();
        let values: Vec<Value> = fields.iter().map(|&field| self.get(field)).collect();
        if !matches!(self.shapes[shape], Shape::Data(..)) || shapes.len() != values.len() {
            values.iter().for_each(|value| self.give_up(value));
            return Some(Value::NOTHING);
        }
        let fields = values.into_iter().zip(shapes).map(|(value, shape)| self.fit(value, shape));
        Some(Value::data(shape, variant, fields.collect::<Option<_>>()?))
    }

    /// What `take` removes from the sequence in a place.
    fn remove(
        &mut self,
        place: &Place,
        take: &mut dyn FnMut(&mut Self, &mut Sequence) -> Option<Value>,
    ) -> Option<Value> {
        let mut taken = Value::NOTHING;
        self.update_sequence(place, &mut |own, sequence| {
            take(own, sequence).map(|value| taken = value)
        })?;
        Some(taken)
    }

    /// Moves some of the items to a new sequence of this length.
    fn divide(&mut self, sequence: &mut Sequence, length: Operand) -> Value {
        let Some(items) = sequence.items else {
            return Value::Sequence(Sequence { shape: ShapeId::OPAQUE, length, items: None });
        };
        let list = self.shapes.list(sequence.shape);
        let (some, rest) = (self.var(list), self.var(list));
        self.emit(Step::Let(vec![some, rest], Op::Helper("divide"), vec![items]));
        sequence.items = Some(Operand::Var(rest));
        Value::Sequence(Sequence { shape: sequence.shape, length, items: Some(Operand::Var(some)) })
    }

    fn merge(&mut self, sequence: &mut Sequence, others: Value) -> Option<()> {
        let others = self.fit(others, sequence.shape)?;
        let others = self.open_sequence(&others)?;
        sequence.length =
            self.arithmetic(Operator::Add, sequence.length, others.length, ShapeId::NAT)?;
        let list = self.shapes.list(sequence.shape);
        sequence.items = sequence.items.zip(others.items).map(|lists| match lists {
            (Operand::Nil, items) | (items, Operand::Nil) => items,
            (own, others) => self.compute(list, Op::Helper("merge"), vec![others, own]),
        });
        Some(())
    }

    fn copies(&mut self, element: Slot, count: Slot, shape: ShapeId) -> Option<Value> {
        let (value, length) = (self.get(element), self.number(count, ShapeId::NAT)?);
        self.give_up(&value);
        let Shape::Bag(element) = self.shapes[shape] else {
            return Some(Value::Sequence(Sequence { shape: ShapeId::OPAQUE, length, items: None }));
        };
        let value = self.fit(value, element)?;
        let (one, list) = (self.item(&value, element, shape), self.shapes.list(shape));
        Some(Value::Sequence(Sequence {
            shape,
            length,
            items: Some(self.compute(list, Op::Helper("copies"), vec![one, length])),
        }))
    }
}
