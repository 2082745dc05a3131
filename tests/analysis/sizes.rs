//! Each size has a name of its own, and a contract reads that name as the same size.

use crate::{in_parallel, last, only_error, setting};
use aara::__private::{Random, formulas};
use aara::{Options, Program};
use std::collections::BTreeSet;

/// Writes types that contain each other, and functions with a different cost for each of their parts.
struct Writer {
    random: Random,
    names: Vec<String>,
    ticks: usize,
}

/// A type, and a function that walks a value of it.
struct Walked {
    ty: String,
    walk: String,
}

impl Writer {
    fn tick(&mut self) -> String {
        self.ticks += 1;
        format!("tick {}", self.ticks)
    }

    fn part(&mut self, depth: usize) -> Walked {
        let (ty, walk) = match self.random.below(if depth == 0 { 5 } else { 10 }) {
            0 => ("int".to_owned(), "ignore".to_owned()),
            1 => ("nat".to_owned(), "down".to_owned()),
            2 => ("int list".to_owned(), format!("List.iter (fun _ => {})", self.tick())),
            3 | 4 => {
                let which = self.random.below(self.names.len());
                (self.names[which].clone(), format!("walk{which}"))
            }
            5 | 6 => {
                let (Walked { ty, walk }, tick) = (self.part(depth - 1), self.tick());
                (format!("{ty} list"), format!("List.iter (fun x => {tick}; {walk} x)"))
            }
            7 => {
                let (Walked { ty, walk }, tick) = (self.part(depth - 1), self.tick());
                (
                    format!("{ty} option"),
                    format!("function None -> () | Some x -> {tick}; {walk} x"),
                )
            }
            _ => {
                let (a, b) = (self.part(depth - 1), self.part(depth - 1));
                (
                    format!("({} * {})", a.ty, b.ty),
                    format!("fun (a, b) => {} a; {} b", a.walk, b.walk),
                )
            }
        };
        Walked { ty, walk: format!("({walk})") }
    }

    /// Constructors and fields have the same names in every type.
    fn declaration(&mut self, which: usize) -> (String, String) {
        let (name, a, b) = (self.names[which].clone(), self.part(3), self.part(2));
        let (definition, body) = if which > 0 && self.random.below(2) == 0 {
            let fields = format!("{{ left : {} list; right : {} list }}", a.ty, b.ty);
            (fields, format!("List.iter {} v.left; List.iter {} v.right", a.walk, b.walk))
        } else {
            let (first, second) = (self.tick(), self.tick());
            let arms = format!(
                "Leaf => () | A x => {first}; {} x | B x => {second}; {} x",
                a.walk, b.walk
            );
            (format!("Leaf | A of ({}) | B of ({})", a.ty, b.ty), format!("case v {{ {arms} }}"))
        };
        (format!("{name} = {definition}"), format!("walk{which} (v : {name}) : unit = {body}"))
    }
}

/// All but the last function, and that.
fn program(seed: u64) -> (String, String) {
    let mut random = Random::new(seed);
    let name = |which| format!("{}{which}", "type_".repeat([1, 6, 13, 13][random.below(4)]));
    let names: Vec<String> = (0..1 + seed as usize % 2).map(name).collect();
    let mut writer = Writer { random, names, ticks: 0 };
    let (types, walks): (Vec<_>, Vec<_>) =
        (0..writer.names.len()).map(|i| writer.declaration(i)).unzip();
    let (a, b) = (writer.part(2), writer.part(1));
    let start = format!(
        "type {}\nfun down (n : nat) = case n {{ 0 => () | m + 1 => tick 1; down m }}\n#[unbounded] fun {}\n",
        types.join("\nand "),
        walks.join("\n#[unbounded] and ")
    );
    let [first, second] = [["log", "max"], ["count", "sum"], ["xs", "arg1"]][seed as usize % 3];
    let own = format!("({first} : {}) ({second} : {})", a.ty, b.ty);
    (start, format!("fun f {own} = {} {first}; {} {second}", a.walk, b.walk))
}

#[test]
fn on_random_types_names_are_distinct_and_read_back() {
    let first = setting("RAML_SEED", 0);
    let counts = in_parallel(first..first + setting("RAML_PROGRAMS", 32), |seed| {
        let (start, function) = program(seed);
        let text = format!("{start}{function}");
        let bound = last(&text).bound.expect(&text);
        let (_, sizes, _) =
            formulas(&Program::from_source(&text), Options::default(), &[]).pop().unwrap();
        assert_eq!(BTreeSet::from_iter(&sizes).len(), sizes.len(), "{sizes:?} in {text}");
        assert_eq!(last(&format!("{start}#[bound({bound})] {function}")).bound, Some(bound));
        sizes.iter().filter(|size| size.contains("tuple") || size.contains("list1")).count()
    });
    assert!(counts.iter().sum::<usize>() > 2, "too few types had to be numbered");
}

#[test]
fn the_words_of_formulas_are_not_reserved() {
    let down = "fun down (n : nat) = case n { 0 => () | m + 1 => tick 1; down m }";
    let declared = "log + max + log(log) + max(0, max - log)";
    let report = last(&format!("{down} #[bound({declared})] fun f log max = down log; down max"));
    assert_eq!(report.bound.as_deref(), Some("log + max"));
}

#[test]
fn a_formula_that_means_nothing_says_what_to_write() {
    let cases = [
        ("n", "write `max(0, n)`"),
        ("|n|", "a signed number is written `max(0, n)`"),
        ("s", "a length is written `|s|`"),
        ("|zzzz|", "the parameters have `|xs|`, `max(0, n)` and `|s|`"),
        ("N", "only in an order of growth"),
        ("2*O(N)", "goes around a whole bound"),
        ("O(|xs| - |s|)", "subtracts nothing"),
        ("max(|xs|, |s|)", "one argument of `max` must be 0"),
        ("max(0, n*n)", "a distance must be linear"),
        ("log(log(|xs|))", "cannot contain another"),
    ];
    for (declared, words) in cases {
        let error = only_error(&format!(
            "#[bound({declared})] fun f (xs : int list) (n : int) (s : string) = 0"
        ));
        assert!(error.contains(words), "{declared}: {error}");
    }
}
