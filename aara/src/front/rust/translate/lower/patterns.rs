//! Patterns, as tests and bindings.

use super::Lowerer;
use crate::front::rust::translate::captures::binds_mutably;
use crate::front::rust::translate::flow::{
    BlockId, BlockKind, Exit, Instruction, Place, Source, Test,
};
use crate::front::rust::translate::shapes::{Form, ShapeId};
use crate::front::rust::tree::{PatternId, PatternKind};
use crate::front::rust::types::{Mutability, Ty};
use crate::ir::Comparison;

impl Lowerer<'_, '_> {
    pub(super) fn irrefutable(&mut self, pattern: PatternId, place: Place) {
        let is_name =
            matches!(self.body()[pattern].kind, PatternKind::Any | PatternKind::Bind(_, _, None));
        let failure = if is_name { self.current } else { self.failure() };
        self.pattern(pattern, place, failure);
    }

    /// Goes on if what is in `place` matches, and else to `otherwise`.
    pub(super) fn pattern(&mut self, pattern: PatternId, place: Place, otherwise: BlockId) {
        let body = self.body();
        let ty = self.concrete(&body[pattern].ty);
        match &body[pattern].kind {
            PatternKind::Any => {}
            PatternKind::Bind(local, by, inner) => {
                if let Some(inner) = inner {
                    self.pattern(*inner, place.clone(), otherwise);
                }
                let is_followed =
                    *by == Some(Mutability::Mutable) && !self.shared.shapes.is_rigid(&ty);
                self.initialise(
                    *local,
                    if is_followed { Source::Borrow(place) } else { Source::Copy(place) },
                );
            }
            PatternKind::Deref(inner) => {
                let target = self.target(place, &ty);
                self.pattern(*inner, target, otherwise);
            }
            PatternKind::Construct(variant, fields) => {
                if matches!(self.shared.shapes.form(&ty), Form::Fields(variants) if variants.len() > 1)
                {
                    self.guard(Test::Variant(place.clone(), *variant), otherwise);
                }
                for &(position, field) in fields {
                    let part = self.field(place.clone(), &ty, *variant, position);
                    self.pattern(field, part, otherwise);
                }
            }
            PatternKind::Range(low, high) => self.between(place, &ty, *low, *high, otherwise),
            PatternKind::Bool(wanted) => {
                let (truth, next) = (self.compute(&ty, Source::Copy(place)), self.block());
                let (holds, fails) = if *wanted { (next, otherwise) } else { (otherwise, next) };
                self.finish(Exit::Branch(Test::Truth(truth), holds, fails));
                self.enter(next);
            }
            PatternKind::Slice(before, rest, after) => {
                let copy =
                    self.compute(&ty.arguments()[0].clone().slice(), Source::Copy(place.clone()));
                let elements = [&before[..], after].concat();
                let (least, length) = (
                    self.natural(elements.len()),
                    self.compute_as(ShapeId::NAT, Source::Length(copy.into())),
                );
                let comparison =
                    if rest.is_some() { Comparison::LessOrEqual } else { Comparison::Equal };
                self.guard(Test::Compare(comparison, least, length), otherwise);
                if binds_mutably(&body, pattern) {
                    self.emit(Instruction::ForgetElements(place));
                }
                for element in elements {
                    self.apart(element, Source::Pull(copy.into()), otherwise);
                }
                rest.iter()
                    .for_each(|&rest| self.apart(rest, Source::Copy(copy.into()), otherwise));
            }
            PatternKind::Or(cases) => self.alternatives(cases, &place, otherwise),
            PatternKind::Unseen(parts) => {
                self.guard(Test::Choice, otherwise);
                if !parts.is_empty() {
                    let value = self.compute(&ty, Source::Copy(place.clone()));
                    self.emit(Instruction::Forget(value));
                }
                if binds_mutably(&body, pattern) {
                    self.unseen(place, &ty, Mutability::Mutable);
                }
                parts.iter().for_each(|&part| self.apart(part, Source::Unknown, otherwise));
            }
        }
    }

    /// Matches a value that has been taken out of its place.
    fn apart(&mut self, pattern: PatternId, source: Source, otherwise: BlockId) {
        let slot = self.slot(&self.concrete(&self.body()[pattern].ty));
        self.emit(Instruction::Release(slot));
        self.emit(Instruction::Set(slot, source));
        self.pattern(pattern, slot.into(), otherwise);
    }

    fn between(
        &mut self,
        place: Place,
        ty: &Ty,
        low: Option<i128>,
        high: Option<i128>,
        otherwise: BlockId,
    ) {
        let value = self.compute(ty, Source::Copy(place));
        let ends = if low == high {
            vec![(Comparison::Equal, low)]
        } else {
            vec![(Comparison::GreaterOrEqual, low), (Comparison::LessOrEqual, high)]
        };
        for (comparison, end) in ends {
            if let Some(end) = end {
                let end = self.compute(ty, Source::Number(end));
                self.guard(Test::Compare(comparison, value, end), otherwise);
            }
        }
    }

    fn alternatives(&mut self, cases: &[PatternId], place: &Place, otherwise: BlockId) {
        let matched = self.block();
        for &case in cases {
            let next = self.block_of(BlockKind::NextArm);
            self.pattern(case, place.clone(), next);
            self.finish(Exit::Goto(matched));
            self.enter(next);
        }
        self.finish(Exit::Goto(otherwise));
        self.enter(matched);
    }
}
