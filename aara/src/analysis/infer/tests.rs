use super::{Costs, Inference, Rules};
use crate::driver::{self, Options};
use crate::front::load::Input;
use crate::ir::FnId;

#[test]
fn the_work_that_a_search_needs_does_not_depend_on_earlier_ones() {
    let source = "
        fun insert x xs = case xs { y :: r when (y : int) < x => tick 1; y :: insert x r | _ => x :: xs }
        fun sort xs = List.fold_left (fun sorted x => insert x sorted) [] xs
        fun f rows = sort (List.concat_map sort rows)";
    let checked = driver::check(&Input::inline("test", source.to_owned(), ".".into()), None);
    let (program, conclusion) = checked.analyse_one("f", Options::default()).unwrap();
    let rules =
        Rules { costs: Costs::All, degree: 4, univariate: false, coarse: false, thorough: false };
    let search = |inference: &mut Inference<'_>, function, work| {
        inference.allow(work);
        inference.annotation(function, rules).map(drop)
    };
    let root = conclusion.root.function;
    let allowances = (6..22).map(|power| 1 << power);
    let cold: Vec<_> =
        allowances.clone().map(|work| search(&mut Inference::new(&program), root, work)).collect();
    assert!(cold.first().unwrap().is_err() && cold.last().unwrap().is_ok());

    // After searches that were cut short, and after all that any function can leave behind.
    let mut used = Inference::new(&program);
    for _ in 0..2 {
        let warm: Vec<_> = allowances.clone().map(|work| search(&mut used, root, work)).collect();
        assert_eq!(warm, cold);
        for function in (0..program.functions.len()).map(FnId::new) {
            search(&mut used, function, usize::MAX).unwrap();
        }
    }
}
