//! Rust functions that evaluate base polynomials, all of a value's in one pass over it.

use crate::analysis::bound::{is_sequence, picks_of_length};
use crate::analysis::potential::{Choice, Pick, Selection};
use crate::base::graph::Components;
use crate::emit::tokens::{Runtime, format_ident, index, quote};
use crate::ir::{DataId, Shape, TypeId, Types};
use proc_macro2::{Ident, TokenStream};
use std::collections::{BTreeMap, BTreeSet};

/// Factors, each of the value at a position.
type Product<'s> = &'s [(usize, Selection)];

/// A pick of an `int` counts how far it is above zero, or with this choice, how far below.
pub const BELOW_ZERO: Choice = Choice::Only(1);

/// How values of the analysed types look in Rust.
pub trait DataLayout {
    fn types(&self) -> &Types;
    fn rust(&self, ty: TypeId) -> TokenStream;
    /// The generic parameters that `ty` mentions, in angle brackets.
    fn generics(&self, ty: TypeId) -> TokenStream;
    /// What to match in order to take apart the value behind `reference`.
    fn view(&self, ty: TypeId, reference: &Ident) -> TokenStream;
    /// A pattern on that view, which binds a reference to each field.
    fn pattern(&self, ty: TypeId, constructor: usize, fields: &[Ident]) -> TokenStream;
}

/// The measuring functions that the bounds of one program share.
pub struct Measures<'a> {
    layout: &'a dyn DataLayout,
    runtime: &'a Runtime,
    /// Keeps the functions of different programs apart.
    prefix: &'a str,
    groups: Components,
    /// For each type, whether measuring it may recurse to any depth.
    is_deep: Vec<bool>,
    known: BTreeMap<(TypeId, Vec<Selection>), Ident>,
    pending: Vec<(Ident, TypeId, Vec<Selection>)>,
}

impl<'a> Measures<'a> {
    pub fn new(layout: &'a dyn DataLayout, runtime: &'a Runtime, prefix: &'a str) -> Self {
        let (types, groups) = (layout.types(), layout.types().recursion());
        let branches = |ty: TypeId| {
            groups.is_cyclic(ty.at()) && !types[ty].is(DataId::LIST) && !types[ty].is(DataId::NAT)
        };
        let own = types.ids().map(branches).collect();
        let is_deep = groups.accumulate(&types.containment(), own, |all, one| *all |= one);
        Self {
            layout,
            runtime,
            prefix,
            groups,
            is_deep,
            known: BTreeMap::new(),
            pending: Vec::new(),
        }
    }

    /// All the functions that have been asked for.
    pub fn finish(mut self) -> TokenStream {
        let mut items = TokenStream::new();
        while let Some((name, ty, selections)) = self.pending.pop() {
            items.extend(self.definition(&name, ty, &selections));
        }
        items
    }

