//! The reserves of a search, in slots of their own. [`searches`](super::super::searches) plans them.

use super::Lowerer;
use super::control::{NONE, SOME};
use crate::front::rust::items::FunctionId;
use crate::front::rust::translate::flow::{Instruction, Place, Projection, Slot, Source, Test};
use crate::front::rust::translate::outline::{Path, field_type};
use crate::front::rust::translate::scales::Depth;
use crate::front::rust::translate::searches::{Event, Plan, Reserve};
use crate::front::rust::translate::shapes::{Form, ShapeId};
use crate::front::rust::tree::{ExprId, ExprKind};
use crate::front::rust::types::{Head, Ty};
use crate::ir::{Comparison, Operator};
use std::collections::BTreeMap;
use std::rc::Rc;

/// The reserves of one expansion of a function, which its closures share.
#[derive(Clone, Default)]
pub(super) struct Reserves {
    plan: Rc<Plan>,
    places: Vec<Place>,
    /// An `Option` of the row that was last drawn from each reserve at each expression.
    rows: BTreeMap<(usize, ExprId), Slot>,
}

impl Lowerer<'_, '_> {
    /// Gives the present frame its reserves, out of the `&mut`s that came after the arguments.
    pub(super) fn take_reserves(&mut self, given: &[Slot]) {
        let plan = self.shared.planner.plan(self.frame().function);
        let (mut own, mut given) =
            (Reserves { plan: plan.clone(), ..Reserves::default() }, given.iter());
        for (id, reserve) in plan.reserves.iter().enumerate() {
            let ty = reserve.table.as_ref().map_or(Ty::usize(), |table| self.type_at(table));
            let passed = reserve.is_parameter.then(|| given.next()).flatten();
            own.places.push(passed.map_or_else(
                || self.slot(&ty).into(),
                |&slot| Place::from(slot).then(Projection::Deref),
            ));
            for &(_, draw) in plan.lookups.values().filter(|(own, _)| *own == id) {
                let row = self.view.standard("Option", vec![self.row_type(&ty)]);
                own.rows.entry((id, draw)).or_insert_with(|| self.slot(&row));
            }
        }
        self.frame_mut().reserves = Rc::new(own);
    }

    fn type_at(&self, path: &Path) -> Ty {
        path.ty(self.view, &self.concrete(&self.body()[path.root].ty))
    }

    fn row_type(&self, table: &Ty) -> Ty {
        match self.shared.shapes.form(table) {
            Form::Wrapper(inner) => self.row_type(&inner),
            Form::Sequence(row) => row,
            _ => Head::Unknown.into(),
        }
    }

    /// What these fields lead to, through any references and pointers.
    fn follow(&mut self, mut place: Place, mut ty: Ty, fields: &[usize]) -> (Place, Ty) {
        while let Some(target) = self.view.target(&ty) {
            (place, ty) = (self.target(place, &ty), target);
        }
        let Some((&first, rest)) = fields.split_first() else { return (place, ty) };
        let place = self.field(place, &ty, 0, first);
        self.follow(place, field_type(self.view, &ty, first), rest)
    }

    fn place_at(&mut self, path: &Path) -> (Place, Ty) {
        let root = self.local(path.root);
        self.follow(root, self.concrete(&self.body()[path.root].ty), &path.fields)
    }

    /// What a reserve starts with: the whole table, or the number of all flags.
    fn full(&mut self, reserve: &Reserve, (place, ty): (Place, Ty)) -> Slot {
        if reserve.table.is_some() {
            return self.compute(&ty, Source::Copy(place));
        }
        let length = self.compute_as(ShapeId::NAT, Source::Length(place.clone()));
        let row = self.row_type(&ty);
        let is_slice = self.view.target(&row).is_some_and(|inner| *inner.head() == Head::Slice);
        match (reserve.marks.depth, row.head()) {
            (1, _) => length,
            (2, _) if is_slice => self.weigh_elements(place, &ty, Depth::Reachable),
            (2, &Head::Array(Some(width))) => {
                let width = self.compute_as(ShapeId::NAT, Source::Number(width.into()));
                self.compute_as(ShapeId::NAT, Source::Arithmetic(Operator::Multiply, width, length))
            }
            _ => self.compute_as(ShapeId::NAT, Source::Unknown),
        }
    }

