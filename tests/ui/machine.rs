use raml_runtime::raml;

raml! {
    machine invert from scan to stop within n + 1 {
        | scan, 0 => scan, 1, R
        | scan, 1 => scna, 0, R
        | scan, blank => stop, blank, L
    }

    machine back from here to stop within 2 { here, mark => stop, mark, L }

    machine hasty from here to stop within n - 1 { here, 0 => stop, 0, R }
}

fn main() {}
