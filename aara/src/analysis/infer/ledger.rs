//! Who pays for the work of a search.
//!
//! Each recursive group has an allowance of its own, for all the summaries of it that one search
//! uses. A summary that is already known is charged as if it were derived again, so whether a
//! search succeeds does not depend on which searches came before it.

use crate::base::budget::{Budget, Exhausted};
use crate::base::id;
use std::collections::{BTreeMap, BTreeSet};

id!(
    /// The record of the work that one summary takes.
    Bill
);

struct Entry {
    group: usize,
    /// The derivation's own work. If it was cut short, this is the least that it can need.
    work: usize,
    /// The bills of the summaries that it used.
    used: Vec<Bill>,
    /// The last search that paid for it.
    paid_in: usize,
}

/// What is left of a group's allowance in a search.
#[derive(Clone, Copy, Default)]
struct Account {
    search: usize,
    left: usize,
}

#[derive(Default)]
pub struct Ledger {
    entries: Vec<Entry>,
    accounts: Vec<Account>,
    /// The number of the current search, from 1, and what it allows each group.
    search: usize,
    allowance: usize,
    /// Whether some group has run out, which ends the search.
    is_exhausted: bool,
    /// The derivations under way, the innermost last.
    open: Vec<Bill>,
    /// The search's own budget, while it waits for them.
    waiting: usize,
}

impl Ledger {
    pub fn new(groups: usize) -> Self {
        Self { accounts: vec![Account::default(); groups], ..Self::default() }
    }

    pub fn start_search(&mut self, allowance: usize, budget: &mut Budget) {
        (self.search, self.allowance, self.is_exhausted) = (self.search + 1, allowance, false);
        budget.left = allowance;
    }

    pub fn new_bill(&mut self, group: usize) -> Bill {
        self.entries.push(Entry { group, work: 0, used: Vec::new(), paid_in: 0 });
        Bill::new(self.entries.len() - 1)
    }

    /// Notes that the derivation under way uses the summary with this `bill`.
    pub fn record(&mut self, bill: Bill) -> Result<(), Exhausted> {
        if self.is_exhausted {
            return Err(Exhausted);
        }
        if let Some(user) = self.open.last() {
            self.entries[user.at()].used.push(bill);
        }
        Ok(())
    }

    /// Starts a derivation. Until [`Self::close`], `budget` is that of its group.
    pub fn open(&mut self, bill: Bill, budget: &mut Budget) {
        self.settle(budget, |ledger| {
            let entry = &mut ledger.entries[bill.at()];
            (entry.work, entry.used, entry.paid_in) = (0, Vec::new(), ledger.search);
            ledger.open.push(bill);
        });
    }

    /// Ends the innermost derivation.
    pub fn close(&mut self, ran_out: bool, budget: &mut Budget) {
        self.settle(budget, |ledger| {
            if let Some(bill) = ledger.open.pop()
                && ran_out
                && !ledger.is_exhausted
            {
                ledger.entries[bill.at()].work += 1;
                ledger.is_exhausted = true;
            }
        });
    }

    /// Charges for a known summary and all that it used, as far as this search has not paid yet.
    pub fn charge(&mut self, bill: Bill, budget: &mut Budget) -> Result<(), Exhausted> {
        if self.entries[bill.at()].paid_in != self.search {
            self.settle(budget, |ledger| ledger.is_exhausted = ledger.pay(bill).is_none());
        }
        if self.is_exhausted { Err(Exhausted) } else { Ok(()) }
    }

    /// Ends the search if a derivation that was cut short would be cut short again.
    pub fn foresee(&mut self, bill: Bill, budget: &mut Budget) -> Result<(), Exhausted> {
        self.settle(budget, |ledger| {
            let mut owed = ledger.owed(bill).into_iter();
            ledger.is_exhausted = owed.any(|(group, work)| work > *ledger.account(group));
        });
        if self.is_exhausted { Err(Exhausted) } else { Ok(()) }
    }

    fn pay(&mut self, bill: Bill) -> Option<()> {
        let mut pending = vec![bill];
        while let Some(next) = pending.pop() {
            let entry = &mut self.entries[next.at()];
            if entry.paid_in != self.search {
                entry.paid_in = self.search;
                pending.extend_from_slice(&entry.used);
                let (group, work) = (entry.group, entry.work);
                let left = self.account(group);
                *left = left.checked_sub(work)?;
            }
        }
        Some(())
    }

    /// What [`Self::pay`] would take from each group.
    fn owed(&self, bill: Bill) -> BTreeMap<usize, usize> {
        let (mut owed, mut seen, mut pending) = (BTreeMap::new(), BTreeSet::new(), vec![bill]);
        while let Some(next) = pending.pop() {
            let entry = &self.entries[next.at()];
            if entry.paid_in != self.search && seen.insert(next) {
                pending.extend_from_slice(&entry.used);
                *owed.entry(entry.group).or_default() += entry.work;
            }
        }
        owed
    }

    fn account(&mut self, group: usize) -> &mut usize {
        let account = &mut self.accounts[group];
        if account.search != self.search {
            *account = Account { search: self.search, left: self.allowance };
        }
        &mut account.left
    }

    /// Enters the work done so far, makes `change`, and fills `budget` for whoever goes on.
    fn settle(&mut self, budget: &mut Budget, change: impl FnOnce(&mut Self)) {
        match self.open.last() {
            _ if self.is_exhausted => {}
            Some(bill) => {
                let entry = &mut self.entries[bill.at()];
                let account = &mut self.accounts[entry.group];
                entry.work += account.left - budget.left;
                account.left = budget.left;
            }
            None => self.waiting = budget.left,
        }
        change(self);
        budget.left = match self.open.last() {
            _ if self.is_exhausted => 0,
            Some(bill) => *self.account(self.entries[bill.at()].group),
            None => self.waiting,
        };
    }
}
