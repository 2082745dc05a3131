//! The measures of cost.

/// What is counted as cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Metric {
    /// The program's own `tick`s.
    #[default]
    Ticks,
    /// Evaluation steps: the running time of Pham and Hoffmann's cost semantics.
    Steps,
    /// Cells that the source program allocates.
    Heap,
    /// The deepest nesting of calls.
    Stack,
}

impl Metric {
    pub(crate) const ALL: [Self; 4] = [Self::Ticks, Self::Steps, Self::Heap, Self::Stack];

    /// The name in `#[metric(...)]`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ticks => "ticks",
            Self::Steps => "steps",
            Self::Heap => "heap",
            Self::Stack => "stack",
        }
    }
}
