//! The syntax tree. The paper's spelling and OCaml's both parse to it.

use super::formula::Formula;
use crate::base::Span;
use crate::ir::Metric;
use std::collections::BTreeSet;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// Among [`File::mentions`] if an `extern` has sizes.
pub const ADAPTERS: &str = "extern sizes";

#[derive(Clone, Debug, Default)]
pub struct File {
    /// The `#![...]` attributes.
    pub settings: Settings,
    /// The name in `#![export(name)]`.
    pub export: Option<Name>,
    pub items: Vec<Item>,
    /// Every name written, less any `Stdlib.`: tells which parts of the prelude may be needed.
    pub mentions: BTreeSet<String>,
}

#[derive(Clone, Debug)]
pub enum Item {
    Functions(Functions),
    Types(Vec<TypeDeclaration>),
    Extern(Box<Extern>),
    Machine(Box<Machine>),
    Open(Name),
    Include(Name),
    Import(Name),
    /// An `include` or `import` that failed. Any unknown name after it may have been there.
    Missing,
    /// A module, kept so that uses of its members raise no more errors.
    RefusedModule(Name),
    /// A top-level expression, or `let _ = ...`.
    Main(Expr),
    /// An item that did not parse, kept so that uses of what it declares raise no more errors.
    Broken {
        functions: Vec<Outline>,
        types: Vec<Name>,
        constructors: Vec<Name>,
    },
}

crate::base::id!(
    /// A file, however often it is included.
    UnitId
);

/// An item of a whole program, by where it came from.
pub enum Piece {
    /// Reported on and emitted.
    Own(Item),
    /// From an included file: compiled only as far as it is used.
    Library(Item),
    /// A machine. Its helpers see nothing of the program, and the program nothing of them.
    Sealed {
        helpers: Vec<Item>,
        machine: Functions,
        own: bool,
    },
    /// A file, with its pieces the first time.
    Included(UnitId, Vec<Piece>),
    Imported(Box<Import>),
}

pub struct Import {
    /// As the file that has the `import` writes it.
    pub path: Name,
    pub route: Route,
    pub is_all_public: bool,
    pub is_same_crate: bool,
    pub unit: UnitId,
    /// Empty after the first time.
    pub pieces: Vec<Piece>,
}

/// How the program reaches an imported block.
#[derive(Clone, Debug)]
pub struct Route {
    /// One of its own imports.
    pub path: Name,
    /// The position of the next block among that one's imports, and so on.
    pub via: Vec<usize>,
}

/// As much of a function as its callers need.
#[derive(Clone, Debug)]
pub struct Outline {
    pub header: Header,
    pub name: Name,
    /// How many arguments Rust passes it.
    pub arity: usize,
}

/// What precedes a top-level declaration.
#[derive(Clone, Debug, Default)]
pub struct Header {
    pub docs: Vec<String>,
    /// As Rust spells it: `pub`, `pub(crate)`.
    pub visibility: Option<Name>,
    pub settings: Settings,
    pub derives: Vec<Name>,
    /// Rust's own attributes on a type, each without its `#[` and `]`.
    pub attributes: Vec<Name>,
    /// Where `#[source_order]` asks that stored data number the constructors as they are written.
    pub source_order: Option<Span>,
}

/// Analysis attributes. A flag holds the place where it was written.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub metric: Option<Metric>,
    pub degree: Option<usize>,
    pub univariate: bool,
    pub inhpoly: Option<Span>,
    pub unbounded: Option<Span>,
    pub bound: Option<Formula>,
}

