//! The paper's typability theorems, on random programs of the guaranteed fragment.

use crate::generator::Language;
use crate::search;
use aara::{Metric, Options, Program, Verdict};
use std::collections::BTreeSet;

/// The highest degree among the bounds; `None` if some function is outside the fragment.
fn check(text: &str) -> Result<Option<usize>, String> {
    let (program, options) = (Program::from_source(text), Options::default().metric(Metric::Steps));
    let report = program.analyze(options);
    for function in
        report.functions.iter().filter(|function| function.inhpoly == Some(Verdict::Guaranteed))
    {
        let name = &function.name;
        let annotation =
            function.annotation.as_ref().ok_or_else(|| format!("{:?}", function.problem))?;
        if let Some(position) = (0..3).find(|position| {
            !function.polynomial_in.contains(position) && annotation.has_potential_on(*position)
        }) {
            return Err(format!(
                "`{name}` has potential on parameter {position}, which is outside V: {annotation}"
            ));
        }
        let annotator = program.annotator(name, options).unwrap();
        for degree in 1..=2 {
            let output = annotator.uniform_output(degree, &2.into()).unwrap();
            assert!(output.is_uniform(degree, &2.into()), "{output}");
            annotator
                .cost_free_input(&output)
                .map_err(|error| format!("`{name}` cannot leave {output}: {error}"))?;
        }
    }
    assert!(
        report.functions.iter().all(|function| function.signature.is_some()),
        "{text}{:?}",
        report.errors
    );
    let is_guaranteed =
        report.functions.iter().all(|function| function.inhpoly == Some(Verdict::Guaranteed));
    Ok(report
        .functions
        .iter()
        .filter_map(|function| function.degree)
        .max()
        .filter(|_| is_guaranteed))
}

#[test]
fn every_guaranteed_program_is_typable() {
    let outcomes = search(Language::Primitive, 900, |program, _| {
        let degree = check(&program.text)?;
        Ok(degree.filter(|&degree| degree > 0).map(|degree| (program.text.clone(), degree)))
    });
    let guaranteed: BTreeSet<(String, usize)> = outcomes.into_iter().flatten().collect();
    let with = |test: &dyn Fn(&str, usize) -> bool| {
        guaranteed.iter().filter(|(text, degree)| test(text, *degree)).count()
    };
    println!(
        "{} distinct guaranteed programs with a non-constant bound, {} of them not linear",
        guaranteed.len(),
        with(&|_, degree| degree > 1)
    );
    assert!(guaranteed.len() >= 500, "only {}", guaranteed.len());
    assert!(with(&|_, degree| degree > 1) >= 50);
    for construct in ["(share ", "(let ", "Left", "(case ", " * "] {
        assert!(with(&|text, _| text.contains(construct)) >= 50, "few programs have `{construct}`");
    }
}
