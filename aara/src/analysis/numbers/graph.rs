//! One function with everything that it calls, unfolded into a tree of blocks.
//!
//! Tuples, records, options and closures are taken apart, so a variable holds a number, a list, a
//! sequence or something opaque. All blocks share one numbering of variables, in the order of their
//! definition, and a recursive function sees the variables of the place that calls it. What it does
//! not change is thus no parameter, and what is known about that stays true.
//!
//! A variable that is not a linear function of earlier ones is an *atom*.

use super::Path;
use super::facts::{Affine, Clause};
use crate::base::{Span, id};
use crate::ir::{Constructor, DataId, FnId, Shape, Statement, TypeId, Types, Var, Variable};
use std::rc::Rc;

id!(BlockId);
id!(PointId);

pub struct Graph {
    pub types: Types,
    pub scalars: Scalars,
    pub variables: Vec<Variable>,
    pub meanings: Vec<Meaning>,
    pub blocks: Vec<Block>,
    pub points: Vec<Point>,
}

#[derive(Clone, Copy)]
pub struct Scalars {
    pub int: TypeId,
    pub nat: TypeId,
    pub boolean: TypeId,
}

#[derive(Clone, Debug)]
pub struct Meaning {
    /// Its value or length, if it has one.
    pub measure: Option<Affine>,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub enum Origin {
    /// It is no atom, or only facts say what it is.
    Computed,
    /// A part of the root's arguments.
    Argument(Path),
    /// A part of some data, or the result of a call that is not unfolded.
    Stored(Option<FnId>),
    Parameter(PointId),
    /// What a recursive call or a region gave, when it resumed at this block.
    Result(BlockId),
    Product(Affine, Affine),
    /// Of this, by a number that is not a constant.
    Quotient(Affine),
}

/// What a type's measure is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Int,
    Nat,
    List,
    /// An array or a string.
    Sequence,
}

pub struct Block {
    /// The block before it, unless it is the first of its function.
    pub parent: Option<BlockId>,
    /// The function that it is part of.
    pub head: PointId,
    /// The way by which it is entered, if it follows a region or a call.
    pub resumes: Option<Resume>,
    pub facts: Vec<Fact>,
    pub statements: Vec<Statement>,
    /// Met after the statements.
    pub needs: Vec<Need>,
    /// The recursive functions that `end` enters.
    pub heads: Vec<PointId>,
    pub end: End,
    /// The variables from this one on are defined after it.
    pub next_variable: Var,
}

/// Holds throughout its block, or from the definition of the atom that it describes.
pub struct Fact {
    pub clause: Rc<Clause>,
    pub ground: Ground,
}

#[derive(Clone, Copy, Debug)]
pub enum Ground {
    /// The outcome of a comparison.
    Test,
    /// The success of an operation that can fail.
    Survival,
    /// The outcome of a match on a list.
    Match,
    Definition(Var),
}

/// `copy` is `original`, with potential. If it is a `nat`, negative values become zero.
pub struct Need {
    pub original: Var,
    pub copy: Var,
}

pub enum End {
    /// Still being built.
    Open,
    Fail(String, Span),
    /// The root's result.
    Return(Var),
    Next(BlockId),
    Branch(Var, Vec<Branch>),
    /// To an exit, or a tail call of a head.
    Jump(Edge),
    /// Runs the first block, and goes on with the one of the others for the exit that it takes.
    Region(BlockId, Vec<BlockId>),
    /// Calls a head, and goes on in the same way.
    Call(Edge, Vec<BlockId>),
}

pub struct Branch {
    pub constructor: Option<usize>,
    pub fields: Vec<Var>,
    pub body: BlockId,
}

#[derive(Clone)]
pub struct Edge {
    pub target: PointId,
    pub arguments: Vec<Var>,
    pub span: Span,
}

#[derive(Clone)]
pub struct Resume {
    pub exit: PointId,
    /// One for each of the exit's parameters.
    pub results: Vec<Var>,
}

/// A place where paths meet.
pub struct Point {
    pub parameters: Vec<Var>,
    /// The variables before this one are defined outside, and do not change here.
    pub first_local: Var,
    pub role: Role,
}