    /// Does what the plan says is to happen just before `expr`.
    pub(super) fn prepare(&mut self, expr: ExprId) {
        let own = self.frame().reserves.clone();
        for &(id, event) in own.plan.events.get(&expr).into_iter().flatten() {
            let (reserve, place) = (&own.plan.reserves[id], own.places[id].clone());
            match (event, own.rows.get(&(id, expr))) {
                (Event::Draw, Some(&row)) => self.draw_row(place, row),
                (Event::Draw, None) => self.count_down(place),
                (Event::Open | Event::Replenish, _) => {
                    let source =
                        self.place_at(reserve.table.as_ref().unwrap_or(&reserve.marks.path));
                    let full = self.full(reserve, source);
                    self.emit(match event {
                        Event::Open => Instruction::Set(place.slot, Source::Copy(full.into())),
                        _ => Instruction::Merge(place, full),
                    });
                }
            }
        }
    }

    /// The key may well have no row. If it has none and is looked up, the run ends there.
    pub(super) fn draw_row(&mut self, rest: Place, row: Slot) {
        let shape = self.shape(row);
        let inner =
            self.shared.shapes.fields(shape, SOME).first().copied().unwrap_or(ShapeId::OPAQUE);
        let drawn = self.either(
            shape,
            |own, missing| own.guard(Test::Choice, missing),
            |own| {
                let element = own.compute_as(inner, Source::Pick(rest));
                own.compute_as(shape, Source::Construct(SOME, vec![element]))
            },
            |own| own.compute_as(shape, Source::Construct(NONE, Vec::new())),
        );
        self.emit(Instruction::Set(row, Source::Copy(drawn.into())));
    }

    fn count_down(&mut self, place: Place) {
        let (left, zero, one) = (
            self.compute_as(ShapeId::NAT, Source::Copy(place.clone())),
            self.natural(0),
            self.natural(1),
        );
        self.assume(zero, Comparison::Less, left);
        let fewer =
            self.compute_as(ShapeId::NAT, Source::Arithmetic(Operator::Subtract, left, one));
        self.emit(Instruction::Store(place, fewer));
    }

    /// The `Option` that holds the row which `lookup` gives.
    pub(super) fn drawn_row(&self, lookup: ExprId) -> Option<Place> {
        let own = &self.frame().reserves;
        Some(own.rows[own.plan.lookups.get(&lookup)?].into())
    }

    /// The result of `table.get(key)` or of its `index`, if the key has drawn its row.
    pub(super) fn looked_up(&mut self, lookup: ExprId, ty: &Ty) -> Option<Slot> {
        let (row, body) = (self.drawn_row(lookup)?, self.body());
        let ExprKind::Call(_, arguments) = &body[lookup].kind else { return None };
        let mut value = row.clone().then(Projection::Field(SOME, 0));
        if self.type_of(arguments[0]).peeled().arguments().len() > 1 {
            value = value.then(Projection::Field(0, 1));
        }
        if !self.view.is_standard(ty, "Option") {
            return Some(self.compute(ty, Source::Copy(value)));
        }
        let shape = self.shared.shapes.of(ty);
        Some(self.either(
            shape,
            |own, missing| own.guard(Test::Variant(row, SOME), missing),
            |own| {
                let value = own.compute(&ty.arguments()[0], Source::Copy(value));
                own.compute_as(shape, Source::Construct(SOME, vec![value]))
            },
            |own| own.compute_as(shape, Source::Construct(NONE, Vec::new())),
        ))
    }

    /// The reserves that go with these arguments: the caller's own where `call` hands them over.
    pub(super) fn reserves_for(
        &mut self,
        call: Option<ExprId>,
        callee: FunctionId,
        generics: &[Ty],
        arguments: &[Slot],
    ) -> Vec<Slot> {
        let (plan, signature) = (self.shared.planner.plan(callee), self.view.signature(callee));
        let taken = plan.reserves.iter().enumerate().filter(|(_, reserve)| reserve.is_parameter);
        let mut slots = Vec::new();
        for ((id, reserve), ty) in taken.zip(self.shared.planner.parameters(callee, generics)) {
            let own = call.and_then(|call| {
                let own = &self.frame().reserves;
                Some(own.places[*own.plan.handovers.get(&(call, id))?].clone())
            });
            let place = own.unwrap_or_else(|| {
                let path = reserve.table.as_ref().unwrap_or(&reserve.marks.path);
                let position =
                    self.shared.planner.outline(callee).and_then(|own| own.position(path.root));
                let position = position.expect("a reserve that is passed is about parameters");
                let whole =
                    signature.parameters[position].substitute(&signature.generics, generics);
                let argument = self.compute(&whole, Source::Copy(arguments[position].into()));
                let source = self.follow(argument.into(), whole, &path.fields);
                let full = self.full(reserve, source);
                for _ in &reserve.drawing {
                    self.emit(Instruction::Merge(full.into(), full));
                }
                full.into()
            });
            slots.push(self.compute(&ty, Source::Borrow(place)));
        }
        slots
    }
}
