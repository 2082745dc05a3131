//! Writes a graph and its plan out as a program.
//!
//! A ghost that several others can give is an unknown `nat`, and is subtracted from each of them.
//! Inference lets what is subtracted draw on what it is subtracted from, and its bound holds for
//! every choice of the unknowns. So it is sound if *some* choice lets no subtraction fail: that of
//! the distances themselves. [`Mode::Run`] makes this choice, so that tests can hold it to account.

mod ghosts;
mod library;
mod lift;
mod writer;

pub use library::Library;

use super::graph::{BlockId, Edge, End, Graph, Kind, Need, PointId, Role};
use super::invariants::Invariants;
use super::plan::{GhostId, Logarithm, Plan, Source};
use crate::ir::{Arm, Block, Constant, FnId, Op, Primitive, Statement, TypeId, Var};
use lift::{Draft, lift};
use std::collections::BTreeMap;
use writer::Writer;

/// What a program is written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mode {
    /// It costs what the original does.
    Cost,
    /// It costs nothing, but where it takes this logarithm of a size, it may charge that and stop.
    Largest(Logarithm),
    /// It does what the original does, and computes its own ghosts.
    Run,
}

/// How a run fails if it gets where the facts say that none can.
const UNREACHABLE: &str = "the facts rule this out";

pub struct Built {
    pub function: FnId,
    /// Whether a test limits the length of a list that is passed on.
    pub has_caps: bool,
}

/// The ghosts in scope, each with how much has been taken out of it.
type Held = BTreeMap<Source, (Var, i128)>;

/// What a function or a region gives: one constructor for each exit.
#[derive(Clone)]
struct Answer {
    ty: TypeId,
    exits: Vec<PointId>,
}

struct Builder<'b, 'p> {
    graph: &'b Graph,
    facts: &'b Invariants,
    plan: &'b Plan,
    mode: Mode,
    library: &'b mut Library<'p>,
    writer: Writer,
    heads: BTreeMap<PointId, (FnId, Answer)>,
    drafts: Vec<Draft<'p>>,
    /// The variables that stand for the copies in needs.
    copies: BTreeMap<Var, Var>,
    /// The root's ghost for each logarithm.
    logarithms: BTreeMap<Logarithm, Var>,
    has_caps: bool,
}

pub fn build(
    graph: &Graph,
    facts: &Invariants,
    plan: &Plan,
    mode: Mode,
    library: &mut Library<'_>,
) -> Built {
    let writer = Writer { variables: graph.variables.clone(), ..library.writer() };
    let mut builder = Builder {
        graph,
        facts,
        plan,
        mode,
        library,
        writer,
        heads: BTreeMap::new(),
        drafts: Vec::new(),
        copies: BTreeMap::new(),
        logarithms: BTreeMap::new(),
        has_caps: false,
    };
    let function = builder.library.reserve();
    let ty = builder.library.original.function(graph.function(Graph::ROOT)).result_type();
    builder.heads.insert(Graph::ROOT, (function, Answer { ty, exits: Vec::new() }));
    builder.head(Graph::ROOT);
    let Builder { drafts, writer, has_caps, .. } = builder;
    lift(drafts, &writer.variables).into_iter().for_each(|(id, lifted)| library.define(id, lifted));
    Built { function, has_caps }
}

impl Builder<'_, '_> {
    fn head(&mut self, head: PointId) {
        let (id, answer) = self.heads[&head].clone();
        let (mut parameters, mut held) = (self.graph.point(head).parameters.clone(), Held::new());
        if head != Graph::ROOT || self.mode != Mode::Run {
            parameters.extend(self.receive(head, Source::Own, &mut held));
        }
        if head == Graph::ROOT && self.mode != Mode::Run {
            for logarithm in self.plan.logarithms() {
                let ghost = self.writer.variable(self.graph.scalars.nat);
                self.logarithms.insert(logarithm, ghost);
                parameters.push(ghost);
            }
        }
        let body = self.nested(self.graph.body(head).expect("it is a head"), held, &answer);
        let like = self.library.original.function(self.graph.function(head));
        self.drafts.push(Draft { id, like, parameters, body });
    }

