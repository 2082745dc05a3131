//! Runs a function symbolically, which leaves its [`Graph`].
//!
//! Paths that differ in a number or a constructor are followed apart while they are few, and are
//! then merged in a region. No facts are consulted, so a path may be one that no run can take.

mod arithmetic;
mod cases;
mod groups;
mod heads;
mod layout;
mod merge;
mod patterns;
mod values;

use super::Path;
use super::facts::{Affine, Clause};
use super::graph::{
    Block, BlockId, End, Fact, Graph, Ground, Kind, Origin, Point, PointId, Role, Scalars,
};
use super::survey::Traits;
use crate::base::Span;
use crate::base::budget::{Budget, Exhausted};
use crate::base::graph::Components;
use crate::ir::{self, Constant, FnId, Function, Op, Program, Statement, TypeId, Types, Var};
use groups::Group;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use values::Value;

/// A function that does not recur is put in place of its call if it has no more statements.
const SMALL: usize = 120;

type Unfolded<T> = Result<T, Exhausted>;

/// The values of one function's variables.
type Scope = BTreeMap<Var, Value>;

/// A path that has got this far, and what it holds.
struct Open<T> {
    at: BlockId,
    holds: T,
}

/// What stays the same when a root is unfolded again.
pub struct Source<'p> {
    program: &'p Program,
    root: FnId,
    traits: BTreeMap<FnId, Traits>,
    /// The program's types and the scalars.
    types: Types,
    scalars: Scalars,
    type_groups: Components,
    /// Functions to unfold although they are not numeric, since their results matter.
    pub wanted: BTreeSet<FnId>,
    /// Whether a loop gets a head for each path round it.
    pub has_phases: bool,
}

impl<'p> Source<'p> {
    pub fn new(program: &'p Program, root: FnId, traits: BTreeMap<FnId, Traits>) -> Self {
        let mut types = program.types.clone();
        let scalars = Scalars::among(&mut types);
        let (type_groups, wanted) = (types.recursion(), BTreeSet::new());
        Self { program, root, traits, types, scalars, type_groups, wanted, has_phases: false }
    }
}

struct Unfolder<'u> {
    source: &'u Source<'u>,
    budget: &'u mut Budget,
    graph: Graph,
    /// The block that statements go to.
    at: BlockId,
    /// How many paths run the present statement apart.
    width: usize,
    /// The recursive groups being unfolded, the innermost last.
    groups: Vec<Group>,
    /// The parameters that were found to change, so that the next unfolding need not find out:
    /// the entry of the group, the member and the position.
    changing: BTreeSet<(FnId, FnId, usize)>,
    /// The comparisons that lead into each block, or are decided in it.
    turns: BTreeMap<BlockId, Vec<heads::Turn>>,
}

pub fn unfold(source: &Source<'_>, budget: &mut Budget) -> Unfolded<Graph> {
    let role =
        Role::Head { function: source.root, group: None, body: Graph::START, exits: Vec::new() };
    let graph = Graph {
        types: source.types.clone(),
        scalars: source.scalars,
        variables: Vec::new(),
        meanings: Vec::new(),
        blocks: Vec::new(),
        points: vec![Point { parameters: Vec::new(), first_local: Var(0), role }],
    };
    let (groups, changing, turns) = Default::default();
    let mut unfolder =
        Unfolder { source, budget, graph, at: Graph::START, width: 1, groups, changing, turns };
    unfolder.start_block(None, Graph::ROOT);
    unfolder.root()?;
    Ok(unfolder.graph)
}

impl<'u> Unfolder<'u> {
    fn root(&mut self) -> Unfolded<()> {
        let function = self.source.program.function(self.source.root);
        let mut arguments = Vec::new();
        for (parameter, variable) in function.variables[..function.arity].iter().enumerate() {
            let origin = Origin::Argument(Path { parameter, fields: Vec::new() });
            let var = self.atom(variable.ty, variable.span, origin);
            self.graph.variables[var.at()].name.clone_from(&variable.name);
            self.graph.points[Graph::ROOT.at()].parameters.push(var);
            arguments.push(self.open(var));
        }
        for outcome in self.enter(self.source.root, arguments, function.span)? {
            self.at = outcome.at;
            let result = self.variable_for(&outcome.holds, false);
            self.close(End::Return(result));
        }
        Ok(())
    }

