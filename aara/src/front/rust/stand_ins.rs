//! Types with sizes, to stand for the type parameters that are known only by their bounds.

use super::items::{Crate, FunctionId};
use super::types::{Bound, BoundKind, Head, Ty};

impl Crate {
    /// A function's generics as they are.
    pub fn own_generics(&self, function: FunctionId) -> Vec<Ty> {
        self.signature(function).generics.iter().map(|&own| Head::Parameter(own).into()).collect()
    }

    /// The same, with a sequence for each iterator and a collection for each `AsRef` or `Into` of
    /// one, and what that takes on trust.
    pub fn stand_ins(&self, function: FunctionId) -> (Vec<Ty>, Vec<String>) {
        // The item of one may be another, as in `I: Iterator<Item = S>, S: AsRef<str>`.
        const DEEPEST: usize = 3;
        let (signature, mut assumptions) = (self.signature(function), Vec::new());
        let mut stand_in = |own: Ty| {
            let mut bounds = signature.bounds.iter().filter(|bound| *bound.subject.peeled() == own);
            let Some((ty, likeness)) = bounds.find_map(|bound| self.stand_in(bound)) else {
                return own;
            };
            let name = self.show(&own);
            assumptions
                .extend((!name.ends_with("::IntoIter")).then(|| format!("`{name}` {likeness}")));
            ty
        };
        let once: Vec<Ty> = self.own_generics(function).into_iter().map(&mut stand_in).collect();
        let resolve = |ty: &Ty| {
            (1..DEEPEST).fold(ty.clone(), |ty, _| ty.substitute(&signature.generics, &once))
        };
        (once.iter().map(resolve).collect(), assumptions)
    }

    fn stand_in(&self, bound: &Bound) -> Option<(Ty, String)> {
        let argument = bound.arguments.first()?;
        let owner = match (bound.kind, argument.head()) {
            (BoundKind::Iterator | BoundKind::IntoIterator, _) => {
                let likeness = "has finitely many items, and yields each in constant time".into();
                return Some((self.standard("Given", vec![argument.clone()]), likeness));
            }
            (BoundKind::AsRef, Head::Slice) => self.standard("Vec", argument.arguments().to_vec()),
            (BoundKind::AsRef, _) if self.is_standard(argument, "str") => {
                self.standard("String", Vec::new())
            }
            (BoundKind::Into, _) if self.data_of(argument)?.is_marked("collection") => {
                argument.clone()
            }
            _ => return None,
        };
        let likeness = format!("costs no more to use than a `{}`", self.show(&owner));
        Some((owner, likeness))
    }
}
