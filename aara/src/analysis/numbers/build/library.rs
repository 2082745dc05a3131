//! The types and functions of a ghosted program.

use super::Mode;
use super::writer::Writer;
use crate::analysis::numbers::graph::{Graph, Kind, Scalars};
use crate::base::Span;
use crate::ir::{
    Block, Constant, Constructor, FnId, Function, Op, Operator, Program, Role, Shape, Statement,
    TypeId, Types, Var,
};
use std::collections::BTreeMap;

pub struct Library<'p> {
    pub(super) original: &'p Program,
    types: Types,
    scalars: Scalars,
    span: Span,
    /// `None` while one is being written.
    functions: Vec<Option<Function>>,
    copies: BTreeMap<(FnId, Mode), FnId>,
    helpers: BTreeMap<Helper, FnId>,
}

/// A function that ghosts need.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Helper {
    /// Of a list of this type, as a `nat`.
    Length(TypeId),
    /// Copies a list of this type, which is no longer than a `nat`. Either can pay for the copy.
    Capped(TypeId),
    /// Of a `nat`, in binary.
    Digits,
}

impl<'p> Library<'p> {
    /// Unless the program is to run, a sequence becomes a record that holds its length.
    pub fn new(original: &'p Program, graph: &Graph, runs: bool) -> Self {
        let (mut types, scalars) = (graph.types.clone(), graph.scalars);
        for ty in
            types.ids().filter(|&ty| !runs && Kind::of(ty, &graph.types) == Some(Kind::Sequence))
        {
            types[ty].constructors =
                vec![Constructor { name: String::new(), fields: vec![scalars.nat] }];
        }
        Self {
            original,
            types,
            scalars,
            span: original.function(graph.function(Graph::ROOT)).span,
            functions: Vec::new(),
            copies: BTreeMap::new(),
            helpers: BTreeMap::new(),
        }
    }

    pub fn finish(self) -> Program {
        let written = self.functions.into_iter().map(|function| function.expect("each is written"));
        Program::new(self.types, written.collect())
    }

    pub(super) fn reserve(&mut self) -> FnId {
        self.functions.push(None);
        FnId::new(self.functions.len() - 1)
    }

    pub(super) fn define(&mut self, id: FnId, function: Function) {
        self.functions[id.at()] = Some(function);
    }

    /// A type with one constructor for each list of fields.
    pub(super) fn choice(&mut self, choices: Vec<Vec<TypeId>>) -> TypeId {
        let shape = match &choices[..] {
            [fields] => Shape::Tuple(fields.clone()),
            _ => Shape::State(self.types.ids().len()),
        };
        let ty = self.types.add(shape, String::new());
        let constructor = |fields| Constructor { name: String::new(), fields };
        self.types[ty].constructors = choices.into_iter().map(constructor).collect();
        ty
    }

    /// A copy of a function that has not been unfolded, and of all that it calls.
    pub(super) fn copy(&mut self, id: FnId, mode: Mode) -> FnId {
        if let Some(&known) = self.copies.get(&(id, mode)) {
            return known;
        }
        let mut new = self.original.reachable([id]);
        new.retain(|&function| !self.copies.contains_key(&(function, mode)));
        for &function in &new {
            let copy = self.reserve();
            self.copies.insert((function, mode), copy);
        }
        for original in new {
            let mut function = self.original.function(original).clone();
            let mut writer = self.writer();
            writer.variables = function.variables;
            function.body = self.adapt(function.body, mode, &mut writer);
            function.variables = writer.variables;
            self.define(self.copies[&(original, mode)], function);
        }
        self.copies[&(id, mode)]
    }

    fn adapt(&self, block: Block, mode: Mode, writer: &mut Writer) -> Block {
        writer.block(|writer| {
            for mut statement in block.statements {
                if matches!(mode, Mode::Largest(_)) && statement.cost_site().is_some() {
                    continue;
                }
                for arm in statement.arms_mut() {
                    let empty = Block { statements: Vec::new(), result: arm.body.result };
                    arm.body = self.adapt(std::mem::replace(&mut arm.body, empty), mode, writer);
                }
                if let Statement::Let { op, .. } = &mut statement {
                    match op {
                        Op::Call(callee, _) => *callee = self.copies[&(*callee, mode)],
                        Op::Constant(Constant::Text(text)) if mode != Mode::Run => {
                            *op = Op::Construct(0, vec![writer.nat(text.len() as i128)]);
                        }
                        _ => {}
                    }
                }
                writer.statements.push(statement);
            }
            block.result
        })
    }

    pub(super) fn writer(&self) -> Writer {
        Writer {
            scalars: self.scalars,
            variables: Vec::new(),
            statements: Vec::new(),
            span: self.span,
        }
    }

    pub(super) fn helper(&mut self, helper: Helper) -> FnId {
        if let Some(&known) = self.helpers.get(&helper) {
            return known;
        }
        let (id, mut writer, nat) = (self.reserve(), self.writer(), self.scalars.nat);
        let parameters = match helper {
            Helper::Length(list) => vec![list],
            Helper::Capped(list) => vec![list, nat],
            Helper::Digits => vec![nat],
        };
        let parameters: Vec<Var> = parameters.into_iter().map(|ty| writer.variable(ty)).collect();
        let cell = self.types.fields(writer.type_of(parameters[0]), 1).iter();
        let fields: Vec<Var> = cell.map(|&field| writer.variable(field)).collect();
        let body = writer.block(|writer| match helper {
            Helper::Length(_) => count(writer, id, parameters[0], fields, |_, fields| fields[1]),
            Helper::Digits => count(writer, id, parameters[0], fields, |writer, _| {
                writer.scale(Operator::Divide, parameters[0], 2)
            }),
            Helper::Capped(_) => capped(writer, id, [parameters[0], parameters[1]], fields),
        });
        let Writer { variables, span, .. } = writer;
        let (name, role, arity) = (String::new(), Role::Glue, parameters.len());
        self.define(
            id,
            Function { name, role, span, extent: span, arity, variables, body, defect: None },
        );
        self.helpers.insert(helper, id);
        id
    }
}

/// Counts how often `next` leads on from `value`, until it has the first constructor.
fn count(
    writer: &mut Writer,
    own: FnId,
    value: Var,
    fields: Vec<Var>,
    next: impl FnOnce(&mut Writer, &[Var]) -> Var,
) -> Var {
    let none = writer.block(|writer| writer.nat(0));
    let more = writer.block(|writer| {
        let next = next(writer, &fields);
        let rest = writer.assign(Op::Call(own, vec![next]), writer.scalars.nat);
        writer.shift(rest, 1)
    });
    writer.either(value, none, fields, more)
}

fn capped(writer: &mut Writer, own: FnId, [list, cap]: [Var; 2], cell: Vec<Var>) -> Var {
    let ty = writer.type_of(list);
    let empty = writer.block(|writer| writer.assign(Op::Construct(0, Vec::new()), ty));
    let longer = writer.block(|writer| {
        let cap = writer.shift(cap, -1);
        let tail = writer.assign(Op::Call(own, vec![cell[1], cap]), ty);
        writer.assign(Op::Construct(1, vec![cell[0], tail]), ty)
    });
    writer.either(list, empty, cell, longer)
}
