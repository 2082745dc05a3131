//! The causes of a missing bound, as data. Each source language puts them in its own words.
//!
//! Every cause has been shown: a copy of the program without it has a bound. Every span is in the
//! user's own text.

use crate::base::Span;

#[derive(Clone, Debug)]
pub enum Cause {
    /// A loop can go round by this call and along this path without any known progress.
    Stalled { call: Span, path: Vec<Turn>, driver: Driver },
    /// Each of these recursive calls would be fine alone, and one round makes them all.
    Overlap { calls: Vec<Span> },
    /// Each of these recursive calls would be fine alone, and each round makes one of them.
    Rivals { calls: Vec<Span> },
    /// A recursive call would be fine if this loop did not repeat it.
    Repeated { call: Span, by: Named },
    /// The number of rounds is bounded, but the size of what each hands to the next is not.
    Growth { carrier: Carrier, doubled: Option<Doubled> },
    /// The cost depends on a value whose size is not followed.
    UnknownSize { value: Named, source: Source },
}

/// A variable or a function. One that the user has not named has no name.
#[derive(Clone, Debug)]
pub struct Named {
    pub name: Option<String>,
    pub span: Span,
}

/// What was meant to end a loop.
#[derive(Clone, Debug)]
pub enum Driver {
    /// No test on numbers.
    Data,
    /// The condition of a `while`, which is no test on numbers either.
    Condition,
    /// The loop goes on while `to - from` is positive, or is not negative.
    Distance { from: Term, to: Term, test: Span },
    /// It goes on while the two differ. It has a bound if it stops at `repair` instead.
    Inequality { left: Term, right: Term, test: Span, repair: Option<Order> },
    /// A test of what is read from a reference.
    Reference { test: Span },
}

/// A number as the user would write it.
#[derive(Clone, Debug)]
pub struct Term {
    pub text: String,
    /// Whether it needs brackets after a minus sign.
    pub is_sum: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Order {
    AtMost,
    AtLeast,
}

/// A branch that a path takes.
#[derive(Clone, Debug)]
pub struct Turn {
    /// What is tested or matched.
    pub subject: Named,
    pub outcome: Outcome,
}

#[derive(Clone, Debug)]
pub enum Outcome {
    Truth(bool),
    Constructor(String),
    /// None of the constructors that the match names.
    Other,
}

#[derive(Clone, Debug)]
pub enum Carrier {
    /// The result of the recursive call there.
    Result(Named),
    /// A parameter of the loop there. `of` is the loop's name, if it is from the library.
    Accumulator { parameter: Named, of: Option<String> },
}

/// A value that could be used in any one of these places, but not in all.
#[derive(Clone, Debug)]
pub struct Doubled {
    pub name: Option<String>,
    pub uses: Vec<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Extern,
    /// A function that Rust passes in.
    Foreign,
    Array,
    Reference,
    /// [`Primitive::Unknown`](crate::ir::Primitive::Unknown).
    Unknown,
    /// An operation on numbers whose result is not followed.
    Arithmetic,
    /// An `int` in a list, a tree or a variant.
    Element,
}
