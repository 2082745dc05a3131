//! Interned indices, and what is known about the types they describe.

use super::algebra::Combination;
use super::monomial::Factor;
use super::table::Table;
use crate::base::budget::Budget;
use crate::base::graph::Components;
use crate::base::id;
use crate::ir::{TypeId, Types};
use std::rc::Rc;

id!(Index);
id!(AtomId);

impl Index {
    /// The empty sequence, whose polynomial is 1.
    pub const CONSTANT: Self = Self(0);

    #[inline(always)]
    pub const fn is_constant(self) -> bool {
        self.0 == 0
    }
}

/// The constructors that an atom selects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Choice {
    Only(usize),
    /// Each that is worth counting. Such an atom has no payload.
    Any,
}

impl Choice {
    pub fn selects(
        self,
        ty: TypeId,
        constructor: usize,
        types: &Types,
        groups: &Components,
    ) -> bool {
        match self {
            Self::Only(own) => own == constructor,
            Self::Any => types.is_worth_counting(ty, constructor, groups),
        }
    }
}

pub struct Atom {
    pub ty: TypeId,
    pub choice: Choice,
    /// One for each field; constant for a field in the type's own group.
    pub payload: Rc<[Index]>,
    pub measure: Measure,
    /// Whether the whole payload is constant.
    pub is_bare: bool,
}

#[derive(Clone, Copy)]
pub struct Measure {
    /// The constructors of recursive types that it selects.
    pub degree: usize,
    /// Those of them that hold no other: its degree as a polynomial in sizes.
    pub width: usize,
    /// Tests for a constructor that no recursive type encloses. They have degree zero, so their
    /// number needs a limit of its own.
    pub tags: usize,
    /// Whether the paper's univariate system has it.
    pub univariate: bool,
}

impl Measure {
    pub(super) const CONSTANT: Self = Self { degree: 0, width: 0, tags: 0, univariate: true };

    pub(super) fn and(self, other: Self, univariate: bool) -> Self {
        let univariate = univariate && self.univariate && other.univariate;
        Self {
            degree: self.degree + other.degree,
            width: self.width + other.width,
            tags: self.tags + other.tags,
            univariate,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub head: AtomId,
    pub tail: Index,
    pub measure: Measure,
}

/// The indices and monomials of one program.
pub struct Indices<'p> {
    pub types: &'p Types,
    pub groups: Components,
    /// Pays for all the work of an analysis, here and in the solver.
    pub budget: Budget,
    is_counted: Vec<Vec<bool>>,
    /// For each group of types, how deep recursive types nest in it.
    nesting: Vec<usize>,
    pub(super) atoms: Vec<Atom>,
    pub(super) cells: Vec<Cell>,
    pub(super) factors: Vec<Factor>,
    pub(super) products: Vec<Rc<Combination<Index>>>,
    pub(super) expansions: Vec<Rc<[Vec<Index>]>>,
    pub(super) tables: Tables,
}

#[derive(Default)]
pub(super) struct Tables {
    payloads: Table,
    payload_count: usize,
    atoms: Table,
    cells: Table,
    pub factors: Table,
    pub products: Table,
    pub expansions: Table,
}

impl<'p> Indices<'p> {
    pub fn new(types: &'p Types) -> Self {
        let groups = types.recursion();
        let counted = |ty| {
            (0..types[ty].constructors.len())
                .map(|c| types.is_worth_counting(ty, c, &groups))
                .collect()
        };
        Self {
            types,
            is_counted: types.ids().map(counted).collect(),
            nesting: nesting(types, &groups),
            groups,
            budget: Budget { left: 0 },
            atoms: Vec::new(),
            cells: vec![Cell {
                head: AtomId(0),
                tail: Index::CONSTANT,
                measure: Measure::CONSTANT,
            }],
            factors: vec![Factor::ONE],
            products: Vec::new(),
            expansions: Vec::new(),
            tables: Tables::default(),
        }
    }

    #[inline(always)]
    pub fn is_recursive(&self, ty: TypeId) -> bool {
        self.groups.is_cyclic(ty.at())
    }

    /// Whether a field of type `field` continues the sequence of a value of type `ty`.
    #[inline(always)]
    pub fn is_child(&self, ty: TypeId, field: TypeId) -> bool {
        self.groups.of[ty.at()] == self.groups.of[field.at()]
    }

    pub fn is_worth_counting(&self, ty: TypeId, constructor: usize) -> bool {
        self.is_counted[ty.at()][constructor]
    }

