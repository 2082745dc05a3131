//! Blocks, branches, loops and jumps.

use super::{Target, Typer};
use crate::front::rust::items::name_of;
use crate::front::rust::tree::{Arm, ExprId, ExprKind, Node, Statement, TargetId};
use crate::front::rust::types::{Bound, BoundKind, Head, Ty};
use proc_macro2::Span;
use syn::{Label, Stmt};

impl Typer<'_> {
    pub(super) fn block(
        &mut self,
        block: &syn::Block,
        label: Option<&Label>,
        expected: Option<&Ty>,
    ) -> ExprId {
        let span = block.brace_token.span.open();
        let Some(label) = label else {
            let (statements, value, ty) =
                self.scoped(|typer| typer.statements(&block.stmts, expected));
            return self.add(ExprKind::Block(None, statements, value), ty, span);
        };
        let ty = self.joined(expected);
        let (target, value) =
            self.targeted(Some(label), false, &ty, |typer| typer.branch(block, &ty));
        self.add(ExprKind::Block(Some(target.id), Vec::new(), Some(value)), ty, span)
    }

    fn statements(
        &mut self,
        written: &[Stmt],
        expected: Option<&Ty>,
    ) -> (Vec<Statement>, Option<ExprId>, Ty) {
        let (mut statements, mut diverges) = (Vec::new(), false);
        for (at, statement) in written.iter().enumerate() {
            let is_last = at + 1 == written.len();
            let (value, is_tail, attributes) = match statement {
                Stmt::Item(_) => continue,
                Stmt::Local(local) if !is_conditional(&local.attrs) => {
                    statements.push(self.let_statement(local));
                    continue;
                }
                Stmt::Local(local) => {
                    (self.refuse_conditional(local.let_token.span), false, &[][..])
                }
                Stmt::Expr(expr, semicolon) => {
                    let is_tail = is_last && semicolon.is_none();
                    (self.expr(expr, expected.filter(|_| is_tail)), is_tail, attributes_of(expr))
                }
                Stmt::Macro(call) => {
                    let is_tail = is_last && call.semi_token.is_none();
                    let value = self.macro_call(&call.mac, expected.filter(|_| is_tail));
                    self.body.exprs[value.at()].node.get_or_insert(Node::of_macro(&call.mac));
                    (value, is_tail, &call.attrs[..])
                }
            };
            if is_conditional(attributes) {
                statements.push(Statement::Expr(self.perhaps(value)));
            } else if is_tail {
                let value = expected.map_or(value, |expected| self.coerce(value, expected));
                return (statements, Some(value), self.type_of(value));
            } else {
                diverges |= self.diverges(value);
                statements.push(Statement::Expr(value));
            }
        }
        (statements, None, if diverges { Head::Never.into() } else { Ty::unit() })
    }

    fn refuse_conditional(&mut self, span: Span) -> ExprId {
        self.refuse(
            span,
            "a `let` under `#[cfg]` cannot be followed",
            "write `let x = if cfg!(...) { a } else { b };`",
        )
    }

    /// Runs `value` in some builds only.
    pub(super) fn perhaps(&mut self, value: ExprId) -> ExprId {
        let span = self.body[value].span;
        let condition = self.add(ExprKind::Forget(Vec::new()), Head::Bool.into(), span);
        let then =
            self.add(ExprKind::Block(None, vec![Statement::Expr(value)], None), Ty::unit(), span);
        self.add(ExprKind::If(condition, then, None), Ty::unit(), span)
    }

    fn let_statement(&mut self, local: &syn::Local) -> Statement {
        let (pattern, annotation) = match &local.pat {
            syn::Pat::Type(typed) => (&*typed.pat, Some(self.written(&typed.ty))),
            pattern => (pattern, None),
        };
        let value = local.init.as_ref().map(|init| match &annotation {
            Some(ty) => self.check(&init.expr, ty),
            None => self.infer(&init.expr),
        });
        let otherwise = local
            .init
            .as_ref()
            .and_then(|init| init.diverge.as_ref())
            .map(|(_, otherwise)| self.infer(otherwise));
        let ty = annotation
            .or_else(|| value.map(|value| self.type_of(value)))
            .unwrap_or_else(|| self.fresh());
        Statement::Let { pattern: self.pattern(pattern, &ty), value, otherwise }
    }

    /// The type that several branches are coerced to.
    fn joined(&mut self, expected: Option<&Ty>) -> Ty {
        expected.cloned().unwrap_or_else(|| self.fresh())
    }

    fn branch(&mut self, block: &syn::Block, ty: &Ty) -> ExprId {
        let value = self.block(block, None, Some(ty));
        self.coerce(value, ty)
    }

    pub(super) fn conditional(
        &mut self,
        conditional: &syn::ExprIf,
        expected: Option<&Ty>,
    ) -> ExprId {
        let ty = if conditional.else_branch.is_some() { self.joined(expected) } else { Ty::unit() };
        let (condition, then) = self.scoped(|typer| {
            (
                typer.check(&conditional.cond, &Head::Bool.into()),
                typer.branch(&conditional.then_branch, &ty),
            )
        });
        let otherwise =
            conditional.else_branch.as_ref().map(|(_, otherwise)| self.check(otherwise, &ty));
        let diverges =
            self.diverges(then) && otherwise.is_some_and(|otherwise| self.diverges(otherwise));
        self.add(
            ExprKind::If(condition, then, otherwise),
            if diverges { Head::Never.into() } else { ty },
            conditional.if_token.span,
        )
    }

    pub(super) fn test(&mut self, test: &syn::ExprLet) -> ExprId {
        let value = self.infer(&test.expr);
        let pattern = self.pattern(&test.pat, &self.type_of(value));
        self.add(ExprKind::Let(pattern, value), Head::Bool.into(), test.let_token.span)
    }

    pub(super) fn matching(&mut self, matching: &syn::ExprMatch, expected: Option<&Ty>) -> ExprId {
        let (scrutinee, ty) = (self.infer(&matching.expr), self.joined(expected));
        let mut arms = Vec::new();
        for arm in &matching.arms {
            arms.push(self.scoped(|typer| {
                let pattern = typer.pattern(&arm.pat, &typer.type_of(scrutinee));
                let mut guard =
                    arm.guard.as_ref().map(|(_, guard)| typer.check(guard, &Head::Bool.into()));
                if is_conditional(&arm.attrs) {
                    let (bool, span) = (Ty::from(Head::Bool), arm.fat_arrow_token.spans[0]);
                    let is_built = typer.add(ExprKind::Forget(Vec::new()), bool.clone(), span);
                    guard = Some(guard.map_or(is_built, |guard| {
                        typer.add(ExprKind::And(is_built, guard), bool, span)
                    }));
                }
                Arm { pattern, guard, body: typer.check(&arm.body, &ty) }
            }));
        }
        let ty =
            if arms.iter().all(|arm| self.diverges(arm.body)) { Head::Never.into() } else { ty };
        self.add(ExprKind::Match(scrutinee, arms), ty, matching.match_token.span)
    }

    fn targeted<T>(
        &mut self,
        label: Option<&Label>,
        is_loop: bool,
        ty: &Ty,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> (Target, T) {
        let (id, label) =
            (TargetId::new(self.target_count), label.map(|label| name_of(&label.name.ident)));
        self.target_count += 1;
        self.targets.push(Target { id, label, is_loop, ty: ty.clone(), is_left: false });
        let result = self.scoped(inside);
        (self.targets.pop().expect("it was pushed above"), result)
    }

    pub(super) fn plain_loop(&mut self, repeated: &syn::ExprLoop, expected: Option<&Ty>) -> ExprId {
        let ty = self.joined(expected);
        let (target, body) = self.targeted(repeated.label.as_ref(), true, &ty, |typer| {
            typer.branch(&repeated.body, &Ty::unit())
        });
        let ty = if target.is_left { ty } else { Head::Never.into() };
        self.add(ExprKind::Loop(target.id, None, body), ty, repeated.loop_token.span)
    }

    pub(super) fn while_loop(&mut self, repeated: &syn::ExprWhile) -> ExprId {
        let (target, (condition, body)) =
            self.targeted(repeated.label.as_ref(), true, &Ty::unit(), |typer| {
                (
                    typer.check(&repeated.cond, &Head::Bool.into()),
                    typer.branch(&repeated.body, &Ty::unit()),
                )
            });
        self.add(
            ExprKind::Loop(target.id, Some(condition), body),
            Ty::unit(),
            repeated.while_token.span,
        )
    }

    pub(super) fn for_loop(&mut self, repeated: &syn::ExprForLoop) -> ExprId {
        let (source, item) = (self.infer(&repeated.expr), self.fresh());
        let subject = self.known(&self.type_of(source));
        self.solver.require(&[Bound {
            subject,
            kind: BoundKind::IntoIterator,
            arguments: vec![item.clone()],
        }]);
        let (target, (pattern, body)) =
            self.targeted(repeated.label.as_ref(), true, &Ty::unit(), |typer| {
                (typer.pattern(&repeated.pat, &item), typer.branch(&repeated.body, &Ty::unit()))
            });
        self.add(
            ExprKind::For(target.id, pattern, source, body),
            Ty::unit(),
            repeated.for_token.span,
        )
    }

    fn target(&self, label: Option<&syn::Lifetime>) -> Option<usize> {
        let label = label.map(|label| name_of(&label.ident));
        self.targets.iter().rposition(|target| {
            if label.is_some() { target.label == label } else { target.is_loop }
        })
    }

    pub(super) fn leave(&mut self, jump: &syn::ExprBreak) -> ExprId {
        let span = jump.break_token.span;
        let Some(at) = self.target(jump.label.as_ref()) else { return self.refuse_jump(span) };
        self.targets[at].is_left = true;
        let value = jump.expr.as_ref().map(|value| self.check(value, &self.targets[at].ty.clone()));
        self.add(ExprKind::Break(self.targets[at].id, value), Head::Never.into(), span)
    }

    pub(super) fn resume(&mut self, jump: &syn::ExprContinue) -> ExprId {
        let span = jump.continue_token.span;
        match self
            .target(jump.label.as_ref())
            .map(|at| &self.targets[at])
            .filter(|target| target.is_loop)
        {
            Some(target) => self.add(ExprKind::Continue(target.id), Head::Never.into(), span),
            None => self.refuse_jump(span),
        }
    }

    fn refuse_jump(&mut self, span: Span) -> ExprId {
        self.refuse(span, "this jump is outside its loop", "put it inside the loop that it names")
    }

    pub(super) fn give_back(&mut self, jump: &syn::ExprReturn) -> ExprId {
        let value = jump.expr.as_ref().map(|value| self.check(value, &self.returns.clone()));
        self.add(ExprKind::Return(value), Head::Never.into(), jump.return_token.span)
    }

    pub(super) fn attempt(&mut self, attempt: &syn::ExprTry) -> ExprId {
        let operand = self.infer(&attempt.expr);
        let ty = self.known(&self.type_of(operand));
        let is_understood =
            self.view.is_standard(&ty, "Option") || self.view.is_standard(&ty, "Result");
        if is_understood {
            let returned =
                Ty::new(ty.head().clone(), ty.arguments().iter().map(|_| self.fresh()).collect());
            self.unify(&returned, &self.returns.clone());
        }
        let value = if is_understood { ty.arguments()[0].clone() } else { self.fresh() };
        self.add(ExprKind::Try(operand), value, attempt.question_token.span)
    }
}

