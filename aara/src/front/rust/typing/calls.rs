//! Calls, method calls and closures.

use super::Typer;
use super::expressions::bare;
use super::paths::{Meaning, Named};
use super::solver::Instance;
use crate::front::rust::items::{FunctionId, name_of};
use crate::front::rust::tree::{
    Callee, Closure, ExprId, ExprKind, LocalId, PatternId, PatternKind,
};
use crate::front::rust::types::{Bound, BoundKind, Head, Mutability, Ty};
use proc_macro2::Span;

#[derive(Clone, Copy)]
pub(super) enum Argument<'s> {
    Written(&'s syn::Expr),
    Typed(ExprId),
}

/// The functions that a call may mean. Only the table has overloads.
struct Choice<'c> {
    candidates: Vec<FunctionId>,
    owner: Option<&'c Ty>,
    explicit: &'c [Ty],
    span: Span,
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

    fn apply(&mut self, mut choice: Choice<'_>, arguments: &mut [Argument<'_>]) -> Option<ExprId> {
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

    fn typed(&mut self, argument: Argument<'_>) -> ExprId {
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

    pub(super) fn expected_signature(&self, expected: &Ty) -> Option<(Vec<Ty>, Ty)> {
        let wanted = self.solver.signature_wanted(expected)?;
        Some((self.solver.variables.shallow(&wanted[0]).arguments().to_vec(), wanted[1].clone()))
    }

    pub(super) fn closure(&mut self, closure: &syn::ExprClosure, expected: Option<&Ty>) -> ExprId {
        let span = closure.or1_token.span;
        if closure.asyncness.is_some() {
            return self.refuse_async(span);
        }
        self.abstraction(
            closure.inputs.len(),
            closure.capture.is_some(),
            expected,
            span,
            |typer, types, result| {
                let parameters = closure
                    .inputs
                    .iter()
                    .zip(types)
                    .map(|(input, ty)| typer.pattern(input, ty))
                    .collect();
                if let syn::ReturnType::Type(_, written) = &closure.output {
                    let written = typer.written(written);
                    typer.unify(&written, result);
                }
                (parameters, typer.check(&closure.body, result))
            },
        )
    }

    /// `path`, as the closure `|x| path(x)`.
    pub(super) fn function_value(
        &mut self,
        named: Named,
        arity: usize,
        expected: Option<&Ty>,
    ) -> ExprId {
        self.abstraction(arity, false, expected, named.span, |typer, types, result| {
            let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
            for ty in types {
                let local = typer.declare(String::new(), ty.clone(), false);
                parameters
                    .push(typer.add_pattern(PatternKind::Bind(local, None, None), ty.clone()));
                arguments.push(Argument::Typed(typer.add(
                    ExprKind::Local(local),
                    ty.clone(),
                    named.span,
                )));
            }
            let call = typer.call_named(&named, arguments, None);
            (parameters, typer.coerce(call, result))
        })
    }

    fn abstraction(
        &mut self,
        arity: usize,
        is_move: bool,
        expected: Option<&Ty>,
        span: Span,
        inside: impl FnOnce(&mut Self, &[Ty], &Ty) -> (Vec<PatternId>, ExprId),
    ) -> ExprId {
        let wanted = expected
            .and_then(|expected| self.expected_signature(expected))
            .filter(|(types, _)| types.len() == arity);
        let (types, result) =
            wanted.unwrap_or_else(|| ((0..arity).map(|_| self.fresh()).collect(), self.fresh()));
        let (first_local, first_expr) =
            (LocalId::new(self.body.locals.len()), ExprId::new(self.body.exprs.len()));
        let outer = (
            std::mem::replace(&mut self.returns, result.clone()),
            std::mem::take(&mut self.targets),
        );
        let (parameters, body) = self.scoped(|typer| inside(typer, &types, &result));
        (self.returns, self.targets) = outer;
        let arguments = [vec![Ty::tuple(types), result], self.generics.clone()].concat();
        let ty =
            Ty::new(Head::Closure(self.function, ExprId::new(self.body.exprs.len())), arguments);
        self.add(
            ExprKind::Closure(Closure { parameters, body, is_move, first_local, first_expr }),
            ty,
            span,
        )
    }
}