pub enum Role {
    /// The start of a function. The heads of a loop have no exits of their own: they leave the
    /// region around it. `group` is the same for those that call each other.
    Head { function: FnId, group: Option<BlockId>, body: BlockId, exits: Vec<PointId> },
    /// An end of this head, or else of a region.
    Exit(Option<PointId>),
}

impl Graph {
    pub const ROOT: PointId = PointId(0);
    pub const START: BlockId = BlockId(0);

    pub fn block(&self, id: BlockId) -> &Block {
        &self.blocks[id.at()]
    }

    pub fn block_ids(&self) -> impl Iterator<Item = BlockId> + use<> {
        (0..self.blocks.len()).map(BlockId::new)
    }

    pub fn point(&self, id: PointId) -> &Point {
        &self.points[id.at()]
    }

    pub fn type_of(&self, var: Var) -> TypeId {
        self.variables[var.at()].ty
    }

    pub fn measure(&self, var: Var) -> Option<&Affine> {
        self.meanings[var.at()].measure.as_ref()
    }

    pub fn origin(&self, var: Var) -> &Origin {
        &self.meanings[var.at()].origin
    }

    pub fn kind(&self, var: Var) -> Option<Kind> {
        Kind::of(self.type_of(var), &self.types)
    }

    pub fn is_atom(&self, var: Var) -> bool {
        self.measure(var).and_then(Affine::as_shifted_atom) == Some(var)
    }

    /// Whether inference itself can put potential on this atom.
    pub fn is_carrier(&self, atom: Var) -> bool {
        match self.kind(atom) {
            Some(Kind::List) => true,
            Some(Kind::Nat | Kind::Sequence) => {
                matches!(self.origin(atom), Origin::Argument(_) | Origin::Stored(_))
            }
            Some(Kind::Int) | None => false,
        }
    }

    /// The first variable that is no part of the root's arguments.
    pub fn after_arguments(&self) -> Var {
        let is_argument = |meaning: &&Meaning| matches!(meaning.origin, Origin::Argument(_));
        Var::new(self.meanings.iter().take_while(is_argument).count())
    }

    /// Every edge, with the block that it ends.
    pub fn edges(&self) -> impl Iterator<Item = (BlockId, &Edge)> {
        self.block_ids().filter_map(|block| Some((block, self.block(block).end.edge()?)))
    }

    /// The first block of a head.
    pub fn body(&self, head: PointId) -> Option<BlockId> {
        if let Role::Head { body, .. } = self.point(head).role { Some(body) } else { None }
    }

    /// The function that a head is a copy of.
    pub fn function(&self, head: PointId) -> FnId {
        match self.point(head).role {
            Role::Head { function, .. } => function,
            Role::Exit(_) => unreachable!("only a head starts a function"),
        }
    }

    pub fn exits(&self, head: PointId) -> &[PointId] {
        if let Role::Head { exits, .. } = &self.point(head).role { exits } else { &[] }
    }

    /// The exit from which a block resumes.
    pub fn exit_before(&self, block: BlockId) -> PointId {
        self.block(block).resumes.as_ref().expect("it follows a region or a call").exit
    }

    /// The most that the types of its atoms let an expression be.
    pub fn largest_value(&self, expression: &Affine) -> i128 {
        let term = |&(atom, factor): &(Var, i128)| {
            let (least, most) = match self.kind(atom) {
                Some(Kind::Int) => (i64::MIN.into(), i64::MAX.into()),
                Some(Kind::Nat) => (0, u64::MAX.into()),
                _ => (0, i128::from(i64::MAX)),
            };
            factor.saturating_mul(if factor > 0 { most } else { least })
        };
        expression.terms().iter().map(term).fold(expression.constant, i128::saturating_add)
    }

