//! The weights of values, by which copies, comparisons and hashes are priced.

use super::Lowerer;

use crate::front::rust::translate::flow::{Instruction, Place, Slot, Source};
use crate::front::rust::translate::scales::{Depth, fixed_weight};
use crate::front::rust::translate::shapes::{Form, ShapeId};
use crate::front::rust::types::{Head, Ty};
use crate::ir::Operator;

impl Lowerer<'_, '_> {
    pub(super) fn weigh(&mut self, place: Place, ty: &Ty, depth: Depth) -> Slot {
        if let Some(weight) = fixed_weight(&self.shared.shapes, ty, depth) {
            return self.natural(weight);
        }
        let shape = self.shared.shapes.of(ty);
        match self.shared.shapes.form(ty) {
            Form::Reference(_, target) => {
                let place = self.target(place, ty);
                self.weigh(place, &target, depth)
            }
            Form::Wrapper(inner) => {
                let own = self.natural(
                    self.view.data_of(ty).is_some_and(|data| data.is_marked("pointer")).into(),
                );
                let inside = self.weigh(place, &inner, depth);
                self.add(own, inside)
            }
            Form::Sequence(_) => {
                let length = self.compute_as(ShapeId::NAT, Source::Length(place.clone()));
                let inside = self.weigh_elements(place, ty, depth);
                self.add(length, inside)
            }
            Form::Fields(variants) if self.shared.shapes.product(shape).is_some() => {
                let mut total = self.natural(0);
                for (position, field) in variants[0].iter().enumerate() {
                    let part = self.field(place.clone(), ty, 0, position);
                    let weight = self.weigh(part, field, depth);
                    total = self.add(total, weight);
                }
                total
            }
            _ => {
                let scale = self.shared.scales.of(ty, depth);
                self.compute_as(ShapeId::NAT, Source::Weigh(scale, place))
            }
        }
    }

    pub(super) fn weigh_elements(&mut self, place: Place, ty: &Ty, depth: Depth) -> Slot {
        let element = match self.shared.shapes.form(ty) {
            Form::Wrapper(inner) => return self.weigh_elements(place, &inner, depth),
            Form::Sequence(element) => element,
            _ => return self.compute_as(ShapeId::NAT, Source::Unknown),
        };
        let source = match fixed_weight(&self.shared.shapes, &element, depth) {
            Some(each) => Source::Arithmetic(
                Operator::Multiply,
                self.natural(each),
                self.compute_as(ShapeId::NAT, Source::Length(place)),
            ),
            None if self.keeps_elements(ty) => {
                Source::Weigh(self.shared.scales.of(&element.slice(), depth), place)
            }
            None => Source::Unknown,
        };
        self.compute_as(ShapeId::NAT, source)
    }

    /// A number that is no greater than either weight, so that either value can pay for it.
    pub(super) fn common(&mut self, a: (Place, Ty), b: (Place, Ty)) -> Slot {
        let hides = |ty: &Ty| ty.mentions(&|head| matches!(head, Head::Foreign(_) | Head::Unknown));
        let are_alike = hides(&a.1) == hides(&b.1);
        let (first, second) =
            (self.weigh(a.0, &a.1, Depth::Reachable), self.weigh(b.0, &b.1, Depth::Reachable));
        if !are_alike {
            return self.add(first, second);
        }
        if fixed_weight(&self.shared.shapes, &a.1, Depth::Reachable).is_some() {
            return first;
        }
        let least = self.at_most(first, ShapeId::NAT);
        self.emit(Instruction::Within(least, second));
        least
    }
}