    /// New variables for the ghosts of `point`.
    fn receive(
        &mut self,
        point: PointId,
        source: impl Fn(GhostId) -> Source,
        held: &mut Held,
    ) -> Vec<Var> {
        let receive = |&ghost| {
            let var = self.writer.variable(self.graph.scalars.nat);
            held.insert(source(ghost), (var, 0));
            var
        };
        self.plan.at[point.at()].iter().map(receive).collect()
    }

    fn nested(&mut self, id: BlockId, mut held: Held, answer: &Answer) -> Block {
        let outer = std::mem::take(&mut self.writer.statements);
        let result = self.block(id, &mut held, answer);
        Block { statements: std::mem::replace(&mut self.writer.statements, outer), result }
    }

    /// Writes a block and all that follows it, and gives the variable for its answer.
    fn block(&mut self, id: BlockId, held: &mut Held, answer: &Answer) -> Var {
        let block = self.graph.block(id);
        if self.facts[id.at()].is_none() {
            return self.writer.fail(UNREACHABLE, answer.ty);
        }
        self.pay(id, held);
        block.statements.iter().for_each(|statement| self.statement(id, statement));
        if id == Graph::START && self.mode == Mode::Run {
            self.measure_root(held);
        }
        block.needs.iter().for_each(|need| self.need(need, held));
        self.advance(id, held);
        match &block.end {
            End::Open => unreachable!("unfolding ends every block"),
            End::Fail(message, span) => {
                self.writer.assign_at(Op::Fail(message.clone()), answer.ty, *span)
            }
            End::Return(result) => *result,
            End::Next(next) => self.block(*next, held, answer),
            End::Branch(scrutinee, branches) => {
                let arms = branches.iter().map(|branch| Arm {
                    constructor: branch.constructor,
                    fields: branch.fields.clone(),
                    body: self.nested(branch.body, held.clone(), answer),
                });
                let arms = arms.collect();
                self.writer.assign(Op::Case(*scrutinee, arms), answer.ty)
            }
            End::Jump(edge) => self.edge(id, edge, held, answer),
            End::Region(body, resumes) if self.shares_ghosts(id) => {
                for &resume in resumes {
                    let onward = (self.library.reserve(), answer.clone());
                    self.heads.insert(self.graph.exit_before(resume), onward);
                }
                self.group(&block.heads, Some(answer));
                let given = self.block(*body, held, answer);
                resumes.iter().for_each(|&resume| self.continuation(resume, held.clone()));
                given
            }
            End::Region(body, resumes) => {
                let inner = self
                    .answer(resumes.iter().map(|&resume| self.graph.exit_before(resume)).collect());
                self.group(&block.heads, Some(&inner));
                let given = self.block(*body, held, &inner);
                self.resume(given, resumes, held, answer)
            }
            End::Call(edge, resumes) => {
                self.group(&block.heads, None);
                let given = self.edge(id, edge, held, answer);
                self.resume(given, resumes, held, answer)
            }
        }
    }

    /// Whether `id` ends in an inner loop that hands a ghost back. That loop goes on to what follows
    /// it by a tail call. If it returned, the product of the ghost with an outer size could pass
    /// through it or pay for it, but not both.
    fn shares_ghosts(&self, id: BlockId) -> bool {
        let block = self.graph.block(id);
        let has_ghosts = |&resume| !self.plan.at[self.graph.exit_before(resume).at()].is_empty();
        block.head != Graph::ROOT
            && !block.heads.is_empty()
            && block.end.resumes().iter().any(has_ghosts)
    }

    /// Writes a block that resumes from an exit as a function, which that exit calls.
    fn continuation(&mut self, block: BlockId, mut held: Held) {
        let resume = self.graph.block(block).resumes.as_ref().expect("it follows an exit");
        let (id, answer) = self.heads[&resume.exit].clone();
        let mut parameters = resume.results.clone();
        parameters.extend(self.receive(resume.exit, |own| Source::Result(block, own), &mut held));
        let body = self.nested(block, held, &answer);
        let like =
            self.library.original.function(self.graph.function(self.graph.block(block).head));
        self.drafts.push(Draft { id, like, parameters, body });
    }

