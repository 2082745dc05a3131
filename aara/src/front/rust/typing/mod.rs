//! Infers the types in a body, in one pass and in rustc's order.
//!
//! A function in view is typed once, with its type parameters opaque. A model is typed once for
//! each list of types that it is used at, like a template, so that it needs no traits.

mod bounds;
mod calls;
mod closures;
mod control;
mod escapes;
mod expressions;
mod formats;
mod macros;
mod methods;
mod operators;
mod paths;
mod patterns;
mod places;
mod solver;
mod unify;

pub use expressions::bare;

use super::items::{Crate, Function, FunctionId, Scope};
use super::tree::{
    Body, Callee, Expr, ExprId, ExprKind, Local, LocalId, PatternKind, Refusal, TargetId,
};
use super::types::{Head, Ty};
use crate::base::budget::Budget;
use crate::base::limits::RUST_EXPANSION;
use proc_macro2::Span;
use solver::Solver;
use std::rc::Rc;

impl Crate {
    /// The body of a function in view or of a constant, if it has one.
    pub fn body(&self, id: FunctionId) -> Option<Rc<Body>> {
        self.model(id, &[])
    }

    /// The model of an entry of the table, at these types.
    pub fn model(&self, id: FunctionId, generics: &[Ty]) -> Option<Rc<Body>> {
        let key = (id, generics.to_vec());
        if let Some(known) = self.bodies.borrow().get(&key) {
            return known.clone();
        }
        self.bodies.borrow_mut().insert(key.clone(), None);
        let function = self.function(id);
        let body = function.block.as_ref().map(|block| {
            Rc::new(Typer::new(self, id, generics).function(&function, block, generics))
        });
        self.bodies.borrow_mut().insert(key, body.clone());
        body
    }

    /// A function's result type. Where that is an `impl Trait`, it is the type behind it.
    pub fn result(&self, id: FunctionId) -> Ty {
        let signature = self.signature(id);
        let body = signature.hides_result.then(|| self.nested(|| self.body(id))).flatten();
        body.map_or_else(|| signature.result.clone(), |body| body[body.value()].ty.clone())
    }

    /// What a model would reach by calling `owner`'s function `name` on arguments of these types:
    /// the function, its generics and its result.
    pub fn dispatch(
        &self,
        owner: &Ty,
        name: &str,
        arguments: &[Ty],
    ) -> Option<(FunctionId, Vec<Ty>, Ty)> {
        self.choose(Solver::new(self, true).members(owner, name), owner, arguments)
    }

    /// The first of `candidates` that `owner` has, and that takes arguments of these types.
    pub fn choose(
        &self,
        candidates: Vec<FunctionId>,
        owner: &Ty,
        arguments: &[Ty],
    ) -> Option<(FunctionId, Vec<Ty>, Ty)> {
        let mut solver = Solver::new(self, true);
        let instance = candidates
            .into_iter()
            .filter(|&candidate| !self.function(candidate).is_in_trait_declaration())
            .find_map(|candidate| solver.accept(candidate, Some(owner), arguments))?;
        solver.assume_alike();
        let settle = |ty| solver.variables.settle(ty);
        Some((
            instance.function,
            instance.generics.iter().map(settle).collect(),
            settle(&instance.result),
        ))
    }
}

struct Typer<'a> {
    view: &'a Crate,
    solver: Solver<'a>,
    function: FunctionId,
    /// The function's own generics, which are part of its closures' types.
    generics: Vec<Ty>,
    scope: Scope,
    body: Body,
    /// The variables in scope, innermost last.
    visible: Vec<LocalId>,
    targets: Vec<Target>,
    target_count: usize,
    /// What the function, or the closure under way, returns.
    returns: Ty,
    /// Arithmetic whose operands' types are not known yet.
    operations: Vec<operators::Pending>,
    /// What is left for the expansion of macros.
    tokens: Budget,
    depth: usize,
}

/// What `break` can leave.
struct Target {
    id: TargetId,
    label: Option<String>,
    is_loop: bool,
    ty: Ty,
    is_left: bool,
}

