//! Where each claimed key goes, and so where it draws its row of a table.

use super::claims::{Claim, Marks};
use super::survey::{Region, Survey};
use super::{Event, Reserve};
use crate::front::rust::translate::outline::Path;
use crate::front::rust::tree::{ExprId, ExprKind, LocalId};

const WORKLISTS: [&str; 3] = ["Vec", "VecDeque", "BinaryHeap"];

#[derive(Default)]
pub struct Schedule {
    pub events: Vec<(ExprId, Event)>,
    /// Each with the expression at which its row is drawn.
    pub lookups: Vec<(ExprId, ExprId)>,
}

/// A variable that is bound to a part of an item as that leaves a worklist.
struct Popped {
    at: ExprId,
    worklist: LocalId,
    /// The fields that lead from the item to it.
    part: Vec<usize>,
}

impl Survey<'_, '_> {
    /// `expr` as `table[key]` or `table.get(key)`, if the rows are more than scalars.
    fn lookup(&self, expr: ExprId) -> Option<(Path, LocalId)> {
        let own = self.outline;
        let (table, key) = match (&own.body[expr].kind, own.operation(expr)) {
            (&ExprKind::Element(table, key), _) => (table, key),
            (_, Some((name, &[table, key]))) if name == "get" || name == "index" => (table, key),
            _ => return None,
        };
        let is_range =
            own.view.data_of(&own.body[key].ty).is_some_and(|data| data.is_marked("range"));
        let has_rows = own.body[table].ty.peeled().arguments().last().is_some_and(|row| {
            !row.is_scalar()
                && !row.is_opaque()
                && !own.view.data_of(row).is_some_and(|data| data.is_enum)
        });
        own.path(table).zip(own.variable(key)).filter(|_| has_rows && !is_range)
    }

    pub(super) fn tables(&self, marks: &Marks) -> Vec<Path> {
        let all = self.outline.within(self.outline.body.value()).iter();
        let tables = all.filter_map(|&expr| Some(self.lookup(expr)?.0));
        tables.filter(|table| marks.depth < 2 && !table.overlaps(&marks.path)).collect()
    }

    /// The parameters in whose place a recursive call gets a claimed key.
    pub(super) fn drawing(&self, reserve: &Reserve, claims: &[&Claim]) -> Vec<usize> {
        let all = self.outline.within(self.outline.body.value()).iter();
        let calls = all.filter(|&&call| {
            reserve.is_parameter && reserve.table.is_some() && self.is_recursive(call)
        });
        let position = |&call: &ExprId| {
            let (_, arguments) = self.outline.written_call(call)?;
            arguments
                .iter()
                .position(|&key| claims.iter().any(|claim| self.carries(call, key, claim)))
        };
        calls.filter_map(position).take(1).collect()
    }

    /// Whether `expr` runs at most once for each time that `claim` is made, with its `key`.
    fn carries(&self, expr: ExprId, key: ExprId, claim: &Claim) -> bool {
        let own = self.outline;
        let is_just_before = || {
            let is_statement_beside = own.parent(expr) == own.parent(claim.at)
                && own
                    .parent(expr)
                    .is_some_and(|block| matches!(own.body[block].kind, ExprKind::Block(..)));
            let ahead = own.between(expr, claim.at);
            let is_simple = |&part: &ExprId| {
                own.written_call(part).is_none()
                    && !matches!(own.body[part].kind, ExprKind::Loop(..) | ExprKind::For(..))
            };
            own.operation(expr).is_some()
                && is_statement_beside
                && claim.is_guarded
                && !ahead.is_empty()
                && !own.may_jump(ahead)
                && ahead.iter().all(is_simple)
        };
        claim.key.is_some()
            && own.variable(key) == claim.key
            && (own.follows(expr, claim) == Some(false) || is_just_before())
    }

    /// `calls` take the reserve, each with the positions of the arguments that draw on it.
    pub(super) fn schedule(
        &self,
        reserve: &Reserve,
        region: &Region<'_>,
        claims: &[&Claim],
        calls: &[(ExprId, usize, Vec<usize>)],
    ) -> Schedule {
        let (own, mut schedule, mut unspent) = (self.outline, Schedule::default(), claims.to_vec());
        let mut pass = |schedule: &mut Schedule, at: ExprId, key: Option<ExprId>| match key
            .and_then(|key| unspent.iter().position(|claim| self.carries(at, key, claim)))
        {
            Some(position) => _ = unspent.remove(position),
            None if region.exprs.contains(&at) => schedule.events.push((at, Event::Replenish)),
            None => schedule.events.push((region.first, Event::Replenish)),
        };
        for (call, _, drawing) in calls {
            let arguments = own.written_call(*call).map_or(&[][..], |(_, arguments)| arguments);
            drawing
                .iter()
                .for_each(|&position| pass(&mut schedule, *call, Some(arguments[position])));
        }
        let is_of_table = |&expr: &ExprId| {
            let (table, key) = self.lookup(expr)?;
            let is_in_closure = own
                .around(expr)
                .any(|(outer, _)| matches!(own.body[outer].kind, ExprKind::Closure(_)));
            (Some(table) == reserve.table && !is_in_closure).then_some((expr, key))
        };
        let lookups: Vec<(ExprId, LocalId)> = region.exprs.iter().filter_map(is_of_table).collect();
        let of = |key: LocalId| lookups.iter().filter(move |own| own.1 == key).map(|own| own.0);
        let mut has_worklist = false;
        for &(_, key) in &lookups {
            let start = own.body.value();
            if own.position(key).is_some_and(|position| reserve.drawing.contains(&position)) {
                schedule.draw(start, of(key));
            } else if !has_worklist
                && let Some(popped) =
                    self.popped(key).filter(|popped| region.exprs.contains(&popped.at))
                && let Some(pushes) = self.pushes(&popped, region, claims)
            {
                pushes.into_iter().for_each(|(at, key)| pass(&mut schedule, at, key));
                schedule.draw(popped.at, of(key));
                has_worklist = true;
            }
        }
        for claim in unspent {
            let later = claim
                .key
                .into_iter()
                .flat_map(of)
                .filter(|&lookup| own.follows(lookup, claim).is_some());
            schedule.draw(claim.at, later);
        }
        schedule
    }