    /// Whether `constructor` is a type's only leaf, and yet no sum of other counts gives its number.
    /// That is so if some other constructor holds its own type only by way of another.
    pub fn is_independent_leaf(&self, ty: TypeId, constructor: usize) -> bool {
        let mut others = (0..self.types[ty].constructors.len()).filter(|&c| c != constructor);
        self.is_recursive(ty)
            && !self.is_worth_counting(ty, constructor)
            && others.any(|other| !self.types.fields(ty, other).contains(&ty))
    }

    /// How many recursive types can enclose one another in a value. At 0 it has no size.
    pub fn nesting(&self, ty: TypeId) -> usize {
        self.nesting[self.groups.of[ty.at()]]
    }

    /// Whether the coarse theory has fewer indices for this type's own constructors.
    pub fn has_choice(&self, ty: TypeId) -> bool {
        self.is_counted[ty.at()].iter().filter(|counted| **counted).nth(1).is_some()
    }

    pub(super) fn atom(&mut self, ty: TypeId, choice: Choice, payload: &[Index]) -> AtomId {
        // The payload is interned a field at a time, to fit the table's keys.
        let (mut key, mut measure, mut is_bare) = (0, Measure::CONSTANT, true);
        for (field, &index) in payload.iter().enumerate() {
            if !index.is_constant() {
                let step = (key, field as u32, index.0);
                key = self.tables.payloads.get(step).unwrap_or_else(|| {
                    self.tables.payload_count += 1;
                    self.tables.payloads.insert(step, self.tables.payload_count);
                    self.tables.payload_count
                }) as u32;
                measure = measure.and(self.measure(index), is_bare);
                is_bare = false;
            }
        }
        let key = (
            ty.0,
            if let Choice::Only(constructor) = choice { constructor as u32 + 1 } else { 0 },
            key,
        );
        if let Some(known) = self.tables.atoms.get(key) {
            return AtomId::new(known);
        }
        if self.is_recursive(ty) {
            measure = Measure {
                degree: measure.degree + 1,
                width: measure.width.max(1),
                tags: 0,
                ..measure
            };
        } else if is_bare {
            measure.tags = 1;
        }
        self.tables.atoms.insert(key, self.atoms.len());
        self.atoms.push(Atom { ty, choice, payload: payload.into(), measure, is_bare });
        AtomId::new(self.atoms.len() - 1)
    }

    pub(super) fn cons(&mut self, head: AtomId, tail: Index) -> Index {
        let key = (head.0, tail.0, 0);
        if let Some(known) = self.tables.cells.get(key) {
            return Index::new(known);
        }
        let atom = &self.atoms[head.at()];
        let all_bare = || atom.is_bare && self.atoms_of(tail).all(|other| other.is_bare);
        let measure = atom.measure.and(self.measure(tail), tail.is_constant() || all_bare());
        self.tables.cells.insert(key, self.cells.len());
        self.cells.push(Cell { head, tail, measure });
        Index::new(self.cells.len() - 1)
    }

    /// `tail`, after an atom for this constructor.
    pub fn prepend(&mut self, ty: TypeId, choice: Choice, payload: &[Index], tail: Index) -> Index {
        let atom = self.atom(ty, choice, payload);
        self.cons(atom, tail)
    }

    pub(super) fn concat(&mut self, first: Index, second: Index) -> Index {
        if first.is_constant() || second.is_constant() {
            return Index(first.0 + second.0);
        }
        let Cell { head, tail, .. } = self.cells[first.at()];
        let rest = self.concat(tail, second);
        self.cons(head, rest)
    }

    #[inline(always)]
    pub fn measure(&self, index: Index) -> Measure {
        self.cells.as_slice()[index.at()].measure
    }

    pub fn atoms_of(&self, mut index: Index) -> impl Iterator<Item = &Atom> {
        std::iter::from_fn(move || {
            let cell = (!index.is_constant()).then(|| self.cells[index.at()])?;
            index = cell.tail;
            Some(&self.atoms[cell.head.at()])
        })
    }

    /// The index of `C(n, k)` on a `nat`.
    pub fn choose(&mut self, nat: TypeId, k: usize) -> Index {
        (0..k).fold(Index::CONSTANT, |tail, _| {
            self.prepend(nat, Choice::Only(1), &[Index::CONSTANT], tail)
        })
    }
}

fn nesting(types: &Types, groups: &Components) -> Vec<usize> {
    let mut depths: Vec<usize> = Vec::new();
    for (members, &is_cyclic) in groups.members.iter().zip(&groups.cyclic) {
        let fields = members.iter().flat_map(|&member| types[TypeId::new(member)].all_fields());
        // The group itself is not listed yet.
        let inner = fields.filter_map(|field| depths.get(groups.of[field.at()])).max();
        depths.push(inner.unwrap_or(&0) + usize::from(is_cyclic));
    }
    depths
}
