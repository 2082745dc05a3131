//! Finds a type's `impl`s and functions without going over those of every other type.

use super::{Crate, DataId, FunctionId};
use crate::front::rust::types::{Head, Ty};
use std::collections::{BTreeMap, BTreeSet};

/// A function, after its position among all of its name.
type Ranked = (usize, FunctionId);

/// What has been sorted by type so far.
#[derive(Default)]
pub(super) struct ByType {
    /// For each name. Those that are not only for one struct or enum are under `None`.
    functions: BTreeMap<String, BTreeMap<Option<DataId>, Vec<Ranked>>>,
    /// For each trait. An `impl` for every type has the head `Unknown`.
    implementors: BTreeMap<String, BTreeSet<Head>>,
}

impl Crate {
    /// Those of [`Self::associated`] that `ty`, or what it refers to, may have.
    pub fn associated_with(&self, ty: &Ty, name: &str) -> Vec<FunctionId> {
        let mut by_type = self.by_type.borrow_mut();
        let sorted = by_type.functions.entry(name.to_owned()).or_insert_with(|| {
            let mut sorted: BTreeMap<_, Vec<_>> = BTreeMap::new();
            for (rank, &function) in self.associated(name).iter().enumerate() {
                sorted.entry(self.sole_owner(function)).or_default().push((rank, function));
            }
            sorted
        });
        let keys = BTreeSet::from([None, data_in(ty)]);
        let mut found: Vec<_> = keys.iter().filter_map(|key| sorted.get(key)).flatten().collect();
        found.sort();
        found.into_iter().map(|&(_, function)| function).collect()
    }

    /// The methods that the standard adaptors may call in place of `next`, and that `ty` or one of
    /// its arguments has written for itself.
    pub fn iterator_overrides(&self, ty: &Ty) -> Vec<FunctionId> {
        const CALLED: [&str; 12] = [
            "all",
            "any",
            "count",
            "find",
            "fold",
            "for_each",
            "last",
            "nth",
            "nth_back",
            "position",
            "rfold",
            "size_hint",
        ];
        let mut found: Vec<_> =
            ty.arguments().iter().flat_map(|own| self.iterator_overrides(own)).collect();
        if self.data_of(ty).is_some() && self.implements(ty, "Iterator") {
            let is_override = |&id: &FunctionId| {
                self.sole_owner(id).is_some()
                    && self.function(id).trait_name().is_some_and(|own| own.ends_with("Iterator"))
            };
            found.extend(
                CALLED.iter().flat_map(|name| self.associated_with(ty, name)).filter(is_override),
            );
        }
        found
    }

    /// A method that takes `self: Box<Self>` is looked for on the `Box` too.
    fn sole_owner(&self, function: FunctionId) -> Option<DataId> {
        let is_wrapped =
            self.function(function).header.receiver().is_some_and(|own| own.colon_token.is_some());
        self.signature(function).owner.as_ref().filter(|_| !is_wrapped).and_then(data_in)
    }

    /// Whether an `impl` of this trait is in view for types like `ty`.
    pub fn implements(&self, ty: &Ty, of_trait: &str) -> bool {
        let Some(all) = self.implementations.get(of_trait) else { return false };
        let mut by_type = self.by_type.borrow_mut();
        let heads = by_type.implementors.entry(of_trait.to_owned()).or_insert_with(|| {
            let heads =
                all.iter().map(|(module, owner)| self.read_owner(*module, owner).head().clone());
            heads
                .map(|head| if let Head::Parameter(_) = head { Head::Unknown } else { head })
                .collect()
        });
        heads.contains(ty.head()) || heads.contains(&Head::Unknown)
    }
}

fn data_in(ty: &Ty) -> Option<DataId> {
    if let Head::Data(id) = ty.peeled().head() { Some(*id) } else { None }
}
