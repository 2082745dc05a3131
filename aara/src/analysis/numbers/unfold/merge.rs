//! Where paths meet again: what they ran apart becomes a region, with an exit for each variant.

use super::patterns::Variants;
use super::values::Value;
use super::{Open, Scope, Unfolded, Unfolder};
use crate::analysis::numbers::graph::{
    BlockId, Edge, End, Kind, Origin, Point, PointId, Resume, Role,
};
use crate::ir::{Block, Var};
use std::collections::BTreeMap;

/// So many paths may run the same statement apart, each with its own numbers.
const MOST_APART: usize = 6;

/// So many may, if each knows other constructors.
const MOST_VARIANTS: usize = 24;

pub(super) const MOST_EXITS: usize = 5;

/// For each variable that `block` reads, the position of the last statement that does.
pub(super) fn last_uses(block: &Block) -> BTreeMap<Var, usize> {
    let mut last = BTreeMap::new();
    for (position, statement) in block.statements.iter().enumerate() {
        statement.visit_uses(&mut |var| {
            last.insert(var, position);
        });
    }
    last.insert(block.result, block.statements.len());
    last
}

impl Unfolder<'_> {
    /// Merges the paths if they agree on what is live, or if they are too many.
    pub fn thin_out(
        &mut self,
        paths: Vec<Open<Scope>>,
        is_live: &dyn Fn(Var) -> bool,
    ) -> Unfolded<Vec<Open<Scope>>> {
        let live: Vec<Var> = paths[0].holds.keys().copied().filter(|&var| is_live(var)).collect();
        self.budget.spend(paths.len() * (1 + live.len()))?;
        let agree = paths[1..].iter().all(|path| {
            live.iter().all(|var| self.are_alike(&paths[0].holds[var], &path.holds[var]))
        });
        if !agree && self.width * paths.len() <= MOST_APART {
            return Ok(paths);
        }
        let row = |path: &Open<Scope>| live.iter().map(|var| path.holds[var].clone()).collect();
        let rows: Vec<_> =
            paths.iter().map(|path| Open { at: path.at, holds: row(path) }).collect();
        let owner = self.common_ancestor(&rows);
        let variants =
            self.variants(&rows, owner, (MOST_VARIANTS / self.width).clamp(2, MOST_EXITS));
        if variants.rows.len() == paths.len() {
            return Ok(paths);
        }
        let body = self.move_end(owner);
        let scope = |path: Open<Vec<Value>>| Open {
            at: path.at,
            holds: live.iter().copied().zip(path.holds).collect(),
        };
        let resumed = self.add_exits(owner, &variants, rows);
        self.set_end(owner, End::Region(body, resumed.iter().map(|path| path.at).collect()));
        Ok(resumed.into_iter().map(scope).collect())
    }

    /// Whether the two have the same constructors and numbers.
    fn are_alike(&self, a: &Value, b: &Value) -> bool {
        match (a, b) {
            (Value::Leaf(a), Value::Leaf(b)) => {
                !self.graph.kind(*a).is_some_and(Kind::is_number)
                    || self.graph.measure(*a) == self.graph.measure(*b)
            }
            (Value::Built(a), Value::Built(b)) => {
                a.constructor == b.constructor
                    && a.fields.iter().zip(&b.fields).all(|(a, b)| self.are_alike(a, b))
            }
            _ => false,
        }
    }

    /// The last block that all the paths went through. No other path is open below it.
    fn common_ancestor<T>(&self, paths: &[Open<T>]) -> BlockId {
        let ancestors = |block: BlockId| self.graph.path(block).collect::<Vec<_>>();
        let mut common = ancestors(paths[0].at);
        for path in &paths[1..] {
            let other = ancestors(path.at);
            let shared = common.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b);
            common.drain(..common.len() - shared.count());
        }
        common[0]
    }

    /// Gives the end of `owner` a block of its own.
    fn move_end(&mut self, owner: BlockId) -> BlockId {
        let body = self.start_child(owner);
        let old = &mut self.graph.blocks[owner.at()];
        let (end, heads) =
            (std::mem::replace(&mut old.end, End::Open), std::mem::take(&mut old.heads));
        let next_variable = old.next_variable;
        for child in end.successors() {
            self.graph.blocks[child.at()].parent = Some(body);
        }
        let new = &mut self.graph.blocks[body.at()];
        (new.end, new.heads, new.next_variable) = (end, heads, next_variable);
        body
    }

    pub fn variants(&self, paths: &[Open<Vec<Value>>], owner: BlockId, most: usize) -> Variants {
        let (mut variants, first_local) =
            (Variants::new(most), self.graph.block(owner).next_variable);
        for path in paths {
            variants.admit(self.patterns(&path.holds, first_local), &self.graph);
        }
        variants
    }

    /// Leads `paths` out of the region that will end `owner`, and gives those that resume.
    pub fn add_exits(
        &mut self,
        owner: BlockId,
        variants: &Variants,
        paths: Vec<Open<Vec<Value>>>,
    ) -> Vec<Open<Vec<Value>>> {
        let first_local = self.graph.block(owner).next_variable;
        let span = self.source.program.function(self.source.root).span;
        let (first_exit, mut resumed) = (self.graph.points.len(), Vec::new());
        for patterns in &variants.rows {
            let (at, mut parameters) = (self.start_child(owner), Vec::new());
            let holds = self.instantiate(patterns, (&Origin::Result(at), span), &mut parameters);
            let exit = PointId::new(self.graph.points.len());
            self.graph.blocks[at.at()].resumes = Some(Resume { exit, results: parameters.clone() });
            self.graph.points.push(Point { parameters, first_local, role: Role::Exit(None) });
            resumed.push(Open { at, holds });
        }
        for path in paths {
            self.at = path.at;
            let variant = variants.find(&self.patterns(&path.holds, first_local));
            let variant = variant.expect("every path has been admitted");
            let mut arguments = Vec::new();
            self.arguments(&variants.rows[variant], &path.holds, &mut arguments);
            let target = PointId::new(first_exit + variant);
            self.close(End::Jump(Edge { target, arguments, span }));
        }
        resumed
    }
}
