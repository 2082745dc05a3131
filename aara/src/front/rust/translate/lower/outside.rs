//! What is out of view: one step on trust, unless it may well cost more.

use super::Lowerer;
use crate::front::rust::library::may_be_dear;
use crate::front::rust::translate::Counting;
use crate::front::rust::translate::flow::{Instruction, Slot, Source};
use crate::front::rust::translate::sites::Activity;
use crate::front::rust::tree::{ExprId, ExprKind};
use crate::front::rust::types::{Head, Ty};
use proc_macro2::Span;

const BRING_INTO_VIEW: &str = "put it in the same `#[bounded]` module, name it in `#[bounded(import(...))]`, or state its cost with `charge!(amount, call)`";
const STATE_ITS_COST: &str = "state its cost with `charge!(amount, call)`";

impl Lowerer<'_, '_> {
    pub(super) fn outside(
        &mut self,
        span: Span,
        name: &str,
        is_method: bool,
        arguments: &[ExprId],
        ty: &Ty,
    ) -> Slot {
        let values: Vec<(Slot, Ty)> = arguments
            .iter()
            .map(|&argument| (self.value(argument), self.type_of(argument)))
            .collect();
        if !self.is_charged {
            self.doubt(span, name, is_method, arguments);
        }
        self.trust(span, name, &values, ty)
    }

    /// Refuses a call that gets a closure or something with a size, or that would be dear on a collection.
    fn doubt(&mut self, span: Span, name: &str, is_method: bool, arguments: &[ExprId]) {
        let receiver = arguments
            .first()
            .filter(|_| is_method)
            .map(|&receiver| self.type_of(receiver).peeled().clone());
        let is_standard = receiver.as_ref().is_some_and(|ty| {
            !ty.is_opaque() && self.view.data_of(ty).is_none_or(|data| data.is_standard())
        });
        let (what, help) = match &receiver {
            Some(ty) if is_standard => (
                format!("the cost of `{name}` on `{}` is not known", self.view.show(ty)),
                STATE_ITS_COST,
            ),
            _ => (format!("`{name}` is out of view"), BRING_INTO_VIEW),
        };
        // What a model calls in place of a trait's function is listed as an assumption.
        let counts_sizes = !self.frame().is_model && self.counting != Counting::Nothing;
        for &argument in arguments {
            let ty = self.type_of(argument);
            let given = match self.subject(argument) {
                _ if holds_closure(&ty) => {
                    "a closure, which it may call any number of times".to_owned()
                }
                _ if !counts_sizes
                    || self.is_literal(argument)
                    || !self.shared.shapes.has_size(&ty) =>
                {
                    continue;
                }
                Some(subject) => format!("`{}`, so its cost may grow with that", subject.text()),
                None => {
                    format!("a `{}`, so its cost may grow with that", self.view.show(ty.peeled()))
                }
            };
            return self.refuse(span, format!("{what}, and it gets {given}"), help);
        }
        let Some(receiver) = receiver
            .filter(|ty| counts_sizes && (ty.is_opaque() || is_standard && !ty.is_scalar()))
        else {
            return;
        };
        if may_be_dear(name, arguments.len()) {
            let whose = match receiver.head() {
                _ if is_standard => return self.refuse(span, what, help),
                Head::Unknown => "the type of its receiver is not known".to_owned(),
                _ => format!("`{}` is out of view", self.view.show(&receiver)),
            };
            let help =
                format!("write the type out if it is a standard one; else {BRING_INTO_VIEW}");
            self.refuse(
                span,
                format!("`{name}` goes over the whole of a standard collection, and {whose}"),
                help,
            );
        }
    }

    fn is_literal(&self, expr: ExprId) -> bool {
        let body = &self.frame().body;
        match body[expr].kind {
            ExprKind::Borrow(_, inner) | ExprKind::Deref(inner) | ExprKind::Unsize(inner) => {
                self.is_literal(inner)
            }
            ref kind => matches!(kind, ExprKind::Literal(_) | ExprKind::Constant(_)),
        }
    }

