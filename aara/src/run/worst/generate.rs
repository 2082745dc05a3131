//! Builds arguments from their types. Every choice is recorded on a tape, so that a search can
//! alter one and build again.

use crate::base::graph::Components;
use crate::base::random::Random;
use crate::ir::{DataId, FnId, Program, Shape, TypeId, Types};
use crate::run::interpret::Value;

/// Why no arguments were found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfit {
    HigherOrder,
    /// A parameter's type is a Rust type, or has no finite value.
    NoValues,
    TooLarge,
    TooSlow,
    AlwaysFails,
    CallsRust,
}

/// Arguments stay within what the parser accepts when they are printed.
const MOST_NODES: usize = 9_000;
const MOST_DEPTH: usize = 220;

/// How one argument's choices are made where the tape does not say.
#[derive(Clone, Copy)]
pub struct Style {
    numbers: Numbers,
    lean: Lean,
    /// The position of the favoured constructor, among those that fit.
    constructor: Option<usize>,
}

#[derive(Clone, Copy)]
enum Numbers {
    Ascending,
    Descending,
    /// Ascending, and from the start again in each argument.
    Restarting,
    Equal,
    Negative,
    Random,
}

#[derive(Clone, Copy)]
enum Lean {
    First,
    Last,
    Balanced,
    Random,
}

impl Style {
    pub const RANDOM: Self =
        Self { numbers: Numbers::Random, lean: Lean::Random, constructor: None };
}

pub struct Drawn {
    pub arguments: Vec<Value>,
    pub tape: Vec<usize>,
}

pub struct Generator<'a> {
    types: &'a Types,
    pub groups: Components,
    parameters: Vec<TypeId>,
    /// For each type, the constructor of its smallest value, if it has a value.
    smallest: Vec<Option<usize>>,
    /// The most constructors that any type in the parameters has.
    widest: usize,
}

impl<'a> Generator<'a> {
    pub fn new(program: &'a Program, function: FnId) -> Result<Self, Unfit> {
        let (types, parameters) = (&program.types, program.function(function).parameter_types());
        // What an array or a reference holds has no size, but it must be made like any field.
        let mut containment = types.containment();
        for ty in types.ids() {
            containment[ty.at()].extend(types[ty].content().map(TypeId::at));
        }
        let (holding, groups) = (Components::new(&containment), types.recursion());
        let own = types.ids().map(|ty| {
            (
                matches!(types[ty].shape, Shape::Closure { .. } | Shape::Foreign { .. }),
                types[ty].constructors.len(),
            )
        });
        let within = holding.accumulate(&containment, own.collect(), |all, one| {
            *all = (all.0 || one.0, all.1.max(one.1))
        });
        if parameters.iter().any(|ty| within[ty.at()].0) {
            return Err(Unfit::HigherOrder);
        }
        let mut smallest = vec![None; containment.len()];
        for members in &holding.members {
            for ty in members.iter().flat_map(|_| members).map(|&ty| TypeId::new(ty)) {
                let is_scalar = match types[ty].shape {
                    Shape::Tuple(_) | Shape::Data(..) => false,
                    Shape::Ref(content) => smallest[content.at()].is_some(),
                    _ => true,
                };
                let finite = types[ty]
                    .constructors
                    .iter()
                    .position(|c| c.fields.iter().all(|field| smallest[field.at()].is_some()));
                smallest[ty.at()] = smallest[ty.at()].or(finite).or(is_scalar.then_some(0));
            }
        }
        if parameters.iter().any(|ty| smallest[ty.at()].is_none()) {
            return Err(Unfit::NoValues);
        }
        let widest = parameters.iter().map(|ty| within[ty.at()].1).max().unwrap_or(0);
        Ok(Self { types, groups, parameters, smallest, widest })
    }

    pub fn arity(&self) -> usize {
        self.parameters.len()
    }

