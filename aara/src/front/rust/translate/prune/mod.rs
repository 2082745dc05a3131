//! Removes what can tell the analysis nothing. No change lowers the cost of the dearest run.

mod echoes;
mod parameters;
mod paths;
mod repeats;
mod sums;
mod useful;

use super::flow::{BlockId, InstanceId};
use super::routine::{Block, Routine};
use echoes::remove_echoes;
use parameters::remove_constant_parameters;
use paths::shorten_paths;
use repeats::remove_repeats;
use std::collections::{BTreeMap, BTreeSet};
use sums::recompute_sums;
use useful::remove_useless;

/// The function that a bound is sought for, under `None`, and those that it reaches.
pub type Routines = BTreeMap<Option<InstanceId>, Routine>;

pub fn prune(routines: &mut Routines) {
    const MOST_ROUNDS: usize = 12;
    remove_echoes(routines);
    for _ in 0..MOST_ROUNDS {
        let mut is_changed = everywhere(routines, remove_constant_parameters);
        is_changed |= remove_useless(routines);
        is_changed |= everywhere(routines, remove_repeats);
        is_changed |= everywhere(routines, shorten_paths);
        remove_uncalled(routines);
        if !is_changed {
            break;
        }
    }
    routines.values_mut().for_each(recompute_sums);
    remove_useless(routines);
}

fn everywhere(routines: &mut Routines, pass: fn(&mut Routine) -> bool) -> bool {
    routines.values_mut().fold(false, |is_changed, routine| pass(routine) | is_changed)
}

fn remove_uncalled(routines: &mut Routines) {
    let (mut called, mut pending) = (BTreeSet::new(), vec![None]);
    while let Some(next) = pending.pop() {
        if called.insert(next) {
            pending.extend(routines[&next].blocks.iter().flat_map(Block::calls).map(Some));
        }
    }
    routines.retain(|instance, _| called.contains(instance));
}

/// Empties the blocks that nothing leads to, and gives each block's predecessors.
fn reachable(routine: &mut Routine) -> Vec<Vec<BlockId>> {
    let predecessors = routine.predecessors();
    for (block, own) in routine.blocks.iter_mut().zip(&predecessors).skip(1) {
        if own.is_empty() {
            *block = Block::default();
        }
    }
    predecessors
}
