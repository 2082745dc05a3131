//! `#[bounded]`: an item in, and the same item out, with what measures it.

mod errors;
mod functions;
pub mod inspect;
mod linkage;
mod options;

use crate::driver::rust::{Analyser, Finding};
use crate::driver::{self, Purpose};
use crate::emit::exchange::{self, Exchange};
use crate::emit::metered::{self, Unmarked};
use crate::emit::tokens::{Runtime, quote};
use crate::front::load::packet::Identity;
use crate::front::rust::items::Crate;
use linkage::Imports;
use options::Options;
use proc_macro2::TokenStream;
use syn::Item;
use syn::visit_mut::VisitMut;

/// Expands `#[bounded(options)] item`. In front of the options are the packets that it has asked for.
pub fn expand_bounded(options: TokenStream, tokens: TokenStream) -> TokenStream {
    let mut item = match syn::parse2::<Item>(tokens.clone()) {
        Ok(item) => item,
        Err(error) => return errors::unreadable(tokens, &error),
    };
    let Exchange { packets, input, whole } = Exchange::read(options);
    let options = match syn::parse2::<Options>(input).and_then(|own| own.check(&item).map(|()| own))
    {
        Ok(options) => options,
        Err(error) => {
            Unmarked.visit_item_mut(&mut item);
            let error = errors::statement(&error);
            return quote!(#item #error);
        }
    };
    let runtime = Runtime::new(options.runtime.clone().into());
    match options.imports.get(packets.len()) {
        Some(path) => exchange::request(
            &quote!(#path),
            &quote!(#runtime::bounded_again),
            &quote!((#whole) #tokens),
        ),
        None => expand(item, &options, &packets, &runtime),
    }
}

fn expand(mut item: Item, options: &Options, packets: &[String], runtime: &Runtime) -> TokenStream {
    let mut view = Crate::new(Vec::new(), vec![functions::numbered(&item)]);
    let imports = Imports::read(&options.imports, packets)
        .and_then(|imports| imports.map(|own| own.add_to(&mut view).map(|()| own)).transpose());
    let label = linkage::label(&item).filter(|_| options.export.is_some());
    let label = label.map(|(name, visibility)| (name.clone(), quote!(#visibility)));
    let packed = label.as_ref().zip(imports.as_ref().ok().and_then(Option::as_ref));
    let (identity, packet) = packed.map(|((name, _), imports)| imports.pack(&item, name)).unzip();

    Unmarked.visit_item_mut(&mut item);
    let measured = match imports {
        Ok(Some(_)) => measure(&view, &mut item, runtime, identity, driver::Options::default()),
        Ok(None) => Err(TokenStream::new()),
        Err(error) => Err(errors::statement(&error)),
    };
    let (generated, errors, packet) = match measured {
        Ok(generated) => (generated, TokenStream::new(), packet),
        Err(errors) => (metered::stubs(&view, runtime), errors, None),
    };
    let offer = label.map(|(name, visibility)| {
        exchange::offer(&name, &visibility, packet.as_deref().unwrap_or(linkage::BROKEN))
    });
    let beside = generated.insert(&mut item);
    quote!(#item #beside #offer #errors)
}

/// Analyses `item`, and documents its costs. Gives the items that go with it, or else the errors.
fn measure(
    view: &Crate,
    item: &mut Item,
    runtime: &Runtime,
    exported_as: Option<Identity>,
    options: driver::Options,
) -> Result<metered::Placed, TokenStream> {
    let purpose = Purpose::Compile { all_public: true };
    let mut analyser = Analyser::new(view, options, purpose);
    let findings = analyser.all();
    let has_failed = |finding: &Finding| finding.complaint.as_ref().is_some_and(|own| own.is_error);
    if findings.iter().any(has_failed) {
        return Err(errors::report(view, &findings, item));
    }
    functions::each(view, &findings, item, |finding, attributes, _| {
        attributes.extend(metered::docs::cost(finding));
    });
    Ok(metered::items(view, runtime, exported_as, &analyser, &findings))
}
