//! The places in the Rust where something is paid for, and what happens there.

use crate::base::id;
use crate::front::rust::items::FunctionId;
use proc_macro2::Span;

id!(SiteId);

#[derive(Clone)]
pub struct Site {
    pub span: Span,
    pub activity: Activity,
    /// The loop, operation or call that it runs inside, as far as its function was expanded.
    pub within: Option<SiteId>,
    /// The function whose text it is in.
    pub function: FunctionId,
}

#[derive(Clone)]
pub enum Activity {
    /// A round of a loop.
    Loop {
        keyword: &'static str,
        over: Option<Subject>,
    },
    /// An operation of the standard library, or an operator or a macro.
    Operation {
        name: String,
        subject: Option<Subject>,
        repair: Option<String>,
    },
    Call(FunctionId),
    /// A call of a closure, or of something out of view.
    OtherCall,
    /// `tick!` or `charge!`
    Price,
}

/// What a loop or an operation goes over, in the programmer's words.
#[derive(Clone)]
pub enum Subject {
    Collection(String),
    /// A string or a slice that is cut into pieces.
    Pieces(String),
    Range(String),
}

impl Subject {
    pub fn text(&self) -> &str {
        let (Self::Collection(text) | Self::Pieces(text) | Self::Range(text)) = self;
        text
    }
}