    fn popped(&self, key: LocalId) -> Option<Popped> {
        let own = self.outline;
        let (mut part, value) = own.binding(key)?;
        let at = match (&own.body[value].kind, own.operation(value)) {
            (&ExprKind::Try(at), _) => at,
            (_, Some((name, &[at, ..]))) if name == "unwrap" || name == "expect" => at,
            // The first field is that of `Some`.
            _ => part.pop().map(|_| value)?,
        };
        part.reverse();
        let (name, &[worklist]) = own.operation(at)? else { return None };
        let Path { root, fields } = own.path(worklist)?;
        let is_worklist =
            WORKLISTS.iter().any(|kind| own.view.is_standard(&own.body[root].ty, kind));
        (is_pop(&name) && fields.is_empty() && is_worklist).then_some(Popped {
            at,
            worklist: root,
            part,
        })
    }

    /// Each place where an item enters a worklist, with its key if that is written out. `None` unless
    /// these are all, and some key is a claimed one.
    fn pushes(
        &self,
        popped: &Popped,
        region: &Region<'_>,
        claims: &[&Claim],
    ) -> Option<Vec<(ExprId, Option<ExprId>)>> {
        let (own, worklist) = (self.outline, Path { root: popped.worklist, fields: Vec::new() });
        let key = |item: ExprId| {
            popped.part.iter().try_fold(item, |whole, &position| match &own.body[whole].kind {
                ExprKind::Construct { fields, .. }
                    if !own.view.data_of(&own.body[whole].ty).is_some_and(|data| data.is_enum) =>
                {
                    fields.iter().find(|field| field.0 == position).map(|field| field.1)
                }
                _ => None,
            })
        };
        let (made, items) = self.first_items(popped.worklist)?;
        let mut pushes: Vec<_> = items.iter().map(|&item| (made, key(item))).collect();
        for (change, _) in own.changes(own.within(own.body.value()), &worklist) {
            let call = own.parent(change)?;
            match own.operation(call)? {
                (name, &[own, item]) if own == change && name.starts_with("push") => {
                    pushes.push((call, key(item)))
                }
                (name, [_]) if is_pop(&name) || name == "clear" => {}
                _ => return None,
            }
        }
        let is_claimed = |&(at, key): &(ExprId, Option<ExprId>)| {
            key.is_some_and(|key| claims.iter().any(|claim| self.carries(at, key, claim)))
        };
        // What enters before the region is made up for at its start, so it must enter just once.
        let is_seen = |at: ExprId| {
            let inside = own.around(at).take_while(|&(_, inner)| inner != region.block);
            let (is_in_region, mut inside) = (region.exprs.contains(&at), inside);
            own.within(region.block).contains(&at)
                && inside.all(|(outer, inner)| {
                    !matches!(own.body[outer].kind, ExprKind::Closure(_))
                        && (is_in_region || !own.repeats(outer, inner))
                })
        };
        let claimed: Vec<ExprId> =
            pushes.iter().filter(|push| is_claimed(push)).map(|push| push.0).collect();
        let are_seen = pushes.iter().all(|push| is_seen(push.0) || claimed == [push.0]);
        (!claimed.is_empty() && are_seen && is_seen(made) && is_seen(popped.at)).then_some(pushes)
    }

    /// The expression that makes a worklist, and the items that it starts with.
    fn first_items(&self, worklist: LocalId) -> Option<(ExprId, &[ExprId])> {
        let own = self.outline;
        let mut made = own.first_value(worklist)?;
        loop {
            made = match (&own.body[made].kind, own.operation(made)) {
                (ExprKind::Sequence(items), _) => return Some((made, items)),
                (_, Some((name, &[inner]))) if name == "from" || name == "into" => inner,
                (_, Some((name, arguments)))
                    if name == "new" && arguments.is_empty() || name == "with_capacity" =>
                {
                    return Some((made, &[]));
                }
                _ => return None,
            };
        }
    }
}

impl Schedule {
    /// One row serves those of `lookups` that have none yet.
    fn draw(&mut self, at: ExprId, lookups: impl Iterator<Item = ExprId>) {
        let new: Vec<ExprId> =
            lookups.filter(|lookup| self.lookups.iter().all(|own| own.0 != *lookup)).collect();
        self.events.extend(new.first().map(|_| (at, Event::Draw)));
        self.lookups.extend(new.into_iter().map(|lookup| (lookup, at)));
    }
}

fn is_pop(name: &str) -> bool {
    matches!(name, "pop" | "pop_front" | "pop_back")
}
