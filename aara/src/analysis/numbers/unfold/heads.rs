//! The heads of a recursive group: one for each member that needs it, and for each combination of
//! constructors that the member is called with.

use super::groups::Group;
use super::merge::MOST_EXITS;
use super::patterns::{Change, Pattern, Variants};
use super::values::Value;
use super::{Open, Unfolder};
use crate::analysis::numbers::graph::{Edge, End, Origin, Point, PointId, Resume, Role};
use crate::base::Span;
use crate::ir::FnId;
use std::collections::{BTreeMap, BTreeSet};

const MOST_VARIANTS: usize = 4;
const MOST_PHASES: usize = 10;

/// The outcome of a comparison, also of one that is decided without running it.
pub(super) type Turn = (Span, bool);

#[derive(Default)]
pub(super) struct Heads {
    /// What each member is called with, in each phase.
    arguments: BTreeMap<(FnId, usize), Variants>,
    /// What each head returns, unless this is a loop.
    results: BTreeMap<Key, Variants>,
    /// The paths round a loop that have a phase of their own.
    phases: Vec<Vec<Turn>>,
    /// Those of the present copy.
    pub made: Vec<Head>,
    /// Whether the present copy rests on an assumption that has turned out false.
    is_stale: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    pub member: FnId,
    phase: usize,
    variant: usize,
}

#[derive(Clone)]
pub(super) struct Head {
    pub key: Key,
    pub point: PointId,
    pub arguments: Vec<Value>,
    exits: Vec<(PointId, Vec<Pattern>)>,
}

impl Heads {
    /// Drops the present copy if it is stale, and tells whether it was.
    pub fn start_again(&mut self) -> bool {
        if self.is_stale {
            self.made.clear();
        }
        std::mem::take(&mut self.is_stale)
    }

    /// The parameters about which no head knows anything.
    pub fn changing(&self) -> impl Iterator<Item = (FnId, usize)> + use<> {
        let (mut changing, mut known) = (BTreeSet::new(), BTreeSet::new());
        for (&(member, _), variants) in &self.arguments {
            for (position, pattern) in variants.rows.iter().flat_map(|row| row.iter().enumerate()) {
                let set = if matches!(pattern, Pattern::Varying(_, None)) {
                    &mut changing
                } else {
                    &mut known
                };
                set.insert((member, position));
            }
        }
        changing.into_iter().filter(move |parameter| !known.contains(parameter))
    }
}

impl Unfolder<'_> {
    pub fn call_head(&mut self, member: FnId, values: &[Value], span: Span) -> Vec<Open<Value>> {
        let (entry, first_local, phase) =
            (self.group().layout.entry, self.group().first_local, self.phase());
        let mut row = self.patterns(values, first_local);
        for (position, pattern) in row.iter_mut().enumerate() {
            if self.changing.contains(&(entry, member, position))
                && !matches!(pattern, Pattern::Built(..))
            {
                *pattern = Pattern::Varying(pattern.ty(&self.graph), None);
            }
        }
        let heads = &mut self.groups.last_mut().expect("a group is being unfolded").heads;
        let variants =
            heads.arguments.entry((member, phase)).or_insert_with(|| Variants::new(MOST_VARIANTS));
        let (variant, change) = variants.admit(row, &self.graph);
        let (key, patterns) = (Key { member, phase, variant }, variants.rows[variant].clone());
        // The rest of a stale copy only serves to find further changes early.
        heads.is_stale |= change == Change::Widened;
        let known = heads.made.iter().find(|head| head.key == key).cloned();
        let head = known.unwrap_or_else(|| self.add_head(key, &patterns));
        let mut arguments = Vec::new();
        self.arguments(&patterns, values, &mut arguments);
        let edge = Edge { target: head.point, arguments, span };
        if self.group().layout.is_loop {
            self.close(End::Jump(edge));
            return Vec::new();
        }
        let (caller, mut outcomes) = (self.close(End::Open), Vec::new());
        for (exit, patterns) in &head.exits {
            let (at, mut results) = (self.start_child(caller), Vec::new());
            let mut values = self.instantiate(patterns, (&Origin::Result(at), span), &mut results);
            self.graph.blocks[at.at()].resumes = Some(Resume { exit: *exit, results });
            outcomes.push(Open { at, holds: values.remove(0) });
        }
        self.set_end(caller, End::Call(edge, outcomes.iter().map(|path| path.at).collect()));
        outcomes
    }

    /// If phases are told apart, each path round a loop leads to a head of its own, so the facts
    /// there say how the last round went. The first round is phase 0.
    fn phase(&mut self) -> usize {
        let group = self.groups.last_mut().expect("a group is being unfolded");
        if !self.source.has_phases || !group.layout.is_loop || group.heads.made.is_empty() {
            return 0;
        }
        let on_path = self.graph.path(self.at).filter_map(|block| self.turns.get(&block));
        let (turns, phases): (Vec<Turn>, _) =
            (on_path.flatten().copied().collect(), &mut group.heads.phases);
        if !phases.contains(&turns) && phases.len() < MOST_PHASES {
            phases.push(turns.clone());
        }
        1 + phases.iter().position(|known| *known == turns).unwrap_or(MOST_PHASES)
    }

    fn add_head(&mut self, key: Key, patterns: &[Pattern]) -> Head {
        let (caller, point) = (self.at, PointId::new(self.graph.points.len()));
        let Group { owner, first_local, ref heads, .. } = *self.group();
        let results = heads.results.get(&key).map_or(Vec::new(), |results| results.rows.clone());
        let (function, body) =
            (self.source.program.function(key.member), self.start_block(None, point));
        let (origin, mut parameters) = (Origin::Parameter(point), Vec::new());
        let arguments = self.instantiate(patterns, (&origin, function.span), &mut parameters);
        for (argument, variable) in arguments.iter().zip(&function.variables) {
            self.name(argument, &variable.name);
        }
        let exit_points = (1..=results.len()).map(|exit| PointId::new(point.at() + exit));
        let role = Role::Head {
            function: key.member,
            group: Some(owner),
            body,
            exits: exit_points.collect(),
        };
        self.graph.points.push(Point { parameters, first_local, role });
        let mut exits = Vec::new();
        for patterns in results {
            let (exit, mut parameters) = (PointId::new(self.graph.points.len()), Vec::new());
            self.instantiate(&patterns, (&Origin::Parameter(exit), function.span), &mut parameters);
            self.graph.points.push(Point {
                parameters,
                first_local,
                role: Role::Exit(Some(point)),
            });
            exits.push((exit, patterns));
        }
        let head = Head { key, point, arguments, exits };
        self.group().heads.made.push(head.clone());
        self.at = caller;
        head
    }

    /// Returns from a head that is not part of a loop.
    pub fn leave_head(&mut self, head: &Head, path: Open<Value>) {
        let group = self.groups.last_mut().expect("a group is being unfolded");
        let row = vec![Pattern::of(&path.holds, group.first_local, &self.graph)];
        let results =
            group.heads.results.entry(head.key).or_insert_with(|| Variants::new(MOST_EXITS));
        let (variant, change) = results.admit(row, &self.graph);
        group.heads.is_stale |= change != Change::None;
        if !group.heads.is_stale {
            let ((target, patterns), mut arguments) = (&head.exits[variant], Vec::new());
            self.at = path.at;
            self.arguments(patterns, &[path.holds], &mut arguments);
            let span = self.source.program.function(head.key.member).span;
            self.close(End::Jump(Edge { target: *target, arguments, span }));
        }
    }
}
