//! Loops. Each round that the programmer wrote costs a step.

use super::control::SOME;
use super::{Lowerer, Target};
use crate::front::rust::translate::flow::{
    BlockId, BlockKind, Exit, Place, Projection, Slot, Test,
};
use crate::front::rust::translate::sites::Activity;
use crate::front::rust::tree::{Callee, ExprId, ExprKind, PatternId, TargetId};
use crate::front::rust::types::{Head, Mutability, Ty};
use proc_macro2::Span;

impl Lowerer<'_, '_> {
    pub(super) fn repeat(
        &mut self,
        expr: ExprId,
        id: TargetId,
        condition: Option<ExprId>,
        inside: ExprId,
        ty: &Ty,
    ) -> Slot {
        let keyword = if condition.is_some() { "while" } else { "loop" };
        let traversals = self.traversals_of_while(condition, inside);
        let begin = |lowerer: &mut Self, ended| {
            condition.into_iter().for_each(|condition| lowerer.condition(condition, ended));
            lowerer.advance(&traversals);
        };
        self.at(
            self.body()[expr].span,
            |_| Activity::Loop { keyword, over: None },
            |lowerer| {
                let exit = lowerer.open_target(id, ty);
                lowerer.first_round(expr, id, exit, inside, begin);
                lowerer.rounds(id, exit, inside, begin)
            },
        )
    }

    /// Runs the first round of `expr` apart, if more is known of it than of the others.
    fn first_round(
        &mut self,
        expr: ExprId,
        id: TargetId,
        exit: Target,
        inside: ExprId,
        begin: impl FnOnce(&mut Self, BlockId),
    ) {
        let decided = self.outline().map(|own| own.first_round(expr)).unwrap_or_default();
        if decided.is_empty() {
            return;
        }
        let (ended, next) =
            (self.block(), Target { value: self.nothing(), exit: self.block(), ..exit });
        self.frame_mut().next_rounds.insert(id, next);
        let outer = std::mem::replace(&mut self.frame_mut().decided, decided);
        begin(self, ended);
        self.pay_one();
        self.value(inside);
        self.frame_mut().decided = outer;
        self.finish(Exit::Goto(next.exit));
        self.enter(ended);
        self.jump(exit, None);
        self.proceed(next.exit);
    }

    /// `begin` starts each round, or goes to the block that it is given.
    fn rounds(
        &mut self,
        id: TargetId,
        exit: Target,
        inside: ExprId,
        begin: impl FnOnce(&mut Self, BlockId),
    ) -> Slot {
        let (head, ended) = (
            self.block_of(BlockKind::Head(self.site.expect("each loop has a site"))),
            self.block(),
        );
        let own = self.frame().lendings.get(exit.lendings).cloned();
        let lendings = self.frame().lendings.len();
        let next = Target {
            value: self.nothing(),
            exit: if own.is_some() { self.block() } else { head },
            lendings,
        };
        self.frame_mut().next_rounds.insert(id, next);
        self.proceed(head);
        begin(self, ended);
        if !self.frame().is_model {
            self.pay_one();
        }
        self.value(inside);
        if let Some((iterator, ty)) = own {
            self.proceed(next.exit);
            self.step(iterator, &ty, "take_back");
        }
        self.finish(Exit::Goto(head));
        self.enter(ended);
        self.end_lendings(exit.lendings);
        self.frame_mut().lendings.truncate(exit.lendings);
        let nothing = self.nothing();
        self.arrive(exit, nothing)
    }

    pub(super) fn iterate(
        &mut self,
        span: Span,
        id: TargetId,
        pattern: PatternId,
        source: ExprId,
        inside: ExprId,
    ) -> Slot {
        let iterable = self.value(source);
        let activity =
            |lowerer: &Self| Activity::Loop { keyword: "for", over: lowerer.subject(source) };
        self.at(span, activity, |lowerer| {
            let exit = lowerer.open_target(id, &Ty::unit());
            let (iterator, ty) = lowerer.iterator(span, source, iterable);
            let traversals = lowerer.traversals_of_for(pattern, source, inside);
            lowerer.rounds(id, exit, inside, |lowerer, ended| {
                let item = Place::from(lowerer.step(iterator, &ty, "step"));
                lowerer.guard(Test::Variant(item.clone(), SOME), ended);
                lowerer.irrefutable(pattern, item.then(Projection::Field(SOME, 0)));
                lowerer.advance(&traversals);
            })
        })
    }

    fn iterator(&mut self, span: Span, source: ExprId, iterable: Slot) -> (Slot, Ty) {
        let ty = self.type_of(source);
        let Some((iterator, ty)) = self.method(&ty, "into_iter", iterable, &ty) else {
            self.forget_value(span, iterable, &ty);
            return (self.nothing(), Head::Unknown.into());
        };
        let lending = (self.is_fresh(source) && self.lends_sizes(&ty))
            .then(|| self.method(&ty, "lending", iterator, &ty));
        let Some(lending) = lending.flatten() else { return (iterator, ty) };
        self.frame_mut().lendings.push(lending.clone());
        lending
    }

    /// Whether the loop makes its own iterator, so that no item has been drawn from it yet.
    pub(super) fn is_fresh(&self, source: ExprId) -> bool {
        let body = &self.frame().body;
        let ExprKind::Call(Callee::Function(function, _), arguments) = &body[source].kind else {
            return self.frame().has_fresh_receiver
                || matches!(body[source].ty.head(), Head::Ref(_));
        };
        let function = self.view.function(*function);
        match function.operation().map(|_| function.name.as_str()) {
            Some("enumerate") => self.is_fresh(arguments[0]),
            name => matches!(name, Some("iter_mut" | "values_mut")),
        }
    }

    /// Whether an iterator lends elements that have sizes of their own.
    fn lends_sizes(&self, ty: &Ty) -> bool {
        let is = |name| self.view.is_standard(ty, name);
        if is("Enumerate") || is("ValuesMut") || is("PairsMut") {
            return self.lends_sizes(&ty.arguments()[0]);
        }
        is("ItemsMut") && self.shared.shapes.is_kept(&ty.arguments()[0])
    }

    /// Calls one of an iterator's private methods.
    fn step(&mut self, iterator: Slot, ty: &Ty, name: &'static str) -> Slot {
        let lent = self.borrow(iterator.into(), ty, Mutability::Mutable);
        match self.method(ty, name, lent, &ty.clone().reference(Mutability::Mutable)) {
            Some((result, _)) => result,
            None => self.nothing(),
        }
    }

    /// Puts together the collections of the loops that are being left, all but the first `kept`.
    pub(super) fn end_lendings(&mut self, kept: usize) {
        let ending = self.frame().lendings[kept..].to_vec();
        for (iterator, ty) in ending.into_iter().rev() {
            // The borrows that have ended are dropped at the start of a block.
            let block = self.block();
            self.proceed(block);
            self.step(iterator, &ty, "take_back");
            self.step(iterator, &ty, "finish");
        }
    }
}
