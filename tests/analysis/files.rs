//! Files as people save them, and `include`.

use crate::folder;
use aara::{Options, Program, Report};

fn analyze(name: &str, files: &[(&str, &[u8])]) -> Report {
    Program::from_file(folder(name, files).join(files[0].0)).unwrap().analyze(Options::default())
}

#[test]
fn every_usual_encoding_gives_the_same_result() {
    let clean = "(* caf\u{e9} *)\nfun f xs = case xs { // walks\n  | [] => \"a\nb\"\n  | _ :: r => tick 1; f r }\n";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{clean}").encode_utf16().flat_map(bytes).collect()
    };
    let variants: [(&str, Vec<u8>); 11] = [
        ("clean", clean.into()),
        ("bom", format!("\u{feff}{clean}").into()),
        ("crlf", clean.replace('\n', "\r\n").into()),
        ("cr", clean.replace('\n', "\r").into()),
        ("tabs", clean.replace("  ", "\t").into()),
        ("nbsp", clean.replace("  ", "\u{a0}").into()),
        ("unterminated", clean.trim_end().into()),
        ("latin1", clean.chars().map(|c| c as u8).collect()),
        ("utf16le", utf16("\u{feff}", u16::to_le_bytes)),
        ("utf16be", utf16("\u{feff}", u16::to_be_bytes)),
        ("utf16bare", utf16("", u16::to_le_bytes)),
    ];
    for (name, bytes) in variants {
        let program =
            Program::from_file(folder("encodings", &[(name, &bytes)]).join(name)).unwrap();
        let run = program.run("f [1; 2]", Options::default()).unwrap();
        assert_eq!((run.value.as_str(), run.bound), ("\"a\\nb\"", Some(2.into())), "{name}");
    }
}

#[test]
fn an_empty_file_is_an_empty_program() {
    let report = analyze("empty", &[("a.raml", b"")]);
    assert!(report.functions.is_empty() && report.errors.is_empty());
}

#[test]
fn a_string_in_an_unknown_code_page_is_refused() {
    let report = analyze("code-page", &[("a.raml", b"let s = \"caf\xe9\"")]);
    assert!(report.errors[0].contains("save the file as UTF-8"), "{:?}", report.errors);
}

#[test]
fn only_what_is_used_of_an_included_file_is_analysed() {
    let report = analyze("include", &[
        ("main.raml", b"include \"lib/a.raml\" include \"lib/b.raml\" fun f x = twice (Box x)"),
        ("lib/a.raml", b"include \"b.raml\" fun twice x = open_box x; open_box x fun spin x = tick 1; spin x"),
        ("lib/b.raml", b"type 'a box = Box of 'a fun open_box (Box x) = tick 1; x"),
    ]);
    assert_eq!(report.errors, [""; 0]);
    assert_eq!(
        report.functions.iter().map(|f| (f.name.as_str(), f.bound.as_deref())).collect::<Vec<_>>(),
        [("f", Some("2"))]
    );
}

#[test]
fn a_missing_or_circular_include_is_one_error() {
    let missing =
        analyze("missing", &[("a.raml", b"include \"gone.raml\" fun f x = from_there x")]).errors;
    assert!(
        matches!(&missing[..], [only] if only.contains("cannot read \"gone.raml\"")),
        "{missing:?}"
    );
    let cycle =
        analyze("cycle", &[("a.raml", b"include \"b.raml\""), ("b.raml", b"include \"./a.raml\"")])
            .errors;
    assert!(
        matches!(&cycle[..], [only] if only.starts_with("b.raml:1:9: include cycle")),
        "{cycle:?}"
    );
}

#[test]
fn a_file_means_the_same_whoever_includes_it() {
    let folder = crate::folder(
        "diamond",
        &[
            ("common.raml", b"type t = A | B  let price () = tick 1"),
            ("a.raml", b"include \"common.raml\"  type u = B  let price () = tick 10"),
            ("b.raml", b"include \"common.raml\"  let buy () = price (); (B : t)"),
            ("c.raml", b"include \"b.raml\"  let sell () = price (); max 1 2; fee (); incr ()"),
            (
                "main.raml",
                b"let max a b = tick 100  let fee () = tick 1000  let incr () = tick 10000
                  include \"a.raml\"  include \"c.raml\"
                  let bought () = buy ()  let sold () = sell ()  let own () = price (); max 1 2",
            ),
        ],
    );
    let report = Program::from_file(folder.join("main.raml")).unwrap().analyze(Options::default());
    let bound = |name| report.function(name).unwrap().bound.as_deref();
    assert_eq!(["bought", "sold", "own"].map(bound), ["1", "11001", "110"].map(Some));
}
