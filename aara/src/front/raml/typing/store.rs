//! Types under inference: unification, generalisation by levels, and instantiation.

use crate::base::id;
use crate::base::limits::TYPE_SIZE;

use crate::ir::DataId;

id!(Type);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Int,
    Float,
    Char,
    Text,
    Array,
    Ref,
    Tuple,
    /// Parameter, result and *region*. The region is a variable that users never see. Arrows
    /// that flow together share one, so it tells which lambdas can reach a call.
    Arrow,
    /// A type that holds functions has one region after its declared arguments.
    Data(DataId),
}

#[derive(Clone, Debug)]
enum Node {
    Variable {
        level: u32,
        is_region: bool,
    },
    /// `int` or `nat`; never generalised, and `int` if nothing decides.
    Whole,
    Link(Type),
    Applied(Head, Box<[Type]>),
}

pub enum View<'a> {
    Variable(Type),
    Whole,
    Applied(Head, &'a [Type]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clash {
    Mismatch,
    Infinite,
    TooLarge,
}

pub struct Store {
    nodes: Vec<Node>,
    /// How many `let`s that may generalise enclose the expression being checked.
    pub level: u32,
    /// Nodes that the current traversal may still visit: a type can be exponential in its text.
    fuel: usize,
}

impl Type {
    pub const INT: Self = Self(0);
    pub const FLOAT: Self = Self(1);
    pub const CHAR: Self = Self(2);
    pub const TEXT: Self = Self(3);
    pub const UNIT: Self = Self(4);
    pub const BOOL: Self = Self(5);
    pub const NAT: Self = Self(6);
}

impl Store {
    pub fn new() -> Self {
        use Head::{Char, Data, Float, Int, Text, Tuple};
        let heads = [Int, Float, Char, Text, Tuple, Data(DataId::BOOL), Data(DataId::NAT)];
        Self {
            nodes: heads.map(|head| Node::Applied(head, Box::new([]))).into(),
            level: 0,
            fuel: 0,
        }
    }

    fn add(&mut self, node: Node) -> Type {
        self.nodes.push(node);
        Type::new(self.nodes.len() - 1)
    }

    pub fn fresh(&mut self) -> Type {
        self.add(Node::Variable { level: self.level, is_region: false })
    }

    pub fn fresh_region(&mut self) -> Type {
        self.add(Node::Variable { level: self.level, is_region: true })
    }

    /// A new variable of the same sort as each of `variables`.
    pub fn fresh_like(&mut self, variables: &[Type]) -> Vec<Type> {
        let fresh =
            |&old: &Type| if self.is_region(old) { self.fresh_region() } else { self.fresh() };
        variables.iter().map(fresh).collect()
    }

    pub fn is_region(&self, ty: Type) -> bool {
        matches!(self.nodes[self.find(ty).at()], Node::Variable { is_region: true, .. })
    }

    pub fn fresh_many(&mut self, count: usize) -> Vec<Type> {
        (0..count).map(|_| self.fresh()).collect()
    }

    pub fn whole(&mut self) -> Type {
        self.add(Node::Whole)
    }

    pub fn apply(&mut self, head: Head, arguments: &[Type]) -> Type {
        self.add(Node::Applied(head, arguments.into()))
    }

    pub fn arrow(&mut self, parameter: Type, result: Type) -> Type {
        let region = self.fresh_region();
        self.apply(Head::Arrow, &[parameter, result, region])
    }

    pub fn find(&self, mut ty: Type) -> Type {
        while let Node::Link(next) = self.nodes[ty.at()] {
            ty = next;
        }
        ty
    }