    /// Unfolds a call.
    fn enter(&mut self, id: FnId, arguments: Vec<Value>, span: Span) -> Unfolded<Vec<Open<Value>>> {
        if self.source.program.is_recursive(id) {
            self.enter_recursive(id, arguments, span)
        } else {
            self.body(id, arguments)
        }
    }

    fn body(&mut self, id: FnId, arguments: Vec<Value>) -> Unfolded<Vec<Open<Value>>> {
        let function = self.source.program.function(id);
        self.block(function, &function.body, function.parameters().zip(arguments).collect())
    }

    fn block(
        &mut self,
        function: &'u Function,
        block: &'u ir::Block,
        scope: Scope,
    ) -> Unfolded<Vec<Open<Value>>> {
        let (mut paths, width) = (vec![Open { at: self.at, holds: scope }], self.width);
        let mut last_uses = None;
        for (position, statement) in block.statements.iter().enumerate() {
            if paths.len() > 1 {
                let last_uses = last_uses.get_or_insert_with(|| merge::last_uses(block));
                paths = self.thin_out(paths, &|var| last_uses.get(&var) >= Some(&position))?;
            }
            let copies = cases::copies(statement, &paths);
            for (path, copies) in std::mem::take(&mut paths).into_iter().zip(copies) {
                self.budget.spend(2)?;
                (self.at, self.width) = (path.at, width * copies);
                self.statement(function, statement, path.holds, &mut paths)?;
            }
            self.width = width;
        }
        let result =
            |path: Open<Scope>| Open { at: path.at, holds: path.holds[&block.result].clone() };
        Ok(paths.into_iter().map(result).collect())
    }

    /// Adds the paths that get past `statement` to `paths`.
    fn statement(
        &mut self,
        function: &'u Function,
        statement: &'u Statement,
        mut scope: Scope,
        paths: &mut Vec<Open<Scope>>,
    ) -> Unfolded<()> {
        match statement {
            Statement::Tick { .. } => self.emit(statement.clone()),
            Statement::Charge { amount, site } => {
                let amount = self.variable_for(&scope[amount], false);
                let amount = self.with_potential(amount);
                self.emit(Statement::Charge { amount, site: *site });
            }
            Statement::Unpack { source, fields } => {
                let parts = self.unpack(&scope[source]);
                self.bind(function, fields, &parts, &mut scope);
            }
            Statement::Let { var, op, span } => {
                let mut outcomes = self.op(function, function.type_of(*var), op, *span, &scope)?;
                let Some(last) = outcomes.pop() else { return Ok(()) };
                for outcome in outcomes {
                    self.budget.spend(scope.len() / 4)?;
                    let mut scope = scope.clone();
                    self.bind(function, &[*var], &[outcome.holds], &mut scope);
                    paths.push(Open { at: outcome.at, holds: scope });
                }
                self.at = last.at;
                self.bind(function, &[*var], &[last.holds], &mut scope);
            }
        }
        paths.push(Open { at: self.at, holds: scope });
        Ok(())
    }

    fn bind(&mut self, function: &Function, vars: &[Var], values: &[Value], scope: &mut Scope) {
        for (var, value) in vars.iter().zip(values) {
            self.name(value, &function.variables[var.at()].name);
            scope.insert(*var, value.clone());
        }
    }

