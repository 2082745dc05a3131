//! The thorough typing rules: what they prove, and that no run exceeds it.

use crate::{in_parallel, last, setting, tables};
use aara::__private::{Random, sample_functions, verify};
use aara::{Options, Program};

#[test]
fn each_listed_contract_is_proved_and_its_false_twin_is_not() {
    let folder = tables::folder().join("precision");
    let table = std::fs::read_to_string(folder.join("bounds.tsv")).unwrap();
    for row in table.lines().skip(1) {
        let [file, name, holds, never] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let text = std::fs::read_to_string(folder.join(file)).unwrap();
        let problem = |attribute: String| {
            let text =
                text.replace(&format!("\nfun {name} "), &format!("\n{attribute} fun {name} "));
            let report = Program::from_source(&text).analyze(Options::default());
            report.function(name).unwrap().problem.clone()
        };
        assert_eq!(problem(String::new()), None);
        assert_eq!(problem(format!("#[bound({holds})]")), None);
        assert!(problem(format!("#[bound({never})]")).is_some(), "{row}");
    }
}

const TREE: &str = "type tree = Tip | Bin of tree * int * tree\n";

#[test]
fn keeping_the_old_value_on_one_branch_costs_nothing() {
    let tree = "| Tip => Bin (Tip, x, Tip) | Bin (l, y, r) => tick 1;";
    for put in [
        format!("fun put x t = case t {{ {tree} let n = Bin (put x l, y, r) in if x = y then t else n }}"),
        format!(
            "fun node l y r = Bin (l, y, r)
            fun put x t = case t {{ {tree} let n = node (put x l) y r in if x = y then t else n }}"
        ),
        format!(
            "fun put x t = case t {{ {tree} case put x l {{ Tip => t | Bin (a, z, b) => Bin (Bin (a, z, b), y, r) }} }}"
        ),
        "fun add x t = case t {
            | Tip => (true, Bin (Tip, x, Tip))
            | Bin (l, y, r) => tick 1; let (is_new, n) = add x l in if is_new then (true, Bin (n, y, r)) else (false, t)
        }
        fun put x t = snd (add x t)"
            .to_owned(),
        "fun add x t = case t {
            | Tip => Some (Bin (Tip, x, Tip))
            | Bin (l, y, r) => tick 1; if x = y then None else case add x l { None => None | Some n => Some (Bin (n, y, r)) }
        }
        fun put x t = case add x t { None => t | Some n => n }"
            .to_owned(),
    ] {
        let source = format!("{TREE}{put}\nfun build xs = List.fold_left (fun t x => put x t) Tip xs");
        assert_eq!(last(&source).bound.as_deref(), Some("1/2*|xs|^2 - 1/2*|xs|"), "{put}");
    }
}

#[test]
fn a_quadratic_bound_is_found_however_deep_the_data_nests() {
    let pairs = "fun f0 xs = List.iter (fun _ => List.iter (fun _ => tick 1) xs) xs\n";
    let flattening = |level: usize| format!("fun f{} xs = f{level} (List.concat xs)\n", level + 1);
    let source: String = (0..5).map(flattening).collect();
    let bound = last(&format!("{pairs}{source}")).bound;
    assert_eq!(bound.as_deref(), Some("sum(|xs[*][*][*][*][*]|)^2"));
}

/// Writes steps on trees that compute a new tree, and then choose between parts of it and of the old.
struct Writer {
    random: Random,
    trees: Vec<String>,
}

