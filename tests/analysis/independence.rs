//! A function's bounds depend on what it calls, and on nothing else in its block.

use crate::generator::{Generated, Language, generate};
use crate::search;
use aara::__private::Random;
use aara::{Metric, Options, Program};
use std::collections::{BTreeMap, BTreeSet};

/// A program's types, and each recursive group with the earlier ones that it mentions.
struct Block<'a> {
    types: &'a str,
    groups: Vec<(&'a str, BTreeSet<usize>)>,
}

impl<'a> Block<'a> {
    fn new(program: &'a Generated) -> Self {
        let text = &program.text;
        let is_line_start = |start: &usize| *start == 0 || text[..*start].ends_with('\n');
        let mut starts: Vec<usize> =
            text.match_indices("fun h").map(|(start, _)| start).filter(is_line_start).collect();
        starts.push(text.len());
        let (mut homes, mut groups) = (BTreeMap::new(), Vec::new());
        for (position, ends) in starts.windows(2).enumerate() {
            let group = &text[ends[0]..ends[1]];
            let words = group.split(|c: char| !c.is_alphanumeric());
            let names = words.filter(|word| {
                word.strip_prefix('h').is_some_and(|number| number.parse::<u32>().is_ok())
            });
            let used = names.map(|name| *homes.entry(name).or_insert(position));
            groups.push((group, used.filter(|&home| home != position).collect()));
        }
        Self { types: &text[..starts[0]], groups }
    }

    /// `wanted` and what they need, in that order as far as can be.
    fn text(&self, wanted: &[usize]) -> String {
        let mut order = Vec::new();
        wanted.iter().for_each(|&group| self.place(group, &mut order));
        let groups: String = order.iter().map(|&group| self.groups[group].0).collect();
        format!("{}{groups}", self.types)
    }

    fn place(&self, group: usize, order: &mut Vec<usize>) {
        if !order.contains(&group) {
            self.groups[group].1.iter().for_each(|&callee| self.place(callee, order));
            order.push(group);
        }
    }
}

fn bounds(text: &str, options: Options) -> BTreeMap<String, (Option<String>, Vec<String>)> {
    let report = Program::from_source(&format!("#![unbounded]\n{text}")).analyze(options);
    assert_eq!(report.errors, [""; 0], "{text}");
    report.functions.into_iter().map(|f| (f.name, (f.bound, f.other_bounds))).collect()
}

/// Another program, whose numbered names clash with none of this one's.
fn stranger(seed: u64) -> String {
    let text = generate(Language::Whole, seed + 1).text;
    let pieces = text.split_inclusive(|c: char| !c.is_alphanumeric());
    let renamed = pieces.map(|piece| match piece.find(|c: char| c.is_ascii_digit()) {
        Some(digit @ 1..) => format!("{}z{}", &piece[..digit], &piece[digit..]),
        _ => piece.to_owned(),
    });
    renamed.collect()
}

fn check(program: &Generated, seed: u64) -> Result<(), String> {
    let (block, mut random) = (Block::new(program), Random::new(seed));
    let all: Vec<usize> = (0..block.groups.len()).collect();
    let mut shuffled = all.clone();
    shuffled.sort_by_cached_key(|_| random.below(1_000));
    let options = Options::default().metric([Metric::Ticks, Metric::Steps][seed as usize % 2]);
    let whole = block.text(&all);
    let expected = bounds(&whole, options);
    let alone = all.iter().map(|&group| block.text(&[group]));
    let others = alone.filter(|text| !whole.starts_with(text));
    for text in others.chain([stranger(seed) + &block.text(&shuffled)]) {
        for (name, found) in bounds(&text, options) {
            if let Some(expected) = expected.get(&name).filter(|&expected| *expected != found) {
                return Err(format!("`{name}` has {found:?} in\n{text}\nbut {expected:?} in"));
            }
        }
    }
    Ok(())
}

#[test]
fn adding_shuffling_and_deleting_unrelated_functions_changes_no_bound() {
    search(Language::Whole, 30, check);
    search(Language::Numbers, 10, check);
}
