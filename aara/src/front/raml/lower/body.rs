//! Builds one function's statements.

use super::instances::InstanceId;
use super::{Lowered, Lowerer};
use crate::base::limits::{FUNCTION_SIZE, NESTING, TYPE_SIZE};
use crate::base::{Rational, Span};
use crate::front::raml::typing::store::Type;
use crate::front::raml::typing::tree::LocalId;
use crate::ir::{Arm, Block, DataId, FnId, Metric, Op, Statement, TypeId, Var, Variable};
use std::collections::BTreeMap;

/// How many statements back a tick is looked for.
const NEARBY: usize = 16;

/// Makes an arm's body from the arm's position and its fields.
type ArmMaker<'a, B> = dyn FnMut(&mut B, usize, &[Var]) -> Lowered<Var> + 'a;

pub(super) struct Body<'l, 'a> {
    pub lowerer: &'l mut Lowerer<'a>,
    pub instance: InstanceId,
    /// Where the function is named. Its evaluation steps are blamed on this.
    pub span: Span,
    pub locals: BTreeMap<LocalId, Var>,
    /// What its own work is charged under: none for an `extern`'s adapter.
    pub metric: Option<Metric>,
    id: FnId,
    arity: usize,
    variables: Vec<Variable>,
    statements: Vec<Statement>,
    /// The parts of the tuples and records built or taken apart here. Matching on one then inspects
    /// its parts themselves, so the analysis learns their shapes and charges for each only once.
    parts: BTreeMap<Var, Vec<Var>>,
    /// Those that were taken apart, in order. Their parts go out of scope with the arm.
    unpacked: Vec<Var>,
    depth: usize,
}

impl<'l, 'a> Body<'l, 'a> {
    pub fn new(lowerer: &'l mut Lowerer<'a>, instance: InstanceId, id: FnId) -> Self {
        Self {
            span: lowerer.functions[id.at()].span,
            metric: Some(lowerer.metric),
            lowerer,
            instance,
            locals: BTreeMap::new(),
            id,
            arity: 0,
            variables: Vec::new(),
            statements: Vec::new(),
            parts: BTreeMap::new(),
            unpacked: Vec::new(),
            depth: 0,
        }
    }

    pub fn finish(mut self, result: Lowered<Var>) {
        let (result, defect) = match result {
            Ok(result) => (result, None),
            Err(defect) => {
                let (ty, span) = (self.lowerer.instances.unit(), self.span);
                self.variables = vec![Variable { name: String::new(), ty, span }];
                self.statements =
                    vec![Statement::Let { var: Var(0), op: Op::Fail(String::new()), span }];
                self.arity = 0;
                (Var(0), Some(defect))
            }
        };
        let function = &mut self.lowerer.functions[self.id.at()];
        function.body = Block { statements: self.statements, result };
        remove_unused(&mut function.body, &mut vec![false; self.variables.len()]);
        (function.arity, function.variables, function.defect) =
            (self.arity, self.variables, defect);
    }

    pub fn resolve(&mut self, ty: Type) -> TypeId {
        self.lowerer.instances.resolve(ty, self.instance)
    }

    pub fn type_of(&self, var: Var) -> TypeId {
        self.variables[var.at()].ty
    }

    pub fn variable(&mut self, ty: TypeId, span: Span) -> Lowered<Var> {
        FUNCTION_SIZE.check(self.variables.len(), self.span)?;
        if self.lowerer.instances.is_too_large(ty) {
            return Err(TYPE_SIZE.exceeded(span));
        }
        self.variables.push(Variable { name: String::new(), ty, span });
        Ok(Var::new(self.variables.len() - 1))
    }

    /// Must come before any other variable.
    pub fn parameter(&mut self, ty: TypeId) -> Lowered<Var> {
        self.arity += 1;
        self.variable(ty, self.span)
    }

    pub fn bind(&mut self, local: LocalId, var: Var) {
        self.locals.insert(local, var);
        let (name, variable) =
            (&self.lowerer.typed.locals[local.at()].name, &mut self.variables[var.at()]);
        // The parser's own names are keywords.
        if variable.name.is_empty() && !matches!(name.text.as_str(), "function" | "with" | "_" | "")
        {
            (variable.name, variable.span) = (name.text.clone(), name.span);
        }
    }

    pub fn assign(&mut self, op: Op, ty: TypeId, span: Span) -> Lowered<Var> {
        let var = self.variable(ty, span)?;
        if let Op::Construct(0, parts) = &op {
            self.parts.insert(var, parts.clone());
        }
        self.statements.push(Statement::Let { var, op, span });
        Ok(var)
    }

    fn fields(&mut self, source: Var, constructor: usize) -> Lowered<Vec<Var>> {
        let types = self.lowerer.types().fields(self.type_of(source), constructor).to_vec();
        types.into_iter().map(|ty| self.variable(ty, self.variables[source.at()].span)).collect()
    }

    /// Removes the ticks just before a match, to be put just after it. No run can tell the
    /// difference, but the constructor that is matched can then pay for them.
    fn take_recent_ticks(&mut self) -> Vec<Statement> {
        let is_cost = |statement: &Statement| matches!(statement, Statement::Tick { amount, .. } if amount.is_positive());
        let recent = self
            .statements
            .iter()
            .rev()
            .take(NEARBY)
            .take_while(|s| is_inert(s) || is_cost(s))
            .count();
        let first = self.statements.len() - recent;
        self.statements.extract_if(first.., |statement| is_cost(statement)).collect()
    }