    /// The structured candidates, as a style for each argument: all alike, or the first apart.
    pub fn styles(&self) -> Vec<Vec<Style>> {
        use Numbers::{Ascending, Descending, Equal, Negative, Restarting};
        let mut all = Vec::new();
        for lean in [Lean::Last, Lean::First, Lean::Balanced] {
            for constructor in (0..self.widest.clamp(1, 16)).map(Some).chain([None]) {
                let alike =
                    [Ascending, Descending, Equal, Restarting].map(|numbers| (numbers, numbers));
                for (first, others) in
                    alike.into_iter().chain([(Ascending, Descending), (Negative, Ascending)])
                {
                    let style = |position| Style {
                        numbers: if position == 0 { first } else { others },
                        lean,
                        constructor,
                    };
                    all.push((0..self.arity()).map(style).collect());
                }
            }
        }
        all
    }

    /// Arguments in which every list, tree and `nat` has this size. `None` if they are too large.
    pub fn draw(
        &self,
        size: usize,
        styles: &[Style],
        replay: &[usize],
        random: &mut Random,
    ) -> Option<Drawn> {
        Drawing {
            generator: self,
            size,
            is_exact: true,
            style: Style::RANDOM,
            replay,
            tape: Vec::new(),
            random,
            counted: 0,
            nodes: 0,
            open_arrays: Vec::new(),
        }
        .all(styles)
    }

    /// Arguments of random style, in which each size is random too.
    pub fn up_to(&self, size: usize, random: &mut Random) -> Option<Vec<Value>> {
        let mut styles = self.styles();
        let styles = if random.below(3) == 0 {
            styles.swap_remove(random.below(styles.len()))
        } else {
            vec![Style::RANDOM; self.arity()]
        };
        let drawing = Drawing {
            generator: self,
            size,
            is_exact: false,
            style: Style::RANDOM,
            replay: &[],
            tape: Vec::new(),
            random,
            counted: 0,
            nodes: 0,
            open_arrays: Vec::new(),
        };
        Some(drawing.all(&styles)?.arguments)
    }
}

struct Drawing<'a> {
    generator: &'a Generator<'a>,
    size: usize,
    is_exact: bool,
    style: Style,
    replay: &'a [usize],
    tape: Vec<usize>,
    random: &'a mut Random,
    /// The numbers and the nodes made so far.
    counted: usize,
    nodes: usize,
    /// The element types of the arrays that are being filled.
    open_arrays: Vec<TypeId>,
}

