//! An allowance of work, counted in terms touched.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted;

#[derive(Debug)]
pub struct Budget {
    pub left: usize,
}

impl Budget {
    pub fn unlimited() -> Self {
        Self { left: usize::MAX }
    }

    #[inline(always)]
    pub fn spend(&mut self, work: usize) -> Result<(), Exhausted> {
        if work > self.left {
            self.left = 0;
            return Err(Exhausted);
        }
        self.left -= work;
        Ok(())
    }
}
