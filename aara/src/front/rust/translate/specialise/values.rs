//! What is known of a value, and how it is taken apart, put together, and made to fit a shape.

use super::Specialiser;
use crate::front::rust::translate::flow::Place;
use crate::front::rust::translate::routine::{Exit, Op, Operand, Step, Test, Var};
use crate::front::rust::translate::shapes::{Shape, ShapeId};
use crate::ir::Comparison;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A scalar, or any value as RaML has it.
    Leaf(Operand),
    Data(Rc<Data>),
    Sequence(Sequence),
    /// A `&mut`. One that has been lost reads as unknown, and its lender is unknown already.
    Ref(Option<Rc<Place>>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Data {
    pub shape: ShapeId,
    pub variant: usize,
    pub fields: Vec<Value>,
    /// The variable that it was taken out of, until it changes.
    pub origin: Option<Var>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sequence {
    pub shape: ShapeId,
    pub length: Operand,
    /// A list, for a bag.
    pub items: Option<Operand>,
}

impl Value {
    pub const NOTHING: Self = Self::Leaf(Operand::Unit);

    pub fn data(shape: ShapeId, variant: usize, fields: Vec<Self>) -> Self {
        Self::Data(Rc::new(Data { shape, variant, fields, origin: None }))
    }

    /// The variable that holds all of it.
    pub fn origin(&self) -> Option<Var> {
        match self {
            Self::Leaf(operand) => operand.var(),
            Self::Data(data) => data.origin,
            _ => None,
        }
    }

    pub fn visit_borrows(&self, visit: &mut dyn FnMut(&Place)) {
        match self {
            Self::Ref(Some(place)) => visit(place),
            Self::Data(data) if data.origin.is_none() => {
                data.fields.iter().for_each(|field| field.visit_borrows(visit))
            }
            _ => {}
        }
    }

    pub fn borrows(&self) -> Vec<Place> {
        let mut all = Vec::new();
        self.visit_borrows(&mut |place| all.push(place.clone()));
        all
    }

    /// Marks as lost the borrows of the places that pass `test`.
    pub fn cut_borrows(&mut self, test: &dyn Fn(&Place) -> bool) {
        self.change_borrows(&|place| (!test(place)).then(|| place.clone()));
    }

    pub fn change_borrows(&mut self, new: &dyn Fn(&Place) -> Option<Place>) {
        let has_borrows = !self.borrows().is_empty();
        match self {
            Self::Ref(place) => *place = place.as_deref().and_then(new).map(Rc::new),
            Self::Data(data) if has_borrows => {
                Rc::make_mut(data).fields.iter_mut().for_each(|field| field.change_borrows(new))
            }
            _ => {}
        }
    }
}

impl Specialiser<'_, '_> {
    pub(super) fn unknown(&mut self, shape: ShapeId) -> Value {
        let mut any = |own: &mut Self, shape| {
            let var = own.var(shape);
            own.emit(Step::Let(vec![var], Op::Unknown, Vec::new()));
            own.limit(var);
            Operand::Var(var)
        };
        self.assemble(shape, &mut any, &mut |_, _| Value::Ref(None))
    }

    /// A value whose scalars and lists come from `leaf`, and whose borrows from `borrow`.
    pub(super) fn assemble(
        &mut self,
        shape: ShapeId,
        leaf: &mut dyn FnMut(&mut Self, ShapeId) -> Operand,
        borrow: &mut dyn FnMut(&mut Self, ShapeId) -> Value,
    ) -> Value {
        if let Some(fields) = self.shapes.product(shape) {
            return Value::data(
                shape,
                0,
                fields.into_iter().map(|field| self.assemble(field, leaf, borrow)).collect(),
            );
        }
        match self.shapes[shape] {
            Shape::Opaque => Value::NOTHING,
            Shape::Ref(target) => borrow(self, target),
            Shape::Fixed(length) => Value::Sequence(Sequence {
                shape,
                length: Operand::Number(length.into()),
                items: None,
            }),
            Shape::Length => {
                Value::Sequence(Sequence { shape, length: leaf(self, ShapeId::NAT), items: None })
            }
            Shape::Bag(_) => {
                let list = self.shapes.list(shape);
                Value::Sequence(Sequence {
                    shape,
                    length: leaf(self, ShapeId::NAT),
                    items: Some(leaf(self, list)),
                })
            }
            _ => Value::Leaf(leaf(self, shape)),
        }
    }

    /// What a variable of this shape holds, when nothing more is known.
    pub(super) fn held(&mut self, var: Var) -> Value {
        match self.shapes[self.shape_of_var(var)] {
            Shape::Opaque | Shape::Fixed(_) | Shape::Ref(_) => self.unknown(self.shape_of_var(var)),
            _ => Value::Leaf(Operand::Var(var)),
        }
    }

    /// The fields of one variant. `None` if the value is known to be another.
    pub(super) fn open(
        &mut self,
        value: &Value,
        shape: ShapeId,
        variant: usize,
    ) -> Option<Rc<Data>> {
        match value {
            Value::Data(data) if data.shape == shape => {
                (data.variant == variant).then(|| data.clone())
            }
            Value::Leaf(Operand::Var(var)) if self.shape_of_var(*var) == shape => {
                let vars = self.field_variables(shape, variant);
                self.emit(Step::Let(vars.clone(), Op::Unpack(variant), vec![Operand::Var(*var)]));
                Some(self.taken_out(*var, variant, &vars))
            }
            _ => {
                let fields = self
                    .shapes
                    .fields(shape, variant)
                    .to_vec()
                    .into_iter()
                    .map(|field| self.unknown(field))
                    .collect();
                Some(Rc::new(Data { shape, variant, fields, origin: None }))
            }
        }
    }

    pub(super) fn field_variables(&mut self, shape: ShapeId, variant: usize) -> Vec<Var> {
        self.shapes
            .fields(shape, variant)
            .to_vec()
            .into_iter()
            .map(|field| self.var(field))
            .collect()
    }

    pub(super) fn taken_out(&mut self, origin: Var, variant: usize, fields: &[Var]) -> Rc<Data> {
        let fields = fields.iter().map(|&field| self.held(field)).collect();
        Rc::new(Data { shape: self.shape_of_var(origin), variant, fields, origin: Some(origin) })
    }

    pub(super) fn open_sequence(&mut self, value: &Value) -> Option<Sequence> {
        let &Value::Leaf(whole @ Operand::Var(var)) = value else {
            return if let Value::Sequence(sequence) = value { Some(*sequence) } else { None };
        };
        let shape = self.shape_of_var(var);
        if matches!(self.shapes[shape], Shape::Bag(_)) && self.shapes.is_recursive(shape) {
            let list = self.shapes.list(shape);
            let (length, items) = (self.var(ShapeId::NAT), self.var(list));
            self.emit(Step::Let(vec![length, items], Op::Helper("measure"), vec![whole]));
            return Some(Sequence {
                shape,
                length: Operand::Var(length),
                items: Some(Operand::Var(items)),
            });
        }
        let (op, items) = match self.shapes[shape] {
            Shape::Length => (Op::Unpack(0), None),
            Shape::Bag(_) => (Op::Helper("count"), Some(whole)),
            _ => return None,
        };
        Some(Sequence { shape, length: self.compute(ShapeId::NAT, op, vec![whole]), items })
    }

    /// The value as one RaML value. Whatever it borrows must have been given up.
    pub(super) fn close(&mut self, value: &Value, shape: ShapeId) -> Operand {
        match (value, &self.shapes[shape]) {
            (_, Shape::Opaque | Shape::Fixed(_)) => Operand::Unit,
            (Value::Leaf(operand), _) => *operand,
            (Value::Data(data), _) => data.origin.map(Operand::Var).unwrap_or_else(|| {
                let shapes = self.shapes.fields(data.shape, data.variant).to_vec();
                let fields = data
                    .fields
                    .iter()
                    .zip(shapes)
                    .map(|(field, shape)| self.close(field, shape))
                    .collect();
                self.compute(shape, Op::Construct(data.variant), fields)
            }),
            (&Value::Sequence(Sequence { items: Some(items), .. }), _) => {
                let is_apart = items != Operand::Nil && self.shapes.is_recursive(shape);
                if is_apart { self.compute(shape, Op::Helper("graft"), vec![items]) } else { items }
            }
            (Value::Sequence(sequence), _) => {
                self.compute(shape, Op::Construct(0), vec![sequence.length])
            }
            (Value::Ref(_), _) => self.compute(shape, Op::Unknown, Vec::new()),
        }
    }

    /// The same value in another shape, as far as that has room for it. `None` if there is no such value.
    pub(super) fn fit(&mut self, value: Value, shape: ShapeId) -> Option<Value> {
        let own = match &value {
            Value::Leaf(Operand::Var(var)) => Some(self.shape_of_var(*var)),
            Value::Data(data) => Some(data.shape),
            Value::Sequence(sequence) => Some(sequence.shape),
            _ => None,
        };
        let fitted = match (&value, self.shapes[shape].clone()) {
            _ if own == Some(shape) => return Some(value),
            (Value::Ref(None), Shape::Ref(_)) | (Value::Leaf(Operand::Truth(_)), Shape::Bool) => {
                return Some(value);
            }
            (Value::Ref(Some(place)), Shape::Ref(target))
                if self.shape_at(place) == Some(target) =>
            {
                return Some(value);
            }
            (&Value::Leaf(Operand::Number(number)), Shape::Number { is_signed, .. }) => {
                return (is_signed || number >= 0).then_some(value);
            }
            (&Value::Leaf(number @ Operand::Var(var)), Shape::Number { is_signed, .. }) => {
                self.shapes.is_signed(self.shape_of_var(var)).map(|was_signed| {
                    Value::Leaf(if was_signed == is_signed {
                        number
                    } else {
                        self.compute(shape, Op::Convert, vec![number])
                    })
                })
            }
            (_, Shape::Length | Shape::Fixed(_) | Shape::Bag(_)) => {
                self.open_sequence(&value).map(|sequence| self.fit_sequence(sequence, shape))
            }
            (_, Shape::Data(kind, variants)) => {
                match (own.map(|own| (own, self.shapes[own].clone())), &value) {
                    (Some((_, Shape::Data(own_kind, _))), Value::Data(data))
                        if own_kind == kind =>
                    {
                        self.fit_fields(data, shape)
                    }
                    (Some((own, Shape::Data(own_kind, _))), _)
                        if own_kind == kind && variants.len() == 1 =>
                    {
                        let data = self.open(&value, own, 0)?;
                        self.fit_fields(&data, shape)
                    }
                    _ => None,
                }
            }
            _ => None,
        };
        Some(fitted.unwrap_or_else(|| {
            self.give_up(&value);
            self.unknown(shape)
        }))
    }

    fn fit_fields(&mut self, data: &Data, shape: ShapeId) -> Option<Value> {
        let shapes = Some(self.shapes.fields(shape, data.variant).to_vec())
            .filter(|all| all.len() == data.fields.len())?;
        let fields =
            data.fields.iter().zip(shapes).map(|(field, shape)| self.fit(field.clone(), shape));
        Some(Value::data(shape, data.variant, fields.collect::<Option<_>>()?))
    }

    fn fit_sequence(&mut self, sequence: Sequence, shape: ShapeId) -> Value {
        let list = self.shapes.list(shape);
        let items = match self.shapes[shape] {
            Shape::Fixed(_) => return self.unknown(shape),
            Shape::Bag(_) if sequence.length == Operand::Number(0) => Some(Operand::Nil),
            Shape::Bag(_) => Some(self.compute(list, Op::Unknown, Vec::new())),
            _ => None,
        };
        Value::Sequence(Sequence { shape, length: sequence.length, items })
    }

    /// States the range of a number of a small type.
    pub(super) fn limit(&mut self, var: Var) {
        if let Shape::Number { is_signed, most: Some(most) } = self.shapes[self.shape_of_var(var)] {
            self.assume(Operand::Var(var), Operand::Number(most));
            if is_signed {
                self.assume(Operand::Number(-most - 1), Operand::Var(var));
            }
        }
    }

    /// Goes on only if `a <= b`.
    pub(super) fn assume(&mut self, a: Operand, b: Operand) {
        let arms = [self.new_block(), self.new_block()];
        self.finish(Exit::If(Test::Compare(Comparison::LessOrEqual, a, b), arms));
        self.at = arms[0];
    }
}
