//! Places, and references to them.

use super::Lowerer;
use super::control::SOME;
use crate::front::rust::translate::captures::indexing;
use crate::front::rust::translate::flow::{Instruction, Place, Projection, Slot, Source};
use crate::front::rust::translate::shapes::{Form, Shape, ShapeId};
use crate::front::rust::tree::{ExprId, ExprKind, LocalId};
use crate::front::rust::types::{Head, Mutability, Ty};

impl Lowerer<'_, '_> {
    /// The place that `expr` names, or a new one that holds its value. `access` is what is to be done to it.
    pub(super) fn place(&mut self, expr: ExprId, access: Mutability) -> Place {
        let body = self.body();
        if access == Mutability::Mutable
            && let Some(place) = indexing(self.view, &body, expr)
                .and_then(|(base, index)| self.index_mut(expr, base, index))
        {
            return place;
        }
        match body[expr].kind {
            ExprKind::Local(local) => self.local(local),
            ExprKind::Field(base, position) => {
                let place = self.place(base, access);
                self.field(place, &self.type_of(base), 0, position)
            }
            ExprKind::Deref(base) => {
                let place = self.place(base, access);
                self.target(place, &self.type_of(base))
            }
            ExprKind::Unsize(base) => self.place(base, access),
            ExprKind::Element(base, index) => self.element(expr, base, index, access),
            ExprKind::Unseen(base, index) => {
                let place = self.place(base, access);
                if let Some(index) = index {
                    let index = self.value(index);
                    self.emit(Instruction::Forget(index));
                }
                self.dereference_unseen(
                    body[expr].span,
                    place.clone(),
                    &self.type_of(base),
                    access,
                );
                self.unseen(place, &self.type_of(base), access);
                self.compute(&self.type_of(expr), Source::Unknown).into()
            }
            _ => self.value(expr).into(),
        }
    }

    /// Something in `place` is reached by a way that cannot be followed.
    pub(super) fn unseen(&mut self, place: Place, ty: &Ty, access: Mutability) {
        if access == Mutability::Mutable {
            let lent = self.borrow(place, ty, access);
            self.emit(Instruction::Forget(lent));
        }
    }

    pub(super) fn local(&mut self, local: LocalId) -> Place {
        if let Some(place) = self.frame().locals.get(&local) {
            return place.clone();
        }
        let body = self.body();
        let slot = self.slot(&self.concrete(&body[local].ty));
        if !self.frame().is_model {
            self.flow.slots[slot.at()].name = body[local].name.clone();
        }
        self.frame_mut().locals.insert(local, slot.into());
        slot.into()
    }

    /// Gives a variable a whole new value.
    pub(super) fn initialise(&mut self, local: LocalId, source: Source) {
        let place = self.local(local);
        if !place.path.is_empty() {
            let value = self.compute(&self.concrete(&self.body()[local].ty), source);
            return self.emit(Instruction::Store(place, value));
        }
        // A closure that outlives the old value has taken it, though it seemed only to borrow it.
        if self.frame().borrowed.contains(&local) {
            self.emit(Instruction::Release(place.slot));
        }
        self.emit(Instruction::Set(place.slot, source));
    }

    pub(super) fn field(
        &mut self,
        place: Place,
        owner: &Ty,
        variant: usize,
        position: usize,
    ) -> Place {
        match self.shared.shapes.form(owner) {
            Form::Wrapper(_) => place,
            _ => place.then(Projection::Field(variant, position)),
        }
    }

    /// What the reference, pointer or collection in `place` dereferences to.
    pub(super) fn target(&mut self, place: Place, ty: &Ty) -> Place {
        match ty.head() {
            Head::Ref(Mutability::Mutable) if !self.shared.shapes.is_rigid(&ty.arguments()[0]) => {
                place.then(Projection::Deref)
            }
            _ => place,
        }
    }

