//! The shape of a recursive group, as seen from the member at which it is entered.
//!
//! Where all its calls are tail calls it is a *loop*. A cycle that avoids the entry, and makes only
//! tail calls, is a loop inside the group. That is unfolded as a group of its own, for which the
//! outer variables are fixed.

use super::Source;
use crate::base::graph::Components;
use crate::ir::{Block, FnId, Op, Program, Statement};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// A member is put in place of its calls if that repeats no more statements than this.
const MOST_REPEATED: usize = 200;

pub(super) type Members = Rc<BTreeSet<FnId>>;

pub(super) struct Layout {
    pub entry: FnId,
    pub members: Members,
    pub is_loop: bool,
    /// The members that get heads: enough to cut every cycle, and those too large to repeat.
    pub cuts: BTreeSet<FnId>,
    /// For each member of an inner loop, all of them.
    pub inner: BTreeMap<FnId, Members>,
}

impl Layout {
    pub fn new(source: &Source<'_>, entry: FnId, members: Members) -> Self {
        let program = source.program;
        let jumps = |id: &FnId| only_jumps(&program.function(*id).body, &members);
        let is_loop = members.iter().all(jumps);
        let calls = members.iter().map(|&id| (id, calls(program, id, &members))).collect();
        let mut inner = inner_cycles(&calls, entry);
        inner.retain(|_, cycle| is_loop || cycle.iter().all(jumps));
        let mut layout = Self { entry, members, is_loop, cuts: BTreeSet::from([entry]), inner };
        Search { source, calls, sizes: BTreeMap::new(), layout: &mut layout }.visit(entry);
        layout
    }
}

/// For each member, the member that each of its calls goes to.
type Calls = BTreeMap<FnId, Vec<FnId>>;

fn callee_among(statement: &Statement, members: &Members) -> Option<FnId> {
    match statement {
        Statement::Let { op: Op::Call(callee, _), .. } => members.get(callee).copied(),
        _ => None,
    }
}

fn calls(program: &Program, caller: FnId, members: &Members) -> Vec<FnId> {
    let mut found = Vec::new();
    program
        .function(caller)
        .body
        .walk(&mut |statement| found.extend(callee_among(statement, members)));
    found
}

/// Whether every call of a member in `block` is a tail call.
fn only_jumps(block: &Block, members: &Members) -> bool {
    let recurs = |statement: &Statement| callee_among(statement, members).is_some();
    let ordinary = block.statements.len() - usize::from(block.tail().is_some());
    let (earlier, tail) = block.statements.split_at(ordinary);
    let mut found = earlier.iter().any(recurs);
    for arm in earlier.iter().flat_map(Statement::arms) {
        arm.body.walk(&mut |statement| found |= recurs(statement));
    }
    !found && tail.iter().flat_map(Statement::arms).all(|arm| only_jumps(&arm.body, members))
}

fn inner_cycles(calls: &Calls, entry: FnId) -> BTreeMap<FnId, Members> {
    let order: Vec<FnId> = calls.keys().copied().collect();
    let onward = |callees: &Vec<FnId>| {
        let others = callees.iter().filter(|&&callee| callee != entry);
        others.filter_map(|callee| order.binary_search(callee).ok()).collect()
    };
    let cycles = Components::new(&calls.values().map(onward).collect::<Vec<_>>());
    let mut inner = BTreeMap::new();
    for cycle in cycles.members.iter().filter(|cycle| cycles.is_cyclic(cycle[0])) {
        let members: Members = Rc::new(cycle.iter().map(|&position| order[position]).collect());
        inner.extend(members.iter().map(|&member| (member, members.clone())));
    }
    inner
}

/// A depth-first search through the calls, in which an inner loop counts as one member.
struct Search<'a> {
    source: &'a Source<'a>,
    calls: Calls,
    /// How many statements take the place of a call; `None` while the member is being visited.
    sizes: BTreeMap<FnId, Option<usize>>,
    layout: &'a mut Layout,
}

impl Search<'_> {
    fn visit(&mut self, member: FnId) -> usize {
        match self.sizes.get(&member) {
            Some(Some(size)) => return *size,
            Some(None) => {
                self.layout.cuts.insert(member);
                return 0;
            }
            None => self.sizes.insert(member, None),
        };
        let unit = self.layout.inner.get(&member).cloned();
        let unit = unit.unwrap_or_else(|| Rc::new(BTreeSet::from([member])));
        let is_inner = self.layout.inner.contains_key(&member);
        let leaves = |callee: &FnId| !is_inner || !unit.contains(callee);
        let callees: Vec<FnId> =
            unit.iter().flat_map(|own| &self.calls[own]).copied().filter(leaves).collect();
        let own =
            unit.iter().fold(0, |size, own| self.source.traits[own].size.saturating_add(size));
        let size =
            callees.into_iter().fold(own, |size, callee| self.visit(callee).saturating_add(size));
        let from_outside = self.calls.iter().filter(|(caller, _)| leaves(caller));
        let sites = from_outside
            .flat_map(|(_, callees)| callees)
            .filter(|&&callee| callee == member)
            .count();
        if size.saturating_mul(sites.saturating_sub(1)) > MOST_REPEATED {
            self.layout.cuts.insert(member);
        }
        let size = if self.layout.cuts.contains(&member) { 0 } else { size };
        self.sizes.insert(member, Some(size));
        size
    }
}
