//! What a closure holds.
//!
//! A variable that it changes is held by a `&mut`. Any other is held as a copy, which is right for a
//! borrowed one too, since nothing can change that meanwhile.

use crate::front::rust::items::Crate;
use crate::front::rust::tree::{
    Body, Callee, Closure, ExprId, ExprKind, LocalId, PatternId, PatternKind, Statement,
};
use crate::front::rust::types::{Head, Mutability, Ty};
use std::collections::BTreeSet;

pub struct Capture {
    pub local: LocalId,
    pub ty: Ty,
    pub is_borrowed: bool,
}

impl Capture {
    pub fn held(&self) -> Ty {
        if self.is_borrowed {
            self.ty.clone().reference(Mutability::Mutable)
        } else {
            self.ty.clone()
        }
    }
}

/// The captures of a closure of this type.
pub fn captures(view: &Crate, ty: &Ty) -> Vec<Capture> {
    let Head::Closure(function, at) = *ty.head() else { return Vec::new() };
    let Some(body) = view.body(function) else { return Vec::new() };
    let ExprKind::Closure(closure) = &body[at].kind else { return Vec::new() };
    let used =
        (closure.first_expr.at()..at.at()).filter_map(|inner| match body.exprs[inner].kind {
            ExprKind::Local(local) if local < closure.first_local => Some(local),
            _ => None,
        });
    let (borrowed, signature) = (borrowed_by(view, &body, closure), view.signature(function));
    let capture = |local: LocalId| Capture {
        local,
        ty: body[local].ty.substitute(&signature.generics, &ty.arguments()[2..]),
        is_borrowed: borrowed.contains(&local),
    };
    used.collect::<BTreeSet<_>>().into_iter().map(capture).collect()
}

/// The variables of its surroundings that a closure borrows mutably.
pub fn borrowed_by(view: &Crate, body: &Body, closure: &Closure) -> BTreeSet<LocalId> {
    let inside =
        body.exprs[closure.first_expr.at()..=closure.body.at()].iter().filter(|_| !closure.is_move);
    let changed = inside.flat_map(|expr| changed_by(body, &expr.kind));
    changed
        .filter_map(|place| owner(view, body, place))
        .filter(|&local| local < closure.first_local)
        .collect()
}

/// The places that an expression itself assigns to, or borrows mutably.
pub fn changed_by(body: &Body, kind: &ExprKind) -> Vec<ExprId> {
    match kind {
        ExprKind::Assign(place, _)
        | ExprKind::Update(_, place, _)
        | ExprKind::Borrow(Mutability::Mutable, place) => vec![*place],
        ExprKind::Let(pattern, place) if binds_mutably(body, *pattern) => vec![*place],
        ExprKind::Match(place, arms) if arms.iter().any(|arm| binds_mutably(body, arm.pattern)) => {
            vec![*place]
        }
        ExprKind::Block(_, statements, _) => statements
            .iter()
            .filter_map(|statement| match statement {
                Statement::Let { pattern, value, .. } if binds_mutably(body, *pattern) => *value,
                _ => None,
            })
            .collect(),
        _ => Vec::new(),
    }
}

/// The variable that holds a place, unless the place lies behind a reference.
fn owner(view: &Crate, body: &Body, place: ExprId) -> Option<LocalId> {
    if let Some((indexed, _)) = indexing(view, body, place) {
        return owner(view, body, indexed);
    }
    match (&body[place].kind, body.enclosing(place)) {
        (ExprKind::Local(local), _) => Some(*local),
        (_, Some(base)) if !matches!(body[base].ty.head(), Head::Ref(_)) => owner(view, body, base),
        _ => None,
    }
}

/// The two sides of `base[index]`, where that is a call of `index` and `base` may be mutable.
pub fn indexing(view: &Crate, body: &Body, place: ExprId) -> Option<(ExprId, ExprId)> {
    let ExprKind::Deref(call) = body[place].kind else { return None };
    let ExprKind::Call(Callee::Function(function, _), arguments) = &body[call].kind else {
        return None;
    };
    let &[receiver, index] = &arguments[..] else { return None };
    let ExprKind::Borrow(_, base) = body[receiver].kind else { return None };
    (body[call].node.is_none() && view.function(*function).name == "index").then_some((base, index))
}

pub fn binds_mutably(body: &Body, pattern: PatternId) -> bool {
    let any = |parts: &[PatternId]| parts.iter().any(|&part| binds_mutably(body, part));
    match &body[pattern].kind {
        PatternKind::Bind(_, by, inner) => {
            *by == Some(Mutability::Mutable) || any(inner.as_slice())
        }
        PatternKind::Deref(inner) => binds_mutably(body, *inner),
        PatternKind::Construct(_, fields) => {
            fields.iter().any(|&(_, field)| binds_mutably(body, field))
        }
        PatternKind::Slice(before, rest, after) => {
            any(before) || any(rest.as_slice()) || any(after)
        }
        PatternKind::Or(parts) | PatternKind::Unseen(parts) => any(parts),
        PatternKind::Any | PatternKind::Range(..) | PatternKind::Bool(_) => false,
    }
}
