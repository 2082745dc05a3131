//! How one macro call hands a *packet* of text to another, in any module or crate.
//!
//! The exporter defines a `macro_rules!`. An importer that lacks a packet expands to a call of that
//! macro, which calls the importer again with the packet in front of its input:
//!
//! ```text
//! shop::items! { { callback } input }   =>   callback! { "packet" input }
//! ```
//!
//! Crates that were built by different releases meet here, so this form may never change.

use super::tokens::{format_ident, quote};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use std::hash::{DefaultHasher, Hash, Hasher};

/// Items that make `packet` available as the macro `name`.
pub fn offer(name: &Ident, visibility: &TokenStream, packet: &str) -> TokenStream {
    // Only `macro_export` lets it leave the crate, and that puts it at the root, beside all others.
    let unique = format_ident!("__export_{}_{:x}", name, digest(&(packet, call_site())));
    quote! {
        #[doc(hidden)]
        #[macro_export]
        #[allow(non_local_definitions)]
        macro_rules! #unique {
            ({ $($callback:tt)* } $($input:tt)*) => { $($callback)*! { #packet $($input)* } };
        }

        #[doc(hidden)]
        #[allow(unused_imports, unreachable_pub)]
        #visibility use #unique as #name;
    }
}

/// Tells this macro call from all others in its crate, even those with the same tokens.
pub fn call_site() -> String {
    format!("{:?}", Span::call_site())
}

pub fn digest(value: &impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// A macro's input, with the packets that it has asked for so far.
pub struct Exchange {
    /// In the order of the requests.
    pub packets: Vec<String>,
    /// The input of the first call. It must not start with a string.
    pub input: TokenStream,
    /// Both, as they came.
    pub whole: TokenStream,
}

impl Exchange {
    pub fn read(whole: TokenStream) -> Self {
        let (mut tokens, mut packets) = (whole.clone().into_iter().peekable(), Vec::new());
        while let Some(packet) = tokens.peek().and_then(string) {
            packets.insert(0, packet);
            tokens.next();
        }
        Self { packets, input: tokens.collect(), whole }
    }
}

/// Calls the macro `callback` on the packet of the export at `path`, followed by `input`.
pub fn request(path: &TokenStream, callback: &TokenStream, input: &TokenStream) -> TokenStream {
    quote!(#path! { { #callback } #input })
}

fn string(token: &TokenTree) -> Option<String> {
    let TokenTree::Literal(literal) = token else { return None };
    let syn::Lit::Str(text) = syn::Lit::new(literal.clone()) else { return None };
    Some(text.value())
}
