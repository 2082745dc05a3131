//! What is kept of the values of each type: integers, tests, lengths, and the structure around them.

use super::captures::{Capture, captures};
use crate::base::id;
use crate::base::limits::TYPE_SIZE;
use crate::front::rust::items::{Crate, DataId};
use crate::front::rust::types::{Head, Int, Mutability, Ty};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Index;
use std::rc::Rc;

id!(ShapeId);

impl ShapeId {
    pub const OPAQUE: Self = Self(0);
    pub const BOOL: Self = Self(1);
    pub const NAT: Self = Self(2);
    pub const INT: Self = Self(3);
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    Opaque,
    Bool,
    /// With its greatest value, if that is small enough to be a useful fact.
    Number {
        is_signed: bool,
        most: Option<i128>,
    },
    /// A bag of elements that have sizes or variants of their own.
    Bag(ShapeId),
    /// A sequence of which only the length is kept.
    Length,
    /// The same, of a length that its type fixes.
    Fixed(u64),
    Data(DataKind, Rc<[Vec<ShapeId>]>),
    /// A `&mut` through which something that is kept can change. Any other reference is a copy.
    Ref(ShapeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum DataKind {
    /// A tuple, or what a closure captures.
    Tuple,
    /// A struct of the table's, such as an iterator.
    State,
    /// An element, paired with nothing.
    Item,
    /// An enum, or a struct in view.
    Named(DataId),
}

/// How a type is made, seen through the table's wrappers.
pub enum Form {
    Scalar,
    Opaque,
    Reference(Mutability, Ty),
    /// A struct of the table's with one field, which has the shape of that field.
    Wrapper(Ty),
    Sequence(Ty),
    Fields(Vec<Vec<Ty>>),
}

pub struct Shapes<'a> {
    view: &'a Crate,
    all: Vec<Shape>,
    by_structure: BTreeMap<Shape, ShapeId>,
    by_name: BTreeMap<(DataId, Vec<(ShapeId, bool)>), ShapeId>,
    by_type: BTreeMap<Ty, ShapeId>,
    recursive: BTreeMap<ShapeId, bool>,
    depth: usize,
}

impl Index<ShapeId> for Shapes<'_> {
    type Output = Shape;

    fn index(&self, id: ShapeId) -> &Shape {
        &self.all[id.at()]
    }
}

impl<'a> Shapes<'a> {
    pub fn new(view: &'a Crate) -> Self {
        let mut shapes = Self {
            view,
            all: Vec::new(),
            by_structure: BTreeMap::new(),
            by_name: BTreeMap::new(),
            by_type: BTreeMap::new(),
            recursive: BTreeMap::new(),
            depth: 0,
        };
        let number = |is_signed| Shape::Number { is_signed, most: None };
        for shape in [Shape::Opaque, Shape::Bool, number(false), number(true)] {
            shapes.intern(shape);
        }
        shapes
    }

