//! `for i in a..b { rows[i] }` meets each row at most once, so each row can pay for its own round.
//!
//! Otherwise `rows[i]` would be any row, each time, and all of `rows` would pay for every round.

use super::Lowerer;
use super::control::{NONE, SOME};
use crate::front::rust::translate::flow::{Instruction, Place, Projection, Slot, Source, Test};
use crate::front::rust::translate::shapes::ShapeId;
use crate::front::rust::tree::{Callee, ExprId, ExprKind, LocalId, PatternId, PatternKind};
use crate::front::rust::types::{Head, Mutability, Ty};
use crate::ir::Comparison;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

pub(super) struct Traversal {
    index: LocalId,
    length: Slot,
    /// The elements that have not had their round.
    rest: Slot,
    /// An `Option` of this round's element.
    current: Slot,
    element: Ty,
}

/// A variable, and the fields that lead from it to a sequence.
type Path = (LocalId, Vec<usize>);

impl Lowerer<'_, '_> {
    /// Starts a traversal of each sequence that the loop indexes by its counter, and does not change.
    pub(super) fn traversals(
        &mut self,
        pattern: PatternId,
        source: ExprId,
        inside: ExprId,
    ) -> Vec<Traversal> {
        let (body, range) = (self.body(), source.at() + 1..=inside.at());
        let Some(index) = self.counter(pattern, source).filter(|&index| !body[index].is_mutable)
        else {
            return Vec::new();
        };
        let mut indexings: BTreeMap<Path, Vec<(ExprId, ExprId)>> = BTreeMap::new();
        for expr in range.clone().map(ExprId::new) {
            if let ExprKind::Element(base, at) = body[expr].kind
                && matches!(body[at].kind, ExprKind::Local(local) if local == index)
                && let Some(path) = self.path(base).filter(|(root, _)| *root < index)
                && self.keeps_elements(&self.type_of(base))
            {
                indexings.entry(path).or_default().push((expr, base));
            }
        }
        indexings.retain(|(root, _), _| self.keeps_its_sizes(*root, range.clone()));
        indexings.into_values().map(|uses| self.start(index, &uses)).collect()
    }

    /// The variable that takes a new value in each round.
    fn counter(&self, pattern: PatternId, source: ExprId) -> Option<LocalId> {
        let body = &self.frame().body;
        let name = |pattern: PatternId| {
            if let PatternKind::Bind(local, None, None) = body[pattern].kind {
                Some(local)
            } else {
                None
            }
        };
        match (&body[source].kind, &body[pattern].kind) {
            (ExprKind::Construct { .. }, _)
                if self.view.data_of(&body[source].ty)?.is_marked("range") =>
            {
                name(pattern)
            }
            (ExprKind::Call(Callee::Function(function, _), arguments), kind) => {
                let function = self.view.function(*function);
                match (function.operation().map(|_| function.name.as_str())?, kind) {
                    ("rev" | "step_by" | "skip" | "take", _) => self.counter(pattern, arguments[0]),
                    ("enumerate", PatternKind::Construct(_, fields)) => {
                        fields.iter().find(|(at, _)| *at == 0).and_then(|&(_, first)| name(first))
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn path(&self, place: ExprId) -> Option<Path> {
        match self.frame().body[place].kind {
            ExprKind::Local(local) => Some((local, Vec::new())),
            ExprKind::Deref(base) | ExprKind::Unsize(base) => self.path(base),
            ExprKind::Field(base, position) => {
                self.path(base).map(|(root, fields)| (root, [fields, vec![position]].concat()))
            }
            _ => None,
        }
    }

    /// Whether these expressions only read `variable`, or change nothing in it but scalars in sequences.
    fn keeps_its_sizes(&mut self, variable: LocalId, range: RangeInclusive<usize>) -> bool {
        let body = self.body();
        let may_be_lent = |ty: &Ty| !matches!(ty.head(), Head::Ref(Mutability::Shared));
        if !body[variable].is_mutable && !may_be_lent(&body[variable].ty) {
            return true;
        }
        let mut harmless = BTreeMap::new();
        for expr in range.clone().rev().map(ExprId::new) {
            let is_harmless = harmless.get(&expr) == Some(&true);
            let inner = match body[expr].kind {
                ExprKind::Local(local) if local == variable && !is_harmless => return false,
                ExprKind::Borrow(Mutability::Shared, place) => Some((place, true)),
                _ => body.enclosing(expr).map(|base| {
                    (base, is_harmless || self.shared.shapes.is_rigid(&self.type_of(expr)))
                }),
            };
            harmless.extend(inner);
        }
        true
    }

    fn start(&mut self, index: LocalId, uses: &[(ExprId, ExprId)]) -> Traversal {
        let (element, base) = (self.type_of(uses[0].0), uses[0].1);
        let rest = self.value(base);
        let length = self.compute_as(ShapeId::NAT, Source::Length(rest.into()));
        let current = self.slot(&self.view.standard("Option", vec![element.clone()]));
        for &(expr, _) in uses {
            let place = Place::from(current).then(Projection::Field(SOME, 0));
            self.frame_mut().elements.insert(expr, place);
        }
        Traversal { index, length, rest, current, element }
    }

    pub(super) fn advance(&mut self, traversal: &Traversal) {
        let (index, shape) = (self.local(traversal.index).slot, self.shape(traversal.current));
        let current = self.either(
            shape,
            |own, beyond| {
                own.guard(Test::Compare(Comparison::Less, index, traversal.length), beyond)
            },
            |own| {
                let element = own.compute(&traversal.element, Source::Pull(traversal.rest.into()));
                own.compute_as(shape, Source::Construct(SOME, vec![element]))
            },
            |own| own.compute_as(shape, Source::Construct(NONE, Vec::new())),
        );
        self.emit(Instruction::Set(traversal.current, Source::Copy(current.into())));
    }
}
