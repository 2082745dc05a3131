//! A function's body, rewritten to count what it costs.
//!
//! The copy is the programmer's own syntax, changed only where the typed tree has something to count
//! or a guess to confirm. It never counts more than the analysis charges.

mod arguments;
mod calls;
mod costs;
mod macros;
mod operations;
mod operators;

pub use macros::Price;

use super::Writer;
use crate::emit::tokens::{format_ident, quote};
use crate::front::rust::items::FunctionId;
use crate::front::rust::tree::{Body, Callee, Closure, ExprId, ExprKind, Node};
use crate::front::rust::types::{Head, Ty};
use proc_macro2::TokenStream;
use std::collections::{BTreeMap, BTreeSet};
use syn::visit::{self, Visit};
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Stmt, parse_quote};

/// A rewritten body, in which `__meter` is the meter.
pub struct Copied {
    pub block: syn::Block,
    /// The methods of traits whose copies it calls.
    pub trait_methods: BTreeSet<FunctionId>,
}

pub fn copy(writer: &Writer<'_>, written: &syn::Block, body: &Body) -> Copied {
    let nodes = body.exprs.iter().enumerate();
    let mut copier = Copier {
        writer,
        body,
        typed: nodes.filter_map(|(at, expr)| Some((expr.node?, ExprId::new(at)))).collect(),
        escaping: escaping(body),
        pending: Nodes::of(|nodes| nodes.visit_block(written)),
        is_verbatim: false,
        is_charged: false,
        trait_methods: BTreeSet::new(),
    };
    let mut block = written.clone();
    copier.visit_block_mut(&mut block);
    Copied { block, trait_methods: copier.trait_methods }
}

struct Copier<'a> {
    writer: &'a Writer<'a>,
    body: &'a Body,
    typed: BTreeMap<Node, ExprId>,
    /// The types that reach code out of view, which may need them to be exactly what they are.
    escaping: BTreeSet<&'a Ty>,
    /// The identities of the originals of the nodes yet to be visited.
    pending: std::vec::IntoIter<Node>,
    /// Inside a closure that escapes.
    is_verbatim: bool,
    /// Inside the call of a `charge!`.
    is_charged: bool,
    trait_methods: BTreeSet<FunctionId>,
}

/// The identities of expressions and macro calls, in the order in which they are visited.
#[derive(Default)]
struct Nodes(Vec<Node>);

impl Nodes {
    fn of(visit: impl FnOnce(&mut Self)) -> std::vec::IntoIter<Node> {
        let mut nodes = Self::default();
        visit(&mut nodes);
        nodes.0.into_iter()
    }
}

impl Visit<'_> for Nodes {
    fn visit_expr(&mut self, expr: &Expr) {
        self.0.push(Node::of(expr));
        if let Expr::Macro(call) = expr {
            self.0.push(Node::of_macro(&call.mac));
        }
        visit::visit_expr(self, expr);
    }

    fn visit_stmt_macro(&mut self, call: &syn::StmtMacro) {
        self.0.push(Node::of_macro(&call.mac));
    }

    fn visit_item(&mut self, _: &syn::Item) {}
}

fn escaping(body: &Body) -> BTreeSet<&Ty> {
    let operands = body.exprs.iter().flat_map(|expr| match &expr.kind {
        ExprKind::Forget(operands)
        | ExprKind::Macro(_, operands)
        | ExprKind::Call(Callee::Outside { .. }, operands) => &operands[..],
        _ => &[],
    });
    let (mut pending, mut all): (Vec<&Ty>, _) =
        (operands.map(|&operand| &body[operand].ty).collect(), BTreeSet::new());
    while let Some(ty) = pending.pop() {
        if all.insert(ty) {
            pending.extend(ty.arguments());
        }
    }
    all
}