    fn trust(&mut self, span: Span, name: &str, arguments: &[(Slot, Ty)], ty: &Ty) -> Slot {
        for (argument, _) in arguments {
            self.emit(Instruction::Forget(*argument));
        }
        if !self.is_charged {
            self.assumptions.insert(format!("`{name}` takes constant time"));
            self.at(span, |_| Activity::OtherCall, |lowerer| lowerer.nest(Self::nothing));
        }
        self.compute(ty, Source::Unknown)
    }

    /// An operator on what is not a number, and has no `impl` in view.
    pub(super) fn overloaded(
        &mut self,
        span: Span,
        method: &str,
        operands: &[(Slot, Ty)],
        ty: &Ty,
    ) -> Slot {
        let types: Vec<Ty> = operands.iter().map(|(_, ty)| ty.clone()).collect();
        if let Some((function, generics, _)) =
            self.view.choose(self.view.associated_with(&types[0], method), &types[0], &types)
        {
            return self.call_at(
                span,
                None,
                function,
                generics,
                &[operands[0].0, operands[1].0],
                ty,
            );
        }
        let name = format!("{}::{method}", self.view.show(&types[0]));
        if !self.is_charged
            && !self.frame().is_model
            && types.iter().any(|ty| self.shared.shapes.has_size(ty))
        {
            self.refuse(
                span,
                format!("`{name}` is out of view, and its cost may grow with its operands"),
                BRING_INTO_VIEW,
            );
        }
        self.trust(span, &name, operands, ty)
    }

    pub(super) fn charge(&mut self, span: Span, amount: ExprId, call: ExprId) -> Slot {
        let (amount, _) = self.operand_value(amount);
        self.at(
            span,
            |_| Activity::Price,
            |lowerer| match lowerer.counting {
                Counting::Steps | Counting::Ticks => lowerer.tick(amount),
                Counting::Stack => lowerer.as_deepest(|lowerer| lowerer.tick(amount)),
                Counting::Nothing => {}
            },
        );
        self.assumptions.insert("what `charge!` states is true".into());
        let was_charged = std::mem::replace(&mut self.is_charged, true);
        let value = self.value(call);
        self.is_charged = was_charged;
        value
    }

    pub(super) fn unknown_macro(
        &mut self,
        span: Span,
        name: &str,
        mentioned: &[ExprId],
        ty: &Ty,
    ) -> Slot {
        if !self.is_charged {
            let help = format!(
                "write out what it does, or if it neither jumps nor returns, {STATE_ITS_COST}"
            );
            self.refuse(span, format!("what the macro `{name}!` does is out of view"), help);
        }
        self.forget(mentioned, ty)
    }

    pub(super) fn forget(&mut self, operands: &[ExprId], ty: &Ty) -> Slot {
        for &operand in operands {
            let value = self.value(operand);
            self.forget_value(self.body()[operand].span, value, &self.type_of(operand));
        }
        self.compute(ty, Source::Unknown)
    }

    /// A closure may not be forgotten, for whoever calls it later would count one step.
    pub(super) fn forget_value(&mut self, span: Span, value: Slot, ty: &Ty) {
        if holds_closure(ty) && !self.is_charged {
            let help = "keep it in a variable or a type parameter, and not in a `dyn`, a `fn` pointer or a type out of view";
            let is_named = |head: &Head| {
                let &Head::Closure(function, at) = head else { return false };
                self.view.body(function).is_some_and(|body| matches!(&body[at].kind, ExprKind::Closure(own) if body[own.body].node.is_none()))
            };
            let what = if ty.mentions(&is_named) { "function" } else { "closure" };
            self.refuse(span, format!("this {what} goes where its calls cannot be followed"), help);
        }
        self.emit(Instruction::Forget(value));
    }
}

fn holds_closure(ty: &Ty) -> bool {
    ty.mentions(&|head| matches!(head, Head::Closure(..)))
}
