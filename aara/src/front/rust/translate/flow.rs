//! A function as a graph of blocks over mutable slots, with its models and closures expanded.

use super::shapes::ShapeId;
use super::sites::SiteId;
use crate::base::id;
use crate::ir::{Comparison, Operator};

id!(Slot);
id!(BlockId);
id!(
    /// A function in view, at some types and under some metric.
    InstanceId
);
id!(
    /// A function that adds up the weight of a value.
    ScaleId
);

pub struct Flow {
    pub slots: Vec<SlotInfo>,
    pub parameters: Vec<Slot>,
    pub result: Slot,
    /// The first is the entry.
    pub blocks: Vec<Block>,
}

#[derive(Clone)]
pub struct SlotInfo {
    pub shape: ShapeId,
    /// Empty for an intermediate result.
    pub name: String,
}

pub struct Block {
    pub kind: BlockKind,
    /// Every jump leads to a higher rank, but for those back to a loop's head.
    pub rank: usize,
    pub instructions: Vec<Instruction>,
    pub exit: Exit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BlockKind {
    Plain,
    Head(SiteId),
    /// Where a `match` tries its next arm, and what the earlier ones learned is worth keeping.
    NextArm,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub slot: Slot,
    pub path: Vec<Projection>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Projection {
    /// A variant, and one of its fields.
    Field(usize, usize),
    /// Any one of a sequence's elements.
    Element,
    Deref,
}

pub enum Instruction {
    /// The value is made to fit the slot's shape. What does not fit is unknown.
    Set(Slot, Source),
    Store(Place, Slot),
    Put(Place, Slot),
    Merge(Place, Slot),
    /// What the value borrows mutably is unknown from now on.
    Forget(Slot),
    /// The sizes of a sequence's elements are unknown from now on.
    ForgetElements(Place),
    /// The slot is about to be reused, so whatever still borrows it cannot be followed any further.
    Release(Slot),
    /// A value is about to move from one place to the other, and what borrows from it goes along.
    Redirect(Place, Place),
    /// Fails unless the first is at most the second.
    Within(Slot, Slot),
    /// Fails unless the first is less than the second.
    Below(Slot, Slot),
    Tick(Slot, SiteId),
    /// A constant price, as RaML writes it.
    Price(String, SiteId),
}

pub enum Source {
    Unknown,
    Number(i128),
    Truth(bool),
    Copy(Place),
    Borrow(Place),
    Construct(usize, Vec<Slot>),
    Arithmetic(Operator, Slot, Slot),
    Log(Slot),
    Call(InstanceId, Vec<Slot>, SiteId),
    Weigh(ScaleId, Place),
    /// Stores the slot's value in the place, and gives what was there.
    Exchange(Place, Slot),
    Empty,
    /// So many copies of a value.
    Copies(Slot, Slot),
    Length(Place),
    Pull(Place),
    /// Removes an element, and does not keep track of the length.
    Pick(Place),
    Detach(Place, Slot),
    Part(Place, Slot),
}

pub enum Exit {
    Goto(BlockId),
    Branch(Test, BlockId, BlockId),
    Return,
    Fail,
}

pub enum Test {
    /// Either way.
    Choice,
    Truth(Slot),
    Compare(Comparison, Slot, Slot),
    Variant(Place, usize),
}

impl From<Slot> for Place {
    fn from(slot: Slot) -> Self {
        Self { slot, path: Vec::new() }
    }
}

impl Place {
    pub fn then(mut self, projection: Projection) -> Self {
        self.path.push(projection);
        self
    }

    pub fn is_in_bag(&self) -> bool {
        self.path.contains(&Projection::Element)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.slot == other.slot
            && self.path.iter().zip(&other.path).all(|(own, other)| own == other)
    }
}

#[derive(Clone, PartialEq)]
pub struct SlotSet(Vec<u64>);

impl SlotSet {
    pub fn contains(&self, slot: Slot) -> bool {
        self.0.get(slot.at() / 64).is_some_and(|word| word >> (slot.at() % 64) & 1 == 1)
    }

    fn set(&mut self, slot: Slot, is_in: bool) {
        let (word, bit) = (&mut self.0[slot.at() / 64], 1 << (slot.at() % 64));
        *word = if is_in { *word | bit } else { *word & !bit };
    }
}

impl Flow {
    pub fn calls(&self) -> impl Iterator<Item = InstanceId> {
        self.blocks.iter().flat_map(|block| &block.instructions).filter_map(|instruction| {
            match instruction {
                Instruction::Set(_, Source::Call(callee, ..)) => Some(*callee),
                _ => None,
            }
        })
    }

    /// For each block, the slots that may be read by name from there on.
    pub fn liveness(&self) -> Vec<SlotSet> {
        let none = SlotSet(vec![0; self.slots.len().div_ceil(64)]);
        let mut live = vec![none.clone(); self.blocks.len()];
        let mut backwards: Vec<usize> = (0..self.blocks.len()).collect();
        backwards.sort_by_key(|&block| std::cmp::Reverse(self.blocks[block].rank));
        let mut is_changing = true;
        while std::mem::take(&mut is_changing) {
            for &at in &backwards {
                let now = self.live_before(&self.blocks[at], &live, &none);
                is_changing |= now != live[at];
                live[at] = now;
            }
        }
        live
    }

    fn live_before(&self, block: &Block, live: &[SlotSet], none: &SlotSet) -> SlotSet {
        let mut set = match &block.exit {
            Exit::Goto(next) | Exit::Branch(_, next, _) => live[next.at()].clone(),
            Exit::Return | Exit::Fail => none.clone(),
        };
        match &block.exit {
            Exit::Branch(test, _, other) => {
                set.0.iter_mut().zip(&live[other.at()].0).for_each(|(own, other)| *own |= other);
                test.reads(&mut |slot| set.set(slot, true));
            }
            Exit::Return => set.set(self.result, true),
            Exit::Goto(_) | Exit::Fail => {}
        }
        for instruction in block.instructions.iter().rev() {
            if let Instruction::Set(slot, _) = instruction {
                set.set(*slot, false);
            }
            instruction.reads(&mut |slot| set.set(slot, true));
        }
        set
    }
}

impl Test {
    fn reads(&self, read: &mut dyn FnMut(Slot)) {
        match *self {
            Self::Choice => {}
            Self::Truth(slot) | Self::Variant(Place { slot, .. }, _) => read(slot),
            Self::Compare(_, a, b) => [a, b].into_iter().for_each(read),
        }
    }
}

impl Instruction {
    fn reads(&self, read: &mut dyn FnMut(Slot)) {
        match self {
            Self::Set(_, source) => source.reads(read),
            Self::Store(Place { slot: a, .. }, b)
            | Self::Put(Place { slot: a, .. }, b)
            | Self::Merge(Place { slot: a, .. }, b)
            | Self::Redirect(Place { slot: a, .. }, Place { slot: b, .. })
            | Self::Within(a, b)
            | Self::Below(a, b) => {
                [*a, *b].into_iter().for_each(read);
            }
            Self::Forget(slot) | Self::ForgetElements(Place { slot, .. }) | Self::Tick(slot, _) => {
                read(*slot)
            }
            Self::Release(_) | Self::Price(..) => {}
        }
    }
}

impl Source {
    fn reads(&self, read: &mut dyn FnMut(Slot)) {
        match self {
            Self::Unknown | Self::Number(_) | Self::Truth(_) | Self::Empty => {}
            Self::Log(slot) => read(*slot),
            Self::Copy(place)
            | Self::Borrow(place)
            | Self::Weigh(_, place)
            | Self::Length(place)
            | Self::Pick(place)
            | Self::Pull(place) => read(place.slot),
            Self::Construct(_, slots) | Self::Call(_, slots, _) => {
                slots.iter().copied().for_each(read)
            }
            Self::Arithmetic(_, a, b) | Self::Copies(a, b) => [*a, *b].into_iter().for_each(read),
            Self::Exchange(place, other)
            | Self::Detach(place, other)
            | Self::Part(place, other) => [place.slot, *other].into_iter().for_each(read),
        }
    }
}
