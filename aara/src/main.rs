//! The `aara` command.

fn main() -> std::process::ExitCode {
    aara::__private::main()
}
