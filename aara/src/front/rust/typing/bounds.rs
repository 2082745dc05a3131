//! Whether a trait bound holds. A type has a trait if it has the trait's one function.

use super::solver::{Instance, Solver};
use crate::front::rust::types::{Bound, BoundKind, Head, Mutability, Ty};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Holds,
    Waits,
    Fails,
}

impl From<bool> for Outcome {
    fn from(holds: bool) -> Self {
        if holds { Self::Holds } else { Self::Fails }
    }
}

impl Solver<'_> {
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

    pub(super) fn check(&mut self, bound: &Bound) -> Outcome {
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
            (BoundKind::Stream | BoundKind::InView, _) => Outcome::Holds,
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
