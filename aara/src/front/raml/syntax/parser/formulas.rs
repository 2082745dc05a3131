//! Formulas: a declared bound, a machine's time, an extern's cost.

use super::{Kind, Parsed, Parser};
use crate::base::limits::{DEGREE, DIGITS, TERMS};
use crate::base::polynomial::Polynomial;
use crate::base::{Diagnostic, FileId, Rational};
use crate::front::raml::syntax::formula::{Form, Formula, Operand, compacted};

/// `text`, if all of it is a formula. Its spans mean nothing.
pub fn parse_formula(text: &str) -> Option<Formula> {
    // Only in an attribute is each operator a token of its own.
    let attribute = format!("#[{text}]");
    let mut parser = Parser::new(FileId(0), &attribute);
    (parser.eat("#") && parser.eat("[")).then_some(())?;
    let formula = parser.formula().ok()?;
    (parser.eat("]") && parser.peek().kind == Kind::End && parser.errors.is_empty())
        .then_some(formula)
}

impl Parser<'_> {
    pub(super) fn formula(&mut self) -> Parsed<Formula> {
        let start = self.peek().span;
        let mut variables = Vec::new();
        let polynomial = self.sum(&mut variables)?;
        Ok(Formula { polynomial, variables, span: self.since(start) })
    }

    fn sum(&mut self, variables: &mut Vec<Operand>) -> Parsed<Polynomial> {
        self.nested(|parser| {
            parser.deepen()?;
            let mut sum = Polynomial::default();
            let mut negative = parser.eat("-");
            loop {
                let sign = Rational::from(if negative { -1 } else { 1 });
                sum.add_scaled(&parser.product(variables)?, &sign);
                TERMS.check(sum.terms().len(), parser.peek().span)?;
                negative = parser.eat("-");
                if !negative && !parser.eat("+") {
                    return Ok(sum);
                }
            }
        })
    }

    fn product(&mut self, variables: &mut Vec<Operand>) -> Parsed<Polynomial> {
        let mut product = self.power(variables)?;
        while self.at("*") || self.at("/") {
            let divides = self.bump().text == "/";
            let start = self.peek().span;
            let mut factor = self.power(variables)?;
            if divides {
                let divisor = factor.as_constant().filter(|divisor| !divisor.is_zero());
                let divisor = divisor.ok_or_else(|| {
                    Diagnostic::error(self.since(start), "a divisor must be a number other than 0")
                })?;
                factor = Polynomial::constant(&Rational::ONE / &divisor);
            }
            product = self.multiply(&product, &factor)?;
        }
        Ok(product)
    }

    fn multiply(&self, left: &Polynomial, right: &Polynomial) -> Parsed<Polynomial> {
        let span = self.tokens[self.position - 1].span;
        DEGREE.check(left.degree() + right.degree(), span)?;
        TERMS.check(left.terms().len() * right.terms().len(), span)?;
        let product = left.times(right);
        let words = product.terms().map(|(_, coefficient)| coefficient.extra_words()).max();
        DIGITS.check(words.unwrap_or(0) * 19, span)?;
        Ok(product)
    }

    fn power(&mut self, variables: &mut Vec<Operand>) -> Parsed<Polynomial> {
        let base = self.factor(variables)?;
        if !self.eat("^") {
            return Ok(base);
        }
        let one = Polynomial::constant(Rational::ONE);
        (0..self.degree()?).try_fold(one, |power, _| self.multiply(&power, &base))
    }

    fn factor(&mut self, variables: &mut Vec<Operand>) -> Parsed<Polynomial> {
        let token = self.peek();
        if matches!(token.kind, Kind::Whole | Kind::Decimal) {
            DIGITS.check(token.text.len(), token.span)?;
            let value = Rational::from_decimal(token.text, DIGITS.most);
            let value = value.ok_or_else(|| self.expected("a decimal number of moderate size"))?;
            self.bump();
            return Ok(Polynomial::constant(value));
        }
        if self.eat("(") {
            let inner = self.sum(variables)?;
            self.expect(")")?;
            return Ok(inner);
        }
        let operand = self.operand()?;
        let known = variables.iter().position(|other| other.text == operand.text);
        Ok(Polynomial::variable(known.unwrap_or_else(|| {
            variables.push(operand);
            variables.len() - 1
        })))
    }

    /// No size is followed by a parenthesis, so `max`, `log` and `O` need not be reserved.
    fn operand(&mut self) -> Parsed<Operand> {
        let first = self.position;
        let form = match (self.peek().text, self.ahead(1).text) {
            ("max", "(") => Form::Distance(self.distance()?),
            ("log", "(") => Form::Log(self.applied()?),
            ("O", "(") => Form::Order(self.applied()?),
            _ => self.size().map(|()| Form::Size)?,
        };
        let tokens = self.tokens[first..self.position].iter();
        let text = compacted(tokens.map(|token| token.text.trim_start_matches("r#")));
        Ok(Operand { text, span: self.since(self.tokens[first].span), form })
    }

    /// The `e` of `name(e)`.
    fn applied(&mut self) -> Parsed<Formula> {
        self.position += 2;
        let argument = self.formula()?;
        self.expect(")")?;
        Ok(argument)
    }

    /// The `e` of `max(0, e)` or `max(e, 0)`.
    fn distance(&mut self) -> Parsed<Formula> {
        let start = self.peek().span;
        self.position += 2;
        let first = self.formula()?;
        self.expect(",")?;
        let second = self.formula()?;
        self.expect(")")?;
        match (first.polynomial.is_zero(), second.polynomial.is_zero()) {
            (true, _) => Ok(second),
            (false, true) => Ok(first),
            _ => Err(Diagnostic::error(self.since(start), "one argument of `max` must be 0")
                .help("the larger of `a` and `b` is `a + max(0, b - a)`")),
        }
    }

    /// Moves past `n`, `p.0`, `|xs|` or `count(Node in t)`.
    fn size(&mut self) -> Parsed<()> {
        if self.eat("|") {
            while !self.eat("|") {
                if matches!(self.peek().text, "" | ")" | "+" | "^") {
                    return Err(self.expected("`|`"));
                }
                self.bump();
            }
            return Ok(());
        }
        // Any word will do: a keyword of RaML may name a parameter in Rust.
        let is_word = self.peek().text.starts_with(|c: char| c.is_alphabetic() || c == '_');
        if !is_word || self.peek().kind == Kind::Text {
            return Err(self.expected("a number, or a size such as `|xs|`"));
        }
        self.bump();
        if self.at("(") {
            return self.parenthesised_size();
        }
        while self.eat(".") {
            self.bump();
        }
        Ok(())
    }

    fn parenthesised_size(&mut self) -> Parsed<()> {
        let mut depth = 0_usize;
        loop {
            match self.bump().text {
                "(" => depth += 1,
                ")" if depth == 1 => return Ok(()),
                ")" => depth -= 1,
                "" => return Err(self.expected("`)`")),
                _ => {}
            }
        }
    }
}
