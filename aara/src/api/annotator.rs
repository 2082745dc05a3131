//! Inference with potential left in the result.

use super::annotation::{Space, same_index};
use super::{Annotation, Error};
use crate::analysis::bound::Search;
use crate::analysis::infer::{Costs, Inference};
use crate::analysis::lp::Unsolved;
use crate::analysis::potential::{ResourcePolynomial, Selection};
use crate::base::Rational;
use crate::base::limits::{DEGREE, WORK, with_deep_stack};
use crate::driver::Conclusion;
use crate::ir::{FnId, Program, TypeId};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Infers what one function needs of its arguments to leave a given potential on its result.
///
/// ```
/// let source = "fun append xs ys = rec xs { [] => ys | x :: _ with z => tick 1; x :: z }";
/// let append = aara::Program::from_source(source).annotator("append", Default::default())?;
/// let one_per_cell = append.output(&[("[*]", 1.into())])?;
/// assert_eq!(append.input(&one_per_cell)?.to_string(), "{([*], *): 2, (*, [*]): 1}");
/// assert_eq!(append.cost_free_input(&one_per_cell)?.coefficient("([*], *)"), 1.into());
/// # Ok::<(), aara::Error>(())
/// ```
pub struct Annotator {
    program: Program,
    space: Arc<Space>,
    function: FnId,
    degree: Option<usize>,
    univariate: bool,
}

impl std::fmt::Debug for Annotator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Annotator")
            .field("function", &self.program.function(self.function).name)
            .finish_non_exhaustive()
    }
}

impl Annotator {
    pub(super) fn new(program: Program, conclusion: &Conclusion) -> Self {
        let (function, settings) = (conclusion.root.function, &conclusion.settings);
        Self {
            space: Space::new(&program.types),
            program,
            function,
            degree: settings.degree,
            univariate: settings.univariate,
        }
    }

    fn result_type(&self) -> TypeId {
        self.program.function(self.function).result_type()
    }

    fn on_result(&self, terms: Vec<(Selection, Rational)>) -> Result<Annotation, Error> {
        if terms.iter().any(|(_, coefficient)| coefficient.is_negative()) {
            return Err(Error("potential cannot be negative".to_owned()));
        }
        let mut sum = BTreeMap::<_, Rational>::new();
        for (selection, coefficient) in
            terms.into_iter().filter(|(_, coefficient)| !coefficient.is_zero())
        {
            *sum.entry(Vec::from_iter((!selection.0.is_empty()).then_some((0, selection))))
                .or_default() += &coefficient;
        }
        Ok(Annotation::new(
            self.space.clone(),
            vec![self.result_type()],
            ResourcePolynomial { terms: sum.into_iter().collect() },
        ))
    }

    /// An annotation of the result, from indices and their coefficients.
    ///
    /// # Errors
    /// If the result's type has no such index, or a coefficient is negative.
    pub fn output(&self, terms: &[(&str, Rational)]) -> Result<Annotation, Error> {
        let space = &self.space;
        let find = |(index, coefficient): &(&str, Rational)| {
            // Each unit of degree takes a character or more to write.
            let degrees = 0..=(index.len() / 2).min(DEGREE.most / 2);
            let mut all =
                degrees.map_while(|degree| space.all(self.result_type(), degree, true)).flatten();
            let found = all.find(|selection| same_index(&space.spell(selection), index));
            Ok((
                found.ok_or_else(|| {
                    Error(format!("`{index}` is not an index of the result's type"))
                })?,
                coefficient.clone(),
            ))
        };
        self.on_result(terms.iter().map(find).collect::<Result<_, _>>()?)
    }

    /// The least annotation of the result that is `uniform(degree, n)`.
    ///
    /// # Errors
    /// If there are too many indices of that degree to list, or `n` is negative.
    pub fn uniform_output(&self, degree: usize, n: &Rational) -> Result<Annotation, Error> {
        let all = (degree <= DEGREE.most / 2)
            .then(|| self.space.all(self.result_type(), degree, false))
            .flatten();
        let all =
            all.ok_or_else(|| Error(format!("there are too many indices of degree {degree}")))?;
        self.on_result(all.into_iter().map(|selection| (selection, n.clone())).collect())
    }

    /// The least annotation of the parameters that pays for the function and leaves `output`.
    ///
    /// # Errors
    /// If none is found, or if `output` was not made by this annotator.
    pub fn input(&self, output: &Annotation) -> Result<Annotation, Error> {
        with_deep_stack(|| self.infer(Costs::All, output))
    }

    /// As [`Self::input`], under the cost-free metric.
    ///
    /// # Errors
    /// If none is found, or if `output` was not made by this annotator.
    pub fn cost_free_input(&self, output: &Annotation) -> Result<Annotation, Error> {
        with_deep_stack(|| self.infer(Costs::None, output))
    }

    fn infer(&self, costs: Costs, output: &Annotation) -> Result<Annotation, Error> {
        if !Arc::ptr_eq(&self.space, &output.space) || output.components != [self.result_type()] {
            return Err(Error("this is not an annotation of the function's result".to_owned()));
        }
        let mut inference = Inference::new(&self.program);
        let mut demanded = Vec::new();
        for (factors, coefficient) in &output.polynomial.terms {
            let selection =
                factors.first().map(|(_, selection)| selection.clone()).unwrap_or_default();
            demanded.push((inference.indices.intern(&selection), coefficient.clone()));
        }
        let lowest = demanded
            .iter()
            .map(|(index, _)| inference.indices.measure(*index).degree)
            .max()
            .unwrap_or(0);
        let plan = Search {
            lowest,
            ..Search::new(costs, self.univariate, self.degree.unwrap_or(DEGREE.most))
        };
        let found = plan.run(&mut inference, self.function, &mut |inference, rules| {
            let problem = inference.problem(self.function, rules, &demanded)?;
            inference.solve(&problem)
        });
        let terms = found.map_err(|stopped| match stopped.cause {
            Unsolved::Infeasible => Error("no annotation was found".to_owned()),
            _ => Error(format!("no annotation was found: {WORK}")),
        })?;
        let parameters = self.program.function(self.function).parameter_types();
        Ok(Annotation::new(
            self.space.clone(),
            parameters,
            inference.indices.spell_polynomial(&terms),
        ))
    }
}
