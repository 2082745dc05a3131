//! Trait bounds and the choice of a method. A type has a trait if it has the trait's one function.

use super::unify::Variables;
use crate::front::rust::items::{Crate, FunctionId};
use crate::front::rust::types::{Bound, BoundKind, Head, Mutability, Ty};

pub struct Solver<'a> {
    pub view: &'a Crate,
    pub variables: Variables,
    /// Whether the body is a model, which sees the table's private entries.
    pub is_model: bool,
    waiting: Vec<Bound>,
    depth: usize,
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

#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Holds,
    Waits,
    Fails,
}

impl From<bool> for Outcome {
    fn from(holds: bool) -> Self {
        if holds { Self::Holds } else { Self::Fails }
    }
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
            name => name,
        };
        let mut own = view.associated(written).to_vec();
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
        [inherent, own, others].concat()
    }

    fn asks(&self, function: FunctionId, kind: BoundKind) -> bool {
        self.view.signature(function).bounds.iter().any(|bound| bound.kind == kind)
    }

    fn is_blanket(&self, function: FunctionId) -> bool {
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

    /// The first function of this name, of those that are not for every type, that takes `receiver`.
    fn own_method(&mut self, receiver: &Ty, name: &str) -> Option<Instance> {
        let was_model = std::mem::replace(&mut self.is_model, true);
        let mut members = self.members(receiver, name);
        self.is_model = was_model;
        members.retain(|&member| !self.is_blanket(member));
        members
            .into_iter()
            .find_map(|member| self.accept(member, None, std::slice::from_ref(receiver)))
    }

    fn check(&mut self, bound: &Bound) -> Outcome {
        const DEEPEST: usize = 64;
        let subject = self.variables.shallow(&bound.subject);
        if self.variables.is_open(&subject) {
            return Outcome::Waits;
        }
        self.depth += 1;
        let outcome =
            if self.depth > DEEPEST { Outcome::Fails } else { self.check_known(&subject, bound) };
        self.depth -= 1;
        outcome
    }

    fn check_known(&mut self, subject: &Ty, bound: &Bound) -> Outcome {
        let data = self.view.data_of(subject);
        match (bound.kind, subject.head()) {
            (BoundKind::Integer, _) => self.variables.is_integer(subject).into(),
            (BoundKind::Range, _) => data.is_some_and(|data| data.is_marked("range")).into(),
            (BoundKind::Clone, Head::Ref(Mutability::Mutable)) => Outcome::Fails,
            (BoundKind::Sized | BoundKind::Clone, head) => {
                (*head != Head::Slice && !self.view.is_standard(subject, "str")).into()
            }
            (BoundKind::Like, _) => self.like(subject, &bound.arguments[0]),
            (BoundKind::Opaque, _) => self.variables.peeled(subject).is_opaque().into(),
            (BoundKind::KnownStream, _) => self.is_stream(subject).into(),
            (BoundKind::Stream, _) => Outcome::Holds,
            (BoundKind::IntoIterator, _) => self.becomes_iterator(subject, &bound.arguments),
            (_, Head::Foreign(_) | Head::Unknown) => Outcome::Holds,
            (BoundKind::FromIterator, Head::Parameter(_)) => Outcome::Holds,
            (kind, Head::Parameter(_)) => {
                let declared = self.view.declared_bound(subject, kind);
                declared.is_some_and(|declared| self.unify_all(&declared, &bound.arguments)).into()
            }
            (BoundKind::AsRef, Head::Ref(_)) => {
                self.check(&Bound { subject: subject.arguments()[0].clone(), ..bound.clone() })
            }
            (BoundKind::AsRef | BoundKind::Into, _) => Outcome::Holds,
            (BoundKind::Callable, Head::Closure(..)) => {
                self.unify_all(&subject.arguments()[..2], &bound.arguments).into()
            }
            (BoundKind::Callable, _) => match self.view.target(subject) {
                Some(target) => self.check(&Bound { subject: target, ..bound.clone() }),
                None => Outcome::Fails,
            },
            (BoundKind::Iterator, Head::Ref(Mutability::Mutable)) => {
                self.check(&Bound { subject: subject.arguments()[0].clone(), ..bound.clone() })
            }
            (BoundKind::Iterator, _) => {
                let step = self.own_method(&subject.clone().reference(Mutability::Mutable), "step");
                let item = self.view.standard("Option", bound.arguments.clone());
                step.is_some_and(|step| self.variables.unify(&step.result, &item)).into()
            }
            (BoundKind::FromIterator, _) => {
                let items = [self.view.standard("Items", bound.arguments.clone())];
                let members = self.view.library_members(subject, "from_iter", true);
                members.into_iter().find_map(|member| self.accept(member, Some(subject), &items));
                Outcome::Holds
            }
        }
    }

    fn is_stream(&self, ty: &Ty) -> bool {
        const STREAMS: [&str; 12] = [
            "BufReader",
            "BufWriter",
            "Cursor",
            "File",
            "Formatter",
            "Stderr",
            "Stdin",
            "Stdout",
            "StdoutLock",
            "dyn BufRead",
            "dyn Read",
            "dyn Write",
        ];
        match ty.head() {
            Head::Foreign(path) => {
                path.rsplit("::").next().is_some_and(|own| STREAMS.contains(&own))
            }
            Head::Parameter(_) => self.view.declared_bound(ty, BoundKind::Stream).is_some(),
            _ => self.view.is_standard(ty, "String") || self.view.is_standard(ty, "Vec"),
        }
    }

    fn becomes_iterator(&mut self, subject: &Ty, arguments: &[Ty]) -> Outcome {
        let declared =
            self.view.declared_bound(&self.variables.settle(subject), BoundKind::IntoIterator);
        let iterator = match subject.head() {
            _ if declared.is_some() => declared.and_then(|mut arguments| arguments.pop()),
            Head::Parameter(_) => None,
            Head::Ref(_) if self.variables.is_open(&self.variables.peeled(subject)) => {
                return Outcome::Waits;
            }
            Head::Ref(Mutability::Shared) if self.variables.peeled(subject).is_opaque() => {
                Some(self.view.standard("Unseen", arguments.to_vec()))
            }
            _ => self.own_method(subject, "into_iter").map(|method| method.result),
        };
        let iterator = iterator.unwrap_or_else(|| subject.clone());
        self.unify_all(&arguments[1..], std::slice::from_ref(&iterator));
        self.check(&Bound {
            subject: iterator,
            kind: BoundKind::Iterator,
            arguments: arguments[..1].to_vec(),
        })
    }

    fn like(&mut self, subject: &Ty, wanted: &Ty) -> Outcome {
        let Head::Ref(_) = subject.head() else {
            return self.variables.unify(subject, wanted).into();
        };
        if self.variables.is_open(wanted) {
            return Outcome::Waits;
        }
        (self.variables.unify(subject, wanted)
            || self.variables.unify(&subject.arguments()[0], wanted))
        .into()
    }

    fn unify_all(&mut self, these: &[Ty], those: &[Ty]) -> bool {
        these.iter().zip(those).all(|(this, that)| self.variables.unify(this, that))
    }
}

/// Whether a model may call the functions of this trait on the programmer's types.
fn is_used_by_models(of_trait: &str) -> bool {
    let iterators = ["Iterator", "DoubleEndedIterator", "IntoIterator", "FromIterator"];
    iterators.contains(&of_trait) || ["Default", "From", "FromStr", "Clone"].contains(&of_trait)
}
