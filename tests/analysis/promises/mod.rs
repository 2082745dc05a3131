//! A formula means what it says: on random programs, each bound as it is displayed, and each
//! contract that passes, is true on every run when its sizes are read by name.

mod formula;
mod sizes;

use crate::generator::{Generated, Language};
use crate::search;
use aara::__private::{Random, sample_functions};
use aara::{Metric, Options, Program, Rational};
use formula::{Reading, evaluate};
use sizes::Sizes;

struct Run {
    call: String,
    cost: Rational,
    sizes: Sizes,
}

struct Subject {
    name: String,
    bound: String,
    runs: Vec<Run>,
}

/// How many contracts had each fate.
#[derive(Default)]
struct Tally {
    proved: usize,
    orders_proved: usize,
    /// Refused, and shown by a run to be false.
    caught: usize,
}

/// The functions that have a bound, with their runs.
fn subjects(program: &Generated, text: &str, seed: u64) -> Vec<Subject> {
    let checked = Program::from_source(text);
    let subject = |sampled: aara::__private::Sampled| {
        let (name, parameters) = program.functions.iter().find(|own| own.0 == sampled.name)?;
        let run = |sample: aara::__private::Sample| Run {
            sizes: Sizes::of(&sample.arguments, parameters, &program.declared),
            call: sample.call,
            cost: sample.ticks,
        };
        let runs: Vec<Run> = sampled.samples.into_iter().map(run).collect();
        let bound = sampled.formula.filter(|_| !runs.is_empty())?;
        Some(Subject { name: name.clone(), bound, runs })
    };
    sample_functions(&checked, Options::default(), seed, 16, 9)
        .into_iter()
        .filter_map(subject)
        .collect()
}

impl Subject {
    /// A run that costs more than `scale` times the formula.
    fn witness(&self, formula: &str, reading: Reading, scale: &Rational) -> Option<&Run> {
        let limit = |run: &Run| Some(scale * &evaluate(formula, &run.sizes, reading)?);
        self.runs.iter().find(|run| limit(run).is_some_and(|limit| run.cost > limit))
    }

    fn random_size(&self, random: &mut Random) -> String {
        let Sizes { unsigned, signed, .. } = &self.runs[0].sizes;
        let mut options: Vec<String> = unsigned.keys().cloned().collect();
        for number in signed.keys() {
            options.push(format!("max(0, {number})"));
            let others = signed.keys().filter(|other| *other != number);
            options.extend(others.map(|other| format!("max(0, {other} - {number})")));
        }
        // Those that the bound mentions make the likeliest contracts.
        if random.below(2) == 0 && options.iter().any(|size| self.bound.contains(size)) {
            options.retain(|size| self.bound.contains(size));
        }
        options.push("1".to_owned());
        let size = options.swap_remove(random.below(options.len()));
        if size != "1" && random.below(8) == 0 { format!("log({size})") } else { size }
    }

    fn random_shape(&self, random: &mut Random) -> String {
        let term = |random: &mut Random| {
            let factors: Vec<_> =
                (0..=random.below(3) / 2).map(|_| self.random_size(random)).collect();
            factors.join("*")
        };
        (0..=random.below(3)).map(|_| term(random)).collect::<Vec<_>>().join(" + ")
    }

    /// Often on the very edge: the multiple of some formula that the dearest run only just exceeds.
    fn random_contract(&self, random: &mut Random) -> String {
        let shape = match random.below(8) {
            0 => return format!("O({})", ["1", "N", "N^2", "N*log(N)"][random.below(4)]),
            1 | 2 => return format!("O({})", self.random_shape(random)),
            3 => return format!("100*({}) + 100", self.random_shape(random)),
            4 | 5 => self.bound.clone(),
            _ => format!("{} + 1", self.random_shape(random)),
        };
        let ratio = |run: &Run| {
            let value = evaluate(&shape, &run.sizes, Reading::Exact).filter(|v| *v > 0.into())?;
            Some(&run.cost / &value)
        };
        let most = self.runs.iter().filter_map(ratio).max().unwrap_or(1.into());
        format!("{most}*{}/100*({shape})", [99, 99, 100, 150][random.below(4)])
    }
}

fn check(program: &Generated, seed: u64) -> Result<Tally, String> {
    let metric = [Metric::Ticks, Metric::Steps][seed as usize % 2].name();
    let mut text = format!("#![unbounded] #![degree(3)] #![metric({metric})]\n{}", program.text);
    let (subjects, mut random) = (subjects(program, &text, seed), Random::new(seed));
    let mut contracts = Vec::new();
    for subject in &subjects {
        if let Some(run) = subject.witness(&subject.bound, Reading::Exact, &1.into()) {
            return Err(format!(
                "{metric}: `{}` costs {}, over {}",
                run.call, run.cost, subject.bound
            ));
        }
        let contract = subject.random_contract(&mut random);
        for keyword in ["fun", "and"] {
            let head = format!("{keyword} {} ", subject.name);
            text = text.replace(&format!("\n{head}"), &format!("\n#[bound({contract})] {head}"));
        }
        contracts.push(contract);
    }
    let (report, mut tally) =
        (Program::from_source(&text).analyze(Options::default()), Tally::default());
    for (subject, contract) in subjects.iter().zip(&contracts) {
        let function =
            report.function(&subject.name).ok_or_else(|| format!("{:?}", report.errors))?;
        let proved = function.bound.as_ref().filter(|_| function.problem.is_none());
        let witness = match (contract.strip_prefix("O"), proved) {
            (Some(_), None) => continue,
            // The bound that proves an order tells how large the hidden factor can be.
            (Some(order), Some(bound)) => {
                tally.orders_proved += 1;
                let total = evaluate(bound, &subject.runs[0].sizes, Reading::Coefficients);
                total.and_then(|total| subject.witness(order, Reading::Loose, &(&total + &total)))
            }
            (None, _) => {
                tally.proved += usize::from(proved.is_some());
                subject.witness(contract, Reading::Exact, &1.into())
            }
        };
        match (witness, proved) {
            (Some(Run { call, cost, .. }), Some(bound)) => {
                return Err(format!(
                    "{metric}: {contract} passed, as {bound}, but `{call}` costs {cost}"
                ));
            }
            (Some(_), None) => tally.caught += 1,
            (None, _) => {}
        }
    }
    Ok(tally)
}

fn no_false_contract_passes(language: Language) {
    let tallies = search(language, 120, check);
    let total = |count: fn(&Tally) -> usize| tallies.iter().map(count).sum::<usize>();
    let counts = [total(|t| t.proved), total(|t| t.orders_proved), total(|t| t.caught)];
    println!("contracts proved, orders proved, and false contracts refused: {counts:?}");
    assert!(counts.iter().all(|&count| 10 * count >= tallies.len()), "the test has gone dull");
}

#[test]
fn on_data() {
    no_false_contract_passes(Language::Whole);
}

#[test]
fn on_numbers() {
    no_false_contract_passes(Language::Numbers);
}
