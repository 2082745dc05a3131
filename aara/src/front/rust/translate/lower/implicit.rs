//! The programmer's own functions that run without a call: `deref`, `drop`, and those that the
//! standard library calls on what it holds.

use super::Lowerer;
use crate::front::rust::items::FunctionId;
use crate::front::rust::translate::Counting;
use crate::front::rust::translate::flow::{Place, Slot, Source};
use crate::front::rust::translate::outline::Outline;
use crate::front::rust::translate::sites::Activity;
use crate::front::rust::tree::{Callee, ExprId, ExprKind};
use crate::front::rust::types::{Head, Mutability, Ty};
use proc_macro2::Span;

/// Traits, each with its function.
pub type Duties = &'static [(&'static str, &'static str)];

pub const COPYING: Duties = &[("Clone", "clone")];
pub const COMPARING: Duties =
    &[("Ord", "cmp"), ("PartialOrd", "partial_cmp"), ("PartialEq", "eq"), ("Hash", "hash")];
pub const EQUATING: Duties = &[("PartialEq", "eq")];
pub const DISPLAYING: Duties = &[("Display", "fmt")];
pub const DEBUGGING: Duties = &[("Debug", "fmt")];
const DROPPING: Duties = &[("Drop", "drop")];

impl Lowerer<'_, '_> {
    /// The function of a trait that is written out for `ty`.
    fn written_for(&self, ty: &Ty, (of_trait, name): (&str, &str)) -> Option<FunctionId> {
        self.view.associated_with(ty, name).into_iter().find(|&id| {
            self.view.function(id).trait_name().as_deref() == Some(of_trait)
                && self
                    .view
                    .signature(id)
                    .owner
                    .as_ref()
                    .is_some_and(|owner| owner.head() == ty.head())
        })
    }

    /// The programmer's function to which an entry of the table leaves all its work, at this result type.
    pub(super) fn delegate(
        &self,
        entry: FunctionId,
        arguments: &[Ty],
        result: &Ty,
    ) -> Option<(FunctionId, Vec<Ty>)> {
        let entry = self.view.function(entry);
        let (owner, name) = match entry.operation().map(|_| entry.name.as_str())? {
            name @ ("sum" | "product") => (result, name),
            "try_into" => (result.arguments().first()?, "try_from"),
            _ => return None,
        };
        let mut written = self.view.associated(name).to_vec();
        written.retain(|&own| self.view.function(own).trait_name().is_some() && !owner.is_opaque());
        self.view
            .choose(written, owner, arguments)
            .map(|(function, generics, _)| (function, generics))
    }

    /// `ty` and the types of all that it holds, and of what it borrows if these duties go that far.
    fn held_types(&self, ty: &Ty, duties: Duties) -> Vec<Ty> {
        const MOST_TYPES: usize = 200;
        let with_borrowed = duties != COPYING && duties != DROPPING;
        let (mut all, mut done) = (vec![ty.clone()], 0);
        while let Some(next) = all.get(done).filter(|_| done < MOST_TYPES).cloned() {
            let parts = match (next.head(), self.view.data_of(&next)) {
                (Head::Ref(_), _) if !with_borrowed => Vec::new(),
                (Head::Closure(..), _) => Vec::new(),
                (_, Some(data)) if !data.is_standard() => (0..data.variants.len())
                    .flat_map(|variant| self.view.fields(&next, variant))
                    .collect(),
                (_, Some(data))
                    if !with_borrowed && data.name == "Iter"
                        || duties == COPYING && data.is_marked("shared") =>
                {
                    Vec::new()
                }
                _ => next.arguments().to_vec(),
            };
            parts.into_iter().for_each(|part| all.extend((!all.contains(&part)).then_some(part)));
            done += 1;
        }
        all
    }

