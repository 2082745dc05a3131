//! The inherently-polynomial-time judgement (section 4.2 of the paper), and the two restrictions
//! under which it guarantees a bound (its assumption in section 5).

mod dependence;
mod recursion;

use crate::base::Span;
use crate::ir::{FnId, Program, Shape, TypeId};

/// Whether a function is inherently polynomial time, in the sense of Pham and Hoffmann.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It is, and keeps to both restrictions, so multivariate inference must find a bound.
    Guaranteed,
    /// It is, but breaks a restriction.
    Unguaranteed,
    /// It is not. It may have a bound all the same.
    No,
}

impl Verdict {
    /// `"guaranteed"`, `"unguaranteed"` or `"no"`.
    pub fn name(self) -> &'static str {
        ["guaranteed", "unguaranteed", "no"][self as usize]
    }
}

#[derive(Clone, Debug, Default)]
pub struct Judgement {
    parameters: Vec<dependence::Marks>,
    /// The failed premise, if the judgement does not hold.
    failure: Option<Finding>,
    /// The restriction that is broken, if one is.
    caveat: Option<Finding>,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub function: FnId,
    pub span: Span,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub enum Kind {
    GeneralRecursion,
    StepUsesOuter(String),
    StepTraversesResult,
    SharesResult,
    MatchesNestedList,
    MatchesRecursiveType,
    OpaqueSize,
}

impl Judgement {
    pub fn verdict(&self) -> Verdict {
        match (&self.failure, &self.caveat) {
            (Some(_), _) => Verdict::No,
            (None, Some(_)) => Verdict::Unguaranteed,
            (None, None) => Verdict::Guaranteed,
        }
    }

    /// The least `V`: for each parameter, whether the running time depends on it.
    pub fn polynomial_in(&self) -> impl Iterator<Item = bool> {
        self.parameters.iter().map(|marks| marks.traversed.is_some())
    }

    /// Why the verdict is not `Guaranteed`.
    pub fn finding(&self) -> Option<&Finding> {
        self.failure.as_ref().or(self.caveat.as_ref())
    }
}

impl Kind {
    /// What is wrong, and the way out.
    pub fn describe(&self) -> (String, &'static str) {
        let (problem, remedy) = match self {
            Self::GeneralRecursion => (
                "this recursion is not primitive recursion on a list",
                "write it as `rec xs { [] => ... | y :: ys with z => ... }`",
            ),
            Self::StepUsesOuter(name) => {
                let what =
                    if name.is_empty() { "a variable".to_owned() } else { format!("`{name}`") };
                let problem = format!(
                    "the step uses {what}, and may use only the head, the tail and the recursive result"
                );
                return (problem, "carry the value along inside the recursive result");
            }
            Self::StepTraversesResult => (
                "the time that the step takes depends on the size of the recursive result",
                "let the step only add to the result, or pass it where it is not traversed",
            ),
            Self::SharesResult => {
                ("the recursive result, or a part of it, is used twice", "use each part of it once")
            }
            Self::MatchesNestedList => (
                "this matches on a list whose elements have sizes of their own",
                "go through it with `rec`",
            ),
            Self::MatchesRecursiveType => {
                ("this matches on a recursive type other than a list", "keep the data in lists")
            }
            Self::OpaqueSize => (
                "nothing is known about the size of this value",
                "pass the value in as an argument",
            ),
        };
        (problem.to_owned(), remedy)
    }
}

/// The judgement of every function that is `wanted`, as all it calls must be.
pub fn judge(program: &Program, wanted: impl Fn(FnId) -> bool) -> Vec<Judgement> {
    let (containment, groups) = (program.types.containment(), program.types.recursion());
    let is_recursive: Vec<bool> = (0..containment.len()).map(|ty| groups.is_cyclic(ty)).collect();
    let reaching = |own| groups.accumulate(&containment, own, |all: &mut bool, one| *all |= one);
    // A type variable may stand for a list, but nothing in the function can look inside it.
    let may_be_large = |ty: TypeId| {
        is_recursive[ty.at()] || matches!(program.types[ty].shape, Shape::Parameter(_))
    };
    let (has_size, has_potential) =
        (reaching(program.types.ids().map(may_be_large).collect()), reaching(is_recursive.clone()));
    let mut judgements = vec![Judgement::default(); program.functions.len()];
    for &function in
        program.recursion.members.iter().flatten().filter(|&&function| wanted(FnId::new(function)))
    {
        let context = dependence::Context {
            program,
            judgements: &judgements,
            has_size: &has_size,
            has_potential: &has_potential,
            is_recursive: &is_recursive,
        };
        judgements[function] = context.judge(FnId::new(function));
    }
    judgements
}
