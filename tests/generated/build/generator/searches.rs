//! Graph searches, of which most are slightly wrong. The analysis must tell those whose marks keep
//! them from going over a row twice.

use super::{Program, Writer};

/// The type of the marks, how they start, and how the key `@` is tested, marked and unmarked.
const MARKS: &[[&str; 5]] = &[
    ["Vec<bool>", "flags.clone()", "seen[@]", "seen[@] = true;", "seen[@] = false;"],
    ["Vec<bool>", "vec![false; rows.len()]", "seen[@]", "seen[@] = true;", "seen[@] = false;"],
    ["Vec<bool>", "vec![true; rows.len()]", "(!seen[@])", "seen[@] = false;", "seen[@] = true;"],
    ["Vec<Option<u8>>", "vec![None; rows.len()]", "seen[@].is_some()", "seen[@] = Some(1);", "seen[@] = None;"],
    ["Vec<Colour>", "vec![Colour::White; rows.len()]", "(seen[@] != Colour::White)", "seen[@] = Colour::«Grey¦Black»;", "seen[@] = Colour::White;"],
    ["Vec<bool>", "flags.clone()", "seen[@]", "«seen[@] = true;¦if seen[@] { unreachable!() } seen[@] = true;»", "*&mut seen[@] = false;"],
    ["Vec<Option<u8>>", "vec![None; rows.len()]", "seen[@].is_some()", "seen[@].replace(1);", "seen[@].take();"],
    ["Vec<Cell<bool>>", "vec![Cell::new(false); rows.len()]", "seen[@].replace(«true¦false»)", "seen[@].set(true);", "seen[@].set(false);"],
    ["Vec<i32>", "vec![-1; rows.len()]", "(seen[@] != -1)", "seen[@] = «seen[start].max(0) + 1¦seen[start] + 1¦seen[start]¦seen[start] - 1»;", "seen[@] = -1;"],
    ["HashSet<usize>", "HashSet::new()", "seen.contains(&@)", "seen.insert(@);", "seen.remove(&@);"],
];

/// The type of the work list, and how a key is added and taken.
const LISTS: &[[&str; 3]] = &[
    ["Vec<usize>", "push", "pop"],
    ["VecDeque<usize>", "push_back", "pop_front"],
    ["BinaryHeap<usize>", "push", "pop"],
];

/// Loops over the neighbours `v` of `u`, up to their first statement.
const ROWS: &[&str] = &[
    "for &v in &rows[«u¦start»] {",
    "for v in rows[u].clone() {",
    "for at in 0..rows[u].len() { let v = rows[u][at];",
    "for &v in &map[&«u¦start»] {",
    "let Some(row) = map.get(&u) else { LEAVE }; for &v in row {",
];

/// `«a¦b¦c»` is mostly `a`, and `SLIP` is mostly nothing.
const SEARCHES: &[&str] = &[
    "«MARK(start)¦» list.ADD(start); while let Some(mut u) = list.TAKE() { spend(); SLIP ROW spend(); SLIP \
        if «!SEEN(v)¦!SEEN(u)¦!SEEN(v) || coin()» { «MARK(v)¦MARK(u)¦if coin() { MARK(v) }» SLIP list.ADD(«v¦u¦start»); SLIP } } SLIP }",
    "list.ADD(start); while let Some(mut u) = list.TAKE() { spend(); ROW spend(); \
        if !SEEN(v) { list.ADD(v); SLIP «MARK(v)¦MARK(start)» } SLIP } }",
    "list.ADD(start); while let Some(mut u) = list.TAKE() { spend(); SLIP if «SEEN(u)¦SEEN(start)¦SEEN(u) && coin()» { continue } SLIP \
        «MARK(u)¦» SLIP ROW spend(); list.ADD(v); SLIP } }",
    "for mut u in 0..rows.len() { «if !SEEN(u)¦» { MARK(u) list.ADD(u); } while let Some(mut u) = list.TAKE() { spend(); \
        ROW spend(); if SEEN(v) { continue } MARK(v) SLIP list.ADD(v); } } SLIP }",
    "«visit(&rows, &map, &mut seen, start, start);¦for u in 0..rows.len() { visit(&rows, &map, &mut seen, start, u); }»",
    "for u in 0..rows.len() { if !SEEN(u) { visit(&rows, &map, &mut seen, start, u); } }",
];

