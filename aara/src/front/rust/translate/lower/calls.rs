//! Calls of functions in view, of the table's entries, and of closures.

use super::implicit::COPYING;
use super::{Frame, Lowerer};
use crate::base::limits::{RUST_NESTING, TYPE_SIZE};
use crate::front::rust::items::{FunctionId, FunctionKind};
use crate::front::rust::translate::captures::captures;
use crate::front::rust::translate::flow::{Exit, Place, Projection, Slot, Source, Test};
use crate::front::rust::translate::sites::Activity;
use crate::front::rust::translate::{Counting, Instance};
use crate::front::rust::tree::{Body, Callee, ExprId, ExprKind, PatternId};
use crate::front::rust::types::{Head, Mutability, Ty};
use proc_macro2::Span;
use std::rc::Rc;

/// Where a call is made.
#[derive(Clone, Copy)]
struct Origin {
    span: Span,
    /// `None` unless it is written as one.
    call: Option<ExprId>,
    subject: Option<ExprId>,
}

impl Lowerer<'_, '_> {
    pub(super) fn call(
        &mut self,
        call: ExprId,
        callee: &Callee,
        arguments: &[ExprId],
        ty: &Ty,
    ) -> Slot {
        let span = self.body()[call].span;
        let (function, generics) = match callee {
            Callee::Function(function, generics) => {
                (*function, generics.iter().map(|own| self.concrete(own)).collect())
            }
            Callee::Outside { name, is_method } => {
                return self.outside(span, name, *is_method, arguments, ty);
            }
        };
        let declared = self.view.function(function);
        if declared.operation().is_some_and(|operation| operation.is_primitive) {
            return self.primitive(&declared.name, arguments, ty);
        }
        if declared.operation().is_some_and(|operation| operation.forwards)
            && let Some(&first) = arguments.first()
        {
            self.pay_if_generic(span, first);
        }
        let types: Vec<Ty> = arguments.iter().map(|&argument| self.type_of(argument)).collect();
        let delegate = self.delegate(function, &types, ty);
        let Some((function, generics)) =
            delegate.or_else(|| self.implementation(function, generics, &types))
        else {
            return self.outside(span, &self.view.qualified_name(function), false, arguments, ty);
        };
        let chain = self.traversals_of_chain(call).map(|(closure, traversals)| {
            self.chains.insert((self.frame().function, closure), traversals);
            (self.frame().function, closure)
        });
        let values: Vec<Slot> = arguments.iter().map(|&argument| self.value(argument)).collect();
        let origin = Origin { span, call: Some(call), subject: arguments.first().copied() };
        let result = self.call_from(origin, function, generics, &values, ty);
        chain.and_then(|chain| self.chains.remove(&chain));
        self.looked_up(call, ty).unwrap_or(result)
    }

    /// What a call of a trait's function comes to, now that the types are known.
    fn implementation(
        &self,
        function: FunctionId,
        generics: Vec<Ty>,
        arguments: &[Ty],
    ) -> Option<(FunctionId, Vec<Ty>)> {
        let (declared, signature) = (self.view.function(function), self.view.signature(function));
        let (Some(of_trait), Some(owner)) = (declared.trait_name(), &signature.owner) else {
            return Some((function, generics));
        };
        if declared.operation().is_none() && !declared.is_in_trait_declaration() {
            return Some((function, generics));
        }
        let owner = owner.substitute(&signature.generics, &generics);
        let mut written = self.view.associated_with(&owner, &declared.name);
        written.retain(|&id| {
            !self.view.function(id).is_in_trait_declaration()
                && self.view.function(id).trait_name().as_ref() == Some(&of_trait)
        });
        if let Some((function, generics, _)) = self.view.choose(written, &owner, arguments) {
            return Some((function, generics));
        }
        let is_default = || {
            declared.block.is_some()
                && !owner.is_opaque()
                && self.view.implements(&owner, &of_trait)
        };
        (declared.operation().is_some() || is_default()).then_some((function, generics))
    }

    /// A call that the programmer wrote, or that a piece of syntax stands for.
    pub(super) fn call_at(
        &mut self,
        span: Span,
        subject: Option<ExprId>,
        function: FunctionId,
        generics: Vec<Ty>,
        arguments: &[Slot],
        ty: &Ty,
    ) -> Slot {
        self.call_from(Origin { span, call: None, subject }, function, generics, arguments, ty)
    }

