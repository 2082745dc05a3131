//! Reading and changing places.
//!
//! An element of a bag is any one of them. To change it, it is taken out and then put back.

use super::Specialiser;
use super::values::{Data, Sequence, Value};
use crate::front::rust::translate::flow::{Place, Projection, Slot};
use crate::front::rust::translate::routine::{Op, Operand, Step, Var};
use crate::front::rust::translate::shapes::{Shape, ShapeId};
use std::rc::Rc;

/// The elements that have been taken out to reach a place, outermost first: each bag, and the cell.
pub type Lifted = Vec<(Place, Slot)>;

impl Specialiser<'_, '_> {
    /// The same place without a `Deref`, or `Some(None)` if nothing is kept of what is there.
    pub(super) fn resolve(&mut self, place: &Place) -> Option<Option<Place>> {
        let mut direct = Place::from(place.slot);
        for &projection in &place.path {
            if projection != Projection::Deref {
                direct.path.push(projection);
                continue;
            }
            match self.shape_at(&direct).map(|_| self.read_direct(&direct)) {
                Some(None) => return None,
                Some(Some(Value::Ref(Some(target)))) => direct = (*target).clone(),
                _ => return Some(None),
            }
        }
        Some(self.shape_at(&direct).map(|_| direct))
    }

    pub(super) fn shape_at(&self, direct: &Place) -> Option<ShapeId> {
        direct.path.iter().try_fold(self.shape_of(direct.slot), |shape, projection| {
            match (*projection, &self.shapes[shape]) {
                (Projection::Field(variant, field), _) => {
                    self.shapes.fields(shape, variant).get(field).copied()
                }
                (Projection::Element, Shape::Bag(element)) => Some(*element),
                _ => None,
            }
        })
    }

    pub(super) fn get(&mut self, slot: Slot) -> Value {
        self.memory.get(&slot).cloned().unwrap_or_else(|| self.unknown(self.shape_of(slot)))
    }

    /// `Value::NOTHING` if nothing is kept of it, and `None` if no run gets here.
    pub(super) fn read(&mut self, place: &Place) -> Option<Value> {
        match self.resolve(place)? {
            Some(direct) => self.read_direct(&direct),
            None => Some(Value::NOTHING),
        }
    }

    /// What is learned on the way is kept, so that the next read gives the same variables.
    pub(super) fn read_direct(&mut self, place: &Place) -> Option<Value> {
        let Some(at) = place.path.iter().position(|&step| step == Projection::Element) else {
            return self.rewrite(place, false, &mut |own, value| Some(own.expanded(value)));
        };
        let bag = Place { slot: place.slot, path: place.path[..at].to_vec() };
        let (sequence, element) =
            (self.sequence_at(&bag)?, self.shape_at(&bag.then(Projection::Element))?);
        let item = self.shapes.item(sequence.shape);
        let one = self.compute(item, Op::Helper("one"), vec![sequence.items?]);
        let held = self.element_in(one.var()?, element)?;
        let cell = self.cell(element, held);
        self.read_direct(&Place { slot: cell, path: place.path[at + 1..].to_vec() })
    }

    fn expanded(&mut self, value: &Value) -> Value {
        self.open_sequence(value).map_or_else(|| value.clone(), Value::Sequence)
    }

    fn sequence_at(&mut self, direct: &Place) -> Option<Sequence> {
        let value = self.read_direct(direct)?;
        self.open_sequence(&value)
    }

    /// Replaces what is in a place that is not in a bag, and gives the new value.
    pub(super) fn rewrite(
        &mut self,
        place: &Place,
        is_change: bool,
        new: &mut dyn FnMut(&mut Self, &Value) -> Option<Value>,
    ) -> Option<Value> {
        let (mut value, mut shape, mut around) =
            (self.get(place.slot), self.shape_of(place.slot), Vec::new());
        for projection in &place.path {
            let Projection::Field(variant, field) = *projection else { return None };
            let data = self.open(&value, shape, variant)?;
            (value, shape) =
                (data.fields[field].clone(), self.shapes.fields(shape, variant)[field]);
            around.push((data, field));
        }
        let result = new(self, &value)?;
        let whole = around.into_iter().rfold(result.clone(), |inner, (mut data, field)| {
            if is_change || data.fields[field] != inner {
                let Data { fields, origin, .. } = Rc::make_mut(&mut data);
                (fields[field], *origin) = (inner, origin.filter(|_| !is_change));
            }
            Value::Data(data)
        });
        self.memory.insert(place.slot, whole);
        Some(result)
    }

    /// Takes out the elements that a place lies in, and gives where it is then.
    pub(super) fn lift(&mut self, direct: &Place) -> Option<(Place, Lifted)> {
        let (mut place, mut lifted) = (Place::from(direct.slot), Lifted::new());
        for &projection in &direct.path {
            if projection != Projection::Element {
                place.path.push(projection);
                continue;
            }
            let mut element = None;
            self.change_sequence(&place, &mut |own, sequence| {
                element = Some(own.take_item(sequence)?);
                Some(())
            })?;
            let cell = self.cell(self.shape_at(&place.clone().then(projection))?, element?);
            lifted.push((std::mem::replace(&mut place, cell.into()), cell));
        }
        Some((place, lifted))
    }

