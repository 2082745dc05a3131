//! `export` and `import(...)`: an item's source as a packet, and packets back into view.

use crate::emit::tokens::quote;
use crate::front::load::packet::{self, Identity, Package, PackedFile, Unreadable, VERSION};
use crate::front::rust::items::{Crate, ModuleId, name_of};
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use std::collections::BTreeMap;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Ident, Item, Path};

/// What sets a packet of Rust apart from one of RaML.
const MARK: &str = "rust ";

/// The packet of an item whose errors have been reported.
pub const BROKEN: &str = "broken rust";

/// All that an item imports, directly or not.
#[derive(Default)]
pub struct Imports {
    /// Each with the place of a path that brought it.
    packages: BTreeMap<Identity, (Package, Span)>,
    paths: Vec<(String, Identity)>,
}

impl Imports {
    /// Reads the packet for each path. `None` if an exporter has errors of its own.
    pub fn read(paths: &[Path], packets: &[String]) -> syn::Result<Option<Self>> {
        let mut imports = Self::default();
        for (path, packet) in paths.iter().zip(packets) {
            if packet == BROKEN {
                return Ok(None);
            }
            let names = path.segments.iter().map(|segment| name_of(&segment.ident));
            let text = Vec::from_iter(names.skip_while(|name| name == "self")).join("::");
            let span = path.segments.last().map_or_else(Span::call_site, |last| last.ident.span());
            let refuse = |why| syn::Error::new(span, unreadable(why, &text));
            let packages = packet.strip_prefix(MARK).ok_or(Unreadable::Malformed);
            let packages = packages.and_then(packet::decode).map_err(refuse)?;
            let &(identity, _) = packages.last().ok_or_else(|| refuse(Unreadable::Malformed))?;
            imports.packages.extend(packages.into_iter().map(|(id, own)| (id, (own, span))));
            imports.paths.push((text, identity));
        }
        Ok(Some(imports))
    }

    /// An error inside an imported function is then placed at the path that imports it.
    pub fn add_to(&self, view: &mut Crate) -> syn::Result<()> {
        let mut importers = vec![(ModuleId::ROOT, &self.paths)];
        for (&identity, (package, span)) in &self.packages {
            let item = package.files[0].text.parse().map_err(syn::Error::from);
            let item =
                item.and_then(|tokens| syn::parse2(placed(tokens, *span))).map_err(|why| {
                    syn::Error::new(*span, format!("`{}` cannot be read: {why}", package.name))
                })?;
            importers
                .push((view.add_export(identity, package.name.clone(), item), &package.imports));
        }
        for (importer, paths) in importers {
            for (path, export) in paths {
                view.add_import(importer, path.split("::").map(str::to_owned).collect(), *export);
            }
        }
        Ok(())
    }

    /// The identity and the packet of `item`, which has these imports. Two items with the same
    /// text and imports cost the same, so where it stands is no part of either.
    pub fn pack(&self, item: &Item, name: &Ident) -> (Identity, String) {
        let mut item = item.clone();
        Parenthesised.visit_item_mut(&mut item);
        let own = Package {
            name: name_of(name),
            files: vec![PackedFile { text: quote!(#item).to_string(), ..PackedFile::default() }],
            imports: self.paths.clone(),
            ..Package::default()
        };
        let imported = self.packages.iter().map(|(&identity, (package, _))| (identity, package));
        let identity = own.identity();
        (identity, format!("{MARK}{}", packet::encode(imported.chain([(identity, &own)]))))
    }
}

/// The name by which an item is exported, and who may import it.
pub fn label(item: &Item) -> Option<(&Ident, &syn::Visibility)> {
    match item {
        Item::Fn(own) => Some((&own.sig.ident, &own.vis)),
        Item::Mod(own) => Some((&own.ident, &own.vis)),
        Item::Struct(own) => Some((&own.ident, &own.vis)),
        Item::Enum(own) => Some((&own.ident, &own.vis)),
        _ => None,
    }
}

fn unreadable(why: Unreadable, path: &str) -> String {
    match why {
        Unreadable::OtherVersion(version) => format!(
            "`{path}` was exported by version {version} of `#[bounded]`, and this is {VERSION}\n\
             help: make both crates use one version of `raml-runtime`"
        ),
        Unreadable::Malformed => format!(
            "`{path}` is not exported Rust\n\
             help: `#[bounded]` imports what has `#[bounded(export)]`; state the cost of a RaML \
             function with `charge!(amount, call)`"
        ),
    }
}

fn placed(tokens: TokenStream, span: Span) -> TokenStream {
    let place = |mut token: TokenTree| {
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), placed(group.stream(), span)).into();
        }
        token.set_span(span);
        token
    };
    tokens.into_iter().map(place).collect()
}

/// What a `macro_rules!` has put in stays together by delimiters that text does not show.
struct Parenthesised;

impl VisitMut for Parenthesised {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        visit_mut::visit_expr_mut(self, expr);
        if let Expr::Group(syn::ExprGroup { expr: inner, .. }) = expr
            && !matches!(**inner, Expr::Lit(_) | Expr::Path(_) | Expr::Block(_))
        {
            *expr = Expr::Verbatim(quote!((#inner)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use syn::parse_quote;

    #[test]
    fn another_version_is_named() {
        let (item, name) = (
            parse_quote!(
                struct Order;
            ),
            parse_quote!(Order),
        );
        let packet = Imports::default().pack(&item, &name).1.replacen(VERSION, "0.0.1", 1);
        let error = Imports::read(&[parse_quote!(shop::Order)], &[packet]).err().unwrap();
        assert!(error.to_string().starts_with("`shop::Order` was exported by version 0.0.1 of"));
    }
}
