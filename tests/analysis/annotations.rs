//! Potential left in the result, and uniformity.

use crate::tables;
use aara::{Annotator, Options, Program, Rational};

fn append(options: Options) -> Annotator {
    Program::from_file(tables::folder().join("paper/potential.raml"))
        .unwrap()
        .annotator("append", options)
        .unwrap()
}

#[test]
fn append_with_a_quadratic_output_is_annotated_as_in_section_2_3() {
    let append = append(Options::default());
    let square = append.output(&[("[*, *]", 2.into()), ("[*]", 1.into())]).unwrap();
    let mut terms = append.input(&square).unwrap().terms();
    let mut expected = [
        ("([*], *)", 2),
        ("([*, *], *)", 2),
        ("([*], [*])", 2),
        ("(*, [*, *])", 2),
        ("(*, [*])", 1),
    ]
    .map(|(index, q)| (index.to_owned(), Rational::from(q)));
    terms.sort();
    expected.sort();
    assert_eq!(terms, expected);
    assert_eq!(append.cost_free_input(&square).unwrap().coefficient("([*],*)"), 1.into());
}

#[test]
fn the_univariate_system_cannot_leave_append_a_quadratic_output() {
    let append = append(Options::default().univariate().degree(4));
    assert!(append.input(&append.output(&[("[*]", 1.into())]).unwrap()).is_ok());
    assert!(append.input(&append.output(&[("[*, *]", 1.into())]).unwrap()).is_err());
}

#[test]
fn uniformity_is_as_the_paper_defines_it() {
    let three = Rational::from(3);
    let tupled = append(Options::default());
    let output = tupled.uniform_output(2, &three).unwrap();
    assert!(
        output.is_uniform(2, &three)
            && !output.is_uniform(1, &three)
            && !output.is_uniform(2, &2.into())
    );
    assert!(tupled.cost_free_input(&output).unwrap().is_uniform(2, &three));

    let curried =
        Program::from_source(crate::WALK).annotator("append", Options::default()).unwrap();
    let input = curried.input(&curried.uniform_output(2, &three).unwrap()).unwrap();
    assert!(input.is_uniform_outside(2, &three, &[0]), "{input}");
    let copies = Program::from_source("fun f xs = (1 :: xs, xs)")
        .annotator("f", Options::default())
        .unwrap();
    assert!(
        !copies
            .cost_free_input(&copies.uniform_output(1, &three).unwrap())
            .unwrap()
            .is_uniform(1, &three)
    );
}

#[test]
fn an_annotation_must_fit_the_result() {
    let (one, other) = (append(Options::default()), append(Options::default()));
    assert!(one.output(&[("([*], *)", 1.into())]).is_err());
    assert!(one.output(&[("[*]", (-1).into())]).is_err());
    assert!(one.input(&other.output(&[]).unwrap()).is_err());
}
