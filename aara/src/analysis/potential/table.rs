//! A map from three small numbers to one. The standard hash map is ten times slower unoptimised.

pub type Key = (u32, u32, u32);

const VACANT: u32 = u32::MAX;

pub struct Table {
    /// Open addressing, at most half full; the length is a power of two.
    slots: Box<[(Key, u32)]>,
    used: usize,
}

impl Default for Table {
    fn default() -> Self {
        Self { slots: vec![((0, 0, 0), VACANT); 64].into(), used: 0 }
    }
}

impl Table {
    fn slot(&self, (a, b, c): Key) -> usize {
        let mixed =
            (a as u64 * 0x3C6E_F373 + b as u64 * 0x2545_F491 + c as u64 * 0x1B87_3593) >> 11;
        let mut slot = (mixed ^ (mixed >> 16)) as usize & (self.slots.len() - 1);
        loop {
            let ((x, y, z), value) = self.slots[slot];
            if value == VACANT || x == a && y == b && z == c {
                return slot;
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
    }

    pub fn get(&self, key: Key) -> Option<usize> {
        let value = self.slots[self.slot(key)].1;
        if value == VACANT { None } else { Some(value as usize) }
    }

    /// `key` must be new.
    pub fn insert(&mut self, key: Key, value: usize) {
        self.used += 1;
        if 2 * self.used > self.slots.len() {
            let larger = vec![((0, 0, 0), VACANT); 4 * self.slots.len()].into();
            for (key, value) in std::mem::replace(&mut self.slots, larger) {
                if value != VACANT {
                    self.slots[self.slot(key)] = (key, value);
                }
            }
        }
        self.slots[self.slot(key)] = (key, value as u32);
    }
}
