//! What the macros call: tokens in, tokens out.
//!
//! The input of each starts with the path of the runtime crate, as one token.

use crate::base::limits::with_deep_stack;
use crate::driver;
use crate::emit::host::{Host, compile_error};
use crate::emit::plan::Plan;
use crate::emit::plan::reach::Publicity;
use crate::emit::tokens::{Runtime, ident, quote};
use crate::emit::write;
use crate::front::load::Input;
use crate::front::raml::syntax::Block;
use proc_macro2::{Span, TokenStream};
use std::path::{Path, PathBuf};
use syn::parse::{ParseStream, Parser};

/// Gives a token's line and column, where they are known.
pub type Position<'a> = &'a dyn Fn(Span) -> Option<(usize, usize)>;

/// Expands `raml! { ... }`.
pub fn expand_block(tokens: TokenStream, position: Position<'_>) -> TokenStream {
    let (runtime, tokens, first) = split_runtime(tokens);
    let block = Block::read(tokens, position);
    let input = Input::inline("raml!", block.text().to_owned(), manifest_directory());
    expand(&input, Publicity::AsWritten, &runtime, Some(&block), first)
}

/// Expands `raml_file!("path")`.
pub fn expand_file(tokens: TokenStream) -> TokenStream {
    let (runtime, tokens, first) = split_runtime(tokens);
    match read_file(tokens) {
        Ok(input) => expand(&input, Publicity::All, &runtime, None, first),
        Err(message) => {
            let error = compile_error(&message, (first, first));
            quote!(#error;)
        }
    }
}

/// Expands a block's text, which need not be Rust tokens. Its includes start at `directory`.
pub fn expand_text(text: &str, directory: &Path) -> TokenStream {
    let input = Input::inline("raml!", text.to_owned(), directory.into());
    let (runtime, _, first) = split_runtime(TokenStream::new());
    expand(&input, Publicity::AsWritten, &runtime, None, first)
}

/// Tokens cannot leave this thread, and all that recurses over the program needs a deeper stack.
fn expand(
    input: &Input,
    publicity: Publicity,
    runtime: &Runtime,
    block: Option<&Block>,
    elsewhere: Span,
) -> TokenStream {
    let checked = with_deep_stack(|| driver::check(input, None));
    let plan = with_deep_stack(|| Plan::new(&checked, publicity));
    let tokens = write::program(&plan, &Host::new(runtime, &checked.sources, block, elsewhere));
    drop(plan);
    with_deep_stack(move || drop(checked));
    tokens
}

/// The runtime, the user's tokens, and the place of the first of those.
fn split_runtime(tokens: TokenStream) -> (Runtime, TokenStream, Span) {
    let mut tokens = tokens.into_iter().peekable();
    let runtime = Runtime::new(tokens.next().unwrap_or_else(|| ident("raml_runtime").into()));
    let first = tokens.peek().map_or_else(Span::call_site, proc_macro2::TokenTree::span);
    (runtime, tokens.collect(), first)
}

fn read_file(tokens: TokenStream) -> Result<Input, String> {
    let path = |input: ParseStream<'_>| {
        let path: syn::LitStr = input.parse()?;
        input.parse::<Option<syn::Token![,]>>().map(|_| path.value())
    };
    let name = path
        .parse2(tokens)
        .map_err(|_| "expected a path in quotes, as in `raml_file!(\"src/sort.raml\")`")?;
    Input::file(&manifest_directory().join(&name), name.clone()).map_err(|cause| {
        format!(
            "cannot read {name:?}: {cause}\nhelp: the path starts at the folder of `Cargo.toml`"
        )
    })
}

fn manifest_directory() -> PathBuf {
    let manifest = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    manifest.or_else(|| std::env::current_dir().ok()).unwrap_or_default()
}
