//! From a [`Flow`] to a [`Routine`], by running it on values that are known in part.
//!
//! Structs, iterators and closures fall apart into their scalars, a `&mut` is the place that it
//! borrows, and an `Option` that is built and then tested leaves only the jump.

mod arithmetic;
mod boundary;
mod branches;
mod instructions;
mod joins;
mod loops;
mod memory;
mod values;

pub use boundary::Interface;

use super::flow::{self, BlockId, BlockKind, Flow, Slot, SlotInfo, SlotSet};
use super::routine::{Block, Exit, Op, Operand, Routine, Step, Var, Variable};
use super::shapes::{ShapeId, Shapes};
use boundary::Loan;
use loops::Version;
use std::collections::BTreeMap;
use values::Value;

/// How a routine takes its arguments and gives its results.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Convention {
    /// One parameter for each of Rust's, and no result. This is what a bound is found for.
    Whole,
    /// One for each scalar or list. What is lent by `&mut` comes back after the result.
    Apart,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    TooLarge,
    /// It makes a `&mut` in one of its arguments borrow something else.
    Repoints,
}

pub fn specialise(
    shapes: &mut Shapes<'_>,
    interfaces: &[Interface],
    flow: &Flow,
    convention: Convention,
) -> Result<Routine, Failure> {
    const MOST_VISITS: usize = 50_000;
    let mut run = Specialiser {
        shapes,
        interfaces,
        flow,
        slots: flow.slots.clone(),
        live: flow.liveness(),
        routine: Routine::default(),
        at: BlockId(0),
        memory: Memory::new(),
        pending: BTreeMap::new(),
        versions: BTreeMap::new(),
        cursors: BTreeMap::new(),
        convention,
        loans: Vec::new(),
        repoints: false,
    };
    run.routine.blocks.push(Block::default());
    run.receive_arguments();
    run.arrive(BlockId(0));
    let mut visits = 0;
    while let Some(((_, block), arrivals)) = run.pending.pop_first() {
        let starts = match flow.blocks[block.at()].kind {
            BlockKind::Head(site) => run.enter_loop(block, site, arrivals),
            kind => run.join(arrivals, kind),
        };
        for start in starts {
            run.resume(start);
            run.block(&flow.blocks[block.at()]);
            visits += 1;
        }
        if visits > MOST_VISITS {
            return Err(Failure::TooLarge);
        }
    }
    if run.repoints { Err(Failure::Repoints) } else { Ok(run.routine) }
}

type Memory = BTreeMap<Slot, Value>;

/// A path of the routine that is not finished, and what is known at its end.
struct Arrival {
    at: BlockId,
    memory: Memory,
}

struct Specialiser<'s, 'a> {
    shapes: &'s mut Shapes<'a>,
    /// By instance.
    interfaces: &'s [Interface],
    flow: &'s Flow,
    /// The flow's, and then the cells that hold what is borrowed from elsewhere.
    slots: Vec<SlotInfo>,
    live: Vec<SlotSet>,
    routine: Routine,
    at: BlockId,
    memory: Memory,
    /// By rank, so that a block waits for all the paths to it.
    pending: BTreeMap<(usize, BlockId), Vec<Arrival>>,
    versions: BTreeMap<BlockId, Vec<Version>>,
    /// The cell of each `&mut` that moves on in a loop, by that loop and where the `&mut` is kept.
    cursors: BTreeMap<(BlockId, Slot, Vec<usize>), Slot>,
    convention: Convention,
    /// What the caller has lent.
    loans: Vec<Loan>,
    repoints: bool,
}

impl Specialiser<'_, '_> {
    /// A path that cannot be taken ends in the failure that each block starts with.
    fn block(&mut self, block: &flow::Block) -> Option<()> {
        for instruction in &block.instructions {
            self.instruction(instruction)?;
        }
        match &block.exit {
            flow::Exit::Goto(next) => self.arrive(*next),
            flow::Exit::Branch(test, then, otherwise) => self.branch(test, [*then, *otherwise])?,
            flow::Exit::Return => self.give_results()?,
            flow::Exit::Fail => {}
        }
        Some(())
    }

    fn arrive(&mut self, block: BlockId) {
        let target = &self.flow.blocks[block.at()];
        if target.instructions.is_empty() && matches!(target.exit, flow::Exit::Fail) {
            return;
        }
        self.collect_garbage(block);
        let arrival = self.suspend();
        self.pending.entry((target.rank, block)).or_default().push(arrival);
    }

    /// Keeps the slots that may be read from `block` on, by name or through a borrow.
    fn collect_garbage(&mut self, block: BlockId) {
        let (live, mut old) = (&self.live[block.at()], std::mem::take(&mut self.memory));
        let mut wanted: Vec<Slot> =
            old.keys().copied().filter(|&slot| live.contains(slot)).collect();
        wanted.extend(self.loans.iter().filter_map(|loan| Some(loan.place.as_ref()?.slot)));
        while let Some(slot) = wanted.pop() {
            if let Some(value) = old.remove(&slot) {
                value.visit_borrows(&mut |place| wanted.push(place.slot));
                self.memory.insert(slot, value);
            }
        }
    }

    fn suspend(&mut self) -> Arrival {
        Arrival { at: self.at, memory: std::mem::take(&mut self.memory) }
    }

    fn resume(&mut self, arrival: Arrival) {
        (self.at, self.memory) = (arrival.at, arrival.memory);
    }

    fn new_block(&mut self) -> BlockId {
        self.routine.blocks.push(Block::default());
        BlockId::new(self.routine.blocks.len() - 1)
    }

    fn finish(&mut self, exit: Exit) {
        self.routine.blocks[self.at.at()].exit = exit;
    }

    fn emit(&mut self, step: Step) {
        self.routine.blocks[self.at.at()].steps.push(step);
    }

    fn var(&mut self, shape: ShapeId) -> Var {
        self.routine.variables.push(Variable { shape, name: String::new() });
        Var::new(self.routine.variables.len() - 1)
    }

    fn compute(&mut self, shape: ShapeId, op: Op, operands: Vec<Operand>) -> Operand {
        let var = self.var(shape);
        self.emit(Step::Let(vec![var], op, operands));
        Operand::Var(var)
    }

    fn cell(&mut self, shape: ShapeId, value: Value) -> Slot {
        self.slots.push(SlotInfo { shape, name: String::new() });
        let slot = Slot::new(self.slots.len() - 1);
        self.memory.insert(slot, value);
        slot
    }

    fn shape_of(&self, slot: Slot) -> ShapeId {
        self.slots[slot.at()].shape
    }

    fn shape_of_var(&self, var: Var) -> ShapeId {
        self.routine.variables[var.at()].shape
    }
}
