//! Which functions check the stack, and for how much.
//!
//! A check must leave room for all the frames up to the next one. Their size depends on the types
//! that Rust chooses for the generic parameters, so it is a formula for Rust to evaluate.

use super::code::{Repetition, Routine};
use super::layout::Layout;
use crate::ir::{DataId, FnId, Program, Shape, TypeId};
use std::collections::BTreeMap;

const WORD: usize = 8;

/// An estimate of a size in bytes.
#[derive(Clone, Default)]
pub struct Footprint {
    pub bytes: usize,
    /// How many values it has besides, of each type whose size only Rust knows.
    pub opaque: BTreeMap<TypeId, usize>,
}

impl Footprint {
    fn of_words(words: usize) -> Self {
        Self { bytes: words * WORD, opaque: BTreeMap::new() }
    }

    fn combine(&mut self, other: &Self, with: fn(usize, usize) -> usize) {
        // No stack holds more, and the figure must fit a `usize` on any target.
        let capped = |a, b| with(a, b).min(1 << 24);
        self.bytes = capped(self.bytes, other.bytes);
        for (&ty, &count) in &other.opaque {
            let own = self.opaque.entry(ty).or_default();
            *own = capped(*own, count);
        }
    }

    fn add(&mut self, other: &Self) {
        self.combine(other, usize::saturating_add);
    }

    fn cover(&mut self, other: &Self) {
        self.combine(other, usize::max);
    }
}

/// For each of `routines`, which list callees first, the room that it checks for on entry.
///
/// A function that recurses checks. So does a loop that calls one, and for more, so that the stack
/// grows once for the loop and not once for each round.
pub fn guards(program: &Program, layout: &Layout, routines: &[Routine]) -> Vec<Option<Footprint>> {
    let mut sizes = Sizes { layout, known: BTreeMap::new() };
    let mut below: BTreeMap<FnId, (Footprint, bool)> = BTreeMap::new();
    let mut guards = Vec::new();
    for group in routines.chunk_by(|a, b| program.in_same_group(a.id, b.id)) {
        let (mut room, mut deepest) = (Footprint::default(), Footprint::default());
        let mut recurses = group.iter().any(|routine| routine.recurses);
        for routine in group {
            room.cover(&sizes.of_frame(program, routine.id));
            let callees = program.callees[routine.id.at()].iter();
            for (needed, callee_recurses) in callees.filter_map(|&id| below.get(&FnId::new(id))) {
                deepest.cover(needed);
                recurses |= callee_recurses;
            }
        }
        room.add(&deepest);
        for routine in group {
            let checks = routine.recurses || recurses && routine.repetition != Repetition::Once;
            guards.push(checks.then(|| room.clone()));
            below.insert(routine.id, (room.clone(), recurses));
        }
    }
    guards
}

struct Sizes<'a> {
    layout: &'a Layout,
    known: BTreeMap<TypeId, Footprint>,
}

impl Sizes<'_> {
    fn of_frame(&mut self, program: &Program, id: FnId) -> Footprint {
        let mut frame = Footprint::default();
        for variable in &program.function(id).variables {
            frame.add(self.of(variable.ty));
        }
        frame
    }

    fn of(&mut self, ty: TypeId) -> &Footprint {
        if !self.known.contains_key(&ty) {
            let size = self.compute(ty);
            self.known.insert(ty, size);
        }
        &self.known[&ty]
    }

    fn compute(&mut self, ty: TypeId) -> Footprint {
        let (layout, info) = (self.layout, &self.layout.types[ty]);
        match info.shape {
            Shape::Text | Shape::Array(_) => Footprint::of_words(3),
            Shape::Parameter(_) | Shape::Foreign { .. } => opaque(ty),
            Shape::Data(..) if info.constructors.is_empty() => opaque(ty),
            Shape::Data(DataId::LIST | DataId::NAT, _) => Footprint::of_words(1),
            _ => {
                let mut largest = Footprint::of_words(1);
                for (constructor, boxed) in info.constructors.iter().zip(&layout[ty].boxed) {
                    let mut size = Footprint::of_words(1);
                    for (&field, &is_boxed) in constructor.fields.iter().zip(boxed) {
                        size.add(&if is_boxed {
                            Footprint::of_words(1)
                        } else {
                            self.of(field).clone()
                        });
                    }
                    largest.cover(&size);
                }
                largest
            }
        }
    }
}

fn opaque(ty: TypeId) -> Footprint {
    Footprint { bytes: 0, opaque: BTreeMap::from([(ty, 1)]) }
}
