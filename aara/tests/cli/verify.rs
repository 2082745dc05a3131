//! `aara verify`.

use crate::{aara, scratch};

/// The exit status, and the line on each function.
fn verify(name: &str, text: &str) -> (i32, Vec<String>) {
    std::fs::write(scratch(name), text).unwrap();
    let ran = aara(&["verify", &scratch(name)]);
    (ran.status, ran.out.lines().take_while(|line| !line.is_empty()).map(str::to_owned).collect())
}

const WALK: &str = "fun walk xs = List.iter (fun _ => tick 1) xs\n";

#[test]
fn a_missing_bound_is_no_failure() {
    let (status, lines) = verify("verify.raml", &format!("{WALK}fun spin x = tick 1; spin x"));
    assert_eq!(lines, ["walk  confirmed: |xs|", "spin  no bound"]);
    assert_eq!(status, 0);
}

#[test]
fn an_error_does_not_stop_the_other_functions() {
    let (status, lines) = verify("verify_error.raml", &format!("fun oops x = y\n{WALK}"));
    assert_eq!(lines, ["oops  not analysed", "walk  confirmed: |xs|"]);
    assert_eq!(status, 2);
}

#[test]
fn a_rust_file_has_its_blocks_and_its_functions_confirmed() {
    let sum = "fn sum(xs: &[u32]) -> u32 { let mut s = 0; for x in xs { s += *x } s }";
    let (status, lines) = verify("verify.rs", &format!("raml! {{ {WALK} }}\n{sum}"));
    assert_eq!(lines[0], "walk  confirmed: |xs|");
    assert!(lines[1].starts_with("sum   confirmed: ") && lines[1].contains("|xs|"), "{lines:?}");
    assert_eq!(status, 0);
}
