//! What Rust sees of a function: `f`, `f::metered`, `f::INHPOLY` and the items for its bound.

use super::functions::Caller;
use super::layout::UnitWriter;
use super::{Items, docs};
use crate::analysis::inhpoly::Verdict;
use crate::base::Diagnostic;
use crate::driver::Conclusion;
use crate::emit::bounds::{self, ItemNames, Measures, Signature};
use crate::emit::plan::entries::{Entry, Parameter};
use crate::emit::plan::unit::Needs;
use crate::emit::tokens::{angled, format_ident, ident, number, quote, shielded};
use crate::ir::{FnId, Shape, TypeId};
use proc_macro2::{Ident, TokenStream};
use std::collections::BTreeSet;

impl UnitWriter<'_> {
    pub(super) fn interface(
        &self,
        entry: &Entry,
        measures: &mut Measures<'_>,
        items: &mut Items,
    ) -> Result<(), Diagnostic> {
        let interface = Interface::new(self, entry);
        let (name, budget) = (ident(&entry.name), ident("budget"));
        let associated = interface.associated();
        let function = interface.for_bounds(budget.clone());
        let bounds = bounds::items(&function, &entry.root.conclusion, measures)?;
        items.visible.extend(interface.front());
        items.hidden.extend(shielded([&budget], &quote!(impl #name { #associated #bounds })));
        Ok(())
    }
}

struct Interface<'a> {
    unit: &'a UnitWriter<'a>,
    entry: &'a Entry,
    conclusion: &'a Conclusion,
    visibility: TokenStream,
    /// The generic parameters with their bounds, and as a turbofish.
    generics: TokenStream,
    turbofish: TokenStream,
    /// The names of the parameters that Rust passes, and those parameters with their types.
    arguments: Vec<Ident>,
    parameters: TokenStream,
    result: TokenStream,
}

impl<'a> Interface<'a> {
    fn new(unit: &'a UnitWriter<'a>, entry: &'a Entry) -> Self {
        let (writer, header) = (unit.writer, &entry.root.header);
        let (variables, needs) = type_variables(unit, entry);
        let names = variables.iter().map(|&ty| unit.ty(ty));
        let result = match &entry.later_parameters[..] {
            [] => unit.ty(entry.result).clone(),
            later => {
                let function = unit.function_trait(later, entry.result);
                quote!(impl #function)
            }
        };
        Self {
            unit,
            entry,
            conclusion: &entry.root.conclusion,
            visibility: writer.visibility(header, writer.plan.reaches.of_item(header)),
            generics: angled(variables.iter().map(|&ty| unit.declaration(ty, &needs))),
            turbofish: if variables.is_empty() { quote!() } else { quote!(::<#(#names),*>) },
            arguments: passed(entry).map(|parameter| ident(&parameter.name)).collect(),
            parameters: declared(unit, entry, &quote!()),
            result,
        }
    }

    /// The function, and the type of the same name that holds everything else.
    fn front(&self) -> TokenStream {
        let Self { entry, visibility, generics, turbofish, arguments, parameters, result, .. } =
            self;
        let (writer, root) = (self.unit.writer, &entry.root);
        let (name, allow) = (writer.host.defined(&entry.name, Some(root.name.span)), &writer.allow);
        let docs = docs::function(writer.typed, self.conclusion, &root.header.docs);
        let link = format!(" The cost of [`{}()`].", entry.name.trim_start_matches("r#"));
        let holder = ident(&entry.name);
        quote! {
            #docs
            #allow
            #[inline]
            #visibility fn #name #generics(#parameters) -> #result {
                #holder::__plain #turbofish(#(#arguments),*)
            }

            #[doc = #link]
            #allow
            #visibility struct #name {}
        }
    }

    /// The associated items that every function has.
    fn associated(&self) -> TokenStream {
        let Self { unit, visibility, generics, parameters, result, .. } = self;
        let (runtime, library) = (unit.writer.runtime, unit.writer.runtime.public());
        let (call, returned, scale) = (self.call(), self.returned(), number(unit.unit.scale.0));
        let refunds = unit.unit.signatures[self.conclusion.root.function.at()].refunds;
        let meter = if refunds { quote!(Peak) } else { quote!(Total) };
        let verdict = match self.conclusion.verdict {
            Verdict::Guaranteed => quote!(Guaranteed),
            Verdict::Unguaranteed => quote!(Unguaranteed),
            Verdict::No => quote!(No),
        };
        quote! {
            #[inline]
            fn __plain #generics(#parameters) -> #result {
                let __cx = &mut #runtime::Context::<()>::new();
                let __result = #call;
                #returned
            }

            #[doc = " Calls the function, and counts what that costs."]
            #[inline]
            #visibility fn metered #generics(#parameters) -> (#result, #library::Cost) {
                let __cx = &mut #runtime::Context::<#runtime::#meter>::new();
                let __result = #call;
                (#returned, __cx.cost(#scale))
            }

            #[doc = " Whether the function is inherently polynomial time."]
            #visibility const INHPOLY: #library::Inhpoly = #library::Inhpoly::#verdict;
        }
    }

    fn for_bounds(&self, budget: Ident) -> bounds::Function<'_> {
        let Self { unit, entry, turbofish, arguments, .. } = self;
        let mentioned = entry.parameters.iter().flat_map(|p| unit.layout.mentioned_by(p.ty));
        let generics = mentioned.flat_map(|ty| &unit.layout[ty].generics).copied().collect();
        let generics = angled(in_source_order(unit, &generics).into_iter().map(|ty| unit.ty(ty)));
        bounds::Function {
            runtime: unit.writer.runtime,
            span: entry.root.name.span,
            visibility: &self.visibility,
            names: ItemNames {
                constant: ident("BOUND"),
                bound: ident("bound"),
                within: ident("within"),
                budget,
            },
            parameters: entry.parameters.iter().map(|p| (ident(&p.name), p.ty)).collect(),
            measured: Signature { generics, parameters: declared(unit, entry, &quote!(&)) },
            called: Signature {
                generics: self.generics.clone(),
                parameters: self.parameters.clone(),
            },
            result: &self.result,
            bound_call: quote!(Self::bound(#(&#arguments),*)),
            metered_call: quote!(Self::metered #turbofish(#(#arguments),*)),
            scale: unit.unit.scale.0,
        }
    }

    /// Calls `callee` on `values`, lending it those that it borrows.
    fn call_on(&self, callee: FnId, values: impl IntoIterator<Item = TokenStream>) -> TokenStream {
        let lend = |(value, &is_borrowed)| if is_borrowed { quote!(&#value) } else { value };
        let borrows = &self.unit.unit.signatures[callee.at()].borrows;
        let arguments: Vec<_> = values.into_iter().zip(borrows).map(lend).collect();
        self.unit.call(callee, &arguments, Caller::Outside)
    }

    fn call(&self) -> TokenStream {
        let values = self.entry.parameters.iter().map(|parameter| self.argument(parameter));
        self.call_on(self.conclusion.root.function, values)
    }

    /// A parameter as the core function takes it. An unknown function must be `Clone`.
    fn argument(&self, parameter: &Parameter) -> TokenStream {
        let (runtime, name) = (self.unit.writer.runtime, ident(&parameter.name));
        match &self.unit.layout.types[parameter.ty].shape {
            _ if parameter.is_omitted => quote!(()),
            Shape::Foreign { .. } if self.entry.later_parameters.is_empty() => quote!(&#name),
            // It may be captured by the function that is returned.
            Shape::Foreign { parameters, .. } => {
                let passed = closure_parameters(parameters.len());
                quote!({
                    let #name = #runtime::Shared::new(#name);
                    move |#(#passed),*| (*#name)(#(#passed),*)
                })
            }
            _ => quote!(#name),
        }
    }

    /// `__result` as the caller gets it: a closure becomes a Rust one.
    fn returned(&self) -> TokenStream {
        let (runtime, appliers) = (self.unit.writer.runtime, &self.conclusion.root.appliers);
        if appliers.is_empty() {
            return quote!(__result);
        }
        let passed = closure_parameters(appliers.len());
        let calls = (appliers.iter().zip(&passed)).map(|(&applier, argument)| {
            self.call_on(applier, [quote!(__result), quote!(#argument)])
        });
        quote! {
            move |#(#passed),*| {
                let __cx = &mut #runtime::Context::<()>::new();
                let __result = #runtime::Clone::clone(&__result);
                #(let __result = #calls;)*
                __result
            }
        }
    }
}

fn closure_parameters(count: usize) -> Vec<Ident> {
    (0..count).map(|position| format_ident!("__argument{}", position)).collect()
}

fn passed(entry: &Entry) -> impl Iterator<Item = &Parameter> {
    entry.parameters.iter().filter(|parameter| !parameter.is_omitted)
}

/// The parameters that Rust passes, with `reference` before each type.
fn declared(unit: &UnitWriter<'_>, entry: &Entry, reference: &TokenStream) -> TokenStream {
    let names = passed(entry).map(|parameter| ident(&parameter.name));
    let types = passed(entry).map(|parameter| match &unit.layout.types[parameter.ty].shape {
        Shape::Foreign { parameters, result, .. } => {
            let function = unit.function_trait(parameters, *result);
            quote!(impl #function)
        }
        _ => unit.ty(parameter.ty).clone(),
    });
    quote!(#(#names: #reference #types),*)
}

/// The function's generic parameters, and what it needs of them.
fn type_variables(unit: &UnitWriter<'_>, entry: &Entry) -> (Vec<TypeId>, Needs) {
    let (mut all, mut needs) = (BTreeSet::new(), Needs::default());
    for function in entry.root.conclusion.root.entry_points() {
        let signature = &unit.unit.signatures[function.at()];
        all.extend(&signature.generics);
        needs.add(&signature.needs);
    }
    if !entry.later_parameters.is_empty() {
        unit.layout.cloned_inline(entry.returned, &mut needs.clone);
    }
    (in_source_order(unit, &all), needs)
}

/// The type variables among `generics`, in their order in the RaML type.
fn in_source_order(unit: &UnitWriter<'_>, generics: &BTreeSet<TypeId>) -> Vec<TypeId> {
    let shape = |ty: TypeId| &unit.layout.types[ty].shape;
    let is_variable = |ty: &TypeId| matches!(shape(*ty), Shape::Parameter(_));
    let mut variables: Vec<TypeId> = generics.iter().copied().filter(is_variable).collect();
    variables.sort_by_key(|&ty| shape(ty));
    variables
}
