//! The macro call that is being expanded: how places in the source relate to the user's tokens.

use super::tokens::{Runtime, ident, quote};
use crate::base::source::Origin;
use crate::base::wording::shortened;
use crate::base::{Diagnostic, FileId, Sources, Span};
use crate::front::raml::syntax::Block;
use crate::front::raml::syntax::ast::Name;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote_spanned;
use std::cell::RefCell;
use std::collections::BTreeMap;

pub struct Host<'a> {
    pub runtime: &'a Runtime,
    pub sources: &'a Sources,
    /// The tokens of the first source, unless that is a file.
    block: Option<&'a Block>,
    /// What stands for all that has no tokens.
    elsewhere: proc_macro2::Span,
    /// Where the lines end, in each file that has been asked about.
    line_ends: RefCell<BTreeMap<FileId, Vec<usize>>>,
}

impl<'a> Host<'a> {
    pub fn new(
        runtime: &'a Runtime,
        sources: &'a Sources,
        block: Option<&'a Block>,
        elsewhere: proc_macro2::Span,
    ) -> Self {
        Self { runtime, sources, block, elsewhere, line_ends: RefCell::default() }
    }

    /// The first and the last of the user's tokens in `span`.
    pub fn ends(&self, span: Span) -> (proc_macro2::Span, proc_macro2::Span) {
        self.block.and_then(|block| block.spans(span)).unwrap_or((self.elsewhere, self.elsewhere))
    }

    /// Generated code that Rust's messages and tools attribute to `span`.
    pub fn near(&self, span: Span) -> proc_macro2::Span {
        proc_macro2::Span::mixed_site().located_at(self.ends(span).1)
    }

    /// The name of an item that the user defined at `span`.
    pub fn defined(&self, name: &str, span: Option<Span>) -> Ident {
        let mut ident = ident(name);
        if let Some(span) = span {
            ident.set_span(self.near(span));
        }
        ident
    }

    /// Rust that the user wrote: a block's own tokens, or else what is in quotes or in a file.
    pub fn written(&self, rust: &Name) -> TokenStream {
        self.block.and_then(|block| block.rust(rust)).unwrap_or_else(|| {
            let quoted = syn::LitStr::new(&rust.text, self.ends(rust.span).0);
            quoted.parse().unwrap_or_else(|_| {
                compile_error(&format!("`{}` is not valid Rust", rust.text), self.ends(rust.span))
            })
        })
    }

    /// The path in an `import`, for use in types. Only the request for its packet has the user's
    /// span, so that an editor finds one meaning there.
    pub fn import_path(&self, path: &Name) -> TokenStream {
        let moved = |mut token: TokenTree| {
            token.set_span(token.span().located_at(proc_macro2::Span::mixed_site()));
            token
        };
        self.written(path).into_iter().map(moved).collect()
    }

    /// Its `pub` is not the user's own token, or lints would take the whole item for the user's.
    pub fn visibility(&self, written: &Name) -> TokenStream {
        let restriction = self.written(written).into_iter().skip(1);
        quote!(pub #(#restriction)*)
    }

    /// A call that a panic inside it is placed at, if the callee tracks its caller. Rust asks that
    /// its first and last tokens be the user's, so both are brackets with the user's span.
    pub fn call_at(
        &self,
        callee: &TokenStream,
        arguments: &TokenStream,
        span: Span,
    ) -> TokenStream {
        quote_spanned!(self.ends(span).0=> (#callee)(#arguments))
    }

    /// A call of a runtime `function` that can fail. Rust cannot point into a file, so such a place
    /// goes into the message.
    pub fn fallible(
        &self,
        function: &TokenStream,
        arguments: &TokenStream,
        span: Span,
    ) -> TokenStream {
        let (runtime, place) = (self.runtime, self.place_in_file(span));
        self.call_at(&quote!(#runtime::#function), &quote!(#arguments, #place), span)
    }

    /// `name:line`, or nothing if `span` is in the block or the prelude.
    fn place_in_file(&self, span: Span) -> String {
        let source = self.sources.get(span.file);
        match source.origin {
            Origin::File(_) => {}
            Origin::Generated => return String::new(),
            Origin::Inline if span.file == FileId(0) => return String::new(),
            // It is imported. The lines of an `<export>` are not those of its Rust file.
            Origin::Inline if source.name.starts_with('<') => return source.name.clone(),
            Origin::Inline => {}
        }
        let mut line_ends = self.line_ends.borrow_mut();
        let ends = line_ends
            .entry(span.file)
            .or_insert_with(|| source.text.match_indices('\n').map(|(end, _)| end).collect());
        format!("{}:{}", source.name, 1 + ends.partition_point(|&end| end < span.start as usize))
    }

    /// An error as an expression, and a warning as an item.
    pub fn report(&self, diagnostic: &Diagnostic) -> TokenStream {
        let (text, ends) = (self.words(diagnostic), self.ends(diagnostic.span));
        if diagnostic.is_error() {
            return compile_error(&text, ends);
        }
        // A deprecation is the only warning that a macro can cause, and only on a user's token.
        let used = Ident::new("raml_warning", ends.0);
        quote! {
            const _: () = {
                #[deprecated(note = #text)]
                #[allow(nonstandard_style)]
                const raml_warning: () = ();
                #used
            };
        }
    }

    fn words(&self, diagnostic: &Diagnostic) -> String {
        if self.block.and_then(|block| block.spans(diagnostic.span)).is_none() {
            return quoting_file(diagnostic, self.sources);
        }
        diagnostic.plain(&|span| self.describe(span))
    }

    /// Another place than the one that a message points at.
    fn describe(&self, span: Span) -> String {
        let Some(block) = self.block.filter(|_| span.file == FileId(0)) else {
            return self.sources.location(span);
        };
        let text = block.excerpt(span).unwrap_or_else(|| self.sources.text(span).to_owned());
        let text = shortened(&text.split_whitespace().collect::<Vec<_>>().join(" "), 60);
        match block.line(span) {
            Some(line) => format!("line {line}: `{text}`"),
            None => format!("`{text}`"),
        }
    }

    /// Including a file's bytes is what makes Cargo rebuild when it changes.
    pub fn dependencies(&self) -> TokenStream {
        let paths = self.sources.iter().filter_map(|source| match &source.origin {
            Origin::File(path) => Some(path.to_string_lossy()),
            _ => None,
        });
        quote!(#(const _: () = { let _ = ::core::include_bytes!(#paths); };)*)
    }
}

/// Rust underlines a macro call from its first token to its last.
pub fn compile_error(
    message: &str,
    (first, last): (proc_macro2::Span, proc_macro2::Span),
) -> TokenStream {
    let arguments = quote_spanned!(last=> (#message));
    quote_spanned!(first=> ::core::compile_error! #arguments)
}

/// Rust cannot point into a file that it has not read, so the message shows the line itself.
fn quoting_file(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let span = diagnostic.span;
    let (line, column) = sources.position(span);
    let text = sources.get(span.file).text.lines().nth(line - 1).unwrap_or_default();
    let skipped = column.saturating_sub(60);
    let shown: String = text
        .chars()
        .skip(skipped)
        .take(120)
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    let width = sources.text(span).lines().next().unwrap_or_default().chars().count().clamp(1, 60);
    let plain = diagnostic.plain(&|span| sources.location(span));
    let rest = &plain[diagnostic.message.len()..];
    let (indent, carets) = (" ".repeat(column - 1 - skipped), "^".repeat(width));
    format!(
        "{}\n--> {}\n | {shown}\n | {indent}{carets}{rest}",
        diagnostic.message,
        sources.location(span)
    )
}
