//! What goes between the parentheses of `#[bounded(...)]`.

use super::linkage::label;
use crate::emit::tokens::ident;
use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::visit::Visit;
use syn::{Ident, Item, Path, Token};

pub struct Options {
    /// The runtime crate's name. An attribute has no `$crate` to tell it.
    pub runtime: Ident,
    /// The word `export`.
    pub export: Option<Ident>,
    pub imports: Vec<Path>,
}

impl Parse for Options {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let mut options =
            Self { runtime: ident("raml_runtime"), export: None, imports: Vec::new() };
        while !input.is_empty() {
            let option = input.call(Ident::parse_any).map_err(|error| unknown(error.span()))?;
            match option.to_string().as_str() {
                "crate" => {
                    input.parse::<Token![=]>()?;
                    options.runtime = input.parse()?;
                }
                "export" => options.export = Some(option),
                "import" => options.imports.extend(paths(input).map_err(|error| {
                    let message = "expected the paths of exported items, as in \
                                   `import(shop::model, crate::helper)`";
                    syn::Error::new(error.span(), message)
                })?),
                _ => return Err(unknown(option.span())),
            }
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        Ok(options)
    }
}

impl Options {
    /// Whether the attribute may go on `item`.
    pub fn check(&self, item: &Item) -> syn::Result<()> {
        let refuse = |message| Err(syn::Error::new(Span::call_site(), message));
        match item {
            Item::Fn(function) if function.sig.receiver().is_some() => refuse(
                "`#[bounded]` cannot go on a single method\n\
                 help: put it on the `impl`, or on a `mod` that also holds the type",
            ),
            Item::Fn(_) | Item::Impl(_) | Item::Mod(syn::ItemMod { content: Some(_), .. }) => {
                Ok(())
            }
            Item::Struct(_) | Item::Enum(_) if self.export.is_some() => Ok(()),
            _ => refuse(
                "`#[bounded]` goes on a function, an `impl` or an inline `mod`, and with `export` \
                 on a struct or an enum",
            ),
        }?;
        if let (Some(export), None) = (&self.export, label(item)) {
            let message = "an `impl` has no name to be imported by\n\
                           help: put it in a `mod` with its type, and export that";
            return Err(syn::Error::new(export.span(), message));
        }
        let mut nested = Nested(Ok(()));
        nested.visit_item(item);
        nested.0
    }
}

fn paths(input: ParseStream<'_>) -> syn::Result<impl Iterator<Item = Path> + use<>> {
    let inside;
    syn::parenthesized!(inside in input);
    Ok(inside.parse_terminated(Path::parse_mod_style, Token![,])?.into_iter())
}

fn unknown(span: Span) -> syn::Error {
    let message = "`#[bounded]` has no such option; it takes `export`, `import(...)` and \
                   `crate = name`\n\
                   help: a bound goes in an attribute of its own, as in `#[bounded] #[bound(O(N))]`";
    syn::Error::new(span, message)
}

/// Looks for an `export` or an `import` on a `#[bounded]` inside another, which is never expanded.
struct Nested(syn::Result<()>);

impl Visit<'_> for Nested {
    fn visit_attribute(&mut self, attribute: &syn::Attribute) {
        if let Some(last) = attribute.path().segments.last().filter(|last| last.ident == "bounded")
            && let Ok(inner) = attribute.parse_args::<Options>()
            && (inner.export.is_some() || !inner.imports.is_empty())
        {
            let message = "`export` and `import` go on the outermost `#[bounded]`";
            self.0 = Err(syn::Error::new(last.ident.span(), message));
        }
    }
}
