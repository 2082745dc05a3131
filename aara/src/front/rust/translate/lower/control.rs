//! Blocks, conditions and jumps.

use super::{Lowerer, Target};
use crate::front::rust::translate::captures::binds_mutably;
use crate::front::rust::translate::flow::{
    BlockId, BlockKind, Exit, Instruction, Place, Projection, Slot, Source, Test,
};
use crate::front::rust::tree::{Arm, ExprId, ExprKind, PatternId, Statement, TargetId};
use crate::front::rust::types::{Mutability, Ty};
use proc_macro2::Span;

/// The positions of `Option`'s and `Result`'s variants.
pub const NONE: usize = 0;
pub const SOME: usize = 1;
const OK: usize = 0;
const ERR: usize = 1;

impl Lowerer<'_, '_> {
    pub(super) fn statements(
        &mut self,
        label: Option<TargetId>,
        statements: &[Statement],
        value: Option<ExprId>,
        ty: &Ty,
    ) -> Slot {
        let target = label.map(|label| self.open_target(label, ty));
        for statement in statements {
            match *statement {
                Statement::Expr(expr) => _ = self.value(expr),
                Statement::Let { pattern, value: Some(value), otherwise } => {
                    self.bind(pattern, value, otherwise)
                }
                Statement::Let { value: None, .. } => {}
            }
        }
        let value = self.optional(value);
        target.map_or(value, |target| self.arrive(target, value))
    }

    fn optional(&mut self, expr: Option<ExprId>) -> Slot {
        match expr {
            Some(expr) => self.value(expr),
            None => self.nothing(),
        }
    }

    pub(super) fn open_target(&mut self, id: TargetId, ty: &Ty) -> Target {
        let target = Target {
            value: self.slot(ty),
            exit: self.block(),
            lendings: self.frame().lendings.len(),
        };
        self.frame_mut().targets.insert(id, target);
        target
    }

    /// Reaches the end of what `target` leaves, with this value.
    pub(super) fn arrive(&mut self, target: Target, value: Slot) -> Slot {
        self.emit(Instruction::Set(target.value, Source::Copy(value.into())));
        self.proceed(target.exit);
        target.value
    }

    pub(super) fn jump(&mut self, target: Target, value: Option<ExprId>) -> Slot {
        let value = self.optional(value);
        self.leave(target, value)
    }

    fn bind(&mut self, pattern: PatternId, value: ExprId, otherwise: Option<ExprId>) {
        let place = self.scrutinee(value, &[pattern]);
        let Some(otherwise) = otherwise else { return self.irrefutable(pattern, place) };
        let (failed, next) = (self.block(), self.block());
        self.pattern(pattern, place, failed);
        self.finish(Exit::Goto(next));
        self.enter(failed);
        self.value(otherwise);
        self.finish(Exit::Fail);
        self.enter(next);
    }

    /// What these patterns are to match: a copy, unless they borrow from it mutably.
    fn scrutinee(&mut self, expr: ExprId, patterns: &[PatternId]) -> Place {
        let body = self.body();
        if patterns.iter().any(|&pattern| binds_mutably(&body, pattern)) {
            if body.enclosing(expr).is_some() || matches!(body[expr].kind, ExprKind::Local(_)) {
                self.prepare(expr);
            }
            return self.place(expr, Mutability::Mutable);
        }
        self.value(expr).into()
    }

    /// Goes on if `expr` is true, and else to `otherwise`.
    pub(super) fn condition(&mut self, expr: ExprId, otherwise: BlockId) {
        let outcome = self.frame().decided.get(&expr).copied();
        let otherwise = if outcome == Some(true) { self.failure() } else { otherwise };
        self.test(expr, otherwise);
        if outcome == Some(false) {
            self.diverge(Exit::Fail);
        }
    }

