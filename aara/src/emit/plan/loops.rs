//! Finds the calls that can be jumps.

use super::layout::Layout;
use crate::base::graph::Components;
use crate::ir::{
    Arm, Block, Constructor, DataId, FnId, Function, Op, Program, Role, Shape, Statement, TypeId,
    Var, Variable,
};

/// The end of a block that is a call of the function itself, perhaps under constructors.
pub struct Jump {
    /// The position of the call.
    pub call: usize,
    /// The constructors around it, the outermost first: each one's position, and which of its
    /// fields is the next. They are built before the jump, with that field left as a hole.
    pub links: Vec<(usize, usize)>,
}

/// What follows the call is done before it, so only constants and constructors may: they neither
/// fail nor touch an array or a reference. `ticks_may_move` says that the order of ticks cannot
/// matter, there being no refunds.
pub fn jump(
    block: &Block,
    id: FnId,
    function: &Function,
    layout: &Layout,
    ticks_may_move: bool,
) -> Option<Jump> {
    let is_own_call = |statement: &Statement| matches!(statement, Statement::Let { op: Op::Call(callee, _), .. } if *callee == id);
    let call = block.statements.iter().rposition(is_own_call)?;
    let Statement::Let { var: mut incomplete, .. } = block.statements[call] else { return None };
    let (ty, mut links, mut inner) = (function.result_type(), Vec::new(), Vec::new());
    for (position, statement) in block.statements.iter().enumerate().skip(call + 1) {
        let uses =
            |var: Var| statement.operands().iter().filter(|&&operand| operand == var).count();
        match statement {
            _ if inner.iter().any(|&var| uses(var) > 0) => return None,
            Statement::Tick { .. } if ticks_may_move => {}
            Statement::Let { op: Op::Constant(_) | Op::Construct(..), .. }
                if uses(incomplete) == 0 => {}
            Statement::Let { var, op: Op::Construct(constructor, fields), .. }
                if uses(incomplete) == 1 && function.type_of(*var) == ty =>
            {
                let field = fields.iter().position(|&field| field == incomplete)?;
                let is_pointer = if layout.types[ty].is(DataId::LIST) {
                    field == 1
                } else {
                    layout[ty].boxed[*constructor][field]
                };
                links.push(is_pointer.then_some((position, field))?);
                inner.push(std::mem::replace(&mut incomplete, *var));
            }
            _ => return None,
        }
    }
    links.reverse();
    (incomplete == block.result).then_some(Jump { call, links })
}

/// Visits the blocks whose value is the function's and that do not end in a `case`.
pub fn visit_exits<'b>(block: &'b Block, visit: &mut dyn FnMut(&'b Block)) {
    match block.tail() {
        Some(Op::Case(_, arms)) => arms.iter().for_each(|arm| visit_exits(&arm.body, visit)),
        _ => visit(block),
    }
}

/// Functions that call each other in tail position become one function that calls itself, on a
/// state that says which of them is running.
pub fn merge_tail_groups(program: Program) -> Program {
    let tail_callees = |function: &Function| {
        let mut callees = Vec::new();
        visit_exits(&function.body, &mut |exit| {
            callees.extend(if let Some(Op::Call(callee, _)) = exit.tail() {
                Some(callee.at())
            } else {
                None
            })
        });
        callees
    };
    let mut groups =
        Components::new(&program.functions.iter().map(tail_callees).collect::<Vec<_>>()).members;
    groups.retain(|members| members.len() > 1);
    if groups.is_empty() {
        return program;
    }
    let Program { mut types, mut functions, .. } = program;
    for members in groups {
        let state = types.add(Shape::State(functions.len()), String::new());
        let arguments = |&member: &usize| Constructor {
            name: String::new(),
            fields: functions[member].parameter_types(),
        };
        types[state].constructors = members.iter().map(arguments).collect();
        let merged = Merger { members: &members, state, id: FnId::new(functions.len()) }
            .merge(&mut functions);
        functions.push(merged);
    }
    Program::new(types, functions)
}

struct Merger<'a> {
    members: &'a [usize],
    state: TypeId,
    id: FnId,
}

impl Merger<'_> {
    fn merge(&self, functions: &mut [Function]) -> Function {
        let first = &functions[self.members[0]];
        let (span, result) = (first.span, first.variables[first.body.result.at()].clone());
        let mut merged = Function {
            role: Role::Glue,
            arity: 1,
            variables: vec![Variable { ty: self.state, ..result.clone() }],
            ..first.clone()
        };
        let mut arms = Vec::new();
        for (constructor, &member) in self.members.iter().enumerate() {
            let function = &mut functions[member];
            // What is left of the member only enters the loop.
            let call = Op::Call(FnId::new(member), function.parameters().collect());
            let entry = Block {
                statements: vec![Statement::Let { var: Var::new(function.arity), op: call, span }],
                result: Var::new(function.arity),
            };
            let mut body = std::mem::replace(&mut function.body, entry);
            let offset = merged.variables.len();
            merged.variables.extend(function.variables.iter().cloned());
            function.variables.splice(function.arity.., [result.clone()]);
            self.redirect(&mut function.body, &mut function.variables);
            body.rename(&|var| Var::new(var.at() + offset));
            self.redirect(&mut body, &mut merged.variables);
            arms.push(Arm {
                constructor: Some(constructor),
                fields: (offset..offset + function.arity).map(Var::new).collect(),
                body,
            });
        }
        let var = Var::new(merged.variables.len());
        merged.variables.push(result);
        merged.body = Block {
            statements: vec![Statement::Let { var, op: Op::Case(Var(0), arms), span }],
            result: var,
        };
        merged
    }

    fn redirect(&self, block: &mut Block, variables: &mut Vec<Variable>) {
        let result = block.result;
        let Some(Statement::Let { var, op, span }) = block.statements.last_mut() else { return };
        match op {
            _ if *var != result => {}
            Op::Case(_, arms) => {
                arms.iter_mut().for_each(|arm| self.redirect(&mut arm.body, variables))
            }
            Op::Call(callee, arguments) => {
                let Ok(constructor) = self.members.binary_search(&callee.at()) else { return };
                let (state, span) = (Var::new(variables.len()), *span);
                variables.push(Variable { name: String::new(), ty: self.state, span });
                (*var, *op) = (state, Op::Construct(constructor, std::mem::take(arguments)));
                block.statements.push(Statement::Let {
                    var: result,
                    op: Op::Call(self.id, vec![state]),
                    span,
                });
            }
            _ => {}
        }
    }
}