    /// Statements that measure `values`, which are references, and then each product's factors.
    /// If the stack must grow, it does so once for a whole value.
    pub fn arguments(
        &mut self,
        values: &[(Ident, TypeId)],
        products: &[Product<'_>],
    ) -> (TokenStream, Vec<TokenStream>) {
        self.products(values, products, true)
    }

    fn products(
        &mut self,
        values: &[(Ident, TypeId)],
        products: &[Product<'_>],
        is_outermost: bool,
    ) -> (TokenStream, Vec<TokenStream>) {
        let mut wanted: BTreeMap<usize, Vec<Selection>> = BTreeMap::new();
        for (position, selection) in products.iter().copied().flatten().collect::<BTreeSet<_>>() {
            wanted.entry(*position).or_default().push(selection.clone());
        }
        let (runtime, counts) = (self.runtime, |position| format_ident!("__counts{}", position));
        let mut statements = TokenStream::new();
        for (&position, selections) in &wanted {
            let (value, ty) = &values[position];
            let (counts, function) = (counts(position), self.function(*ty, selections));
            statements.extend(if is_outermost && self.is_deep[ty.at()] {
                quote!(let #counts = #runtime::deep(|| #function(#value));)
            } else {
                quote!(let #counts = #function(#value);)
            });
        }
        let factor = |(position, selection): &(usize, Selection)| {
            let at = index(wanted[position].partition_point(|other| other < selection));
            let counts = counts(*position);
            quote!(#counts[#at])
        };
        let factors = |product: &Product<'_>| {
            let factors = product.iter().map(factor);
            quote!(#(#factors),*)
        };
        (statements, products.iter().map(factors).collect())
    }

    /// A function from a reference to the array of these polynomials' values.
    fn function(&mut self, ty: TypeId, selections: &[Selection]) -> Ident {
        let serial = self.known.len();
        let name = self.known.entry((ty, selections.to_vec())).or_insert_with(|| {
            let name = format_ident!("__measure_{}{}", self.prefix, serial);
            self.pending.push((name.clone(), ty, selections.to_vec()));
            name
        });
        name.clone()
    }

    fn definition(&mut self, name: &Ident, ty: TypeId, selections: &[Selection]) -> TokenStream {
        let (layout, runtime) = (self.layout, self.runtime);
        let body = if layout.types()[ty].shape == Shape::Int {
            let parts = selections.iter().map(|selection| match selection.0[0].choice {
                BELOW_ZERO => quote!(if *__value < 0 { __size } else { 0 }),
                _ => quote!(if *__value > 0 { __size } else { 0 }),
            });
            quote! {
                let __size = __value.unsigned_abs() as #runtime::u128;
                [#(#parts),*]
            }
        } else if let Some(size) = self.size(ty, selections) {
            let chosen = selections.iter().map(|selection| index(picks_of_length(&selection.0)));
            quote! {
                let __size = #size as #runtime::u128;
                [#(#runtime::binomial(__size, #chosen)),*]
            }
        } else {
            self.traversal(ty, selections)
        };
        let (generics, rust, length) =
            (layout.generics(ty), layout.rust(ty), index(selections.len()));
        quote! {
            fn #name #generics(__value: &#rust) -> [#runtime::u128; #length] {
                #body
            }
        }
    }

    /// The size of `__value`, if each of `selections` is a binomial in that alone.
    fn size(&self, ty: TypeId, selections: &[Selection]) -> Option<TokenStream> {
        let info = &self.layout.types()[ty];
        let mut picks = selections.iter().flat_map(|selection| &selection.0);
        let is_flat = self.group(ty).len() == 1 && picks.all(|pick| pick.payload.is_empty());
        if info.is(DataId::NAT) {
            return Some(quote!(*__value));
        }
        let has_length = info.is(DataId::LIST) && is_flat || is_sequence(ty, self.layout.types());
        has_length.then(|| quote!(__value.len()))
    }

    fn group(&self, ty: TypeId) -> &[usize] {
        &self.groups.members[self.groups.of[ty.at()]]
    }

    /// Keeps one counter for each prefix of a selection, in order; the empty one is first.
    fn traversal(&mut self, ty: TypeId, selections: &[Selection]) -> TokenStream {
        let prefixes: BTreeSet<&[Pick]> =
            selections.iter().flat_map(|s| (0..=s.0.len()).map(|length| &s.0[..length])).collect();
        let prefixes: Vec<&[Pick]> = prefixes.into_iter().collect();
        let members = self.group(ty).to_vec();
        let visitors =
            members.into_iter().map(|member| self.visitor(TypeId::new(member), &prefixes));
        let results = selections.iter().map(|selection| counter(&prefixes, &selection.0));
        let (visit, length) = (visitor_name(ty), index(prefixes.len()));
        quote! {
            #(#visitors)*
            let mut __counts = [0; #length];
            __counts[0] = 1;
            #visit(__value, &mut __counts);
            [#(__counts[#results]),*]
        }
    }

    /// Advances the counters over a value's constructors in pre-order.
    fn visitor(&mut self, ty: TypeId, prefixes: &[&[Pick]]) -> TokenStream {
        let (layout, runtime) = (self.layout, self.runtime);
        let constructors = 0..layout.types()[ty].constructors.len();
        let arms = constructors.map(|constructor| self.arm(ty, constructor, prefixes));
        let (name, generics, rust) = (visitor_name(ty), layout.generics(ty), layout.rust(ty));
        let (view, length) = (layout.view(ty, &format_ident!("__value")), index(prefixes.len()));
        quote! {
            fn #name #generics(mut __value: &#rust, __counts: &mut [#runtime::u128; #length]) {
                loop {
                    match #view { #(#arms)* }
                }
            }
        }
    }

    /// Counts one constructor and visits its children, looping on the last.
    fn arm(&mut self, ty: TypeId, constructor: usize, prefixes: &[&[Pick]]) -> TokenStream {
        let (layout, runtime) = (self.layout, self.runtime);
        let types = layout.types().fields(ty, constructor);
        let names: Vec<Ident> = (0..types.len()).map(|i| format_ident!("__field{}", i)).collect();
        let fields: Vec<_> = names.iter().cloned().zip(types.iter().copied()).collect();
        // A longer prefix goes first, so that no constructor is selected twice.
        let (ending, before): (Vec<&[Pick]>, Vec<&[Pick]>) = (prefixes.iter().rev())
            .filter_map(|&prefix| {
                let (last, before) = prefix.split_last()?;
                let selects = || last.choice.selects(ty, constructor, layout.types(), &self.groups);
                (last.ty == ty && selects()).then_some((prefix, before))
            })
            .unzip();
        let payloads: Vec<_> = ending.iter().map(|all| &all[all.len() - 1].payload[..]).collect();
        let (statements, factors) = self.products(&fields, &payloads, false);
        let targets = ending.iter().map(|prefix| counter(prefixes, prefix));
        let sources = before.iter().map(|prefix| counter(prefixes, prefix));

        let in_group = |(_, field): &&(Ident, TypeId)| self.group(ty).contains(&field.at());
        let mut children: Vec<_> = fields.iter().filter(in_group).collect();
        let end = match children.pop_if(|(_, field)| *field == ty) {
            Some((last, _)) => quote!(__value = #last;),
            None => quote!(return;),
        };
        let visits = children.iter().map(|(_, field)| visitor_name(*field));
        let children = children.iter().map(|(child, _)| child);
        let pattern = layout.pattern(ty, constructor, &names);
        quote! {
            #pattern => {
                #statements
                #(__counts[#targets] =
                    #runtime::add_product(__counts[#targets], __counts[#sources], &[#factors]);)*
                #(#runtime::deep(|| #visits(#children, __counts));)*
                #end
            }
        }
    }
}

fn visitor_name(ty: TypeId) -> Ident {
    format_ident!("__visit{}", ty.0)
}

fn counter(prefixes: &[&[Pick]], prefix: &[Pick]) -> proc_macro2::Literal {
    index(prefixes.partition_point(|other| *other < prefix))
}
