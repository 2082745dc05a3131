//! Operators and primitives. Arithmetic is the interpreter's, which lowering has no part in.

use super::{Datum, Evaluated, Evaluator, Stopped};
use crate::front::raml::typing::store::{Head, Type};
use crate::ir::{Metric, Operator, Primitive, Shape, TypeInfo};
use crate::run::interpret::{Value, operators, primitives};
use std::cmp::Ordering;

impl Evaluator<'_> {
    pub(super) fn operator(
        &mut self,
        operator: Operator,
        operands: &[Datum],
        ty: Type,
    ) -> Evaluated {
        let scalars = match operands {
            [Datum::Scalar(a)] => vec![a.clone()],
            [Datum::Scalar(a), Datum::Scalar(b)] => vec![a.clone(), b.clone()],
            // Structured values stand in the same relation as their order does to zero.
            _ => {
                let mut visited = 0;
                let order = order(&operands[0], &operands[1], &mut visited);
                self.steps(visited);
                vec![
                    Value::Float(order.map_or(f64::NAN, |order| (order as i8).into())),
                    Value::Float(0.0),
                ]
            }
        };
        let (shape, name) = (self.shape(ty), String::new());
        let result = TypeInfo {
            shape,
            name,
            constructors: Vec::new(),
            labels: Vec::new(),
            is_inline: false,
        };
        let value = operators::apply(operator, scalars.first(), scalars.get(1), &result)
            .or(Err(Stopped))?;
        Ok(match value.fields() {
            [] => Datum::Scalar(value),
            pair => Datum::Data(0, pair.iter().cloned().map(Datum::Scalar).collect()),
        })
    }

    /// As much of a type as an operation on scalars asks about.
    fn shape(&self, ty: Type) -> Shape {
        match self.typed.store.head(ty) {
            Some(Head::Float) => Shape::Float,
            Some(Head::Char) => Shape::Char,
            Some(Head::Text) => Shape::Text,
            Some(Head::Data(id)) => Shape::Data(id, Vec::new()),
            _ => Shape::Int,
        }
    }

    /// Each element of a new sequence is a step and a cell, and a reference is a cell.
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        operands: &[Datum],
        ty: Type,
    ) -> Evaluated {
        let is_on_text = self.shape(ty) == Shape::Text && primitive.builds_sequence()
            || matches!(operands, [Datum::Scalar(Value::Text(_)), ..])
                && primitive != Primitive::NewRef;
        let result = if is_on_text {
            on_text(primitive, operands)
        } else {
            self.on_cells(primitive, operands)
        };
        let result = result.ok_or(Stopped)?;
        let built = match &result {
            Datum::Cells(cells) if primitive.builds_sequence() => cells.borrow().len(),
            Datum::Scalar(Value::Text(text)) if primitive.builds_sequence() => text.len(),
            _ => 0,
        };
        self.steps(built);
        self.cost(Metric::Heap, built + usize::from(primitive == Primitive::NewRef));
        Ok(result)
    }

    fn on_cells(&self, primitive: Primitive, operands: &[Datum]) -> Option<Datum> {
        use Datum::Cells;
        let natural = |position: usize| usize::try_from(operands[position].whole()?).ok();
        Some(match (primitive, operands) {
            (Primitive::Length, [Cells(a)]) => Datum::Scalar(Value::Int(a.borrow().len() as i64)),
            (Primitive::Get, [Cells(a), _]) => a.borrow().get(natural(1)?)?.clone(),
            (Primitive::Read, [Cells(a)]) => a.borrow()[0].clone(),
            (Primitive::Set | Primitive::Write, [Cells(a), index @ .., value]) => {
                *a.borrow_mut().get_mut(if index.is_empty() { 0 } else { natural(1)? })? =
                    value.clone();
                Datum::unit()
            }
            (Primitive::Make, [_, value]) => {
                Datum::cells(vec![value.clone(); natural(0).filter(|&n| n as u64 <= self.fuel)?])
            }
            (Primitive::NewRef, _) => Datum::cells(operands.to_vec()),
            (Primitive::Append, [Cells(a), Cells(b)]) => {
                Datum::cells([&a.borrow()[..], &b.borrow()[..]].concat())
            }
            (Primitive::Sub, [Cells(a), ..]) => {
                Datum::cells(a.borrow().get(natural(1)?..)?.get(..natural(2)?)?.to_vec())
            }
            (Primitive::OfList, [list]) => Datum::cells(elements(list)),
            _ => return None,
        })
    }
}

fn on_text(primitive: Primitive, operands: &[Datum]) -> Option<Datum> {
    fn plain(datum: &Datum) -> Value {
        match datum {
            Datum::Scalar(value) => value.clone(),
            _ => Value::data(datum.constructor(), datum.fields().iter().map(plain).collect()),
        }
    }
    let operands: Vec<Value> = operands.iter().map(plain).collect();
    primitives::apply(primitive, &operands, &Shape::Text, u64::MAX).ok().map(Datum::Scalar)
}

fn elements(list: &Datum) -> Vec<Datum> {
    let cells = std::iter::successors(Some(list.fields()), |cell| Some(cell.get(1)?.fields()));
    cells.filter_map(|cell| cell.first().cloned()).collect()
}

/// Compares from left to right, and counts the pairs of nodes and scalars that it visits.
pub(super) fn order(a: &Datum, b: &Datum, visited: &mut usize) -> Option<Ordering> {
    *visited += 1;
    if let (Datum::Scalar(a), Datum::Scalar(b)) = (a, b) {
        return operators::order(a, b);
    }
    if a.constructor() != b.constructor() {
        return Some(a.constructor().cmp(&b.constructor()));
    }
    let (a, b) = (a.fields(), b.fields());
    let mut orders = a.iter().zip(&*b).map(|(a, b)| order(a, b, visited));
    orders.find(|order| *order != Some(Ordering::Equal)).unwrap_or(Some(Ordering::Equal))
}
