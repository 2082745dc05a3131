//! RaML's `string`.

use super::Pointer;
use alloc::string::String;
use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};

/// RaML's `string`: immutable text that is cheap to clone. It dereferences to `str`.
#[derive(Clone)]
pub struct Text(Storage);

#[derive(Clone)]
enum Storage {
    Static(&'static str),
    Copied(Pointer<str>),
    /// Keeps the buffer of a `String`, and can give it back.
    Owned(Pointer<String>),
}

impl Text {
    /// Text that needs no allocation.
    pub const fn from_static(text: &'static str) -> Self {
        Self(Storage::Static(text))
    }

    /// The text itself.
    #[inline]
    pub fn as_str(&self) -> &str {
        match &self.0 {
            Storage::Static(text) => text,
            Storage::Copied(text) => text,
            Storage::Owned(text) => text,
        }
    }
}

impl core::ops::Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl AsRef<str> for Text {
    fn as_ref(&self) -> &str {
        self
    }
}

impl core::borrow::Borrow<str> for Text {
    fn borrow(&self) -> &str {
        self
    }
}

impl Default for Text {
    fn default() -> Self {
        Self::from_static("")
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Self(Storage::Copied(text.into()))
    }
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        Self(Storage::Owned(Pointer::new(text)))
    }
}

/// Copies nothing if the text was made from a `String` and has no other owner.
impl From<Text> for String {
    fn from(text: Text) -> Self {
        match text.0 {
            Storage::Owned(text) => Pointer::unwrap_or_clone(text),
            _ => text.as_str().into(),
        }
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.as_str() == other.as_str()
    }
}

impl PartialEq<&str> for Text {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl Eq for Text {}

impl PartialOrd for Text {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Text {
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_str().cmp(other)
    }
}

impl Hash for Text {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_str().hash(state);
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}
