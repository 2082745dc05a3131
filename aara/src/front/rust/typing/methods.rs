//! Method calls, with the dereferences and the borrow that their receivers need.

use super::Typer;
use super::calls::{Argument, Choice};
use crate::front::rust::items::name_of;
use crate::front::rust::tree::{ExprId, ExprKind};
use crate::front::rust::types::{Head, Mutability, Ty};
use proc_macro2::Span;

impl Typer<'_> {
    pub(super) fn method_call(&mut self, call: &syn::ExprMethodCall) -> ExprId {
        let (receiver, name, span) =
            (self.infer(&call.receiver), name_of(&call.method), call.method.span());
        let explicit =
            call.turbofish.as_ref().map(|types| self.explicit(types)).unwrap_or_default();
        let mut arguments = vec![Argument::Typed(receiver)];
        arguments.extend(call.args.iter().map(Argument::Written));
        self.method(&name, &explicit, &mut arguments, span).unwrap_or_else(|| {
            arguments[0] = Argument::Typed(self.lend(receiver));
            self.outside(name, true, arguments, span)
        })
    }

    /// The method that an operator or a macro stands for, if it is in view or in the table.
    pub(super) fn operator_method(
        &mut self,
        receiver: ExprId,
        name: &str,
        operands: Vec<ExprId>,
        span: Span,
    ) -> Option<ExprId> {
        let mut arguments: Vec<_> =
            [receiver].into_iter().chain(operands).map(Argument::Typed).collect();
        self.method(name, &[], &mut arguments, span)
    }

    /// Rust's search: at each dereference of the receiver, by value, then by `&`, then by `&mut`.
    fn method(
        &mut self,
        name: &str,
        explicit: &[Ty],
        arguments: &mut [Argument<'_>],
        span: Span,
    ) -> Option<ExprId> {
        let receiver = self.typed(arguments[0]);
        self.guess_receiver(receiver, name);
        let steps = self.full_autoderef(&self.type_of(receiver), true);
        for (last, step) in steps.iter().enumerate() {
            let mut members = self.solver.members(step, name);
            members.retain(|&member| {
                let function = self.view.function(member);
                function.header.receiver().is_some()
                    && function.header.inputs.len() == arguments.len()
            });
            for borrow in [None, Some(Mutability::Shared), Some(Mutability::Mutable)] {
                let adjusted =
                    [borrow.map_or_else(|| step.clone(), |borrow| step.clone().reference(borrow))];
                let mut candidates = members.clone();
                candidates.retain(|&member| {
                    self.solver.would(|solver| solver.accept(member, None, &adjusted).is_some())
                });
                if !candidates.is_empty() {
                    let is_lent = *adjusted[0].head() == Head::Ref(Mutability::Mutable);
                    let access = if is_lent { Mutability::Mutable } else { Mutability::Shared };
                    let place = self.follow_for(access, receiver, &steps[..=last]);
                    arguments[0] =
                        Argument::Typed(borrow.map_or(place, |borrow| self.borrow(borrow, place)));
                    return self
                        .apply(Choice { candidates, owner: None, explicit, span }, arguments);
                }
            }
        }
        None
    }

    /// What a call out of view returns is told by a method that takes a closure, and that only an
    /// `Option` or a `Result` has.
    fn guess_receiver(&mut self, receiver: ExprId, name: &str) {
        let owner = match name {
            "ok_or_else" | "is_some_and" | "is_none_or" => "Option",
            "map_err" | "is_ok_and" | "is_err_and" => "Result",
            _ => return,
        };
        let (ty, guess) =
            (self.known(&self.type_of(receiver)), self.view.standard(owner, Vec::new()));
        if self.solver.variables.is_open(&ty) {
            let guess = self.solver.variables.open(&guess);
            self.unify(&ty, &guess);
        }
    }

    /// The receiver of a method that is out of view, borrowed as strongly as Rust would allow.
    pub(super) fn lend(&mut self, receiver: ExprId) -> ExprId {
        let mut steps = self.autoderef(&self.type_of(receiver));
        steps.truncate(
            1 + steps.iter().take_while(|step| matches!(step.head(), Head::Ref(_))).count(),
        );
        let place = self.follow(receiver, &steps);
        let is_mutable = self.is_mutable(place);
        self.borrow(if is_mutable { Mutability::Mutable } else { Mutability::Shared }, place)
    }

    fn is_mutable(&self, place: ExprId) -> bool {
        match (&self.body[place].kind, self.body.enclosing(place)) {
            (ExprKind::Local(local), _) => self.body[*local].is_mutable,
            (_, Some(base)) => match self.type_of(base).head() {
                Head::Ref(mutability) => *mutability == Mutability::Mutable,
                Head::Variable(_) => true,
                _ => self.is_mutable(base),
            },
            _ => true,
        }
    }
}
