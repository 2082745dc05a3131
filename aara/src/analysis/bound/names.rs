//! From places to names and back. Within one function, no two sizes have the same name.

use super::form::ClosedForm;
use super::places::{Place, Step, is_sequence};
use super::sizes::{Kind, Measured, Quantity, Size};
use crate::analysis::potential::{Choice, Indices};
use crate::front::raml::syntax::formula::compacted;
use crate::ir::{DataId, Label, Shape, TypeId, TypeInfo};
use std::collections::VecDeque;

/// Names sizes after a function's parameters.
#[derive(Clone)]
pub struct Namer {
    labels: Vec<Label>,
    /// Every name in `labels`.
    names: Vec<String>,
    /// The value of each `nat` that the function takes after its own parameters.
    ghosts: Vec<ClosedForm>,
}

/// How far a way down has come.
struct Way<'n> {
    /// As in `orders[*].items`.
    path: String,
    label: &'n Label,
    /// Whether it has gone through repeated data, so that it leads to many values.
    is_total: bool,
}

/// A search by name gives up after this many places.
const MOST_PLACES: usize = 20_000;

impl Namer {
    pub fn new(labels: impl IntoIterator<Item = Label>) -> Self {
        let mut labels: Vec<Label> = labels.into_iter().collect();
        // A later parameter hides an earlier one of the same name.
        let mut names = Vec::new();
        let mut pending: Vec<&mut Label> = labels.iter_mut().collect();
        while let Some(label) = pending.pop() {
            match label {
                Label::Name(name) if names.contains(name) => *label = Label::Anonymous,
                Label::Name(name) => names.push(name.clone()),
                Label::Tuple(parts) => pending.extend(parts),
                Label::Anonymous => {}
            }
        }
        Self { labels, names, ghosts: Vec::new() }
    }

    pub(super) fn with_ghosts(&self, ghosts: Vec<ClosedForm>) -> Self {
        Self { ghosts, ..self.clone() }
    }

    pub(super) fn ghosts(&self) -> &[ClosedForm] {
        &self.ghosts
    }

    /// The number of parameters, ghosts aside.
    pub(super) fn arity(&self) -> usize {
        self.labels.len()
    }

    pub fn parameter(&self, position: usize) -> String {
        if let Label::Name(name) = &self.labels[position] {
            return name.clone();
        }
        let mut name =
            if self.labels.len() == 1 { "arg".to_owned() } else { format!("arg{}", position + 1) };
        while self.names.contains(&name) {
            name.push('_');
        }
        name
    }

    /// What inference counts at `place`, in sizes of the function's own parameters.
    pub(super) fn meaning(&self, place: &Place, indices: &Indices<'_>) -> ClosedForm {
        match place.parameter.checked_sub(self.arity()) {
            Some(ghost) => self.ghosts[ghost].clone(),
            None => ClosedForm::of(Size::Count(self.quantity(place.clone(), indices))),
        }
    }

    pub(super) fn quantity(&self, place: Place, indices: &Indices<'_>) -> Quantity {
        let (types, place) = (indices.types, place.folded(indices.types));
        let (last, way) = place.steps.split_last().expect("a size has a step that counts");
        let kind = match types[last.ty].shape {
            Shape::Int => Kind::Integer,
            Shape::Data(DataId::NAT, _) => Kind::Natural,
            _ => Kind::Data,
        };
        let name = self.way(place.parameter, way, indices).count(*last, indices);
        let is_repeated =
            |step: &&Step| indices.is_recursive(step.ty) || is_sequence(step.ty, types);
        let depth = place.steps.iter().filter(is_repeated).count();
        Quantity::new(Measured { enclosing: place.enclosing(indices), place, kind, name, depth })
    }

    fn way(&self, parameter: usize, steps: &[Step], indices: &Indices<'_>) -> Way<'_> {
        let start = Way {
            path: self.parameter(parameter),
            label: &self.labels[parameter],
            is_total: false,
        };
        steps.iter().fold(start, |way, &step| way.through(step, indices))
    }

    /// The quantity whose name is `written`, which is [`compacted`]. A `nat` may be put in bars.
    pub(super) fn find(
        &self,
        written: &str,
        parameters: &[TypeId],
        indices: &Indices<'_>,
    ) -> Option<Quantity> {
        let compact = |name: &str| compacted(name.split_whitespace());
        let may_lead_there = |way: &Way<'_>| {
            matches!(way.label, Label::Tuple(_)) || written.contains(&compact(way.container()))
        };
        self.quantities(parameters, indices, may_lead_there).find(|quantity| {
            let name = compact(&quantity.name);
            written == name || quantity.kind == Kind::Natural && written == format!("|{name}|")
        })
    }