    /// `block`, and the blocks before it in its function, the latest first.
    pub fn path(&self, block: BlockId) -> impl Iterator<Item = BlockId> + '_ {
        std::iter::successors(Some(block), |&later| self.block(later).parent)
    }

    /// What the heads that call each other have in common.
    pub fn group(&self, point: PointId) -> Option<BlockId> {
        if let Role::Head { group, .. } = self.point(point).role { group } else { None }
    }

    /// The edge at the end of `block`, if it leads back into the group of its own function.
    pub fn recursion(&self, block: BlockId) -> Option<&Edge> {
        let block = self.block(block);
        let own = self.group(block.head)?;
        block.end.edge().filter(|edge| self.group(edge.target) == Some(own))
    }

    /// Whether some recursion compares a number that it passes round.
    pub fn tests_a_counter(&self) -> bool {
        let is_counter = |atom: Var| {
            matches!(self.origin(atom), Origin::Parameter(_)) && self.kind(atom) != Some(Kind::List)
        };
        let facts = self.blocks.iter().flat_map(|block| &block.facts);
        let tests = facts.filter(|fact| matches!(fact.ground, Ground::Test | Ground::Survival));
        tests.flat_map(Fact::atoms).any(is_counter)
    }

    /// The values of those among `parameters` that are atoms, when they are given `arguments`.
    pub fn binding(&self, parameters: &[Var], arguments: &[Var]) -> Vec<(Var, Affine)> {
        let pairs = parameters.iter().zip(arguments).filter(|(own, _)| self.is_atom(**own));
        pairs.filter_map(|(&own, &given)| Some((own, self.measure(given)?.clone()))).collect()
    }

    pub fn passed(&self, edge: &Edge) -> Vec<(Var, Affine)> {
        self.binding(&self.point(edge.target).parameters, &edge.arguments)
    }

    /// Puts what is said at an exit in terms of the variables of a block that resumes from it.
    pub fn returned(&self, block: BlockId) -> Vec<(Var, Affine)> {
        let block = self.block(block);
        let Some(resume) = &block.resumes else { return Vec::new() };
        let mut values = self.binding(&self.point(resume.exit).parameters, &resume.results);
        if let Some(End::Call(edge, _)) = block.parent.map(|parent| &self.block(parent).end) {
            values.extend(self.passed(edge));
        }
        values
    }
}

impl Scalars {
    /// Adds those that a program does not mention.
    pub fn among(types: &mut Types) -> Self {
        let mut find = |shape: Shape, name: &str, constructors: &[(&str, usize)]| {
            types.ids().find(|&ty| types[ty].shape == shape).unwrap_or_else(|| {
                let ty = types.add(shape, name.to_owned());
                let constructor = |&(name, fields): &(&str, usize)| Constructor {
                    name: name.to_owned(),
                    fields: vec![ty; fields],
                };
                types[ty].constructors = constructors.iter().map(constructor).collect();
                ty
            })
        };
        Self {
            int: find(Shape::Int, "int", &[]),
            nat: find(Shape::Data(DataId::NAT, Vec::new()), "nat", &[("0", 0), ("+", 1)]),
            boolean: find(
                Shape::Data(DataId::BOOL, Vec::new()),
                "bool",
                &[("false", 0), ("true", 0)],
            ),
        }
    }
}

impl Fact {
    pub fn atoms(&self) -> impl Iterator<Item = Var> + '_ {
        self.clause.expressions().flat_map(Affine::atoms)
    }
}

impl End {
    pub fn edge(&self) -> Option<&Edge> {
        if let Self::Jump(edge) | Self::Call(edge, _) = self { Some(edge) } else { None }
    }

    pub fn resumes(&self) -> &[BlockId] {
        if let Self::Region(_, resumes) | Self::Call(_, resumes) = self { resumes } else { &[] }
    }

    /// The blocks of the same function that it leads to.
    pub fn successors(&self) -> Vec<BlockId> {
        match self {
            Self::Open | Self::Fail(..) | Self::Return(_) | Self::Jump(_) => Vec::new(),
            Self::Next(next) => vec![*next],
            Self::Branch(_, branches) => branches.iter().map(|branch| branch.body).collect(),
            Self::Region(body, resumes) => [&[*body], &resumes[..]].concat(),
            Self::Call(_, resumes) => resumes.clone(),
        }
    }
}

impl Kind {
    pub fn of(ty: TypeId, types: &Types) -> Option<Self> {
        match types[ty].shape {
            Shape::Int => Some(Self::Int),
            Shape::Data(DataId::NAT, _) => Some(Self::Nat),
            Shape::Data(DataId::LIST, _) => Some(Self::List),
            Shape::Text | Shape::Array(_) => Some(Self::Sequence),
            _ => None,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Int | Self::Nat)
    }
}
