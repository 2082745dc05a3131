//! Random divide and conquer on lists, with splits that are even and splits that only look it.

use super::types::Type;
use super::{Generator, Signature};

impl Generator {
    /// The function on `int list`s, after its helper.
    pub(super) fn divide_and_conquer(&mut self) -> String {
        let list = Type::list(Type::Int);
        let (helper, name) = (self.name("h"), self.name("h"));
        let text = if self.one_in(4) {
            self.bottom_up(&helper, &name)
        } else {
            format!(
                "fun {helper} (xs : int list) : int list * int list =\n  {}\n",
                self.split(&helper)
            ) + &self.top_down(&helper, &name)
        };
        self.finished.push(Signature { name, parameters: vec![list.clone()], result: list });
        text
    }

    fn split(&mut self, own: &str) -> String {
        let rest = format!("let (a, b) = {own} rest in");
        match self.below(6) {
            0 => {
                let dealt = self.one_of(&[
                    "(x :: a, y :: b)",
                    "(y :: b, x :: a)",
                    "(x :: y :: a, b)",
                    "(x :: a, x :: y :: b)",
                ]);
                let last = self.one_of(&["(xs, [])", "([], xs)", "(xs, xs)"]);
                format!("case xs {{ x :: y :: rest => {rest} {dealt} | _ => {last} }}")
            }
            1 => {
                let dealt =
                    self.one_of(&["(x :: b, a)", "(b, x :: a)", "(x :: a, b)", "(x :: b, x :: a)"]);
                format!("case xs {{ [] => ([], []) | x :: rest => {rest} {dealt} }}")
            }
            2 => format!(
                "case xs {{ x :: y :: z :: rest => {rest} (x :: z :: a, y :: b) \
                 | [x; y] => ([x], [y]) | _ => (xs, []) }}"
            ),
            3 => "List.partition (fun x => x < List.hd xs) (List.tl xs)".to_owned(),
            _ => {
                let cuts = ["n / 2", "(n + 1) / 2", "n / 3", "n / 2 + 1", "n - 1", "n / 2 - 1"];
                let (taken, other) = (self.one_of(&cuts), self.one_of(&cuts));
                let dropped = if self.one_in(4) { other } else { taken };
                format!(
                    "let n = List.length xs in (List.take ({taken}) xs, List.drop ({dropped}) xs)"
                )
            }
        }
    }

    fn top_down(&mut self, split: &str, own: &str) -> String {
        let list = Type::list(Type::Int);
        self.scoped(|this| {
            let whole = this.bind(&list, None, false);
            let (a, b) = (this.bind(&list, None, false), this.bind(&list, None, false));
            let small = this.one_of(&["[] | [_]", "[] | [_]", "[] | [_] | [_; _]", "[]"]);
            let work = match this.below(3) {
                0 => format!("List.iter (fun _ => tick 1) {whole}"),
                _ => this.effect(2),
            };
            let combined = match this.below(8) {
                3 => format!("{own} {a}"),
                4 => format!("{own} {a} @ {own} {b} @ {own} {a}"),
                5 => format!("{own} (0 :: {a}) @ {own} {b}"),
                6 => format!("{own} ({own} {a} @ {b})"),
                7 => format!("if List.hd {whole} < 3 then {own} {a} else {own} {b}"),
                _ => format!("List.merge (fun x y => tick 1; x - y) ({own} {a}) ({own} {b})"),
            };
            format!(
                "fun {own} ({whole} : int list) : int list = case {whole} {{ {small} => {whole}\n    \
                 | _ => let ({a}, {b}) = {split} {whole} in {work}; {combined} }}\n"
            )
        })
    }

    fn bottom_up(&mut self, pair: &str, own: &str) -> String {
        let merged = "List.merge (fun x y => tick 1; x - y) a b";
        let paired = match self.below(5) {
            2 => format!("{merged} :: rest"),
            3 => format!("{merged} :: [] :: {pair} rest"),
            4 => format!("({merged} @ a) :: {pair} rest"),
            _ => format!("{merged} :: {pair} rest"),
        };
        format!(
            "fun {pair} (runs : int list list) : int list list =\n  \
             case runs {{ a :: b :: rest => {paired} | _ => runs }}\n\
             fun {own} (xs : int list) : int list =\n  \
             let rec join runs = case runs {{ [] => [] | [run] => run | _ => join ({pair} runs) }} in\n  \
             join (List.map (fun x => [x]) xs)\n"
        )
    }
}
