use raml_runtime::bounded;

#[bounded]
#[bound(O(N))]
pub fn dedupe(ids: &[u32]) -> Vec<u32> {
    let mut seen = Vec::new();
    for id in ids {
        if !seen.contains(id) { seen.push(*id) }
    }
    seen
}

// The function and its items are still there, so nothing else is reported.
fn main() {
    let budget = dedupe::BOUND.at(&[2]).max(dedupe::bound(&[1, 1]));
    assert_eq!(dedupe(&[1, 1]), dedupe::within(budget, &[1, 1]).unwrap().0);
}
