//! Rust's types, as far as costs depend on them. Lifetimes and traits are left out.

use super::items::{DataId, FunctionId, ParameterId};
use super::tree::ExprId;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ty(Rc<(Head, Vec<Ty>)>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Head {
    Int(Int),
    Bool,
    Char,
    Float,
    Never,
    Tuple,
    Ref(Mutability),
    Slice,
    /// With its length, if that is a known constant.
    Array(Option<u64>),
    /// A struct or enum that is in view or in the standard library, `str` included.
    Data(DataId),
    /// Its arguments are the tuple of its parameters, its result, and its function's generics.
    Closure(FunctionId, ExprId),
    Parameter(ParameterId),
    /// A type that is out of view, by the name that the programmer wrote.
    Foreign(Rc<str>),
    /// `_`, or a type that could not be inferred.
    Unknown,
    /// Occurs only while a body is being typed.
    Variable(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mutability {
    Shared,
    Mutable,
}

impl Mutability {
    pub fn of(keyword: Option<syn::token::Mut>) -> Self {
        if keyword.is_some() { Self::Mutable } else { Self::Shared }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Int {
    pub is_signed: bool,
    /// `None` for `usize` and `isize`.
    bits: Option<u32>,
}

impl Int {
    pub const U8: Self = Self { is_signed: false, bits: Some(8) };
    pub const I32: Self = Self { is_signed: true, bits: Some(32) };
    pub const USIZE: Self = Self { is_signed: false, bits: None };

    pub fn named(name: &str) -> Option<Self> {
        let (sign, width) = name.split_at_checked(1)?;
        let bits = match width {
            "size" => None,
            "8" | "16" | "32" | "64" | "128" => width.parse().ok(),
            _ => return None,
        };
        matches!(sign, "i" | "u").then_some(Self { is_signed: sign == "i", bits })
    }

    pub fn name(self) -> String {
        let width = self.bits.map_or("size".to_owned(), |bits| bits.to_string());
        format!("{}{width}", if self.is_signed { 'i' } else { 'u' })
    }

    /// Its width on the narrowest target. A `usize` is taken to have 32 to 64 bits.
    pub fn fewest_bits(self) -> u32 {
        self.bits.unwrap_or(32)
    }

    pub fn most_bits(self) -> u32 {
        self.bits.unwrap_or(64)
    }

    /// Its least and greatest values, where they are the same on every target and fit an `i128`.
    pub fn range(self) -> Option<(i128, i128)> {
        let bits = self.bits.filter(|&bits| bits < 128)?;
        Some(if self.is_signed {
            (-(1 << (bits - 1)), (1 << (bits - 1)) - 1)
        } else {
            (0, (1 << bits) - 1)
        })
    }
}

impl Ty {
    pub fn new(head: Head, arguments: Vec<Self>) -> Self {
        Self(Rc::new((head, arguments)))
    }

    pub fn unit() -> Self {
        Head::Tuple.into()
    }

    pub fn usize() -> Self {
        Head::Int(Int::USIZE).into()
    }

    pub fn tuple(parts: Vec<Self>) -> Self {
        Self::new(Head::Tuple, parts)
    }

    pub fn reference(self, mutability: Mutability) -> Self {
        Self::new(Head::Ref(mutability), vec![self])
    }

    pub fn slice(self) -> Self {
        Self::new(Head::Slice, vec![self])
    }

    pub fn head(&self) -> &Head {
        &self.0.0
    }

    pub fn arguments(&self) -> &[Self] {
        &self.0.1
    }

    /// The type behind any number of references.
    pub fn peeled(&self) -> &Self {
        match self.head() {
            Head::Ref(_) => self.arguments()[0].peeled(),
            _ => self,
        }
    }

    pub fn int(&self) -> Option<Int> {
        if let Head::Int(int) = self.head() { Some(*int) } else { None }
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self.head(), Head::Int(_) | Head::Bool | Head::Char | Head::Float)
    }

    /// Whether nothing is known of what its values hold.
    pub fn is_opaque(&self) -> bool {
        matches!(self.head(), Head::Parameter(_) | Head::Foreign(_) | Head::Unknown)
    }

    pub fn mentions(&self, test: &dyn Fn(&Head) -> bool) -> bool {
        test(self.head()) || self.arguments().iter().any(|argument| argument.mentions(test))
    }

    /// Whether it is written with at most `most` heads. It never looks at more.
    pub fn is_within(&self, most: usize) -> bool {
        fn spend(ty: &Ty, left: usize) -> Option<usize> {
            ty.arguments().iter().try_fold(left.checked_sub(1)?, |left, part| spend(part, left))
        }
        spend(self, most).is_some()
    }

    /// Replaces each part for which `new` has a replacement.
    pub fn replace(&self, new: &mut dyn FnMut(&Self) -> Option<Self>) -> Self {
        match new(self) {
            Some(replacement) => replacement,
            None if self.arguments().is_empty() => self.clone(),
            None => {
                let arguments = self.arguments().iter().map(|part| part.replace(new)).collect();
                Self::new(self.head().clone(), arguments)
            }
        }
    }

    pub fn substitute(&self, parameters: &[ParameterId], arguments: &[Self]) -> Self {
        if parameters.is_empty() {
            return self.clone();
        }
        self.replace(&mut |part| {
            let Head::Parameter(parameter) = part.head() else { return None };
            arguments.get(parameters.iter().position(|own| own == parameter)?).cloned()
        })
    }
}

impl From<Head> for Ty {
    fn from(head: Head) -> Self {
        Self::new(head, Vec::new())
    }
}

/// A trait bound that says something about other types, or that tells two overloads apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bound {
    pub subject: Ty,
    pub kind: BoundKind,
    /// For the three iterator traits the item, and then `IntoIter` if that is named. For a closure,
    /// its parameters' tuple and its result. For a conversion, its target.
    pub arguments: Vec<Ty>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoundKind {
    Iterator,
    IntoIterator,
    FromIterator,
    Callable,
    AsRef,
    Into,
    /// `Read`, or either `Write`.
    Stream,
    /// Any trait that is declared in view.
    InView,
    /// The rest are the table's own. This one is any primitive integer.
    Integer,
    /// Any of the six kinds of range.
    Range,
    /// Neither `str` nor a slice.
    Sized,
    /// The same, and no `&mut` either.
    Clone,
    /// Its argument, or a reference to that.
    Like,
    /// A type of which nothing is known, or a reference to one.
    Opaque,
    /// A type that is known to be a [`Self::Stream`].
    KnownStream,
}

impl Bound {
    pub fn map(&self, change: impl Fn(&Ty) -> Ty) -> Self {
        let arguments = self.arguments.iter().map(&change).collect();
        Self { subject: change(&self.subject), kind: self.kind, arguments }
    }
}
