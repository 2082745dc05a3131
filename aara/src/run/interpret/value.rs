//! Run-time values. They do not know their types.

use crate::ir::Constant;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub enum Value {
    Int(i64),
    Nat(u64),
    Float(f64),
    Char(char),
    Text(Rc<str>),
    /// A constructor, by position, without fields.
    Tag(usize),
    Data(Rc<Node>),
}

#[derive(Debug)]
pub struct Node {
    constructor: usize,
    fields: Vec<Value>,
}

impl Value {
    pub const UNIT: Self = Self::Tag(0);

    pub fn data(constructor: usize, fields: Vec<Self>) -> Self {
        if fields.is_empty() {
            Self::Tag(constructor)
        } else {
            Self::Data(Rc::new(Node { constructor, fields }))
        }
    }

    pub fn constructor(&self) -> usize {
        match self {
            Self::Tag(constructor) => *constructor,
            Self::Data(node) => node.constructor,
            Self::Nat(n) => usize::from(*n > 0),
            _ => 0,
        }
    }

    pub fn fields(&self) -> &[Self] {
        if let Self::Data(node) = self { &node.fields } else { &[] }
    }
}

impl From<&Constant> for Value {
    fn from(constant: &Constant) -> Self {
        match constant {
            Constant::Int(value) => Self::Int(*value),
            Constant::Nat(value) => Self::Nat(*value),
            Constant::Float(value) => Self::Float(*value),
            Constant::Char(value) => Self::Char(*value),
            Constant::Text(value) => Self::Text(value.as_str().into()),
        }
    }
}

/// Frees deep values without recursion.
impl Drop for Node {
    fn drop(&mut self) {
        while let Some(field) = self.fields.pop() {
            if let Value::Data(node) = field
                && let Some(mut node) = Rc::into_inner(node)
            {
                self.fields.append(&mut node.fields);
            }
        }
    }
}
