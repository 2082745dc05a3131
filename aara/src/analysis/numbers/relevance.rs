//! The atoms that can bear on a cost. Facts about the others are not worth their time.

use super::Goal;
use super::facts::Affine;
use super::graph::{BlockId, Fact, Graph, Ground, Kind, Origin};
use crate::ir::{FnId, Var};
use std::collections::BTreeSet;

pub struct Relevance {
    is_relevant: Vec<bool>,
    count: usize,
}

impl Relevance {
    /// Starts from what is compared, charged or divided, and adds all that this depends on.
    pub fn of(graph: &Graph, goal: Goal) -> Self {
        let mut found = Self { is_relevant: vec![false; graph.variables.len()], count: 0 };
        let may_lower =
            if goal == Goal::Better { limits(graph) } else { vec![true; graph.blocks.len()] };
        for (block, may_lower) in graph.blocks.iter().zip(may_lower) {
            let is_test =
                |fact: &&Fact| may_lower && matches!(fact.ground, Ground::Test | Ground::Survival);
            found.add(block.facts.iter().filter(is_test).flat_map(Fact::atoms));
        }
        graph.block_ids().for_each(|block| found.add(divided_lists(graph, block)));
        // Inference has paid for every need, if it has found a bound.
        if goal == Goal::Better && found.is_empty() {
            return found;
        }
        let needs = graph.blocks.iter().flat_map(|block| &block.needs);
        let is_paid = |measure: &&Affine| {
            measure.as_shifted_atom().is_some_and(|atom| graph.is_carrier(atom))
        };
        let needed = needs.filter_map(|need| graph.measure(need.original));
        found.add(needed.filter(|measure| !is_paid(measure)).flat_map(Affine::atoms));
        let mut before = 0;
        while std::mem::replace(&mut before, found.count) < found.count {
            for block in (0..graph.blocks.len()).rev() {
                found.spread(graph, BlockId::new(block));
            }
        }
        found
    }

    pub fn has(&self, atom: Var) -> bool {
        self.is_relevant[atom.at()]
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The functions whose results matter, but which were not unfolded.
    pub fn opaque_callees<'a>(&'a self, graph: &'a Graph) -> impl Iterator<Item = FnId> + 'a {
        let meanings = graph.meanings.iter().zip(&self.is_relevant);
        meanings.filter_map(|(meaning, is_relevant)| match meaning.origin {
            Origin::Stored(callee) if *is_relevant => callee,
            _ => None,
        })
    }

    fn add(&mut self, atoms: impl IntoIterator<Item = Var>) {
        for atom in atoms {
            self.count += usize::from(!std::mem::replace(&mut self.is_relevant[atom.at()], true));
        }
    }

    fn spread(&mut self, graph: &Graph, id: BlockId) {
        let block = graph.block(id);
        if let Some(edge) = block.end.edge() {
            let (target, mut matters) = (graph.point(edge.target), false);
            for (&parameter, &argument) in target.parameters.iter().zip(&edge.arguments) {
                if self.has(parameter) {
                    self.add(graph.measure(argument).into_iter().flat_map(Affine::atoms));
                    matters = true;
                }
            }
            // How often a number changes depends on the lists that are matched on the way.
            let inside = graph.path(id).map(|earlier| graph.block(earlier));
            let inside = inside.take_while(|earlier| earlier.next_variable > target.first_local);
            for earlier in inside.filter(|_| matters) {
                self.add(matches(&earlier.facts).flat_map(Fact::atoms));
            }
        }
        for fact in block.facts.iter().rev() {
            if matches!(fact.ground, Ground::Definition(atom) if self.has(atom)) {
                self.add(fact.atoms());
            }
        }
        if let Some(resume) = &block.resumes {
            for (&parameter, &result) in
                graph.point(resume.exit).parameters.iter().zip(&resume.results)
            {
                self.add(self.has(result).then_some(parameter));
            }
        }
    }
}

/// For each block, whether the test that leads to it could lower a bound that is known: it ends a
/// recursion that a number drives, or compares a length or a result with a constant.
fn limits(graph: &Graph) -> Vec<bool> {
    let mut recurs = vec![false; graph.blocks.len()];
    for block in graph.block_ids().filter(|&block| graph.recursion(block).is_some()) {
        graph.path(block).for_each(|earlier| recurs[earlier.at()] = true);
    }
    let is_counted =
        |atom: Var| matches!(graph.origin(atom), Origin::Parameter(_) | Origin::Result(_));
    let is_length = |atom: Var| match graph.origin(atom) {
        Origin::Result(_) | Origin::Stored(Some(_)) => true,
        _ => graph.kind(atom) != Some(Kind::Int),
    };
    let limits = |id: BlockId| {
        let (block, mut atoms) = (graph.block(id), BTreeSet::new());
        atoms.extend(
            block
                .facts
                .iter()
                .filter(|fact| matches!(fact.ground, Ground::Test))
                .flat_map(Fact::atoms),
        );
        let siblings =
            block.parent.map_or(Vec::new(), |parent| graph.block(parent).end.successors());
        let ends = recurs[id.at()] && siblings.iter().any(|other| !recurs[other.at()]);
        ends && atoms.iter().all(|&atom| !matches!(graph.origin(atom), Origin::Stored(None)))
            && atoms.iter().any(|&atom| is_counted(atom))
            || !recurs[id.at()] && atoms.len() == 1 && atoms.into_iter().all(is_length)
    };
    graph.block_ids().map(limits).collect()
}

fn matches(facts: &[Fact]) -> impl Iterator<Item = &Fact> {
    facts.iter().filter(|fact| matches!(fact.ground, Ground::Match))
}

/// The list parameters that the recursive call at the end of `block` takes from another call,
/// if the way there matches on a list parameter. Whether they shrink is a matter of numbers.
pub fn divided_lists(graph: &Graph, block: BlockId) -> Vec<Var> {
    let Some(edge) = graph.recursion(block) else { return Vec::new() };
    let is_made = |atom| matches!(graph.origin(atom), Origin::Result(_) | Origin::Stored(Some(_)));
    let is_matched = |parameter: Var| {
        let facts = graph.path(block).flat_map(|earlier| matches(&graph.block(earlier).facts));
        let is_own = graph.block(block).head == edge.target;
        facts.flat_map(Fact::atoms).any(|atom| atom == parameter || !is_own)
    };
    let divided = graph.passed(edge).into_iter().filter(|(parameter, length)| {
        graph.kind(*parameter) == Some(Kind::List)
            && length.atoms().any(is_made)
            && is_matched(*parameter)
    });
    divided.map(|(parameter, _)| parameter).collect()
}
