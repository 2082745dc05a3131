//! How the expressions of a body lie in one another, in which order they run, and what they change.

use super::captures::{changed_by, indexing};
use crate::front::rust::items::Crate;
use crate::front::rust::tree::{
    Amount, Body, Callee, ExprId, ExprKind, LocalId, PatternId, PatternKind, Statement,
};
use crate::front::rust::types::{Head, Mutability, Ty};
use std::ops::RangeInclusive;
use std::rc::Rc;

pub struct Outline<'a> {
    pub view: &'a Crate,
    pub body: Rc<Body>,
    nesting: Rc<Nesting>,
}

pub struct Nesting {
    parents: Vec<Option<ExprId>>,
    /// Each expression after its parts, and those in the order in which they run.
    order: Vec<ExprId>,
    /// Where each expression and its parts are in `order`.
    extents: Vec<RangeInclusive<usize>>,
}

/// A variable, and the fields that lead from it to a part of its value, through any references.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Path {
    pub root: LocalId,
    pub fields: Vec<usize>,
}

/// The type of a field of a struct or a tuple.
pub fn field_type(view: &Crate, owner: &Ty, position: usize) -> Ty {
    view.fields(owner, 0).get(position).cloned().unwrap_or_else(|| Head::Unknown.into())
}

impl Path {
    /// The type of what it leads to, behind any references and pointers.
    pub fn ty(&self, view: &Crate, root: &Ty) -> Ty {
        let inmost = |ty: Ty| {
            std::iter::successors(Some(ty.clone()), |ty| view.target(ty)).last().unwrap_or(ty)
        };
        self.fields
            .iter()
            .fold(inmost(root.clone()), |ty, &field| inmost(field_type(view, &ty, field)))
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.root == other.root && self.fields.iter().zip(&other.fields).all(|(a, b)| a == b)
    }
}

impl Nesting {
    pub fn of(body: &Body) -> Self {
        let count = body.exprs.len();
        let (mut parents, mut order, mut extents) =
            (vec![None; count], Vec::new(), vec![0..=0; count]);
        let mut pending = vec![(body.value(), None)];
        while let Some((expr, start)) = pending.pop() {
            if let Some(start) = start {
                extents[expr.at()] = start..=order.len();
                order.push(expr);
                continue;
            }
            pending.push((expr, Some(order.len())));
            for part in parts(&body[expr].kind).into_iter().rev() {
                parents[part.at()] = Some(expr);
                pending.push((part, None));
            }
        }
        Self { parents, order, extents }
    }
}

impl<'a> Outline<'a> {
    pub fn new(view: &'a Crate, body: Rc<Body>, nesting: Rc<Nesting>) -> Self {
        Self { view, body, nesting }
    }

    pub fn parent(&self, expr: ExprId) -> Option<ExprId> {
        self.nesting.parents[expr.at()]
    }

    /// Each expression around `expr`, from the inside out, with its part that holds `expr`.
    pub fn around(&self, expr: ExprId) -> impl Iterator<Item = (ExprId, ExprId)> {
        let up = |inner: ExprId| Some((self.parent(inner)?, inner));
        std::iter::successors(up(expr), move |&(outer, _)| up(outer))
    }

    /// `expr` and all its parts.
    pub fn within(&self, expr: ExprId) -> &[ExprId] {
        &self.nesting.order[self.nesting.extents[expr.at()].clone()]
    }

    /// Whether `inner` is `outer` or a part of it.
    pub fn holds(&self, outer: ExprId, inner: ExprId) -> bool {
        self.nesting.extents[outer.at()].contains(self.nesting.extents[inner.at()].end())
    }

    pub fn precedes(&self, first: ExprId, last: ExprId) -> bool {
        self.nesting.extents[first.at()].end() < self.nesting.extents[last.at()].end()
    }

    /// From the start of `first` to the end of `last`.
    pub fn stretch(&self, first: ExprId, last: ExprId) -> &[ExprId] {
        let range =
            *self.nesting.extents[first.at()].start()..=*self.nesting.extents[last.at()].end();
        self.nesting.order.get(range).unwrap_or_default()
    }

    /// What ends after `first` has ended, and before `last` does.
    pub fn between(&self, first: ExprId, last: ExprId) -> &[ExprId] {
        let range =
            self.nesting.extents[first.at()].end() + 1..*self.nesting.extents[last.at()].end();
        self.nesting.order.get(range).unwrap_or_default()
    }

