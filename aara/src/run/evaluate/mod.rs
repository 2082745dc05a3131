//! An evaluator of the typed tree, priced by the manual's table. It knows nothing of lowering, so
//! the tests can hold specialisation, closures, matches and the placing of ticks against it.

mod data;
mod matches;
mod operations;

pub use data::Datum;

use crate::base::Rational;
use crate::front::raml::syntax::ast::Literal;
use crate::front::raml::typing::store::{Head, Type};
use crate::front::raml::typing::tree::{Expr, ExprKind, LocalId, Typed};
use crate::ir::{Comparison, DataId, DefId, Metric, Operator};
use crate::run::interpret::Value;
use std::collections::BTreeMap;

/// The run failed, or went on for too long.
pub struct Stopped;

type Evaluated<T = Datum> = Result<T, Stopped>;
type Scope = BTreeMap<LocalId, Datum>;

pub struct Evaluator<'t> {
    typed: &'t Typed,
    metric: Metric,
    /// How many more expressions may be evaluated.
    fuel: u64,
    pub net: Rational,
    pub peak: Rational,
}

impl<'t> Evaluator<'t> {
    pub fn new(typed: &'t Typed, metric: Metric, fuel: u64) -> Self {
        Self { typed, metric, fuel, net: Rational::ZERO, peak: Rational::ZERO }
    }

    /// `arguments` are followed by the function's captures.
    pub fn call(&mut self, function: DefId, arguments: Vec<Datum>) -> Evaluated {
        let definition = self.typed.definition(function);
        let parameters = definition.parameters.iter().map(|parameter| &parameter.local);
        let mut scope = parameters.chain(&definition.captures).copied().zip(arguments).collect();
        self.expr(&definition.body, &mut scope)
    }

    fn cost(&mut self, metric: Metric, amount: impl Into<Rational>) {
        if metric == self.metric {
            self.net += &amount.into();
            self.peak = self.net.clone().max(self.peak.clone());
        }
    }

    fn steps(&mut self, count: usize) {
        self.cost(Metric::Steps, count);
    }

    /// An operand that is not a variable is bound by a `let` first.
    fn operand(&mut self, expr: &Expr, scope: &mut Scope) -> Evaluated {
        if let ExprKind::Local(local) = &expr.kind {
            return Ok(scope[local].clone());
        }
        self.steps(1);
        self.expr(expr, scope)
    }

    fn operands(&mut self, exprs: &[Expr], scope: &mut Scope) -> Evaluated<Vec<Datum>> {
        exprs.iter().map(|expr| self.operand(expr, scope)).collect()
    }

    fn captures(&self, function: DefId, scope: &Scope) -> Vec<Datum> {
        self.typed.definition(function).captures.iter().map(|local| scope[local].clone()).collect()
    }

    fn is(&self, ty: Type, builtin: DataId) -> bool {
        self.typed.store.head(ty) == Some(Head::Data(builtin))
    }

