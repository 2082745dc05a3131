//! Searches that mark what they visit. While marks are never taken away, each key is claimed at most
//! once, so a claim may draw on a *reserve* that only the translation has:
//!
//! - The number of flags that are still unmarked, which each claim lowers.
//! - The rows of a table that no claimed key has looked up yet, as for a traversal. A key takes its
//!   row where it is claimed, or else where it leaves the worklist or the parameter that it is put
//!   into. Any other key that goes in there adds a copy of the table to the reserve.

mod changes;
mod claims;

mod distances;
mod keys;
mod survey;

use super::outline::{Nesting, Outline, Path};
use crate::front::rust::items::{Crate, FunctionId};
use crate::front::rust::tree::{Callee, ExprId, ExprKind, LocalId, PatternKind, Statement};
use crate::front::rust::types::{Head, Mutability, Ty};
use claims::{Entry, Marks, Tag};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use survey::Survey;

/// What a function does to its reserves, which are known by their positions.
#[derive(Default)]
pub struct Plan {
    pub reserves: Vec<Reserve>,
    /// What happens just before each expression.
    pub events: BTreeMap<ExprId, Vec<(usize, Event)>>,
    /// The lookups that give the row which was drawn at this expression.
    pub lookups: BTreeMap<ExprId, (usize, ExprId)>,
    /// For a call, and one of the callee's reserves, the caller's that goes in for it.
    pub handovers: BTreeMap<(ExprId, usize), usize>,
}

pub struct Reserve {
    pub marks: Marks,
    /// `None` for the number of flags.
    pub table: Option<Path>,
    /// Whether it comes from the caller, after the arguments.
    pub is_parameter: bool,
    /// The positions of the parameters whose keys draw a row when the function starts.
    pub drawing: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Event {
    Open,
    Draw,
    Replenish,
}

pub struct Planner<'a> {
    view: &'a Crate,
    nestings: RefCell<BTreeMap<FunctionId, Rc<Nesting>>>,
    /// A function's is empty while it is being made.
    plans: RefCell<BTreeMap<FunctionId, Rc<Plan>>>,
    depth: std::cell::Cell<usize>,
}

impl<'a> Planner<'a> {
    pub fn new(view: &'a Crate) -> Self {
        Self { view, nestings: RefCell::default(), plans: RefCell::default(), depth: 0.into() }
    }

    pub fn outline(&self, function: FunctionId) -> Option<Outline<'a>> {
        let body = self.view.body(function)?;
        let mut nestings = self.nestings.borrow_mut();
        let nesting = nestings.entry(function).or_insert_with(|| Rc::new(Nesting::of(&body)));
        Some(Outline::new(self.view, body, nesting.clone()))
    }

    pub fn plan(&self, function: FunctionId) -> Rc<Plan> {
        const DEEPEST: usize = 50;
        if let Some(known) = self.plans.borrow().get(&function) {
            return known.clone();
        }
        self.plans.borrow_mut().insert(function, Rc::default());
        let depth = self.depth.replace(self.depth.get() + 1);
        let is_written = self.view.function(function).operation().is_none();
        let outline = (is_written && depth < DEEPEST).then(|| self.outline(function)).flatten();
        let plan = Rc::new(
            outline.map(|outline| Survey::new(self, function, &outline).plan()).unwrap_or_default(),
        );
        self.depth.set(depth);
        self.plans.borrow_mut().insert(function, plan.clone());
        plan
    }

    /// The types of the reserves that a function takes after its arguments.
    pub fn parameters(&self, function: FunctionId, generics: &[Ty]) -> Vec<Ty> {
        let (plan, signature) = (self.plan(function), self.view.signature(function));
        let ty = |reserve: &Reserve| {
            let table = reserve.table.as_ref().zip(self.outline(function)).map(|(table, own)| {
                table.ty(
                    self.view,
                    &own.body[table.root].ty.substitute(&signature.generics, generics),
                )
            });
            table.unwrap_or_else(Ty::usize).reference(Mutability::Mutable)
        };
        plan.reserves.iter().filter(|reserve| reserve.is_parameter).map(ty).collect()
    }

    /// The mark that a call sets before it changes anything else, in the caller's terms.
    fn first_mark(
        &self,
        callee: FunctionId,
        arguments: &[ExprId],
        caller: &Outline<'_>,
    ) -> Option<(Entry, Option<Tag>)> {
        let own = self
            .outline(callee)
            .filter(|_| !self.view.function(callee).is_in_trait_declaration())?;
        let block = |expr: ExprId| match &own.body[expr].kind {
            ExprKind::Block(None, statements, value) => Some((statements, *value)),
            _ => None,
        };
        let (statements, _) = block(block(own.body.value())?.1?)?;
        let mut simple = statements.iter().filter_map(Statement::value).take_while(|&statement| {
            let calls = |&part: &ExprId| {
                matches!(own.body[part].kind, ExprKind::Call(..) | ExprKind::Invoke(..))
                    && own.operation(part).is_none()
            };
            !own.may_jump(own.within(statement)) && !own.within(statement).iter().any(calls)
        });
        simple.find_map(|statement| {
            let (Entry { path, keys }, tag) = own.marking(statement, self)?;
            let given = |&key: &ExprId| arguments.get(own.position(own.variable(key)?)?).copied();
            let keys = keys.iter().map(given).collect::<Option<_>>()?;
            // One that the callee has tested for is its own claim, and cannot be its caller's too.
            let is_first = own.changes(own.stretch(own.body.value(), statement), &path).len() == 1
                && own.claim(statement, self).is_none_or(|claim| !claim.is_guarded);
            Some((
                Entry { path: own.lent(&path, arguments, caller).filter(|_| is_first)?, keys },
                tag,
            ))
        })
    }
}

impl Outline<'_> {
    /// Which parameter a variable is.
    pub fn position(&self, local: LocalId) -> Option<usize> {
        let is_it = |kind: &PatternKind| matches!(*kind, PatternKind::Bind(own, None, None) if own == local);
        self.body.parameters.iter().position(|&parameter| is_it(&self.body[parameter].kind))
    }

    /// What `caller` calls a part of this function's arguments.
    fn given(&self, path: &Path, arguments: &[ExprId], caller: &Outline<'_>) -> Option<Path> {
        let mut outer = caller.path(*arguments.get(self.position(path.root)?)?)?;
        outer.fields.extend(&path.fields);
        Some(outer)
    }

    /// The same, if the caller sees what is done to it.
    fn lent(&self, path: &Path, arguments: &[ExprId], caller: &Outline<'_>) -> Option<Path> {
        let is_lent = *self.body[path.root].ty.head() == Head::Ref(Mutability::Mutable);
        self.given(path, arguments, caller).filter(|_| is_lent)
    }

    /// The function in view that `expr` calls, and its arguments.
    fn written_call(&self, expr: ExprId) -> Option<(FunctionId, &[ExprId])> {
        let ExprKind::Call(Callee::Function(callee, _), arguments) = &self.body[expr].kind else {
            return None;
        };
        let function = self.view.function(*callee);
        (function.operation().is_none() && !function.is_in_trait_declaration())
            .then_some((*callee, arguments))
    }
}