    /// Such an operation is priced by the weight of its operand. That is taken on trust where the
    /// functions that it calls are much like derived ones, and refused where they are not.
    pub(super) fn vouch(&mut self, ty: &Ty, duties: Duties) {
        for held in self.held_types(ty, duties) {
            if matches!(held.head(), Head::Parameter(_) | Head::Foreign(_))
                && self.counting == Counting::Steps
            {
                let name = self.view.show(&held);
                self.assumptions.insert(format!(
                    "copying, comparing or hashing a `{name}` takes constant time"
                ));
            }
            for &duty in duties {
                let Some(function) = self.written_for(&held, duty) else { continue };
                let name = self.view.show(&held);
                if self.is_charged || !self.is_dear(function, true, &mut Vec::new()) {
                    self.assumptions.insert(format!(
                        "`{name}`'s own `{}` costs no more than a derived one",
                        duty.0
                    ));
                    continue;
                }
                let site = &self.shared.sites[self.site.expect("each cost has a site").at()];
                let caller = match &site.activity {
                    Activity::Operation { name, .. } => format!("`{name}`"),
                    _ => "this".to_owned(),
                };
                self.refuse(
                    site.span,
                    format!("{caller} may call `{name}`'s own `{}`, whose cost cannot be counted there", duty.1),
                    "call that yourself, in a loop or in a closure as for `sort_by`; or state the cost with `charge!(amount, call)`",
                );
            }
        }
    }

    /// Whether a function may cost more than a constant, or if it `may_walk`, than one pass over its operand.
    fn is_dear(&self, function: FunctionId, may_walk: bool, around: &mut Vec<FunctionId>) -> bool {
        const DEEPEST: usize = 8;
        let Some(outline) = self.shared.planner.outline(function) else { return false };
        if around.contains(&function) || around.len() > DEEPEST {
            return self.counting != Counting::Ticks
                && self.view.function(function).trait_name().is_none();
        }
        around.push(function);
        let is_dear = outline.within(outline.body.value()).iter().any(|&expr| {
            let may_walk = may_walk
                && outline.around(expr).all(|(outer, inner)| !outline.repeats(outer, inner));
            match &outline.body[expr].kind {
                ExprKind::Tick(_) => self.counting == Counting::Ticks,
                ExprKind::Charge(..) => true,
                &ExprKind::Call(Callee::Function(callee, _), _)
                    if outline.operation(expr).is_none() =>
                {
                    self.is_dear(callee, may_walk, around)
                }
                _ => self.counting == Counting::Steps && self.goes_far(&outline, expr, may_walk),
            }
        });
        around.pop();
        is_dear && self.counting != Counting::Nothing
    }

    fn goes_far(&self, outline: &Outline<'_>, expr: ExprId, may_walk: bool) -> bool {
        let is_range = |expr: ExprId| {
            self.view
                .data_of(outline.body[expr].ty.peeled())
                .is_some_and(|data| data.is_marked("range"))
        };
        match (&outline.body[expr].kind, outline.operation(expr)) {
            (&ExprKind::Loop(_, Some(test), _), _)
                if matches!(outline.body[test].kind, ExprKind::Let(..)) =>
            {
                !may_walk
            }
            (ExprKind::Loop(..) | ExprKind::Invoke(..), _) => true,
            (&ExprKind::For(_, _, source, _), _) => !may_walk || is_range(source),
            (&ExprKind::Call(Callee::Function(callee, _), _), Some((name, arguments))) => {
                let function = self.view.function(callee);
                let is_endless =
                    ["repeat", "from_elem", "resize", "sort", "cycle", "from_fn", "successors"];
                let walks = function.trait_name().is_some_and(|own| own.contains("Iterator"))
                    || function
                        .operation()
                        .is_some_and(|own| own.repair.is_some() && name != "clone");
                is_endless.iter().any(|word| name.starts_with(word))
                    || arguments.first().is_some_and(|&first| is_range(first) && name != "contains")
                    || walks && !may_walk
            }
            _ => false,
        }
    }