impl Settings {
    /// These settings, with `defaults` filling the gaps.
    pub fn or(&self, defaults: &Self) -> Self {
        Self {
            metric: self.metric.or(defaults.metric),
            degree: self.degree.or(defaults.degree),
            univariate: self.univariate || defaults.univariate,
            inhpoly: self.inhpoly.or(defaults.inhpoly),
            unbounded: self.unbounded.or(defaults.unbounded),
            bound: self.bound.clone(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Functions {
    pub recursive: bool,
    pub bindings: Vec<Binding>,
}

/// A function, or at the top level a constant.
#[derive(Clone, Debug)]
pub struct Binding {
    pub header: Header,
    pub name: Name,
    pub parameters: Vec<Pattern>,
    pub body: Expr,
    /// The type of the whole function, as in `let rec f : t = fun x -> ...`.
    pub signature: Option<Type>,
}

impl Binding {
    pub fn new(name: Name, parameters: Vec<Pattern>, body: Expr) -> Self {
        Self { header: Header::default(), name, parameters, body, signature: None }
    }

    pub fn outline(&self) -> Outline {
        let is_passed = |pattern: &&Pattern| !matches!(&pattern.kind, PatternKind::Tuple(parts) if parts.is_empty());
        Outline {
            header: self.header.clone(),
            name: self.name.clone(),
            arity: self.parameters.iter().filter(is_passed).count(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Extern {
    pub visibility: Option<Name>,
    pub name: Name,
    /// If there are none, `ty` is the whole function's type; otherwise it is the result's.
    pub parameters: Vec<ExternParameter>,
    pub ty: Type,
    pub path: Name,
    pub cost: Formula,
    pub cost_text: String,
    /// The most that its result can measure.
    pub size: Option<Formula>,
}

#[derive(Clone, Debug)]
pub struct ExternParameter {
    pub name: Name,
    pub ty: Type,
    pub is_borrowed: bool,
}

#[derive(Clone, Debug)]
pub struct TypeDeclaration {
    pub header: Header,
    /// For the record in `C of { ... }` of the type `t`, this is `t.C`, which no program can write.
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: TypeBody,
}

impl TypeDeclaration {
    pub fn is_inline(&self) -> bool {
        self.name.text.starts_with(char::is_lowercase) && self.name.text.contains('.')
    }

    /// Its name, as one word if it is inline.
    pub fn spelling(&self) -> String {
        if self.is_inline() { self.name.text.replace('.', "_") } else { self.name.text.clone() }
    }
}

#[derive(Clone, Debug)]
pub enum TypeBody {
    Alias(Type),
    Variant(Vec<Member>),
    Record(Vec<Member>),
    /// A Rust type, by its path.
    Extern(Name),
}

/// A constructor with its fields' types, or a record's field with its one type.
#[derive(Clone, Debug)]
pub struct Member {
    pub docs: Vec<String>,
    /// As in [`Header::attributes`].
    pub attributes: Vec<Name>,
    pub name: Name,
    pub types: Vec<Type>,
}

#[derive(Clone, Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Inferred,
    Variable(String),
    Named(Name, Vec<Type>),
    Tuple(Vec<Type>),
    Sum(Box<[Type; 2]>),
    Arrow(Box<[Type; 2]>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    /// An `int` or a `nat`, as its context decides.
    Whole(i128),
    /// Kept as written, because a `tick` reads it exactly.
    Decimal(String),
    Char(char),
    Text(String),
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Name(String),
    Literal(Literal),
    /// Operators too: `a + b` applies the name `+`.
    Apply(Box<Expr>, Vec<Expr>),
    Constructor(Name, Option<Box<Expr>>),
    Tuple(Vec<Expr>),
    /// The values of `let p = a and q = b`: a tuple that the program does not build.
    Together(Vec<Expr>),
    List(Vec<Expr>),
    Record {
        base: Option<Box<Expr>>,
        fields: Vec<(Name, Expr)>,
    },
    Field(Box<Expr>, Name),
    Lambda(Vec<Pattern>, Box<Expr>),
    /// Also `a; b`, as `let _ = a in b`.
    Let(Pattern, Box<[Expr; 2]>),
    LetFunctions(Functions, Box<Expr>),
    Share {
        shared: Name,
        copies: Vec<Name>,
        body: Box<Expr>,
    },
    /// Also `if`.
    Match {
        keyword: Span,
        scrutinee: Box<Expr>,
        arms: Vec<Arm>,
        coverage: Coverage,
    },
    Annotated(Box<Expr>, Type),
    /// `M.(e)`, or `let open M in e`.
    Open(Name, Box<Expr>),
}

impl Expr {
    pub fn unit(span: Span) -> Self {
        Self { kind: ExprKind::Tuple(Vec::new()), span }
    }

    /// `self; next`
    pub fn then(self, next: Self) -> Self {
        let ignored = Pattern { kind: PatternKind::Any, span: self.span };
        Self { span: self.span.to(next.span), kind: ExprKind::Let(ignored, Box::new([self, next])) }
    }
}

/// What a missing case is: an error in `case`, a warning in `match`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    Required,
    Advised,
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Any,
    /// `p as x`; a plain `x` is `_ as x`.
    Bind(Name, Box<Pattern>),
    Literal(Literal),
    /// `'a' .. 'z'`
    Range(char, char),
    /// `p + k` on a `nat`.
    Plus(Box<Pattern>, i128),
    Constructor(Name, Option<Box<Pattern>>),
    Tuple(Vec<Pattern>),
    Record(Vec<(Name, Pattern)>),
    Or(Box<[Pattern; 2]>),
    Annotated(Box<Pattern>, Type),
}

impl Pattern {
    pub fn variable(name: Name) -> Self {
        let span = name.span;
        Self {
            kind: PatternKind::Bind(name, Box::new(Self { kind: PatternKind::Any, span })),
            span,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Machine {
    pub header: Header,
    pub name: Name,
    pub start: Name,
    pub halt: Name,
    pub time: Formula,
    pub transitions: Vec<Transition>,
}

#[derive(Clone, Debug)]
pub struct Transition {
    pub from: Name,
    pub read: (Symbol, Span),
    pub to: Name,
    pub write: (Symbol, Span),
    pub direction: (Direction, Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Zero,
    One,
    Blank,
    Mark,
}

impl Symbol {
    pub const ALL: [Self; 4] = [Self::Zero, Self::One, Self::Blank, Self::Mark];

    pub fn name(self) -> &'static str {
        ["0", "1", "blank", "mark"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Left,
    Right,
}
