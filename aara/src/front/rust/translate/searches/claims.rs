//! *Claims*: the places where a key that has been tested and found unmarked gets its mark.

use super::Planner;
use crate::front::rust::translate::earlier::Earlier;
use crate::front::rust::translate::outline::{Outline, Path};
use crate::front::rust::tree::{
    Callee, Comparison, ExprId, ExprKind, Literal, LocalId, PatternId, PatternKind,
};
use crate::front::rust::types::{Head, Int, Mutability};

/// A collection of marks, and how to tell that a key has none.
#[derive(Clone, PartialEq)]
pub struct Marks {
    pub path: Path,
    /// How many indices lead to one. A set has none.
    pub depth: usize,
    pub unmarked: State,
}

/// What a test has shown of one element.
#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Is(Tag),
    IsNot(Tag),
    Absent,
}

/// A value that is told from the others of its type by how it is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Tag {
    Literal(Literal),
    Variant(usize),
    /// Some value other than this.
    Besides(Literal),
}

pub struct Claim {
    pub at: ExprId,
    pub marks: Marks,
    /// The variable that is the key, if it is one and never changes.
    pub key: Option<LocalId>,
    /// Otherwise it is an `insert` or a `replace`, whose result is the test.
    pub is_guarded: bool,
}

/// An element of a collection of marks, or a member of a set.
#[derive(Clone)]
pub struct Entry {
    pub path: Path,
    pub keys: Vec<ExprId>,
}

impl Claim {
    /// Whether this result of its `insert` or `replace` says that the key had no mark.
    fn succeeds_if(&self, result: bool) -> bool {
        match self.marks.unmarked {
            State::Absent => result,
            state => state == State::Is(Tag::Literal(Literal::Bool(result))),
        }
    }
}

impl State {
    pub fn excludes(self, tag: Tag) -> bool {
        match (self, tag) {
            (Self::Is(own), Tag::Besides(other)) => own == Tag::Literal(other),
            (Self::Is(own), _) => own != tag,
            (Self::IsNot(own), _) => own == tag,
            (Self::Absent, _) => false,
        }
    }

    fn of(tag: Tag, holds: bool) -> Self {
        match tag {
            Tag::Literal(Literal::Bool(own)) => Self::Is(Tag::Literal(Literal::Bool(own == holds))),
            _ if holds => Self::Is(tag),
            _ => Self::IsNot(tag),
        }
    }
}

