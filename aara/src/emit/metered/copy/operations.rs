//! Calls of the standard library. Each is made by its full path, so that a wrong guess at a type
//! fails the build, and pays what the table says.

use super::arguments::{borrow, operands, spanning};
use super::costs::{Operand, Pricing, Steps};
use super::{Copier, without_attributes};
use crate::emit::metered::functions::parameter_name;
use crate::emit::tokens::{format_ident, quote};
use crate::front::rust::items::{Function, FunctionId, name_of};
use crate::front::rust::library::{Operation, Price};
use crate::front::rust::tree::{Callee, ExprId, ExprKind};
use crate::front::rust::types::{BoundKind, Head, Mutability, Ty};
use crate::front::rust::typing::bare;
use proc_macro2::{Span, TokenStream, TokenTree};
use std::rc::Rc;
use syn::{Expr, Ident};

/// The integers' methods that wrap around unless the profile checks for overflow.
const OVERFLOWING: [&str; 4] = ["abs", "pow", "next_power_of_two", "next_multiple_of"];

/// A call of an entry of the table.
pub(super) struct Call<'a> {
    id: ExprId,
    function: Rc<Function>,
    arguments: &'a [ExprId],
    /// The entry whose costs apply, which is another if this one forwards, and its generics.
    priced: (FunctionId, Vec<Ty>),
}