    fn expr(&mut self, expr: &Expr, scope: &mut Scope) -> Evaluated {
        self.fuel = self.fuel.checked_sub(1).ok_or(Stopped)?;
        match &expr.kind {
            ExprKind::Local(local) => {
                self.steps(1);
                Ok(scope[local].clone())
            }
            ExprKind::Literal(literal) => Ok(self.literal(literal, expr.ty)),
            ExprKind::Call { callee, arguments, .. } => {
                let arguments = self.operands(arguments, scope)?;
                self.steps(1);
                self.call(*callee, [arguments, self.captures(*callee, scope)].concat())
            }
            ExprKind::Apply(parts) => {
                let parts = self.operands(&parts[..], scope)?;
                let Datum::Closure(lambda, captures) = &parts[0] else { return Err(Stopped) };
                self.steps(1);
                self.call(*lambda, [&parts[1..], captures].concat())
            }
            ExprKind::Lambda(lambda) => {
                let captures = self.captures(*lambda, scope);
                self.steps(1);
                self.cost(Metric::Heap, usize::from(!captures.is_empty()));
                Ok(Datum::Closure(*lambda, captures.into()))
            }
            ExprKind::Operator(operator, operands) => {
                if let Some(literal) = self.natural_literal(*operator, operands, expr.ty) {
                    return Ok(literal);
                }
                let operands = self.operands(operands, scope)?;
                self.steps(1 + operands.len());
                let value = self.operator(*operator, &operands, expr.ty)?;
                self.cost(Metric::Heap, usize::from(*operator == Operator::DivideBoth));
                Ok(value)
            }
            ExprKind::Identity(comparison, operands) => {
                let operands = self.operands(operands, scope)?;
                self.steps(3);
                let [Datum::Cells(a), Datum::Cells(b)] = &operands[..] else {
                    return self.operator(Operator::Test(*comparison), &operands, expr.ty);
                };
                let holds = std::rc::Rc::ptr_eq(a, b) == (*comparison == Comparison::Equal);
                Ok(Datum::Scalar(Value::Tag(holds.into())))
            }
            ExprKind::Together(parts) => {
                let parts = self.operands(parts, scope)?;
                self.steps(1 + parts.len());
                Ok(Datum::Data(0, parts.into()))
            }
            ExprKind::Primitive(primitive, operands) => {
                let operands = self.operands(operands, scope)?;
                self.steps(1 + operands.len());
                self.primitive(*primitive, &operands, expr.ty)
            }
            ExprKind::Construct(constructor, _) if self.is(expr.ty, DataId::BOOL) => {
                Ok(Datum::Scalar(Value::Tag(*constructor)))
            }
            ExprKind::Construct(constructor, fields) => {
                let fields = self.operands(fields, scope)?;
                Ok(self.construct(*constructor, fields))
            }
            ExprKind::Record { base, positions, values } => {
                self.record(base.as_deref(), positions, values, scope)
            }
            ExprKind::Field(record, position) => {
                let record = self.operand(record, scope)?;
                self.steps(2);
                Ok(record.fields()[*position].clone())
            }
            ExprKind::List(elements) => {
                let elements = self.operands(elements, scope)?;
                self.steps(elements.len());
                let cons = |tail, head| self.construct(1, vec![head, tail]);
                Ok(elements.into_iter().rfold(Datum::unit(), cons))
            }
            ExprKind::Let(local, parts) => {
                self.steps(1);
                let value = self.expr(&parts[0], scope)?;
                scope.extend(local.map(|local| (local, value)));
                self.expr(&parts[1], scope)
            }
            ExprKind::LetFunctions(count, body) => {
                self.steps(2 * count);
                self.expr(body, scope)
            }
            ExprKind::Match { id, scrutinee, arms } => {
                let value = match &scrutinee.kind {
                    // Taken apart at once, the pair takes no cell.
                    ExprKind::Operator(Operator::DivideBoth, operands)
                        if self.typed.takes_apart(*id) =>
                    {
                        self.steps(1);
                        let operands = self.operands(operands, scope)?;
                        self.steps(3);
                        self.operator(Operator::DivideBoth, &operands, scrutinee.ty)?
                    }
                    _ => self.operand(scrutinee, scope)?,
                };
                let arm = self.choose_arm(*id, &value, arms, scope)?;
                self.expr(arm, scope)
            }
            ExprKind::Tick(amount) => {
                self.cost(Metric::Ticks, amount.clone());
                Ok(Datum::unit())
            }
            ExprKind::Charge(amount) => {
                let amount = self.operand(amount, scope)?.whole().ok_or(Stopped)?;
                self.cost(Metric::Ticks, u64::try_from(amount).unwrap_or(0));
                Ok(Datum::unit())
            }
            ExprKind::Fail(_) | ExprKind::Extern(..) => Err(Stopped),
        }
    }

    fn construct(&mut self, constructor: usize, fields: Vec<Datum>) -> Datum {
        if !fields.is_empty() {
            self.steps(1 + fields.len());
            self.cost(Metric::Heap, 1);
        }
        Datum::Data(constructor, fields.into())
    }

    fn record(
        &mut self,
        base: Option<&Expr>,
        positions: &[usize],
        values: &[Expr],
        scope: &mut Scope,
    ) -> Evaluated {
        let mut fields = BTreeMap::new();
        if let Some(base) = base {
            fields.extend(self.operand(base, scope)?.fields().iter().cloned().enumerate());
            self.steps(1);
        }
        fields.extend(positions.iter().copied().zip(self.operands(values, scope)?));
        Ok(self.construct(0, fields.into_values().collect()))
    }

    fn literal(&self, literal: &Literal, ty: Type) -> Datum {
        Datum::Scalar(match literal {
            Literal::Whole(value) if self.is(ty, DataId::NAT) => Value::Nat(*value as u64),
            Literal::Whole(value) => Value::Int(*value as i64),
            Literal::Decimal(text) => Value::Float(text.parse().unwrap_or(f64::NAN)),
            Literal::Char(value) => Value::Char(*value),
            Literal::Text(text) => Value::Text(text.as_str().into()),
        })
    }

    /// `Rnat.of_int 5` is a way to write a literal.
    fn natural_literal(&self, operator: Operator, operands: &[Expr], ty: Type) -> Option<Datum> {
        let ExprKind::Literal(literal @ Literal::Whole(0..)) = &operands[0].kind else {
            return None;
        };
        (operator == Operator::Convert && self.is(ty, DataId::NAT))
            .then(|| self.literal(literal, ty))
    }
}