    /// Whether `outer` may run its part `inner` more than once.
    pub fn repeats(&self, outer: ExprId, inner: ExprId) -> bool {
        match self.body[outer].kind {
            ExprKind::For(_, _, source, _) => inner != source,
            ExprKind::Loop(..) | ExprKind::Closure(_) => true,
            _ => false,
        }
    }

    pub fn may_jump(&self, exprs: &[ExprId]) -> bool {
        use ExprKind::{Break, Continue, Macro, Return, Try};
        let jumps = |kind: &ExprKind| {
            matches!(kind, Break(..) | Continue(_) | Return(_) | Try(_) | Macro(..))
        };
        exprs.iter().any(|&expr| jumps(&self.body[expr].kind))
    }

    /// The name and the arguments, if it is a call of an entry of the table.
    pub fn operation(&self, expr: ExprId) -> Option<(String, &[ExprId])> {
        let ExprKind::Call(Callee::Function(function, _), arguments) = &self.body[expr].kind else {
            return None;
        };
        let function = self.view.function(*function);
        function.operation().map(|_| (function.name.clone(), &arguments[..]))
    }

    /// The expression behind any borrows and dereferences.
    pub fn bare(&self, expr: ExprId) -> ExprId {
        match self.body[expr].kind {
            ExprKind::Borrow(_, inner) | ExprKind::Deref(inner) | ExprKind::Unsize(inner) => {
                self.bare(inner)
            }
            _ => expr,
        }
    }

    pub fn path(&self, expr: ExprId) -> Option<Path> {
        match self.body[self.bare(expr)].kind {
            ExprKind::Local(root) => Some(Path { root, fields: Vec::new() }),
            ExprKind::Field(base, position) => {
                let mut path = self.path(base)?;
                path.fields.push(position);
                Some(path)
            }
            _ => None,
        }
    }

    /// The fields that lead to a variable in its pattern, the last first, and what that matches.
    pub fn binding(&self, local: LocalId) -> Option<(Vec<usize>, ExprId)> {
        let bindings =
            self.within(self.body.value()).iter().flat_map(|&expr| match &self.body[expr].kind {
                &ExprKind::Let(pattern, value) => vec![(pattern, value)],
                ExprKind::Match(value, arms) => {
                    arms.iter().map(|arm| (arm.pattern, *value)).collect()
                }
                ExprKind::Block(_, statements, _) => {
                    let bound = |statement: &Statement| match *statement {
                        Statement::Let { pattern, value, .. } => Some((pattern, value?)),
                        Statement::Expr(_) => None,
                    };
                    statements.iter().filter_map(bound).collect()
                }
                _ => Vec::new(),
            });
        bindings.into_iter().find_map(|(pattern, value)| Some((self.part(pattern, local)?, value)))
    }

    /// What a `let` gives a variable, alone or as a part of a tuple that is written out.
    pub fn first_value(&self, local: LocalId) -> Option<ExprId> {
        let mut statements = self.body.exprs.iter().flat_map(|expr| match &expr.kind {
            ExprKind::Block(_, statements, _) => &statements[..],
            _ => &[],
        });
        let (part, value) = statements.find_map(|statement| match *statement {
            Statement::Let { pattern, value, .. } => Some((self.part(pattern, local)?, value?)),
            Statement::Expr(_) => None,
        })?;
        part.iter().try_rfold(value, |whole, &position| match &self.body[whole].kind {
            ExprKind::Construct { fields, .. } => {
                Some(fields.iter().find(|field| field.0 == position)?.1)
            }
            _ => None,
        })
    }

    /// The fields that lead to where a pattern binds `local`, the last first.
    fn part(&self, pattern: PatternId, local: LocalId) -> Option<Vec<usize>> {
        match &self.body[pattern].kind {
            PatternKind::Bind(own, ..) => (*own == local).then(Vec::new),
            PatternKind::Deref(inner) => self.part(*inner, local),
            PatternKind::Construct(_, fields) => fields
                .iter()
                .find_map(|&(at, field)| Some([self.part(field, local)?, vec![at]].concat())),
            _ => None,
        }
    }

    /// The place of which `place` is a part, by any kind of indexing too.
    fn enclosing(&self, place: ExprId) -> Option<ExprId> {
        let indexed = indexing(self.view, &self.body, place).map(|(base, _)| base);
        indexed.or_else(|| self.body.enclosing(place))
    }

