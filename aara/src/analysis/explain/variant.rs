//! A copy of one function and all that it calls, altered to ask "what if?". It is only analysed.

use crate::base::{Rational, Span};
use crate::ir::{
    Arm, Block, Constant, DataId, FnId, Function, Op, Primitive, Program, Role, Shape, Statement,
    TypeId, Types, Var, Variable,
};
use std::collections::BTreeMap;

/// Its functions keep the ids and the variables that they have in the original.
#[derive(Clone)]
pub struct Variant<'p> {
    original: &'p Program,
    root: FnId,
    functions: BTreeMap<FnId, Function>,
}

impl<'p> Variant<'p> {
    pub fn new(original: &'p Program, root: FnId) -> Self {
        let reachable = original.reachable([root]).into_iter();
        let functions = reachable.map(|id| (id, original.function(id).clone())).collect();
        Self { original, root, functions }
    }

    /// A program of its own, and the root's id in that.
    pub fn into_program(self) -> (Program, FnId) {
        let ids: Vec<FnId> = self.functions.keys().copied().collect();
        let new = |old: FnId| FnId::new(ids.partition_point(|&id| id < old));
        let mut functions: Vec<Function> = self.functions.into_values().collect();
        functions.iter_mut().for_each(|function| redirect(function, |callee, _| new(callee)));
        (Program::new(self.original.types.clone(), functions), new(self.root))
    }

    fn function(&mut self, id: FnId) -> &mut Function {
        self.functions.get_mut(&id).expect("the root reaches it")
    }

    fn next_id(&self) -> FnId {
        FnId::new(self.functions.keys().last().map_or(0, |last| last.at() + 1))
    }

    /// Only the ticks whose site `counts` cost anything.
    pub fn with_costs(mut self, counts: impl Fn(Span) -> bool) -> Self {
        for function in self.functions.values_mut() {
            edit(&mut function.body, &mut |statement| statement.cost_site().is_none_or(&counts));
        }
        self
    }

    /// Only the tick at `site`, or all under the call there, costs anything.
    pub fn with_costs_at(self, site: Span) -> Self {
        let first = self.next_id().at();
        let in_full = |id: FnId| FnId::new(first + id.at());
        let full = self.functions.clone();
        let mut variant = self.with_costs(|other| other == site);
        for function in
            variant.functions.values_mut().filter(|function| function.role != Role::Glue)
        {
            redirect(function, |callee, span| if span == site { in_full(callee) } else { callee });
        }
        for (id, mut function) in full {
            redirect(&mut function, |callee, _| in_full(callee));
            variant.functions.insert(in_full(id), function);
        }
        variant
    }

    /// The cost is the number of calls of `counted`.
    pub fn counting(self, counted: impl IntoIterator<Item = FnId>) -> Self {
        let mut variant = self.with_costs(|_| false);
        for id in counted {
            let function = variant.function(id);
            let tick = Statement::Tick { amount: Rational::ONE, site: function.span };
            function.body.statements.insert(0, tick);
        }
        variant
    }

    /// The size of the root's result is added to the cost.
    pub fn with_result_measured(mut self) -> Self {
        let root = self.original.function(self.root);
        let mut wrapper = Builder::new(&root.parameter_types(), root.span);
        let result =
            wrapper.assign(Op::Call(self.root, root.parameters().collect()), root.result_type());
        let measure = self.measure(root.result_type(), &mut BTreeMap::new());
        wrapper.assign(Op::Call(measure, vec![result]), root.result_type());
        self.root = self.next_id();
        self.functions.insert(self.root, wrapper.finish(result));
        self
    }

