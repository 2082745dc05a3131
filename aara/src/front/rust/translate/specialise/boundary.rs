//! Calls and returns. What is lent by `&mut` goes in with the arguments, and comes back after the result.

use super::values::Value;
use super::{Convention, Specialiser};
use crate::front::rust::translate::flow::{InstanceId, Place, Slot};
use crate::front::rust::translate::routine::{Exit, Op, Operand, Step, Var};
use crate::front::rust::translate::shapes::{Shape, ShapeId};
use crate::front::rust::translate::sites::SiteId;
use std::rc::Rc;

/// What a `&mut` among the arguments borrows. Loans are listed from the inside out.
#[derive(Clone)]
pub struct Loan {
    pub place: Option<Place>,
    shape: ShapeId,
    /// The borrows that were inside it.
    inner: Vec<Value>,
}

/// The shapes of a function's parameters and of its result.
pub struct Interface {
    pub parameters: Vec<ShapeId>,
    pub result: ShapeId,
}

impl Specialiser<'_, '_> {
    pub(super) fn receive_arguments(&mut self) {
        for &slot in &self.flow.parameters {
            let value = match self.convention {
                Convention::Apart => self.receive(self.shape_of(slot)),
                Convention::Whole => {
                    let var = self.take_parameter(self.shape_of(slot));
                    self.adopt(var, self.shape_of(slot))
                }
            };
            self.memory.insert(slot, value);
        }
    }

    fn take_parameter(&mut self, shape: ShapeId) -> Var {
        let var = self.var(self.at_rest(shape));
        self.routine.blocks[0].parameters.push(var);
        self.limit(var);
        var
    }

    /// In RaML, a `&mut` has the type of what it borrows.
    fn at_rest(&self, shape: ShapeId) -> ShapeId {
        if let Shape::Ref(target) = self.shapes[shape] { self.at_rest(target) } else { shape }
    }

    fn receive(&mut self, shape: ShapeId) -> Value {
        self.assemble(
            shape,
            &mut |own, shape| Operand::Var(own.take_parameter(shape)),
            &mut |own, target| {
                let value = own.receive(target);
                let inner = own.take_apart(&value, target, &mut Vec::new());
                let place = Place::from(own.cell(target, value));
                own.loans.push(Loan { place: Some(place.clone()), shape: target, inner });
                Value::Ref(Some(Rc::new(place)))
            },
        )
    }

    /// A whole argument, with a cell for what each `&mut` in it borrows.
    fn adopt(&mut self, var: Var, shape: ShapeId) -> Value {
        if let Shape::Ref(target) = self.shapes[shape] {
            let value = self.adopt(var, target);
            return Value::Ref(Some(Rc::new(self.cell(target, value).into())));
        }
        let Some(shapes) = self.shapes.product(shape) else {
            let held = self.held(var);
            return self.open_sequence(&held).map_or(held, Value::Sequence);
        };
        let vars: Vec<Var> = shapes.iter().map(|&field| self.var(self.at_rest(field))).collect();
        self.emit(Step::Let(vars.clone(), Op::Unpack(0), vec![Operand::Var(var)]));
        Value::data(
            shape,
            0,
            vars.into_iter().zip(shapes).map(|(var, field)| self.adopt(var, field)).collect(),
        )
    }

    /// Lists a value's scalars and lists as [`Self::assemble`] takes them, and gives the borrows between them.
    fn take_apart(
        &mut self,
        value: &Value,
        shape: ShapeId,
        leaves: &mut Vec<(Operand, ShapeId)>,
    ) -> Vec<Value> {
        let mut borrows = Vec::new();
        self.walk(value, shape, leaves, &mut |_, borrow, _, _| borrows.push(borrow.clone()));
        borrows
    }

    fn walk(
        &mut self,
        value: &Value,
        shape: ShapeId,
        leaves: &mut Leaves,
        borrow: &mut Visit<'_, Self>,
    ) {
        if let Some(shapes) = self.shapes.product(shape) {
            let fields =
                self.open(value, shape, 0).map(|data| data.fields.clone()).unwrap_or_default();
            return fields
                .iter()
                .zip(shapes)
                .for_each(|(field, shape)| self.walk(field, shape, leaves, borrow));
        }
        match (self.shapes[shape].clone(), self.open_sequence(value)) {
            (Shape::Opaque | Shape::Fixed(_), _) => {}
            (Shape::Ref(target), _) => borrow(self, value, target, leaves),
            (_, Some(sequence)) => leaves.extend(
                [(sequence.length, ShapeId::NAT)]
                    .into_iter()
                    .chain(sequence.items.map(|items| (items, self.shapes.list(shape)))),
            ),
            _ => leaves.push((self.close(value, shape), shape)),
        }
    }

