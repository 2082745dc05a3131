//! A formula in an `extern`'s sizes, as an expression that computes it. That is a `nat` wherever
//! it can be, because potential passes through the sums and products of those.

use super::super::display::Printer;
use super::super::store::{Head, Type};
use super::super::tree::{DataKind, Typed};
use super::{apply, named, variable};
use crate::base::polynomial;
use crate::base::{Diagnostic, Rational, Span};
use crate::front::raml::syntax::ast::{Expr, ExprKind, Literal, Name, Pattern, PatternKind};
use crate::front::raml::syntax::formula::{Form, Formula, Operand};
use crate::ir::DataId;

type Built<T = Expr> = Result<T, Diagnostic>;

#[derive(Clone, Copy, PartialEq)]
pub enum Rounding {
    Up,
    Down,
}

/// The type of the expression being built.
#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Nat,
    /// Inside `max` and `log`.
    Int,
}

pub struct Builder<'a> {
    pub typed: &'a Typed,
    pub names: &'a [Name],
    pub types: &'a [Type],
}

pub fn constant_term(formula: &Formula) -> Built<Rational> {
    let constant = formula.polynomial.coefficient(&[]);
    if constant.is_negative() { Err(negative(formula.span)) } else { Ok(constant) }
}

impl Builder<'_> {
    /// `formula - less`, as a `nat`.
    pub fn value(&self, formula: &Formula, less: &Rational, rounding: Rounding) -> Built {
        let (span, polynomial) = (formula.span, formula.polynomial.shifted(&-less));
        if polynomial.terms().any(|(_, coefficient)| coefficient.is_negative()) {
            return Err(negative(span));
        }
        let scale = polynomial.terms().fold(Rational::ONE, |scale, (_, coefficient)| {
            &scale * &(&scale * coefficient).denominator()
        });
        let scaled = Formula { polynomial, ..formula.clone() };
        let total = self.sum(&scaled, &scale, Sort::Nat)?;
        let total = match rounding {
            _ if scale == Rational::ONE => total,
            Rounding::Down => infix("/", total, whole(&scale, span)?),
            Rounding::Up => {
                let padded = infix("+", total, whole(&(&scale - &Rational::ONE), span)?);
                infix("/", padded, whole(&scale, span)?)
            }
        };
        Ok(total)
    }

    fn sum(&self, formula: &Formula, scale: &Rational, sort: Sort) -> Built {
        let mut terms = Vec::new();
        for (powers, coefficient) in formula.polynomial.terms() {
            let coefficient = coefficient * scale;
            let mut factors = Vec::new();
            if coefficient != Rational::ONE || powers.is_empty() {
                factors.push(whole(&coefficient, formula.span)?);
            }
            for &operand in polynomial::factors(powers) {
                factors.push(self.operand(&formula.variables[operand], sort)?);
            }
            terms.extend(factors.into_iter().reduce(|a, b| infix("*", a, b)));
        }
        Ok(balanced_sum(terms).unwrap_or(whole(&Rational::ZERO, formula.span)?))
    }

    fn operand(&self, operand: &Operand, sort: Sort) -> Built {
        let (helper, argument) = match &operand.form {
            Form::Size => return self.size(operand, sort),
            Form::Distance(argument) => ("Stdlib.Extern.distance", argument),
            Form::Log(argument) => ("Stdlib.Extern.log", argument),
            Form::Order(_) => {
                let error = Diagnostic::error(operand.span, "`O(...)` is not an amount");
                return Err(error.help("write the constants out, as in `2*|xs| + 10`"));
            }
        };
        let argument = self.sum(argument, &Rational::ONE, Sort::Int)?;
        Ok(converted(apply(helper, vec![argument], operand.span), Sort::Nat, sort))
    }

    /// `n`, `|xs|`, `|order.items|` or `sum(|rows[*]|)`.
    fn size(&self, operand: &Operand, sort: Sort) -> Built {
        let (text, span) = (operand.text.as_str(), operand.span);
        let total = text.strip_prefix("sum(").and_then(|inner| inner.strip_suffix(')'));
        let one = total.unwrap_or(text);
        let length = one.strip_prefix('|').and_then(|inner| inner.strip_suffix('|'));
        let path = length.unwrap_or(one).replace("[*]", ".*").replace("r#", "");
        let (name, steps) = path.split_once('.').unwrap_or((&path, ""));
        let steps: Vec<&str> = steps.split_terminator('.').collect();
        let Some(at) = self
            .names
            .iter()
            .position(|own| own.text == name && !name.starts_with(char::is_numeric))
        else {
            let help = "name the parameters, as in `extern f (xs : int list) : int = f cost |xs|`";
            return Err(Diagnostic::error(span, format!("`{text}` is not a size of a parameter"))
                .help(help));
        };
        if total.is_some() != steps.contains(&"*") {
            let error = Diagnostic::error(span, "`sum` and `[*]` go together");
            return Err(error.help("write `sum(|rows[*]|)`"));
        }
        let request = Request { operand, is_length: length.is_some() };
        self.measure(variable(name, span), self.types[at], &steps, request, sort)
    }

    fn measure(
        &self,
        value: Expr,
        ty: Type,
        steps: &[&str],
        request: Request<'_>,
        sort: Sort,
    ) -> Built {
        let (store, span) = (&self.typed.store, request.operand.span);
        let Some((&step, steps)) = steps.split_first() else {
            return self.extent(value, ty, request, sort);
        };
        if step == "*" && store.head(ty) == Some(Head::Data(DataId::LIST)) {
            let each = self.measure(
                variable("in", span),
                store.arguments(ty)[0],
                steps,
                request,
                Sort::Nat,
            )?;
            let each = Expr {
                kind: ExprKind::Lambda(vec![Pattern::variable(named("in", span))], Box::new(each)),
                span,
            };
            // The list comes first, so that its elements' type is known in the lambda.
            let total = apply("Stdlib.Extern.sum", vec![value, each], span);
            return Ok(converted(total, Sort::Nat, sort));
        }
        let (part, ty) = self.part(value, ty, step, span).ok_or_else(|| self.unfit(ty, request))?;
        self.measure(part, ty, steps, request, sort)
    }

    /// A field of a record, or a part of a tuple.
    fn part(&self, value: Expr, ty: Type, step: &str, span: Span) -> Option<(Expr, Type)> {
        let store = &self.typed.store;
        let (kind, ty) = match store.head(ty)? {
            Head::Data(id) if matches!(self.typed.data(id).kind, DataKind::Record) => {
                let data = self.typed.data(id);
                let field = data.constructors[0].fields.iter().find(|field| field.name == step)?;
                let parameter = data.parameters.iter().position(|&own| own == store.find(field.ty));
                let ty = parameter.map_or(field.ty, |at| store.arguments(ty)[at]);
                (ExprKind::Field(Box::new(value), named(step, span)), ty)
            }
            Head::Tuple => {
                let (at, parts) = (step.parse::<usize>().ok()?, store.arguments(ty));
                let ty = *parts.get(at)?;
                let mut patterns = vec![Pattern { kind: PatternKind::Any, span }; parts.len()];
                patterns[at] = Pattern::variable(named("in", span));
                let pattern = Pattern { kind: PatternKind::Tuple(patterns), span };
                (ExprKind::Let(pattern, Box::new([value, variable("in", span)])), ty)
            }
            _ => return None,
        };
        Some((Expr { kind, span }, ty))
    }

    /// The length or the value that a path ends in.
    fn extent(&self, value: Expr, ty: Type, request: Request<'_>, sort: Sort) -> Built {
        let call = |function, value| apply(function, vec![value], request.operand.span);
        let (value, own) = match (self.typed.store.head(ty), request.is_length) {
            (Some(Head::Data(DataId::LIST)), true) if sort == Sort::Int => {
                (call("Stdlib.Extern.count", value), Sort::Int)
            }
            (Some(Head::Data(DataId::LIST)), true) => {
                (call("Stdlib.Extern.length", value), Sort::Nat)
            }
            (Some(Head::Array), true) => (call("Stdlib.Array.length", value), Sort::Int),
            (Some(Head::Text), true) => (call("Stdlib.String.length", value), Sort::Int),
            (Some(Head::Data(DataId::NAT)), false) => (value, Sort::Nat),
            (Some(Head::Int), false) if sort == Sort::Int => (value, Sort::Int),
            _ => return Err(self.unfit(ty, request)),
        };
        Ok(converted(value, own, sort))
    }

    fn unfit(&self, ty: Type, request: Request<'_>) -> Diagnostic {
        let (text, ty) = (&request.operand.text, Printer::new(self.typed).show(ty));
        Diagnostic::error(request.operand.span, format!("`{text}` does not fit the type `{ty}`")).help(
            "write `|xs|` for a list, an array or a string, `n` for a `nat`, `max(0, n)` for an \
             `int`, and `sum(|xs[*]|)` to add over a list",
        )
    }
}

