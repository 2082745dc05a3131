//! Six machines on every input of up to 8 bits, against the direct simulator.

use raml_runtime::{Cost, List, Ticks, raml_file};

raml_file!("programs/paper/machines.raml");
raml_file!("programs/more_machines.raml");

type Machine = (&'static str, fn(List<bool>) -> (List<bool>, Cost), fn(&List<bool>) -> Ticks, u32);

macro_rules! machines {
    ($($name:ident)*) => { [$((stringify!($name), $name::metered, $name::bound, $name::BOUND.degree())),*] };
}

#[test]
fn outputs_agree_and_steps_are_within_ticks_within_the_bound() {
    let program = aara::Program::from_source(
        &[
            include_str!("../programs/paper/machines.raml"),
            include_str!("../programs/more_machines.raml"),
        ]
        .concat(),
    );
    let all: [Machine; 6] = machines!(invert increment parity sort_bits erase slow_sort);
    assert_eq!(all.map(|machine| machine.3), [1, 1, 1, 2, 2, 3]);
    for (name, metered, bound, _) in all {
        for (bits, word) in (0..=8).flat_map(|bits| (0..1 << bits).map(move |word| (bits, word))) {
            let input: List<bool> = (0..bits).map(|bit| word >> bit & 1 == 1).collect();
            let expected = program.simulate(name, &input.to_vec()).unwrap().unwrap();
            let (output, cost) = metered(input.clone());
            assert_eq!(output.to_vec(), expected.output, "{name} {input:?}");
            assert!(
                Ticks::from(expected.steps) <= cost.ticks() && cost.ticks() <= bound(&input),
                "{name} {input:?}"
            );
        }
    }
}

raml_runtime::raml! {
    machine hasty from scan to stop within 2 { scan, 1 => scan, 1, R | scan, blank => stop, blank, L }
}

#[test]
#[should_panic(expected = "machine `hasty` is still running after its declared time, 2 steps")]
fn running_out_of_time_is_a_failure() {
    hasty(List::from([true, true]));
}

#[test]
#[should_panic(expected = "machine `hasty` has no transition from `scan` on `0`")]
fn a_missing_transition_is_a_failure() {
    hasty(List::from([false]));
}