    /// A function that ticks once for each constructor in a value of type `ty`, and returns it.
    fn measure(&mut self, ty: TypeId, known: &mut BTreeMap<TypeId, FnId>) -> FnId {
        if let Some(&id) = known.get(&ty) {
            return id;
        }
        let (id, value, span) = (self.next_id(), Var(0), self.original.function(self.root).span);
        known.insert(ty, id);
        self.functions.insert(id, Builder::new(&[ty], span).finish(value));
        let (mut builder, mut arms) = (Builder::new(&[ty], span), Vec::new());
        for (position, constructor) in self.original.types[ty].constructors.iter().enumerate() {
            let fields = constructor.fields.iter().map(|&field| builder.variable(field));
            let fields: Vec<Var> = fields.collect();
            builder.statements.push(Statement::Tick { amount: Rational::ONE, site: span });
            for (&var, &field) in fields.iter().zip(&constructor.fields) {
                builder.assign(Op::Call(self.measure(field, known), vec![var]), field);
            }
            let body = Block { statements: std::mem::take(&mut builder.statements), result: value };
            arms.push(Arm { constructor: Some(position), fields, body });
        }
        if !arms.is_empty() {
            builder.assign(Op::Case(value, arms), ty);
        }
        self.functions.insert(id, builder.finish(value));
        id
    }

    /// Changes the operation that defines `var`.
    pub fn alter(&mut self, id: FnId, var: Var, mut change: impl FnMut(&mut Op)) {
        edit(&mut self.function(id).body, &mut |statement| {
            match statement {
                Statement::Let { var: own, op, .. } if *own == var => change(op),
                _ => {}
            }
            true
        });
    }

    /// The call that defines `var` is not made, and gives the smallest value.
    pub fn cut(&mut self, id: FnId, var: Var) {
        let is_call = |statement: &Statement| matches!(statement, Statement::Let { var: own, .. } if *own == var);
        edit(&mut self.function(id).body, &mut |statement| !is_call(statement));
        self.define_as_smallest(id, var);
    }

    /// `var` is still computed or matched, but its uses see the smallest value.
    pub fn shrink(&mut self, id: FnId, var: Var) {
        let unused = self.twin(id, var);
        let replace = |own: &mut Var| *own = if *own == var { unused } else { *own };
        edit(&mut self.function(id).body, &mut |statement| {
            match statement {
                Statement::Let { var, .. } => replace(var),
                Statement::Unpack { fields, .. } => fields.iter_mut().for_each(replace),
                Statement::Tick { .. } | Statement::Charge { .. } => {}
            }
            statement.arms_mut().iter_mut().flat_map(|arm| &mut arm.fields).for_each(replace);
            true
        });
        self.define_as_smallest(id, var);
    }

    /// The operand at `position` of the operation that defines `user` is the smallest value.
    pub fn shrink_operand(&mut self, id: FnId, user: Var, position: usize, operand: Var) {
        let smallest = self.twin(id, operand);
        self.define_as_smallest(id, smallest);
        self.replace_operand(id, user, position, smallest);
    }

    pub fn replace_operand(&mut self, id: FnId, user: Var, position: usize, operand: Var) {
        self.alter(id, user, |op| {
            if let Op::Call(_, all)
            | Op::Construct(_, all)
            | Op::Operator(_, all)
            | Op::Primitive(_, all) = op
            {
                all[position] = operand;
            }
        });
    }

    /// One arm of the `case` that defines `var` fails at once.
    pub fn close_arm(&mut self, id: FnId, var: Var, arm: usize) {
        let (result, span) = (self.twin(id, var), self.function(id).span);
        self.alter(id, var, |op| {
            if let Op::Case(_, arms) = op {
                let fail = Statement::Let { var: result, op: Op::Fail(String::new()), span };
                arms[arm].body = Block { statements: vec![fail], result };
            }
        });
    }

    /// A new variable like `var`.
    fn twin(&mut self, id: FnId, var: Var) -> Var {
        let variables = &mut self.function(id).variables;
        variables.push(variables[var.at()].clone());
        Var::new(variables.len() - 1)
    }