impl<'a> Copier<'a> {
    pub(super) fn table_call(&self, id: ExprId) -> Option<Call<'a>> {
        let ExprKind::Call(Callee::Function(entry, generics), arguments) = &self.body[id].kind
        else {
            return None;
        };
        let function = self.writer.view.function(*entry);
        let forwards = function.operation().filter(|own| own.path.is_some())?.forwards;
        let forwarded = forwards.then(|| self.writer.view.forwarded(*entry, generics)).flatten();
        let priced = forwarded.unwrap_or_else(|| (*entry, generics.clone()));
        Some(Call { id, function, arguments, priced })
    }

    pub(super) fn operation(&self, written: &Expr, id: ExprId) -> Option<TokenStream> {
        let call = self.table_call(id)?;
        if self.is_unchecked(written, &call) {
            // Only rustc can find the method, and what nothing is known of has no size to pay for.
            let written = without_attributes(written);
            return Some(match self.price(&call, |operation| &operation.cost) {
                Steps::Constant(steps @ 1..) => quote!(__meter.paid(#written, #steps)),
                _ => quote!((#written)),
            });
        }
        let made =
            self.priced(&call, &operands(written), &|values| self.made(written, &call, values));
        let (rt, ty) = (&self.writer.rt, &self.body[id].ty);
        if call.function.operation()?.forwards && self.writer.has_weight(ty) {
            let shape = self.writer.shape(ty);
            return Some(quote!(#rt::shaped::<#shape, _>(#made)));
        }
        Some(made)
    }

    /// Whether it is a method that every type may have, on a type that is out of view.
    fn is_unchecked(&self, written: &Expr, call: &Call<'_>) -> bool {
        let is_unseen = |ty: &Ty| matches!(ty.peeled().head(), Head::Foreign(_) | Head::Unknown);
        let signature = self.writer.view.signature(call.priced.0);
        let owner =
            || Some(signature.owner.as_ref()?.substitute(&signature.generics, &call.priced.1));
        match written {
            Expr::MethodCall(_) => is_unseen(&self.body[call.arguments[0]].ty),
            _ => {
                !call.function.operation().is_some_and(|own| own.forwards)
                    && owner().is_some_and(|owner| is_unseen(&owner))
            }
        }
    }

    /// The call that `make` writes for `written`, with all that pays for it.
    pub(super) fn priced(
        &self,
        call: &Call<'_>,
        written: &[&Expr],
        make: &dyn Fn(Vec<Expr>) -> TokenStream,
    ) -> TokenStream {
        let before = self.price(call, |operation| &operation.cost);
        let after = self.price(call, |operation| &operation.after);
        let has_receiver = call.function.header.receiver().is_some();
        let has_two_phases = has_receiver && self.has_two_phases(call.id, call.arguments[0]);
        let pairs = call.arguments.iter().zip(written).enumerate();
        let finish = |values: Vec<Expr>| {
            let values = values.into_iter().enumerate();
            self.drawn_result(call, make(values.map(|(at, v)| self.drawn(call, at, v)).collect()))
        };

        if let (Steps::Constant(before), Steps::Constant(after), false) =
            (&before, &after, has_two_phases)
        {
            let value = |(at, (&id, &written)): (usize, (&ExprId, &&Expr))| {
                if at == 0 && has_receiver { self.adjusted(id, written) } else { written.clone() }
            };
            let made = finish(pairs.map(value).collect());
            return match before + after {
                0 => made,
                1 => quote!(__meter.stepped(#made)),
                steps => quote!(__meter.paid(#made, #steps)),
            };
        }

        // A closure stays in the call, which tells its parameters' types.
        let (mut values, mut bound) = (Vec::new(), Vec::new());
        for (at, (&id, &written)) in pairs {
            if let ExprKind::Closure(_) = self.body[self.written(id)].kind {
                values.push(written.clone());
            } else {
                let variable = variable(at);
                values.push(Expr::Verbatim(quote!(#variable)));
                bound.push((variable, self.adjusted(id, written)));
            }
        }
        bound.rotate_left(usize::from(has_two_phases));
        let (variables, operands): (Vec<_>, Vec<_>) = bound.into_iter().unzip();
        let (before, made, after) = (payment(&before), finish(values), payment(&after));
        let rest =
            if after.is_empty() { made } else { quote!(let __result = #made; #after __result) };
        quote!((match (#(#operands,)*) { (#(#variables,)*) => { #before #rest } }))
    }

    fn price(&self, call: &Call<'_>, which: impl Fn(&Operation) -> &Option<Expr>) -> Steps {
        let priced = self.writer.view.function(call.priced.0);
        let Some(cost) = priced.operation().and_then(|own| which(own).as_ref()) else {
            return Steps::Constant(0);
        };
        let parameters = priced.header.inputs.iter().zip(call.arguments).enumerate();
        let operand = |(at, (parameter, &id)): (usize, (&syn::FnArg, &ExprId))| Operand {
            name: name_in_table(parameter),
            variable: variable(at),
            ty: if self.is_forced(id) { Head::Unknown.into() } else { self.body[id].ty.clone() },
        };
        let result = Operand {
            name: "result".to_owned(),
            variable: format_ident!("__result"),
            ty: self.body[call.id].ty.clone(),
        };
        let operands: Vec<_> = parameters.map(operand).chain([result]).collect();
        Pricing { writer: self.writer, operands: &operands }.steps(cost)
    }

    /// The argument at `position`. If it is an iterator, it is checked and counted.
    fn drawn(&self, call: &Call<'_>, position: usize, value: Expr) -> Expr {
        let (view, (entry, generics)) = (self.writer.view, &call.priced);
        let (priced, signature) = (view.function(*entry), view.signature(*entry));
        let Some(parameter) = signature.parameters.get(position) else { return value };
        let Some(bound) = signature.bounds.iter().find(|bound| {
            matches!(bound.kind, BoundKind::Iterator | BoundKind::IntoIterator)
                && bound.subject == *parameter.peeled()
        }) else {
            return value;
        };
        let item = bound.arguments[0].substitute(&signature.generics, generics);
        let rising = self.rising(&value, &self.body[call.arguments[position]].ty);
        let items = rising.as_ref().unwrap_or(&value);
        let name = name_in_table(&priced.header.inputs[position]);
        let drawn = self.counted(call, &name, &quote!(#items), &item).map(Expr::Verbatim);
        match (drawn.or(rising), parameter.head()) {
            (None, _) | (_, Head::Ref(Mutability::Shared)) => value,
            (Some(items), Head::Ref(_)) => borrow(Mutability::Mutable, items, Span::mixed_site()),
            (Some(items), _) => items,
        }
    }

    fn drawn_result(&self, call: &Call<'_>, made: TokenStream) -> TokenStream {
        let has_draws = call.function.operation().is_some_and(|own| !own.draws.is_empty());
        let items = &self.body[call.id].ty;
        let lent = [items.clone().reference(Mutability::Mutable)];
        let stepped = has_draws.then(|| self.writer.view.dispatch(items, "step", &lent)).flatten();
        let item = stepped.and_then(|(_, _, next)| next.arguments().first().cloned());
        item.and_then(|item| self.counted(call, "result", &made, &item)).unwrap_or(made)
    }

    /// `items`, in an adaptor that pays for each, if the entry says that `name` is drawn from.
    fn counted(
        &self,
        call: &Call<'_>,
        name: &str,
        items: &TokenStream,
        item: &Ty,
    ) -> Option<TokenStream> {
        let (view, result) = (self.writer.view, &self.body[call.id].ty);
        let priced = view.function(call.priced.0);
        let (_, price) = priced.operation()?.draws.iter().find(|(own, _)| own == name)?;
        let is_adaptor = |ty: &Ty| view.is_standard(ty, "Drawn") || view.is_standard(ty, "Weighed");
        let shows = is_adaptor(result) || result.arguments().iter().any(is_adaptor);
        if shows && self.escaping.contains(result) {
            return None;
        }
        Some(if *price == Price::Weight && self.writer.has_weight(item) {
            let shape = self.writer.shape(item);
            quote!(__meter.weighed::<#shape, _>(#items))
        } else {
            quote!(__meter.drawn(#items))
        })
    }

    /// The bare call, on `values`.
    fn made(&self, written: &Expr, call: &Call<'_>, mut values: Vec<Expr>) -> TokenStream {
        let (rt, span) = (&self.writer.rt, self.body[call.id].span);
        let operation = call.function.operation().expect("it is an entry of the table");
        let path = operation.path.as_ref().expect("it is public");
        let name = call.function.name.as_str();
        let turbofish = match written {
            Expr::MethodCall(method) => method.turbofish.as_ref(),
            _ => None,
        };
        let is_integer = self.body[call.id].ty.int().is_some();
        if operation.is_open || is_integer && matches!(name, "sum" | "product") {
            let own = Ident::new(&name.replace("_unstable", ""), span);
            return quote!(#rt::#own #turbofish(#(#values),*));
        }
        let is_primitive = first_word(path).is_some_and(|first| first == "Self");
        let may_overflow = is_primitive && is_integer && OVERFLOWING.contains(&name);
        let name = if may_overflow { format!("checked_{name}") } else { name.to_owned() };
        let (name, full) = (Ident::new(&name, span), self.full_path(path, span));
        let made = match written {
            Expr::Call(call) if is_primitive => {
                let mut callee = bare(&call.func).clone();
                if let Expr::Path(own) = &mut callee {
                    own.path
                        .segments
                        .last_mut()
                        .into_iter()
                        .for_each(|last| last.ident = name.clone());
                }
                quote!(#callee(#(#values),*))
            }
            Expr::Call(syn::ExprCall { func, .. }) => quote!(#rt::same(#func, #full)(#(#values),*)),
            Expr::Binary(syn::ExprBinary { op, .. }) => {
                let (right, left) = (values.pop(), values.pop());
                let is_update = call.function.name.ends_with("_assign");
                if is_update { quote!(*#left #op #right) } else { quote!(#left #op #right) }
            }
            _ if is_primitive => {
                let receiver = values.remove(0);
                quote!(#rt::primitive(#receiver).#name(#(#values),*))
            }
            _ => {
                let made = spanning(written, quote!(#full #turbofish(#(#values),*)));
                // rustc would infer the receiver's type from the one that the result is coerced to.
                let ty = &self.body[call.id].ty;
                let is_pointer =
                    self.writer.view.data_of(ty).is_some_and(|own| own.is_marked("pointer"));
                let may_coerce = is_pointer || matches!(ty.head(), Head::Ref(_));
                if may_coerce { quote!((#made,).0) } else { made }
            }
        };
        if may_overflow { self.checked("exact", &[Expr::Verbatim(made)], span) } else { made }
    }

    /// A path of the table's, which no name of the programmer's can capture, placed at the call.
    fn full_path(&self, path: &TokenStream, span: Span) -> TokenStream {
        let (rt, near) = (&self.writer.rt, Span::mixed_site().located_at(span));
        let placed = path.clone().into_iter().map(|mut token| {
            token.set_span(near);
            token
        });
        match first_word(path) {
            Some(first) if first == "alloc" => quote!(#rt::#(#placed)*),
            Some(_) => quote!(::#(#placed)*),
            None => placed.collect(),
        }
    }
}

fn first_word(path: &TokenStream) -> Option<Ident> {
    if let TokenTree::Ident(first) = path.clone().into_iter().next()? { Some(first) } else { None }
}

fn variable(position: usize) -> Ident {
    format_ident!("__operand{}", position)
}

fn name_in_table(parameter: &syn::FnArg) -> String {
    parameter_name(parameter).as_ref().map(name_of).unwrap_or_default()
}

fn payment(steps: &Steps) -> TokenStream {
    match steps {
        Steps::Constant(0) => TokenStream::new(),
        Steps::Constant(steps) => quote!(__meter.pay(#steps);),
        Steps::Computed(steps) => quote!(if __meter.has_steps() { __meter.pay(#steps); }),
    }
}
