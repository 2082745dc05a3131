//! Recursive groups. Each call from outside gets its own copy, with a head for each member that a
//! cycle needs, and for each combination of constructors that the member is called with.
//!
//! The copy starts by assuming that no argument changes, and is made again until that holds of
//! what is left. In a *loop*, where all the calls are tail calls, a call is a jump.

use super::merge::MOST_EXITS;
use super::patterns::{Change, Pattern, Variants};
use super::values::Value;
use super::{Open, Unfolded, Unfolder};
use crate::analysis::numbers::graph::{BlockId, Edge, End, Origin, Point, PointId, Resume, Role};
use crate::base::Span;
use crate::ir::{Block, FnId, Op, Statement, Var};
use std::collections::{BTreeMap, BTreeSet};

const MOST_VARIANTS: usize = 4;

/// A member is put in place of its calls if that repeats no more statements than this.
const MOST_REPEATED: usize = 60;

pub(super) struct Group {
    entry: FnId,
    owner: BlockId,
    first_local: Var,
    is_loop: bool,
    /// The members that get heads, and what they are called with.
    members: BTreeMap<FnId, Variants>,
    /// What each variant of each member returns, unless this is a loop.
    results: BTreeMap<(FnId, usize), Variants>,
    /// The heads of the present copy.
    heads: Vec<Head>,
    /// Whether the present copy rests on an assumption that has turned out false.
    is_stale: bool,
}

#[derive(Clone)]
struct Head {
    key: (FnId, usize),
    point: PointId,
    arguments: Vec<Value>,
    exits: Vec<(PointId, Vec<Pattern>)>,
}

