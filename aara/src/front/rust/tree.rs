//! The typed tree of a function's body. Names are resolved, and what rustc inserts is written out:
//! dereferences, borrows of receivers, and the modes of bindings.

use super::items::FunctionId;
use super::types::{Mutability, Ty};
use crate::base::id;
use proc_macro2::Span;
use std::collections::BTreeMap;
use std::ops::Index;
use std::rc::Rc;

id!(ExprId);
id!(PatternId);
id!(LocalId);
id!(
    /// A loop or a labelled block.
    TargetId
);

/// The identity of a syn node, which lives as long as its function or its body's `macros` do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node(usize);

impl Node {
    pub fn of(expr: &syn::Expr) -> Self {
        Self(std::ptr::from_ref(expr).addr())
    }

    /// A macro call, be it an expression or a statement.
    pub fn of_macro(call: &syn::Macro) -> Self {
        Self(std::ptr::from_ref(&call.tokens).addr() | 1)
    }
}

/// Why some Rust cannot be followed, and the way out.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub span: Span,
    pub message: String,
    pub help: String,
}

impl Refusal {
    pub fn new(span: Span, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { span, message: message.into(), help: help.into() }
    }
}

/// An expression comes after its parts in `exprs`, and they lie side by side.
#[derive(Default)]
pub struct Body {
    pub parameters: Vec<PatternId>,
    pub exprs: Vec<Expr>,
    pub patterns: Vec<Pattern>,
    pub locals: Vec<Local>,
    /// The arguments of each macro call that was understood, as they were parsed.
    pub macros: BTreeMap<Node, Rc<MacroArguments>>,
}

pub enum MacroArguments {
    /// Separated by commas. A named argument of a format is an assignment.
    List(Vec<syn::Expr>),
    /// `vec![element; count]`
    Repeat(Box<[syn::Expr; 2]>),
    /// `matches!(scrutinee, pattern if guard)`
    Matches { scrutinee: Box<syn::Expr>, pattern: Box<syn::Pat>, guard: Option<Box<syn::Expr>> },
    /// The block that a call of the programmer's own macro stands for.
    Expansion(Box<syn::Expr>),
}

pub struct Local {
    pub name: String,
    pub ty: Ty,
    pub is_mutable: bool,
}

pub struct Expr {
    pub kind: ExprKind,
    pub ty: Ty,
    /// The token that names it best: the method, the operator or the keyword.
    pub span: Span,
    /// `None` for what the programmer did not write. Parentheses and groups have no expression.
    pub node: Option<Node>,
}

pub enum ExprKind {
    Literal(Literal),
    Local(LocalId),
    /// A `const` or `static` that is not a plain number.
    Constant(FunctionId),

    // With `Local`, these are the places.
    Field(ExprId, usize),
    /// Of a reference, or of `Box`, `Rc`, `Vec`, `String` and their like.
    Deref(ExprId),
    /// An array, seen as a slice.
    Unsize(ExprId),
    /// A slice at a `usize`. Any other indexing is the `Deref` of a call of `index`.
    Element(ExprId, ExprId),
    /// A field, target or element that cannot be followed, with the index if there is one.
    Unseen(ExprId, Option<ExprId>),

    Borrow(Mutability, ExprId),
    /// A method's receiver is its first argument.
    Call(Callee, Vec<ExprId>),
    /// Calls a closure, or a reference to one.
    Invoke(ExprId, Vec<ExprId>),
    /// A tuple, struct, variant or range. Each field has its position, and they run as written.
    Construct {
        variant: usize,
        fields: Vec<(usize, ExprId)>,
        base: Option<ExprId>,
    },
    /// `[a, b]` or `vec![a, b]`. With a count, `vec![a; n]` is a call of the table's `from_elem`.
    Sequence(Vec<ExprId>),
    /// Also a path to a function that is used as a value, which stands for `|x| path(x)`.
    Closure(Closure),

    Not(ExprId),
    Negate(ExprId),
    Arithmetic(Arithmetic, ExprId, ExprId),
    Compare(Comparison, ExprId, ExprId),
    And(ExprId, ExprId),
    Or(ExprId, ExprId),
    Cast(ExprId),
    Assign(ExprId, ExprId),
    /// `a += b` and its like.
    Update(Arithmetic, ExprId, ExprId),

