//! Calls, and the choice among the functions that one may mean.

use super::Typer;
use super::expressions::bare;
use super::paths::{Meaning, Named};
use super::solver::Instance;
use crate::front::rust::items::FunctionId;
use crate::front::rust::tree::{Callee, ExprId, ExprKind};
use crate::front::rust::types::{Bound, BoundKind, Ty};
use proc_macro2::Span;

#[derive(Clone, Copy)]
pub(super) enum Argument<'s> {
    Written(&'s syn::Expr),
    Typed(ExprId),
}

/// The functions that a call may mean. Only the table has overloads.
pub(super) struct Choice<'c> {
    pub candidates: Vec<FunctionId>,
    pub owner: Option<&'c Ty>,
    pub explicit: &'c [Ty],
    pub span: Span,
}

impl Typer<'_> {
    pub(super) fn call(&mut self, call: &syn::ExprCall, expected: Option<&Ty>) -> ExprId {
        let arguments = call.args.iter().map(Argument::Written).collect();
        if let syn::Expr::Path(path) = bare(&call.func) {
            let named = self.named(path.qself.as_ref(), &path.path);
            if !matches!(named.meaning, Meaning::Local(_)) && self.constant(&named).is_none() {
                return self.call_named(&named, arguments, expected);
            }
        }
        let callee = self.infer(&call.func);
        let (parameters, result): (Vec<Ty>, Ty) =
            (call.args.iter().map(|_| self.fresh()).collect(), self.fresh());
        let signature = vec![Ty::tuple(parameters.clone()), result.clone()];
        self.solver.require(&[Bound {
            subject: self.type_of(callee),
            kind: BoundKind::Callable,
            arguments: signature,
        }]);
        let arguments = self.arguments(arguments, &parameters);
        self.add(ExprKind::Invoke(callee, arguments), result, self.body[callee].span)
    }

    pub(super) fn call_named(
        &mut self,
        named: &Named,
        mut arguments: Vec<Argument<'_>>,
        expected: Option<&Ty>,
    ) -> ExprId {
        let (candidates, owner) = match &named.meaning {
            Meaning::Constructor(ty, variant) => {
                return self.construct(ty, *variant, arguments, expected, named.span);
            }
            Meaning::Function(id) => (vec![*id], None),
            Meaning::Member(owner) => (self.solver.members(owner, &named.name), Some(owner)),
            Meaning::TraitMember => (self.trait_members(named, &mut arguments), None),
            Meaning::Local(_) | Meaning::Outside => (Vec::new(), None),
        };
        let choice = Choice { candidates, owner, explicit: &named.explicit, span: named.span };
        self.apply(choice, &mut arguments).unwrap_or_else(|| {
            if named.is_capitalised() {
                let operands = arguments.into_iter().map(|argument| self.typed(argument)).collect();
                return self.forget(operands, named.span);
            }
            self.outside(named.written.clone(), false, arguments, named.span)
        })
    }

    fn trait_members(&mut self, named: &Named, arguments: &mut [Argument<'_>]) -> Vec<FunctionId> {
        let for_any_type = |name| self.view.library_members(&Ty::unit(), name, false);
        match (named.name.as_str(), arguments.first_mut()) {
            ("from", _) => for_any_type("into"),
            (name, None) => for_any_type(name),
            (name, Some(first)) => {
                let receiver = self.typed(*first);
                *first = Argument::Typed(receiver);
                let ty = self.known(&self.type_of(receiver));
                let mut members = self.solver.members(&ty, name);
                members.retain(|&member| self.view.function(member).trait_name().is_some());
                members
            }
        }
    }

    fn construct(
        &mut self,
        ty: &Ty,
        variant: usize,
        arguments: Vec<Argument<'_>>,
        expected: Option<&Ty>,
        span: Span,
    ) -> ExprId {
        expected.map(|expected| self.unify(ty, expected));
        let types = self.view.fields(ty, variant);
        let values = self.arguments(arguments, &types);
        if values.len() != types.len() {
            return self.forget(values, span);
        }
        self.add(
            ExprKind::Construct {
                variant,
                fields: values.into_iter().enumerate().collect(),
                base: None,
            },
            ty.clone(),
            span,
        )
    }

    pub(super) fn outside(
        &mut self,
        name: String,
        is_method: bool,
        arguments: Vec<Argument<'_>>,
        span: Span,
    ) -> ExprId {
        let arguments = arguments.into_iter().map(|argument| self.typed(argument)).collect();
        let ty = self.fresh();
        self.add(ExprKind::Call(Callee::Outside { name, is_method }, arguments), ty, span)
    }

    pub(super) fn apply(
        &mut self,
        mut choice: Choice<'_>,
        arguments: &mut [Argument<'_>],
    ) -> Option<ExprId> {
        let (view, owner) = (self.view, choice.owner);
        choice.candidates.retain(|&id| {
            view.signature(id).parameters.len() == arguments.len()
                && (owner.is_none()
                    || self.solver.would(|solver| solver.accept(id, owner, &[]).is_some()))
        });
        let function = match choice.candidates[..] {
            [only] if view.function(only).operation().is_none() => only,
            _ => self.overload(&choice, arguments)?,
        };
        let instance = self.solver.accept(function, owner, &[])?;
        let own = &instance.generics[view.signature(function).explicit.clone()];
        for (generic, given) in own.iter().zip(choice.explicit) {
            self.unify(generic, given);
        }
        let values = self.arguments(arguments.to_vec(), &instance.parameters);
        if let Some(refusal) = self.refuse_override(function, &values, choice.span) {
            return Some(refusal);
        }
        let Instance { generics, result, .. } = instance;
        Some(self.add(
            ExprKind::Call(Callee::Function(function, generics), values),
            result,
            choice.span,
        ))
    }

    /// The first candidate that takes the arguments. Those that are not functions are typed for this.
    fn overload(
        &mut self,
        choice: &Choice<'_>,
        arguments: &mut [Argument<'_>],
    ) -> Option<FunctionId> {
        if let [only] = choice.candidates[..]
            && !["from", "try_from"].contains(&self.view.function(only).name.as_str())
        {
            return Some(only);
        }
        for argument in arguments.iter_mut().filter(|_| !choice.candidates.is_empty()) {
            if !self.is_function(*argument) {
                let typed = self.typed(*argument);
                self.known(&self.type_of(typed));
                *argument = Argument::Typed(typed);
            }
        }
        choice.candidates.iter().copied().find(|&candidate| {
            let attempt = self.solver.begin();
            let fits = self.fits(candidate, choice.owner, arguments);
            self.solver.abandon(attempt);
            fits
        })
    }

    fn fits(
        &mut self,
        candidate: FunctionId,
        owner: Option<&Ty>,
        arguments: &[Argument<'_>],
    ) -> bool {
        let Some(instance) = self.solver.accept(candidate, owner, &[]) else { return false };
        let takes = |(argument, parameter): (&Argument<'_>, &Ty)| match argument {
            Argument::Typed(value) => self.coerces(&self.type_of(*value), parameter),
            Argument::Written(_) => self.solver.signature_wanted(parameter).is_some(),
        };
        arguments.iter().zip(&instance.parameters).all(takes)
            && self.solver.require(&instance.bounds)
    }

    fn is_function(&mut self, argument: Argument<'_>) -> bool {
        let Argument::Written(expr) = argument else { return false };
        match bare(expr) {
            syn::Expr::Closure(_) => true,
            syn::Expr::Path(path) => {
                let named = self.named(path.qself.as_ref(), &path.path);
                match &named.meaning {
                    Meaning::Local(_) => false,
                    Meaning::Constructor(ty, variant) => !self.view.fields(ty, *variant).is_empty(),
                    Meaning::Member(owner) if named.is_capitalised() => {
                        !self.view.library_members(owner, &named.name, false).is_empty()
                    }
                    _ => !named.is_capitalised(),
                }
            }
            _ => false,
        }
    }

    pub(super) fn typed(&mut self, argument: Argument<'_>) -> ExprId {
        match argument {
            Argument::Written(expr) => self.infer(expr),
            Argument::Typed(value) => value,
        }
    }

    /// Functions come last, when the other arguments have told their parameters' types.
    fn arguments(&mut self, mut arguments: Vec<Argument<'_>>, parameters: &[Ty]) -> Vec<ExprId> {
        let are_functions: Vec<bool> =
            arguments.iter().map(|&argument| self.is_function(argument)).collect();
        for functions in [false, true] {
            for at in (0..arguments.len().min(parameters.len()))
                .filter(|&at| are_functions[at] == functions)
            {
                if functions {
                    self.propagate();
                }
                arguments[at] = Argument::Typed(match arguments[at] {
                    Argument::Written(expr) => self.check(expr, &parameters[at]),
                    Argument::Typed(value) => self.coerce(value, &parameters[at]),
                });
            }
        }
        self.solver.propagate();
        arguments.into_iter().map(|argument| self.typed(argument)).collect()
    }
}
