//! How base polynomials behave under construction (the shift) and under sharing (the product).

use super::index::{AtomId, Cell, Choice, Index, Indices};
use crate::base::Rational;
use crate::base::budget::{Budget, Exhausted};
use crate::ir::TypeId;
use std::collections::BTreeMap;
use std::rc::Rc;

/// A sum of terms with positive coefficients.
pub type Combination<T> = Vec<(T, Rational)>;

/// Which constructors an index can select for their own sake.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counting {
    /// All that are worth counting, without telling them apart: the coarse theory.
    Alike,
    /// Each that is worth counting.
    Apart,
    /// Those, and each independent leaf.
    WithLeaves,
}

/// The work of one shift or product. They are shared by all searches, which pay for each term of
/// the result when they use it.
const ONE_OPERATION: Budget = Budget { left: 2_000_000 };

/// The indices of a value whose expansion has a given product over its fields. There are no others.
pub struct Payers {
    /// The one that passes over the value's own constructor, if the payload is constant.
    pub passing: Option<Index>,
    /// The one that selects the value's own constructor.
    pub selecting: Option<Index>,
}

/// A shift that is being worked out.
struct Dealt {
    products: Vec<Vec<Index>>,
    budget: Budget,
}

impl Indices<'_> {
    /// The additive shift: `index` on `constructor(fields)`, as a sum of products over the fields.
    pub fn expand(
        &mut self,
        ty: TypeId,
        constructor: usize,
        index: Index,
    ) -> Result<Rc<[Vec<Index>]>, Exhausted> {
        let key = (index.0, ty.0, constructor as u32);
        if let Some(known) = self.tables.expansions.get(key) {
            return Ok(self.expansions[known].clone());
        }
        let fields = self.types.fields(ty, constructor);
        let children: Vec<usize> =
            (0..fields.len()).filter(|&i| self.is_child(ty, fields[i])).collect();
        let mut dealt = Dealt { products: Vec::new(), budget: ONE_OPERATION };
        self.deal(index, &children, &mut vec![Index::CONSTANT; fields.len()], &mut dealt)?;
        if !index.is_constant() {
            let Cell { head, tail, .. } = self.cells[index.at()];
            let atom = &self.atoms[head.at()];
            if atom.ty == ty && atom.choice.selects(ty, constructor, self.types, &self.groups) {
                let mut payload = atom.payload.to_vec();
                payload.resize(fields.len(), Index::CONSTANT);
                self.deal(tail, &children, &mut payload, &mut dealt)?;
            }
        }
        self.tables.expansions.insert(key, self.expansions.len());
        self.expansions.push(dealt.products.into());
        Ok(self.expansions[self.expansions.len() - 1].clone())
    }

    /// Every way to cut `index` into consecutive pieces, one for each of `children`.
    fn deal(
        &mut self,
        index: Index,
        children: &[usize],
        fields: &mut Vec<Index>,
        dealt: &mut Dealt,
    ) -> Result<(), Exhausted> {
        dealt.budget.spend(2 + fields.len())?;
        let Some((&child, others)) = children.split_first() else {
            dealt.products.extend(index.is_constant().then(|| fields.clone()));
            return Ok(());
        };
        let (mut piece, mut rest) =
            if others.is_empty() { (index, Index::CONSTANT) } else { (Index::CONSTANT, index) };
        loop {
            fields[child] = piece;
            self.deal(rest, others, fields, dealt)?;
            if rest.is_constant() {
                return Ok(());
            }
            let Cell { head, tail, .. } = self.cells[rest.at()];
            let next = self.cons(head, Index::CONSTANT);
            (piece, rest) = (self.concat(piece, next), tail);
        }
    }

    /// The inverse of [`Self::expand`]. Leaves only the payload in `fields`.
    pub fn payers(
        &mut self,
        ty: TypeId,
        constructor: usize,
        fields: &mut [Index],
        counting: Counting,
    ) -> Payers {
        let types = self.types.fields(ty, constructor);
        let (mut below, mut is_bare) = (Index::CONSTANT, true);
        for (index, &field) in
            fields.iter_mut().zip(types).filter(|(index, _)| !index.is_constant())
        {
            if self.is_child(ty, field) {
                below = self.concat(below, std::mem::replace(index, Index::CONSTANT));
            } else {
                is_bare = false;
            }
        }
        let is_counted = self.is_worth_counting(ty, constructor)
            || counting == Counting::WithLeaves && self.is_independent_leaf(ty, constructor);
        let selecting = if is_bare && !is_counted {
            None
        } else if is_bare && counting == Counting::Alike && self.has_choice(ty) {
            self.is_recursive(ty).then(|| self.prepend(ty, Choice::Any, &[], below))
        } else {
            Some(self.prepend(ty, Choice::Only(constructor), fields, below))
        };
        Payers { passing: is_bare.then_some(below), selecting }
    }

    /// The product of two base polynomials on one value: their quasi-shuffle. The first
    /// constructor selected is `a`'s alone, `b`'s alone, or both's.
    pub fn product(&mut self, a: Index, b: Index) -> Result<Rc<Combination<Index>>, Exhausted> {
        let key = (a.0.min(b.0), a.0.max(b.0), 0);
        if let Some(known) = self.tables.products.get(key) {
            return Ok(self.products[known].clone());
        }
        let (mut sum, mut budget) = (BTreeMap::<Index, Rational>::new(), ONE_OPERATION);
        if a.is_constant() || b.is_constant() {
            sum.insert(self.concat(a, b), Rational::ONE);
        } else {
            let (x, y) = (self.cells[a.at()], self.cells[b.at()]);
            let merged = self.merge(x.head, y.head, &mut budget)?;
            let mut starts: Vec<_> =
                merged.into_iter().map(|(atom, count)| (atom, count, x.tail, y.tail)).collect();
            if self.is_recursive(self.atoms[x.head.at()].ty) {
                starts.extend([
                    (x.head, Rational::ONE, x.tail, b),
                    (y.head, Rational::ONE, a, y.tail),
                ]);
            }
            for (head, count, left, right) in starts {
                for (tail, ways) in self.product(left, right)?.iter() {
                    budget.spend(8)?;
                    *sum.entry(self.cons(head, *tail)).or_default() += &(&count * ways);
                }
            }
        }
        self.tables.products.insert(key, self.products.len());
        self.products.push(Rc::new(sum.into_iter().collect()));
        Ok(self.products[self.products.len() - 1].clone())
    }

    /// Two atoms that select the same constructor multiply their payloads.
    fn merge(
        &mut self,
        a: AtomId,
        b: AtomId,
        budget: &mut Budget,
    ) -> Result<Combination<AtomId>, Exhausted> {
        let (x, y) = (&self.atoms[a.at()], &self.atoms[b.at()]);
        let (ty, choice, left, right) = (x.ty, x.choice, x.payload.clone(), y.payload.clone());
        match (x.choice, y.choice) {
            _ if x.ty != y.ty => return Ok(Vec::new()),
            (Choice::Any, Choice::Only(_)) => return self.merge(b, a, budget),
            (Choice::Only(own), Choice::Any) if self.is_worth_counting(ty, own) => {
                return Ok(vec![(a, Rational::ONE)]);
            }
            _ if x.choice != y.choice => return Ok(Vec::new()),
            _ => {}
        }
        let mut payloads = vec![(Vec::new(), Rational::ONE)];
        for (&left, &right) in left.iter().zip(right.iter()) {
            let choices = self.product(left, right)?;
            budget.spend(4 * payloads.len() * choices.len())?;
            let extended = payloads.iter().flat_map(|(start, count): &(Vec<Index>, Rational)| {
                choices
                    .iter()
                    .map(move |(index, ways)| ([&start[..], &[*index]].concat(), count * ways))
            });
            payloads = extended.collect();
        }
        Ok(payloads
            .into_iter()
            .map(|(payload, count)| (self.atom(ty, choice, &payload), count))
            .collect())
    }
}
