//! Expressions. The expected type is pushed inwards, so that an error lands on the odd one out.

use super::decisions::Pending;
use super::store::{Head, Type};
use super::tree::{Arm, Decision, Expr, ExprKind, MatchId, Pattern};
use super::{Checked, Checker, Value};
use crate::base::Span;
use crate::front::raml::syntax::ast::{self, Coverage, ExprKind as Written, Literal};
use crate::ir::DataId;

impl Checker {
    pub(super) fn infer(&mut self, written: &ast::Expr) -> Checked<Expr> {
        let ty = self.store().fresh();
        self.check(written, ty)
    }

    pub(super) fn check(&mut self, written: &ast::Expr, expected: Type) -> Checked<Expr> {
        let span = written.span;
        let kind = match &written.kind {
            Written::Name(_) => return self.application(written, &[], span, expected),
            Written::Apply(function, arguments) => {
                return self.application(function, arguments, span, expected);
            }
            Written::Lambda(patterns, body) => return self.lambda(patterns, body, span, expected),
            Written::Let(pattern, parts) => return self.let_value(pattern, parts, span, expected),
            Written::Literal(literal) => {
                self.literal(literal, span, expected)?;
                ExprKind::Literal(literal.clone())
            }
            Written::Constructor(name, argument) => {
                self.construct(name, argument.as_deref(), span, expected)?
            }
            Written::Record { base, fields } => {
                self.record(base.as_deref(), fields, span, expected)?
            }
            Written::Field(record, field) => self.field(record, field, expected)?,
            Written::Tuple(parts) => {
                let types = self.shaped(Head::Tuple, parts.len(), span, expected)?;
                ExprKind::Construct(0, self.check_all(parts, &types)?)
            }
            Written::Together(parts) => {
                let types = self.shaped(Head::Tuple, parts.len(), span, expected)?;
                ExprKind::Together(self.check_all(parts, &types)?)
            }
            Written::Open(module, inner) => {
                return self.scoped(|checker| {
                    checker.open_locally(module)?;
                    checker.check(inner, expected)
                });
            }
            Written::List(elements) => {
                let element = self.shaped(Head::Data(DataId::LIST), 1, span, expected)?[0];
                ExprKind::List(self.check_all(elements, &vec![element; elements.len()])?)
            }
            Written::LetFunctions(functions, body) => self.scoped(|checker| {
                let ids = checker.group(functions, false)?;
                for (binding, &id) in functions.bindings.iter().zip(&ids) {
                    checker.names.values.bind(&binding.name.text, Value::Function(id));
                }
                Ok(ExprKind::LetFunctions(ids.len(), Box::new(checker.check(body, expected)?)))
            })?,
            Written::Share { shared, copies, body } => {
                let value = self.value(shared)?;
                return self.scoped(|checker| {
                    copies.iter().for_each(|copy| checker.names.values.bind(&copy.text, value));
                    checker.check(body, expected)
                });
            }
            Written::Match { keyword, scrutinee, arms, coverage } => {
                self.match_arms(*keyword, scrutinee, arms, *coverage, expected)?
            }
            Written::Annotated(inner, annotation) => {
                let ty = self.annotation(annotation)?;
                let inner = self.check(inner, ty)?;
                self.expect(span, ty, expected)?;
                return Ok(inner);
            }
        };
        Ok(Expr { kind, ty: expected, span })
    }

    pub(super) fn check_all(
        &mut self,
        written: &[ast::Expr],
        types: &[Type],
    ) -> Checked<Vec<Expr>> {
        written.iter().zip(types).map(|(expr, &ty)| self.check(expr, ty)).collect()
    }

    /// Requires `expected` to be `head` applied to `count` types, and gives those.
    pub(super) fn shaped(
        &mut self,
        head: Head,
        count: usize,
        span: Span,
        expected: Type,
    ) -> Checked<Vec<Type>> {
        let arguments = self.store().fresh_many(count);
        let ty = self.store().apply(head, &arguments);
        self.expect(span, ty, expected)?;
        Ok(arguments)
    }

    pub(super) fn literal(&mut self, literal: &Literal, span: Span, expected: Type) -> Checked<()> {
        let ty = match *literal {
            Literal::Whole(value) => {
                let ty = self.store().whole();
                self.item.whole_literals.push((value, ty, span));
                ty
            }
            Literal::Decimal(_) => Type::FLOAT,
            Literal::Char(_) => Type::CHAR,
            Literal::Text(_) => Type::TEXT,
        };
        self.expect(span, ty, expected)
    }

    fn let_value(
        &mut self,
        written: &ast::Pattern,
        [value, body]: &[ast::Expr; 2],
        span: Span,
        expected: Type,
    ) -> Checked<Expr> {
        let ty = match &written.kind {
            ast::PatternKind::Annotated(_, annotation) => self.annotation(annotation)?,
            _ => self.store().fresh(),
        };
        let value = self.check(value, ty)?;
        self.scoped(|checker| {
            let pattern = checker.pattern(written, value.ty)?;
            let body = checker.check(body, expected)?;
            Ok(match pattern.as_variable() {
                Some(local) => {
                    Expr { kind: ExprKind::Let(local, Box::new([value, body])), ty: expected, span }
                }
                None => checker.destructure(value, pattern, body),
            })
        })
    }

    /// A match with one arm.
    pub(super) fn destructure(&mut self, value: Expr, pattern: Pattern, body: Expr) -> Expr {
        let (span, ty) = (pattern.span, body.ty);
        let arms = vec![(pattern, Arm { guard: None, body })];
        Expr { kind: self.branch(span, value, arms, Coverage::Advised), ty, span }
    }

    fn match_arms(
        &mut self,
        keyword: Span,
        scrutinee: &ast::Expr,
        arms: &[ast::Arm],
        coverage: Coverage,
        expected: Type,
    ) -> Checked<ExprKind> {
        // The patterns of an `if` are not written, so a mismatch is the condition's fault.
        let is_if = arms[0].pattern.span == scrutinee.span;
        let scrutinee =
            if is_if { self.check(scrutinee, Type::BOOL)? } else { self.infer(scrutinee)? };
        let mut checked = Vec::new();
        for arm in arms {
            checked.push(self.scoped(|checker| {
                let pattern = checker.pattern(&arm.pattern, scrutinee.ty)?;
                let guard =
                    arm.guard.as_ref().map(|guard| checker.check(guard, Type::BOOL)).transpose()?;
                Ok((pattern, Arm { guard, body: checker.check(&arm.body, expected)? }))
            })?);
        }
        Ok(self.branch(keyword, scrutinee, checked, coverage))
    }

    pub(super) fn branch(
        &mut self,
        span: Span,
        scrutinee: Expr,
        arms: Vec<(Pattern, Arm)>,
        coverage: Coverage,
    ) -> ExprKind {
        let id = MatchId::new(self.typed.decisions.len());
        self.typed.decisions.push(Decision::Missing);
        self.typed.patterns.push(Vec::new());
        let (patterns, arms) =
            arms.into_iter().map(|(pattern, arm)| ((pattern, arm.guard.is_some()), arm)).unzip();
        self.item.matches.push(Pending { id, span, patterns, coverage });
        ExprKind::Match { id, scrutinee: Box::new(scrutinee), arms }
    }
}
