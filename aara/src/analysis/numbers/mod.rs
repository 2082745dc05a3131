//! Loops on numbers. Inference handles only `nat`s that count down, so this pass copies a function
//! and gives it a *ghost* `nat` for each distance that matters, such as `n - i`.

mod facts;
mod graph;
mod survey;

mod deepest;
mod unfold;

mod relevance;

mod invariants;

mod plan;

mod build;

use crate::base::Rational;
use crate::base::budget::Budget;
use crate::ir::{FnId, Program, Var};
use build::{Library, Mode, build};
use deepest::deepest;
use facts::Affine;
use graph::{BlockId, Graph, Origin};
use invariants::{Invariants, invariants};
use plan::{Claim, Gauge, GhostId, Logarithm, Plan, plan};
use relevance::Relevance;
use std::sync::Arc;
use survey::survey;
use unfold::{Source, unfold};

/// The allowance for one root, in statements unfolded and facts consulted.
const WORK: usize = 400_000;

/// A function that has a bound gets no better one if its calls nest deeper than this. Each copy
/// holds all that its root reaches, so a long chain of calls would take quadratic time.
const DEPTH_OF_BETTER: usize = 16;

/// A copy this small is worth a search, if only because a test in it may have been decided.
const FEW_BLOCKS: usize = 64;

/// A copy of one function, and of all that it calls, with ghosts.
///
/// It keeps the original's types under their ids, and adds some. A string or an array has one
/// constructor here, whose one field is its length.
pub struct Ghosted {
    pub program: Arc<Program>,
    /// It takes the original's parameters, and then a `nat` for each of `ghosts`.
    pub function: FnId,
    pub ghosts: Vec<Ghost>,
    pub gain: Gain,
}

/// What a copy has that its original has not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gain {
    /// Hardly anything, though it is large.
    Little,
    /// Potential on lengths, caps or amounts, or perhaps a loop less.
    Some,
    /// Recursion on numbers. Only then can [`Goal::Thorough`] find more.
    Counters,
}

/// What a ghost parameter must be at least.
#[derive(Clone, Debug)]
pub enum Ghost {
    Distance(Distance),
    /// The number of binary digits of the largest thing that is halved; 64 will always do.
    Logarithm(Largest),
}

/// What is at least the largest thing that is halved.
#[derive(Clone, Debug)]
pub enum Largest {
    /// For each thing, some distances that it is below.
    Limits(Vec<Vec<Distance>>),
    /// It has the same parameters as the copy.
    CostOf(FnId),
}

/// `max(0, constant + terms)`, with whole coefficients.
#[derive(Clone, Debug)]
pub struct Distance {
    pub terms: Vec<(Path, Rational)>,
    pub constant: Rational,
}

/// A way through types that have one constructor, to a number, or to a list, string or array,
/// which stands for its length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    pub parameter: usize,
    pub fields: Vec<usize>,
}

/// What the pass is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The function has no bound without ghosts.
    First,
    /// It has none with the ghosts for `First` either. Loops are then split by how their last
    /// round went, and `<>` into `<` and `>`, and ghosts draw on more. The copy is much larger.
    Thorough,
    /// It has one, so only what may be lower is of interest.
    Better,
}