    /// The quantities of arguments of these types, the shallowest first.
    pub(super) fn all<'a>(
        &'a self,
        parameters: &[TypeId],
        indices: &'a Indices<'_>,
    ) -> impl Iterator<Item = Quantity> + 'a {
        self.quantities(parameters, indices, |_| true)
    }

    fn quantities<'a>(
        &'a self,
        parameters: &[TypeId],
        indices: &'a Indices<'_>,
        is_promising: impl Fn(&Way<'_>) -> bool + 'a,
    ) -> impl Iterator<Item = Quantity> + 'a {
        let start = |(parameter, &ty)| (Place::of(parameter), ty);
        let mut pending: VecDeque<_> = parameters.iter().enumerate().map(start).collect();
        let visit = move || {
            let (place, entry) = pending.pop_front()?;
            if !is_promising(&self.way(place.parameter, &place.steps, indices)) {
                return Some(Vec::new());
            }
            pending.extend(payloads(&place, entry, indices));
            Some(counted(&place, entry, indices))
        };
        let places = std::iter::from_fn(visit).take(MOST_PLACES).flatten();
        places.map(|place| self.quantity(place, indices))
    }
}

/// The types that contain each other, `ty` among them.
fn group<'i>(ty: TypeId, indices: &'i Indices<'_>) -> impl Iterator<Item = TypeId> + 'i {
    indices.groups.members[indices.groups.of[ty.at()]].iter().map(|&member| TypeId::new(member))
}

fn others<'i>(ty: TypeId, indices: &'i Indices<'_>) -> impl Iterator<Item = &'i TypeInfo> {
    group(ty, indices).filter(move |&other| other != ty).map(|other| &indices.types[other])
}

/// What can be counted in the values of type `entry` at `place`, short of their payloads.
fn counted(place: &Place, entry: TypeId, indices: &Indices<'_>) -> Vec<Place> {
    if !indices.is_recursive(entry) {
        // An `int` has a value only where there is exactly one.
        let is_certain = |step: &Step| {
            !indices.is_recursive(step.ty) && indices.types[step.ty].constructors.len() == 1
        };
        let is_known = is_sequence(entry, indices.types) || place.steps.iter().all(is_certain);
        let step = Step::measuring(entry, indices.types).filter(|_| is_known);
        if step.is_some() || place.is_tag(&indices.groups) {
            return step.map(|step| place.then(step)).into_iter().collect();
        }
    }
    let mut found = Vec::new();
    for ty in group(entry, indices) {
        found.extend(place.then(Step::counting(ty, 0)).whole(indices));
        let constructors = 0..indices.types[ty].constructors.len();
        let worthwhile = constructors
            .filter(|&c| indices.is_worth_counting(ty, c) || indices.is_independent_leaf(ty, c));
        found.extend(worthwhile.map(|constructor| place.then(Step::counting(ty, constructor))));
    }
    found
}

/// The fields of the values of type `entry` at `place` that are outside its group of types.
fn payloads(place: &Place, entry: TypeId, indices: &Indices<'_>) -> Vec<(Place, TypeId)> {
    let mut found = Vec::new();
    for ty in group(entry, indices).filter(|&ty| !is_sequence(ty, indices.types)) {
        for (constructor, declared) in indices.types[ty].constructors.iter().enumerate() {
            let fields = declared.fields.iter().copied().enumerate();
            let outside = fields.filter(|&(_, inner)| !indices.is_child(ty, inner));
            found.extend(
                outside.map(|(field, inner)| {
                    (place.then(Step::through(ty, constructor, field)), inner)
                }),
            );
        }
    }
    found
}