impl<'a> Typer<'a> {
    fn new(view: &'a Crate, function: FunctionId, generics: &[Ty]) -> Self {
        let signature = view.signature(function);
        let mut solver = Solver::new(view, view.function(function).operation().is_some());
        let at = |ty: &Ty| ty.substitute(&signature.generics, generics);
        let returns = at(&solver.variables.open(&signature.result));
        let mut scope = signature.scope.clone();
        scope.names.iter_mut().for_each(|(_, ty)| *ty = at(ty));
        scope.names.extend(solver.is_model.then(|| ("Returned".to_owned(), returns.clone())));
        Self {
            view,
            solver,
            function,
            generics: signature
                .generics
                .iter()
                .map(|&own| at(&Head::Parameter(own).into()))
                .collect(),
            scope,
            body: Body::default(),
            visible: Vec::new(),
            targets: Vec::new(),
            target_count: 0,
            returns,
            operations: Vec::new(),
            tokens: Budget { left: RUST_EXPANSION.most },
            depth: 0,
        }
    }

    fn function(mut self, function: &Function, block: &syn::Block, generics: &[Ty]) -> Body {
        let signature = self.view.signature(self.function);
        for (input, ty) in function.header.inputs.iter().zip(&signature.parameters) {
            let ty = ty.substitute(&signature.generics, generics);
            let pattern = match input {
                syn::FnArg::Typed(typed) => self.pattern(&typed.pat, &ty),
                syn::FnArg::Receiver(receiver) => {
                    let is_mutable = receiver.mutability.is_some() && receiver.reference.is_none();
                    let local = self.declare("self".into(), ty.clone(), is_mutable);
                    self.add_pattern(PatternKind::Bind(local, None, None), ty)
                }
            };
            self.body.parameters.push(pattern);
        }
        let returns = self.returns.clone();
        let value = self.block(block, None, Some(&returns));
        self.add(ExprKind::Block(None, Vec::new(), Some(value)), returns, function.span());
        self.finish()
    }

    fn finish(mut self) -> Body {
        self.propagate();
        self.solver.assume_alike();
        self.propagate();
        let settle = |ty: &mut Ty| *ty = self.solver.variables.settle(ty);
        self.body.locals.iter_mut().for_each(|local| settle(&mut local.ty));
        self.body.patterns.iter_mut().for_each(|pattern| settle(&mut pattern.ty));
        for expr in &mut self.body.exprs {
            settle(&mut expr.ty);
            if let ExprKind::Call(Callee::Function(_, generics), _) = &mut expr.kind {
                generics.iter_mut().for_each(settle);
            }
        }
        self.body
    }

    fn add(&mut self, kind: ExprKind, ty: Ty, span: Span) -> ExprId {
        self.body.exprs.push(Expr { kind, ty, span, node: None });
        self.body.value()
    }

    fn refuse(
        &mut self,
        span: Span,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> ExprId {
        let ty = self.fresh();
        self.add(ExprKind::Refused(Refusal::new(span, message, help)), ty, span)
    }

    /// A value of any type, of which nothing is known.
    fn forget(&mut self, operands: Vec<ExprId>, span: Span) -> ExprId {
        let ty = self.fresh();
        self.add(ExprKind::Forget(operands), ty, span)
    }

    fn declare(&mut self, name: String, ty: Ty, is_mutable: bool) -> LocalId {
        self.body.locals.push(Local { name, ty, is_mutable });
        let local = LocalId::new(self.body.locals.len() - 1);
        self.visible.push(local);
        local
    }

    fn local(&self, name: &str) -> Option<LocalId> {
        self.visible.iter().rev().copied().find(|&local| self.body[local].name == name)
    }

    /// Runs `inner`, and forgets the variables that it declares.
    fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.visible.len();
        let result = inner(self);
        self.visible.truncate(outer);
        result
    }

    fn fresh(&mut self) -> Ty {
        self.solver.variables.fresh()
    }

    fn unify(&mut self, a: &Ty, b: &Ty) -> bool {
        self.solver.variables.unify(a, b)
    }

    fn written(&mut self, ty: &syn::Type) -> Ty {
        let ty = self.view.read_type(&self.scope, ty);
        if self.solver.is_model { ty } else { self.solver.variables.open(&ty) }
    }

    fn type_of(&self, expr: ExprId) -> Ty {
        self.solver.variables.shallow(&self.body[expr].ty)
    }

    fn diverges(&self, expr: ExprId) -> bool {
        *self.type_of(expr).head() == Head::Never
    }

    /// `ty` with its head resolved, by all that can be learned so far.
    fn known(&mut self, ty: &Ty) -> Ty {
        if self.solver.variables.is_open(ty) {
            self.propagate();
        }
        if self.solver.variables.is_open(ty) {
            self.solver.assume_alike();
        }
        self.solver.variables.shallow(ty)
    }

    fn propagate(&mut self) {
        self.solver.propagate();
        while self.resume_operations() {
            self.solver.propagate();
        }
    }
}