    pub fn view(&self) -> &'a Crate {
        self.view
    }

    pub fn of(&mut self, ty: &Ty) -> ShapeId {
        // A type may recur at ever larger arguments.
        const DEEPEST: usize = 100;
        if let Some(&known) = self.by_type.get(ty) {
            return known;
        }
        if self.depth > DEEPEST
            || self.all.len() > 50 * TYPE_SIZE.most
            || !ty.is_within(TYPE_SIZE.most)
        {
            return ShapeId::OPAQUE;
        }
        self.depth += 1;
        let shape = self.work_out(ty);
        self.depth -= 1;
        self.by_type.insert(ty.clone(), shape);
        shape
    }

    fn work_out(&mut self, ty: &Ty) -> ShapeId {
        let shape = match (self.form(ty), ty.head()) {
            (_, Head::Bool) => Shape::Bool,
            (_, Head::Int(int)) => number(*int),
            (Form::Scalar | Form::Opaque, _) => Shape::Opaque,
            (Form::Reference(Mutability::Mutable, target), _) if !self.is_rigid(&target) => {
                Shape::Ref(self.of(&target))
            }
            (Form::Reference(_, inner) | Form::Wrapper(inner), _) => return self.of(&inner),
            (Form::Sequence(element), _) if self.is_kept(&element) => Shape::Bag(self.of(&element)),
            (Form::Sequence(_), Head::Array(Some(length))) => Shape::Fixed(*length),
            (Form::Sequence(_), _) => Shape::Length,
            (Form::Fields(variants), Head::Data(id))
                if self.view.data(*id).is_enum || !self.view.data(*id).is_standard() =>
            {
                return self.named(*id, ty, &variants);
            }
            (Form::Fields(variants), head) => {
                let kind =
                    if matches!(head, Head::Data(_)) { DataKind::State } else { DataKind::Tuple };
                Shape::Data(kind, self.all_of(&variants))
            }
        };
        self.intern(shape)
    }

    fn named(&mut self, id: DataId, ty: &Ty, variants: &[Vec<Ty>]) -> ShapeId {
        let key = (
            id,
            ty.arguments()
                .iter()
                .map(|argument| (self.of(argument), self.is_rigid(argument)))
                .collect(),
        );
        if let Some(&known) = self.by_name.get(&key) {
            return known;
        }
        let own = ShapeId::new(self.all.len());
        self.all.push(Shape::Opaque);
        self.by_name.insert(key, own);
        // A `drop` of its own may change what it borrows, at a time that is not followed.
        let lends =
            |head: &Head| matches!(head, Head::Ref(Mutability::Mutable) | Head::Closure(..));
        let mut variants = variants.to_vec();
        if !self.view.data(id).is_standard() && self.view.implements(ty, "Drop") {
            variants
                .iter_mut()
                .flatten()
                .filter(|field| field.mentions(&lends))
                .for_each(|field| *field = Head::Unknown.into());
        }
        self.all[own.at()] = Shape::Data(DataKind::Named(id), self.all_of(&variants));
        own
    }

    fn all_of(&mut self, variants: &[Vec<Ty>]) -> Rc<[Vec<ShapeId>]> {
        variants.iter().map(|fields| fields.iter().map(|field| self.of(field)).collect()).collect()
    }

    fn intern(&mut self, shape: Shape) -> ShapeId {
        *self.by_structure.entry(shape).or_insert_with_key(|shape| {
            self.all.push(shape.clone());
            ShapeId::new(self.all.len() - 1)
        })
    }

    pub fn form(&self, ty: &Ty) -> Form {
        let variants = match ty.head() {
            Head::Int(_) | Head::Bool | Head::Char | Head::Float | Head::Never => {
                return Form::Scalar;
            }
            Head::Parameter(_) | Head::Foreign(_) | Head::Unknown | Head::Variable(_) => {
                return Form::Opaque;
            }
            Head::Ref(mutability) => {
                return Form::Reference(*mutability, ty.arguments()[0].clone());
            }
            Head::Slice | Head::Array(_) => return Form::Sequence(ty.arguments()[0].clone()),
            Head::Tuple => vec![ty.arguments().to_vec()],
            Head::Closure(..) => vec![captures(self.view, ty).iter().map(Capture::held).collect()],
            Head::Data(id) => {
                let data = self.view.data(*id);
                let variants: Vec<_> =
                    (0..data.variants.len()).map(|variant| self.view.fields(ty, variant)).collect();
                match &variants[..] {
                    [fields] if data.is_standard() && fields.len() == 1 => {
                        return Form::Wrapper(fields[0].clone());
                    }
                    [fields]
                        if data.is_standard()
                            && fields.is_empty()
                            && !ty.arguments().is_empty() =>
                    {
                        return Form::Opaque;
                    }
                    _ => variants,
                }
            }
        };
        match &variants[..] {
            [] => Form::Scalar,
            [fields] if fields.is_empty() => Form::Scalar,
            _ => Form::Fields(variants),
        }
    }

    /// Whether nothing that is kept of a value of this type can be changed through a `&mut`.
    pub fn is_rigid(&self, ty: &Ty) -> bool {
        match self.form(ty) {
            Form::Sequence(element) => !self.is_kept(&element),
            Form::Scalar => !matches!(ty.head(), Head::Int(_) | Head::Bool),
            Form::Opaque => true,
            _ => self.view.is_standard(ty, "str"),
        }
    }

    /// Whether a sequence keeps its elements of this type, and not only their number.
    pub fn is_kept(&self, element: &Ty) -> bool {
        self.search(element, Search::Kept, &mut Vec::new())
    }

    /// Whether its values hold or borrow a collection, a string or a tree.
    pub fn has_size(&self, ty: &Ty) -> bool {
        self.search(ty, Search::Size, &mut Vec::new())
    }

    fn search(&self, ty: &Ty, wanted: Search, around: &mut Vec<(Ty, bool)>) -> bool {
        const MOST_TYPES: usize = 200;
        match self.form(ty) {
            Form::Scalar | Form::Opaque => false,
            Form::Reference(Mutability::Mutable, target)
                if wanted == Search::Kept && !self.is_rigid(&target) =>
            {
                false
            }
            Form::Reference(_, inner) | Form::Wrapper(inner) => self.search(&inner, wanted, around),
            Form::Sequence(element) => {
                !matches!(ty.head(), Head::Array(Some(_))) || self.search(&element, wanted, around)
            }
            Form::Fields(variants) => {
                // A type that is met again inside itself is a tree.
                if let Some((_, is_open)) = around.iter().find(|(seen, _)| seen == ty) {
                    return *is_open;
                }
                let is_own_enum = variants.len() > 1
                    && self.view.data_of(ty).is_some_and(|data| !data.is_standard());
                let at = around.len();
                around.push((ty.clone(), true));
                let is_found = wanted == Search::Kept && is_own_enum
                    || at > MOST_TYPES
                    || !ty.is_within(MOST_TYPES)
                    || variants.iter().flatten().any(|field| self.search(field, wanted, around));
                around[at].1 = false;
                is_found
            }
        }
    }

    /// The shapes directly inside it.
    pub fn parts(&self, shape: ShapeId) -> Vec<ShapeId> {
        match &self[shape] {
            Shape::Bag(inner) | Shape::Ref(inner) => vec![*inner],
            Shape::Data(_, variants) => variants.concat(),
            _ => Vec::new(),
        }
    }

    pub fn is_recursive(&mut self, shape: ShapeId) -> bool {
        if let Some(&known) = self.recursive.get(&shape) {
            return known;
        }
        let (mut seen, mut pending) = (BTreeSet::new(), self.parts(shape));
        while let Some(next) = pending.pop() {
            if seen.insert(next) {
                pending.extend(self.parts(next));
            }
        }
        *self.recursive.entry(shape).or_insert(seen.contains(&shape))
    }

    /// The list in which a bag is worked on. If the bag can be part of a tree, it is a list of another
    /// type, whose cells can have less potential than those in the tree. So moving children to a
    /// worklist frees some.
    pub fn list(&mut self, bag: ShapeId) -> ShapeId {
        let is_recursive = self.is_recursive(bag);
        match self[bag] {
            Shape::Bag(element) if is_recursive => {
                let item = self
                    .intern(Shape::Data(DataKind::Item, [vec![element, ShapeId::OPAQUE]].into()));
                self.intern(Shape::Bag(item))
            }
            _ => bag,
        }
    }

    /// What a bag's [`Self::list`] is made of.
    pub fn item(&mut self, bag: ShapeId) -> ShapeId {
        let list = self.list(bag);
        if let Shape::Bag(item) = self[list] { item } else { ShapeId::OPAQUE }
    }

    /// The fields of a shape that is always taken apart, since it has one variant and does not recur.
    pub fn product(&mut self, shape: ShapeId) -> Option<Vec<ShapeId>> {
        let Shape::Data(kind, variants) = self[shape].clone() else { return None };
        let is_taken_apart = variants.len() == 1
            && !(matches!(kind, DataKind::Named(_)) && self.is_recursive(shape));
        is_taken_apart.then(|| variants[0].clone())
    }

    pub fn fields(&self, shape: ShapeId, variant: usize) -> &[ShapeId] {
        match &self[shape] {
            Shape::Data(_, variants) => variants.get(variant).map_or(&[], Vec::as_slice),
            _ => &[],
        }
    }

    pub fn is_signed(&self, shape: ShapeId) -> Option<bool> {
        if let Shape::Number { is_signed, .. } = self[shape] { Some(is_signed) } else { None }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Search {
    Kept,
    Size,
}

fn number(int: Int) -> Shape {
    match int.most_bits() {
        // The analysis takes every number to fit in 64 bits.
        65.. => Shape::Opaque,
        ..=16 => {
            Shape::Number { is_signed: int.is_signed, most: int.range().map(|(_, most)| most) }
        }
        _ => Shape::Number { is_signed: int.is_signed, most: None },
    }
}
