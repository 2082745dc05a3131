//! The sizes in a bound, as automata that the runtime runs down an argument.
//!
//! A state is a type, and how many of the size's hops lie behind it. References, pointers and
//! wrappers leave it as it is.

use super::Writer;
use super::shapes::Form;
use crate::driver::rust::{Access, End, Values};
use crate::emit::tokens::{index, quote};
use crate::front::rust::types::{Head, Ty};
use proc_macro2::{Ident, TokenStream};

/// A variant, a field of that, and the field's type.
type Part = (usize, usize, Ty);

impl Writer<'_> {
    /// A size of `argument`, as a `u128`. `None` if it lies in what the runtime cannot look into,
    /// such as an iterator.
    pub(super) fn size(
        &self,
        argument: &Ident,
        ty: &Ty,
        access: &Access,
        is_below: bool,
    ) -> Option<TokenStream> {
        let rt = &self.rt;
        let (mut states, mut written) = (vec![(self.bare(ty)?, 0)], Vec::new());
        while let Some((ty, passed)) = states.get(written.len()).cloned() {
            let mut edges = Vec::new();
            for ((variant, field, part), passed) in self.edges(&ty, passed, access) {
                let next = (self.bare(&part)?, passed);
                let known = states.iter().position(|state| *state == next);
                let number = known.unwrap_or(states.len());
                states.extend(known.is_none().then_some(next));
                let [variant, field, number] = [variant, field, number].map(index);
                edges.push(quote!((#variant, #field, #number)));
            }
            let count = if passed < access.hops.len() {
                quote!(Nothing)
            } else {
                count(&ty, &access.end, is_below)
            };
            written.push(quote!((#rt::Count::#count, &[#(#edges),*])));
        }
        let shape = self.shape(ty);
        Some(quote!(#rt::size::<#shape, _>(#argument, &[#(#written),*])))
    }

    /// The parts of a `ty` to go into, each with the number of hops that then lie behind.
    fn edges(&self, ty: &Ty, passed: usize, access: &Access) -> Vec<(Part, usize)> {
        let hop = access.hops.get(passed);
        let Values { types, through } = match (hop, &access.end) {
            (Some(hop), _) => &hop.values,
            (None, End::Length(values) | End::Count(values, _)) => values,
            (None, End::Value) => return Vec::new(),
        };
        let edge = |part: Part| {
            if hop.is_some_and(|hop| (hop.variant, hop.field) == (part.0, part.1))
                && types.contains(ty)
            {
                return Some((part, passed + 1));
            }
            through.contains(self.layers(&part.2).last()?).then_some((part, passed))
        };
        self.parts(ty).into_iter().filter_map(edge).collect()
    }

    fn parts(&self, ty: &Ty) -> Vec<Part> {
        let variants = self.view.data_of(ty).map_or(1, |data| data.variants.len());
        let of_variant = |variant| {
            let fields = self.view.fields(ty, variant).into_iter().enumerate();
            fields.map(move |(field, part)| (variant, field, part))
        };
        (0..variants).flat_map(of_variant).collect()
    }

    /// `ty`, and what is behind each reference, pointer and wrapper that it starts with.
    fn layers(&self, ty: &Ty) -> Vec<Ty> {
        let inner = |ty: &Ty| match (ty.head(), &self.parts(ty)[..]) {
            (Head::Ref(_), _) => Some(ty.arguments()[0].clone()),
            (Head::Data(id), [(_, _, only)]) => {
                let data = self.view.data(*id);
                (data.is_standard() && !data.is_enum).then(|| only.clone())
            }
            _ => None,
        };
        std::iter::successors(Some(ty.clone()), inner).collect()
    }

    /// The last of those, if the runtime can get to it.
    fn bare(&self, ty: &Ty) -> Option<Ty> {
        let mut layers = self.layers(ty);
        layers
            .iter()
            .all(|layer| Form::of(layer, self.view) != Form::Opaque)
            .then(|| layers.pop())?
    }
}

fn count(ty: &Ty, end: &End, is_below: bool) -> TokenStream {
    match end {
        End::Value if is_below => quote!(Below),
        End::Value => quote!(Above),
        End::Length(values) if values.types.contains(ty) => quote!(Length),
        End::Count(values, variants) if values.types.contains(ty) => {
            let variants = variants.iter().copied().map(index);
            quote!(Variants(&[#(#variants),*]))
        }
        End::Length(_) | End::Count(..) => quote!(Nothing),
    }
}
