//! `#[bounded]`: an item in, and the same item out, with what measures it.

mod errors;
mod functions;
mod options;

use crate::driver::rust::{Analyser, Finding};
use crate::driver::{self, Purpose};
use crate::emit::host::compile_error;
use crate::emit::metered::{self, Unmarked};
use crate::emit::tokens::{Runtime, quote};
use crate::front::rust::items::Crate;
use options::Options;
use proc_macro2::{Span, TokenStream};
use syn::Item;
use syn::visit_mut::VisitMut;

/// Expands `#[bounded(options)] item`.
pub fn expand_bounded(options: TokenStream, tokens: TokenStream) -> TokenStream {
    let mut item = match syn::parse2::<Item>(tokens.clone()) {
        Ok(item) => item,
        Err(error) => return errors::unreadable(tokens, &error),
    };
    match syn::parse2::<Options>(options).and_then(|options| check_place(&item).map(|()| options)) {
        Ok(options) => expand(item, &Runtime::new(options.runtime.into())),
        Err(error) => {
            Unmarked.visit_item_mut(&mut item);
            let error = compile_error(&error.to_string(), (error.span(), error.span()));
            quote!(#item #error;)
        }
    }
}

fn expand(mut item: Item, runtime: &Runtime) -> TokenStream {
    let view = Crate::new(Vec::new(), vec![functions::numbered(&item)]);
    let purpose = Purpose::Compile { all_public: true };
    let mut analyser = Analyser::new(&view, driver::Options::default(), purpose);
    let findings = analyser.all(&|_| ());

    Unmarked.visit_item_mut(&mut item);
    let has_failed = |finding: &Finding| finding.complaint.as_ref().is_some_and(|own| own.is_error);
    let (errors, generated) = if findings.iter().any(has_failed) {
        (errors::report(&view, &findings, &mut item), metered::stubs(&view, runtime))
    } else {
        functions::each(&view, &findings, &mut item, |finding, attributes, _| {
            attributes.extend(metered::docs::cost(finding));
        });
        (TokenStream::new(), metered::items(&view, runtime, &analyser, &findings))
    };
    let beside = generated.insert(&mut item);
    quote!(#item #beside #errors)
}

fn check_place(item: &Item) -> syn::Result<()> {
    let message = match item {
        Item::Fn(function) if function.sig.receiver().is_some() => {
            "`#[bounded]` cannot go on a single method\n\
             help: put it on the `impl`, or on a `mod` that also holds the type"
        }
        Item::Fn(_) | Item::Impl(_) | Item::Mod(syn::ItemMod { content: Some(_), .. }) => {
            return Ok(());
        }
        _ => "`#[bounded]` goes on a function, an `impl` or an inline `mod`",
    };
    Err(syn::Error::new(Span::call_site(), message))
}
