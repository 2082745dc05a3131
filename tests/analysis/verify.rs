//! The second check confirms every bound, whatever `minilp` makes of it.

use crate::generator::Language;
use crate::{WALK, in_parallel, search, tables};
use aara::__private::{Verified, verify};
use aara::{Metric, Options, Program};
use std::path::{Path, PathBuf};

#[track_caller]
fn confirmed(source: &str) -> Verified {
    let program = Program::from_source(source);
    let (report, verified) =
        (program.analyze(Options::default()), verify(&program, Options::default()));
    assert_eq!(report.errors, [""; 0]);
    assert_eq!(verified.unconfirmed, [""; 0]);
    assert!(verified.confirmed >= report.functions.len(), "{verified:?}");
    verified
}

fn programs_under(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths =
        entries.flat_map(|path| if path.is_dir() { programs_under(&path) } else { vec![path] });
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "raml")).collect()
}

#[test]
fn every_test_program_is_confirmed() {
    let paths = programs_under(&tables::folder());
    let counts = in_parallel(0..paths.len() as u64, |position| {
        let path = &paths[position as usize];
        let program = Program::from_file(path).unwrap();
        [Options::default(), Options::default().metric(Metric::Steps)].map(|options| {
            let verified = verify(&program, options);
            assert_eq!(verified.unconfirmed, [""; 0], "in {path:?}");
            verified
        })
    });
    let total = |count: fn(&Verified) -> usize| counts.iter().flatten().map(count).sum::<usize>();
    assert!(total(|verified| verified.confirmed) > 300);
    assert!(20 * total(|verified| verified.fallbacks) < total(|verified| verified.programs));
}

#[test]
fn amounts_that_floating_point_cannot_hold_go_to_the_exact_solver() {
    for amount in ["1e-30", "1e30", "1.00000000000000000001", "0.123456789123"] {
        let source = format!("fun f xs = List.iter (fun _ => tick {amount}; tick 1) xs");
        assert!(confirmed(&source).fallbacks > 0, "{amount}");
    }
}

#[test]
fn a_declared_bound_is_confirmed_as_proved() {
    confirmed(&format!(
        "{WALK}
        #[bound(|ys|)]
        fun zip xs ys = case (xs, ys) {{ (_ :: a, _ :: b) => tick 1; zip a b | _ => () }}"
    ));
}

#[test]
fn the_work_follows_the_program_and_not_its_call_tree() {
    let link = |i: usize| format!("fun f{} xs = f{i} (f{i} xs)\n", i + 1);
    let chain: String = (0..16).map(link).collect();
    let verified = confirmed(&format!("{WALK}fun f0 xs = tick 1; walk xs; xs\n{chain}"));
    assert!(verified.programs < 2_000, "{verified:?}");
}

#[test]
fn every_bound_of_a_random_program_is_confirmed() {
    for language in [Language::Whole, Language::Numbers] {
        let counts = search(language, 20, |generated, seed| {
            let program = Program::from_source(&format!("#![unbounded]\n{}", generated.text));
            let metric = [Metric::Ticks, Metric::Steps, Metric::Heap][seed as usize % 3];
            let verified = verify(&program, Options::default().metric(metric).degree(3));
            verified.unconfirmed.first().cloned().map_or(Ok(verified), Err)
        });
        let total = |count: fn(&Verified) -> usize| counts.iter().map(count).sum::<usize>();
        let confirmed = total(|verified| verified.confirmed);
        println!(
            "{} programs, {confirmed} bounds, {} linear programs, {} of them solved exactly",
            counts.len(),
            total(|verified| verified.programs),
            total(|verified| verified.fallbacks)
        );
        assert!(confirmed > counts.len());
    }
}
