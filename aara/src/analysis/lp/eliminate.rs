//! Exact projection: removes unknowns by Fourier-Motzkin elimination while that adds no rows.

use super::{Linear, Solved, Unknown, Unsolved};
use crate::base::budget::Budget;

/// The most pairs of rows that are combined on the chance that few survive.
const MOST_PAIRS: usize = 96;

/// Rows with the same solutions for the unknowns that are `kept`, and as few others as is cheap.
pub fn project(rows: Vec<Linear>, kept: &[bool], budget: &mut Budget) -> Solved<Vec<Linear>> {
    let mut system = System {
        rows: Vec::with_capacity(2 * rows.len()),
        uses: vec![[Vec::new(), Vec::new()]; kept.len()],
        is_zero: vec![false; kept.len()],
        touched: vec![true; kept.len()],
        zeros: Vec::new(),
        compared: 0,
        budget,
    };
    for row in rows {
        system.add(row)?;
    }
    let mut open: Vec<Unknown> = (1..kept.len()).filter(|&unknown| !kept[unknown]).collect();
    // Cheap eliminations go first, since each makes the dearer ones cheaper.
    for most_pairs in [1, 4, 16, MOST_PAIRS] {
        system.touched.fill(true);
        while system.sweep(&mut open, most_pairs)? || most_pairs > 1 && system.drop_implied()? {}
    }
    let zeros = (1..kept.len()).filter(|&unknown| kept[unknown] && system.is_zero[unknown]);
    let mut rows: Vec<Linear> =
        zeros.map(|unknown| Linear::ZERO.minus(&Linear::unknown(unknown))).collect();
    rows.extend(system.rows.into_iter().filter(|row| !row.linear.is_zero()).map(|row| row.linear));
    Ok(rows)
}

/// A row that has been dropped is zero.
struct Row {
    linear: Linear,
    /// Hashed sets of the unknowns with each sign, to rule out most implications at a glance.
    positive: u64,
    negative: u64,
}

impl Row {
    fn new(linear: Linear) -> Self {
        let (mut rest, mut positive, mut negative) = (linear.terms(), 0, 0);
        while let [(unknown, coefficient), more @ ..] = rest {
            let bit = 1 << (*unknown % 64);
            if coefficient.is_positive() {
                positive |= bit
            } else {
                negative |= bit
            }
            rest = more;
        }
        Self { linear, positive, negative }
    }

    #[inline(always)]
    fn implies(&self, other: &Self) -> bool {
        self.positive & !other.positive == 0
            && other.negative & !self.negative == 0
            && self.linear.implies(&other.linear)
    }
}

const POSITIVE: usize = 0;
const NEGATIVE: usize = 1;

struct System<'b> {
    rows: Vec<Row>,
    /// For each unknown and sign, the rows it occurs in; some may have been dropped since.
    uses: Vec<[Vec<usize>; 2]>,
    is_zero: Vec<bool>,
    /// Whether an unknown's rows have changed since it last resisted elimination.
    touched: Vec<bool>,
    /// Unknowns found to be zero and not yet taken out of their rows.
    zeros: Vec<Unknown>,
    /// The rows before this one have been compared with each other.
    compared: usize,
    budget: &'b mut Budget,
}

