//! The costs in the table of standard operations, as Rust that computes them.

use super::arguments::peeled;
use crate::emit::metered::Writer;
use crate::emit::metered::shapes::Form;
use crate::emit::tokens::{format_ident, quote};
use crate::front::rust::types::Ty;
use crate::front::rust::typing::bare;
use proc_macro2::TokenStream;
use syn::{BinOp, Expr, Ident};

/// A cost, with what is known at compile time worked out.
pub enum Steps {
    Constant(u64),
    /// An expression of type `u64`.
    Computed(TokenStream),
}

impl quote::ToTokens for Steps {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        match self {
            Self::Constant(steps) => steps.to_tokens(tokens),
            Self::Computed(steps) => steps.to_tokens(tokens),
        }
    }
}

/// A name that a cost may mention, and the variable that holds its value.
pub struct Operand {
    pub name: String,
    pub variable: Ident,
    pub ty: Ty,
}

pub struct Pricing<'a> {
    pub writer: &'a Writer<'a>,
    pub operands: &'a [Operand],
}

impl Pricing<'_> {
    pub fn steps(&self, cost: &Expr) -> Steps {
        match bare(cost) {
            Expr::Lit(syn::ExprLit { lit: syn::Lit::Int(steps), .. }) => {
                Steps::Constant(steps.base10_parse().expect("the table's costs are small"))
            }
            Expr::Binary(binary) => {
                combined(self.steps(&binary.left), binary.op, self.steps(&binary.right))
            }
            Expr::Call(call) => self.measure(&name_in(&call.func), &Vec::from_iter(&call.args)),
            Expr::Match(cases) => self.cases(cases),
            number => match self.operand(number) {
                Some(Operand { ty, .. }) if ty.peeled().int().is_none() => Steps::Constant(0),
                _ => {
                    let (rt, runtime) = (&self.writer.rt, self.writer.runtime);
                    let number = self.value(number);
                    Steps::Computed(quote!((#rt::number(&#number) as #runtime::u64)))
                }
            },
        }
    }

    fn operand(&self, mention: &Expr) -> Option<&Operand> {
        let name = name_in(mention);
        self.operands.iter().find(|operand| operand.name == name)
    }

    /// An operand behind its references, or a variable that the cost itself has bound.
    fn value(&self, mention: &Expr) -> Expr {
        match self.operand(mention) {
            Some(Operand { variable, ty, .. }) => peeled(Expr::Verbatim(quote!(#variable)), ty),
            None => {
                let variable = format_ident!("__{}", name_in(mention));
                Expr::Verbatim(quote!(#variable))
            }
        }
    }

    fn measure(&self, measure: &str, arguments: &[&Expr]) -> Steps {
        let (writer, rt) = (self.writer, &self.writer.rt);
        if measure == "log" {
            let number = self.steps(arguments[0]);
            return Steps::Computed(quote!(#rt::log(#number)));
        }
        let shape = |argument: &&Expr| match self.operand(argument) {
            Some(Operand { ty, .. }) => {
                let is_sized = match measure {
                    "len" => Form::of(ty.peeled(), writer.view) != Form::Opaque,
                    _ => writer.has_weight(ty),
                };
                is_sized.then(|| writer.shape(ty))
            }
            // A cost takes apart only the pieces of a string.
            None => Some(quote!(#rt::shape::Text)),
        };
        let Some(shapes) = arguments.iter().map(shape).collect::<Option<Vec<_>>>() else {
            return Steps::Constant(0);
        };
        let (measure, values) =
            (format_ident!("{}", measure), arguments.iter().map(|a| self.value(a)));
        let inferred = arguments.iter().map(|_| quote!(_));
        Steps::Computed(quote!(#rt::#measure::<#(#shapes,)* #(#inferred),*>(#(&#values),*)))
    }

    fn cases(&self, cases: &syn::ExprMatch) -> Steps {
        let scrutinee = self.value(&cases.expr);
        let arms = cases.arms.iter().map(|arm| {
            let (pattern, steps) = (self.pattern(&arm.pat), self.steps(&arm.body));
            quote!(#pattern => #steps)
        });
        Steps::Computed(quote!((match &#scrutinee { #(#arms),* })))
    }

    /// One of an `Option`, in names that the programmer's own cannot shadow.
    fn pattern(&self, pattern: &syn::Pat) -> TokenStream {
        let runtime = self.writer.runtime;
        let all = |parts: &syn::punctuated::Punctuated<syn::Pat, syn::Token![,]>| {
            let parts = parts.iter().map(|part| self.pattern(part));
            quote!((#(#parts,)*))
        };
        match pattern {
            syn::Pat::Ident(none) if none.ident == "None" => quote!(#runtime::None),
            syn::Pat::Ident(variable) => {
                let variable = format_ident!("__{}", variable.ident);
                quote!(#variable)
            }
            syn::Pat::TupleStruct(some) => {
                let (variant, parts) = (&some.path, all(&some.elems));
                quote!(#runtime::#variant #parts)
            }
            syn::Pat::Tuple(tuple) => all(&tuple.elems),
            other => quote!(#other),
        }
    }
}

fn combined(left: Steps, operator: BinOp, right: Steps) -> Steps {
    use Steps::{Computed, Constant};
    match (left, operator, right) {
        (Constant(a), BinOp::Add(_), Constant(b)) => Constant(a + b),
        (Constant(0), BinOp::Add(_), other)
        | (other, BinOp::Add(_) | BinOp::Sub(_), Constant(0))
        | (Constant(1), BinOp::Mul(_), other)
        | (other, BinOp::Mul(_), Constant(1)) => other,
        (Constant(0), BinOp::Mul(_), _) | (_, BinOp::Mul(_), Constant(0)) => Constant(0),
        (a, BinOp::Add(_), b) => Computed(quote!(#a.saturating_add(#b))),
        (a, BinOp::Sub(_), b) => Computed(quote!(#a.saturating_sub(#b))),
        (a, BinOp::Mul(_), b) => Computed(quote!(#a.saturating_mul(#b))),
        _ => unreachable!("a test compiles each cost in the table"),
    }
}

fn name_in(mention: &Expr) -> String {
    let Expr::Path(path) = bare(mention) else {
        unreachable!("a test compiles each cost in the table")
    };
    path.path.segments[0].ident.to_string()
}
