//! `for i in a..b { rows[i] }` meets each row at most once, so each row can pay for its own round.
//!
//! Otherwise `rows[i]` would be any row, each time, and all of `rows` would pay for every round.

use super::Lowerer;
use super::control::SOME;
use crate::front::rust::translate::flow::{Place, Projection, Slot};
use crate::front::rust::translate::outline::{Outline, Path};
use crate::front::rust::tree::{
    Arithmetic, ExprId, ExprKind, Literal, LocalId, PatternId, PatternKind, Statement,
};
use crate::front::rust::types::Head;
use std::collections::BTreeMap;

#[derive(Clone)]
pub(super) struct Traversal {
    /// The elements that have not had their round.
    rest: Slot,
    /// An `Option` of this round's element.
    current: Slot,
    /// The indexings that stand for that.
    uses: Vec<ExprId>,
}

impl Lowerer<'_, '_> {
    /// Starts a traversal of each sequence that a `for` loop indexes by its counter, and does not change.
    pub(super) fn traversals_of_for(
        &mut self,
        pattern: PatternId,
        source: ExprId,
        inside: ExprId,
    ) -> Vec<Traversal> {
        let Some(outline) = self.outline() else { return Vec::new() };
        let all = outline.within(inside);
        let index = counter(&outline, pattern, source);
        index.map_or(Vec::new(), |index| self.traversals(&outline, index, index, all, all))
    }

    /// The same for a `while` loop that adds a constant to its counter at the end of each round.
    pub(super) fn traversals_of_while(
        &mut self,
        condition: Option<ExprId>,
        inside: ExprId,
    ) -> Vec<Traversal> {
        let Some(outline) = self.outline() else { return Vec::new() };
        let (body, all) = (&outline.body, outline.stretch(condition.unwrap_or(inside), inside));
        let ExprKind::Block(None, statements, value) = &body[inside].kind else {
            return Vec::new();
        };
        let mut steps = statements.iter().filter_map(Statement::value).chain(*value);
        let counting = steps.find_map(|step| {
            let ExprKind::Update(Arithmetic::Add, place, by) = body[step].kind else { return None };
            let (ExprKind::Local(index), ExprKind::Literal(Literal::Int(1..))) =
                (&body[place].kind, &body[by].kind)
            else {
                return None;
            };
            let (before, path) =
                (outline.stretch(inside, step), Path { root: *index, fields: Vec::new() });
            let may_skip = before.iter().any(|&expr| {
                matches!(body[expr].kind, ExprKind::Continue(_) | ExprKind::Macro(..))
            });
            (outline.changes(all, &path).len() == 1
                && !may_skip
                && !outline.rebinds(all, &[*index]))
            .then_some((*index, before))
        });
        let Some((index, before)) = counting else { return Vec::new() };
        self.traversals(&outline, index, LocalId::new(body.locals.len()), before, all)
    }

    /// The same for the first closure of a chain on a range, where `call` uses that chain up.
    pub(super) fn traversals_of_chain(&mut self, call: ExprId) -> Option<(ExprId, Vec<Traversal>)> {
        let outline = self.outline()?;
        let is_closure = |head: &Head| matches!(head, Head::Closure(..));
        let chain = std::iter::successors(Some(call), |&link| {
            Some(outline.bare(*outline.operation(link)?.1.first()?))
        });
        let links: Vec<(String, &[ExprId])> =
            chain.map_while(|link| outline.operation(link)).collect();
        if outline.body[call].ty.mentions(&is_closure)
            || links.iter().any(|(name, _)| name == "cycle" || name == "clone")
        {
            return None;
        }
        let (at, index) = links.iter().find_map(|(name, arguments)| {
            const ONCE_EACH: [&str; 10] = [
                "map",
                "for_each",
                "filter",
                "filter_map",
                "flat_map",
                "any",
                "all",
                "find",
                "position",
                "fold",
            ];
            let (&source, &at) = (arguments.first()?, arguments.last()?);
            let ExprKind::Closure(closure) = &outline.body[at].kind else { return None };
            let index = counter(&outline, *closure.parameters.last()?, outline.bare(source))?;
            (ONCE_EACH.contains(&name.as_str()) && !closure.is_move).then_some((at, index))
        })?;
        let ExprKind::Closure(closure) = &outline.body[at].kind else { return None };
        Some((
            at,
            self.traversals(
                &outline,
                index,
                closure.first_local,
                outline.within(at),
                outline.within(call),
            ),
        ))
    }

    /// Of the sequences in variables before `first_inner` that `index` leads into among `uses`.
    fn traversals(
        &mut self,
        outline: &Outline<'_>,
        index: LocalId,
        first_inner: LocalId,
        uses: &[ExprId],
        all: &[ExprId],
    ) -> Vec<Traversal> {
        let mut indexings: BTreeMap<Path, Vec<(ExprId, ExprId)>> = BTreeMap::new();
        for &expr in uses {
            if let ExprKind::Element(base, at) = outline.body[expr].kind
                && matches!(outline.body[outline.bare(at)].kind, ExprKind::Local(local) if local == index)
                && let Some(path) = outline.path(base).filter(|path| path.root < first_inner)
                && self.keeps_elements(&self.type_of(base))
            {
                indexings.entry(path).or_default().push((expr, base));
            }
        }
        indexings.retain(|path, _| {
            self.shared.planner.keeps(outline, all, path) && !outline.rebinds(all, &[path.root])
        });
        let start = |uses: Vec<(ExprId, ExprId)>| Traversal {
            current: self.slot(&self.view.standard("Option", vec![self.type_of(uses[0].0)])),
            rest: self.value(uses[0].1),
            uses: uses.into_iter().map(|(expr, _)| expr).collect(),
        };
        indexings.into_values().map(start).collect()
    }

    pub(super) fn advance(&mut self, traversals: &[Traversal]) {
        for traversal in traversals {
            self.draw_row(traversal.rest.into(), traversal.current);
            let current = Place::from(traversal.current).then(Projection::Field(SOME, 0));
            self.frame_mut()
                .elements
                .extend(traversal.uses.iter().map(|&expr| (expr, current.clone())));
        }
    }
}

/// The variable that takes a new value for each item of `source`.
fn counter(outline: &Outline<'_>, pattern: PatternId, source: ExprId) -> Option<LocalId> {
    let body = &outline.body;
    let name = |pattern: PatternId| {
        let inner =
            if let PatternKind::Deref(inner) = body[pattern].kind { inner } else { pattern };
        let PatternKind::Bind(local, None, None) = body[inner].kind else { return None };
        (!body[local].is_mutable).then_some(local)
    };
    if let ExprKind::Construct { .. } = body[source].kind {
        return name(pattern).filter(|_| {
            outline.view.data_of(&body[source].ty).is_some_and(|data| data.is_marked("range"))
        });
    }
    let (operation, arguments) = outline.operation(source)?;
    match (operation.as_str(), &body[pattern].kind) {
        ("rev" | "step_by" | "skip" | "take" | "filter", _) => {
            counter(outline, pattern, arguments[0])
        }
        ("enumerate", PatternKind::Construct(_, fields)) => {
            name(fields.iter().find(|(at, _)| *at == 0)?.1)
        }
        _ => None,
    }
}
