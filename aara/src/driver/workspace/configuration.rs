//! Settles `#[cfg]` as a plain `cargo build` on this machine would.

use std::collections::BTreeSet;
use std::env::consts;
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Expr, Item, Lit, Meta, Stmt, Token, parse_quote};

/// A package's default features.
#[derive(Clone, Default)]
pub struct Configuration {
    pub features: BTreeSet<String>,
}

impl Configuration {
    /// An item that is not built is still analysed, but is marked `#[cfg(false)]`, so that it yields
    /// its name to one that is. A `let` or a block that is not built is removed.
    pub fn apply(&self, items: &mut [Item]) {
        items.iter_mut().for_each(|item| Settler(self).visit_item_mut(item));
    }

    /// `None` if a build script or a flag may have a say.
    fn holds(&self, condition: &Meta) -> Option<bool> {
        let name = condition.path().get_ident()?.to_string();
        match condition {
            Meta::Path(_) => match name.as_str() {
                "unix" | "windows" => Some(name == consts::FAMILY),
                "test" | "doc" | "doctest" | "docsrs" | "miri" | "fuzzing" => Some(false),
                _ => None,
            },
            Meta::NameValue(syn::MetaNameValue { value: Expr::Lit(value), .. }) => {
                let Lit::Str(value) = &value.lit else { return None };
                self.has(&name, &value.value())
            }
            Meta::NameValue(_) => None,
            Meta::List(list) => {
                let parts = list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated);
                let parts: Vec<_> = parts.ok()?.iter().map(|part| self.holds(part)).collect();
                match name.as_str() {
                    "not" => Some(!(*parts.first()?)?),
                    "all" => unless_one_is(false, &parts),
                    "any" => unless_one_is(true, &parts),
                    _ => None,
                }
            }
        }
    }

    fn has(&self, key: &str, value: &str) -> Option<bool> {
        match key {
            "feature" => Some(self.features.contains(value)),
            "target_arch" => Some(value == consts::ARCH),
            "target_family" => Some(value == consts::FAMILY),
            "target_os" => Some(value == consts::OS),
            "target_pointer_width" => Some(value == usize::BITS.to_string()),
            "target_endian" => Some((value == "little") == cfg!(target_endian = "little")),
            _ => None,
        }
    }
}

/// `decisive` if some part is, and else its opposite, if all are known.
fn unless_one_is(decisive: bool, parts: &[Option<bool>]) -> Option<bool> {
    if parts.contains(&Some(decisive)) {
        return Some(decisive);
    }
    (!parts.contains(&None)).then_some(!decisive)
}

struct Settler<'a>(&'a Configuration);

impl Settler<'_> {
    fn verdict(&self, attribute: &Attribute) -> Option<bool> {
        attribute.path().is_ident("cfg").then(|| self.0.holds(&attribute.parse_args().ok()?))?
    }
}

impl VisitMut for Settler<'_> {
    fn visit_attribute_mut(&mut self, attribute: &mut Attribute) {
        if self.verdict(attribute) == Some(false) {
            attribute.meta = parse_quote!(cfg(false));
        }
    }

    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        block.stmts.retain_mut(|statement| {
            let attributes = match statement {
                Stmt::Local(local) => &mut local.attrs,
                Stmt::Expr(Expr::Block(block), _) => &mut block.attrs,
                _ => return true,
            };
            attributes.retain(|attribute| self.verdict(attribute) != Some(true));
            attributes.iter().all(|attribute| self.verdict(attribute).is_none())
        });
        visit_mut::visit_block_mut(self, block);
    }
}
