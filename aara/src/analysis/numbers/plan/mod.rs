//! Which ghosts each point has, and where each gets its value.
//!
//! `[e]` is the *distance* `max(0, e)`. The ghost for `[e]` is a `nat` that is never below it, so
//! inference can put potential on it. A plan offers several ways to make a ghost out of others, and
//! leaves the choice to the linear program. A poor plan loses bounds; only a false [`Way`] could
//! give a wrong one.

mod discover;
mod draws;
mod fuel;
mod prune;
mod seeds;
mod supply;
mod wishes;

use super::Goal;
use super::facts::{Affine, Facts};
use super::graph::{BlockId, Graph, Kind, PointId};
use super::invariants::Invariants;
use crate::base::budget::{Budget, Exhausted};
use crate::base::id;
use crate::ir::Var;
use std::collections::{BTreeMap, BTreeSet};

pub use fuel::Within;

id!(GhostId);

#[derive(Default)]
pub struct Plan {
    pub ghosts: Vec<Ghost>,
    /// The ghosts that each point has.
    pub at: Vec<Vec<GhostId>>,
    /// What the edge at the end of a block passes for a ghost of its target.
    pub passes: BTreeMap<(BlockId, GhostId), Pass>,
    /// What gives potential to the copy in each need.
    pub needs: BTreeMap<Var, Claim>,
    /// At the start of a block, how much is known to be in a ghost. Taking it out frees potential.
    pub payments: BTreeMap<BlockId, Vec<(Source, i128)>>,
    /// Steps that are drawn before the region at the end of a block, for claims inside it.
    pub advances: BTreeMap<BlockId, Vec<Draw>>,
    /// The logarithm that refills each fuel whose size only inference can bound.
    pub measured: BTreeMap<GhostId, Logarithm>,
    /// For each remainder, what it is left of, if anything draws on it.
    pub remainders: Vec<Option<Source>>,
}

#[derive(Clone, Debug)]
pub struct Ghost {
    pub point: PointId,
    pub gauge: Gauge,
    /// Whether it may drive the recursion, and is not just there for the sake of another.
    is_seed: bool,
}

/// What a ghost is never below.
#[derive(Clone, Debug)]
pub enum Gauge {
    Distance(Affine),
    Fuel(fuel::Fuel),
}

/// A ghost of the root for the digits of some sizes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Logarithm {
    /// All that the facts limit.
    Limited,
    /// Those of one recursion. If they have no bound, only its logarithm becomes a constant.
    Measured(usize),
}

pub enum Pass {
    Distance(Claim),
    /// The caller's own fuel, less this much.
    Fuel(GhostId, i128),
    /// So many times the number of binary digits of a size.
    Refill(i128, Claim),
    /// The same, where the facts alone limit the size.
    Within(Within),
}

/// The ways to a number that is at least `[distance]`.
#[derive(Clone, Debug)]
pub struct Claim {
    pub distance: Affine,
    pub ways: Vec<Way>,
}

#[derive(Clone, Debug)]
pub enum Way {
    Constant(i128),
    Draw(Draw),
    /// A draw, less this much more, or else zero.
    Truncated(Draw, i128),
    /// Multiples of claims, plus a constant.
    Sum(Vec<(i128, Claim)>, i128),
    /// An upper bound that the facts give, divided by a constant.
    Estimate(Claim, i128),
    /// A sum of products.
    Products(Vec<[Claim; 2]>),
}

/// The source is at least `gain + [part]`, and `part + back` is the distance claimed.
#[derive(Clone, Debug)]
pub struct Draw {
    pub source: Source,
    pub gain: i128,
    pub part: Affine,
    pub back: i128,
    /// Whether the source differs from the distance by a constant, so that nothing is lost.
    is_exact: bool,
    standing: Standing,
    /// What is left then, for later claims. This is how a step of variable size is paid for.
    pub remainder: Option<usize>,
}

/// Whether a draw stays in the plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Standing {
    Main,
    Kept,
    /// Only if the main one cannot be paid for.
    Spare,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    /// A ghost of the present function.
    Own(GhostId),
    /// A ghost of the exit from which this block resumes.
    Result(BlockId, GhostId),
    Remainder(usize),
    /// What was taken where that remainder was left. One step can thus pay for many claims.
    Taken(usize),
    /// A variable of the program.
    Carrier(Var),
}

/// A plan's constants fit a `nat`, with room for sums.
const LARGEST_CONSTANT: i128 = 1 << 62;

