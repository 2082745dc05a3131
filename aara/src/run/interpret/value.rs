//! Run-time values. They do not know their types.

use crate::ir::Constant;
use std::cell::{Ref, RefCell};
use std::collections::BTreeMap;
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
    /// An array, or a reference as an array of one.
    Array(Rc<Cells>),
}

#[derive(Debug)]
pub struct Cells(RefCell<Vec<Value>>);

impl Cells {
    pub fn borrow(&self) -> Ref<'_, Vec<Value>> {
        self.0.borrow()
    }

    pub fn set(&self, index: usize, value: Value) {
        self.0.borrow_mut()[index] = value;
    }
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

    pub fn array(elements: Vec<Self>) -> Self {
        Self::Array(Rc::new(Cells(RefCell::new(elements))))
    }

    /// The length of an array, or of a string in bytes.
    pub fn length(&self) -> Option<usize> {
        match self {
            Self::Array(cells) => Some(cells.borrow().len()),
            Self::Text(text) => Some(text.len()),
            _ => None,
        }
    }

    /// The elements of a list.
    pub fn elements(&self) -> impl Iterator<Item = &Self> {
        let cells = std::iter::successors(Some(self), |cell| cell.fields().get(1));
        cells.filter_map(|cell| cell.fields().first())
    }

    /// A copy that a run on the original cannot change. Parts that were shared are shared in it.
    pub fn deep_copy(&self) -> Self {
        let mut copies: BTreeMap<*const (), Self> = BTreeMap::new();
        let copy_of = |value: &Self, copies: &BTreeMap<_, Self>| match value.address() {
            Some(address) => copies.get(&address).cloned(),
            None => Some(value.clone()),
        };
        // Arrays are filled last, since only they can close a cycle.
        let (mut pending, mut arrays) = (vec![self.clone()], Vec::new());
        while let Some(value) = pending.pop() {
            let Some(address) = value.address().filter(|at| !copies.contains_key(at)) else {
                continue;
            };
            if let Self::Array(cells) = &value {
                let copy = Rc::new(Cells(cells.0.clone()));
                pending.extend(cells.borrow().iter().cloned());
                copies.insert(address, Self::Array(copy.clone()));
                arrays.push(copy);
            } else if let Some(fields) =
                value.fields().iter().map(|f| copy_of(f, &copies)).collect()
            {
                copies.insert(address, Self::data(value.constructor(), fields));
            } else {
                pending.push(value.clone());
                pending.extend_from_slice(value.fields());
            }
        }
        let copied = |value: &Self| copy_of(value, &copies).expect("every part has been copied");
        for cells in arrays {
            cells.0.borrow_mut().iter_mut().for_each(|element| *element = copied(element));
        }
        copied(self)
    }

    fn address(&self) -> Option<*const ()> {
        match self {
            Self::Data(node) => Some(Rc::as_ptr(node).cast()),
            Self::Array(cells) => Some(Rc::as_ptr(cells).cast()),
            _ => None,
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

impl Drop for Node {
    fn drop(&mut self) {
        free(&mut self.fields);
    }
}

impl Drop for Cells {
    fn drop(&mut self) {
        free(self.0.get_mut());
    }
}

/// Frees deep values without recursion.
fn free(values: &mut Vec<Value>) {
    while let Some(value) = values.pop() {
        match value {
            Value::Data(node) => {
                if let Some(mut node) = Rc::into_inner(node) {
                    values.append(&mut node.fields);
                }
            }
            Value::Array(cells) => {
                if let Some(mut cells) = Rc::into_inner(cells) {
                    values.append(cells.0.get_mut());
                }
            }
            _ => {}
        }
    }
}