    fn test(&mut self, expr: ExprId, otherwise: BlockId) {
        let body = self.body();
        match body[expr].kind {
            ExprKind::And(left, right) => {
                self.condition(left, otherwise);
                self.condition(right, otherwise);
            }
            ExprKind::Or(left, right) => {
                let (second, holds) = (self.block(), self.block());
                self.condition(left, second);
                self.finish(Exit::Goto(holds));
                self.enter(second);
                self.condition(right, otherwise);
                self.proceed(holds);
            }
            ExprKind::Not(operand) => {
                let holds = self.block();
                self.condition(operand, holds);
                self.finish(Exit::Goto(otherwise));
                self.enter(holds);
            }
            ExprKind::Let(pattern, value) => {
                let place = self.scrutinee(value, &[pattern]);
                self.pattern(pattern, place, otherwise);
            }
            ExprKind::Compare(comparison, left, right) => {
                self.compare(body[expr].span, comparison, [left, right], otherwise);
            }
            _ => {
                let (truth, _) = self.operand_value(expr);
                self.guard(Test::Truth(truth), otherwise);
            }
        }
    }

    pub(super) fn conditional(
        &mut self,
        condition: ExprId,
        then: ExprId,
        otherwise: Option<ExprId>,
        ty: &Ty,
    ) -> Slot {
        let shape = self.shared.shapes.of(ty);
        self.either(
            shape,
            |own, failed| own.condition(condition, failed),
            |own| own.value(then),
            |own| own.optional(otherwise),
        )
    }

    pub(super) fn matching(&mut self, scrutinee: ExprId, arms: &[Arm], ty: &Ty) -> Slot {
        let place =
            self.scrutinee(scrutinee, &arms.iter().map(|arm| arm.pattern).collect::<Vec<_>>());
        let (result, end) = (self.slot(ty), self.block());
        for arm in arms {
            let (next, taken) = (self.block_of(BlockKind::NextArm), self.block());
            self.pattern(arm.pattern, place.clone(), next);
            if let Some(guard) = arm.guard {
                self.condition(guard, next);
            }
            self.proceed(taken);
            let value = self.value(arm.body);
            self.emit(Instruction::Set(result, Source::Copy(value.into())));
            self.finish(Exit::Goto(end));
            self.enter(next);
        }
        self.finish(Exit::Fail);
        self.enter(end);
        result
    }

    /// `operand?`
    pub(super) fn attempt(&mut self, span: Span, operand: ExprId, ty: &Ty) -> Slot {
        let (value, own, returned) =
            (Place::from(self.value(operand)), self.type_of(operand), self.frame().result.clone());
        let kind = ["Option", "Result"].into_iter().find(|name| self.view.is_standard(&own, name));
        let success = if kind == Some("Option") { SOME } else { OK };
        let succeeded = self.block();
        let failed = self.block();
        self.finish(Exit::Branch(
            kind.map_or(Test::Choice, |_| Test::Variant(value.clone(), success)),
            succeeded,
            failed,
        ));
        self.enter(failed);
        let failure = match kind.filter(|name| self.view.is_standard(&returned, name)) {
            Some("Option") => self.compute(&returned, Source::Construct(NONE, Vec::new())),
            Some(_) => {
                let (from, to) = (&own.arguments()[1], &returned.arguments()[1]);
                let error =
                    self.compute(from, Source::Copy(value.clone().then(Projection::Field(ERR, 0))));
                let error =
                    if from == to { error } else { self.convert_error(span, error, from, to) };
                self.compute(&returned, Source::Construct(ERR, vec![error]))
            }
            None => {
                self.emit(Instruction::Forget(value.slot));
                self.compute(&returned, Source::Unknown)
            }
        };
        self.leave(self.frame().returns, failure);
        self.enter(succeeded);
        self.compute(
            ty,
            kind.map_or(Source::Unknown, |_| {
                Source::Copy(value.then(Projection::Field(success, 0)))
            }),
        )
    }

    fn convert_error(&mut self, span: Span, error: Slot, from: &Ty, to: &Ty) -> Slot {
        match self.view.dispatch(to, "from", std::slice::from_ref(from)) {
            Some((function, generics, _)) => {
                self.call_at(span, None, function, generics, &[error], to)
            }
            None => {
                self.forget_value(span, error, from);
                self.compute(to, Source::Unknown)
            }
        }
    }
}
