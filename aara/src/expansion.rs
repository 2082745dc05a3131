//! What the macros call: tokens in, tokens out.
//!
//! The input of each starts with the path of the runtime crate, as one token.

#[cfg(feature = "rust")]
pub mod bounded;

use crate::base::Sources;
use crate::base::limits::with_deep_stack;
use crate::driver;
use crate::emit::exchange::{self, Exchange};
use crate::emit::host::{Host, compile_error};
use crate::emit::plan::Plan;
use crate::emit::plan::reach::Publicity;
use crate::emit::tokens::{Runtime, ident, quote};
use crate::emit::write;
use crate::front::load::{self, Input, Linkage, Packets};
use crate::front::raml::syntax::Block;
use crate::front::raml::syntax::ast::Name;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use std::path::{Path, PathBuf};
use syn::parse::{ParseStream, Parser};

/// Gives a token's line and column, where they are known.
pub type Position<'a> = &'a dyn Fn(Span) -> Option<(usize, usize)>;

/// Expands `raml! { ... }`.
pub fn expand_block(tokens: TokenStream, position: Position<'_>) -> TokenStream {
    let (call, tokens) = Call::read("raml", tokens);
    let block = Block::read(tokens, position);
    let input = Input::inline("raml!", block.text().to_owned(), manifest_directory());
    call.expand(input, Publicity::AsWritten, Some(&block))
}

/// Expands `raml_file!("path")`.
pub fn expand_file(tokens: TokenStream) -> TokenStream {
    let (call, tokens) = Call::read("raml_file", tokens);
    match read_file(tokens) {
        Ok(input) => call.expand(input, Publicity::All, None),
        Err(message) => {
            let error = compile_error(&message, (call.first, call.first));
            quote!(#error;)
        }
    }
}

/// Expands a block's text, which need not be Rust tokens. Its includes start at `directory`.
pub fn expand_text(text: &str, directory: &Path) -> TokenStream {
    let input = Input::inline("raml!", text.to_owned(), directory.into());
    Call::read("raml", TokenStream::new()).0.expand(input, Publicity::AsWritten, None)
}

/// One call of a macro.
struct Call {
    name: Ident,
    exchange: Exchange,
    runtime: Runtime,
    /// The place of the user's first token.
    first: Span,
}

impl Call {
    /// Also gives the user's own tokens.
    fn read(name: &str, tokens: TokenStream) -> (Self, TokenStream) {
        let exchange = Exchange::read(tokens);
        let mut tokens = exchange.input.clone().into_iter().peekable();
        let runtime = Runtime::new(tokens.next().unwrap_or_else(|| ident("raml_runtime").into()));
        let first = tokens.peek().map_or_else(Span::call_site, TokenTree::span);
        (Self { name: ident(name), exchange, runtime, first }, tokens.collect())
    }

    /// Tokens cannot leave this thread, and all that recurses over the program needs a deeper stack.
    fn expand(&self, mut input: Input, publicity: Publicity, block: Option<&Block>) -> TokenStream {
        let imports = with_deep_stack(|| load::imports(&input));
        if let Some(missing) = imports.get(self.exchange.packets.len()) {
            return self.request(missing, block);
        }
        input.linkage = self.linkage(imports, publicity);
        let checked = with_deep_stack(|| driver::check(&input, None));
        let plan = with_deep_stack(|| Plan::new(&checked, publicity));
        let host = Host::new(&self.runtime, &checked.sources, block, self.first);
        let tokens = write::program(&plan, &host);
        drop(plan);
        with_deep_stack(move || drop(checked));
        tokens
    }

    /// Has the macro called again, with the packet of one more `import`.
    fn request(&self, import: &Name, block: Option<&Block>) -> TokenStream {
        let (Self { name, runtime, .. }, sources) = (self, Sources::default());
        let path = Host::new(runtime, &sources, block, self.first).written(import);
        exchange::request(&path, &quote!(#runtime::#name), &self.exchange.whole)
    }

    fn linkage(&self, imports: Vec<Name>, publicity: Publicity) -> Linkage {
        let variable = |name| std::env::var(name).unwrap_or_default();
        let paths = imports.into_iter().map(|path| path.text);
        Linkage {
            crate_name: variable("CARGO_CRATE_NAME"),
            site: format!("{} {}", variable("CARGO_PKG_VERSION"), exchange::call_site()),
            is_all_public: publicity == Publicity::All,
            packets: Packets::Given(paths.zip(self.exchange.packets.iter().cloned()).collect()),
        }
    }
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
