mod shop {
    raml_runtime::raml! { #![export(items)] pub fun one () = 1 }
}

raml_runtime::raml! {
    import shop::itmes
    fun two () = one () + one ()
}

fn main() {
    two();
}
