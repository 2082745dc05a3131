//! The typed program: names resolved, patterns compiled, every function lifted to the top.

use super::store::{Head, Store, Type};
use crate::base::{Rational, Span, id};
use crate::front::raml::syntax::ast::{Header, Literal, Name, Route};
use crate::ir::{Comparison, DataId, DefId, ExternId, Label, Operator, Primitive};

id!(GroupId);
id!(LocalId);
id!(MatchId);

pub struct Typed {
    pub store: Store,
    pub data: Vec<Data>,
    pub aliases: Vec<Alias>,
    pub definitions: Vec<Definition>,
    pub groups: Vec<Group>,
    pub locals: Vec<Local>,
    pub externs: Vec<Extern>,
    /// For each match, its decision tree, and the patterns that it was made from.
    pub decisions: Vec<Decision>,
    pub patterns: Vec<Vec<Pattern>>,
    /// The program's own top-level functions and constants, in order.
    pub entries: Vec<Entry>,
    /// The program's own types that did not check.
    pub broken_types: Vec<Name>,
    pub main: Option<DefId>,
    pub call: Option<DefId>,
}

pub struct Entry {
    pub name: Name,
    pub header: Header,
    /// How many arguments Rust passes it.
    pub arity: usize,
    pub definition: Result<DefId, Broken>,
}

/// Why a definition is missing.
#[derive(Clone, Debug)]
pub enum Broken {
    /// It has an error of its own.
    Itself,
    /// It uses this name, whose error has been reported.
    Uses(String),
}

pub struct Data {
    pub name: String,
    pub span: Option<Span>,
    pub header: Header,
    /// Whether the program declares it itself, and not in a file it includes.
    pub own: bool,
    /// `None` if it is built in.
    pub home: Option<Home>,
    pub kind: DataKind,
    /// Whether it is the record in `C of { ... }`.
    pub is_inline: bool,
    /// Variables, with the region last if the type holds functions.
    pub parameters: Vec<Type>,
    pub holds_functions: bool,
    /// Those without fields come first, which is the order of comparison.
    /// A record has one.
    pub constructors: Vec<Constructor>,
}

#[derive(Clone, Debug)]
pub enum DataKind {
    Variant,
    Record,
    /// A Rust type, by its path.
    Opaque(Name),
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: String,
    /// Where it is named, unless it is built in.
    pub span: Option<Span>,
    pub docs: Vec<String>,
    /// For Rust.
    pub attributes: Vec<Name>,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug)]
pub struct Field {
    /// Empty outside a record.
    pub name: String,
    pub span: Option<Span>,
    pub docs: Vec<String>,
    pub attributes: Vec<Name>,
    pub ty: Type,
}

#[derive(Clone, Debug)]
pub struct Alias {
    pub name: Name,
    pub header: Header,
    pub own: bool,
    /// Variables, and then a region.
    pub parameters: Vec<Type>,
    pub body: Type,
}

/// Functions that are generalised, and so specialised, together.
pub struct Group {
    pub variables: Vec<Type>,
    pub parent: Option<GroupId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nesting {
    TopLevel,
    Local,
    Lambda,
}

pub struct Definition {
    pub name: Name,
    pub nesting: Nesting,
    /// From the name to the end of the body.
    pub extent: Span,
    pub group: GroupId,
    pub parameters: Vec<Parameter>,
    pub result: Type,
    pub body: Expr,
    /// The enclosing functions' variables that it needs, itself or through what it calls.
    pub captures: Vec<LocalId>,
    /// Whether it only serves an `extern` with sizes. Then its own work is free, and its ticks are
    /// that `extern`'s cost.
    pub is_adapter: bool,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub local: LocalId,
    pub label: Label,
}

pub struct Local {
    pub name: Name,
    pub ty: Type,
    pub owner: Option<DefId>,
}

pub struct Extern {
    pub name: Name,
    pub path: Name,
    pub parameters: Vec<Type>,
    /// For each parameter, whether Rust's function takes a reference.
    pub borrowed: Vec<bool>,
    pub result: Type,
    pub cost: ExternCost,
    pub home: Home,
}

/// Displays the whole cost.
pub struct ExternCost {
    /// The part that no size changes. An adapter ticks the rest.
    pub constant: Rational,
    pub written: String,
}

impl std::fmt::Display for ExternCost {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.written)
    }
}

