//! Names in scope, with shadowing that can be undone.

use std::collections::BTreeMap;

#[derive(Clone)]
pub struct Scope<T> {
    meanings: BTreeMap<String, Vec<T>>,
    bound: Vec<String>,
}

impl<T> Default for Scope<T> {
    fn default() -> Self {
        Self { meanings: BTreeMap::new(), bound: Vec::new() }
    }
}

impl<T: Copy> Scope<T> {
    pub fn bind(&mut self, name: &str, meaning: T) {
        self.meanings.entry(name.to_owned()).or_default().push(meaning);
        self.bound.push(name.to_owned());
    }

    pub fn bind_all(&mut self, bindings: &[(String, T)]) {
        bindings.iter().for_each(|(name, meaning)| self.bind(name, *meaning));
    }

    pub fn get(&self, name: &str) -> Option<T> {
        self.meanings.get(name)?.last().copied()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.meanings.iter().filter(|(_, all)| !all.is_empty()).map(|(name, _)| name.as_str())
    }

    pub fn mark(&self) -> usize {
        self.bound.len()
    }

    /// Unwinds to `mark`, and gives what was bound since, in order.
    pub fn take_since(&mut self, mark: usize) -> Vec<(String, T)> {
        let taken = self.bound.drain(mark..).rev().filter_map(|name| {
            let meaning = self.meanings.get_mut(&name)?.pop()?;
            Some((name, meaning))
        });
        let mut bindings: Vec<_> = taken.collect();
        bindings.reverse();
        bindings
    }

    pub fn unwind(&mut self, mark: usize) {
        for name in self.bound.drain(mark..) {
            self.meanings.get_mut(&name).and_then(Vec::pop);
        }
    }
}