    /// Calls a value's own `fmt` if that is too dear to be priced by weight. Whether it has.
    pub(super) fn show_by_call(
        &mut self,
        span: Span,
        (place, ty): (Place, &Ty),
        duties: Duties,
    ) -> bool {
        let function =
            self.written_for(ty, duties[0]).filter(|&own| self.is_dear(own, true, &mut Vec::new()));
        let Some(function) = function else { return false };
        let types = [
            ty.clone().reference(Mutability::Shared),
            self.view.signature(function).parameters.last().cloned().unwrap_or_else(Ty::unit),
        ];
        let Some((function, generics, result)) = self.view.choose(vec![function], ty, &types)
        else {
            return false;
        };
        let arguments = [self.borrow(place, ty, Mutability::Shared), self.nothing()];
        self.call_at(span, None, function, generics, &arguments, &result);
        true
    }

    /// Calls each `deref` that may lie on a way from `place` that cannot be followed.
    pub(super) fn dereference_unseen(
        &mut self,
        span: Span,
        place: Place,
        ty: &Ty,
        access: Mutability,
    ) {
        const MOST_STEPS: usize = 8;
        let (mut place, mut ty) = (place, ty.clone());
        for _ in 0..MOST_STEPS {
            while let Some(target) = self.view.target(&ty) {
                (place, ty) = (self.target(place, &ty), target);
            }
            let mutable = self
                .written_for(&ty, ("DerefMut", "deref_mut"))
                .filter(|_| access == Mutability::Mutable);
            let own = mutable.map_or(Mutability::Shared, |_| Mutability::Mutable);
            let candidates = mutable.or_else(|| self.written_for(&ty, ("Deref", "deref")));
            let chosen = self.view.choose(
                candidates.into_iter().collect(),
                &ty,
                &[ty.clone().reference(own)],
            );
            let Some((function, generics, result)) = chosen else { return };
            let receiver = self.borrow(place, &ty, own);
            (place, ty) =
                (self.call_at(span, None, function, generics, &[receiver], &result).into(), result);
        }
    }

    /// A reference that becomes one of another type may have gone through a `deref`.
    pub(super) fn coerce_unseen(&mut self, span: Span, operands: &[ExprId], ty: &Ty) -> Slot {
        let (&[operand], &Head::Ref(access)) = (operands, ty.head()) else {
            return self.forget(operands, ty);
        };
        let (value, own) = (self.value(operand), self.type_of(operand));
        self.dereference_unseen(span, value.into(), &own, access);
        self.forget_value(span, value, &own);
        self.compute(ty, Source::Unknown)
    }

    /// A value is dropped where it is assigned over, and one that is made here unless it is returned.
    pub(super) fn check_drop_of(&mut self, expr: ExprId) {
        use ExprKind::{Assign, Block, Call, Construct, If, Invoke, Match, Return};
        let Some(outline) = self.outline().filter(|_| !self.view.associated("drop").is_empty())
        else {
            return;
        };
        let hands_on = |(outer, inner): (ExprId, ExprId)| match outline.body[outer].kind {
            Block(_, _, value) => value == Some(inner),
            Match(scrutinee, _) => scrutinee != inner,
            ref kind => matches!(kind, Construct { .. } | If(..) | Return(_)),
        };
        let dropped = match outline.body[expr].kind {
            Assign(place, _) => place,
            Call(..) | Construct { .. } | Invoke(..) if !outline.around(expr).all(hands_on) => expr,
            _ => return,
        };
        self.check_drop(outline.body[expr].span, &self.type_of(dropped));
    }

    /// Refuses a value that may be dropped here, if its `drop` does more than go over what it owns.
    pub(super) fn check_drop(&mut self, span: Span, ty: &Ty) {
        if self.is_charged || self.view.associated("drop").is_empty() {
            return;
        }
        for held in self.held_types(ty, DROPPING) {
            let Some(function) = self.written_for(&held, DROPPING[0]) else { continue };
            let name = self.view.show(&held);
            if function != self.frame().function && self.is_dear(function, true, &mut Vec::new()) {
                let help = "borrow the value, and leave it to the caller to drop; or move that work into a method, and call it";
                self.refuse(
                    span,
                    format!("`{name}`'s own `drop` may run here, and its cost cannot be counted"),
                    help,
                );
            }
            self.assumptions
                .insert(format!("`{name}`'s own `Drop` costs no more than a derived one"));
        }
    }
}