#[derive(Clone, Copy)]
struct Request<'a> {
    operand: &'a Operand,
    /// Whether it is written between bars.
    is_length: bool,
}

fn converted(value: Expr, from: Sort, to: Sort) -> Expr {
    let span = value.span;
    match (from, to) {
        (Sort::Nat, Sort::Int) => apply("Stdlib.Rnat.to_int", vec![value], span),
        (Sort::Int, Sort::Nat) => apply("Stdlib.Rnat.of_int", vec![value], span),
        _ => value,
    }
}

fn infix(operator: &str, left: Expr, right: Expr) -> Expr {
    let span = left.span;
    apply(&format!("Stdlib.{operator}"), vec![left, right], span)
}

/// Balanced, so that a long formula does not nest deeply.
fn balanced_sum(mut terms: Vec<Expr>) -> Option<Expr> {
    if terms.len() < 2 {
        return terms.pop();
    }
    let second = terms.split_off(terms.len() / 2);
    Some(infix("+", balanced_sum(terms)?, balanced_sum(second)?))
}

fn whole(number: &Rational, span: Span) -> Built {
    let value = number.to_string().parse::<i64>().map_err(|_| {
        Diagnostic::error(span, "this needs whole coefficients that fit an `int`")
            .help("inside `max` and `log`, move a fraction outside; otherwise use a coarser unit")
    })?;
    Ok(Expr { kind: ExprKind::Literal(Literal::Whole(value.into())), span })
}

fn negative(span: Span) -> Diagnostic {
    Diagnostic::error(span, "an `extern`'s cost and size cannot have a negative term")
        .help("drop the term, or write a difference as `max(0, a - b)`")
}