impl Unfolder<'_> {
    pub fn is_in_open_group(&self, callee: FnId) -> bool {
        let innermost = self.groups.last();
        innermost.is_some_and(|group| self.source.program.in_same_group(group.entry, callee))
    }

    fn group(&mut self) -> &mut Group {
        self.groups.last_mut().expect("a group is being unfolded")
    }

    pub fn enter_recursive(
        &mut self,
        callee: FnId,
        arguments: Vec<Value>,
        span: Span,
    ) -> Unfolded<Vec<Open<Value>>> {
        if !self.is_in_open_group(callee) {
            self.enter_group(callee, &arguments, span)
        } else if self.group().members.contains_key(&callee) {
            Ok(self.call_head(callee, &arguments, span))
        } else {
            self.body(callee, arguments)
        }
    }

    fn enter_group(
        &mut self,
        entry: FnId,
        arguments: &[Value],
        span: Span,
    ) -> Unfolded<Vec<Open<Value>>> {
        let (owner, program) = (self.close(End::Open), self.source.program);
        let graph = &self.graph;
        let (variables, blocks, points) =
            (graph.variables.len(), graph.blocks.len(), graph.points.len());
        let members = self.cut_points(entry).into_iter();
        self.groups.push(Group {
            entry,
            owner,
            first_local: Var::new(variables),
            is_loop: program
                .group(entry)
                .all(|id| self.only_jumps(&program.function(id).body, entry)),
            members: members.map(|member| (member, Variants::new(MOST_VARIANTS))).collect(),
            results: BTreeMap::new(),
            heads: Vec::new(),
            is_stale: false,
        });
        let width = std::mem::replace(&mut self.width, 1);
        let (start, outcomes) = loop {
            let start = self.start_child(owner);
            let mut outcomes = self.call_head(entry, arguments, span);
            self.unfold_heads(&mut outcomes)?;
            if !std::mem::take(&mut self.group().is_stale) {
                break (start, outcomes);
            }
            self.group().heads.clear();
            self.graph.variables.truncate(variables);
            self.graph.meanings.truncate(variables);
            self.graph.blocks.truncate(blocks);
            self.graph.points.truncate(points);
        };
        self.width = width;
        let group = self.groups.pop().expect("it was pushed above");
        self.remember_changes(&group);
        let heads = group.heads.iter().map(|head| head.point).collect();
        if group.is_loop {
            self.graph.blocks[owner.at()].heads = heads;
            return Ok(self.leave_loop(owner, start, outcomes));
        }
        // Arguments may have been built on the way from `start` to the call.
        let mut caller = start;
        while let End::Next(next) = self.graph.block(caller).end {
            caller = next;
        }
        self.set_end(owner, End::Next(start));
        self.graph.blocks[caller.at()].heads = heads;
        Ok(outcomes)
    }

    fn leave_loop(
        &mut self,
        owner: BlockId,
        start: BlockId,
        outcomes: Vec<Open<Value>>,
    ) -> Vec<Open<Value>> {
        let row = |path: Open<Value>| Open { at: path.at, holds: vec![path.holds] };
        let paths: Vec<_> = outcomes.into_iter().map(row).collect();
        let variants = self.variants(&paths, owner, MOST_EXITS);
        let resumed = self.leave_region(owner, start, &variants, paths).into_iter();
        resumed.map(|path| Open { at: path.at, holds: path.holds[0].clone() }).collect()
    }

    /// Unfolds the body of every head. The paths that leave a loop are added to `outcomes`.
    fn unfold_heads(&mut self, outcomes: &mut Vec<Open<Value>>) -> Unfolded<()> {
        let mut next = 0;
        while let Some(head) = self.group().heads.get(next).cloned() {
            next += 1;
            self.at = self.graph.body(head.point).expect("it is a head");
            let returned = self.body(head.key.0, head.arguments.clone())?;
            if self.group().is_loop {
                outcomes.extend(returned);
            } else {
                returned.into_iter().for_each(|path| self.leave_head(&head, path));
            }
        }
        Ok(())
    }

    fn leave_head(&mut self, head: &Head, path: Open<Value>) {
        let group = self.groups.last_mut().expect("a group is being unfolded");
        let row = vec![Pattern::of(&path.holds, group.first_local, &self.graph)];
        let results = group.results.entry(head.key).or_insert_with(|| Variants::new(MOST_EXITS));
        let (variant, change) = results.admit(row, &self.graph);
        group.is_stale |= change != Change::None;
        if !group.is_stale {
            let ((target, patterns), mut arguments) = (&head.exits[variant], Vec::new());
            self.at = path.at;
            self.arguments(patterns, &[path.holds], &mut arguments);
            let span = self.source.program.function(head.key.0).span;
            self.close(End::Jump(Edge { target: *target, arguments, span }));
        }
    }

    fn call_head(&mut self, callee: FnId, values: &[Value], span: Span) -> Vec<Open<Value>> {
        let first_local = self.group().first_local;
        let mut row = self.patterns(values, first_local);
        for (position, pattern) in row.iter_mut().enumerate() {
            if self.changing.contains(&(callee, position)) && !matches!(pattern, Pattern::Built(..))
            {
                *pattern = Pattern::Varying(pattern.ty(&self.graph), None);
            }
        }
        let group = self.groups.last_mut().expect("a group is being unfolded");
        let variants = group.members.get_mut(&callee).expect("it is a cut point");
        let (variant, change) = variants.admit(row, &self.graph);
        let patterns = variants.rows[variant].clone();
        if change == Change::Widened {
            // What follows is thrown away. It only serves to find further changes early.
            group.is_stale = true;
        }
        let known = group.heads.iter().find(|head| head.key == (callee, variant)).cloned();
        let head = known.unwrap_or_else(|| self.add_head((callee, variant), &patterns));
        let mut arguments = Vec::new();
        self.arguments(&patterns, values, &mut arguments);
        let edge = Edge { target: head.point, arguments, span };
        if self.group().is_loop {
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

    fn add_head(&mut self, key: (FnId, usize), patterns: &[Pattern]) -> Head {
        let (caller, point) = (self.at, PointId::new(self.graph.points.len()));
        let Group { owner, first_local, ref results, .. } = *self.group();
        let results = results.get(&key).map_or(Vec::new(), |results| results.rows.clone());
        let (function, body) = (self.source.program.function(key.0), self.start_block(None, point));
        let (origin, mut parameters) = (Origin::Parameter(point), Vec::new());
        let arguments = self.instantiate(patterns, (&origin, function.span), &mut parameters);
        for (argument, variable) in arguments.iter().zip(&function.variables) {
            self.name(argument, &variable.name);
        }
        let exit_points = (1..=results.len()).map(|exit| PointId::new(point.at() + exit));
        let role =
            Role::Head { function: key.0, group: Some(owner), body, exits: exit_points.collect() };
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
        self.group().heads.push(head.clone());
        self.at = caller;
        head
    }

    fn remember_changes(&mut self, group: &Group) {
        for (&member, variants) in &group.members {
            for position in 0..variants.rows.first().map_or(0, Vec::len) {
                let changes =
                    |row: &Vec<Pattern>| matches!(row[position], Pattern::Varying(_, None));
                if variants.rows.iter().all(changes) {
                    self.changing.insert((member, position));
                }
            }
        }
    }

    /// Whether every call in `block` of a member of the group of `entry` is a tail call.
    fn only_jumps(&self, block: &Block, entry: FnId) -> bool {
        let recurs = |statement: &Statement| {
            matches!(statement, Statement::Let { op: Op::Call(callee, _), .. }
                if self.source.program.in_same_group(entry, *callee))
        };
        let ordinary = block.statements.len() - usize::from(block.tail().is_some());
        let (earlier, tail) = block.statements.split_at(ordinary);
        let mut found = earlier.iter().any(recurs);
        for arm in earlier.iter().flat_map(Statement::arms) {
            arm.body.walk(&mut |statement| found |= recurs(statement));
        }
        !found && tail.iter().flat_map(Statement::arms).all(|arm| self.only_jumps(&arm.body, entry))
    }

    /// The members that get heads: enough to cut every cycle, and those too large to repeat.
    fn cut_points(&self, entry: FnId) -> BTreeSet<FnId> {
        let program = self.source.program;
        let mut calls: BTreeMap<FnId, Vec<FnId>> = BTreeMap::new();
        for member in program.group(entry) {
            program.function(member).body.walk(&mut |statement| match statement {
                Statement::Let { op: Op::Call(callee, _), .. }
                    if program.in_same_group(entry, *callee) =>
                {
                    calls.entry(member).or_default().push(*callee);
                }
                _ => {}
            });
        }
        let mut search = Search { calls: &calls, sizes: BTreeMap::new(), cuts: BTreeSet::new() };
        search.visit(entry, &|member| self.source.traits[&member].size);
        search.cuts
    }
}

/// A depth-first search through a group's calls.
struct Search<'a> {
    calls: &'a BTreeMap<FnId, Vec<FnId>>,
    /// How many statements take the place of a call; `None` while the member is being visited.
    sizes: BTreeMap<FnId, Option<usize>>,
    cuts: BTreeSet<FnId>,
}

impl Search<'_> {
    fn visit(&mut self, member: FnId, own_size: &dyn Fn(FnId) -> usize) -> usize {
        match self.sizes.get(&member) {
            Some(Some(size)) => return *size,
            Some(None) => {
                self.cuts.insert(member);
                return 0;
            }
            None => self.sizes.insert(member, None),
        };
        let callees = self.calls[&member].iter();
        let size = callees.fold(own_size(member), |size, &callee| {
            size.saturating_add(self.visit(callee, own_size))
        });
        let sites = self.calls.values().flatten().filter(|&&callee| callee == member).count();
        if size.saturating_mul(sites - 1) > MOST_REPEATED {
            self.cuts.insert(member);
        }
        let size = if self.cuts.contains(&member) { 0 } else { size };
        self.sizes.insert(member, Some(size));
        size
    }
}
