//! A function in static single assignment form, over scalars and lists. It is one step from RaML.

use super::flow::{BlockId, InstanceId, ScaleId};
use super::shapes::ShapeId;
use super::sites::SiteId;
use crate::base::id;
use crate::ir::{Comparison, Operator};
use std::collections::BTreeSet;

id!(Var);

#[derive(Clone, Default)]
pub struct Routine {
    pub variables: Vec<Variable>,
    /// The first is the entry, and its parameters are the routine's.
    pub blocks: Vec<Block>,
}

#[derive(Clone)]
pub struct Variable {
    pub shape: ShapeId,
    pub name: String,
}

#[derive(Clone, Default)]
pub struct Block {
    pub parameters: Vec<Var>,
    pub steps: Vec<Step>,
    pub exit: Exit,
    /// The loop that it is the head of.
    pub site: Option<SiteId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Var(Var),
    Number(i128),
    Truth(bool),
    Unit,
    Nil,
}

#[derive(Clone)]
pub enum Step {
    Let(Vec<Var>, Op, Vec<Operand>),
    /// The part, and the whole that it may not exceed.
    Within(Operand, Operand),
    /// An index, and the length that it must be less than.
    Below(Operand, Operand),
    Tick(Operand, SiteId),
    Price(String, SiteId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Op {
    Unknown,
    Arithmetic(Operator),
    /// Between a `nat` and an `int`.
    Convert,
    Construct(usize),
    /// It fails on any other variant.
    Unpack(usize),
    Cons,
    /// A function of `bags.raml`.
    Helper(&'static str),
    Weigh(ScaleId),
    Call(InstanceId, SiteId),
}

#[derive(Clone, Default, PartialEq)]
pub enum Exit {
    Goto(BlockId, Vec<Operand>),
    /// The blocks of a branch have no other way in.
    If(Test, [BlockId; 2]),
    /// A block for each variant, with the fields for parameters.
    Case(Var, Vec<BlockId>),
    Return(Vec<(Operand, ShapeId)>),
    #[default]
    Fail,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Test {
    Choice,
    Truth(Operand),
    Compare(Comparison, Operand, Operand),
}

impl Operand {
    pub fn replaced(mut self, same: &[Option<Self>]) -> Self {
        while let Some(earlier) = self.var().and_then(|var| same[var.at()]) {
            self = earlier;
        }
        self
    }

    pub fn var(self) -> Option<Var> {
        if let Self::Var(var) = self { Some(var) } else { None }
    }
}

impl Step {
    pub fn defines(&self) -> &[Var] {
        if let Self::Let(vars, ..) = self { vars } else { &[] }
    }

    pub fn operands(&mut self) -> Vec<&mut Operand> {
        match self {
            Self::Let(_, _, operands) => operands.iter_mut().collect(),
            Self::Within(part, whole) | Self::Below(part, whole) => vec![part, whole],
            Self::Tick(amount, _) => vec![amount],
            Self::Price(..) => Vec::new(),
        }
    }

    pub fn uses(&self) -> Vec<Var> {
        match self {
            Self::Let(_, _, operands) => variables(operands),
            Self::Within(part, whole) | Self::Below(part, whole) => variables(&[*part, *whole]),
            Self::Tick(amount, _) => variables(&[*amount]),
            Self::Price(..) => Vec::new(),
        }
    }
}

impl Exit {
    pub fn successors(&self) -> &[BlockId] {
        match self {
            Self::Goto(block, _) => std::slice::from_ref(block),
            Self::If(_, blocks) => blocks,
            Self::Case(_, blocks) => blocks,
            Self::Return(_) | Self::Fail => &[],
        }
    }

    pub fn uses(&self) -> Vec<Var> {
        match self {
            Self::Goto(_, arguments) => variables(arguments),
            Self::If(Test::Truth(truth), _) => variables(&[*truth]),
            Self::If(Test::Compare(_, a, b), _) => variables(&[*a, *b]),
            Self::Case(var, _) => vec![*var],
            Self::Return(results) => {
                results.iter().filter_map(|(result, _)| result.var()).collect()
            }
            Self::If(Test::Choice, _) | Self::Fail => Vec::new(),
        }
    }
}

fn variables(operands: &[Operand]) -> Vec<Var> {
    operands.iter().filter_map(|operand| operand.var()).collect()
}

impl Block {
    pub fn calls(&self) -> impl Iterator<Item = InstanceId> {
        self.steps.iter().filter_map(|step| {
            if let Step::Let(_, Op::Call(callee, _), _) = step { Some(*callee) } else { None }
        })
    }

    pub fn substitute(&mut self, new: &dyn Fn(Operand) -> Operand) {
        let replace = |operand: &mut Operand| *operand = new(*operand);
        self.steps.iter_mut().flat_map(Step::operands).for_each(replace);
        match &mut self.exit {
            Exit::Goto(_, arguments) => arguments.iter_mut().for_each(replace),
            Exit::If(Test::Truth(truth), _) => replace(truth),
            Exit::If(Test::Compare(_, a, b), _) => [a, b].into_iter().for_each(replace),
            Exit::Case(var, _) => *var = new(Operand::Var(*var)).var().unwrap_or(*var),
            Exit::Return(results) => results.iter_mut().for_each(|(result, _)| replace(result)),
            Exit::If(Test::Choice, _) | Exit::Fail => {}
        }
    }
}

impl Routine {
    /// Replaces each variable that is the `same` as something else.
    pub fn substitute(&mut self, same: &[Option<Operand>]) {
        self.blocks
            .iter_mut()
            .for_each(|block| block.substitute(&|operand| operand.replaced(same)));
    }

    /// For each block, the variables that are used from there on and defined before.
    pub fn free_variables(&self) -> Vec<BTreeSet<Var>> {
        let mut free = vec![BTreeSet::new(); self.blocks.len()];
        let mut is_changing = true;
        while std::mem::take(&mut is_changing) {
            for (at, block) in self.blocks.iter().enumerate().rev() {
                let mut own: BTreeSet<Var> = block.exit.uses().into_iter().collect();
                own.extend(block.exit.successors().iter().flat_map(|next| &free[next.at()]));
                own.extend(block.steps.iter().flat_map(Step::uses));
                for defined in block.steps.iter().flat_map(Step::defines).chain(&block.parameters) {
                    own.remove(defined);
                }
                is_changing |= own.len() != free[at].len();
                free[at] = own;
            }
        }
        free
    }

    /// For each block, the blocks that lead to it and can be reached themselves.
    pub fn predecessors(&self) -> Vec<Vec<BlockId>> {
        let mut all = vec![Vec::new(); self.blocks.len()];
        let mut pending = vec![BlockId(0)];
        while let Some(block) = pending.pop() {
            for &next in self.blocks[block.at()].exit.successors() {
                pending.extend(all[next.at()].is_empty().then_some(next));
                all[next.at()].push(block);
            }
        }
        all
    }
}

pub fn holds(comparison: Comparison, a: i128, b: i128) -> bool {
    match comparison {
        Comparison::Equal => a == b,
        Comparison::NotEqual => a != b,
        Comparison::Less => a < b,
        Comparison::LessOrEqual => a <= b,
        Comparison::Greater => a > b,
        Comparison::GreaterOrEqual => a >= b,
    }
}