    fn op(
        &mut self,
        function: &'u Function,
        ty: TypeId,
        op: &'u Op,
        span: Span,
        scope: &Scope,
    ) -> Unfolded<Vec<Open<Value>>> {
        let values = |vars: &[Var]| vars.iter().map(|var| scope[var].clone()).collect::<Vec<_>>();
        let value = match op {
            Op::Constant(constant) => Value::Leaf(self.constant(constant.clone(), ty, span)),
            Op::Operator(operator, operands) => {
                return Ok(self.operator(*operator, &values(operands), ty, span));
            }
            Op::Primitive(primitive, operands) => {
                self.primitive(*primitive, &values(operands), ty, span)
            }
            Op::Construct(constructor, fields) => {
                self.construct(ty, *constructor, values(fields), span)
            }
            Op::Case(scrutinee, arms) => return self.case(function, *scrutinee, arms, span, scope),
            Op::Call(callee, arguments) if self.unfolds(*callee) => {
                return self.enter(*callee, values(arguments), span);
            }
            Op::Call(callee, arguments) => {
                let arguments = self.variables_for(&values(arguments), true);
                self.opaque(Op::Call(*callee, arguments), ty, span, Origin::Stored(Some(*callee)))
            }
            Op::Extern(id, arguments) => {
                let arguments = self.variables_for(&values(arguments), false);
                self.opaque(Op::Extern(*id, arguments), ty, span, Origin::Computed)
            }
            Op::Foreign(operands) => {
                let operands = self.variables_for(&values(operands), false);
                self.opaque(Op::Foreign(operands), ty, span, Origin::Computed)
            }
            Op::Fail(message) => {
                self.close(End::Fail(message.clone(), span));
                return Ok(Vec::new());
            }
        };
        Ok(self.only(value))
    }

    fn only(&self, value: Value) -> Vec<Open<Value>> {
        vec![Open { at: self.at, holds: value }]
    }

    fn unfolds(&self, callee: FnId) -> bool {
        let Source { program, traits, wanted, .. } = self.source;
        let is_small = traits[&callee].size <= SMALL && !program.is_recursive(callee);
        is_small
            || traits[&callee].is_numeric()
            || wanted.contains(&callee)
            || self.is_in_open_group(callee)
    }

    fn constant(&mut self, constant: Constant, ty: TypeId, span: Span) -> Var {
        let measure = match &constant {
            Constant::Int(value) => Some((*value).into()),
            Constant::Nat(value) => Some((*value).into()),
            Constant::Text(text) => Some(text.len() as i128),
            Constant::Float(_) | Constant::Char(_) => None,
        };
        self.assign(Op::Constant(constant), ty, span, measure.map(Affine::constant))
    }

    fn emit(&mut self, statement: Statement) {
        self.graph.blocks[self.at.at()].statements.push(statement);
    }

    /// Makes a new block the present one.
    fn start_block(&mut self, parent: Option<BlockId>, head: PointId) -> BlockId {
        self.graph.blocks.push(Block {
            parent,
            head,
            resumes: None,
            facts: Vec::new(),
            statements: Vec::new(),
            needs: Vec::new(),
            heads: Vec::new(),
            end: End::Open,
            next_variable: Var(0),
        });
        self.at = BlockId::new(self.graph.blocks.len() - 1);
        self.at
    }

    fn start_child(&mut self, parent: BlockId) -> BlockId {
        self.start_block(Some(parent), self.graph.block(parent).head)
    }

    /// Ends the present block. An end that names later blocks is set once they exist.
    fn close(&mut self, end: End) -> BlockId {
        let block = &mut self.graph.blocks[self.at.at()];
        (block.end, block.next_variable) = (end, Var::new(self.graph.variables.len()));
        self.at
    }

    fn set_end(&mut self, block: BlockId, end: End) {
        self.graph.blocks[block.at()].end = end;
    }

    /// Goes on in a new block.
    fn advance(&mut self) {
        let earlier = self.close(End::Open);
        let later = self.start_child(earlier);
        self.set_end(earlier, End::Next(later));
    }

    fn assume(&mut self, ground: Ground, premises: Vec<Affine>, conclusions: Vec<Affine>) {
        let clause = Rc::new(Clause { premises, conclusions });
        if clause.expressions().all(Affine::is_modest) {
            self.graph.blocks[self.at.at()].facts.push(Fact { clause, ground });
        }
    }

    /// What the last statement would have failed without. It does not hold before that statement.
    fn survive(&mut self, mut conditions: Vec<Affine>) {
        conditions.retain(|condition| condition.as_constant().is_none_or(|value| value < 0));
        if !conditions.is_empty() {
            self.advance();
            self.assume(Ground::Survival, Vec::new(), conditions);
        }
    }

    fn kind(&self, ty: TypeId) -> Option<Kind> {
        Kind::of(ty, &self.graph.types)
    }
}