const VISITS: &[&str] = &[
    "SLIP «MARK(u)¦MARK(start)¦» ROW spend(); SLIP if «!SEEN(v)¦!SEEN(v) || coin()» { SLIP visit(rows, map, seen, start, «v¦u»); SLIP } } SLIP",
    "if SEEN(u) { return } SLIP «MARK(u)¦» ROW spend(); visit(rows, map, «seen¦&mut seen.clone()», start, v); SLIP } SLIP",
];

const SLIPS: &[&str] = &[
    "UNMARK(u)", "UNMARK(start)", "if coin() { UNMARK(u) }", "u = start;", "if coin() { LEAVE; }",
    "AGAIN", "if coin() { AGAIN }", "for _ in 0..rows[u].len() { spend(); }",
];

const PARAMETERS: [(&str, &str); 4] = [
    ("rows", "Vec<Vec<usize>>"),
    ("map", "HashMap<usize, Vec<usize>>"),
    ("flags", "Vec<bool>"),
    ("start", "usize"),
];

impl Writer {
    pub(super) fn search(&mut self) -> Program {
        let ([marks, fresh, is_seen, mark, unmark], [list, add, take]) = (self.pick(MARKS), self.pick(LISTS));
        let (search, visit) = (self.pick(SEARCHES), self.pick(VISITS));
        let mut fill = |template: &str, leave: &str, again: &str| {
            let mut text = template.replace("ROW", self.pick(ROWS));
            while text.contains("SLIP") {
                let slip = if self.random.below(10) == 0 { self.pick(SLIPS) } else { "" };
                text = text.replacen("SLIP", slip, 1);
            }
            for (name, meaning) in [("SEEN", is_seen), ("UNMARK", unmark), ("MARK", mark)] {
                for key in ["u", "v", "start"] {
                    text = text.replace(&format!("{name}({key})"), &meaning.replace('@', key));
                }
            }
            let words = [("LEAVE", leave), ("AGAIN", again), ("ADD", add), ("TAKE", take)];
            self.choose(words.iter().fold(text, |text, (word, meaning)| text.replace(word, meaning)))
        };
        let body = fill(search, "continue", "list.ADD(u);");
        let parameters = PARAMETERS.map(|(name, ty)| format!("{name}: {ty}")).join(", ");
        let mut items = format!(
            "use crate::programs::{{coin, spend}}; use std::{{cell::Cell, collections::{{BinaryHeap, HashMap, HashSet, VecDeque}}}};\n\
             #[derive(Clone, Copy, PartialEq)] enum Colour {{ White, Grey, Black }}\n\
             #[degree(2)] pub fn run({parameters}) {{\n\
             let (mut seen, mut list): ({marks}, {list}) = ({fresh}, Default::default());\n{body} }}\n"
        );
        if body.contains("visit(") {
            let body = fill(visit, "return", "visit(rows, map, seen, start, u);");
            items += &format!(
                "#[unbounded] fn visit(rows: &[Vec<usize>], map: &HashMap<usize, Vec<usize>>, seen: &mut {marks}, \
                 start: usize, mut u: usize) {{ spend();\n{body} }}\n"
            );
        }
        let parameters = PARAMETERS.map(|(name, ty)| (name.to_owned(), ty)).to_vec();
        Program { items, parameters, metric: "steps", preparation: "graph" }
    }

    fn choose(&mut self, mut text: String) -> String {
        while let Some((before, rest)) = text.rsplit_once('«') {
            let (choices, after) = rest.split_once('»').unwrap();
            let choices = Vec::from_iter(choices.split('¦'));
            let choice = if self.random.below(4) == 0 { self.pick(&choices) } else { choices[0] };
            text = [before, choice, after].concat();
        }
        text
    }
}
