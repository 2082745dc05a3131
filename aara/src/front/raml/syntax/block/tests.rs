use super::super::ast::Item;
use super::super::lexer::lex;
use super::super::parse_file;
use super::Block;
use crate::base::FileId;
use proc_macro2::{Delimiter, Group, Punct, Spacing, TokenStream, TokenTree};
use quote::quote;

/// The tokens with no spacing but that of `'a` and `<-`.
fn loosened(tokens: TokenStream) -> TokenStream {
    let mut tokens = tokens.into_iter().peekable();
    let loosen = || {
        Some(match (tokens.next()?, tokens.peek().map(ToString::to_string).as_deref()) {
            (TokenTree::Group(group), _) => {
                Group::new(group.delimiter(), loosened(group.stream())).into()
            }
            (TokenTree::Punct(punct), next)
                if !matches!((punct.as_char(), next), ('\'', _) | ('<', Some("-"))) =>
            {
                Punct::new(punct.as_char(), Spacing::Alone).into()
            }
            (other, _) => other,
        })
    };
    std::iter::from_fn(loosen).collect()
}

fn words(text: &str) -> Vec<String> {
    lex(FileId(0), text).tokens.iter().map(|token| token.text.to_owned()).collect()
}

fn read(tokens: TokenStream) -> Vec<String> {
    words(Block::read(tokens, &|_| None).text())
}

fn fragment(tokens: TokenStream) -> Group {
    Group::new(Delimiter::None, tokens)
}

#[test]
fn a_block_reads_as_a_file_does_whatever_its_spacing() {
    for text in [
        "x |> f @@ y <> z +. a -. b *. c /. d >>= e || f && g :: h",
        "a - -1 * -b < -1 = -2 *. -. c, x=-1, - - y",
        "r := !r + ! !s; a.(i) <- -1; b.(i) <- !r; s.[0]; [| -1 |]",
        "type 'a t = | A | B of 'a ;; case x { | -1 => !y | _ -> -. 1. }",
        "let (+!) a b = a let (--) a b = a +! b -- c",
        "(~-) (-) (-.) List.map r.a.b 1.e3 'a' .. 'z' r#type r#loop",
        "#![degree(2)] #[bound(|a|*|b|/2 - sum(|c[*]|))] extern f : t = ::a::b cost 1",
    ] {
        let tokens: TokenStream = text.parse().unwrap();
        assert_eq!(read(tokens.clone()), words(text));
        assert_eq!(read(loosened(tokens)), words(text));
    }
}

#[test]
fn spacing_tells_an_operator_of_ones_own_from_a_prefix() {
    for text in ["let (--) a b = a -- b - - c", "include \"ops.raml\" let f a = a +! a + !a"] {
        assert_eq!(read(text.parse().unwrap()), words(text));
    }
}

#[test]
fn a_fragment_keeps_its_grouping() {
    let (sum, meta) = (fragment(quote!(g(1) + 1)), fragment(quote!(degree(2))));
    let (public, private) = (fragment(quote!(pub(crate))), fragment(quote!()));
    assert_eq!(
        read(quote!(#[#meta] #public #private fun f x = (#sum * 2) :: [#sum * 2])),
        words("#[degree(2)] pub(crate) fun f x = ((g(1) + 1) * 2) :: [(g(1) + 1) * 2]")
    );
}

#[test]
fn rust_comes_back_as_its_own_tokens() {
    let tokens = quote!(#[derive(a::B, "C")] pub(in crate::m) type t = T);
    let block = Block::read(tokens, &|_| None);
    let file = parse_file(FileId(0), block.text(), &mut Vec::new());
    let [Item::Types(types)] = &file.items[..] else { panic!("{file:?}") };
    let header = &types[0].header;
    let found: Vec<_> = (header.visibility.iter().chain(&header.derives))
        .map(|written| block.rust(written).map(|tokens| tokens.to_string().replace(' ', "")))
        .collect();
    assert_eq!(found, [Some("pub(incrate::m)".to_owned()), Some("a::B".to_owned()), None]);
}

#[test]
fn an_error_costs_one_item_even_without_lines() {
    let tokens = quote!(fun a x = x + then let y = 1 in y fun b x = x let c = 1);
    let (block, mut errors) = (Block::read(tokens, &|_| None), Vec::new());
    let file = parse_file(FileId(0), block.text(), &mut errors);
    assert_eq!(errors.len(), 1);
    assert!(matches!(
        file.items[..],
        [Item::Broken { .. }, Item::Functions(_), Item::Functions(_)]
    ));
}