    fn define_as_smallest(&mut self, id: FnId, var: Var) {
        let types = &self.original.types;
        let function = self.function(id);
        let (ty, span) = (function.type_of(var), function.span);
        let variables = std::mem::take(&mut function.variables);
        let mut builder =
            Builder { arity: function.arity, variables, statements: Vec::new(), span };
        let op = builder.smallest(ty, types, &mut Vec::new());
        builder.statements.push(Statement::Let { var, op, span });
        function.variables = builder.variables;
        function.body.statements.splice(..0, builder.statements);
    }
}

/// Visits every statement, and removes those that `keep` refuses.
fn edit(block: &mut Block, keep: &mut dyn FnMut(&mut Statement) -> bool) {
    block.statements.retain_mut(|statement| {
        statement.arms_mut().iter_mut().for_each(|arm| edit(&mut arm.body, keep));
        keep(statement)
    });
}

fn redirect(function: &mut Function, target: impl Fn(FnId, Span) -> FnId) {
    edit(&mut function.body, &mut |statement| {
        if let Statement::Let { op: Op::Call(callee, _), span, .. } = statement {
            *callee = target(*callee, *span);
        }
        true
    });
}

struct Builder {
    arity: usize,
    variables: Vec<Variable>,
    statements: Vec<Statement>,
    span: Span,
}

impl Builder {
    fn new(parameters: &[TypeId], span: Span) -> Self {
        let variables = parameters.iter().map(|&ty| Variable { name: String::new(), ty, span });
        Self {
            arity: parameters.len(),
            variables: variables.collect(),
            statements: Vec::new(),
            span,
        }
    }

    fn variable(&mut self, ty: TypeId) -> Var {
        self.variables.push(Variable { name: String::new(), ty, span: self.span });
        Var::new(self.variables.len() - 1)
    }

    fn assign(&mut self, op: Op, ty: TypeId) -> Var {
        let var = self.variable(ty);
        self.statements.push(Statement::Let { var, op, span: self.span });
        var
    }

    /// Builds zero, an empty sequence or a leaf. `enclosing` are the types that are being built.
    fn smallest(&mut self, ty: TypeId, types: &Types, enclosing: &mut Vec<TypeId>) -> Op {
        let info = &types[ty];
        let mut constructors = info.constructors.iter().enumerate();
        enclosing.push(ty);
        let leaf =
            constructors.find(|(_, own)| !own.fields.iter().any(|field| enclosing.contains(field)));
        let op = match (&info.shape, leaf) {
            (Shape::Int, _) => Op::Constant(Constant::Int(0)),
            (Shape::Text, _) => Op::Constant(Constant::Text(String::new())),
            (Shape::Data(DataId::NAT, _), _) => Op::Constant(Constant::Nat(0)),
            // A `bool` stays open, so that no branch is lost.
            (_, Some((position, constructor))) if !info.is(DataId::BOOL) => {
                let field = |&field: &TypeId| {
                    let op = self.smallest(field, types, enclosing);
                    self.assign(op, field)
                };
                Op::Construct(position, constructor.fields.iter().map(field).collect())
            }
            _ => self
                .smallest_array(ty, types)
                .unwrap_or(Op::Primitive(Primitive::Unknown, Vec::new())),
        };
        enclosing.pop();
        op
    }

    fn smallest_array(&mut self, ty: TypeId, types: &Types) -> Option<Op> {
        let Shape::Array(element) = types[ty].shape else { return None };
        let int = types.ids().find(|&id| types[id].shape == Shape::Int)?;
        let length = self.assign(Op::Constant(Constant::Int(0)), int);
        let element = self.assign(Op::Primitive(Primitive::Unknown, Vec::new()), element);
        Some(Op::Primitive(Primitive::Make, vec![length, element]))
    }

    fn finish(self, result: Var) -> Function {
        Function {
            name: String::new(),
            role: Role::Glue,
            span: self.span,
            extent: self.span,
            arity: self.arity,
            variables: self.variables,
            body: Block { statements: self.statements, result },
            defect: None,
        }
    }
}
