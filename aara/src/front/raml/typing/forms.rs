//! The built-ins whose argument is read, and not just evaluated.

use super::builtins::Form;
use super::store::Type;
use super::tree::{Arm, Expr, ExprKind, Pattern, PatternKind};
use super::{Checked, Checker, Stop};
use crate::base::limits::DIGITS;
use crate::base::{Diagnostic, Rational, Span};
use crate::front::raml::syntax::ast::{self, Coverage, ExprKind as Written, Literal, Name};

impl Checker {
    /// The expression, and how many arguments it took.
    pub(super) fn special_form(
        &mut self,
        form: Form,
        name: &Name,
        argument: Option<&ast::Expr>,
        span: Span,
    ) -> Checked<(Expr, usize)> {
        let misuse = |needs: &str, example: &str| {
            let at = argument.map_or(name.span, |argument| argument.span);
            Stop::from(
                Diagnostic::error(at, format!("`{}` needs {needs}", name.text)).help(example),
            )
        };
        let message = match (form, argument.map(|argument| &argument.kind)) {
            (Form::Tick, _) => {
                let kind = argument.map(|amount| self.tick(amount)).transpose()?.flatten();
                let kind = kind.ok_or_else(|| {
                    let examples = "write `tick 1`, `tick 0.5`, `tick (1/3)`, `tick (-2)` or \
                                    `tick (2 * List.length xs)`";
                    misuse("a constant, an `int` or a `nat`", examples)
                })?;
                return Ok((Expr { kind, ty: Type::UNIT, span }, 1));
            }
            (Form::Assert, Some(Written::Constructor(value, None))) if value.text == "false" => {
                ASSERTION.to_owned()
            }
            (Form::Assert, _) => {
                let condition =
                    argument.ok_or_else(|| misuse("a condition", "write `assert (n > 0)`"))?;
                return Ok((self.assertion(condition, span)?, 1));
            }
            (Form::Error, _) => "`error` was reached".to_owned(),
            (Form::Raise, Some(Written::Constructor(exception, _))) => {
                format!("exception {}", exception.text)
            }
            (Form::Raise, _) => return Err(misuse("an exception", "write `raise Not_found`")),
            (Form::FailWith, Some(Written::Literal(Literal::Text(message)))) => message.clone(),
            (Form::FailWith, _) => {
                return Err(misuse("a string literal", "write `failwith \"why\"`"));
            }
        };
        let failure = Expr { kind: ExprKind::Fail(message), ty: self.store().fresh(), span };
        Ok((failure, usize::from(form != Form::Error)))
    }

    /// `None` if the amount is neither a valid constant nor a whole number.
    fn tick(&mut self, amount: &ast::Expr) -> Checked<Option<ExprKind>> {
        if is_arithmetic_on_literals(amount) {
            return Ok(constant(amount).map(ExprKind::Tick));
        }
        let (amount, whole) = (self.infer(amount)?, self.store().whole());
        let is_whole = self.store().unify(amount.ty, whole).is_ok();
        Ok(is_whole.then(|| ExprKind::Charge(Box::new(amount))))
    }

    fn assertion(&mut self, condition: &ast::Expr, span: Span) -> Checked<Expr> {
        let condition = self.check(condition, Type::BOOL)?;
        let arm = |holds: bool, kind| {
            let value = PatternKind::Constructor(holds.into(), Vec::new());
            let body = Expr { kind, ty: Type::UNIT, span };
            (Pattern { kind: value, ty: Type::BOOL, span }, Arm { guard: None, body })
        };
        let arms = vec![
            arm(true, ExprKind::Construct(0, Vec::new())),
            arm(false, ExprKind::Fail(ASSERTION.to_owned())),
        ];
        Ok(Expr {
            kind: self.branch(span, condition, arms, Coverage::Required),
            ty: Type::UNIT,
            span,
        })
    }
}

const ASSERTION: &str = "an assertion failed";

fn is_arithmetic_on_literals(expr: &ast::Expr) -> bool {
    match &expr.kind {
        Written::Literal(_) => true,
        Written::Apply(operator, operands) => {
            matches!(&operator.kind, Written::Name(name)
                if matches!(name.trim_end_matches('.'), "~-" | "+" | "-" | "*" | "/"))
                && operands.iter().all(is_arithmetic_on_literals)
        }
        _ => false,
    }
}

/// The value of an expression made of numbers and arithmetic.
fn constant(expr: &ast::Expr) -> Option<Rational> {
    let value = match &expr.kind {
        Written::Literal(Literal::Whole(value)) => {
            Rational::from_decimal(&value.to_string(), DIGITS.most)?
        }
        Written::Literal(Literal::Decimal(text)) => Rational::from_decimal(text, DIGITS.most)?,
        Written::Apply(operator, operands) => {
            let Written::Name(operator) = &operator.kind else { return None };
            let operands: Vec<Rational> = operands.iter().map(constant).collect::<Option<_>>()?;
            match (operator.trim_end_matches('.'), &operands[..]) {
                ("~-", [a]) => -a,
                ("+", [a, b]) => a + b,
                ("-", [a, b]) => a - b,
                ("*", [a, b]) => a * b,
                ("/", [a, b]) if !b.is_zero() => a / b,
                _ => return None,
            }
        }
        _ => return None,
    };
    (value.extra_words() * 19 <= 2 * DIGITS.most).then_some(value)
}
