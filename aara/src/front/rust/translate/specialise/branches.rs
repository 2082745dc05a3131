//! Tests, which are decided here if they can be.

use super::Specialiser;
use super::values::Value;
use crate::front::rust::translate::flow::{self, BlockId, Place, Slot};
use crate::front::rust::translate::routine::{Exit, Operand, Test, holds};
use crate::front::rust::translate::shapes::{Shape, ShapeId};
use crate::ir::Comparison;

impl Specialiser<'_, '_> {
    pub(super) fn branch(&mut self, test: &flow::Test, targets: [BlockId; 2]) -> Option<()> {
        let test = match test {
            flow::Test::Variant(place, variant) => {
                return self.test_variant(place, *variant, targets);
            }
            flow::Test::Choice => Test::Choice,
            flow::Test::Truth(slot) => match self.get(*slot) {
                Value::Leaf(truth) if self.shape_of(*slot) == ShapeId::BOOL => Test::Truth(truth),
                _ => Test::Choice,
            },
            flow::Test::Compare(comparison, a, b) => self.comparison(*comparison, *a, *b)?,
        };
        match test {
            Test::Truth(Operand::Truth(truth)) => self.arrive(targets[usize::from(!truth)]),
            test => self.fork(test, targets),
        }
        Some(())
    }

    fn fork(&mut self, test: Test, targets: [BlockId; 2]) {
        let (arms, memory) = ([self.new_block(), self.new_block()], self.memory.clone());
        self.finish(Exit::If(test, arms));
        self.at = arms[0];
        self.arrive(targets[0]);
        (self.at, self.memory) = (arms[1], memory);
        self.arrive(targets[1]);
    }

    fn comparison(&mut self, comparison: Comparison, a: Slot, b: Slot) -> Option<Test> {
        let shape = match [a, b].map(|slot| self.shapes.is_signed(self.shape_of(slot))) {
            [Some(false), Some(false)] => ShapeId::NAT,
            [Some(_), Some(_)] => ShapeId::INT,
            _ => return Some(Test::Choice),
        };
        let decided = |truth| Test::Truth(Operand::Truth(truth));
        Some(match (self.number(a, shape)?, self.number(b, shape)?) {
            (Operand::Number(a), Operand::Number(b)) => decided(holds(comparison, a, b)),
            (a, b) if a == b => decided(holds(comparison, 0, 0)),
            (Operand::Number(0), _)
                if shape == ShapeId::NAT && holds(comparison, 0, 0) == holds(comparison, 0, 1) =>
            {
                decided(holds(comparison, 0, 0))
            }
            (_, Operand::Number(0))
                if shape == ShapeId::NAT && holds(comparison, 0, 0) == holds(comparison, 1, 0) =>
            {
                decided(holds(comparison, 0, 0))
            }
            (a, b) => Test::Compare(comparison, a, b),
        })
    }

    fn test_variant(&mut self, place: &Place, wanted: usize, targets: [BlockId; 2]) -> Option<()> {
        // What is learned of one choice of an element says nothing about the next choice.
        let direct = self.resolve(place)?.filter(|direct| !direct.is_in_bag());
        let value =
            direct.as_ref().map_or(Some(Value::NOTHING), |direct| self.read_direct(direct))?;
        match (value, direct) {
            (Value::Data(data), _) => self.arrive(targets[usize::from(data.variant != wanted)]),
            (Value::Leaf(Operand::Var(var)), Some(direct))
                if matches!(self.shapes[self.shape_of_var(var)], Shape::Data(..)) =>
            {
                let shape = self.shape_of_var(var);
                let Shape::Data(_, variants) = self.shapes[shape].clone() else { return None };
                let (arms, memory): (Vec<BlockId>, _) =
                    (variants.iter().map(|_| self.new_block()).collect(), self.memory.clone());
                self.finish(Exit::Case(var, arms.clone()));
                for (variant, arm) in arms.into_iter().enumerate() {
                    let fields = self.field_variables(shape, variant);
                    (self.at, self.memory) = (arm, memory.clone());
                    let learned = Value::Data(self.taken_out(var, variant, &fields));
                    self.routine.blocks[arm.at()].parameters = fields;
                    self.rewrite(&direct, false, &mut |_, _| Some(learned.clone()))?;
                    self.arrive(targets[usize::from(variant != wanted)]);
                }
            }
            _ => self.fork(Test::Choice, targets),
        }
        Some(())
    }
}
