//! The procedural macros behind [`raml-runtime`](../raml_runtime/index.html). Use them from there:
//! each expects the path of that crate as its first token.

#![forbid(unsafe_code)]

mod input;
mod output;

use aara::__private::{Code, expand_block, expand_file};
use input::Text;
use output::Output;
use proc_macro::{Span, TokenStream, TokenTree};
use std::path::PathBuf;

#[doc(hidden)]
#[proc_macro]
pub fn raml(tokens: TokenStream) -> TokenStream {
    let (runtime, text) = read(tokens);
    let code = expand_block(text.source.clone(), &manifest_directory(), &text.line_finder());
    Output { runtime, block: Some(&text), elsewhere: text.first_span() }.tokens(code)
}

#[doc(hidden)]
#[proc_macro]
pub fn raml_file(tokens: TokenStream) -> TokenStream {
    let (runtime, text) = read(tokens);
    let output = Output { runtime, block: None, elsewhere: text.first_span() };
    match expand_file(text.source.trim().trim_end_matches([',', ' ']), &manifest_directory()) {
        Ok(code) => output.tokens(code),
        Err(message) => output.tokens(vec![Code::Error(None, message), Code::Text(";".to_owned())]),
    }
}

fn read(tokens: TokenStream) -> (TokenTree, Text) {
    let mut tokens = tokens.into_iter();
    let runtime = tokens
        .next()
        .unwrap_or_else(|| proc_macro::Ident::new("raml_runtime", Span::call_site()).into());
    (runtime, Text::new(tokens))
}

fn manifest_directory() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR")
        .map(PathBuf::from)
        .or_else(|| std::env::current_dir().ok())
        .unwrap_or_default()
}