pub fn plan(
    graph: &Graph,
    facts: &Invariants,
    goal: Goal,
    budget: &mut Budget,
) -> Result<Plan, Exhausted> {
    let mut discovery = discover::Discovery::new(graph, facts, goal, budget);
    discovery.sow()?;
    discovery.grow()?;
    let fuel = fuel::find(&mut discovery)?;
    discovery.grow()?;
    discovery.hand_back_constants()?;
    let mut plan = supply::supply(discovery, fuel)?;
    // Inference has followed the lists themselves, if it has found a bound.
    let is_length = |distance: &Affine| {
        distance.as_shifted_atom().is_some_and(|atom| graph.kind(atom) == Some(Kind::List))
    };
    let is_needless = |ghost: &Ghost| {
        goal == Goal::Better
            && matches!(&ghost.gauge, Gauge::Distance(distance) if is_length(distance))
    };
    prune::prune(&mut plan, &is_needless);
    plan.measured = fuel::measured(&plan, graph);
    prune::schedule_payments(&mut plan, graph, facts);
    Ok(plan)
}

impl Source {
    /// The remainder of the draw that made it, if one did.
    fn remainder(self) -> Option<usize> {
        if let Self::Remainder(at) | Self::Taken(at) = self { Some(at) } else { None }
    }
}

impl Claim {
    /// Visits every draw, also those of inner claims.
    fn draws<'a>(&'a self, visit: &mut dyn FnMut(&'a Draw)) {
        for way in &self.ways {
            match way {
                Way::Constant(_) => {}
                Way::Draw(draw) | Way::Truncated(draw, _) => visit(draw),
                Way::Estimate(bound, _) => bound.draws(visit),
                Way::Sum(terms, _) => terms.iter().for_each(|(_, term)| term.draws(visit)),
                Way::Products(pairs) => pairs.iter().flatten().for_each(|part| part.draws(visit)),
            }
        }
    }

    /// Whether the logarithm of this size is to be bounded by a formula, and not by a constant.
    pub fn takes_logarithm(&self) -> bool {
        self.cap().is_none() && !self.ways.is_empty()
    }

    /// The constant that the distance never exceeds, if there is one.
    pub fn cap(&self) -> Option<i128> {
        self.ways
            .iter()
            .find_map(|way| if let Way::Constant(cap) = way { Some(*cap) } else { None })
    }
}

impl Plan {
    /// Whether a ghost drives a recursion.
    pub fn counts_down(&self) -> bool {
        self.at.iter().flatten().any(|ghost| self.ghosts[ghost.at()].is_seed)
    }

    /// The logarithms that the root needs a ghost for, in order.
    pub fn logarithms(&self) -> Vec<Logarithm> {
        let measured: BTreeSet<Logarithm> = self.measured.values().copied().collect();
        (!self.limits().is_empty())
            .then_some(Logarithm::Limited)
            .into_iter()
            .chain(measured)
            .collect()
    }

    /// For each size that the facts limit, the distances in the root's arguments that it is below.
    pub fn limits(&self) -> BTreeSet<&[Affine]> {
        let limits = self.passes.values().filter_map(|pass| match pass {
            Pass::Within(within) => Some(&within.limits[..]),
            _ => None,
        });
        limits.collect()
    }
}

impl Way {
    fn draw(&self) -> Option<&Draw> {
        if let Self::Draw(draw) | Self::Truncated(draw, _) = self { Some(draw) } else { None }
    }
}

impl Pass {
    pub fn claim(&self) -> Option<&Claim> {
        if let Self::Distance(claim) | Self::Refill(_, claim) = self { Some(claim) } else { None }
    }
}

/// The facts at one block, about one distance.
struct Question<'a> {
    facts: &'a Facts,
    distance: &'a Affine,
    /// The facts, if the distance is not zero.
    positive: Facts,
}

impl<'a> Question<'a> {
    /// `None` if the distance is always zero.
    fn new(facts: &'a Facts, distance: &'a Affine) -> Option<Self> {
        let positive = facts.clone().and(&distance.shifted(-1))?;
        Some(Self { facts, distance, positive })
    }

    /// A `k`, perhaps negative, with `[source] >= [distance] + k`.
    fn slack(&self, source: &Affine) -> Option<i128> {
        let mut slack = self.positive.least(&source.minus(self.distance))?;
        if slack > 0 && !self.facts.entail(&self.distance.shifted(-1)) {
            slack = slack.min(self.facts.least(source).unwrap_or(0).max(0));
        }
        (slack.abs() <= LARGEST_CONSTANT).then_some(slack)
    }
}