    fn statement(&mut self, block: BlockId, statement: &Statement) {
        if matches!(self.mode, Mode::Largest(_)) && statement.cost_site().is_some() {
            return;
        }
        let mut statement = statement.clone();
        statement.rename(&|var| self.copies.get(&var).copied().unwrap_or(var));
        if let Statement::Let { var, op, .. } = &mut statement {
            match op {
                Op::Call(callee, arguments) => {
                    *callee = self.library.copy(*callee, self.mode);
                    arguments.iter_mut().for_each(|list| *list = self.capped(block, *list));
                }
                Op::Construct(_, fields) if self.graph.kind(*var).is_none() => {
                    fields.iter_mut().for_each(|list| *list = self.capped(block, *list));
                }
                // Ghosts stand in for the numbers, which inference need not follow a second time.
                Op::Operator(..) | Op::Constant(Constant::Text(_)) if self.mode != Mode::Run => {
                    *op = Op::Primitive(Primitive::Unknown, Vec::new());
                }
                _ => {}
            }
        }
        self.writer.statements.push(statement);
    }

    fn need(&mut self, need: &Need, held: &mut Held) {
        let size = self.exactly(&self.plan.needs[&need.copy], held);
        let copy = match self.graph.kind(need.copy) {
            Some(Kind::Sequence) if self.mode == Mode::Run => need.original,
            Some(Kind::Sequence) => {
                self.writer.assign(Op::Construct(0, vec![size]), self.graph.type_of(need.copy))
            }
            _ => size,
        };
        self.copies.insert(need.copy, copy);
    }

    fn answer(&mut self, exits: Vec<PointId>) -> Answer {
        let fields = |exit: &PointId| {
            let own = self.graph.point(*exit).parameters.iter().map(|&own| self.graph.type_of(own));
            own.chain(self.plan.at[exit.at()].iter().map(|_| self.graph.scalars.nat)).collect()
        };
        let mut choices: Vec<Vec<TypeId>> = exits.iter().map(fields).collect();
        choices.resize(exits.len().max(1), Vec::new());
        Answer { ty: self.library.choice(choices), exits }
    }

    /// Writes the functions for a group's heads. Those of a loop share one answer.
    fn group(&mut self, heads: &[PointId], shared: Option<&Answer>) {
        for &head in heads {
            let answer =
                shared.cloned().unwrap_or_else(|| self.answer(self.graph.exits(head).to_vec()));
            self.heads.insert(head, (self.library.reserve(), answer));
        }
        heads.iter().for_each(|&head| self.head(head));
    }

    fn edge(&mut self, from: BlockId, edge: &Edge, held: &mut Held, answer: &Answer) -> Var {
        let mut arguments = edge.arguments.clone();
        let is_call = matches!(self.graph.point(edge.target).role, Role::Head { .. });
        // What a group passes round has been capped when it came in.
        if is_call && self.graph.recursion(from).is_none() {
            arguments.iter_mut().for_each(|list| *list = self.capped(from, *list));
        }
        for &ghost in &self.plan.at[edge.target.at()] {
            arguments.push(self.pass(from, ghost, held));
        }
        let (op, ty) = match answer.exits.iter().position(|&exit| exit == edge.target) {
            Some(constructor) => (Op::Construct(constructor, arguments), answer.ty),
            None => {
                let (callee, answer) = &self.heads[&edge.target];
                (Op::Call(*callee, arguments), answer.ty)
            }
        };
        self.writer.assign_at(op, ty, edge.span)
    }

    /// Goes on with the block for the exit that `given` tells.
    fn resume(&mut self, given: Var, resumes: &[BlockId], held: &Held, answer: &Answer) -> Var {
        let mut arms = Vec::new();
        for (constructor, &id) in resumes.iter().enumerate() {
            let resume = self.graph.block(id).resumes.as_ref().expect("it follows an exit");
            let (mut fields, mut held) = (resume.results.clone(), held.clone());
            fields.extend(self.receive(resume.exit, |ghost| Source::Result(id, ghost), &mut held));
            if resumes.len() == 1 {
                self.writer.statements.push(Statement::Unpack { source: given, fields });
                return self.block(id, &mut held, answer);
            }
            arms.push(Arm {
                constructor: Some(constructor),
                fields,
                body: self.nested(id, held, answer),
            });
        }
        if arms.is_empty() {
            return self.writer.fail(UNREACHABLE, answer.ty);
        }
        self.writer.assign(Op::Case(given, arms), answer.ty)
    }
}
