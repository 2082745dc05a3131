//! Whether a stretch of code, with all that it calls, leaves marks in place and tables as they are.

use super::Planner;
use super::claims::{Marks, State, Tag};
use crate::front::rust::items::FunctionId;
use crate::front::rust::translate::outline::{Outline, Path};
use crate::front::rust::tree::{ExprId, ExprKind, LocalId, PatternId, PatternKind, Statement};
use crate::front::rust::types::Head;

/// Whether a change, of a place that lies in what is at a path or holds it, is harmless.
type Test<'t> = dyn Fn(&Outline<'_>, ExprId, ExprId, &Path) -> bool + 't;

impl Planner<'_> {
    pub(super) fn only_marks(
        &self,
        outline: &Outline<'_>,
        exprs: &[ExprId],
        marks: &Marks,
    ) -> bool {
        let is_marking = |own: &Outline<'_>, change: ExprId, _, path: &Path| {
            let is_store = matches!(own.body[change].kind, ExprKind::Assign(..));
            let marking = if is_store {
                Some(change)
            } else {
                own.parent(change).filter(|&call| own.operation(call).is_some())
            };
            marking.and_then(|at| own.marking(at, self)).is_some_and(|(entry, tag)| {
                let marks_it =
                    |tag| entry.keys.len() == marks.depth && marks.unmarked.excludes(tag);
                let is_counted =
                    !matches!(tag, Some(Tag::Besides(_))) || own.claim(change, self).is_some();
                is_counted
                    && entry.path == *path
                    && tag.map_or(marks.unmarked == State::Absent, marks_it)
            })
        };
        self.all_changes(outline, exprs, &marks.path, &is_marking, &mut Vec::new())
    }

    /// Whether nothing changes in a table but the scalars in it.
    pub fn keeps(&self, outline: &Outline<'_>, exprs: &[ExprId], table: &Path) -> bool {
        let is_of_scalars = |own: &Outline<'_>, _, place: ExprId, _: &Path| {
            own.wholes(place)
                .map(|whole| &own.body[whole].ty)
                .any(|ty| matches!(ty.head(), Head::Slice) && ty.arguments()[0].is_scalar())
        };
        self.all_changes(outline, exprs, table, &is_of_scalars, &mut Vec::new())
    }

    fn all_changes(
        &self,
        outline: &Outline<'_>,
        exprs: &[ExprId],
        path: &Path,
        is_harmless: &Test<'_>,
        seen: &mut Vec<(FunctionId, Path)>,
    ) -> bool {
        const MOST_CALLEES: usize = 32;
        outline.changes(exprs, path).into_iter().all(|(change, place)| {
            let mut in_callee = || {
                let (callee, arguments) = outline.written_call(outline.parent(change)?)?;
                let (own, given) = (self.outline(callee)?, outline.path(change)?);
                let parameter =
                    own.body.parameters.get(arguments.iter().position(|&own| own == change)?)?;
                let PatternKind::Bind(root, None, None) = own.body[*parameter].kind else {
                    return None;
                };
                let inner =
                    Path { root, fields: path.fields.strip_prefix(&given.fields[..])?.to_vec() };
                let may_lend =
                    self.view.result(callee).mentions(&|head| matches!(head, Head::Ref(_)));
                if seen.contains(&(callee, inner.clone())) {
                    return Some(true);
                }
                seen.push((callee, inner.clone()));
                let all = own.within(own.body.value());
                Some(
                    !may_lend
                        && seen.len() < MOST_CALLEES
                        && self.all_changes(&own, all, &inner, is_harmless, seen),
                )
            };
            is_harmless(outline, change, place, path) || in_callee() == Some(true)
        })
    }
}

impl Outline<'_> {
    /// Whether one of `exprs` binds one of these variables, or is a closure that takes a copy of one.
    pub fn rebinds(&self, exprs: &[ExprId], locals: &[LocalId]) -> bool {
        let is_mention = |&expr: &ExprId| matches!(self.body[expr].kind, ExprKind::Local(own) if locals.contains(&own));
        exprs.iter().any(|&expr| match &self.body[expr].kind {
            ExprKind::Block(_, statements, _) => {
                statements.iter().any(|own| self.declares(own, locals))
            }
            &ExprKind::Let(pattern, _) | &ExprKind::For(_, pattern, ..) => {
                self.binds(pattern, locals)
            }
            ExprKind::Match(_, arms) => arms.iter().any(|arm| self.binds(arm.pattern, locals)),
            ExprKind::Closure(closure) => {
                closure.parameters.iter().any(|&own| self.binds(own, locals))
                    || closure.is_move && self.within(expr).iter().any(is_mention)
            }
            _ => false,
        })
    }

    pub(super) fn declares(&self, statement: &Statement, locals: &[LocalId]) -> bool {
        matches!(*statement, Statement::Let { pattern, .. } if self.binds(pattern, locals))
    }

    pub(super) fn binds(&self, pattern: PatternId, locals: &[LocalId]) -> bool {
        let any = |parts: &[PatternId]| parts.iter().any(|&part| self.binds(part, locals));
        match &self.body[pattern].kind {
            PatternKind::Bind(own, _, inner) => locals.contains(own) || any(inner.as_slice()),
            PatternKind::Deref(inner) => any(&[*inner]),
            PatternKind::Construct(_, fields) => fields.iter().any(|field| any(&[field.1])),
            PatternKind::Slice(before, rest, after) => {
                any(before) || any(rest.as_slice()) || any(after)
            }
            PatternKind::Or(parts) | PatternKind::Unseen(parts) => any(parts),
            PatternKind::Any | PatternKind::Range(..) | PatternKind::Bool(_) => false,
        }
    }
}