impl VisitMut for Copier<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let node = self.next_node();
        let of_macro = matches!(expr, Expr::Macro(_)).then(|| self.next_node());
        let id = self.typed.get(&node).copied();
        let was_verbatim = self.is_verbatim;
        self.is_verbatim |= id.is_some_and(|id| self.is_escaping_closure(id));
        visit_mut::visit_expr_mut(self, expr);
        if let Some(id) = id.filter(|_| !self.is_verbatim) {
            let new = match (&mut *expr, of_macro) {
                (Expr::Macro(call), Some(node)) => self.macro_call(&call.mac, node, id),
                _ => self.expr(expr, id),
            };
            if let Some(new) = new {
                let attributes = attributes_of(expr);
                *expr = Expr::Verbatim(quote!(#(#attributes)* #new));
            }
        }
        self.is_verbatim = was_verbatim;
    }

    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        let Stmt::Macro(call) = statement else {
            return visit_mut::visit_stmt_mut(self, statement);
        };
        let node = self.next_node();
        let Some(&id) = self.typed.get(&node).filter(|_| !self.is_verbatim) else { return };
        if let Some(new) = self.macro_call(&call.mac, node, id) {
            // One in braces needs no semicolon, and nor does a block.
            let new = if call.semi_token.is_some() { new } else { quote!({ #new }) };
            let attributes = &call.attrs;
            *statement = Stmt::Expr(Expr::Verbatim(quote!(#(#attributes)* #new)), call.semi_token);
        }
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}

impl Copier<'_> {
    fn next_node(&mut self) -> Node {
        self.pending.next().expect("the copy is visited as the original was")
    }

    /// A copy of an expression that is not in the function's own syntax tree, but in a macro's.
    fn argument(&mut self, written: &Expr) -> Expr {
        let own = Nodes::of(|nodes| nodes.visit_expr(written));
        let outer = std::mem::replace(&mut self.pending, own);
        let mut copy = written.clone();
        self.visit_expr_mut(&mut copy);
        self.pending = outer;
        copy
    }

    fn is_escaping_closure(&self, id: ExprId) -> bool {
        let expr = &self.body[id];
        matches!(expr.kind, ExprKind::Closure(_)) && self.escaping.contains(&expr.ty)
    }

    /// What is to stand for `expr`, whose parts have been rewritten, unless it is changed in place.
    fn expr(&mut self, expr: &mut Expr, id: ExprId) -> Option<TokenStream> {
        match (&self.body[id].kind, &mut *expr) {
            (
                _,
                Expr::Loop(syn::ExprLoop { body, .. }) | Expr::While(syn::ExprWhile { body, .. }),
            ) => {
                body.stmts.insert(0, statement(quote!(__meter.step();)));
            }
            (ExprKind::For(_, _, source, _), Expr::ForLoop(repeated)) => {
                repeated.body.stmts.insert(0, statement(quote!(__meter.step();)));
                if let Some(checked) = self.rising(&repeated.expr, &self.body[*source].ty) {
                    *repeated.expr = checked;
                }
            }
            (ExprKind::Closure(_), Expr::Closure(closure)) => {
                let body = &closure.body;
                *closure.body = Expr::Verbatim(quote!({ let __frame = __meter.enter(); #body }));
                closure.constness = None;
            }
            (ExprKind::Closure(closure), Expr::Path(_)) => {
                return Some(self.function_value(expr, closure));
            }
            (ExprKind::Call(..), _) => return self.call(expr, id),
            (ExprKind::Deref(call), Expr::Index(_)) => return self.index(expr, *call),
            (ExprKind::Invoke(callee, _), _) if !self.is_charged => {
                let is_known = matches!(self.body[*callee].ty.peeled().head(), Head::Closure(..));
                let call = without_attributes(expr);
                return (!is_known).then(|| quote!(__meter.invoked(__meter.mark(), #call)));
            }
            (_, Expr::Binary(binary)) => return self.binary(binary, id),
            (_, Expr::Unary(unary)) => return self.unary(unary, id),
            _ => {}
        }
        None
    }

    /// A path that is used as a value, as the closure that it stands for.
    fn function_value(&mut self, path: &Expr, closure: &Closure) -> TokenStream {
        let names: Vec<_> =
            (0..closure.parameters.len()).map(|at| format_ident!("__passed{}", at)).collect();
        let plain: Expr = parse_quote!(#path(#(#names),*));
        let metered = self.call(&plain, self.written(closure.body));
        let call = metered.unwrap_or_else(|| quote!(#plain));
        quote!((|#(#names),*| { let __frame = __meter.enter(); #call }))
    }
}

fn statement(tokens: TokenStream) -> Stmt {
    Stmt::Expr(Expr::Verbatim(tokens), None)
}

/// Those of a call that is a statement, such as `#[cfg]`. They go on what replaces it.
fn attributes_of(expr: &Expr) -> &[syn::Attribute] {
    match expr {
        Expr::Call(syn::ExprCall { attrs, .. })
        | Expr::MethodCall(syn::ExprMethodCall { attrs, .. })
        | Expr::Macro(syn::ExprMacro { attrs, .. }) => attrs,
        _ => &[],
    }
}

fn without_attributes(expr: &Expr) -> Expr {
    let mut bare = expr.clone();
    if let Expr::Call(syn::ExprCall { attrs, .. })
    | Expr::MethodCall(syn::ExprMethodCall { attrs, .. }) = &mut bare
    {
        attrs.clear();
    }
    bare
}
