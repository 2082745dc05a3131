//! The procedural macros behind [`raml-runtime`](../raml_runtime/index.html). Use them from there:
//! each expects the path of that crate as its first token.

#![forbid(unsafe_code)]

use aara::__private::{expand_block, expand_file};
use proc_macro::TokenStream;

#[doc(hidden)]
#[proc_macro]
pub fn raml(tokens: TokenStream) -> TokenStream {
    expand_block(tokens.into(), &|span| Some((span.unwrap().line(), span.unwrap().column()))).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn raml_file(tokens: TokenStream) -> TokenStream {
    expand_file(tokens.into()).into()
}

#[cfg(feature = "bounded")]
#[proc_macro_attribute]
pub fn bounded(options: TokenStream, item: TokenStream) -> TokenStream {
    aara::__private::expand_bounded(options.into(), item.into()).into()
}