    Block(Option<TargetId>, Vec<Statement>, Option<ExprId>),
    If(ExprId, ExprId, Option<ExprId>),
    /// `let` in a condition.
    Let(PatternId, ExprId),
    Match(ExprId, Vec<Arm>),
    /// `loop`, or with a condition `while`.
    Loop(TargetId, Option<ExprId>, ExprId),
    For(TargetId, PatternId, ExprId, ExprId),
    Break(TargetId, Option<ExprId>),
    Continue(TargetId),
    Return(Option<ExprId>),
    Try(ExprId),

    Format(Format),
    Panic,
    Tick(Amount),
    /// `charge!(amount, call)`
    Charge(ExprId, ExprId),
    /// Runs its operands, and gives a value of which nothing is known, at no cost.
    Forget(Vec<ExprId>),
    /// A macro that is not understood, with the variables that its tokens mention.
    Macro(String, Vec<ExprId>),
    Refused(Refusal),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    Int(i128),
    Bool(bool),
    /// A string or byte string, by its length in bytes.
    Text(usize),
    Char(char),
    /// An integer's `MAX` that depends on the target, or is too large for `Int`.
    Greatest,
    Other,
}

#[derive(Clone, Debug)]
pub enum Callee {
    /// In view, or an entry of the table, with the arguments for its signature's generics.
    Function(FunctionId, Vec<Ty>),
    Outside {
        name: String,
        is_method: bool,
    },
}

pub struct Closure {
    pub parameters: Vec<PatternId>,
    pub body: ExprId,
    pub is_move: bool,
    /// The variables before this one are its surroundings', and the expressions from this one its own.
    pub first_local: LocalId,
    pub first_expr: ExprId,
}

pub enum Statement {
    Let { pattern: PatternId, value: Option<ExprId>, otherwise: Option<ExprId> },
    Expr(ExprId),
}

pub struct Arm {
    pub pattern: PatternId,
    pub guard: Option<ExprId>,
    pub body: ExprId,
}

/// `format!`, `write!`, and the macros that print.
pub struct Format {
    pub name: String,
    /// A mutable borrow of what `write!` writes to.
    pub destination: Option<ExprId>,
    /// A borrow of each value that is shown, once for each time, and whether that is by a bare `{}`.
    pub shown: Vec<(ExprId, bool)>,
    /// Each width or precision that is not a literal.
    pub widths: Vec<ExprId>,
    /// The bytes of the text itself, and of its literal widths.
    pub fixed: usize,
}

pub enum Amount {
    /// A constant, which may be a fraction or a refund, as RaML writes it.
    Constant(String),
    Computed(ExprId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
}

pub use crate::ir::Comparison;

pub struct Pattern {
    pub kind: PatternKind,
    /// The type of what it matches.
    pub ty: Ty,
}

pub enum PatternKind {
    Any,
    /// By value, or by a reference of this kind; `name @ pattern` has an inner pattern.
    Bind(LocalId, Option<Mutability>, Option<PatternId>),
    Deref(PatternId),
    /// A tuple, a struct or a variant.
    Construct(usize, Vec<(usize, PatternId)>),
    /// The integers, or the codes of characters, between two ends, both included.
    Range(Option<i128>, Option<i128>),
    Bool(bool),
    /// The patterns before `..`, that for it, and those after.
    Slice(Vec<PatternId>, Option<PatternId>, Vec<PatternId>),
    Or(Vec<PatternId>),
    /// A test that cannot be followed. Its parts match values of which nothing is known.
    Unseen(Vec<PatternId>),
}

impl Body {
    /// The whole of the body.
    pub fn value(&self) -> ExprId {
        ExprId::new(self.exprs.len() - 1)
    }

    /// The place of which `place` is a part, if it is one.
    pub fn enclosing(&self, place: ExprId) -> Option<ExprId> {
        use ExprKind::{Deref, Element, Field, Unseen, Unsize};
        match self[place].kind {
            Field(base, _) | Deref(base) | Unsize(base) | Element(base, _) | Unseen(base, _) => {
                Some(base)
            }
            _ => None,
        }
    }
}

impl Index<ExprId> for Body {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.at()]
    }
}

impl Index<PatternId> for Body {
    type Output = Pattern;

    fn index(&self, id: PatternId) -> &Pattern {
        &self.patterns[id.at()]
    }
}

impl Index<LocalId> for Body {
    type Output = Local;

    fn index(&self, id: LocalId) -> &Local {
        &self.locals[id.at()]
    }
}
