//! What each operation on numbers and sequences says about its result.
//!
//! Arithmetic that overflows fails, so sums and products are exact. Only shifts wrap. A quotient is
//! rounded towards zero, and a remainder has the sign of the dividend.

use super::values::Value;
use super::{Open, Unfolder};
use crate::analysis::numbers::facts::{Affine, LARGEST_COEFFICIENT};
use crate::analysis::numbers::graph::{Ground, Kind, Origin};
use crate::base::Span;
use crate::ir::{Op, Operator, Primitive, Shape, TypeId, Var};

/// Premises and conclusions, each at least zero.
type Law = (Vec<Affine>, Vec<Affine>);

impl Unfolder<'_> {
    pub fn operator(
        &mut self,
        operator: Operator,
        operands: &[Value],
        ty: TypeId,
        span: Span,
    ) -> Vec<Open<Value>> {
        if let (Operator::Not, Some(holds)) = (operator, operands[0].constructor()) {
            return self.only(Value::built(ty, 1 - holds, Vec::new()));
        }
        let operands = self.variables_for(operands, false);
        let is_whole = self.graph.kind(operands[0]).is_some_and(Kind::is_number);
        let value = match operator {
            Operator::Test(comparison) if is_whole => {
                return self.test(comparison, [operands[0], operands[1]], span);
            }
            Operator::DivideBoth => {
                let nat = self.graph.scalars.nat;
                let parts = [Operator::Divide, Operator::Remainder]
                    .map(|part| Value::Leaf(self.arithmetic(part, operands.clone(), nat, span)));
                Value::built(ty, 0, parts.into())
            }
            _ if is_whole && self.kind(ty).is_some() => {
                Value::Leaf(self.arithmetic(operator, operands, ty, span))
            }
            Operator::Convert if self.has_shape(operands[0], &Shape::Char) => {
                let code = self.assign(Op::Operator(operator, operands), ty, span, None);
                let range = between(&number(0), &self.measure(code), &number(char::MAX as i128));
                self.assume(Ground::Definition(code), Vec::new(), range);
                Value::Leaf(code)
            }
            _ => self.opaque(Op::Operator(operator, operands), ty, span, Origin::Computed),
        };
        self.only(value)
    }

    fn has_shape(&self, var: Var, shape: &Shape) -> bool {
        self.graph.types[self.graph.type_of(var)].shape == *shape
    }

    pub fn arithmetic(
        &mut self,
        operator: Operator,
        operands: Vec<Var>,
        ty: TypeId,
        span: Span,
    ) -> Var {
        let a = self.measure(operands[0]);
        let b = operands.get(1).map_or(number(0), |&second| self.measure(second));
        let exact = linear(operator, &a, &b);
        let result = self.assign(Op::Operator(operator, operands), ty, span, exact.clone());
        if exact.is_none() {
            for (premises, conclusions) in laws(operator, &a, &b, &Affine::atom(result)) {
                self.assume(Ground::Definition(result), premises, conclusions);
            }
            self.graph.meanings[result.at()].origin = match operator {
                Operator::Multiply => Origin::Product(a, b.clone()),
                Operator::Divide if b.as_constant().is_none() => Origin::Quotient(a),
                _ => Origin::Computed,
            };
        }
        if self.kind(ty) == Some(Kind::Nat) {
            match operator {
                Operator::Subtract | Operator::Convert => self.survive(Vec::from_iter(exact)),
                Operator::Divide | Operator::Remainder => self.survive(vec![b.shifted(-1)]),
                _ => {}
            }
        }
        result
    }

    pub fn primitive(
        &mut self,
        primitive: Primitive,
        operands: &[Value],
        ty: TypeId,
        span: Span,
    ) -> Value {
        let operands = self.variables_for(operands, false);
        let of = |position: usize| self.measure(operands[position]);
        let (measure, conditions) = match primitive {
            Primitive::Length | Primitive::OfList => (Some(of(0)), Vec::new()),
            Primitive::Make => (Some(of(0)), vec![of(0)]),
            Primitive::Append => (Some(of(0).plus(&of(1))), Vec::new()),
            Primitive::Sub => (Some(of(2)), vec![of(1), of(2), of(0).minus(&of(1)).minus(&of(2))]),
            Primitive::Get | Primitive::Set => {
                (None, between(&number(0), &of(1), &of(0).shifted(-1)))
            }
            Primitive::Unknown
            | Primitive::Same
            | Primitive::NewRef
            | Primitive::Read
            | Primitive::Write => (None, Vec::new()),
        };
        let op = Op::Primitive(primitive, operands);
        let value = match measure {
            Some(_) => Value::Leaf(self.assign(op, ty, span, measure)),
            None => self.opaque(op, ty, span, Origin::Computed),
        };
        self.survive(conditions);
        value
    }
}

fn number(value: i128) -> Affine {
    Affine::constant(value)
}

fn between(low: &Affine, value: &Affine, high: &Affine) -> Vec<Affine> {
    vec![value.minus(low), high.minus(value)]
}

fn small(value: &Affine) -> Option<i128> {
    value.as_constant().filter(|value| value.abs() <= LARGEST_COEFFICIENT)
}

