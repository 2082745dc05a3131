//! Places in a function's arguments. A place is what identifies a size; its name is only for people.
//!
//! The length of a string or an array is a `nat` inside it for inference, which only a program with
//! ghosts need have. In a size it is *folded*: the sequence itself is counted, like a list.

use crate::analysis::potential::{Choice, Indices, Pick, Selection};
use crate::base::graph::Components;
use crate::ir::{DataId, Shape, TypeId, Types};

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

/// The only constructor of a type that stands for a sequence by its length. Its field is a `nat`.
pub const LENGTH: &str = "<length>";

/// Whether its values have a length and no other size.
pub fn is_sequence(ty: TypeId, types: &Types) -> bool {
    matches!(types[ty].shape, Shape::Text | Shape::Array(_))
        || matches!(&types[ty].constructors[..], [only] if only.name == LENGTH)
}

/// The `k` of a base polynomial `C(length, k)` on a sequence, folded or not.
pub fn picks_of_length(picks: &[Pick]) -> usize {
    match picks.first().and_then(|pick| pick.payload.first()) {
        Some((_, length)) => length.0.len(),
        None => picks.len(),
    }
}

impl Step {
    pub fn counting(ty: TypeId, constructor: usize) -> Self {
        Self { ty, choice: Choice::Only(constructor), field: None }
    }

    pub fn through(ty: TypeId, constructor: usize, field: usize) -> Self {
        Self { ty, choice: Choice::Only(constructor), field: Some(field) }
    }

    /// The last step to the value of a number, or to the length of a list, a string or an array.
    pub fn measuring(ty: TypeId, types: &Types) -> Option<Self> {
        match types[ty].shape {
            Shape::Int => Some(Self::counting(ty, 0)),
            Shape::Data(DataId::NAT | DataId::LIST, _) => Some(Self::counting(ty, 1)),
            _ => is_sequence(ty, types).then(|| Self::counting(ty, 0)),
        }
    }
}

impl Place {
    pub fn of(parameter: usize) -> Self {
        Self { parameter, steps: Vec::new() }
    }

    pub fn then(&self, step: Step) -> Self {
        Self { parameter: self.parameter, steps: [&self.steps[..], &[step]].concat() }
    }

    /// The same way down, with another last step.
    fn ending(&self, step: Step) -> Self {
        let way = &self.steps[..self.steps.len() - 1];
        Self { parameter: self.parameter, steps: [way, &[step]].concat() }
    }

    /// The base polynomial that counts it.
    pub fn selection(&self) -> Selection {
        self.steps.iter().rfold(Selection::default(), |inner, step| {
            let payload = step.field.map(|field| (field, inner)).into_iter().collect();
            Selection(vec![Pick { ty: step.ty, choice: step.choice, payload }])
        })
    }

    /// The places of the innermost constructors that a product of base polynomials picks.
    pub fn leaves(factors: &[(usize, Selection)]) -> Vec<Self> {
        let mut found = Vec::new();
        for (parameter, selection) in factors {
            Self::of(*parameter).add_leaves(selection, &mut found);
        }
        found
    }

    fn add_leaves(&self, selection: &Selection, found: &mut Vec<Self>) {
        for pick in &selection.0 {
            let step = |field| self.then(Step { ty: pick.ty, choice: pick.choice, field });
            found.extend(pick.payload.is_empty().then(|| step(None)));
            for (field, inner) in &pick.payload {
                step(Some(*field)).add_leaves(inner, found);
            }
        }
    }

    pub fn folded(mut self, types: &Types) -> Self {
        if let [.., sequence, _] = &mut self.steps[..]
            && is_sequence(sequence.ty, types)
        {
            sequence.field = None;
            self.steps.pop();
        }
        self
    }

    /// The place as inference sees it. `None` for a length that these types do not have.
    pub fn unfolded(&self, types: &Types) -> Option<Self> {
        match self.steps.last() {
            Some(last) if is_sequence(last.ty, types) => {
                let length = *types[last.ty].constructors.first()?.fields.first()?;
                Some(self.ending(Step::through(last.ty, 0, 0)).then(Step::counting(length, 1)))
            }
            _ => Some(self.clone()),
        }
    }

    /// Whether it counts 0 or 1 only. It must be unfolded.
    pub fn is_tag(&self, groups: &Components) -> bool {
        !self.steps.iter().any(|step| groups.is_cyclic(step.ty.at()))
    }

    /// The steps that lead to the outermost list, tree or number that it lies in.
    pub fn structure(&self, groups: &Components) -> Self {
        let way = self.steps.iter().take_while(|step| !groups.is_cyclic(step.ty.at()));
        Self { parameter: self.parameter, steps: way.copied().collect() }
    }

    /// The places that count at least as much, because they count the nodes that this one lies in.
    pub fn enclosing(&self, indices: &Indices<'_>) -> Vec<Self> {
        let is_repeated =
            |step: &Step| indices.is_recursive(step.ty) || is_sequence(step.ty, indices.types);
        let Some(at) = self.steps.iter().rposition(is_repeated) else { return Vec::new() };
        let step = Step { field: None, ..self.steps[at] };
        let node = Self { parameter: self.parameter, steps: [&self.steps[..at], &[step]].concat() };
        let is_in_whole = match step.choice {
            Choice::Only(c) => {
                indices.is_recursive(step.ty) && indices.is_worth_counting(step.ty, c)
            }
            Choice::Any => false,
        };
        let whole = node.whole(indices).filter(|_| is_in_whole);
        whole.into_iter().chain([node]).collect()
    }

    /// For a constructor of a recursive user type, the place of all that type's nodes.
    pub fn whole(&self, indices: &Indices<'_>) -> Option<Self> {
        let last = *self.steps.last()?;
        let is_declared =
            matches!(indices.types[last.ty].shape, Shape::Data(id, _) if !id.is_builtin());
        (is_declared && indices.is_recursive(last.ty))
            .then(|| self.ending(Step { choice: Choice::Any, ..last }))
    }

    /// The places whose counts add up to this one's, in the fine or the coarse theory.
    pub fn parts(&self, indices: &Indices<'_>, coarse: bool) -> Vec<Self> {
        match self.steps.last() {
            Some(&Step { choice: Choice::Any, ty, .. }) if !(coarse && indices.has_choice(ty)) => {
                (0..indices.types[ty].constructors.len())
                    .filter(|&constructor| indices.is_worth_counting(ty, constructor))
                    .map(|constructor| self.ending(Step::counting(ty, constructor)))
                    .collect()
            }
            _ => vec![self.clone()],
        }
    }
}
