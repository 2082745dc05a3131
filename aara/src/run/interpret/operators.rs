//! Operations on scalars. They fail where, and with the words that, generated code does.

use super::Value;
use crate::ir::{Comparison, DataId, Operator, Shape, TypeInfo};
use std::cmp::Ordering;

type Outcome = Result<Value, &'static str>;

const OVERFLOW: &str = "integer overflow";
const NEGATIVE: &str = "a `nat` cannot be negative";
const SHIFT: &str = "a shift must be by 0 to 63 places";
const NO_CHAR: &str = "no character has this code";
const BY_ZERO: &str = "division by zero";

pub fn apply(
    operator: Operator,
    a: Option<&Value>,
    b: Option<&Value>,
    result: &TypeInfo,
) -> Outcome {
    use Value::{Float, Int, Nat};
    let a = a.expect("an operator has an operand");
    let Some(b) = b else { return unary(operator, a, result) };
    match (operator, a, b) {
        (Operator::Test(comparison), ..) => Ok(Value::Tag(holds(comparison, order(a, b)).into())),
        (Operator::Order, ..) => Ok(Int(order(a, b).map_or(2, |order| order as i64))),
        (Operator::DivideBoth, Nat(a), Nat(b)) => {
            Ok(Value::data(0, vec![Nat(a.checked_div(*b).ok_or(BY_ZERO)?), Nat(a % b)]))
        }
        (_, Int(a), Int(b)) => {
            whole(operator, (*a).into(), (*b).into())?.try_into().map(Int).or(Err(OVERFLOW))
        }
        (Operator::Subtract, Nat(a), Nat(b)) => a.checked_sub(*b).map(Nat).ok_or(NEGATIVE),
        (_, Nat(a), Nat(b)) => {
            whole(operator, (*a).into(), (*b).into())?.try_into().map(Nat).or(Err(OVERFLOW))
        }
        (Operator::Add, Float(a), Float(b)) => Ok(Float(a + b)),
        (Operator::Subtract, Float(a), Float(b)) => Ok(Float(a - b)),
        (Operator::Multiply, Float(a), Float(b)) => Ok(Float(a * b)),
        (Operator::Divide, Float(a), Float(b)) => Ok(Float(a / b)),
        _ => unreachable!("type checking admits no such operation"),
    }
}

fn whole(operator: Operator, a: i128, b: i128) -> Result<i128, &'static str> {
    let places = || if (0..64).contains(&b) { Ok(b as u32) } else { Err(SHIFT) };
    Ok(match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a.checked_mul(b).ok_or(OVERFLOW)?,
        Operator::Divide => a.checked_div(b).ok_or(BY_ZERO)?,
        Operator::Remainder => a.checked_rem(b).ok_or(BY_ZERO)?,
        Operator::BitAnd => a & b,
        Operator::BitOr => a | b,
        Operator::BitXor => a ^ b,
        Operator::ShiftLeft => ((a as i64) << places()?).into(),
        Operator::ShiftRight => ((a as u64 >> places()?) as i64).into(),
        Operator::ShiftRightSigned => a >> places()?,
        _ => unreachable!("type checking admits no such operation"),
    })
}

fn unary(operator: Operator, a: &Value, result: &TypeInfo) -> Outcome {
    use Value::{Char, Float, Int, Nat, Tag};
    Ok(match (operator, a) {
        (Operator::Not, Tag(a)) => Tag(1 - a),
        (Operator::Negate, Int(a)) => Int(a.checked_neg().ok_or(OVERFLOW)?),
        (Operator::Negate, Float(a)) => Float(-a),
        (_, Int(a)) if result.shape == Shape::Float => Float(*a as f64),
        (_, Int(a)) if result.is(DataId::NAT) => Nat((*a).try_into().or(Err(NEGATIVE))?),
        (_, Int(a)) if result.shape == Shape::Char => {
            Char(u32::try_from(*a).ok().and_then(char::from_u32).ok_or(NO_CHAR)?)
        }
        (_, Nat(a)) => Int((*a).try_into().or(Err(OVERFLOW))?),
        (_, Float(a)) => Int(*a as i64),
        (_, Char(a)) => Int(u32::from(*a).into()),
        _ => unreachable!("type checking admits no such operation"),
    })
}

pub fn order(a: &Value, b: &Value) -> Option<Ordering> {
    match (a, b) {
        (Value::Int(a), Value::Int(b)) => a.partial_cmp(b),
        (Value::Nat(a), Value::Nat(b)) => a.partial_cmp(b),
        (Value::Float(a), Value::Float(b)) => a.partial_cmp(b),
        (Value::Char(a), Value::Char(b)) => a.partial_cmp(b),
        (Value::Text(a), Value::Text(b)) => a.partial_cmp(b),
        _ => a.constructor().partial_cmp(&b.constructor()),
    }
}

fn holds(comparison: Comparison, order: Option<Ordering>) -> bool {
    let Some(order) = order else { return comparison == Comparison::NotEqual };
    match comparison {
        Comparison::Equal => order.is_eq(),
        Comparison::NotEqual => order.is_ne(),
        Comparison::Less => order.is_lt(),
        Comparison::LessOrEqual => order.is_le(),
        Comparison::Greater => order.is_gt(),
        Comparison::GreaterOrEqual => order.is_ge(),
    }
}