    /// The fields of a value whose type has one constructor.
    pub fn unpack(&mut self, source: Var) -> Lowered<Vec<Var>> {
        if let Some(parts) = self.parts.get(&source) {
            return Ok(parts.clone());
        }
        let fields = self.fields(source, 0)?;
        let ticks = self.take_recent_ticks();
        self.statements.push(Statement::Unpack { source, fields: fields.clone() });
        self.statements.extend(ticks);
        self.parts.insert(source, fields.clone());
        self.unpacked.push(source);
        Ok(fields)
    }

    /// Branches on `scrutinee`, with an arm for each of `constructors`.
    pub fn case(
        &mut self,
        scrutinee: Var,
        constructors: &[Option<usize>],
        span: Span,
        arm: &mut ArmMaker<'_, Self>,
    ) -> Lowered<Var> {
        if self.lowerer.types()[self.type_of(scrutinee)].constructors.len() == 1 {
            let fields = self.unpack(scrutinee)?;
            return arm(self, 0, &fields);
        }
        self.depth += 1;
        NESTING.check(self.depth, span)?;
        let is_bool = self.lowerer.types()[self.type_of(scrutinee)].is(DataId::BOOL);
        let ticks = if is_bool { Vec::new() } else { self.take_recent_ticks() };
        let outer = std::mem::take(&mut self.statements);
        let (mut arms, in_scope) = (Vec::new(), self.unpacked.len());
        for (position, &constructor) in constructors.iter().enumerate() {
            let fields =
                constructor.map_or(Ok(Vec::new()), |known| self.fields(scrutinee, known))?;
            self.statements.clone_from(&ticks);
            let result = arm(self, position, &fields)?;
            for source in self.unpacked.split_off(in_scope) {
                self.parts.remove(&source);
            }
            arms.push(Arm {
                constructor,
                fields,
                body: Block { statements: std::mem::take(&mut self.statements), result },
            });
        }
        self.statements = outer;
        self.depth -= 1;
        let ty = self.type_of(arms[0].body.result);
        self.assign(Op::Case(scrutinee, arms), ty, span)
    }

    /// `arm` makes the body for `true`, and then for `false`.
    pub fn branch(
        &mut self,
        condition: Var,
        span: Span,
        arm: &mut dyn FnMut(&mut Self, bool) -> Lowered<Var>,
    ) -> Lowered<Var> {
        self.case(condition, &[Some(1), Some(0)], span, &mut |body, position, _| {
            arm(body, position == 0)
        })
    }

    pub fn tick(&mut self, amount: &Rational, site: Span) {
        if !amount.is_zero() {
            self.statements.push(Statement::Tick { amount: amount.clone(), site });
        }
    }

    pub fn charge(&mut self, amount: Var, site: Span) {
        self.statements.push(Statement::Charge { amount, site });
    }

    /// Charges evaluation steps, if they are the metric.
    pub fn steps(&mut self, count: usize) {
        if self.metric != Some(Metric::Steps) {
            return;
        }
        // Steps are added to an earlier tick if nothing between them can cost, fail or branch.
        match self.statements.iter_mut().rev().take(NEARBY).find(|statement| !is_inert(statement)) {
            Some(Statement::Tick { amount, site }) if *site == self.span => {
                *amount += &count.into()
            }
            _ => self.tick(&count.into(), self.span),
        }
    }

    /// Charges for one cell, if the heap is the metric.
    pub fn cell(&mut self, site: Span) {
        if self.metric == Some(Metric::Heap) {
            self.tick(&Rational::ONE, site);
        }
    }

    /// Builds a value as the source program does, and charges for it.
    pub fn allocate(
        &mut self,
        constructor: usize,
        fields: Vec<Var>,
        ty: TypeId,
        span: Span,
    ) -> Lowered<Var> {
        if !fields.is_empty() {
            self.cell(span);
        }
        self.assign(Op::Construct(constructor, fields), ty, span)
    }
}

/// Whether a statement has no effect beyond defining variables.
fn is_inert(statement: &Statement) -> bool {
    matches!(
        statement,
        Statement::Unpack { .. } | Statement::Let { op: Op::Constant(_) | Op::Construct(..), .. }
    )
}

fn remove_unused(block: &mut Block, used: &mut [bool]) {
    used[block.result.at()] = true;
    let mut kept = Vec::with_capacity(block.statements.len());
    while let Some(mut statement) = block.statements.pop() {
        let needed = match &statement {
            Statement::Let { var, .. } if is_inert(&statement) => used[var.at()],
            Statement::Unpack { fields, .. } => fields.iter().any(|field| used[field.at()]),
            _ => true,
        };
        if needed {
            statement.arms_mut().iter_mut().for_each(|arm| remove_unused(&mut arm.body, used));
            statement.operands().iter().for_each(|operand| used[operand.at()] = true);
            kept.push(statement);
        }
    }
    kept.reverse();
    block.statements = kept;
}