    /// `place`, and the places of which it is a part.
    pub fn wholes(&self, place: ExprId) -> impl Iterator<Item = ExprId> {
        let whole = |&part: &ExprId| match self.body[part].kind {
            ExprKind::Borrow(_, inner) => Some(inner),
            _ => self.enclosing(part),
        };
        std::iter::successors(Some(place), whole)
    }

    /// Those of `exprs` by which something at `path` may change, each with the place that it
    /// assigns to, borrows mutably, or reads a `&mut` from.
    pub fn changes(&self, exprs: &[ExprId], path: &Path) -> Vec<(ExprId, ExprId)> {
        let lends = |expr: ExprId| {
            let is_used_as_place = self.parent(expr).is_some_and(|outer| {
                self.body.enclosing(outer) == Some(expr)
                    || matches!(self.body[outer].kind, ExprKind::Borrow(..))
            });
            let may_borrow =
                |head: &Head| matches!(head, Head::Ref(Mutability::Mutable) | Head::Closure(..));
            let is_place = self.enclosing(expr).is_some()
                || matches!(self.body[expr].kind, ExprKind::Local(_));
            is_place && !is_used_as_place && self.body[expr].ty.mentions(&may_borrow)
        };
        let changed = |&expr: &ExprId| {
            // What is done through `*&mut x` is done to `x`.
            let is_undone = self
                .parent(expr)
                .is_some_and(|outer| matches!(self.body[outer].kind, ExprKind::Deref(_)))
                && matches!(self.body[expr].kind, ExprKind::Borrow(..));
            let places = changed_by(&self.body, &self.body[expr].kind)
                .into_iter()
                .filter(move |_| !is_undone);
            places.chain(lends(expr).then_some(expr)).map(move |place| (expr, place))
        };
        let reaches = |place| {
            self.wholes(place)
                .find_map(|whole| self.path(whole))
                .is_some_and(|own| own.overlaps(path))
        };
        exprs.iter().flat_map(changed).filter(|&(_, place)| reaches(place)).collect()
    }
}

impl Statement {
    pub(super) fn value(&self) -> Option<ExprId> {
        match *self {
            Self::Let { value, .. } => value,
            Self::Expr(expr) => Some(expr),
        }
    }
}

/// In the order in which they run.
fn parts(kind: &ExprKind) -> Vec<ExprId> {
    use ExprKind::*;
    let present = |parts: &[Option<ExprId>]| parts.iter().flatten().copied().collect::<Vec<_>>();
    match *kind {
        Literal(_)
        | Local(_)
        | Constant(_)
        | Continue(_)
        | Panic
        | Refused(_)
        | Tick(Amount::Constant(_)) => Vec::new(),
        Field(a, _)
        | Deref(a)
        | Unsize(a)
        | Borrow(_, a)
        | Not(a)
        | Negate(a)
        | Cast(a)
        | Let(_, a)
        | Try(a)
        | Tick(Amount::Computed(a)) => vec![a],
        Element(a, b)
        | Arithmetic(_, a, b)
        | Compare(_, a, b)
        | And(a, b)
        | Or(a, b)
        | For(_, _, a, b)
        | Charge(a, b) => vec![a, b],
        Assign(place, value) | Update(_, place, value) => vec![value, place],
        Break(_, value) | Return(value) => present(&[value]),
        Unseen(base, index) => present(&[Some(base), index]),
        If(condition, then, otherwise) => present(&[Some(condition), Some(then), otherwise]),
        Loop(_, condition, inside) => present(&[condition, Some(inside)]),
        Closure(ref closure) => vec![closure.body],
        Call(_, ref all) | Sequence(ref all) | Forget(ref all) | Macro(_, ref all) => all.clone(),
        Invoke(callee, ref arguments) => [&[callee], &arguments[..]].concat(),
        Construct { ref fields, base, .. } => {
            fields.iter().map(|field| field.1).chain(base).collect()
        }
        Block(_, ref statements, value) => {
            let own = |statement: &Statement| match *statement {
                Statement::Let { value, otherwise, .. } => [value, otherwise],
                Statement::Expr(expr) => [Some(expr), None],
            };
            statements.iter().flat_map(own).chain([value]).flatten().collect()
        }
        Match(scrutinee, ref arms) => {
            let arms = arms.iter().flat_map(|arm| [arm.guard, Some(arm.body)]);
            [scrutinee].into_iter().chain(arms.flatten()).collect()
        }
        Format(ref format) => {
            let shown = format.shown.iter().map(|shown| shown.0);
            format
                .destination
                .into_iter()
                .chain(format.widths.iter().copied())
                .chain(shown)
                .collect()
        }
    }
}
