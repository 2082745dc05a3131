//! Finds a function of the analysis again in the programmer's item. The analysis takes its own copy
//! of that apart, so each function of the copy carries its number in an attribute.

use crate::driver::rust::Finding;
use crate::front::rust::items::Crate;
use std::collections::BTreeMap;
use syn::visit_mut::VisitMut;
use syn::{Attribute, Block, Item, parse_quote};

const NUMBER: &str = "__number";

/// A copy of `item` for the analysis.
pub fn numbered(item: &Item) -> Item {
    let (mut copy, name) = (item.clone(), crate::emit::tokens::ident(NUMBER));
    let visit = |number: usize, attributes: &mut Vec<Attribute>, _: &mut Block| {
        attributes.push(parse_quote!(#[#name(#number)]));
    };
    Functions { count: 0, visit }.visit_item_mut(&mut copy);
    copy
}

/// Visits each function that has a finding, but for those inside another.
pub fn each<'f>(
    view: &Crate,
    findings: &'f [Finding],
    item: &mut Item,
    mut visit: impl FnMut(&'f Finding, &mut Vec<Attribute>, &mut Block),
) {
    let with_number = |finding: &'f Finding| {
        let function = view.function(finding.function);
        let tag = function.attributes.iter().find(|own| own.path().is_ident(NUMBER))?;
        Some((tag.parse_args::<syn::LitInt>().ok()?.base10_parse().ok()?, finding))
    };
    let by_number: BTreeMap<usize, &Finding> = findings.iter().filter_map(with_number).collect();
    let visit = |number, attributes: &mut Vec<Attribute>, block: &mut Block| {
        by_number.get(&number).into_iter().for_each(|finding| visit(finding, attributes, block));
    };
    Functions { count: 0, visit }.visit_item_mut(item);
}

struct Functions<F> {
    count: usize,
    visit: F,
}

impl<F: FnMut(usize, &mut Vec<Attribute>, &mut Block)> Functions<F> {
    fn function(&mut self, attributes: &mut Vec<Attribute>, block: &mut Block) {
        (self.visit)(self.count, attributes, block);
        self.count += 1;
    }
}

impl<F: FnMut(usize, &mut Vec<Attribute>, &mut Block)> VisitMut for Functions<F> {
    fn visit_item_fn_mut(&mut self, function: &mut syn::ItemFn) {
        self.function(&mut function.attrs, &mut function.block);
    }

    fn visit_impl_item_fn_mut(&mut self, function: &mut syn::ImplItemFn) {
        self.function(&mut function.attrs, &mut function.block);
    }

    fn visit_trait_item_fn_mut(&mut self, function: &mut syn::TraitItemFn) {
        if let Some(block) = &mut function.default {
            self.function(&mut function.attrs, block);
        }
    }
}