    fn call_from(
        &mut self,
        origin: Origin,
        function: FunctionId,
        generics: Vec<Ty>,
        arguments: &[Slot],
        ty: &Ty,
    ) -> Slot {
        let declared = self.view.function(function);
        let activity = |lowerer: &Self| match declared.operation() {
            Some(operation) => Activity::Operation {
                name: if declared.name == "from_elem" {
                    "vec!".into()
                } else {
                    declared.name.clone()
                },
                subject: origin.subject.and_then(|subject| lowerer.subject(subject)),
                repair: operation.repair.clone(),
            },
            None => Activity::Call(function),
        };
        self.at(origin.span, activity, |lowerer| {
            if declared.operation().is_some()
                && ["cloned", "repeat", "repeat_n"].contains(&declared.name.as_str())
            {
                generics.last().into_iter().for_each(|item| lowerer.vouch(item.peeled(), COPYING));
            }
            lowerer.apply(origin, function, &generics, arguments, ty)
        })
    }

    /// Calls the method that `owner` has by this name, if it has one, and gives its result's type too.
    pub(super) fn method(
        &mut self,
        owner: &Ty,
        name: &'static str,
        receiver: Slot,
        ty: &Ty,
    ) -> Option<(Slot, Ty)> {
        let (function, generics, result) = self.shared.dispatch(owner, name, ty)?;
        let span = self.shared.sites[self.site?.at()].span;
        let origin = Origin { span, call: None, subject: None };
        Some((self.apply(origin, function, &generics, &[receiver], &result), result))
    }

    fn apply(
        &mut self,
        origin: Origin,
        function: FunctionId,
        generics: &[Ty],
        arguments: &[Slot],
        ty: &Ty,
    ) -> Slot {
        let is_model = matches!(self.view.function(function).kind, FunctionKind::Library(_));
        let is_within_limits = self.frames.len() < RUST_NESTING.most
            && generics.iter().all(|own| own.is_within(TYPE_SIZE.most / 10));
        let body = is_within_limits
            .then(|| self.view.model(function, if is_model { generics } else { &[] }))
            .flatten();
        let Some(body) = body else {
            self.refuse(
                origin.span,
                "this call leads to ever more calls at ever larger types",
                "let the recursion keep to one type, and to one closure",
            );
            return self.compute(ty, Source::Unknown);
        };
        if is_model {
            self.assumptions.extend(self.view.assumption(function, generics));
            let mut frame = self.frame_for(function, body.clone(), generics.to_vec(), ty);
            frame.has_fresh_receiver = self.view.function(function).name == "for_each"
                && origin.subject.is_some_and(|receiver| self.is_fresh(receiver));
            return self.expand(frame, &body.parameters, arguments, |own| own.value(body.value()));
        }
        let reserves = self.reserves_for(origin.call, function, generics, arguments);
        if self.is_worth_expanding(function, &body, generics, ty) {
            return self.nest(|own| {
                own.run_function(function, body.clone(), generics, (arguments, &reserves), ty)
            });
        }
        self.nest(|lowerer| {
            let instance = lowerer.shared.instance(Instance {
                function,
                generics: generics.to_vec(),
                counting: lowerer.counting,
            });
            let site = lowerer.site.expect("each call has a site");
            lowerer.compute(ty, Source::Call(instance, [arguments, &reserves].concat(), site))
        })
    }

    pub(super) fn run_function(
        &mut self,
        function: FunctionId,
        body: Rc<Body>,
        generics: &[Ty],
        (arguments, reserves): (&[Slot], &[Slot]),
        result: &Ty,
    ) -> Slot {
        let frame = self.frame_for(function, body.clone(), generics.to_vec(), result);
        self.expand(frame, &body.parameters, arguments, |own| {
            own.take_reserves(reserves);
            for &parameter in &body.parameters {
                own.check_drop(
                    own.view.function(function).span(),
                    &own.concrete(&body[parameter].ty),
                );
            }
            own.value(body.value())
        })
    }

    /// A borrow or a closure can be followed only in place, and the tests of a small function are facts there.
    fn is_worth_expanding(
        &self,
        function: FunctionId,
        body: &Body,
        generics: &[Ty],
        result: &Ty,
    ) -> bool {
        const SMALL: usize = 120;
        const DEEPEST: usize = 4;
        let calls_itself = |kind: &ExprKind| matches!(kind, ExprKind::Call(Callee::Function(callee, _), _) if *callee == function);
        if self.frames.iter().any(|frame| frame.function == function)
            || body.exprs.iter().any(|expr| calls_itself(&expr.kind))
        {
            return false;
        }
        let is_closure = |head: &Head| matches!(head, Head::Closure(..));
        let has_loop = body.exprs.iter().any(|expr| {
            matches!(expr.kind, ExprKind::Loop(..) | ExprKind::For(..) | ExprKind::Closure(_))
        });
        generics.iter().any(|own| own.mentions(&is_closure))
            || self.view.signature(function).hides_result
            || result.mentions(&|head| *head == Head::Ref(Mutability::Mutable))
            || !has_loop
                && body.exprs.len() < SMALL
                && self.frames.iter().filter(|frame| !frame.is_model).count() < DEEPEST
    }