    /// The place and the type behind any references.
    pub(super) fn peel(&mut self, mut place: Place, ty: &Ty) -> (Place, Ty) {
        let mut ty = ty.clone();
        while let Head::Ref(_) = ty.head() {
            place = self.target(place, &ty);
            ty = ty.arguments()[0].clone();
        }
        (place, ty)
    }

    /// The place of an operand that is only looked at, behind any references.
    pub(super) fn operand(&mut self, expr: ExprId) -> (Place, Ty) {
        let place = self.place(expr, Mutability::Shared);
        self.peel(place, &self.type_of(expr))
    }

    /// Its value as it is now.
    pub(super) fn operand_value(&mut self, expr: ExprId) -> (Slot, Ty) {
        let (place, ty) = self.operand(expr);
        (self.compute(&ty, Source::Copy(place)), ty)
    }

    pub(super) fn borrow(&mut self, place: Place, ty: &Ty, mutability: Mutability) -> Slot {
        let shape = self.shared.shapes.of(&ty.clone().reference(mutability));
        let is_followed = mutability == Mutability::Mutable && !self.shared.shapes.is_rigid(ty);
        self.compute_as(
            shape,
            if is_followed { Source::Borrow(place) } else { Source::Copy(place) },
        )
    }

    fn element(&mut self, expr: ExprId, base: ExprId, index: ExprId, access: Mutability) -> Place {
        let sequence = self.place(base, access);
        let (is_moving, index) = (self.may_move(index), self.index(index));
        // The length of "any one element" says nothing about another choice of one.
        if is_moving && !sequence.is_in_bag() && !self.is_traversed(base) {
            let length = self.compute_as(ShapeId::NAT, Source::Length(sequence.clone()));
            self.emit(Instruction::Below(index, length));
        }
        self.current_row(expr).unwrap_or_else(|| sequence.then(Projection::Element))
    }

    /// Whether an index changes by assignment. Only then may the bounds check be what ends a loop,
    /// and any other check would be one more test for the analysis to consider.
    fn may_move(&self, index: ExprId) -> bool {
        let body = &self.frame().body;
        match body[index].kind {
            ExprKind::Local(local) => body[local].is_mutable,
            ExprKind::Field(..) | ExprKind::Deref(_) => true,
            ExprKind::Cast(inner) => self.may_move(inner),
            ExprKind::Arithmetic(_, left, right) => self.may_move(left) || self.may_move(right),
            _ => false,
        }
    }

    /// The row that an indexing stands for, in a traversal or a search.
    fn current_row(&self, expr: ExprId) -> Option<Place> {
        let drawn = || Some(self.drawn_row(expr)?.then(Projection::Field(SOME, 0)));
        let is_element = matches!(self.frame().body[expr].kind, ExprKind::Element(..));
        self.frame().elements.get(&expr).cloned().or_else(drawn).filter(|_| is_element)
    }

    fn is_traversed(&self, place: ExprId) -> bool {
        self.current_row(place).is_some()
            || self.frame().body.enclosing(place).is_some_and(|base| self.is_traversed(base))
    }

    /// `base[index]`, where it is to be changed.
    fn index_mut(&mut self, expr: ExprId, base: ExprId, index: ExprId) -> Option<Place> {
        let owner = self.type_of(base);
        let types = [owner.clone().reference(Mutability::Mutable), self.type_of(index)];
        let (function, generics, result) = self.view.dispatch(&owner, "index_mut", &types)?;
        let place = self.place(base, Mutability::Mutable);
        let arguments = [self.borrow(place, &owner, Mutability::Mutable), self.value(index)];
        let lent = self.call_at(
            self.body()[expr].span,
            Some(base),
            function,
            generics,
            &arguments,
            &result,
        );
        Some(self.target(lent.into(), &result))
    }

    pub(super) fn keeps_elements(&mut self, sequence: &Ty) -> bool {
        let shape = self.shared.shapes.of(sequence);
        matches!(self.shared.shapes[shape], Shape::Bag(_))
    }
}
