//! Refuses the ways by which a loop in view would run unseen.

use super::Typer;
use crate::front::rust::items::{Definition, FunctionId, Resolved};
use crate::front::rust::tree::{ExprId, ExprKind};
use crate::front::rust::types::{Head, Ty};
use proc_macro2::Span;

impl Typer<'_> {
    /// A standard adaptor may call an iterator's own `nth` or `fold`, where its model calls `next`.
    pub(super) fn refuse_override(
        &mut self,
        callee: FunctionId,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let view = self.view;
        view.function(callee).operation().filter(|_| !self.solver.is_model)?;
        view.function(callee)
            .trait_name()
            .filter(|own| own.ends_with("Iterator") || own == "Extend")?;
        let has_loop = |&own: &FunctionId| {
            let body = view.nested(|| view.body(own));
            body.is_some_and(|body| {
                body.exprs
                    .iter()
                    .any(|expr| matches!(expr.kind, ExprKind::Loop(..) | ExprKind::For(..)))
            })
        };
        let types = arguments.iter().map(|&own| self.solver.variables.settle(&self.body[own].ty));
        let dear = types.flat_map(|ty| view.iterator_overrides(&ty)).find(has_loop)?;
        let message = format!(
            "this may call `{}`, whose loop cannot be counted there",
            view.qualified_name(dear)
        );
        Some(self.refuse(span, message, "step the iterator with `next` or a `for` loop"))
    }

    /// A call through a `dyn` counts one step, though the method may go over what the value holds.
    pub(super) fn refuse_erasure(&mut self, value: ExprId, target: &Ty) -> Option<ExprId> {
        let (view, variables) = (self.view, &self.solver.variables);
        let Head::Foreign(object) = variables.shallow(target.arguments().first()?).head().clone()
        else {
            return None;
        };
        let of_trait = object.strip_prefix("dyn ")?;
        let source = variables.settle(self.type_of(value).arguments().first()?);
        let is_in_view = matches!(
            view.resolve_type(self.scope.module, &[of_trait.to_owned()]),
            Resolved::Defined(Definition::Trait)
        );
        let is_collection = |head: &Head| match head {
            Head::Data(id) => view.data(*id).is_marked("collection"),
            head => *head == Head::Slice,
        };
        let mut fields = (0..view.data_of(&source)?.variants.len())
            .flat_map(|variant| view.fields(&source, variant));
        if !is_in_view || !fields.any(|field| field.mentions(&is_collection)) {
            return None;
        }
        let message = format!(
            "this `{}` becomes a `{object}`, whose methods may go over what it holds",
            view.show(&source)
        );
        Some(self.refuse(
            self.body[value].span,
            message,
            "use a type parameter in place of the `dyn`",
        ))
    }
}