    pub fn view(&self, ty: Type) -> View<'_> {
        let ty = self.find(ty);
        match &self.nodes[ty.at()] {
            Node::Applied(head, arguments) => View::Applied(*head, arguments),
            Node::Whole => View::Whole,
            _ => View::Variable(ty),
        }
    }

    pub fn head(&self, ty: Type) -> Option<Head> {
        if let View::Applied(head, _) = self.view(ty) { Some(head) } else { None }
    }

    pub fn arguments(&self, ty: Type) -> &[Type] {
        if let View::Applied(_, arguments) = self.view(ty) { arguments } else { &[] }
    }

    fn burn(&mut self) -> Result<(), Clash> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Clash::TooLarge)?;
        Ok(())
    }

    pub fn unify(&mut self, a: Type, b: Type) -> Result<(), Clash> {
        self.fuel = 2 * TYPE_SIZE.most;
        self.unify_parts(a, b)
    }

    fn unify_parts(&mut self, a: Type, b: Type) -> Result<(), Clash> {
        self.burn()?;
        let (a, b) = (self.find(a), self.find(b));
        let is_whole = |head: &Head| matches!(head, Head::Int | Head::Data(DataId::NAT));
        // The newer of two variables points at the older, which keeps chains of links short.
        let (old, new) = if a.0 < b.0 { (a, b) } else { (b, a) };
        let (from, to) = match (&self.nodes[new.at()], &self.nodes[old.at()]) {
            _ if a.0 == b.0 => return Ok(()),
            (Node::Variable { .. }, _) | (Node::Whole, Node::Whole) => (new, old),
            (_, Node::Variable { .. }) => (old, new),
            (Node::Whole, Node::Applied(head, _)) if is_whole(head) => (new, old),
            (Node::Applied(head, _), Node::Whole) if is_whole(head) => (old, new),
            (Node::Applied(f, xs), Node::Applied(g, ys)) if f == g && xs.len() == ys.len() => {
                for i in 0..xs.len() {
                    self.unify_parts(self.arguments(a)[i], self.arguments(b)[i])?;
                }
                return Ok(());
            }
            _ => return Err(Clash::Mismatch),
        };
        if let Node::Variable { level, .. } = self.nodes[from.at()] {
            self.lower_levels(to, from, level)?;
        }
        self.nodes[from.at()] = Node::Link(to);
        Ok(())
    }

    /// The occurs check, which also keeps what `variable` is bound to from being generalised
    /// where `variable` would not be.
    fn lower_levels(&mut self, ty: Type, variable: Type, most: u32) -> Result<(), Clash> {
        self.burn()?;
        let ty = self.find(ty);
        if ty.0 == variable.0 {
            return Err(Clash::Infinite);
        }
        if let Node::Variable { level, .. } = &mut self.nodes[ty.at()] {
            *level = most.min(*level);
        }
        for i in 0..self.arguments(ty).len() {
            self.lower_levels(self.arguments(ty)[i], variable, most)?;
        }
        Ok(())
    }

    /// The variables of `types` that belong to a deeper level, in order of appearance.
    pub fn generalise(&mut self, types: &[Type]) -> Result<Vec<Type>, Clash> {
        let mut found = Vec::new();
        for &ty in types {
            self.fuel = TYPE_SIZE.most;
            let mut pending = vec![ty];
            while let Some(ty) = pending.pop() {
                self.burn()?;
                let ty = self.find(ty);
                match &self.nodes[ty.at()] {
                    Node::Variable { level, .. } if *level > self.level && !found.contains(&ty) => {
                        found.push(ty)
                    }
                    Node::Applied(_, arguments) => pending.extend(arguments.iter().rev()),
                    _ => {}
                }
            }
        }
        Ok(found)
    }

    /// A copy of `ty` with each of `variables` replaced by its partner in `values`.
    pub fn substitute(
        &mut self,
        ty: Type,
        variables: &[Type],
        values: &[Type],
    ) -> Result<Type, Clash> {
        self.fuel = TYPE_SIZE.most;
        self.copy(ty, variables, values)
    }

    fn copy(&mut self, ty: Type, variables: &[Type], values: &[Type]) -> Result<Type, Clash> {
        self.burn()?;
        match self.view(ty) {
            View::Variable(own) => {
                Ok(variables.iter().position(|v| v.0 == own.0).map_or(own, |i| values[i]))
            }
            View::Applied(head, arguments) if !arguments.is_empty() => {
                let mut copies: Box<[Type]> = arguments.into();
                for part in &mut copies {
                    *part = self.copy(*part, variables, values)?;
                }
                Ok(self.add(Node::Applied(head, copies)))
            }
            _ => Ok(ty),
        }
    }

    pub fn mark(&self) -> usize {
        self.nodes.len()
    }

    /// Ends inference for the types made since `mark`: undecided numbers become `int`, and
    /// every type is known to be small enough to traverse without fuel.
    pub fn settle(&mut self, mark: usize) -> Result<(), Clash> {
        let mut sizes = vec![0; self.nodes.len() - mark];
        for position in mark..self.nodes.len() {
            if matches!(self.nodes[position], Node::Whole) {
                self.nodes[position] = Node::Link(Type::INT);
            }
            self.size(Type::new(position), mark, &mut sizes, 0)?;
        }
        Ok(())
    }

    fn size(
        &self,
        ty: Type,
        mark: usize,
        sizes: &mut [usize],
        depth: usize,
    ) -> Result<usize, Clash> {
        let slot = self.find(ty).at().checked_sub(mark);
        if let Some(known @ 1..) = slot.map(|slot| sizes[slot]) {
            return Ok(known);
        }
        let mut size = 1;
        for &part in self.arguments(ty) {
            if depth < TYPE_SIZE.most {
                size += self.size(part, mark, sizes, depth + 1)?;
            }
            if depth + size > TYPE_SIZE.most {
                return Err(Clash::TooLarge);
            }
        }
        if let Some(slot) = slot {
            sizes[slot] = size;
        }
        Ok(size)
    }
}
