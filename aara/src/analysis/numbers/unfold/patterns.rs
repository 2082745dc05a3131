//! What the values that reach one point have in common. The rest become its parameters.

use super::Unfolder;
use super::values::Value;
use crate::analysis::numbers::facts::Affine;
use crate::analysis::numbers::graph::{Graph, Origin};
use crate::base::Span;
use crate::ir::{TypeId, Var};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Pattern {
    /// Always this variable, which is defined outside.
    Same(Var),
    /// A parameter, with its measure if that is always the same.
    Varying(TypeId, Option<Affine>),
    Built(TypeId, usize, Vec<Pattern>),
}

impl Pattern {
    pub fn of(value: &Value, first_local: Var, graph: &Graph) -> Self {
        match value {
            Value::Leaf(var) if *var < first_local => Self::Same(*var),
            Value::Leaf(var) => {
                let fixed = graph.measure(*var).filter(|fixed| fixed.is_older_than(first_local));
                Self::Varying(graph.type_of(*var), fixed.cloned())
            }
            Value::Built(built) => {
                let fields = built.fields.iter().map(|field| Self::of(field, first_local, graph));
                Self::Built(built.ty, built.constructor, fields.collect())
            }
        }
    }

    /// Whether the two know the same constructors.
    fn has_shape_of(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Built(_, ours, own), Self::Built(_, theirs, others)) => {
                ours == theirs && have_same_shapes(own, others)
            }
            (Self::Built(..), _) | (_, Self::Built(..)) => false,
            _ => true,
        }
    }

    pub fn ty(&self, graph: &Graph) -> TypeId {
        match self {
            Self::Same(var) => graph.type_of(*var),
            Self::Varying(ty, _) | Self::Built(ty, ..) => *ty,
        }
    }

    fn measure<'a>(&'a self, graph: &'a Graph) -> Option<&'a Affine> {
        match self {
            Self::Same(var) => graph.measure(*var),
            Self::Varying(_, measure) => measure.as_ref(),
            Self::Built(..) => None,
        }
    }

    /// The most that is true of both.
    fn join(&self, other: &Self, graph: &Graph) -> Self {
        match (self, other) {
            (Self::Same(ours), Self::Same(theirs)) if ours == theirs => self.clone(),
            (Self::Built(ty, ours, own), Self::Built(_, theirs, others)) if ours == theirs => {
                Self::Built(*ty, *ours, join_all(own, others, graph))
            }
            _ => {
                let measure = self.measure(graph).filter(|&own| Some(own) == other.measure(graph));
                Self::Varying(self.ty(graph), measure.cloned())
            }
        }
    }
}

fn have_same_shapes(own: &[Pattern], others: &[Pattern]) -> bool {
    own.iter().zip(others).all(|(own, other)| own.has_shape_of(other))
}

fn join_all(own: &[Pattern], others: &[Pattern], graph: &Graph) -> Vec<Pattern> {
    own.iter().zip(others).map(|(own, other)| own.join(other, graph)).collect()
}

/// Rows of patterns, one for each combination of constructors, or one for all if these are many.
#[derive(Clone, Debug)]
pub(super) struct Variants {
    pub rows: Vec<Vec<Pattern>>,
    most: usize,
}

/// What it took to admit a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    None,
    Added,
    Widened,
}

impl Variants {
    pub fn new(most: usize) -> Self {
        Self { rows: Vec::new(), most }
    }

    /// The variant that a row belongs to.
    pub fn find(&self, row: &[Pattern]) -> Option<usize> {
        self.rows.iter().position(|own| self.most == 1 || have_same_shapes(own, row))
    }

    pub fn admit(&mut self, row: Vec<Pattern>, graph: &Graph) -> (usize, Change) {
        if let Some(position) = self.find(&row) {
            let joined = join_all(&self.rows[position], &row, graph);
            let change = if joined == self.rows[position] { Change::None } else { Change::Widened };
            self.rows[position] = joined;
            return (position, change);
        }
        if self.rows.len() < self.most {
            self.rows.push(row);
            return (self.rows.len() - 1, Change::Added);
        }
        let joined = self.rows.iter().fold(row, |all, one| join_all(&all, one, graph));
        *self = Self { rows: vec![joined], most: 1 };
        (0, Change::Widened)
    }
}

impl Unfolder<'_> {
    pub fn patterns(&self, values: &[Value], first_local: Var) -> Vec<Pattern> {
        values.iter().map(|value| Pattern::of(value, first_local, &self.graph)).collect()
    }

    /// Values that fit `patterns`. Their new variables are added to `parameters`.
    pub fn instantiate(
        &mut self,
        patterns: &[Pattern],
        (origin, span): (&Origin, Span),
        parameters: &mut Vec<Var>,
    ) -> Vec<Value> {
        let mut one = |pattern: &Pattern| match pattern {
            Pattern::Same(var) => Value::Leaf(*var),
            Pattern::Varying(ty, measure) => {
                let var = match measure {
                    Some(_) => self.variable(*ty, span, measure.clone()),
                    None => self.atom(*ty, span, origin.clone()),
                };
                parameters.push(var);
                Value::Leaf(var)
            }
            Pattern::Built(ty, constructor, fields) => {
                let fields = self.instantiate(fields, (origin, span), parameters);
                Value::built(*ty, *constructor, fields)
            }
        };
        patterns.iter().map(&mut one).collect()
    }

    /// Adds the arguments for the parameters of `patterns`, which `values` fit.
    pub fn arguments(&mut self, patterns: &[Pattern], values: &[Value], arguments: &mut Vec<Var>) {
        for (pattern, value) in patterns.iter().zip(values) {
            match (pattern, value) {
                (Pattern::Varying(..), Value::Leaf(var)) => arguments.push(*var),
                (Pattern::Varying(..), _) => arguments.push(self.variable_for(value, true)),
                (Pattern::Built(_, _, patterns), Value::Built(built)) => {
                    self.arguments(patterns, &built.fields, arguments);
                }
                (Pattern::Same(_) | Pattern::Built(..), _) => {}
            }
        }
    }
}
