//! Type variables and unification.

use crate::base::limits::TYPE_SIZE;
use crate::front::rust::types::{Head, Int, Ty};

#[derive(Default)]
pub struct Variables {
    slots: Vec<Slot>,
    /// The variables that have been bound, in order, so that an attempt can be undone.
    trail: Vec<usize>,
}

struct Slot {
    is_integer: bool,
    value: Option<Ty>,
}

impl Variables {
    pub fn fresh(&mut self) -> Ty {
        self.add(false)
    }

    /// The type of an integer literal.
    pub fn integer(&mut self) -> Ty {
        self.add(true)
    }

    fn add(&mut self, is_integer: bool) -> Ty {
        self.slots.push(Slot { is_integer, value: None });
        Head::Variable(self.slots.len() - 1).into()
    }

    /// `ty`, with a new variable for each unknown part.
    pub fn open(&mut self, ty: &Ty) -> Ty {
        ty.replace(&mut |part| (*part.head() == Head::Unknown).then(|| self.fresh()))
    }

    /// `ty`, with its head resolved.
    pub fn shallow(&self, ty: &Ty) -> Ty {
        let mut ty = ty;
        while let Head::Variable(variable) = ty.head()
            && let Some(value) = &self.slots[*variable].value
        {
            ty = value;
        }
        ty.clone()
    }

    /// The type behind any references, with its head resolved.
    pub fn peeled(&self, ty: &Ty) -> Ty {
        let ty = self.shallow(ty);
        if matches!(ty.head(), Head::Ref(_)) { self.peeled(&ty.arguments()[0]) } else { ty }
    }

    /// Whether nothing at all is known of `ty` yet.
    pub fn is_open(&self, ty: &Ty) -> bool {
        matches!(self.shallow(ty).head(), Head::Variable(variable) if !self.slots[*variable].is_integer)
    }

    pub fn is_integer(&self, ty: &Ty) -> bool {
        matches!(self.shallow(ty).head(), Head::Int(_) | Head::Variable(_)) && !self.is_open(ty)
    }

    /// `ty` as it is left when inference ends. One that has grown too large is unknown.
    pub fn settle(&self, ty: &Ty) -> Ty {
        if !self.all(ty, &|_| true) {
            return Head::Unknown.into();
        }
        ty.replace(&mut |part| {
            let Head::Variable(variable) = part.head() else { return None };
            Some(match &self.slots[*variable] {
                Slot { value: Some(value), .. } => self.settle(value),
                Slot { is_integer: true, .. } => Head::Int(Int::I32).into(),
                _ => Head::Unknown.into(),
            })
        })
    }

    pub fn checkpoint(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, checkpoint: usize) {
        for variable in self.trail.drain(checkpoint..) {
            self.slots[variable].value = None;
        }
    }

    /// Makes two types equal, or changes nothing.
    pub fn unify(&mut self, a: &Ty, b: &Ty) -> bool {
        let checkpoint = self.checkpoint();
        let agree = self.agree(a, b, false, &mut { TYPE_SIZE.most });
        if !agree {
            self.undo(checkpoint);
        }
        agree
    }

    /// Inside a collection, a type that is out of view may well be an alias of the other.
    fn agree(&mut self, a: &Ty, b: &Ty, is_inside: bool, fuel: &mut usize) -> bool {
        let (a, b) = (self.shallow(a), self.shallow(b));
        let Some(left) = fuel.checked_sub(1) else { return false };
        *fuel = left;
        let is_data = |own: &Self, ty: &Ty| own.all(ty, &|head| !matches!(head, Head::Closure(..)));
        match (a.head(), b.head()) {
            (Head::Variable(x), Head::Variable(y)) if x == y => true,
            (Head::Variable(x), _) if self.is_open(&a) => self.bind(*x, b),
            (_, Head::Variable(y)) if self.is_open(&b) => self.bind(*y, a),
            (Head::Variable(x), Head::Variable(_) | Head::Int(_)) => self.bind(*x, b),
            (Head::Int(_), Head::Variable(y)) => self.bind(*y, a),
            (Head::Foreign(x), Head::Foreign(y)) => {
                is_inside || x.rsplit("::").next() == y.rsplit("::").next()
            }
            (Head::Unknown, Head::Unknown) => true,
            (Head::Foreign(_) | Head::Unknown, _) => is_inside && is_data(self, &b),
            (_, Head::Foreign(_) | Head::Unknown) => is_inside && is_data(self, &a),
            (x, y)
                if x == y
                    || matches!(
                        (x, y),
                        (Head::Array(None), Head::Array(_)) | (Head::Array(_), Head::Array(None))
                    ) =>
            {
                let is_inside = is_inside || !matches!(x, Head::Ref(_));
                let mut pairs = a.arguments().iter().zip(b.arguments());
                pairs.len() == a.arguments().len().max(b.arguments().len())
                    && pairs.all(|(a, b)| self.agree(a, b, is_inside, fuel))
            }
            _ => false,
        }
    }

    fn bind(&mut self, variable: usize, value: Ty) -> bool {
        let is_finite = self.all(&value, &|head| *head != Head::Variable(variable));
        if is_finite {
            self.slots[variable].value = Some(value);
            self.trail.push(variable);
        }
        is_finite
    }

    /// Whether each head in `ty` passes `test`, and they are not too many.
    fn all(&self, ty: &Ty, test: &dyn Fn(&Head) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![ty.clone()], 0);
        while let Some(next) = pending.pop() {
            let next = self.shallow(&next);
            seen += 1;
            if !test(next.head()) || seen > TYPE_SIZE.most {
                return false;
            }
            pending.extend_from_slice(next.arguments());
        }
        true
    }
}
