//! Mutated programs never make the compiler panic, from the lexer to the code generator.
//! `RAML_PROGRAMS` and `RAML_SEED` make the run longer or different.

use crate::generator::{Language, generate};
use crate::{in_parallel, setting, tables};
use aara::__private::{Random, expand_text};

const PIECES: &str = "( ) [ ] { } (* *) \" ' '\\ \\ # #![ #[bound( |xs| ^ ; ;; : :: , . | _ -> = + - * / ! @ 0 1. 1e999 99999999999999999999 \
    fun function let rec in and as with when case match share if then else type of extern cost machine from to within \
    include open pub tick error raise begin end Some None true 'a int nat list option compare r#\" /// \u{e9} \u{2019} \0 \n";

fn mutated(text: &str, random: &mut Random) -> String {
    let pieces: Vec<&str> = PIECES.split(' ').collect();
    let mut words: Vec<&str> = text.split_inclusive([' ', '\n', '(', ')']).collect();
    for _ in 0..=random.below(3) {
        let (i, j) = (random.below(words.len()), random.below(words.len()));
        match random.below(7) {
            0 => words.swap(i, j),
            1 | 2 => words[i] = words[j],
            3 => words[i] = "",
            4 => words.truncate(i + 1),
            _ => drop(
                words
                    .splice(i..i, [pieces[random.below(pieces.len())], [" ", ""][random.below(2)]]),
            ),
        }
    }
    words.concat()
}

/// Tells whether `text` compiles.
fn survives(text: &str) -> bool {
    let outcome = std::panic::catch_unwind(|| expand_text(text, &tables::folder()).to_string());
    !outcome.unwrap_or_else(|_| panic!("on this input:\n{text}")).contains("compile_error")
}

#[test]
fn mutated_programs_get_an_answer() {
    let files: std::collections::BTreeSet<_> =
        tables::rows("cases.tsv").into_iter().map(|row| row.1).collect();
    let mut texts: Vec<String> =
        files.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    texts.extend(crate::docs::programs().into_iter().map(|sample| sample.program));
    let (first, count) = (setting("RAML_SEED", 0), setting("RAML_PROGRAMS", 1_500));
    let compiled = in_parallel(first..first + count, |seed| {
        let mut random = Random::new(seed);
        let text = if seed % 3 == 0 {
            generate(Language::Whole, seed).text
        } else {
            texts[random.below(texts.len())].clone()
        };
        survives(&mutated(&text, &mut random))
    });
    assert!(compiled.contains(&true) && compiled.contains(&false));
}

#[test]
fn every_prefix_of_a_program_gets_an_answer() {
    let text = "#![degree(2)] /// d\ntype 'a t = A of 'a | B and r = { f : int -> int }\nextern e : int -> nat = a::b cost 1/2\n\
                #[bound(count(Some in x) + 2^2)] pub(crate) fun f (x : _ option list) = rec x { [] => \"\\u{e9}\u{e9}\" | y :: _ with z => z }\n\
                machine m from a to z within n + 1 { a, 0 => z, 1, R } let c = '\u{e9}', r#\"a\"#";
    assert!(survives(text));
    assert!(
        text.char_indices().filter(|&(end, _)| !survives(&text[..end])).count() > text.len() / 2
    );
}
