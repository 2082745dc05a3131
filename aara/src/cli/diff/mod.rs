//! `aara diff`.

mod change;
mod formats;
mod report;

use super::{Outcome, Status, output};
use change::{Change, compare};
use formats::Format;
use report::Entry;
use std::collections::BTreeMap;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Diff {
    /// The earlier output of `aara analyze --json`
    old: PathBuf,
    /// The later one
    new: PathBuf,
    /// Fail if any bound rose, and not only if an order of growth did
    #[arg(long)]
    strict: bool,
    /// How to print the changes
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

/// One function, in either report or both.
struct Row<'a> {
    old: Option<&'a Entry>,
    new: Option<&'a Entry>,
    change: Change,
    /// Whether it makes the command fail.
    fails: bool,
}

impl Diff {
    pub(super) fn execute(&self) -> Outcome {
        let (old, new) = (report::read(&self.old)?, report::read(&self.new)?);
        let pairs = pair_up(&old, &new);
        self.check_metrics(&pairs)?;
        let row = |(old, new)| {
            let change = match (old, new) {
                (Some(old), Some(new)) => compare(old, new),
                (Some(_), None) => Change::Removed,
                (None, _) => Change::New,
            };
            Row { old, new, change, fails: change.is_grave() || self.strict && change.is_worse() }
        };
        let mut rows: Vec<Row<'_>> = pairs.into_iter().map(row).collect();
        rows.sort_by_key(|row| row.change);
        output::print(&self.format.render(&rows));
        Ok(if rows.iter().any(|row| row.fails) { Status::Failure } else { Status::Success })
    }

    /// Two reports that count different things throughout were made with different flags.
    fn check_metrics(&self, pairs: &[Pair<'_>]) -> Result<(), String> {
        let both = pairs.iter().filter_map(|&(old, new)| old.zip(new));
        let mut bounded = both.filter(|(old, new)| old.bound().and(new.bound()).is_some());
        match bounded.clone().next() {
            Some((old, new)) if bounded.all(|(old, new)| old.metric != new.metric) => Err(format!(
                "{:?} counts {:?} and {:?} counts {:?}; make both with the same `--metric`",
                self.old, old.metric, self.new, new.metric
            )),
            _ => Ok(()),
        }
    }
}

type Pair<'a> = (Option<&'a Entry>, Option<&'a Entry>);

/// Functions are known by name. Of several with one name, those go together whose paths end most
/// alike, so that neither moving a function nor analysing another checkout is a change.
fn pair_up<'a>(old: &'a [Entry], new: &'a [Entry]) -> Vec<Pair<'a>> {
    let mut namesakes: BTreeMap<&str, [Vec<usize>; 2]> = BTreeMap::new();
    for (side, entries) in [old, new].into_iter().enumerate() {
        for (position, entry) in entries.iter().enumerate() {
            namesakes.entry(&entry.name).or_default()[side].push(position);
        }
    }
    let (mut earlier, mut is_paired) = (vec![None; new.len()], vec![false; old.len()]);
    for [olds, news] in namesakes.values() {
        let longest = olds.iter().map(|&position| old[position].path().count()).max().unwrap_or(0);
        // From whole paths down to none of them; within one file, equal bounds go together first.
        let stages = (0..=longest).rev().flat_map(|length| [(length, true), (length, false)]);
        for (length, same_bound) in stages {
            let key = |entry: &'a Entry| {
                (Vec::from_iter(entry.path().take(length)), entry.bound().filter(|_| same_bound))
            };
            let mut waiting: BTreeMap<_, Vec<usize>> = BTreeMap::new();
            for &position in olds.iter().rev().filter(|&&position| !is_paired[position]) {
                waiting.entry(key(&old[position])).or_default().push(position);
            }
            for &position in news {
                if earlier[position].is_none()
                    && let Some(partner) = waiting.get_mut(&key(&new[position])).and_then(Vec::pop)
                {
                    (earlier[position], is_paired[partner]) = (Some(&old[partner]), true);
                }
            }
        }
    }
    let removed = old.iter().zip(is_paired).filter(|(_, is_paired)| !is_paired);
    let kept = earlier.into_iter().zip(new.iter().map(Some));
    kept.chain(removed.map(|(entry, _)| (Some(entry), None))).collect()
}