/// The result, if it is a linear function of the operands.
fn linear(operator: Operator, a: &Affine, b: &Affine) -> Option<Affine> {
    let constants = a.as_constant().zip(b.as_constant());
    match operator {
        Operator::Add => Some(a.plus(b)),
        Operator::Subtract => Some(a.minus(b)),
        Operator::Negate => Some(a.times(-1)),
        Operator::Convert => Some(a.clone()),
        Operator::Multiply => small(a).map(|a| b.times(a)).or_else(|| Some(a.times(small(b)?))),
        Operator::Divide if b.as_constant() == Some(1) => Some(a.clone()),
        Operator::Divide => constants.and_then(|(a, b)| a.checked_div(b)).map(number),
        Operator::Remainder => constants.and_then(|(a, b)| a.checked_rem(b)).map(number),
        Operator::ShiftLeft => {
            let (a, places) = constants.filter(|(_, places)| (0..64).contains(places))?;
            Some(number((i64::try_from(a).ok()? << places).into()))
        }
        _ => None,
    }
}

/// What holds of the result `r`. Every law leaves a value for `r` whatever the operands are, also
/// where the operation fails, so none says anything about them.
fn laws(operator: Operator, a: &Affine, b: &Affine, r: &Affine) -> Vec<Law> {
    let up_to = |high: &Affine| (vec![high.clone()], between(&number(0), r, high));
    let power = b.as_constant().filter(|places| (0..=32).contains(places)).map(|n| 1i128 << n);
    match (operator, power) {
        (Operator::Multiply, _) => product(a, b, r),
        (Operator::Divide, _) => quotient(a, b, r),
        (Operator::Remainder, _) => remainder(a, b, r),
        (Operator::BitAnd, _) => vec![up_to(a), up_to(b)],
        (Operator::BitOr | Operator::BitXor, _) => {
            vec![(vec![a.clone(), b.clone()], between(&number(0), r, &a.plus(b)))]
        }
        (Operator::ShiftRightSigned, Some(power)) => {
            vec![(Vec::new(), rounded_down(a, power, r)), up_to(a)]
        }
        (Operator::ShiftRight, Some(power)) => {
            let mut laws = vec![(vec![a.clone()], rounded_down(a, power, r)), up_to(a)];
            laws.extend((power > 1).then(|| (Vec::new(), vec![r.clone()])));
            laws
        }
        (Operator::ShiftRight | Operator::ShiftRightSigned, None) => vec![up_to(a)],
        (Operator::ShiftLeft, Some(power)) => {
            let fits = between(&number(0), a, &number(i128::from(i64::MAX) / power));
            vec![(fits, between(&a.times(power), r, &a.times(power)))]
        }
        (Operator::Order, _) => {
            let (above, below) = (a.minus(b), b.minus(a));
            vec![
                (Vec::new(), between(&number(-1), r, &number(1))),
                (vec![r.shifted(-1)], vec![above.shifted(-1)]),
                (vec![r.clone()], vec![above]),
                (vec![r.times(-1).shifted(-1)], vec![below.shifted(-1)]),
                (vec![r.times(-1)], vec![below]),
            ]
        }
        _ => Vec::new(),
    }
}

/// That `quotient` is `dividend / divisor`, rounded down.
fn rounded_down(dividend: &Affine, divisor: i128, quotient: &Affine) -> Vec<Affine> {
    between(&number(0), &dividend.plus_times(-divisor, quotient), &number(divisor - 1))
}

fn product(a: &Affine, b: &Affine, r: &Affine) -> Vec<Law> {
    if a == b {
        return vec![(Vec::new(), vec![r.minus(a), r.plus(a)])];
    }
    let mut laws = vec![(vec![a.clone(), b.clone()], vec![r.clone()])];
    for (factor, other) in [(a, b), (b, a)] {
        for least in [1, 2] {
            let premises = vec![factor.shifted(-least), other.clone()];
            laws.push((premises, vec![r.plus_times(-least, other)]));
        }
    }
    laws
}

fn quotient(a: &Affine, b: &Affine, r: &Affine) -> Vec<Law> {
    let Some(divisor) = small(b).filter(|&divisor| divisor != 0) else {
        let at_least = |least: i128| {
            (vec![a.clone(), b.shifted(-least)], between(&number(0), &r.times(least), a))
        };
        let if_positive = (vec![r.shifted(-1), b.shifted(-1)], vec![a.minus(r)]);
        return vec![at_least(1), at_least(2), if_positive];
    };
    let (r, divisor) = (r.times(divisor.signum()), divisor.abs());
    let left = a.plus_times(-divisor, &r);
    vec![
        (Vec::new(), between(&number(1 - divisor), &left, &number(divisor - 1))),
        (vec![a.clone()], vec![left.clone(), r.clone()]),
        (vec![a.times(-1)], vec![left.times(-1), r.times(-1)]),
    ]
}

fn remainder(a: &Affine, b: &Affine, r: &Affine) -> Vec<Law> {
    let below = |size: Affine| {
        let most = size.shifted(-1);
        (vec![most.clone()], between(&most.times(-1), r, &most))
    };
    let mut laws = vec![below(b.clone()), below(b.times(-1))];
    laws.push((vec![a.clone()], between(&number(0), r, a)));
    laws.push((vec![a.times(-1)], between(a, r, &number(0))));
    if b.as_constant().is_none() {
        laws.push((vec![r.shifted(-1)], vec![a.minus(r)]));
        laws.push((vec![a.minus(b), b.shifted(-1)], vec![a.minus(b).minus(r)]));
    }
    laws
}
