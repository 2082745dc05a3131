use raml_runtime::bounded;

#[bounded]
fn moved(mut all: Vec<String>, word: String) -> usize {
    all.push(word);
    word.len()
}

fn main() {}