fn is_conditional(attributes: &[syn::Attribute]) -> bool {
    attributes.iter().any(|attribute| attribute.path().is_ident("cfg"))
}

/// The attributes of a statement. syn gives those of an operation to its first operand.
fn attributes_of(expr: &syn::Expr) -> &[syn::Attribute] {
    use syn::Expr::*;
    match expr {
        Assign(own) if own.attrs.is_empty() => attributes_of(&own.left),
        Binary(own) if own.attrs.is_empty() => attributes_of(&own.left),
        Assign(syn::ExprAssign { attrs, .. })
        | Binary(syn::ExprBinary { attrs, .. })
        | Block(syn::ExprBlock { attrs, .. })
        | Break(syn::ExprBreak { attrs, .. })
        | Call(syn::ExprCall { attrs, .. })
        | Continue(syn::ExprContinue { attrs, .. })
        | Field(syn::ExprField { attrs, .. })
        | ForLoop(syn::ExprForLoop { attrs, .. })
        | If(syn::ExprIf { attrs, .. })
        | Index(syn::ExprIndex { attrs, .. })
        | Loop(syn::ExprLoop { attrs, .. })
        | Macro(syn::ExprMacro { attrs, .. })
        | Match(syn::ExprMatch { attrs, .. })
        | MethodCall(syn::ExprMethodCall { attrs, .. })
        | Path(syn::ExprPath { attrs, .. })
        | Return(syn::ExprReturn { attrs, .. })
        | Try(syn::ExprTry { attrs, .. })
        | Unary(syn::ExprUnary { attrs, .. })
        | Unsafe(syn::ExprUnsafe { attrs, .. })
        | While(syn::ExprWhile { attrs, .. }) => attrs,
        _ => &[],
    }
}