impl Drawing<'_> {
    fn all(mut self, styles: &[Style]) -> Option<Drawn> {
        let mut arguments = Vec::new();
        for (&ty, &style) in self.generator.parameters.iter().zip(styles) {
            self.style = style;
            self.counted *= usize::from(!matches!(style.numbers, Numbers::Restarting));
            arguments.push(self.value(ty, 0)?);
        }
        Some(Drawn { arguments, tape: self.tape })
    }

    /// The tape's choice, or else the style's, or else a random one below `range`.
    fn choose(&mut self, styled: Option<usize>, range: usize) -> usize {
        let choice = self
            .replay
            .get(self.tape.len())
            .copied()
            .or(styled)
            .unwrap_or_else(|| self.random.below(range));
        self.tape.push(choice);
        choice
    }

    /// Odd choices stand for negative numbers.
    fn number(&mut self) -> i64 {
        self.counted += 1;
        let (counted, top) = (self.counted as i64, self.size.max(99) as i64 + 1);
        let styled = match self.style.numbers {
            Numbers::Ascending | Numbers::Restarting => counted,
            Numbers::Descending => top - counted,
            Numbers::Negative => -counted,
            Numbers::Equal => 1,
            Numbers::Random => self.random.below(2 * self.size + 4) as i64 - 1,
        };
        let styled = 2 * styled.unsigned_abs() as usize - usize::from(styled < 0);
        let choice = self.choose(Some(styled), 1) as i64;
        if choice % 2 == 0 { choice / 2 } else { -(choice + 1) / 2 }
    }

    fn value(&mut self, ty: TypeId, depth: usize) -> Option<Value> {
        let size = if self.is_exact { self.size } else { self.random.below(self.size + 1) };
        self.nodes += 1;
        Some(match self.generator.types[ty].shape {
            Shape::Data(DataId::NAT, _) => Value::Nat(size as u64),
            Shape::Data(..) | Shape::Tuple(_) => return self.node(ty, size, depth),
            Shape::Float => Value::Float(self.number() as f64),
            Shape::Char => Value::Char(char::from(b'a' + self.number().rem_euclid(26) as u8)),
            Shape::Text => Value::Text(self.text(size)?.into()),
            Shape::Array(element) => self.array(element, size, depth)?,
            Shape::Ref(content) => self.array(content, 1, depth)?,
            _ => Value::Int(self.number()),
        })
    }

    /// A few letters and the space, so that both matches and gaps between words are likely.
    fn text(&mut self, length: usize) -> Option<String> {
        const ALPHABET: &[u8] = b"a bcd";
        self.nodes += length / 16;
        let mut letter = || ALPHABET[self.number().rem_euclid(ALPHABET.len() as i64) as usize];
        let text = (0..length).map(|_| char::from(letter())).collect();
        (self.nodes <= MOST_NODES).then_some(text)
    }

    fn array(&mut self, element: TypeId, length: usize, depth: usize) -> Option<Value> {
        if self.nodes > MOST_NODES || depth > MOST_DEPTH {
            return None;
        }
        // A type may recur through arrays. The inner ones are then empty, or the value would not end.
        let is_open = self.open_arrays.contains(&element) && length != 1;
        let is_inhabited = self.generator.smallest[element.at()].is_some();
        self.open_arrays.push(element);
        let length = if is_open || !is_inhabited { 0 } else { length };
        let elements: Option<_> = (0..length).map(|_| self.value(element, depth + 1)).collect();
        self.open_arrays.pop();
        Some(Value::array(elements?))
    }

    /// A value with `size` constructors that have children in its recursive group.
    fn node(&mut self, ty: TypeId, size: usize, depth: usize) -> Option<Value> {
        let Generator { types, groups, smallest, .. } = self.generator;
        self.nodes += 1;
        if self.nodes > MOST_NODES || depth > MOST_DEPTH {
            return None;
        }
        let is_child = |field: &TypeId| groups.of[field.at()] == groups.of[ty.at()];
        let children = |constructor: usize| {
            types.fields(ty, constructor).iter().filter(|field| is_child(field)).count()
        };
        let fits = |&constructor: &usize| {
            let is_inhabited =
                types.fields(ty, constructor).iter().all(|field| smallest[field.at()].is_some());
            is_inhabited
                && (!groups.is_cyclic(ty.at()) || (children(constructor) > 0) == (size > 0))
        };
        let constructor = match (0..types[ty].constructors.len()).filter(fits).collect::<Vec<_>>()[..]
        {
            [] => smallest[ty.at()]?,
            [only] => only,
            ref several => {
                several[self.choose(self.style.constructor, several.len()) % several.len()]
            }
        };
        let (mut left, mut waiting) = (
            size.saturating_sub(usize::from(!matches!(types[ty].shape, Shape::Tuple(_)))),
            children(constructor),
        );
        let mut fields = Vec::new();
        for (position, field) in types.fields(ty, constructor).iter().enumerate() {
            // A list is printed flat, however long it is.
            let depth = depth + usize::from(!(types[ty].is(DataId::LIST) && position == 1));
            if !is_child(field) {
                fields.push(self.value(*field, depth)?);
                continue;
            }
            let styled = match self.style.lean {
                Lean::First => Some(left),
                Lean::Last => Some(0),
                Lean::Balanced => Some(left / waiting),
                Lean::Random => None,
            };
            let share = if waiting == 1 || left == 0 {
                left
            } else {
                self.choose(styled, left + 1) % (left + 1)
            };
            fields.push(self.node(*field, share, depth)?);
            (left, waiting) = (left - share, waiting - 1);
        }
        Some(Value::data(constructor, fields))
    }
}