    /// Counts a call, which `inner` makes.
    ///
    /// The deepest nesting is reached in one call or another. So under `stack`, a run may either
    /// follow this call and stop there, or pass it at no cost.
    pub(super) fn nest(&mut self, inner: impl Fn(&mut Self) -> Slot) -> Slot {
        self.pay_one();
        if self.counting != Counting::Stack {
            return inner(self);
        }
        self.as_deepest(|lowerer| {
            let one = lowerer.natural(1);
            lowerer.tick(one);
            inner(lowerer);
        });
        self.counting = Counting::Nothing;
        let result = inner(self);
        self.counting = Counting::Stack;
        result
    }

    /// A choice between going on, and running `inner` and then stopping.
    pub(super) fn as_deepest(&mut self, inner: impl FnOnce(&mut Self)) {
        let passed = self.block();
        self.guard(Test::Choice, passed);
        inner(self);
        self.finish(Exit::Fail);
        self.enter(passed);
    }

    pub(super) fn expand(
        &mut self,
        frame: Frame,
        parameters: &[PatternId],
        arguments: &[Slot],
        body: impl FnOnce(&mut Self) -> Slot,
    ) -> Slot {
        let (returns, was_charged) = (frame.returns, std::mem::take(&mut self.is_charged));
        self.frames.push(frame);
        for (&parameter, &argument) in parameters.iter().zip(arguments) {
            // A slot of its own, as a pattern may borrow from it, and it may have another shape.
            let own = self
                .compute(&self.concrete(&self.body()[parameter].ty), Source::Copy(argument.into()));
            self.irrefutable(parameter, own.into());
        }
        let value = body(self);
        self.frames.pop();
        self.is_charged = was_charged;
        self.arrive(returns, value)
    }

    pub(super) fn invoke(
        &mut self,
        span: Span,
        callee: ExprId,
        arguments: &[ExprId],
        ty: &Ty,
    ) -> Slot {
        let (mut place, mut own) = (self.place(callee, Mutability::Shared), self.type_of(callee));
        while let Some(target) = self.view.target(&own) {
            (place, own) = (self.target(place, &own), target);
        }
        if !matches!(own.head(), Head::Closure(..)) {
            let name = self
                .subject(callee)
                .map_or_else(|| self.view.show(&own), |subject| subject.text().to_owned());
            return self.outside(span, &name, false, arguments, ty);
        }
        let values: Vec<Slot> = arguments.iter().map(|&argument| self.value(argument)).collect();
        let result = self.at(
            span,
            |_| Activity::OtherCall,
            |lowerer| lowerer.nest(|lowerer| lowerer.run_closure(&place, &own, &values)),
        );
        self.compute(ty, Source::Copy(result.into()))
    }

    fn run_closure(&mut self, place: &Place, ty: &Ty, arguments: &[Slot]) -> Slot {
        let Head::Closure(function, at) = *ty.head() else { return self.nothing() };
        let Some(body) = self.view.body(function).filter(|_| self.frames.len() < RUST_NESTING.most)
        else {
            self.refuse(
                self.view.function(function).span(),
                RUST_NESTING.to_string(),
                RUST_NESTING.advice(),
            );
            return self.nothing();
        };
        let ExprKind::Closure(closure) = &body[at].kind else { return self.nothing() };
        let mut frame = self.frame_for(
            function,
            body.clone(),
            ty.arguments()[2..].to_vec(),
            &ty.arguments()[1],
        );
        for (position, capture) in captures(self.view, ty).into_iter().enumerate() {
            let held = place.clone().then(Projection::Field(0, position));
            frame.locals.insert(
                capture.local,
                if capture.is_borrowed { self.target(held, &capture.held()) } else { held },
            );
        }
        if let Some(maker) = self.frames.iter().rev().find(|frame| frame.function == function) {
            frame.reserves = maker.reserves.clone();
        }
        let traversals = self.chains.get(&(function, at)).cloned().unwrap_or_default();
        self.expand(frame, &closure.parameters, arguments, |own| {
            own.advance(&traversals);
            own.value(closure.body)
        })
    }
}
