//! Sizes and their names. A size is the total count of one constructor at one place in an argument.

use crate::analysis::potential::{Choice, Indices, Pick, Selection};
use crate::base::graph::Components;
use crate::ir::{DataId, Label, Shape, TypeId};

/// A way down into a parameter. Each step but the last leads through a field.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub parameter: usize,
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Step {
    pub ty: TypeId,
    pub choice: Choice,
    pub field: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Size {
    pub name: String,
    pub place: Place,
}

impl Place {
    /// The base polynomial that counts it.
    pub fn selection(&self) -> Selection {
        self.steps.iter().rfold(Selection::default(), |inner, step| {
            let payload = step.field.map(|field| (field, inner)).into_iter().collect();
            Selection(vec![Pick { ty: step.ty, choice: step.choice, payload }])
        })
    }

    /// The places of the innermost constructors that `selection` picks.
    pub fn leaves(self, selection: &Selection, found: &mut Vec<Self>) {
        for pick in &selection.0 {
            let step = |field| self.then(Step { ty: pick.ty, choice: pick.choice, field });
            found.extend(pick.payload.is_empty().then(|| step(None)));
            pick.payload.iter().for_each(|(field, inner)| step(Some(*field)).leaves(inner, found));
        }
    }

    /// The degree of its index: how many recursive types are on the way.
    pub fn depth(&self, groups: &Components) -> usize {
        self.steps.iter().filter(|step| groups.is_cyclic(step.ty.at())).count()
    }

    /// Whether it counts 0 or 1 only.
    pub fn is_tag(&self, groups: &Components) -> bool {
        self.depth(groups) == 0
    }

    /// For a constructor of a recursive user type, the place of all that type's nodes.
    pub fn whole(&self, indices: &Indices<'_>) -> Option<Self> {
        let (&last, way) = self.steps.split_last()?;
        let is_declared =
            matches!(indices.types[last.ty].shape, Shape::Data(id, _) if !id.is_builtin());
        let steps = [way, &[Step { choice: Choice::Any, ..last }]].concat();
        (is_declared && indices.is_recursive(last.ty))
            .then_some(Self { parameter: self.parameter, steps })
    }

    /// The places whose counts add up to this one's, in the fine or the coarse theory.
    pub fn parts(&self, indices: &Indices<'_>, coarse: bool) -> Vec<Self> {
        match self.steps[..] {
            [ref way @ .., last @ Step { choice: Choice::Any, ty, .. }]
                if !(coarse && indices.has_choice(ty)) =>
            {
                let counted = (0..indices.types[ty].constructors.len())
                    .filter(|&c| indices.is_worth_counting(ty, c));
                let steps = |constructor| {
                    [way, &[Step { choice: Choice::Only(constructor), ..last }]].concat()
                };
                counted
                    .map(|constructor| Self {
                        parameter: self.parameter,
                        steps: steps(constructor),
                    })
                    .collect()
            }
            _ => vec![self.clone()],
        }
    }

    fn then(&self, step: Step) -> Self {
        Self { parameter: self.parameter, steps: [&self.steps[..], &[step]].concat() }
    }
}

/// Names sizes after a function's parameters.
pub struct Namer {
    labels: Vec<Label>,
    /// Every name in `labels`.
    names: Vec<String>,
}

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
        Self { labels, names }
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

    pub fn size(&self, place: Place, indices: &Indices<'_>) -> Size {
        let (mut path, mut label) =
            (self.parameter(place.parameter), &self.labels[place.parameter]);
        let mut is_total = false;
        for step in &place.steps {
            let info = &indices.types[step.ty];
            let group = &indices.groups.members[indices.groups.of[step.ty.at()]];
            let is_alone = group.len() == 1;
            let others = || {
                group
                    .iter()
                    .filter(|&&ty| ty != step.ty.at())
                    .map(|&ty| &indices.types[TypeId::new(ty)])
            };
            let is_list = is_alone && info.is(DataId::LIST);
            let Choice::Only(constructor) = step.choice else {
                path = match (is_alone, is_total) {
                    (true, false) => format!("|{path}|"),
                    (true, true) => format!("sum(|{path}|)"),
                    (false, _) => {
                        format!("count({} in {})", info.name, path.trim_end_matches("[*]"))
                    }
                };
                break;
            };
            let constructor = &info.constructors[constructor];
            let has_namesake = others()
                .flat_map(|other| &other.constructors)
                .any(|other| other.name == constructor.name);
            let what = match &info.shape {
                Shape::Data(DataId::LIST, _) => format!("{} cell", info.name),
                Shape::Data(id, _) if id.is_builtin() && !is_alone || has_namesake => {
                    format!("{} {}", info.name, constructor.name)
                }
                Shape::Tuple(_) => info.name.clone(),
                _ => constructor.name.clone(),
            };
            let Some(field) = step.field else {
                let measured = if is_list { format!("|{path}|") } else { path.clone() };
                path = match (is_list || info.is(DataId::NAT), is_total) {
                    (true, false) => measured,
                    (true, true) => format!("sum({measured})"),
                    (false, _) => format!("count({what} in {})", path.trim_end_matches("[*]")),
                };
                break;
            };
            let is_recursive = indices.is_recursive(step.ty);
            is_total |= is_recursive;
            path += if is_recursive { "[*]" } else { "" };
            // A pattern names the parts of one tuple, and not those of all the tuples below it.
            label = match label {
                Label::Tuple(parts) if !is_recursive => &parts[field],
                _ => &Label::Anonymous,
            };
            path = match (label, &info.shape) {
                _ if is_list => path,
                (Label::Name(name), _) => name.clone(),
                (_, Shape::Tuple(_)) if !is_recursive => format!("{path}.{field}"),
                _ if !info.labels.is_empty() => match &info.labels[field] {
                    name if others().any(|other| other.labels.contains(name)) => {
                        format!("{path}.{}.{name}", info.name)
                    }
                    name => format!("{path}.{name}"),
                },
                _ if constructor.fields.len() == 1 => format!("{path}.{what}"),
                _ => format!("{path}.{what}.{field}"),
            };
        }
        Size { name: path, place }
    }

    /// The sizes of arguments of these types, the shallowest first, up to a generous number.
    pub fn all(&self, parameters: &[TypeId], indices: &Indices<'_>) -> Vec<Size> {
        let start = |(parameter, &ty)| (Place { parameter, steps: Vec::new() }, ty);
        let mut pending: Vec<(Place, TypeId)> = parameters.iter().enumerate().map(start).collect();
        let (mut sizes, mut next) = (Vec::new(), 0);
        while let Some((place, entry)) =
            pending.get(next).cloned().filter(|_| pending.len() < 20_000)
        {
            next += 1;
            for ty in indices.groups.members[indices.groups.of[entry.at()]]
                .iter()
                .map(|&ty| TypeId::new(ty))
            {
                let whole =
                    place.then(Step { ty, choice: Choice::Any, field: None }).whole(indices);
                sizes.extend(whole.map(|whole| self.size(whole, indices)));
                for (constructor, declared) in indices.types[ty].constructors.iter().enumerate() {
                    let choice = Choice::Only(constructor);
                    let counted = place.then(Step { ty, choice, field: None });
                    if indices.is_worth_counting(ty, constructor)
                        && !counted.is_tag(&indices.groups)
                    {
                        sizes.push(self.size(counted, indices));
                    }
                    let payload = declared
                        .fields
                        .iter()
                        .enumerate()
                        .filter(|(_, field)| !indices.is_child(ty, **field));
                    pending.extend(payload.map(|(field, &inner)| {
                        (place.then(Step { ty, choice, field: Some(field) }), inner)
                    }));
                }
            }
        }
        sizes
    }
}
