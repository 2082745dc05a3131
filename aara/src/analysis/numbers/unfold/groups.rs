//! Recursive groups. Each call from outside gets its own copy.
//!
//! The copy starts by assuming that no argument changes, and is made again until that holds of
//! what is left. A loop becomes a region, in which a call is a jump.

use super::heads::{Head, Heads};
use super::layout::{Layout, Members};
use super::merge::MOST_EXITS;
use super::values::Value;
use super::{Open, Unfolded, Unfolder};
use crate::analysis::numbers::graph::{BlockId, End};
use crate::base::Span;
use crate::ir::{FnId, Var};
use std::collections::BTreeMap;
use std::rc::Rc;

pub(super) struct Group {
    pub layout: Layout,
    pub owner: BlockId,
    pub first_local: Var,
    pub heads: Heads,
    /// The paths that leave a loop: with a call of a member of an outer loop, or else its result.
    leaving: BTreeMap<Option<FnId>, Vec<Open<Vec<Value>>>>,
}

impl Unfolder<'_> {
    pub fn is_in_open_group(&self, callee: FnId) -> bool {
        let innermost = self.groups.last();
        innermost.is_some_and(|group| self.source.program.in_same_group(group.layout.entry, callee))
    }

    pub fn group(&mut self) -> &mut Group {
        self.groups.last_mut().expect("a group is being unfolded")
    }

    pub fn enter_recursive(
        &mut self,
        callee: FnId,
        arguments: Vec<Value>,
        span: Span,
    ) -> Unfolded<Vec<Open<Value>>> {
        if !self.is_in_open_group(callee) {
            let members = Rc::new(self.source.program.group(callee).collect());
            return self.enter_group(callee, members, &arguments, span);
        }
        let (at, group) = (self.at, self.group());
        if !group.layout.members.contains(&callee) {
            group.leaving.entry(Some(callee)).or_default().push(Open { at, holds: arguments });
            Ok(Vec::new())
        } else if group.layout.cuts.contains(&callee) {
            Ok(self.call_head(callee, &arguments, span))
        } else {
            self.member(callee, arguments, span)
        }
    }

    /// Unfolds a member of the present group in place.
    fn member(
        &mut self,
        id: FnId,
        arguments: Vec<Value>,
        span: Span,
    ) -> Unfolded<Vec<Open<Value>>> {
        match self.group().layout.inner.get(&id).cloned() {
            Some(members) => self.enter_group(id, members, &arguments, span),
            None => self.body(id, arguments),
        }
    }

    fn enter_group(
        &mut self,
        entry: FnId,
        members: Members,
        arguments: &[Value],
        span: Span,
    ) -> Unfolded<Vec<Open<Value>>> {
        self.budget.spend(4 * members.len())?;
        let (owner, graph) = (self.close(End::Open), &self.graph);
        let (variables, blocks, points) =
            (graph.variables.len(), graph.blocks.len(), graph.points.len());
        self.groups.push(Group {
            layout: Layout::new(self.source, entry, members),
            owner,
            first_local: Var::new(variables),
            heads: Heads::default(),
            leaving: BTreeMap::new(),
        });
        let width = std::mem::replace(&mut self.width, 1);
        let (start, outcomes) = loop {
            let start = self.start_child(owner);
            let outcomes = self.call_head(entry, arguments, span);
            self.unfold_heads(span)?;
            if !self.group().heads.start_again() {
                break (start, outcomes);
            }
            self.group().leaving.clear();
            self.graph.variables.truncate(variables);
            self.graph.meanings.truncate(variables);
            self.graph.blocks.truncate(blocks);
            self.graph.points.truncate(points);
            self.turns.split_off(&start);
        };
        self.width = width;
        let group = self.groups.pop().expect("it was pushed above");
        self.changing
            .extend(group.heads.changing().map(|(member, position)| (entry, member, position)));
        let heads = group.heads.made.iter().map(|head| head.point).collect();
        if group.layout.is_loop {
            self.graph.blocks[owner.at()].heads = heads;
            return self.leave_loop(group, start, span);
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

    fn unfold_heads(&mut self, span: Span) -> Unfolded<()> {
        let mut next = 0;
        while let Some(head) = self.group().heads.made.get(next).cloned() {
            next += 1;
            let Head { key, point, ref arguments, .. } = head;
            self.at = self.graph.body(point).expect("it is a head");
            for Open { at, holds } in self.member(key.member, arguments.clone(), span)? {
                if self.group().layout.is_loop {
                    self.group()
                        .leaving
                        .entry(None)
                        .or_default()
                        .push(Open { at, holds: vec![holds] });
                } else {
                    self.leave_head(&head, Open { at, holds });
                }
            }
        }
        Ok(())
    }

    /// Closes a loop's region, and makes the calls that leave it.
    fn leave_loop(
        &mut self,
        group: Group,
        start: BlockId,
        span: Span,
    ) -> Unfolded<Vec<Open<Value>>> {
        let mut resumed = Vec::new();
        for (callee, paths) in group.leaving {
            let variants = self.variants(&paths, group.owner, MOST_EXITS);
            resumed.extend(
                self.add_exits(group.owner, &variants, paths)
                    .into_iter()
                    .map(|path| (callee, path)),
            );
        }
        self.set_end(
            group.owner,
            End::Region(start, resumed.iter().map(|(_, path)| path.at).collect()),
        );
        let mut outcomes = Vec::new();
        for (callee, Open { at, mut holds }) in resumed {
            self.at = at;
            match callee {
                Some(callee) => outcomes.extend(self.enter_recursive(callee, holds, span)?),
                None => outcomes.push(Open { at, holds: holds.remove(0) }),
            }
        }
        Ok(outcomes)
    }
}
