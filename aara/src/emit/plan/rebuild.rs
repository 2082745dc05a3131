//! Where an arm hands on its own scrutinee, builds it again from its fields.
//!
//! The `case` can then take the scrutinee apart instead of sharing its fields with it. That keeps
//! uniquely owned data unique, and the rebuilding reuses the cell just emptied.

use super::liveness::{Liveness, is_used_in};
use super::ownership::Ownership;
use crate::ir::{Arm, Block, FnId, Function, Op, Statement, Var, Variable};

/// A parameter that is `descended` is lent to the body, like a borrowed one.
pub fn rebuild(
    id: FnId,
    function: &Function,
    descended: Option<Var>,
    ownership: &Ownership<'_>,
) -> Function {
    let Function { mut body, variables, .. } = function.clone();
    let mut is_borrowed = ownership.borrows(id).to_vec();
    is_borrowed.resize(variables.len(), false);
    if let Some(parameter) = descended {
        is_borrowed[parameter.at()] = true;
    }
    let mut rebuilder = Rebuilder {
        ownership,
        liveness: Liveness::new(variables.len()),
        consumed: ownership.consumed(function),
        is_borrowed,
        variables,
    };
    rebuilder.block(&mut body);
    Function {
        body,
        variables: rebuilder.variables,
        name: function.name.clone(),
        defect: None,
        ..*function
    }
}

struct Rebuilder<'a> {
    ownership: &'a Ownership<'a>,
    variables: Vec<Variable>,
    consumed: Vec<bool>,
    is_borrowed: Vec<bool>,
    liveness: Liveness,
}

impl Rebuilder<'_> {
    fn block(&mut self, block: &mut Block) {
        block.visit_uses(&mut |var| self.liveness.expect(var));
        for statement in &mut block.statements {
            self.liveness.pass_all(statement);
            match statement {
                Statement::Unpack { source, fields } => {
                    let is_borrowed = self.is_borrowed[source.at()];
                    fields.iter().for_each(|field| self.is_borrowed[field.at()] = is_borrowed);
                }
                Statement::Let { op: Op::Case(scrutinee, arms), .. } => self.case(*scrutinee, arms),
                _ => {}
            }
        }
        self.liveness.pass(block.result);
    }

    fn is_copy(&self, var: Var) -> bool {
        self.ownership.layout[self.variables[var.at()].ty].is_copy
    }

    fn case(&mut self, scrutinee: Var, arms: &mut [Arm]) {
        let stays = self.is_borrowed[scrutinee.at()] || self.liveness.is_live(scrutinee);
        let reads_fields = |arm: &Arm| {
            arm.fields.iter().any(|&field| {
                !self.is_copy(field) && is_used_in(field, |visit| arm.body.visit_uses(visit))
            })
        };
        let is_worthwhile =
            !stays && self.consumed[scrutinee.at()] && arms.iter().any(reads_fields);
        for arm in arms {
            if let (Some(constructor), true) = (arm.constructor, is_worthwhile) {
                self.replace(&mut arm.body, scrutinee, constructor, &arm.fields);
            }
            arm.fields.iter().for_each(|field| self.is_borrowed[field.at()] = stays);
            self.block(&mut arm.body);
        }
    }

    /// Rebuilds as late as possible, and only on the paths that need it.
    fn replace(&mut self, block: &mut Block, scrutinee: Var, constructor: usize, fields: &[Var]) {
        let mut users = (0..block.statements.len())
            .filter(|&i| is_used_in(scrutinee, |visit| block.statements[i].visit_uses(visit)));
        let (first, is_used_later) =
            (users.next(), users.next().is_some() || block.result == scrutinee);
        let at = match first {
            None if !is_used_later => return,
            Some(only)
                if !is_used_later && !block.statements[only].operands().contains(&scrutinee) =>
            {
                for arm in block.statements[only].arms_mut() {
                    self.replace(&mut arm.body, scrutinee, constructor, fields);
                }
                return;
            }
            _ => first.unwrap_or(block.statements.len()),
        };
        let (copy, original) =
            (Var::new(self.variables.len()), self.variables[scrutinee.at()].clone());
        block.rename(&|var| if var == scrutinee { copy } else { var });
        block.statements.insert(
            at,
            Statement::Let {
                var: copy,
                op: Op::Construct(constructor, fields.to_vec()),
                span: original.span,
            },
        );
        self.variables.push(original);
        self.consumed.push(true);
        self.is_borrowed.push(false);
        fields.iter().for_each(|field| self.consumed[field.at()] = true);
        self.liveness.grow(self.variables.len());
    }
}
