//! A function as Rust will see it, with every move, clone, box and loop decided.

use crate::base::{Span, id};
use crate::ir::{Constant, ExternId, FnId, Operator, Primitive, TypeId};

id!(
    /// A Rust variable. The first are the core function's variables, in order.
    Local
);

pub struct Routine {
    pub id: FnId,
    /// A word for each local, which may be empty.
    pub locals: Vec<String>,
    pub parameters: Vec<TypeId>,
    pub result: TypeId,
    pub repetition: Repetition,
    pub steps: Vec<Step>,
    /// Whether it calls into its own group other than by jumping.
    pub recurses: bool,
}

/// Whether a body is a loop, and how it delivers its result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Repetition {
    Once,
    /// A loop that returns it.
    Loop,
    /// A loop that puts it in the *hole*: the tail of the cell built last.
    FillList,
    /// Likewise, where the hole is the empty box of the constructor built last.
    FillBox,
    /// A loop that writes it over the hole: the part of this parameter that it has walked down to.
    Walk(Local),
}

/// A variable, behind this many pointers.
#[derive(Clone, Copy)]
pub struct Place {
    pub local: Local,
    pub indirections: usize,
}

/// A field of one constructor.
#[derive(Clone, Copy)]
pub struct Field {
    pub ty: TypeId,
    pub constructor: usize,
    pub position: usize,
}

pub enum Step {
    /// In the meter's units.
    Tick(u128),
    Refund(u128),
    /// In whole ticks.
    Charge(Place),
    Declare(Vec<(Local, TypeId)>),
    Assign(Local, Value),
    Let(Local, Option<TypeId>, Value),
    Unpack(Pattern, Value),
    /// An arm with no steps falls through; any other leaves.
    Match(Subject, Vec<(Pattern, Vec<Step>)>),
    /// Evaluates the arguments of the next round.
    Prepare(Vec<Value>),
    /// Fills the hole with a list cell, whose tail becomes the hole.
    LinkCell {
        shell: Option<Local>,
        head: Value,
    },
    /// Fills the hole with a constructor, whose empty field becomes the hole.
    LinkBox(Value, Field),
    /// Starts the next round.
    Repeat,
    /// Starts the next round of a walk, in this field or else in the list's tail.
    Descend(Option<Field>),
    /// Delivers the function's result.
    Leave(Value),
    /// Leaves the [`Value::Block`] of this variable.
    Yield(Local, Value),
}

/// What is matched. Lists and `nat`s are matched through a view that gives an `Option`.
pub enum Subject {
    Value(Value),
    /// Moves the head and the tail out of a list, and leaves a shell.
    Uncons(Local),
    SplitFirst(Local),
    Predecessor(Local),
}

pub enum Pattern {
    Any,
    Bind(Local),
    Constructor { ty: TypeId, constructor: usize, fields: Vec<Local>, by_value: bool },
}

/// A `shell` is an emptied cell or box, to be filled again.
pub enum Value {
    /// Moves or copies.
    Read(Place),
    Borrow(Place),
    Clone(Place),
    /// Moves out of a `Shared`, and leaves a shell.
    Unbox(Local),
    Box {
        shell: Option<Local>,
        content: Box<Value>,
    },
    EmptyBox,
    Nil,
    Cons {
        shell: Option<Local>,
        fields: Vec<Value>,
    },
    Construct(TypeId, usize, Vec<Value>),
    Constant(Constant),
    Operator(Operation<Operator, Place>),
    Primitive(Operation<Primitive, Value>),
    Call(FnId, Vec<Value>, Span),
    Extern(ExternId, Vec<Value>),
    Foreign(Place, Vec<Value>),
    Fail(String, Span),
    /// Steps that end by yielding to this variable.
    Block(Local, Vec<Step>),
}

pub struct Operation<Kind, Operand> {
    pub kind: Kind,
    pub operands: Vec<Operand>,
    /// The type of the first operand, and of the result.
    pub from: TypeId,
    pub to: TypeId,
    /// What a failure is blamed on.
    pub span: Span,
}

impl Place {
    pub fn of(local: Local) -> Self {
        Self { local, indirections: 0 }
    }

    pub fn target(self) -> Self {
        Self { indirections: self.indirections + 1, ..self }
    }
}

/// How deep the `match`es in `steps` nest.
pub fn nesting(steps: &[Step]) -> usize {
    let of_step = |step: &Step| match step {
        Step::Match(_, arms) => 1 + arms.iter().map(|(_, arm)| nesting(arm)).max().unwrap_or(0),
        Step::Let(.., Value::Block(_, steps)) | Step::Assign(_, Value::Block(_, steps)) => {
            nesting(steps)
        }
        _ => 0,
    };
    steps.iter().map(of_step).max().unwrap_or(0)
}