/// `None` if ghosts cannot help.
pub fn ghosted(program: &Program, root: FnId, goal: Goal) -> Option<Ghosted> {
    let with_choices = deepest(program, root);
    let (program, root) =
        with_choices.as_ref().map_or((program, root), |(copy, root)| (copy, *root));
    let Study { graph, facts, plan } = study(program, root, goal, with_choices.is_some())?;
    let mut library = Library::new(program, &graph, false);
    let built = build(&graph, &facts, &plan, Mode::Cost, &mut library);
    let is_capped = |claim: &Claim| claim.cap().is_some() && claim.distance.as_constant().is_none();
    let recurs = |block: BlockId| facts[block.at()].is_some() && graph.recursion(block).is_some();
    let helps = match goal {
        Goal::First => true,
        Goal::Thorough => plan.counts_down() || graph.block_ids().all(|block| !recurs(block)),
        Goal::Better => plan.counts_down() || plan.needs.values().any(is_capped),
    };
    if !helps && !built.has_caps && with_choices.is_none() {
        return None;
    }
    let ghost = |ghost: &GhostId| match &plan.ghosts[ghost.at()].gauge {
        Gauge::Distance(distance) => Ghost::Distance(in_arguments(distance, &graph)),
        Gauge::Fuel(_) => unreachable!("only a recursion has fuel"),
    };
    let mut ghosts: Vec<Ghost> = plan.at[Graph::ROOT.at()].iter().map(ghost).collect();
    for logarithm in plan.logarithms() {
        ghosts.push(Ghost::Logarithm(match logarithm {
            Logarithm::Limited => {
                let named =
                    |own: &[Affine]| own.iter().map(|it| in_arguments(it, &graph)).collect();
                Largest::Limits(plan.limits().into_iter().map(named).collect())
            }
            Logarithm::Measured(_) => {
                let mode = Mode::Largest(logarithm);
                Largest::CostOf(build(&graph, &facts, &plan, mode, &mut library).function)
            }
        }));
    }
    let has_sizes = !plan.passes.is_empty()
        || !plan.needs.is_empty()
        || built.has_caps
        || with_choices.is_some();
    let gain = match graph.tests_a_counter() {
        true => Gain::Counters,
        false if has_sizes || graph.blocks.len() <= FEW_BLOCKS => Gain::Some,
        false => Gain::Little,
    };
    Some(Ghosted { program: Arc::new(library.finish()), function: built.function, ghosts, gain })
}

/// A copy of `root` that computes its ghosts. It does what `root` does, unless a ghost overflows,
/// and fails if one is ever too small. `None` if nothing is numeric.
pub fn runnable(program: &Program, root: FnId, goal: Goal) -> Option<(Program, FnId)> {
    let Study { graph, facts, plan } = study(program, root, goal, false)?;
    let mut library = Library::new(program, &graph, true);
    let function = build(&graph, &facts, &plan, Mode::Run, &mut library).function;
    Some((library.finish(), function))
}

struct Study {
    graph: Graph,
    facts: Invariants,
    plan: Plan,
}

/// `None` if it is too much work, or if nothing is numeric and it is not wanted `anyway`.
fn study(program: &Program, root: FnId, goal: Goal, anyway: bool) -> Option<Study> {
    let traits = survey(program, root);
    let is_too_deep = goal == Goal::Better && traits[&root].depth > DEPTH_OF_BETTER;
    if !anyway && (is_too_deep || !traits[&root].is_numeric()) {
        return None;
    }
    let left = match goal {
        Goal::Better if !anyway => WORK / 16,
        Goal::Thorough => WORK / 6,
        _ => WORK,
    };
    let (mut source, budget) = (Source::new(program, root, traits), &mut Budget { left });
    source.has_phases = goal == Goal::Thorough;
    let (graph, relevance) = loop {
        let graph = unfold(&source, budget).ok()?;
        let (relevance, known) = (Relevance::of(&graph, goal), source.wanted.len());
        source.wanted.extend(relevance.opaque_callees(&graph));
        if source.wanted.len() == known {
            break (graph, relevance);
        }
    };
    if relevance.is_empty() && goal != Goal::First && !anyway {
        return None;
    }
    let facts = invariants(&graph, &relevance, budget).ok()?;
    let plan = plan(&graph, &facts, goal, budget).ok()?;
    Some(Study { graph, facts, plan })
}

fn in_arguments(distance: &Affine, graph: &Graph) -> Distance {
    let term = |&(atom, factor): &(Var, i128)| match graph.origin(atom) {
        Origin::Argument(path) => (path.clone(), whole(factor)),
        _ => unreachable!("the root's ghosts are in its arguments"),
    };
    let terms = distance.terms().iter().map(term).collect();
    Distance { terms, constant: whole(distance.constant) }
}

/// Any coefficient or constant of a distance has two halves that fit 64 bits.
fn whole(value: i128) -> Rational {
    let (high, low) = (Rational::from((value >> 32) as i64), Rational::from(value as u32 as u64));
    &(&high * &(1u64 << 32).into()) + &low
}
