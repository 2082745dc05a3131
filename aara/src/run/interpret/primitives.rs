//! Arrays, strings and references. They fail where, and with the words that, generated code does.

use super::{Cause, Value};
use crate::ir::{Primitive, Shape};
use std::ops::Range;
use std::rc::Rc;

const INDEX: &str = "index out of bounds";
const RANGE: &str = "range out of bounds";
const NEGATIVE: &str = "a length cannot be negative";
const NOT_UTF8: &str = "a string must be valid UTF-8";

/// `room` is how many elements a new sequence may have.
pub fn apply(
    primitive: Primitive,
    operands: &[Value],
    result: &Shape,
    room: u64,
) -> Result<Value, Cause> {
    use Value::{Array, Int, Text};
    let fits = |length: usize| if length as u64 > room { Err(Cause::OutOfSteps) } else { Ok(()) };
    Ok(match (primitive, operands) {
        (Primitive::Unknown, _) => return Err(failure("`Raml.unknown` has no value to run with")),
        (Primitive::Length, [Array(cells)]) => Int(cells.borrow().len() as i64),
        (Primitive::Length, [Text(text)]) => Int(text.len() as i64),
        (Primitive::Get, [Array(cells), Int(at)]) => {
            let cells = cells.borrow();
            cells[index(*at, cells.len())?].clone()
        }
        (Primitive::Get, [Text(text), Int(at)]) => {
            Value::Char(text.as_bytes()[index(*at, text.len())?].into())
        }
        (Primitive::Set, [Array(cells), Int(at), value]) => {
            let at = index(*at, cells.borrow().len())?;
            cells.set(at, value.clone());
            Value::UNIT
        }
        (Primitive::Make, [Int(length), value]) => {
            let length = usize::try_from(*length).map_err(|_| failure(NEGATIVE))?;
            fits(length)?;
            Value::array(vec![value.clone(); length])
        }
        (Primitive::Append, [Array(a), Array(b)]) => {
            Value::array([&a.borrow()[..], &b.borrow()[..]].concat())
        }
        (Primitive::Append, [Text(a), Text(b)]) => Text([&**a, &**b].concat().into()),
        (Primitive::Sub, [Array(cells), Int(start), Int(length)]) => {
            let cells = cells.borrow();
            Value::array(cells[range(*start, *length, cells.len())?].to_vec())
        }
        (Primitive::Sub, [Text(text), Int(start), Int(length)]) => {
            let part = text.get(range(*start, *length, text.len())?);
            Text(part.ok_or_else(|| failure(NOT_UTF8))?.into())
        }
        (Primitive::OfList, [list]) if *result == Shape::Text => {
            Text(text_of(list).ok_or_else(|| failure(NOT_UTF8))?.into())
        }
        (Primitive::OfList, [list]) => Value::array(list.elements().cloned().collect()),
        (Primitive::NewRef, [value]) => Value::array(vec![value.clone()]),
        (Primitive::Read, [Array(cell)]) => cell.borrow()[0].clone(),
        (Primitive::Write, [Array(cell), value]) => {
            cell.set(0, value.clone());
            Value::UNIT
        }
        (Primitive::Same, [Array(a), Array(b)]) => Value::Tag(Rc::ptr_eq(a, b).into()),
        _ => unreachable!("type checking admits no such operation"),
    })
}

fn failure(why: &str) -> Cause {
    Cause::Program(why.to_owned())
}

fn index(at: i64, length: usize) -> Result<usize, Cause> {
    usize::try_from(at).ok().filter(|&at| at < length).ok_or_else(|| failure(INDEX))
}

fn range(start: i64, length: i64, whole: usize) -> Result<Range<usize>, Cause> {
    match (usize::try_from(start), usize::try_from(length)) {
        (Ok(start), Ok(length)) if start.saturating_add(length) <= whole => {
            Ok(start..start + length)
        }
        _ => Err(failure(RANGE)),
    }
}

fn text_of(bytes: &Value) -> Option<String> {
    let byte = |element: &Value| match element {
        Value::Char(c) => u8::try_from(*c).ok(),
        _ => None,
    };
    String::from_utf8(bytes.elements().map(byte).collect::<Option<_>>()?).ok()
}
