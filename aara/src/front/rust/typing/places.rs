//! Fields, elements and dereferences, and the coercions that Rust inserts.

use super::Typer;
use super::solver::Instance;
use crate::front::rust::items::FunctionId;
use crate::front::rust::tree::{Callee, ExprId, ExprKind};
use crate::front::rust::types::{Head, Mutability, Ty};
use proc_macro2::Span;

impl Typer<'_> {
    /// `ty`, and each type that it dereferences to. An array leads to a slice.
    pub(super) fn autoderef(&mut self, ty: &Ty) -> Vec<Ty> {
        let mut steps = vec![self.known(ty)];
        while let Some(next) = steps.last().and_then(|last| match last.head() {
            Head::Array(_) => Some(last.arguments()[0].clone().slice()),
            _ => self.view.target(last),
        }) {
            steps.push(self.known(&next));
        }
        steps
    }

    /// The same, and on through each `Deref` in view. Where it is not known whether the place is to be
    /// changed, it stops at a type that has `DerefMut` too.
    pub(super) fn full_autoderef(&mut self, ty: &Ty, is_access_known: bool) -> Vec<Ty> {
        const LONGEST: usize = 16;
        let mut steps = self.autoderef(ty);
        while let Some(last) = steps.last().filter(|_| steps.len() < LONGEST).cloned()
            && (is_access_known || !self.view.implements(&last, "DerefMut"))
            && let Some(call) = self.own_deref(&last, Mutability::Shared)
            && let Some(target) = self.view.target(&call.result)
        {
            steps.extend(self.autoderef(&target));
        }
        steps
    }

    fn own_deref(&mut self, ty: &Ty, access: Mutability) -> Option<Instance> {
        self.view.data_of(ty).filter(|data| !data.is_standard())?;
        let (of_trait, name) = match access {
            Mutability::Shared => ("Deref", "deref"),
            Mutability::Mutable => ("DerefMut", "deref_mut"),
        };
        let (view, receiver) = (self.view, [ty.clone().reference(access)]);
        let is_it =
            |id: &&FunctionId| view.function(**id).trait_name().as_deref() == Some(of_trait);
        view.associated_with(ty, name)
            .iter()
            .filter(is_it)
            .find_map(|&id| self.solver.accept(id, None, &receiver))
    }

    /// Follows `steps`, a part of what [`Self::autoderef`] gave for `place`.
    pub(super) fn follow(&mut self, place: ExprId, steps: &[Ty]) -> ExprId {
        self.follow_for(Mutability::Shared, place, steps)
    }

    /// The same for [`Self::full_autoderef`].
    pub(super) fn follow_for(&mut self, access: Mutability, place: ExprId, steps: &[Ty]) -> ExprId {
        steps.windows(2).fold(place, |place, step| {
            let span = self.body[place].span;
            let own = [access, Mutability::Shared]
                .into_iter()
                .find_map(|access| Some((access, self.own_deref(&step[0], access)?)));
            let kind = match own {
                Some((access, Instance { function, generics, .. })) => {
                    let call = ExprKind::Call(
                        Callee::Function(function, generics),
                        vec![self.borrow(access, place)],
                    );
                    ExprKind::Deref(self.add(call, step[1].clone().reference(access), span))
                }
                None if matches!(step[0].head(), Head::Array(_)) => ExprKind::Unsize(place),
                None => ExprKind::Deref(place),
            };
            self.add(kind, step[1].clone(), span)
        })
    }

    pub(super) fn borrow(&mut self, mutability: Mutability, place: ExprId) -> ExprId {
        let ty = self.type_of(place).reference(mutability);
        self.add(ExprKind::Borrow(mutability, place), ty, self.body[place].span)
    }

    /// `value` as a `target`. If it cannot be made one, nothing is known of the result.
    pub(super) fn coerce(&mut self, value: ExprId, target: &Ty) -> ExprId {
        let (source, target) = (self.type_of(value), self.solver.variables.shallow(target));
        if let Some(refusal) = self.refuse_erasure(value, &target) {
            return refusal;
        }
        if *source.head() == Head::Never || self.unify(&source, &target) {
            return value;
        }
        if let (Head::Ref(_), Head::Ref(mutability)) = (source.head(), target.head()) {
            let steps = self.full_autoderef(&source, true);
            if let Some(last) =
                (1..steps.len()).find(|&at| self.unify(&steps[at], &target.arguments()[0]))
            {
                let place = self.follow_for(*mutability, value, &steps[..=last]);
                return self.borrow(*mutability, place);
            }
        }
        self.add(ExprKind::Forget(vec![value]), target, self.body[value].span)
    }

    /// Whether [`Self::coerce`] would keep a value of type `source`.
    pub(super) fn coerces(&mut self, source: &Ty, target: &Ty) -> bool {
        let target = self.solver.variables.shallow(target);
        let mut pairs = vec![(source.clone(), target.clone())];
        if matches!(
            (self.solver.variables.shallow(source).head(), target.head()),
            (Head::Ref(_), Head::Ref(_))
        ) {
            let mut pointee = self.solver.variables.shallow(source);
            while let Some(next) = self.view.target(&pointee) {
                pointee = self.solver.variables.shallow(&next);
                pairs.push((pointee.clone(), target.arguments()[0].clone()));
            }
            if let Head::Array(_) = pointee.head() {
                pairs.push((pointee.arguments()[0].clone().slice(), target.arguments()[0].clone()));
            }
        }
        pairs.iter().any(|(source, target)| self.unify(source, target))
    }

    pub(super) fn dereference(&mut self, base: ExprId, span: Span) -> ExprId {
        let ty = self.known(&self.type_of(base));
        match self.view.target(&ty) {
            Some(target) => self.add(ExprKind::Deref(base), target, span),
            None => match self.full_autoderef(&ty, false).get(..2) {
                Some(steps) => self.follow(base, steps),
                None => self.unseen(base, None, span),
            },
        }
    }

    pub(super) fn field(&mut self, field: &syn::ExprField) -> ExprId {
        let base = self.infer(&field.base);
        let span = match &field.member {
            syn::Member::Named(name) => name.span(),
            syn::Member::Unnamed(index) => index.span,
        };
        let steps = self.full_autoderef(&self.type_of(base), false);
        let Some((last, position)) = steps
            .iter()
            .enumerate()
            .find_map(|(at, ty)| Some((at, self.position(ty, &field.member)?)))
        else {
            return self.unseen(base, None, span);
        };
        let owner = self.follow(base, &steps[..=last]);
        let ty = self.view.fields(&steps[last], 0).swap_remove(position);
        self.add(ExprKind::Field(owner, position), ty, span)
    }

    fn position(&self, ty: &Ty, member: &syn::Member) -> Option<usize> {
        if let (Head::Tuple, syn::Member::Unnamed(index)) = (ty.head(), member) {
            return Some(index.index as usize).filter(|&at| at < ty.arguments().len());
        }
        let data = self.view.data_of(ty).filter(|data| !data.is_enum)?;
        let variant = &data.variants[0];
        let is_public = |&at: &usize| {
            variant
                .fields
                .iter()
                .nth(at)
                .is_some_and(|field| matches!(field.vis, syn::Visibility::Public(_)))
        };
        variant
            .position(member)
            .filter(|at| !data.is_standard() || self.solver.is_model || is_public(at))
    }

    pub(super) fn index(&mut self, indexed: &syn::ExprIndex) -> ExprId {
        let (base, index) = (self.infer(&indexed.expr), self.infer(&indexed.index));
        let span = indexed.bracket_token.span.join();
        let steps = self.autoderef(&self.type_of(base));
        let index_type = self.known(&self.type_of(index));
        let is_range = self.view.data_of(&index_type).is_some_and(|data| data.is_marked("range"));
        if let Some(last) = steps.last().filter(|last| *last.head() == Head::Slice)
            && self.unify(&index_type, &Ty::usize())
        {
            let slice = self.follow(base, &steps);
            return self.add(ExprKind::Element(slice, index), last.arguments()[0].clone(), span);
        }
        if is_range && let Some(end) = index_type.arguments().first().filter(|_| steps.len() > 1) {
            self.solver.variables.is_integer(end).then(|| self.unify(end, &Ty::usize()));
        }
        match self.operator_method(base, "index", vec![index], span) {
            Some(call) => self.dereference(call, span),
            None => self.unseen(base, Some(index), span),
        }
    }

    fn unseen(&mut self, base: ExprId, index: Option<ExprId>, span: Span) -> ExprId {
        let mut steps = self.autoderef(&self.type_of(base));
        steps.truncate(
            1 + steps.iter().take_while(|step| matches!(step.head(), Head::Ref(_))).count(),
        );
        let (base, ty) = (self.follow(base, &steps), self.fresh());
        self.add(ExprKind::Unseen(base, index), ty, span)
    }
}
