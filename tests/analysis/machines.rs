//! The embedding of Turing machines, against their direct simulation.

use crate::in_parallel;
use aara::__private::{Random, amplifiers};
use aara::{Options, Program, Rational, Stuck};

const MACHINES: [&str; 2] = [
    include_str!("../programs/paper/machines.raml"),
    include_str!("../programs/more_machines.raml"),
];

fn inputs(most_bits: usize) -> Vec<Vec<bool>> {
    (0..=most_bits)
        .flat_map(|bits| {
            (0..1 << bits).map(move |word| (0..bits).map(|bit| word >> bit & 1 == 1).collect())
        })
        .collect()
}

fn list(bits: &[bool]) -> String {
    format!("{bits:?}").replace(',', ";")
}

/// Tells whether the machine halted in time. If it did not, its translation must fail and say why.
fn agrees(program: &Program, name: &str, input: &[bool]) -> bool {
    let call = format!("{name} {}", list(input));
    match (program.simulate(name, input).unwrap(), program.run(&call, Options::default())) {
        (Ok(halted), Ok(run)) => {
            assert_eq!(run.value, list(&halted.output), "{call}");
            assert!(
                Rational::from(halted.steps) <= run.ticks && Some(run.ticks) <= run.bound,
                "{call}"
            );
            return true;
        }
        (Err(Stuck::OutOfTime), Err(error)) => assert!(
            error.to_string().contains("is still running after its declared time"),
            "{error}"
        ),
        (Err(Stuck::NoTransition), Err(error)) => {
            assert!(error.to_string().contains("has no transition from"), "{error}")
        }
        other => panic!("{call}: {other:?}"),
    }
    false
}

#[test]
fn six_machines_have_their_declared_degree_and_their_translations_stand_alone() {
    let program = Program::from_source(&MACHINES.concat());
    let report = program.analyze(Options::default());
    let degrees: Vec<_> =
        report.functions.iter().map(|function| function.degree.unwrap()).collect();
    assert_eq!(degrees, [1, 1, 2, 1, 2, 3]);
    for function in &report.functions {
        let again = Program::from_source(&program.embed(&function.name).unwrap())
            .analyze(Options::default().univariate());
        assert_eq!(again.errors, [""; 0]);
        assert_eq!(again.function(&function.name).unwrap().bound, function.bound);
        assert!(inputs(2).iter().all(|input| agrees(&program, &function.name, input)));
    }
}

#[test]
fn random_machines_agree_with_their_simulation() {
    let halted = in_parallel(0..40, |seed| {
        let mut random = Random::new(seed);
        let mut transitions = String::from("c, blank => z, 1, L");
        for (state, symbol) in ["a", "b", "c"]
            .into_iter()
            .flat_map(|state| ["0", "1", "blank", "mark"].map(|symbol| (state, symbol)))
        {
            let (next, written, direction) = (
                ["a", "b", "c", "z"][random.below(4)],
                ["0", "1", "blank"][random.below(3)],
                ["L", "R"][random.below(2)],
            );
            match (state, symbol) {
                (_, "mark") => transitions += &format!("| {state}, mark => {next}, mark, R"),
                ("c", "blank") => {}
                _ if random.below(10) == 0 => {}
                _ => {
                    transitions += &format!("| {state}, {symbol} => {next}, {written}, {direction}")
                }
            }
        }
        let (time, degree) =
            [("n + 3", 1), ("n^2 - 2*n + 4", 2), ("n*(n + 1)/2 + 5", 2)][random.below(3)];
        let program = Program::from_source(&format!(
            "machine m from a to z within {time} {{ {transitions} }}"
        ));
        assert_eq!(program.analyze(Options::default()).functions[0].degree, Some(degree));
        (0..5)
            .filter(|_| {
                agrees(
                    &program,
                    "m",
                    &(0..random.below(9)).map(|_| random.below(2) == 1).collect::<Vec<_>>(),
                )
            })
            .count()
    });
    let halted: usize = halted.iter().sum();
    assert!((50..190).contains(&halted), "{halted} of 200 runs halted in time");
}

#[test]
fn amp_adds_a_binomial_number_of_cells_within_twice_the_power() {
    let choose =
        |n: usize, k: usize| (0..k).fold(1, |product, i| product * n.saturating_sub(i) / (i + 1));
    let program = Program::from_source(&amplifiers(5));
    for d in 0..=5 {
        let amp = program.annotator(&format!("amp{d}"), Options::default().univariate()).unwrap();
        let input = amp.input(&amp.output(&[("[*]", 1.into())]).unwrap()).unwrap();
        let on_input = |k: usize| {
            if k == 0 { "*".to_owned() } else { format!("(*, [{}], *)", vec!["*"; k].join(", ")) }
        };
        let terms = (0..=d).filter(|&k| input.coefficient(&on_input(k)) > 0.into()).count();
        assert_eq!(
            (input.coefficient("(*, *, [*])"), input.terms().len()),
            (1.into(), terms + 1),
            "{input}"
        );
        for n in 0..=8 {
            let run = program.run(
                &format!("List.length (amp{d} () {} [()])", list(&vec![true; n])),
                Options::default(),
            );
            assert_eq!(run.unwrap().value, (choose(n, d) + 1).to_string());
        }
        for n in 0..=100 {
            let bound = (0..=d).fold(Rational::default(), |sum, k| {
                &sum + &(&input.coefficient(&on_input(k)) * &choose(n, k).into())
            });
            assert!(bound <= (2 * n.pow(d as u32)).into(), "amp{d} at {n}: {input}");
        }
    }
}
