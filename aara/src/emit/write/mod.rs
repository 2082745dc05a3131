//! A plan as tokens.
//!
//! What the user may name is written where the macro was called. Everything else goes into one
//! anonymous constant, out of sight. Whatever comes from outside is named by its full path, so that
//! nothing in the user's scope can get in the way.

mod data;
mod docs;
mod externs;
mod functions;
mod interface;
mod layout;
mod sharing;
mod stubs;
mod types;
mod values;

use super::bounds::Measures;
use super::host::Host;
use super::plan::Plan;
use super::plan::declarations::Declarations;
use super::plan::names::Names;
use super::plan::reach::{Placement, Reach};
use super::plan::unit::Unit;
use super::tokens::{Runtime, quote};
use crate::base::Diagnostic;
use crate::front::raml::syntax::ast::{Header, Name};
use crate::front::raml::typing::tree::{DataKind, Typed};
use layout::UnitWriter;
use proc_macro2::TokenStream;

pub fn program(plan: &Plan<'_>, host: &Host<'_>) -> TokenStream {
    let writer = Writer::new(plan, host);
    let (mut errors, warnings): (Vec<_>, Vec<_>) =
        plan.diagnostics.iter().cloned().partition(Diagnostic::is_error);
    let items = errors.is_empty().then(|| writer.items().map_err(|error| errors.push(error)).ok());
    let items = items.flatten().unwrap_or_else(|| writer.stand_ins(&errors));
    let warnings = warnings.iter().map(|warning| host.report(warning));
    let dependencies = host.dependencies();
    quote!(#items #(#warnings)* #dependencies)
}

struct Writer<'a> {
    plan: &'a Plan<'a>,
    declarations: &'a Declarations<'a>,
    typed: &'a Typed,
    names: &'a Names,
    host: &'a Host<'a>,
    runtime: &'a Runtime,
    /// Generated code cannot know which lints its crate enables, nor which of its parts are used.
    allow: TokenStream,
}

/// Items, by where they go.
#[derive(Default)]
struct Items {
    visible: TokenStream,
    hidden: TokenStream,
}

impl<'a> Writer<'a> {
    fn new(plan: &'a Plan<'a>, host: &'a Host<'a>) -> Self {
        let declarations = &plan.declarations;
        let is_deprecation = |attribute: &Name| attribute.text.starts_with("deprecated");
        let deprecated = declarations.attributes().any(is_deprecation).then(|| quote!(deprecated));
        let allow = quote! {
            #[allow(
                unused, unreachable_pub, nonstandard_style, irrefutable_let_patterns,
                unconditional_recursion, private_interfaces,
                clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction, #deprecated
            )]
        };
        let (typed, names) = (declarations.typed, &declarations.names);
        Self { plan, declarations, typed, names, host, runtime: host.runtime, allow }
    }

    fn items(&self) -> Result<TokenStream, Diagnostic> {
        let (reaches, mut items) = (&self.plan.reaches, Items::default());
        items.visible.extend(reaches.aliases.iter().map(|&position| self.alias(position)));
        for (id, data) in self.declarations.ids().zip(&self.typed.data) {
            match (&data.kind, reaches.placement(id, data)) {
                (_, Placement::Nowhere) => {}
                (DataKind::Opaque(path), _) => items.hidden.extend(self.extern_type(path)),
                (_, Placement::Visible) => {
                    let visibility = self.visibility(&data.header, reaches.of(id));
                    items.visible.extend(self.data_type(id, &visibility));
                }
                _ => items.hidden.extend(self.data_type(id, &quote!(pub))),
            }
        }
        if let Some(export) = self.plan.export {
            self.export(export, &mut items);
        }
        items.hidden.extend(reaches.externs.iter().map(|&id| self.extern_function(id)));
        for unit in &self.plan.units {
            self.unit(unit, &mut items)?;
        }
        let (Items { visible, hidden }, allow) = (items, &self.allow);
        Ok(quote! {
            #visible
            #allow
            const _: () = { #hidden };
        })
    }

    fn unit(&self, unit: &Unit, items: &mut Items) -> Result<(), Diagnostic> {
        let writer = UnitWriter::new(self, unit);
        let mut measures = Measures::new(&writer, self.runtime, unit.metric.name());
        for entry in &unit.entries {
            writer.interface(entry, &mut measures, items)?;
        }
        let hidden = &mut items.hidden;
        hidden.extend(
            unit.routines.iter().map(|(routine, guard)| writer.function(routine, guard.as_ref())),
        );
        hidden.extend(unit.internal_types.iter().map(|&ty| writer.internal_enum(ty)));
        hidden.extend(measures.finish());
        Ok(())
    }

    /// What the user wrote, or else what an item that reaches so far needs.
    fn visibility(&self, header: &Header, reach: Reach) -> TokenStream {
        match &header.visibility {
            Some(written) => self.host.visibility(written),
            None if reach == Reach::Public => quote!(pub),
            None => TokenStream::new(),
        }
    }
}
