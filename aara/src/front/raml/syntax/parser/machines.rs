//! The `machine` item.

use super::{Kind, Parsed, Parser};
use crate::base::Span;
use crate::front::raml::syntax::ast::{Direction, Header, Machine, Name, Symbol, Transition};

impl Parser<'_> {
    /// `machine` is a keyword only in `machine NAME from STATE to`, or in a slip that
    /// keeps the `within` of that line.
    pub(super) fn at_machine(&self) -> bool {
        self.at("machine")
            && self.ahead(2).text == "from"
            && (self.ahead(4).text == "to" || (3..7).any(|far| self.ahead(far).text == "within"))
    }

    pub(super) fn machine(&mut self, header: Header) -> Parsed<Machine> {
        self.bump();
        let name = self.name(Kind::Lower, "the machine's name")?;
        self.expect("from")?;
        let start = self.state()?;
        self.expect("to")?;
        let halt = self.state()?;
        self.expect("within")?;
        let time = self.formula()?;
        self.expect("{")?;
        self.eat("|");
        let transitions = self.separated("|", Self::transition)?;
        self.expect("}")?;
        Ok(Machine { header, name, start, halt, time, transitions })
    }

    fn transition(&mut self) -> Parsed<Transition> {
        let from = self.state()?;
        self.expect(",")?;
        let read = self.symbol()?;
        self.expect("->")?;
        let to = self.state()?;
        self.expect(",")?;
        let write = self.symbol()?;
        self.expect(",")?;
        let direction = match self.peek().text {
            "L" => (Direction::Left, self.bump().span),
            "R" => (Direction::Right, self.bump().span),
            _ => return Err(self.expected("`L` or `R`")),
        };
        Ok(Transition { from, read, to, write, direction })
    }

    /// Any word will do, since nothing else can stand here.
    fn state(&mut self) -> Parsed<Name> {
        let is_word = self.peek().text.starts_with(|first: char| first.is_ascii_alphabetic());
        let is_name = is_word && self.peek().kind != Kind::Text;
        if is_name { Ok(self.take_name()) } else { Err(self.expected("a state's name")) }
    }

    fn symbol(&mut self) -> Parsed<(Symbol, Span)> {
        let span = self.peek().span;
        let symbol = Symbol::ALL.into_iter().find(|symbol| self.eat(symbol.name()));
        Ok((symbol.ok_or_else(|| self.expected("`0`, `1`, `blank` or `mark`"))?, span))
    }
}
