//! The functions of `primitives.rsi` that have no model.

use super::Lowerer;
use super::control::{NONE, SOME};
use super::implicit::{COMPARING, COPYING, DISPLAYING, EQUATING};
use crate::front::rust::translate::Counting;
use crate::front::rust::translate::flow::{Instruction, Place, Projection, Slot, Source};
use crate::front::rust::translate::scales::Depth;
use crate::front::rust::translate::shapes::{Form, ShapeId};
use crate::front::rust::tree::{ExprId, ExprKind};
use crate::front::rust::types::{Head, Mutability, Ty};

impl Lowerer<'_, '_> {
    pub(super) fn primitive(&mut self, name: &str, arguments: &[ExprId], ty: &Ty) -> Slot {
        self.vouch_for_measure(name, arguments);
        let source = match (name, arguments) {
            ("nothing", []) => Source::Empty,
            ("initial", []) => return self.initial(ty),
            ("cast", &[value]) if *ty.head() == Head::Ref(Mutability::Mutable) => {
                Source::Copy(self.value(value).into())
            }
            ("cast", &[value]) => Source::Copy(self.operand(value).0),
            ("forget", _) => return self.forget(arguments, ty),
            ("exchange", &[place, value]) => {
                Source::Exchange(self.referent(place), self.value(value))
            }
            ("redirect", &[from, to]) => {
                let from = self.referent(from).then(Projection::Field(SOME, 0));
                let to = self.referent(to).then(Projection::Element);
                self.emit(Instruction::Redirect(from, to));
                Source::Unknown
            }
            ("within", &[part, whole]) => {
                let within = Instruction::Within(self.value(part), self.value(whole));
                self.emit(within);
                Source::Unknown
            }
            ("is_signed", &[number]) => {
                Source::Truth(self.type_of(number).int().is_none_or(|int| int.is_signed))
            }
            ("copies", &[value, count]) => Source::Copies(self.value(value), self.value(count)),
            ("pay", &[steps]) => {
                let steps = self.value(steps);
                self.pay(steps);
                Source::Unknown
            }
            ("log", &[number]) => Source::Log(self.value(number)),
            ("len", &[collection]) => Source::Length(self.operand(collection).0),
            ("weight" | "owned" | "inner" | "common", _)
                if self.counting != Counting::Steps && name != "inner" =>
            {
                for &argument in arguments {
                    self.value(argument);
                }
                Source::Unknown
            }
            ("weight" | "owned" | "inner" | "shown" | "common", _) => {
                return self.measure(name, arguments);
            }
            (_, &[sequence, ref others @ ..]) => {
                return self.on_sequence(name, sequence, others, ty);
            }
            _ => Source::Unknown,
        };
        self.compute(ty, source)
    }

    /// An entry that is priced by a measure calls the matching functions on all that is measured.
    fn vouch_for_measure(&mut self, name: &str, arguments: &[ExprId]) {
        let duties = match (name, self.view.function(self.frame().function).name.as_str()) {
            ("owned", _) => COPYING,
            ("weight", "to_string") => DISPLAYING,
            ("weight" | "common", "eq" | "ne" | "dedup" | "starts_with" | "ends_with") => EQUATING,
            ("weight" | "inner" | "common", _) => COMPARING,
            _ => return,
        };
        let ty = self.type_of(arguments[0]);
        self.vouch(if let Head::Ref(_) = ty.head() { &ty.arguments()[0] } else { &ty }, duties);
    }

    fn measure(&mut self, name: &str, arguments: &[ExprId]) -> Slot {
        // What is cloned is the target of the receiver, and not what that in turn refers to.
        if name == "owned" {
            let (place, ty) =
                (self.place(arguments[0], Mutability::Shared), self.type_of(arguments[0]));
            return match ty.head() {
                Head::Ref(_) => {
                    let target = self.target(place, &ty);
                    self.weigh(target, &ty.arguments()[0], Depth::Owned)
                }
                _ => self.weigh(place, &ty, Depth::Owned),
            };
        }
        let (place, ty) = self.operand(arguments[0]);
        match name {
            "weight" => self.weigh(place, &ty, Depth::Reachable),
            "inner" => self.weigh_elements(place, &ty, Depth::Reachable),
            "shown" => self.shown(place, &ty, true),
            _ => {
                let other = self.operand(arguments[1]);
                self.common((place, ty), other)
            }
        }
    }

    fn on_sequence(&mut self, name: &str, sequence: ExprId, others: &[ExprId], ty: &Ty) -> Slot {
        let place = self.referent(sequence);
        let other = match others.first() {
            Some(&other) => self.value(other),
            None => self.nothing(),
        };
        let source = match name {
            "put" | "merge" => {
                self.emit(if name == "put" {
                    Instruction::Put(place, other)
                } else {
                    Instruction::Merge(place, other)
                });
                Source::Unknown
            }
            "pull" => Source::Pull(place),
            "one" => Source::Copy(place.then(Projection::Element)),
            "one_mut" => {
                return self.borrow(
                    place.then(Projection::Element),
                    &ty.arguments()[0],
                    Mutability::Mutable,
                );
            }
            "detach" => Source::Detach(place, other),
            "part" => Source::Part(place, other),
            "lend" => {
                let part = self.slot(&ty.arguments()[0]);
                self.emit(Instruction::Release(part));
                self.emit(Instruction::Set(part, Source::Part(place.clone(), other)));
                self.emit(Instruction::ForgetElements(place));
                return self.borrow(part.into(), &ty.arguments()[0], Mutability::Mutable);
            }
            _ => unreachable!("`{name}` is not among the primitives"),
        };
        self.compute(ty, source)
    }

    /// What a reference refers to. A primitive changes the very place, even where a `&mut` would be a copy.
    fn referent(&mut self, reference: ExprId) -> Place {
        if let ExprKind::Borrow(mutability, place) = self.body()[reference].kind {
            return self.place(place, mutability);
        }
        let place = self.place(reference, Mutability::Shared);
        self.target(place, &self.type_of(reference))
    }

    /// `Default::default()`
    fn initial(&mut self, ty: &Ty) -> Slot {
        let written = self.view.associated_with(ty, "default");
        if let Some((function, generics, _)) = self.view.choose(written, ty, &[]) {
            return self.call_at(
                self.view.function(function).span(),
                None,
                function,
                generics,
                &[],
                ty,
            );
        }
        let shape = self.shared.shapes.of(ty);
        let source = match self.shared.shapes.form(ty) {
            _ if self.view.is_standard(ty, "Option") => Source::Construct(NONE, Vec::new()),
            Form::Scalar if shape == ShapeId::BOOL => Source::Truth(false),
            Form::Scalar => Source::Number(0),
            Form::Sequence(_) if matches!(ty.head(), Head::Slice) => Source::Empty,
            Form::Reference(_, inner) | Form::Wrapper(inner) => {
                Source::Copy(self.initial(&inner).into())
            }
            Form::Fields(variants)
                if self.shared.shapes.product(shape).is_some()
                    || self.is_plain_struct(&variants) =>
            {
                Source::Construct(0, variants[0].iter().map(|field| self.initial(field)).collect())
            }
            _ => Source::Unknown,
        };
        self.compute(ty, source)
    }

    /// Whether a struct recurs only through collections and options, whose defaults are empty.
    fn is_plain_struct(&self, variants: &[Vec<Ty>]) -> bool {
        let is_empty = |field: &Ty| {
            field.is_scalar()
                || self.view.data_of(field).is_some_and(|data| data.is_marked("collection"))
                || self.view.is_standard(field, "Option")
        };
        matches!(variants, [fields] if fields.iter().all(is_empty))
    }
}