    /// Gives up the borrows that cannot cross a call: those inside an enum or a tree.
    fn give_up_hidden(&mut self, value: &Value, shape: ShapeId) -> Option<()> {
        match (value, self.shapes.product(shape), self.shapes[shape].clone()) {
            (Value::Data(data), Some(shapes), _) => data
                .fields
                .iter()
                .zip(shapes)
                .try_for_each(|(field, shape)| self.give_up_hidden(field, shape))?,
            // An element holds no borrow.
            (Value::Ref(Some(place)), _, Shape::Ref(target)) if !place.is_in_bag() => {
                let referent = self.read_direct(place)?;
                self.give_up_hidden(&referent, target)?;
            }
            (Value::Ref(_), ..) => {}
            _ => self.give_up(value),
        }
        Some(())
    }

    pub(super) fn give_results(&mut self) -> Option<()> {
        let (mut leaves, loans) = (Leaves::new(), self.loans.clone());
        if self.convention == Convention::Apart {
            let result = self.get(self.flow.result);
            self.give_up(&result);
            for loan in &loans {
                let referent = self.read(loan.place.as_ref()?)?;
                self.give_up_hidden(&referent, loan.shape)?;
            }
            self.take_apart(&result, self.shape_of(self.flow.result), &mut leaves);
        }
        for loan in loans {
            let referent = self.read(&loan.place?)?;
            self.repoints |= self.take_apart(&referent, loan.shape, &mut leaves) != loan.inner;
        }
        self.finish(Exit::Return(leaves));
        Some(())
    }

    pub(super) fn call(
        &mut self,
        callee: InstanceId,
        arguments: &[Slot],
        site: SiteId,
    ) -> Option<Value> {
        let interface = &self.interfaces[callee.at()];
        let mut values = Vec::new();
        for (&argument, &shape) in arguments.iter().zip(&interface.parameters) {
            let value = self.get(argument);
            let value = self.fit(value, shape)?;
            self.give_up_hidden(&value, shape)?;
            values.push(value);
        }
        let lifted = self.lift_arguments(&mut values)?;
        let (mut leaves, mut loans) = (Leaves::new(), Vec::new());
        for (value, &shape) in values.iter().zip(&interface.parameters) {
            self.send(value, shape, &mut leaves, &mut loans);
        }
        let mut results = Vec::new();
        let mut next = |own: &mut Self, shape| {
            results.push(own.var(shape));
            Operand::Var(results[results.len() - 1])
        };
        let result = self.assemble(interface.result, &mut next, &mut |_, _| Value::Ref(None));
        let mut returned = Vec::new();
        for loan in &loans {
            let mut inner = loan.inner.iter().cloned();
            returned.push(self.assemble(loan.shape, &mut next, &mut |_, _| {
                inner.next().unwrap_or(Value::Ref(None))
            }));
        }
        self.emit(Step::Let(
            results,
            Op::Call(callee, site),
            leaves.into_iter().map(|(leaf, _)| leaf).collect(),
        ));
        self.take_back(&loans, returned)?;
        lifted.into_iter().try_for_each(|lifted| self.put_back(lifted))?;
        Some(result)
    }

    /// Takes out of its bag each element that is lent, so that it is the same one that comes back.
    fn lift_arguments(&mut self, values: &mut [Value]) -> Option<Vec<super::memory::Lifted>> {
        let (borrowed, mut all): (Vec<Place>, _) =
            (values.iter().flat_map(Value::borrows).collect(), Vec::new());
        for value in values {
            if let Value::Ref(Some(place)) = value
                && place.is_in_bag()
                && borrowed.iter().filter(|other| other.slot == place.slot).count() == 1
            {
                let (apart, lifted) = self.lift(place)?;
                *place = Rc::new(apart);
                all.push(lifted);
            }
        }
        Some(all)
    }

    fn send(&mut self, value: &Value, shape: ShapeId, leaves: &mut Leaves, loans: &mut Vec<Loan>) {
        self.walk(value, shape, leaves, &mut |own, borrow, target, leaves| {
            let place =
                if let Value::Ref(Some(place)) = borrow { Some((**place).clone()) } else { None };
            let referent = place
                .as_ref()
                .and_then(|place| own.read_direct(place))
                .unwrap_or_else(|| own.unknown(target));
            own.send(&referent, target, leaves, loans);
            let inner = own.take_apart(&referent, target, &mut Vec::new());
            loans.push(Loan { place, shape: target, inner });
        });
    }

    /// A closure holds all of a variable of which it may use only a field, so two loans can overlap.
    fn take_back(&mut self, loans: &[Loan], values: Vec<Value>) -> Option<()> {
        let places: Vec<&Place> = loans.iter().filter_map(|loan| loan.place.as_ref()).collect();
        for (loan, value) in loans.iter().zip(values) {
            let Some(place) = &loan.place else { continue };
            let is_shared = !place.is_in_bag()
                && places.iter().filter(|other| other.overlaps(place)).count() > 1;
            if is_shared {
                self.forget(place);
            } else {
                self.exchange(place, value)?;
            }
        }
        Some(())
    }
}

type Leaves = Vec<(Operand, ShapeId)>;

/// What is done with a `&mut`, given the shape of what it borrows.
type Visit<'v, S> = dyn FnMut(&mut S, &Value, ShapeId, &mut Leaves) + 'v;