impl Way<'_> {
    /// The path of the outermost value that holds all that it leads to.
    fn container(&self) -> &str {
        self.path.trim_end_matches("[*]")
    }

    fn through(self, step: Step, indices: &Indices<'_>) -> Self {
        let (Choice::Only(constructor), Some(field)) = (step.choice, step.field) else {
            unreachable!("only the last step counts")
        };
        let (info, is_recursive) = (&indices.types[step.ty], indices.is_recursive(step.ty));
        let path = if is_recursive { self.path + "[*]" } else { self.path };
        // A pattern names the parts of one tuple, and not those of all the tuples below it.
        let label = match self.label {
            Label::Tuple(parts) if !is_recursive => &parts[field],
            _ => &Label::Anonymous,
        };
        let what = || constructor_name(step.ty, constructor, indices);
        let path = match (label, &info.shape) {
            _ if is_plain_list(step.ty, indices) => path,
            (Label::Name(name), _) => name.clone(),
            (_, Shape::Tuple(_)) if !is_recursive => format!("{path}.{field}"),
            _ if !info.labels.is_empty() => match &info.labels[field] {
                name if others(step.ty, indices).any(|other| other.labels.contains(name)) => {
                    format!("{path}.{}.{name}", type_name(step.ty, indices))
                }
                name => format!("{path}.{name}"),
            },
            _ if info.constructors[constructor].fields.len() == 1 => format!("{path}.{}", what()),
            _ => format!("{path}.{}.{field}", what()),
        };
        Self { path, label, is_total: self.is_total || is_recursive }
    }

    /// The name of what `step` counts here.
    fn count(&self, step: Step, indices: &Indices<'_>) -> String {
        let (ty, path) = (step.ty, &self.path);
        let is_number = matches!(indices.types[ty].shape, Shape::Int | Shape::Data(DataId::NAT, _));
        let has_length = is_plain_list(ty, indices) || is_sequence(ty, indices.types);
        let counting = |what: String| format!("count({what} in {})", self.container());
        let one = match step.choice {
            Choice::Any if others(ty, indices).any(|other| !other.is_inline) => {
                return counting(type_name(ty, indices));
            }
            Choice::Only(_) if is_number => path.clone(),
            Choice::Only(constructor) if !has_length => {
                return counting(constructor_name(ty, constructor, indices));
            }
            _ => format!("|{path}|"),
        };
        if self.is_total { format!("sum({one})") } else { one }
    }
}

/// Whether it is a list through which no type recurs.
fn is_plain_list(ty: TypeId, indices: &Indices<'_>) -> bool {
    indices.types[ty].is(DataId::LIST) && others(ty, indices).next().is_none()
}

/// Tells a constructor from all others in its group of types.
fn constructor_name(ty: TypeId, constructor: usize, indices: &Indices<'_>) -> String {
    let name = &indices.types[ty].constructors[constructor].name;
    let is_alone = others(ty, indices).next().is_none();
    let has_namesake =
        others(ty, indices).flat_map(|other| &other.constructors).any(|other| other.name == *name);
    match &indices.types[ty].shape {
        Shape::Data(DataId::LIST, _) => format!("{} cell", type_name(ty, indices)),
        Shape::Data(id, _) if id.is_builtin() && !is_alone || has_namesake => {
            format!("{} {name}", type_name(ty, indices))
        }
        Shape::Tuple(_) => type_name(ty, indices),
        _ if has_namesake => format!("{} {name}", type_name(ty, indices)),
        _ => name.clone(),
    }
}

/// Tells a type from all others in its group. One whose own name does not, or was cut short in a
/// way that cannot be written, is numbered: `list1`, `tuple2`.
fn type_name(ty: TypeId, indices: &Indices<'_>) -> String {
    let types = indices.types;
    let is_usable = |ty: TypeId| {
        let name = &types[ty].name;
        name.matches('(').count() == name.matches(')').count()
            && !name.contains("'.")
            && others(ty, indices).all(|other| other.name != *name)
    };
    if is_usable(ty) {
        return types[ty].name.clone();
    }
    let kind = |ty: TypeId| match types[ty].shape {
        Shape::Tuple(_) => "tuple",
        Shape::Data(DataId::LIST, _) => "list",
        Shape::Data(DataId::OPTION, _) => "option",
        _ => "data",
    };
    let earlier = in_declared_order(ty, indices).into_iter().take_while(|&other| other != ty);
    let number = 1 + earlier.filter(|&other| kind(other) == kind(ty)).count();
    let mut name = format!("{}{number}", kind(ty));
    let is_taken = |name: &String| {
        others(ty, indices).any(|other| other.name == *name || other.labels.contains(name))
    };
    while is_taken(&name) {
        name.push('_');
    }
    name
}

/// The group of `ty`, as one meets its types in reading the first declaration and all that it uses.
fn in_declared_order(ty: TypeId, indices: &Indices<'_>) -> Vec<TypeId> {
    let declaration = |&member: &TypeId| match indices.types[member].shape {
        Shape::Data(id, _) if !id.is_builtin() => (false, Some(id), &indices.types[member].name),
        _ => (true, None, &indices.types[member].name),
    };
    let (mut order, mut pending) =
        (Vec::new(), Vec::from_iter(group(ty, indices).min_by_key(declaration)));
    while let Some(next) = pending.pop() {
        if !order.contains(&next) {
            order.push(next);
            let fields: Vec<TypeId> = indices.types[next].all_fields().collect();
            pending.extend(fields.into_iter().rev().filter(|&field| indices.is_child(ty, field)));
        }
    }
    order
}