/// The block that declares a type or an `extern`, itself or in a file that it includes.
#[derive(Clone, Debug)]
pub struct Home {
    /// `None` for the program itself.
    pub route: Option<Route>,
    /// Its number among that block's types, or its `extern`s. Importers find the same.
    pub serial: usize,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Local(LocalId),
    Literal(Literal),
    /// A known function with all its arguments. A recursive call has no `instance` of its own.
    Call {
        callee: DefId,
        instance: Option<Vec<Type>>,
        arguments: Vec<Expr>,
    },
    Extern(ExternId, Vec<Expr>),
    /// Its span, like a primitive's, is the operator's own: a failure is reported there.
    Operator(Operator, Vec<Expr>),
    Primitive(Primitive, Vec<Expr>),
    /// `==` or `!=`: by identity on arrays and references, and otherwise as `=` or `<>`.
    Identity(Comparison, Vec<Expr>),
    /// A function value and one argument.
    Apply(Box<[Expr; 2]>),
    Lambda(DefId),
    /// A constructor of the expression's type, by position; a tuple has one.
    Construct(usize, Vec<Expr>),
    /// The values of `let p = a and q = b`: a tuple that takes no cell.
    Together(Vec<Expr>),
    /// `values[i]` is field `positions[i]`; the others come from `base`.
    Record {
        base: Option<Box<Expr>>,
        positions: Vec<usize>,
        values: Vec<Expr>,
    },
    Field(Box<Expr>, usize),
    List(Vec<Expr>),
    Let(Option<LocalId>, Box<[Expr; 2]>),
    /// The scope of this many local functions.
    LetFunctions(usize, Box<Expr>),
    Match {
        id: MatchId,
        scrutinee: Box<Expr>,
        arms: Vec<Arm>,
    },
    Tick(Rational),
    /// `tick` of an `int` or a `nat` that is not a constant.
    Charge(Box<Expr>),
    Fail(String),
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Any,
    Bind(LocalId, Box<Pattern>),
    Literal(Literal),
    Range(char, char),
    Plus(Box<Pattern>, i128),
    /// Tuples and records too, as their type's only constructor.
    Constructor(usize, Vec<Pattern>),
    Or(Box<[Pattern; 2]>),
}

/// A part of the value being matched; 0 is the whole.
pub type Slot = usize;

/// A match as flat tests, each made at most once.
#[derive(Clone, Debug)]
pub enum Decision {
    /// `otherwise` is where a false guard leads.
    Take {
        arm: usize,
        bindings: Vec<(LocalId, Slot)>,
        otherwise: Option<Box<Decision>>,
    },
    Switch {
        slot: Slot,
        cases: Vec<Case>,
        default: Option<Box<Decision>>,
    },
    /// If `slot` compares so with the literal, the first; else the second.
    Test {
        slot: Slot,
        comparison: Comparison,
        literal: Literal,
        outcomes: Box<[Decision; 2]>,
    },
    Missing,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub constructor: usize,
    /// The slot of its first field; the others follow.
    pub fields: Slot,
    pub next: Decision,
}

impl Expr {
    /// Calls `visit` on this expression and on all inside it, short of the bodies of functions.
    pub fn walk<'e>(&'e self, visit: &mut dyn FnMut(&'e Self)) {
        use ExprKind::*;
        visit(self);
        let (first, rest): (Option<&Self>, &[Self]) = match &self.kind {
            Local(_) | Literal(_) | Lambda(_) | Tick(_) | Fail(_) => (None, &[]),
            Call { arguments: all, .. }
            | Extern(_, all)
            | Operator(_, all)
            | Primitive(_, all)
            | Identity(_, all)
            | Together(all)
            | Construct(_, all)
            | List(all) => (None, all),
            Apply(both) | Let(_, both) => (None, &both[..]),
            Record { base, values, .. } => (base.as_deref(), values),
            Field(inner, _) | Charge(inner) | LetFunctions(_, inner) => (Some(inner), &[]),
            Match { scrutinee, arms, .. } => {
                for arm in arms {
                    arm.guard.iter().chain([&arm.body]).for_each(|part| part.walk(visit));
                }
                (Some(scrutinee), &[])
            }
        };
        first.into_iter().chain(rest).for_each(|part| part.walk(visit));
    }
}

impl Typed {
    pub fn definition(&self, id: DefId) -> &Definition {
        &self.definitions[id.at()]
    }

    pub fn data(&self, id: DataId) -> &Data {
        &self.data[id.at()]
    }

    /// Whether a value of type `ty` can be or hold a function.
    pub fn holds_functions(&self, ty: Type) -> bool {
        let itself = match self.store.head(ty) {
            Some(Head::Data(id)) => self.data(id).holds_functions,
            head => head == Some(Head::Arrow),
        };
        itself || self.store.arguments(ty).iter().any(|&part| self.holds_functions(part))
    }

    /// Whether no pattern of a match can name the whole value.
    pub fn takes_apart(&self, id: MatchId) -> bool {
        let mut patterns = self.patterns[id.at()].iter();
        patterns
            .all(|pattern| matches!(pattern.kind, PatternKind::Constructor(..) | PatternKind::Any))
    }

    pub fn parameter_types(&self, id: DefId) -> Vec<Type> {
        self.definition(id).parameters.iter().map(|p| self.locals[p.local.at()].ty).collect()
    }
}

impl Data {
    /// How many type arguments a user writes.
    pub fn arity(&self) -> usize {
        self.parameters.len() - usize::from(self.holds_functions)
    }
}
