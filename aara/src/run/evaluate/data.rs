//! The evaluator's values. Unlike the interpreter's, they tell a `bool` from other constructors.

use crate::ir::{DataId, DefId, TypeId, Types};
use crate::run::interpret::Value;
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Clone)]
pub enum Datum {
    /// What is compared in one step.
    Scalar(Value),
    Data(usize, Rc<[Datum]>),
    /// A lambda, and what it captured.
    Closure(DefId, Rc<[Datum]>),
    /// An array, or a reference as an array of one.
    Cells(Rc<RefCell<Vec<Datum>>>),
}

impl Datum {
    /// Also `[]`.
    pub(super) fn unit() -> Self {
        Self::Data(0, Rc::new([]))
    }

    pub(super) fn cells(elements: Vec<Self>) -> Self {
        Self::Cells(Rc::new(RefCell::new(elements)))
    }

    /// `value` must hold no function.
    pub fn new(value: &Value, ty: TypeId, types: &Types) -> Self {
        match (value, types[ty].content()) {
            (Value::Array(cells), Some(content)) => Self::cells(
                cells.borrow().iter().map(|cell| Self::new(cell, content, types)).collect(),
            ),
            (Value::Tag(_) | Value::Data(_), _) if !types[ty].is(DataId::BOOL) => {
                let fields = value.fields().iter().zip(types.fields(ty, value.constructor()));
                let fields = fields.map(|(field, &ty)| Self::new(field, ty, types));
                Self::Data(value.constructor(), fields.collect())
            }
            _ => Self::Scalar(value.clone()),
        }
    }

    /// Whether the interpreter's `value` is the same, as far as `nodes` of them show. Functions
    /// cannot be told apart.
    pub fn agrees_with(&self, value: &Value, nodes: &mut usize) -> bool {
        let Some(left) = nodes.checked_sub(1) else { return true };
        *nodes = left;
        let mut all = |own: &[Self], theirs: &[Value]| {
            own.len() == theirs.len()
                && own.iter().zip(theirs).all(|(a, b)| a.agrees_with(b, nodes))
        };
        match (self, value) {
            // As text, so that NaN equals itself.
            (Self::Scalar(own), _) => format!("{own:?}") == format!("{value:?}"),
            (Self::Data(own, fields), _) => {
                *own == value.constructor() && all(fields, value.fields())
            }
            (Self::Cells(own), Value::Array(theirs)) => all(&own.borrow(), &theirs.borrow()),
            (Self::Cells(_), _) => false,
            (Self::Closure(..), _) => true,
        }
    }

    pub(super) fn whole(&self) -> Option<i128> {
        match self {
            Self::Scalar(Value::Int(n)) => Some((*n).into()),
            Self::Scalar(Value::Nat(n)) => Some((*n).into()),
            _ => None,
        }
    }

    pub(super) fn constructor(&self) -> usize {
        match self {
            Self::Scalar(value) => value.constructor(),
            Self::Data(constructor, _) => *constructor,
            Self::Closure(..) | Self::Cells(_) => 0,
        }
    }

    /// A `nat` has its predecessor for a field.
    pub(super) fn fields(&self) -> Rc<[Self]> {
        match self {
            Self::Data(_, fields) => fields.clone(),
            Self::Scalar(Value::Nat(n @ 1..)) => Rc::new([Self::Scalar(Value::Nat(n - 1))]),
            _ => Rc::new([]),
        }
    }
}
