//! Values as Rust expressions.

use super::externs::extern_name;
use super::functions::Body;
use crate::emit::plan::code::{Local, Operation, Place, Step, Value};
use crate::emit::tokens::{number, quote};
use crate::ir::{Comparison, Constant, Operator, Primitive, Shape};
use proc_macro2::{Literal, TokenStream};
use quote::ToTokens;

/// How an operator is written.
enum Form {
    Prefix(TokenStream),
    Infix(TokenStream),
    /// A function of the runtime that can fail.
    Checked(TokenStream),
}

impl Body<'_> {
    pub fn place(&self, place: Place) -> TokenStream {
        let name = self.local(place.local).to_token_stream();
        (0..place.indirections).fold(name, |pointer, _| quote!(*#pointer))
    }

    pub fn values(&self, values: &[Value]) -> Vec<TokenStream> {
        values.iter().map(|value| self.value(value)).collect()
    }

    pub fn value(&self, value: &Value) -> TokenStream {
        let (unit, runtime) = (self.unit, self.runtime);
        match value {
            Value::Read(place) => self.place(*place),
            Value::Borrow(place) => self.borrow(*place),
            Value::Clone(place) => self.invoke(&quote!(Clone::clone), None, &[self.borrow(*place)]),
            Value::Unbox(local) => {
                let boxed = self.local(*local);
                quote!(#runtime::unbox(&mut #boxed))
            }
            Value::Box { shell, content } => {
                let function = if shell.is_some() { quote!(rebox) } else { quote!(Shared::new) };
                self.invoke(&function, *shell, &[self.value(content)])
            }
            Value::EmptyBox => quote!(#runtime::empty_box()),
            Value::Nil => quote!(#runtime::List::new()),
            Value::Cons { shell, fields } => {
                let function = if shell.is_some() { quote!(recons) } else { quote!(List::cons) };
                self.invoke(&function, *shell, &self.values(fields))
            }
            Value::Construct(ty, constructor, fields) => {
                unit.form(*ty, *constructor, &self.values(fields))
            }
            Value::Constant(constant) => self.constant(constant),
            Value::Operator(operation) => self.operator(operation),
            Value::Primitive(operation) => self.primitive(operation),
            Value::Call(callee, arguments, span) => {
                unit.call_at(*callee, &self.values(arguments), *span)
            }
            Value::Extern(id, arguments) => {
                let (name, arguments) = (extern_name(*id), self.values(arguments));
                quote!(#name(#(#arguments),*))
            }
            Value::Foreign(function, arguments) => {
                let (function, arguments) = (self.place(*function), self.values(arguments));
                quote!((#function)(#(#arguments),*))
            }
            Value::Fail(message, span) => {
                unit.writer.host.fallible(&quote!(fail), &quote!(#message), *span)
            }
            Value::Block(local, steps) => self.block(*local, steps),
        }
    }

    fn borrow(&self, place: Place) -> TokenStream {
        let place = self.place(place);
        quote!(&#place)
    }

    /// Calls a function of the runtime, on a `shell` first if there is one.
    fn invoke(
        &self,
        function: &TokenStream,
        shell: Option<Local>,
        arguments: &[TokenStream],
    ) -> TokenStream {
        let (runtime, shell) = (self.runtime, shell.map(|shell| self.local(shell)).into_iter());
        quote!(#runtime::#function(#(#shell,)* #(#arguments),*))
    }

    fn block(&self, local: Local, steps: &[Step]) -> TokenStream {
        let (label, steps) = (self.label(local), self.steps(steps));
        quote!(#label: { #steps })
    }

    fn constant(&self, constant: &Constant) -> TokenStream {
        let runtime = self.runtime;
        let signed =
            |is_negative, size: Literal| if is_negative { quote!(-#size) } else { quote!(#size) };
        match constant {
            Constant::Int(value) => signed(*value < 0, number(value.unsigned_abs())),
            Constant::Nat(value) => number(*value).into_token_stream(),
            Constant::Float(value) if value.is_finite() => {
                signed(value.is_sign_negative(), Literal::f64_unsuffixed(value.abs()))
            }
            Constant::Float(value) => {
                let bits = value.to_bits();
                quote!(#runtime::f64::from_bits(#bits))
            }
            Constant::Char(value) => quote!(#value),
            Constant::Text(value) => quote!(#runtime::Text::from_static(#value)),
        }
    }

    fn operator(&self, operation: &Operation<Operator, Place>) -> TokenStream {
        let Operation { kind, operands, from, to, span } = operation;
        let (runtime, types) = (self.runtime, &self.unit.layout.types);
        let operands: Vec<_> = operands.iter().map(|&place| self.place(place)).collect();
        let (first, last) = (&operands[0], &operands[operands.len() - 1]);
        let on_floats = types[*from].shape == Shape::Float;
        let arithmetic =
            |name, symbol| if on_floats { Form::Infix(symbol) } else { Form::Checked(name) };
        let form = match kind {
            Operator::Add => arithmetic(quote!(add), quote!(+)),
            Operator::Subtract => arithmetic(quote!(subtract), quote!(-)),
            Operator::Multiply => arithmetic(quote!(multiply), quote!(*)),
            Operator::Divide => arithmetic(quote!(divide), quote!(/)),
            Operator::Remainder => Form::Checked(quote!(remainder)),
            Operator::DivideBoth => Form::Checked(quote!(divide_both)),
            Operator::Negate if on_floats => Form::Prefix(quote!(-)),
            Operator::Negate => Form::Checked(quote!(negate)),
            Operator::BitAnd => Form::Infix(quote!(&)),
            Operator::BitOr => Form::Infix(quote!(|)),
            Operator::BitXor => Form::Infix(quote!(^)),
            Operator::ShiftLeft => Form::Checked(quote!(shift_left)),
            Operator::ShiftRight => Form::Checked(quote!(shift_right)),
            Operator::ShiftRightSigned => Form::Checked(quote!(shift_right_signed)),
            Operator::Not => Form::Prefix(quote!(!)),
            Operator::Test(comparison) => Form::Infix(comparison_symbol(*comparison)),
            Operator::Order => return quote!(#runtime::order(&#first, &#last)),
            Operator::Convert => match (&types[*from].shape, &types[*to].shape) {
                (Shape::Data(..), _) | (_, Shape::Data(..)) => Form::Checked(quote!(convert)),
                (_, Shape::Char) => Form::Checked(quote!(character)),
                _ => {
                    let result = self.unit.ty(*to);
                    return quote!(#first as #result);
                }
            },
        };
        match form {
            Form::Prefix(symbol) => quote!(#symbol #first),
            Form::Infix(symbol) => quote!(#first #symbol #last),
            Form::Checked(name) => {
                self.unit.writer.host.fallible(&name, &quote!(#(#operands),*), *span)
            }
        }
    }

    /// Arrays and strings have the same operations, each in a module of the runtime.
    fn primitive(&self, operation: &Operation<Primitive, Value>) -> TokenStream {
        let Operation { kind, operands, from, to, span } = operation;
        let sequence = &self.unit.layout.types[if kind.builds_sequence() { *to } else { *from }];
        let module = if sequence.shape == Shape::Text { quote!(text) } else { quote!(array) };
        let operands = self.values(operands);
        let total = |function| self.invoke(&function, None, &operands);
        let checked =
            |function| self.unit.writer.host.fallible(&function, &quote!(#(#operands),*), *span);
        match kind {
            Primitive::Length => total(quote!(#module::length)),
            Primitive::Get => checked(quote!(#module::get)),
            Primitive::Set => checked(quote!(#module::set)),
            Primitive::Make => checked(quote!(#module::make)),
            Primitive::Append => total(quote!(#module::append)),
            Primitive::Sub => checked(quote!(#module::sub)),
            Primitive::OfList => checked(quote!(#module::of_list)),
            Primitive::NewRef => total(quote!(Ref::new)),
            Primitive::Read => total(quote!(Ref::get)),
            Primitive::Write => total(quote!(Ref::set)),
            Primitive::Same if matches!(sequence.shape, Shape::Ref(_)) => {
                total(quote!(Ref::ptr_eq))
            }
            Primitive::Same => total(quote!(Array::ptr_eq)),
            Primitive::Unknown => unreachable!("the plan refuses it"),
        }
    }
}

fn comparison_symbol(comparison: Comparison) -> TokenStream {
    match comparison {
        Comparison::Equal => quote!(==),
        Comparison::NotEqual => quote!(!=),
        Comparison::Less => quote!(<),
        Comparison::LessOrEqual => quote!(<=),
        Comparison::Greater => quote!(>),
        Comparison::GreaterOrEqual => quote!(>=),
    }
}
