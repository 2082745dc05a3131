//! The bounds that wait for types, and the functions that a type has.

use super::bounds::Outcome;
use super::unify::Variables;
use crate::front::rust::items::{Crate, FunctionId};
use crate::front::rust::types::{Bound, BoundKind, Head, Ty};

pub struct Solver<'a> {
    pub view: &'a Crate,
    pub variables: Variables,
    /// Whether the body is a model, which sees the table's private entries.
    pub is_model: bool,
    waiting: Vec<Bound>,
    pub(super) depth: usize,
}

/// A function's signature, with types for its generics.
pub struct Instance {
    pub function: FunctionId,
    pub generics: Vec<Ty>,
    pub owner: Option<Ty>,
    pub parameters: Vec<Ty>,
    pub result: Ty,
    pub bounds: Vec<Bound>,
}

pub struct Attempt {
    checkpoint: usize,
    waiting: usize,
}

impl<'a> Solver<'a> {
    pub fn new(view: &'a Crate, is_model: bool) -> Self {
        Self { view, variables: Variables::default(), is_model, waiting: Vec::new(), depth: 0 }
    }

    pub fn instantiate(&mut self, function: FunctionId) -> Instance {
        let signature = self.view.signature(function);
        let generics: Vec<Ty> = signature.generics.iter().map(|_| self.variables.fresh()).collect();
        let at = |ty: &Ty| ty.substitute(&signature.generics, &generics);
        Instance {
            function,
            owner: signature.owner.as_ref().map(at),
            parameters: signature.parameters.iter().map(at).collect(),
            result: at(&self.view.result(function)),
            bounds: signature.bounds.iter().map(|bound| bound.map(at)).collect(),
            generics,
        }
    }

    /// Learns what can be learned from `bounds`, now or later. False if one of them fails now.
    pub fn require(&mut self, bounds: &[Bound]) -> bool {
        let mut hold = true;
        for bound in bounds {
            match self.check(bound) {
                Outcome::Holds => {}
                Outcome::Waits => self.waiting.push(bound.clone()),
                Outcome::Fails => hold = false,
            }
        }
        hold
    }

    /// Retries the bounds that wait, until none of them tells anything new.
    pub fn propagate(&mut self) {
        loop {
            let (before, waiting) =
                (self.variables.checkpoint(), std::mem::take(&mut self.waiting));
            self.require(&waiting);
            if self.variables.checkpoint() == before {
                return;
            }
        }
    }

    /// Takes each `U: Like<T>` that still waits to mean that the two are the same.
    pub fn assume_alike(&mut self) {
        for bound in self.waiting.iter().filter(|bound| bound.kind == BoundKind::Like) {
            self.variables.unify(&bound.subject, &bound.arguments[0]);
        }
        self.propagate();
    }

    /// The parameters' tuple and the result that some waiting bound asks of the closure type `ty`.
    pub fn signature_wanted(&self, ty: &Ty) -> Option<&[Ty]> {
        let ty = self.variables.shallow(ty);
        let asks = |bound: &&Bound| {
            bound.kind == BoundKind::Callable && self.variables.shallow(&bound.subject) == ty
        };
        self.waiting.iter().rev().find(asks).map(|bound| &bound.arguments[..])
    }

    /// Whether `attempt` succeeds. It leaves no trace.
    pub fn would(&mut self, attempt: impl FnOnce(&mut Self) -> bool) -> bool {
        let start = self.begin();
        let succeeds = attempt(self);
        self.abandon(start);
        succeeds
    }

    /// Starts an attempt, during which nothing may be propagated.
    pub fn begin(&self) -> Attempt {
        Attempt { checkpoint: self.variables.checkpoint(), waiting: self.waiting.len() }
    }

    pub fn abandon(&mut self, attempt: Attempt) {
        self.variables.undo(attempt.checkpoint);
        self.waiting.truncate(attempt.waiting);
    }

    /// The functions of this name that `ty` may have, in the order in which Rust prefers them.
    pub fn members(&self, ty: &Ty, name: &str) -> Vec<FunctionId> {
        let (view, peeled) = (self.view, self.variables.peeled(ty));
        if self.variables.is_open(&peeled) {
            return Vec::new();
        }
        // A model steps an iterator by a private function, which the programmer's own lack.
        let written = match name {
            "step" if self.is_model => "next",
            "step_back" if self.is_model => "next_back",
            // Of several `AsRef`s, only the result would tell which is meant.
            "viewed" if self.is_model && view.associated_with(&peeled, "as_ref").len() == 1 => {
                "as_ref"
            }
            name => name,
        };
        let mut own = view.associated_with(&peeled, written);
        own.retain(|&id| {
            let function = view.function(id);
            let of_trait = function.trait_name();
            let is_inherited = || {
                matches!(peeled.head(), Head::Parameter(_))
                    || of_trait.as_ref().is_some_and(|of_trait| view.implements(&peeled, of_trait))
            };
            match function.is_in_trait_declaration() {
                true => !self.is_model && is_inherited(),
                false => !self.is_model || of_trait.as_deref().is_some_and(is_used_by_models),
            }
        });
        own.sort_by_key(|&id| {
            (view.function(id).is_in_trait_declaration(), view.function(id).trait_name().is_some())
        });
        let is_unseen = matches!(peeled.head(), Head::Foreign(_) | Head::Unknown);
        let mut standard = view.library_members(&peeled, name, self.is_model);
        standard.retain(|&id| !is_unseen || self.is_model || self.asks(id, BoundKind::KnownStream));
        // The standard types' inherent methods come before any trait's.
        let (inherent, others): (Vec<_>, Vec<_>) = standard
            .into_iter()
            .partition(|&id| view.function(id).trait_name().is_none() && !self.is_blanket(id));
        // A type parameter that names no trait in view has the standard traits' methods first.
        let is_plain = matches!(peeled.head(), Head::Parameter(_))
            && view.declared_bound(&peeled, BoundKind::InView).is_none();
        let (late, own): (Vec<_>, Vec<_>) = own
            .into_iter()
            .partition(|&id| is_plain && view.function(id).is_in_trait_declaration());
        [inherent, own, others, late].concat()
    }

    fn asks(&self, function: FunctionId, kind: BoundKind) -> bool {
        self.view.signature(function).bounds.iter().any(|bound| bound.kind == kind)
    }

    pub(super) fn is_blanket(&self, function: FunctionId) -> bool {
        let owner = self.view.signature(function).owner.clone();
        !self.asks(function, BoundKind::Integer)
            && owner.is_some_and(|owner| matches!(owner.head(), Head::Parameter(_)))
    }

    /// Instantiates `function` for these first arguments, if it takes them as they are.
    pub fn accept(
        &mut self,
        function: FunctionId,
        owner: Option<&Ty>,
        arguments: &[Ty],
    ) -> Option<Instance> {
        let attempt = self.begin();
        let instance = self.instantiate(function);
        let mut pairs =
            instance.owner.iter().zip(owner).chain(instance.parameters.iter().zip(arguments));
        let fits = arguments.len() <= instance.parameters.len()
            && pairs.all(|(declared, given)| self.variables.unify(declared, given))
            && self.require(&instance.bounds);
        if !fits {
            self.abandon(attempt);
        }
        fits.then_some(instance)
    }
}

/// Whether a model may call the functions of this trait on the programmer's types.
fn is_used_by_models(of_trait: &str) -> bool {
    let iterators = ["Iterator", "DoubleEndedIterator", "IntoIterator", "FromIterator"];
    iterators.contains(&of_trait)
        || ["AsRef", "Clone", "Default", "Extend", "From", "FromStr"].contains(&of_trait)
}