impl Outline<'_> {
    pub fn claim(&self, at: ExprId, planner: &Planner<'_>) -> Option<Claim> {
        let (entry, tag) = self.marking(at, planner)?;
        let marks = |unmarked| Marks {
            path: entry.path.clone(),
            depth: if unmarked == State::Absent { 0 } else { entry.keys.len() },
            unmarked,
        };
        let key = if let [key] = entry.keys[..] { self.variable(key) } else { None };
        let is_claim = |&(earlier, is_repeated): &(Earlier, bool)| {
            let (test, own, state) = self.tested(earlier).filter(|_| !is_repeated)?;
            let since = self.between(test, at);
            let is_still_so = |path: &Path| {
                self.changes(since, path).iter().all(|&(change, _)| self.parent(change) == Some(at))
            };
            let read = entry.keys.iter().flat_map(|&key| self.within(key));
            let holds = own.path == entry.path
                && own.keys.len() == entry.keys.len()
                && own.keys.iter().zip(&entry.keys).all(|(&a, &b)| self.are_same(a, b))
                && tag.map_or(state == State::Absent, |tag| state.excludes(tag))
                && is_still_so(&entry.path)
                && read
                    .filter_map(|&part| self.path(part))
                    .all(|path| self.changes(since, &path).is_empty());
            holds.then_some(state)
        };
        let tested = self.earlier(at).iter().find_map(is_claim);
        let tells = self.operation(at).is_some() && *self.body[at].ty.head() == Head::Bool;
        let told = tag.map_or(State::Absent, |tag| State::of(tag, false));
        let marks = marks(tested.or(tells.then_some(told))?);
        (!self.may_jump(self.within(at))).then_some(Claim {
            at,
            marks,
            key,
            is_guarded: tested.is_some(),
        })
    }

    /// Whether the key of `claim` has just got its mark at `expr`, and if so, whether `expr` may run
    /// several times for that once.
    pub fn follows(&self, expr: ExprId, claim: &Claim) -> Option<bool> {
        if expr == claim.at && claim.is_guarded {
            return Some(false);
        }
        let after = self.earlier(expr).into_iter().find(|&(earlier, _)| match earlier {
            Earlier::Test(test, holds) => {
                test == claim.at && (claim.is_guarded || claim.succeeds_if(holds))
            }
            Earlier::Statement(statement) => statement == claim.at && claim.is_guarded,
            Earlier::Matched(..) => false,
        });
        after.map(|(_, is_repeated)| is_repeated)
    }

    /// The entry that `expr` gives a mark, with the mark unless it is in a set.
    pub fn marking(&self, expr: ExprId, planner: &Planner<'_>) -> Option<(Entry, Option<Tag>)> {
        match &self.body[expr].kind {
            &ExprKind::Assign(place, value) => {
                let entry = self.flag(place)?;
                let tag = self.tag(value).or_else(|| self.next_distance(expr, &entry))?;
                Some((entry, Some(tag)))
            }
            ExprKind::Call(Callee::Function(callee, _), arguments) => match self.operation(expr) {
                Some((name, &[place, value]))
                    if name == "replace" && self.view.signature(*callee).owner.is_none() =>
                {
                    Some((self.flag(place)?, Some(self.tag(value)?)))
                }
                Some((name, _)) => {
                    Some((self.member(arguments).filter(|_| name == "insert")?, None))
                }
                None if arguments
                    .iter()
                    .any(|&own| *self.body[own].ty.head() == Head::Ref(Mutability::Mutable)) =>
                {
                    planner.first_mark(*callee, arguments, self)
                }
                None => None,
            },
            _ => None,
        }
    }

    pub fn flag(&self, place: ExprId) -> Option<Entry> {
        let ExprKind::Element(base, key) = self.body[self.bare(place)].kind else { return None };
        let whole = self.path(base).map(|path| Entry { path, keys: Vec::new() });
        let mut entry = whole.or_else(|| self.flag(base))?;
        entry.keys.push(key);
        Some(entry)
    }

    /// The receiver and the key of a method of a set or a map.
    fn member(&self, arguments: &[ExprId]) -> Option<Entry> {
        let &[set, key, ..] = arguments else { return None };
        let is = |name| self.view.is_standard(self.body[set].ty.peeled(), name);
        let is_set = ["HashSet", "BTreeSet", "HashMap", "BTreeMap"].into_iter().any(is);
        let is_own =
            |head: &Head| matches!(head, Head::Data(id) if !self.view.data(*id).is_standard());
        let is_lawful = !self.body[key].ty.mentions(&is_own) || self.has_derived_equality(key);
        Some(Entry { path: self.path(set).filter(|_| is_set && is_lawful)?, keys: vec![key] })
    }

    fn has_derived_equality(&self, expr: ExprId) -> bool {
        let ty = self.body[expr].ty.peeled();
        ["PartialEq", "Hash", "Ord"].iter().all(|own| !self.view.implements(ty, own))
    }

    pub fn tag(&self, value: ExprId) -> Option<Tag> {
        match self.body[self.bare(value)].kind {
            ExprKind::Literal(Literal::Text(_) | Literal::Other) => None,
            ExprKind::Literal(literal) => Some(Tag::Literal(literal)),
            ExprKind::Negate(inner) => match self.body[inner].kind {
                ExprKind::Literal(Literal::Int(number)) => {
                    Some(Tag::Literal(Literal::Int(-number)))
                }
                _ => None,
            },
            ExprKind::Construct { variant, .. } => Some(Tag::Variant(variant)),
            _ => None,
        }
    }

    /// The test, the entry that it is about, and what it has shown.
    fn tested(&self, earlier: Earlier) -> Option<(ExprId, Entry, State)> {
        let (test, holds) = match earlier {
            Earlier::Test(test, holds) => (test, holds),
            Earlier::Matched(place, pattern) => {
                return Some((
                    place,
                    self.flag(place)?,
                    State::of(self.pattern_tag(pattern)?, true),
                ));
            }
            Earlier::Statement(_) => return None,
        };
        let (entry, state) = match (&self.body[test].kind, self.operation(test)) {
            (
                &ExprKind::Compare(
                    comparison @ (Comparison::Equal | Comparison::NotEqual),
                    place,
                    value,
                ),
                _,
            ) => {
                let is_whole = (self.body[value].ty.peeled().is_scalar()
                    || self.within(self.bare(value)).len() == 1)
                    && self.has_derived_equality(value);
                let tag = self.tag(value).filter(|_| is_whole)?;
                (self.flag(place)?, State::of(tag, holds == (comparison == Comparison::Equal)))
            }
            (_, Some((name, arguments))) => match name.as_str() {
                "contains" | "contains_key" if !holds => (self.member(arguments)?, State::Absent),
                "is_none" | "is_some" if holds == (name == "is_none") => {
                    (self.flag(arguments[0])?, State::Is(Tag::Variant(0)))
                }
                _ => return None,
            },
            _ => (self.flag(test)?, State::of(Tag::Literal(Literal::Bool(true)), holds)),
        };
        Some((test, entry, state))
    }

    fn pattern_tag(&self, pattern: PatternId) -> Option<Tag> {
        match self.body[pattern].kind {
            PatternKind::Construct(variant, _) => Some(Tag::Variant(variant)),
            PatternKind::Bool(truth) => Some(Tag::Literal(Literal::Bool(truth))),
            _ => None,
        }
    }

    /// The expression behind all that keeps different keys different.
    fn core(&self, key: ExprId) -> ExprId {
        let key = self.bare(key);
        let is_text = |expr: ExprId| {
            ["str", "String"]
                .iter()
                .any(|own| self.view.is_standard(self.body[expr].ty.peeled(), own))
        };
        let widens = |from: Int, to: Int| {
            !from.is_signed && !to.is_signed && (from == to || from.most_bits() <= to.fewest_bits())
        };
        match (&self.body[key].kind, self.operation(key)) {
            (&ExprKind::Cast(inner), _) => {
                let ends = self.body[inner].ty.int().zip(self.body[key].ty.int());
                if ends.is_some_and(|(from, to)| widens(from, to)) { self.core(inner) } else { key }
            }
            (_, Some((name, &[inner])))
                if name == "clone" && !self.view.implements(&self.body[key].ty, "Clone") =>
            {
                self.core(inner)
            }
            (_, Some((name, &[inner])))
                if (name == "to_string" || name == "to_owned") && is_text(inner) =>
            {
                self.core(inner)
            }
            _ => key,
        }
    }

    /// The variable that a key is, if that never changes.
    pub fn variable(&self, key: ExprId) -> Option<LocalId> {
        let ExprKind::Local(local) = self.body[self.core(key)].kind else { return None };
        let may_lend =
            self.body[local].ty.mentions(&|head| *head == Head::Ref(Mutability::Mutable));
        (!self.body[local].is_mutable && !may_lend).then_some(local)
    }

    /// Whether two keys are the same arithmetic on the same variables.
    fn are_same(&self, a: ExprId, b: ExprId) -> bool {
        use ExprKind::{Arithmetic, Cast, Field, Literal as Constant, Local};
        let (a, b) = (&self.body[self.core(a)], &self.body[self.core(b)]);
        match (&a.kind, &b.kind) {
            (Local(a), Local(b)) => a == b,
            (Constant(Literal::Int(a)), Constant(Literal::Int(b))) => a == b,
            (&Field(x, own), &Field(y, other)) => own == other && self.are_same(x, y),
            (&Cast(x), &Cast(y)) => a.ty == b.ty && self.are_same(x, y),
            (&Arithmetic(own, w, x), &Arithmetic(other, y, z)) => {
                own == other
                    && self.body[w].ty.peeled().is_scalar()
                    && self.are_same(w, y)
                    && self.are_same(x, z)
            }
            _ => false,
        }
    }
}
