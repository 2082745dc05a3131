//! What all generated code is written with.
//!
//! Hygiene keeps our variables apart from the user's, but not from the user's constants, which a
//! pattern would match instead of shadowing. So each of our names also starts with `__`.

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::ToTokens;

/// `quote::quote!`, with `mixed_site` hygiene.
macro_rules! quote {
    ($($template:tt)*) => {
        ::quote::quote_spanned!(::proc_macro2::Span::mixed_site()=> $($template)*)
    };
}

/// `quote::format_ident!`, with `mixed_site` hygiene.
macro_rules! format_ident {
    ($($arguments:tt)*) => {
        ::quote::format_ident!($($arguments)*, span = ::proc_macro2::Span::mixed_site())
    };
}

pub(crate) use {format_ident, quote};

/// `name` may be raw.
pub fn ident(name: &str) -> Ident {
    match name.strip_prefix("r#") {
        Some(raw) => Ident::new_raw(raw, Span::mixed_site()),
        None => Ident::new(name, Span::mixed_site()),
    }
}

/// A number whose type Rust infers.
pub fn number(value: impl Into<u128>) -> Literal {
    Literal::u128_unsuffixed(value.into())
}

pub fn index(position: usize) -> Literal {
    Literal::usize_unsuffixed(position)
}

/// `<a, b>`, or nothing.
pub fn angled(parts: impl IntoIterator<Item = impl ToTokens>) -> TokenStream {
    let parts: Vec<_> = parts.into_iter().collect();
    if parts.is_empty() { TokenStream::new() } else { quote!(<#(#parts),*>) }
}

/// A tuple of any length.
pub fn tuple(parts: impl IntoIterator<Item = impl ToTokens>) -> TokenStream {
    let parts = parts.into_iter();
    quote!((#(#parts,)*))
}

/// `items`, in a scope where `parameters` are free to be bound whatever the user has defined.
/// It is for the parameters that rustdoc shows, which cannot start with `__`.
pub fn shielded<'a>(
    parameters: impl IntoIterator<Item = &'a Ident>,
    items: &TokenStream,
) -> TokenStream {
    let parameters = parameters.into_iter();
    quote! {
        const _: () = {
            #(fn #parameters() {})*
            #items
        };
    }
}

/// The runtime crate, as the macro's caller reaches it. In a template it stands for the hidden
/// module that generated code calls; a signature names only what is in [`Self::public`].
pub struct Runtime {
    root: TokenTree,
    hidden: Vec<TokenTree>,
}

impl Runtime {
    /// `root` is `$crate`, or the crate's name.
    pub fn new(root: TokenTree) -> Self {
        Self { hidden: quote!(#root::__private).into_iter().collect(), root }
    }

    pub fn public(&self) -> &TokenTree {
        &self.root
    }
}

impl ToTokens for Runtime {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.hidden.iter().cloned());
    }
}
