//! Whether a variable is used again, for a pass that walks a body forwards.

use crate::ir::{Statement, Var};

pub struct Liveness {
    /// For each variable, how many uses lie ahead: in the rest of the current block and of those
    /// around it.
    ahead: Vec<usize>,
}

impl Liveness {
    pub fn new(variables: usize) -> Self {
        Self { ahead: vec![0; variables] }
    }

    /// Announces a use ahead.
    pub fn expect(&mut self, var: Var) {
        self.ahead[var.at()] += 1;
    }

    pub fn pass(&mut self, var: Var) {
        self.ahead[var.at()] -= 1;
    }

    /// Moves past a statement, and so past the uses in its arms.
    pub fn pass_all(&mut self, statement: &Statement) {
        statement.visit_uses(&mut |var| self.pass(var));
    }

    pub fn is_live(&self, var: Var) -> bool {
        self.ahead.get(var.at()).is_some_and(|&uses| uses > 0)
    }

    /// Makes room for variables added since.
    pub fn grow(&mut self, variables: usize) {
        self.ahead.resize(variables, 0);
    }
}

pub fn is_used_in(var: Var, visit_uses: impl FnOnce(&mut dyn FnMut(Var))) -> bool {
    let mut found = false;
    visit_uses(&mut |used| found |= used == var);
    found
}