impl System<'_> {
    fn add(&mut self, mut linear: Linear) -> Solved<()> {
        self.budget.spend(2 * linear.work())?;
        linear.remove_all(&self.is_zero);
        let row = Row::new(linear);
        if row.negative == 0 {
            return Ok(());
        }
        let mut rest = row.linear.terms();
        while let [(unknown, coefficient), more @ ..] = rest {
            match *unknown {
                0 if row.positive == 0 => return Err(Unsolved::Infeasible),
                0 => {}
                _ if row.positive == 0 => {
                    self.is_zero[*unknown] = true;
                    self.zeros.push(*unknown);
                }
                _ => self.uses[*unknown][usize::from(coefficient.is_negative())]
                    .push(self.rows.len()),
            }
            rest = more;
        }
        if row.positive != 0 {
            self.rows.push(row);
        }
        Ok(())
    }

    fn take(&mut self, row: usize) -> Linear {
        let linear = std::mem::take(&mut self.rows[row].linear);
        for (unknown, _) in linear.terms() {
            self.touched[*unknown] = true;
        }
        linear
    }

    fn clear_zeros(&mut self) -> Solved<()> {
        while let Some(unknown) = self.zeros.pop() {
            for sign in [POSITIVE, NEGATIVE] {
                while let Some(row) = self.uses[unknown][sign].pop() {
                    if !self.rows[row].linear.is_zero() {
                        let linear = self.take(row);
                        self.add(linear)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// How many rows `unknown` occurs in with `sign`.
    fn count(&mut self, unknown: Unknown, sign: usize) -> usize {
        let (rows, uses) = (self.rows.as_slice(), self.uses[unknown][sign].as_mut_slice());
        let (mut read, mut live) = (0, 0);
        while read < uses.len() {
            if !rows[uses[read]].linear.is_zero() {
                uses[live] = uses[read];
                live += 1;
            }
            read += 1;
        }
        self.uses[unknown][sign].truncate(live);
        live
    }

    /// Tries each of the `open` unknowns; tells whether any went.
    fn sweep(&mut self, open: &mut Vec<Unknown>, most_pairs: usize) -> Solved<bool> {
        self.clear_zeros()?;
        self.budget.spend(open.len() / 4)?;
        let before = open.len();
        for unknown in std::mem::take(open) {
            let is_worth_trying = std::mem::take(&mut self.touched[unknown]);
            if !(is_worth_trying && self.eliminate(unknown, most_pairs)?) {
                open.push(unknown);
            }
        }
        Ok(open.len() < before)
    }

    fn eliminate(&mut self, unknown: Unknown, most_pairs: usize) -> Solved<bool> {
        let (lower, upper) = (self.count(unknown, POSITIVE), self.count(unknown, NEGATIVE));
        if lower == 0 {
            // Nothing asks for more of it, so zero does best.
            self.is_zero[unknown] = true;
            self.zeros.push(unknown);
            self.clear_zeros()?;
            return Ok(true);
        }
        if lower * upper > most_pairs && (lower > 1 || most_pairs < MOST_PAIRS) {
            return Ok(false);
        }
        let Some(combined) = self.combine(unknown, lower + upper)? else { return Ok(false) };
        for sign in [POSITIVE, NEGATIVE] {
            while let Some(row) = self.uses[unknown][sign].pop() {
                self.take(row);
            }
        }
        for row in combined {
            self.add(row.linear)?;
        }
        self.clear_zeros()?;
        Ok(true)
    }

    /// Each lower bound on `unknown` against each upper bound, unless that is over `most` rows.
    fn combine(&mut self, unknown: Unknown, most: usize) -> Solved<Option<Vec<Row>>> {
        let [lower, upper] = &self.uses[unknown];
        // Zero is a lower bound too, unless another is never below it.
        let needs_zero = !lower.iter().any(|&row| self.rows[row].linear.has_one_positive_term());
        let may_grow = (lower.len() + usize::from(needs_zero)) * upper.len() > most;
        let mut combined: Vec<Row> = Vec::new();
        for &above in upper {
            let above = &self.rows[above].linear;
            for position in 0..lower.len() + usize::from(needs_zero) {
                let zero;
                let below = match lower.get(position) {
                    Some(&row) => &self.rows[row].linear,
                    None => {
                        zero = Linear::unknown(unknown);
                        &zero
                    }
                };
                let (Some(a), Some(b)) = (above.coefficient(unknown), below.coefficient(unknown))
                else {
                    continue;
                };
                self.budget.spend(
                    above.work() + below.work() + if may_grow { combined.len() } else { 0 },
                )?;
                let row = Row::new(above.plus(&-&(a / b), below));
                if row.negative == 0 || may_grow && combined.iter().any(|other| other.implies(&row))
                {
                    continue;
                }
                if may_grow {
                    combined.retain(|other| !row.implies(other));
                }
                combined.push(row);
                if combined.len() > most + most / 2 {
                    return Ok(None);
                }
            }
        }
        Ok((combined.len() <= most).then_some(combined))
    }

    /// Drops each row that a single other implies; tells whether there was one.
    fn drop_implied(&mut self) -> Solved<bool> {
        let compared = std::mem::replace(&mut self.compared, self.rows.len());
        let mut dropped = false;
        for strong in 0..self.rows.len() {
            // A row that it implies has all its positive unknowns, so look under the rarest.
            let (mut rarest, mut rest): (Option<&[usize]>, _) =
                (None, self.rows[strong].linear.terms());
            while let [(unknown @ 1.., coefficient), more @ ..]
            | [(0, _), (unknown, coefficient), more @ ..] = rest
            {
                let uses = self.uses[*unknown][POSITIVE].as_slice();
                if coefficient.is_positive()
                    && !matches!(rarest, Some(fewest) if fewest.len() <= uses.len())
                {
                    rarest = Some(uses);
                }
                rest = more;
            }
            let Some(mut candidates) = rarest else { continue };
            self.budget.spend(1 + candidates.len() / 4)?;
            let (rows, mut implied) = (self.rows.as_slice(), Vec::new());
            while let [more @ .., weak] = candidates
                && (strong >= compared || *weak >= compared)
            {
                if *weak != strong
                    && !rows[*weak].linear.is_zero()
                    && rows[strong].implies(&rows[*weak])
                {
                    implied.push(*weak);
                }
                candidates = more;
            }
            for weak in implied {
                self.take(weak);
                dropped = true;
            }
        }
        Ok(dropped)
    }
}
