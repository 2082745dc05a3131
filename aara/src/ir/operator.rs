//! The operations that the core language takes as given.

/// Operations on scalars. Arithmetic is on `int`, `nat` or `float`, as its operands are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    /// Quotient and remainder of two `nat`s at once.
    DivideBoth,
    Negate,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    Not,
    /// To the result's type.
    Convert,
    Test(Comparison),
    /// -1, 0 or 1; 2 if the operands have no order, as with NaN.
    Order,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}