    pub(super) fn put_back(&mut self, lifted: Lifted) -> Option<()> {
        for (bag, cell) in lifted.into_iter().rev() {
            let element = self.get(cell);
            self.give_up(&element);
            self.change_sequence(&bag, &mut |own, sequence| {
                own.add_item(sequence, element.clone())
            })?;
        }
        Some(())
    }

    fn change_sequence(
        &mut self,
        place: &Place,
        change: &mut dyn FnMut(&mut Self, &mut Sequence) -> Option<()>,
    ) -> Option<()> {
        let changed = self.rewrite(place, true, &mut |own, value| {
            let mut sequence = own.open_sequence(value)?;
            change(own, &mut sequence)?;
            Some(Value::Sequence(sequence))
        });
        changed.map(drop)
    }

    /// Removes an item, and leaves the length as it is.
    pub(super) fn take_item(&mut self, sequence: &mut Sequence) -> Option<Value> {
        let (Shape::Bag(element), Some(items)) =
            (self.shapes[sequence.shape].clone(), sequence.items)
        else {
            return Some(Value::NOTHING);
        };
        let (item, list) = (self.shapes.item(sequence.shape), self.shapes.list(sequence.shape));
        let (one, rest) = (self.var(item), self.var(list));
        self.emit(Step::Let(vec![one, rest], Op::Helper("pull"), vec![items]));
        sequence.items = Some(Operand::Var(rest));
        self.element_in(one, element)
    }

    /// The element that an item of a bag's list is or holds.
    fn element_in(&mut self, item: Var, element: ShapeId) -> Option<Value> {
        let (value, shape) = (self.held(item), self.shape_of_var(item));
        if shape == element {
            Some(value)
        } else {
            Some(self.open(&value, shape, 0)?.fields[0].clone())
        }
    }

    /// An element as an item of the list of a bag of this shape.
    pub(super) fn item(&mut self, value: &Value, element: ShapeId, bag: ShapeId) -> Operand {
        let (whole, item) = (self.close(value, element), self.shapes.item(bag));
        if item == element {
            whole
        } else {
            self.compute(item, Op::Construct(0), vec![whole, Operand::Unit])
        }
    }

    /// Adds an item, and leaves the length as it is. Whatever it borrows must have been given up.
    pub(super) fn add_item(&mut self, sequence: &mut Sequence, value: Value) -> Option<()> {
        if let (Shape::Bag(element), Some(items)) =
            (self.shapes[sequence.shape].clone(), sequence.items)
        {
            let value = self.fit(value, element)?;
            let (head, list) =
                (self.item(&value, element, sequence.shape), self.shapes.list(sequence.shape));
            sequence.items = Some(self.compute(list, Op::Cons, vec![head, items]));
        }
        Some(())
    }

    /// Changes the sequence in a place. `change` is not run if nothing is kept of it.
    pub(super) fn update_sequence(
        &mut self,
        place: &Place,
        change: &mut dyn FnMut(&mut Self, &mut Sequence) -> Option<()>,
    ) -> Option<()> {
        let is_sequence = |own: &Self, direct: &Place| {
            own.shape_at(direct)
                .is_some_and(|shape| matches!(own.shapes[shape], Shape::Length | Shape::Bag(_)))
        };
        let Some(direct) = self.resolve(place)?.filter(|direct| is_sequence(self, direct)) else {
            return Some(());
        };
        let (place, lifted) = self.lift(&direct)?;
        self.change_sequence(&place, change)?;
        self.put_back(lifted)
    }

    /// Stores a value, and gives what was there.
    pub(super) fn exchange(&mut self, place: &Place, value: Value) -> Option<Value> {
        let kept = self.resolve(place)?.and_then(|direct| Some((self.shape_at(&direct)?, direct)));
        let Some((shape, direct)) = kept.filter(|(shape, _)| *shape != ShapeId::OPAQUE) else {
            self.give_up(&value);
            return Some(Value::NOTHING);
        };
        let (mut value, (place, lifted)) = (self.fit(value, shape)?, self.lift(&direct)?);
        self.rewrite(&place, true, &mut |_, old| Some(std::mem::replace(&mut value, old.clone())))?;
        self.put_back(lifted)?;
        Some(value)
    }

    /// Makes unknown all that a value borrows, as the borrows are about to be lost.
    pub(super) fn give_up(&mut self, value: &Value) {
        for place in value.borrows() {
            self.forget(&place);
        }
    }

    pub(super) fn forget(&mut self, place: &Place) {
        // The way to it may be a variant that is gone, if the borrow has ended unseen.
        let Some(shape) = self.shape_at(place).filter(|_| self.is_there(place)) else { return };
        let unknown = self.unknown(shape);
        if let Some(old) = self.exchange(place, unknown) {
            self.give_up(&old);
        }
    }

    pub(super) fn is_there(&self, place: &Place) -> bool {
        let mut value = self.memory.get(&place.slot);
        for projection in &place.path {
            value = match (value, *projection) {
                (Some(Value::Data(data)), Projection::Field(variant, _))
                    if data.variant != variant =>
                {
                    return false;
                }
                (Some(Value::Data(data)), Projection::Field(_, field)) => data.fields.get(field),
                _ => return true,
            };
        }
        true
    }
}