impl Writer {
    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.random.below(options.len())]
    }

    /// Any tree in scope, but more often a recent one.
    fn tree(&mut self) -> String {
        let [a, b] = [(); 2].map(|()| self.random.below(self.trees.len()));
        self.trees[a.max(b)].clone()
    }

    /// New names, and an expression that can use them.
    fn binding<const N: usize>(
        &mut self,
        write: fn(&mut Self, usize) -> String,
        depth: usize,
    ) -> ([String; N], String) {
        let outer = self.trees.len();
        let names: [String; N] = std::array::from_fn(|position| format!("t{}", outer + position));
        self.trees.extend(names.clone());
        let body = write(self, depth);
        self.trees.truncate(outer);
        (names, body)
    }

    fn call(&mut self, depth: usize) -> String {
        let other = self.tree();
        let (function, argument) = match self.random.below(3) {
            0 => (self.pick(&["left", "copy", "prune x"]), other),
            _ => ("step x", self.pick(&["l", "l", "r"]).to_owned()),
        };
        let ([new], rest) = self.binding(Self::branch, depth);
        format!("(let {new} = {function} {argument} in {rest})")
    }

    fn branch(&mut self, depth: usize) -> String {
        let (tree, old) = (self.tree(), self.value(depth));
        match self.random.below(4) {
            0 => {
                let ([a, b], new) = self.binding(Self::value, depth);
                format!("(case {tree} {{ Tip => {old} | Bin ({a}, _, {b}) => {new} }})")
            }
            1 => {
                let ([new], body) = self.binding(Self::value, depth);
                format!("(case find x {tree} {{ None => {old} | Some {new} => {body} }})")
            }
            _ => format!(
                "(if x {} y then {old} else {})",
                self.pick(&["<", "=", ">="]),
                self.value(depth)
            ),
        }
    }

    fn value(&mut self, depth: usize) -> String {
        match self.random.below(if depth == 0 { 5 } else { 9 }) {
            0 | 1 => "t".to_owned(),
            2 => self.tree(),
            3 | 4 => format!("Bin ({}, y, {})", self.tree(), self.pick(&["r", "r", "Tip", "l"])),
            5 => self.call(depth - 1),
            6 => self.branch(depth - 1),
            7 => format!("(walk {}; {})", self.tree(), self.value(depth - 1)),
            _ => format!("(tick ({}); {})", self.pick(&["2", "-1"]), self.value(depth - 1)),
        }
    }

    fn program(&mut self) -> String {
        let (leaf, step) = (self.pick(&["Tip", "Bin (Tip, x, Tip)"]), self.call(1));
        format!(
            "#![unbounded] {TREE}
            fun walk t = case t {{ Tip => () | Bin (l, _, r) => tick 1; walk l; walk r }}
            fun left t = case t {{ Bin (l, _, _) => l | Tip => error }}
            fun copy t = case t {{ Tip => Tip | Bin (l, y, r) => Bin (copy l, y, copy r) }}
            fun prune x t = case t {{ Tip => Tip | Bin (l, y, r) => if x < y then (walk l; r) else t }}
            fun find x t = case t {{ Tip => None | Bin (l, y, _) => if x < y then Some l else Some t }}
            fun step x t = case t {{ Tip => {leaf} | Bin (l, y, r) => tick 1; {step} }}
            fun once x t = walk (step x t)
            fun all xs t = walk (List.fold_left (fun t x => step x t) t xs)"
        )
    }
}

#[test]
fn no_run_exceeds_a_bound_that_pays_for_a_call_apart() {
    let (first, count) = (setting("RAML_SEED", 0), setting("RAML_PROGRAMS", 60));
    let bounded = in_parallel(first..first + count, |seed| {
        let trees = ["l", "r", "t"].map(str::to_owned).into();
        let text = Writer { random: Random::new(seed), trees }.program();
        let (program, options) = (Program::from_source(&text), Options::default().degree(2));
        let functions = sample_functions(&program, options, seed, 25, 7);
        assert_eq!(functions.len(), 8, "{text}");
        for sample in functions.iter().flat_map(|function| &function.samples) {
            let is_within = sample.bound.as_ref().is_none_or(|bound| sample.ticks <= *bound);
            assert!(is_within, "seed {seed}: {sample:?}\n{text}");
        }
        assert_eq!(verify(&program, options).unconfirmed, [""; 0], "seed {seed}: {text}");
        functions[7].degree.is_some()
    });
    let bounded = bounded.iter().filter(|&&is_bounded| is_bounded).count();
    println!("{count} programs, {bounded} with a bound on the whole loop");
    assert!(5 * bounded as u64 > count, "the generator has gone dull");
}
