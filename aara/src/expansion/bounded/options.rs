//! What goes between the parentheses of `#[bounded(...)]`.

use crate::emit::tokens::ident;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Ident, Token};

pub struct Options {
    /// The runtime crate's name. An attribute has no `$crate` to tell it.
    pub runtime: Ident,
}

impl Parse for Options {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let mut options = Self { runtime: ident("raml_runtime") };
        while !input.is_empty() {
            let option = input.call(Ident::parse_any).map_err(|error| unknown(error.span()))?;
            match option.to_string().as_str() {
                "crate" => {
                    input.parse::<Token![=]>()?;
                    options.runtime = input.parse()?;
                }
                _ => return Err(unknown(option.span())),
            }
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        Ok(options)
    }
}

fn unknown(span: proc_macro2::Span) -> syn::Error {
    let message = "`#[bounded]` has no such option; it takes `crate = name`\n\
                   help: a bound goes in an attribute of its own, as in `#[bounded] #[bound(O(N))]`";
    syn::Error::new(span, message)
}
