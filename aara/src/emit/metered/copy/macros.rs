//! The macros that the front end understands. Their arguments are rewritten like any expression.

use super::Copier;
use crate::emit::tokens::{number, quote};
use crate::front::rust::items::name_of;
use crate::front::rust::tree::{
    Amount, ExprId, ExprKind, Format, LocalId, MacroArguments, Node, PatternKind, Statement,
};
use crate::front::rust::typing::bare;
use proc_macro2::{Span, TokenStream};
use syn::spanned::Spanned;
use syn::{Expr, Ident};

/// A literal amount of ticks.
pub struct Price {
    pub is_refund: bool,
    pub numerator: u128,
    /// A power of ten.
    pub denominator: u64,
}

impl Price {
    /// `None` if it is too large or too fine, which the analysis reports.
    pub fn read(text: &str) -> Option<Self> {
        let (is_refund, digits) = text.strip_prefix('-').map_or((false, text), |rest| (true, rest));
        let (digits, exponent) = digits.split_once(['e', 'E']).unwrap_or((digits, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let exponent =
            exponent.parse::<i32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
        let numerator = format!("{whole}{fraction}").parse::<u128>().ok()?;
        Some(Self {
            is_refund,
            numerator: numerator
                .checked_mul(10_u128.checked_pow(exponent.max(0).unsigned_abs())?)?,
            denominator: 10_u64.checked_pow(exponent.min(0).unsigned_abs())?,
        })
    }
}

impl Copier<'_> {
    pub(super) fn macro_call(
        &mut self,
        call: &syn::Macro,
        node: Node,
        id: ExprId,
    ) -> Option<TokenStream> {
        let (body, path) = (self.body, &call.path);
        let name = name_of(&path.segments.last()?.ident);
        let list = match &**body.macros.get(&node)? {
            MacroArguments::List(list) => list,
            MacroArguments::Expansion(block) => {
                let block = self.argument(block);
                return Some(quote!((#block)));
            }
            MacroArguments::Repeat(parts) => {
                let [element, count] = parts.each_ref().map(|part| self.argument(part));
                let make = |values: Vec<Expr>| quote!(#path![#(#values);*]);
                return Some(self.priced(&self.table_call(id)?, &[&element, &count], &make));
            }
            MacroArguments::Matches { scrutinee, pattern, guard } => {
                let scrutinee = self.argument(scrutinee);
                let guard = guard.as_ref().map(|guard| self.argument(guard)).into_iter();
                return Some(quote!(#path!(#scrutinee, #pattern #(if #guard)*)));
            }
        };
        match &body[id].kind {
            ExprKind::Tick(Amount::Constant(text)) => {
                return Price::read(text).map(|own| tick(&own));
            }
            ExprKind::Tick(Amount::Computed(_)) => {
                let amount = self.amount(&list[0]);
                return Some(quote!(__meter.tick(#amount, 1)));
            }
            ExprKind::Charge(..) => return Some(self.charge(&list[0], &list[1])),
            _ => {}
        }
        let mut arguments: Vec<Expr> = list.iter().map(|own| self.argument(own)).collect();
        if let ExprKind::Block(_, bindings, Some(value)) = &body[id].kind
            && let ExprKind::Format(format) = &body[*value].kind
        {
            let steps = self.format(format, bindings, &mut arguments);
            return Some(quote!(__meter.paid(#path!(#(#arguments),*), #steps)));
        }
        Some(match &body[id].kind {
            ExprKind::Sequence(elements) => {
                let length = elements.len() as u64;
                quote!(__meter.paid(#path![#(#arguments),*], #length))
            }
            _ => {
                let is_comparison = name.ends_with("assert_eq") || name.ends_with("assert_ne");
                let compared = is_comparison.then(|| self.assertion(call, list, &arguments));
                compared.flatten().unwrap_or_else(|| quote!(#path!(#(#arguments),*)))
            }
        })
    }

    /// The function itself never computes an amount, so doing that is free.
    fn amount(&mut self, amount: &Expr) -> TokenStream {
        let (rt, amount) = (&self.writer.rt, self.argument(amount));
        quote!({
            let __meter = &#rt::Meter::<#rt::Free>::new();
            let __amount = #rt::number(&(#amount));
            __amount
        })
    }

    fn charge(&mut self, amount: &Expr, call: &Expr) -> TokenStream {
        let (rt, amount) = (&self.writer.rt, self.amount(amount));
        let was_charged = std::mem::replace(&mut self.is_charged, true);
        let call = self.argument(call);
        self.is_charged = was_charged;
        quote!(#rt::then(__meter.charge(#amount), #call))
    }

    /// `assert_eq!` and its like, unless the comparison is free.
    fn assertion(
        &self,
        call: &syn::Macro,
        written: &[Expr],
        copies: &[Expr],
    ) -> Option<TokenStream> {
        let operand =
            |at: usize| Some((&copies[at], *self.typed.get(&Node::of(bare(&written[at])))?));
        let (path, message) = (&call.path, &copies[2..]);
        let test = quote!(#path!(*__left, *__right #(, #message)*));
        let compared = self.comparison([operand(0)?, operand(1)?], &test)?;
        let is_debug = name_of(&path.segments.last()?.ident).starts_with("debug_");
        Some(if is_debug {
            quote!((if ::core::cfg!(debug_assertions) { #compared }))
        } else {
            compared
        })
    }

    /// Has each argument pay for being shown, and gives the rest of the cost: a step, and the
    /// variables that the text names.
    fn format(
        &self,
        format: &Format,
        bindings: &[Statement],
        arguments: &mut [Expr],
    ) -> TokenStream {
        let (writer, rt) = (self.writer, &self.writer.rt);
        let text = usize::from(format.destination.is_some());
        let text_span = arguments.get(text).map_or_else(Span::call_site, Spanned::span);
        let shown = format.shown.iter().map(|&(shown, _)| (shown, false));
        let mut steps = quote!(1_u64);
        for (id, is_width) in shown.chain(format.widths.iter().map(|&width| (width, true))) {
            let ty = &self.body[id].ty;
            let Some(local) = self.borrowed(id).filter(|_| is_width || writer.has_weight(ty))
            else {
                continue;
            };
            let shape = writer.shape(ty);
            let paying = |value: TokenStream| match is_width {
                true => quote!(*__meter.padded(&(#value))),
                false => quote!(*__meter.shown::<#shape, _>(&(#value))),
            };
            match self.position(local, bindings).map(|at| &mut arguments[text + 1 + at]) {
                Some(Expr::Assign(syn::ExprAssign { right, .. })) => {
                    **right = Expr::Verbatim(paying(quote!(#right)));
                }
                Some(value) => *value = Expr::Verbatim(paying(quote!(#value))),
                None => {
                    let name = captured(&self.body[local].name, text_span);
                    let more = if is_width {
                        quote!(#name as _)
                    } else {
                        quote!(#rt::weight::<#shape, _>(&#name))
                    };
                    steps = quote!(#steps.saturating_add(#more));
                }
            }
        }
        steps
    }

    fn borrowed(&self, id: ExprId) -> Option<LocalId> {
        let ExprKind::Borrow(_, place) = self.body[id].kind else { return None };
        if let ExprKind::Local(local) = self.body[place].kind { Some(local) } else { None }
    }

    /// Which argument of a format `local` holds. Each is bound by its number, and then by any label.
    fn position(&self, local: LocalId, bindings: &[Statement]) -> Option<usize> {
        let value = bindings.iter().find_map(|binding| match binding {
            Statement::Let { pattern, value, .. } => value.filter(
                |_| matches!(self.body[*pattern].kind, PatternKind::Bind(own, ..) if own == local),
            ),
            Statement::Expr(_) => None,
        })?;
        let number = self.body[local].name.parse().ok();
        number.or_else(|| self.position(self.borrowed(value)?, bindings))
    }
}

/// A variable that a format's text names, as it is seen from there.
fn captured(name: &str, text: Span) -> Ident {
    if name == "self" { Ident::new(name, text) } else { Ident::new_raw(name, text) }
}

fn tick(price: &Price) -> TokenStream {
    let (numerator, denominator) = (number(price.numerator), number(price.denominator));
    let method = if price.is_refund { quote!(refund) } else { quote!(tick) };
    quote!(__meter.#method(#numerator, #denominator))
}
